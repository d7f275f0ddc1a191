"""The library's exceptions and its warning."""

import sys
import warnings
from collections.abc import Mapping, Sequence
from importlib import import_module
from types import FrameType, ModuleType


class UCPError(Exception):
    """The base of every error that the library raises."""


class ProblemError(UCPError):
    """Bad input. The message has one line for each mistake."""


class SolverError(UCPError):
    """The solver is missing, or it ended without an optimum."""


class ConflictError(UCPError):
    """No weights satisfy all the constraints, or no choice meets all the requirements.

    Attributes:
        constraints: The names of a set at fault, none of which can be spared.
        structure: The kinds of built-in constraint that take part.
        repair: New limits, by name, that would end every conflict with the least total change.
    """

    def __init__(
        self,
        message: str,
        constraints: Sequence[str] = (),
        structure: Sequence[str] = (),
        repair: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(message)
        self.constraints = list(constraints)
        self.structure = list(structure)
        self.repair = dict(repair or {})


class UCPWarning(UserWarning):
    """Input that is allowed, but may not mean what its author thinks."""


def warn(message: str) -> None:
    """Issue a `UCPWarning` that points at the first caller outside the library."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("ucp_opt."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, UCPWarning, stacklevel=level)


def optional_module(name: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ProblemError(
            f'{purpose} needs the extra "{extra}": run pip install ".[{extra}]" in the ucp-opt '
            f"source folder, or pip install {name.partition('.')[0]}"
        ) from error
