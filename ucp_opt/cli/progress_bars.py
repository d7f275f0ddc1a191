"""Progress bars on a terminal."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ucp_opt.base.progress import Update

_PATIENCE = 0.4  # seconds before a bar appears; quicker work never pays for importing Rich


@contextmanager
def progress_bar(label: str, total: int) -> Iterator[Update]:
    due = time.monotonic() + _PATIENCE
    bar: Any = None

    def update(done: float, note: str = "") -> None:
        nonlocal bar
        if bar is None and time.monotonic() > due:
            from rich.console import Console
            from rich.progress import Progress

            console = Console(stderr=True)
            bar = stack.enter_context(
                Progress(console=console, transient=True, redirect_stdout=False)
            )
            bar.add_task("", total=total)
        if bar is not None:
            from rich.markup import escape

            bar.update(
                bar.task_ids[0], completed=done, description=escape(f"{label} {note}".strip())
            )

    with ExitStack() as stack:
        yield update
