"""Progress of long work. The library reports it, and whoever listens may draw it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Protocol, TypeVar

T = TypeVar("T")


class Update(Protocol):
    def __call__(self, done: float, note: str = "") -> None:
        """Report the amount done, with any words to show after the label."""


Listener = Callable[[str, int], AbstractContextManager[Update]]

listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def task(label: str, total: int) -> Iterator[Update]:
    """Yield a function to call with the amount done. Tasks inside this one stay silent."""
    start = listener.get()
    if start is None:
        yield lambda done, note="": None
        return
    listener.set(None)
    try:
        with start(label, total) as update:
            yield update
    finally:
        listener.set(start)


def track(items: Collection[T], label: str) -> Iterator[T]:
    """Iterate over `items` as one task."""
    with task(label, len(items)) as update:
        for done, item in enumerate(items):
            update(done)
            yield item
