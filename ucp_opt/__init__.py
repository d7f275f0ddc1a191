"""Choose by minimax regret when preferences are only partly known."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ucp_opt.base.version import __version__ as __version__

if TYPE_CHECKING:
    from ucp_opt._public import *  # noqa: F403


def __getattr__(name: str) -> Any:
    # The library loads on first use, so that the command imports only what it runs.
    if name == "__all__" or not name.startswith("_"):
        public = import_module("ucp_opt._public")
        if name == "__all__" or name in public.__all__:
            return getattr(public, name)
    raise AttributeError(f"module 'ucp_opt' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__getattr__("__all__"), "__version__"]
