"""Upper bounds on pairwise regrets that go on holding while one limit moves."""

from collections import defaultdict

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.language.linear import Sense
from ucp_opt.solvers.lp import Optimum
from ucp_opt.solvers.program import Program


class Tangents:
    """An LP's optimum is concave in a limit, and the limit's dual is the slope of a tangent to it.

    `place` counts through a program's rows and then its columns, and `sense` says which end moves.
    The programs given must be alike but for that limit.
    """

    def __init__(self, place: int, sense: Sense) -> None:
        self._place, self._sense = place, sense
        # By action: the rival, the limit, the regret there, and the slope.
        self._lines: defaultdict[int, list[tuple[int, float, float, float]]] = defaultdict(list)

    def _limit(self, program: Program) -> float:
        column = self._place - len(program.rows)
        lower, upper = program.limits if column < 0 else (program.lower, program.upper)
        return (lower if self._sense == ">=" else upper).item(self._place if column < 0 else column)

    def add(self, program: Program, action: int, rival: int, lead: Vector, found: Optimum) -> None:
        """Take in the solve of the rival's lead over the action."""
        if found.duals is None:
            return
        if (column := self._place - len(program.rows)) < 0:
            slope = found.duals.item(self._place)
        else:
            slope = (program.padded(lead) - program.combination(found.duals)).item(column)
        if self._sense != "==":  # a dual of the other sign is that of the other end
            slope = min(slope, 0.0) if self._sense == ">=" else max(slope, 0.0)
        self._lines[action].append((rival, self._limit(program), found.value, slope))

    def tighten(self, program: Program, action: int, upper_bounds: Vector) -> None:
        """Lower the bounds on the action's regret against each rival."""
        if action in self._lines:
            rivals, limits, regrets, slopes = np.array(self._lines[action]).T
            heights = regrets + slopes * (self._limit(program) - limits)
            np.minimum.at(upper_bounds, rivals.astype(np.intp), heights)
