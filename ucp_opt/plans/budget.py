"""How the time of one search is shared among its MILPs."""

import math

from ucp_opt.base.arrays import Vector
from ucp_opt.solvers.effort import Clock, Effort

_FIRST_SLICE = 20.0  # seconds; hardly any MILP is cut short, and Ctrl-C soon finds a fair plan
_SHARE = 1 / 12  # of a time limit, for the first slice: enough for a few objectives and a master
_GROWTH = 4


class Budget:
    """Gives each MILP a slice of time, so that one hard MILP does not starve the others.

    Attributes:
        gap: How far from its optimum each MILP may stop, in units of utility.
        cut_short: Whether a MILP has ended without its proof since the slices last grew.
    """

    def __init__(self, seconds: float = math.inf) -> None:
        self.clock, self.gap, self.cut_short = Clock(seconds), 0.0, False
        self._slice = min(_FIRST_SLICE, seconds * _SHARE)

    @property
    def spent(self) -> bool:
        return not self.clock.left

    def effort(self, start: Vector | None = None) -> Effort:
        return Effort(Clock(min(self._slice, self.clock.left), self.clock), self.gap, start)

    def account(self, effort: Effort) -> None:
        self.cut_short |= not effort.clock.left

    def lengthen(self) -> None:
        self._slice, self.cut_short = self._slice * _GROWTH, False
