"""How long a search may go on: until a deadline, or until Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from ucp_opt.base.arrays import Vector


class Clock:
    """Runs out after `seconds`, or at a Ctrl-C that comes while it is `listening`.

    A Ctrl-C that stops the clock `within` stops this one too.
    """

    def __init__(self, seconds: float = math.inf, within: "Clock | None" = None) -> None:
        self._deadline = time.monotonic() + seconds
        self._within, self._interrupted = within, False

    @property
    def interrupted(self) -> bool:
        return self._interrupted or (self._within is not None and self._within.interrupted)

    @property
    def left(self) -> float:
        return 0.0 if self.interrupted else max(self._deadline - time.monotonic(), 0.0)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Let Ctrl-C stop the clock in place of raising, so that work ends at a safe point.

        A handler that the program has set itself stays, as does that of an enclosing clock.
        """
        if (
            threading.current_thread() is not threading.main_thread()
            or signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        ):
            yield
            return

        def stop(*_: object) -> None:
            self._interrupted = True

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


@dataclass(frozen=True, eq=False)
class Effort:
    """When an integer search may end before its proof, and where it may begin.

    Attributes:
        clock: The search stops when this runs out.
        gap: The search may stop once no point can be better than its best by more than this.
        start: A feasible point to improve on.
    """

    clock: Clock = field(default_factory=Clock)
    gap: float = 0.0
    start: Vector | None = None
