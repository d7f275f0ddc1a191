"""Max regret where the weights are few: `OPT(w) - w @ phi(x)` is convex, so a vertex is worst."""

import time

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.master import Proposal
from ucp_opt.plans.method import Method, TooLarge
from ucp_opt.plans.optima import Optima
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.plans.vertices import vertices
from ucp_opt.regret.search import Search

_GUIDES = 8  # fractional plans that are attacked before one MILP is spent on the master
_GRACE = 0.5  # seconds past a limit that go to LPs which tighten the last bound


class ByVertices(Method):
    """Solves the plans' model only at vertices where no bound rules out the worst case."""

    name = "vertices"

    def __init__(self, search: Search, optima: Optima, scenarios: Scenarios, most: int) -> None:
        super().__init__(search, optima, scenarios)
        relevant = optima.space.encoding.relevant
        points = vertices(search.program, relevant, search.witnesses[0], most)
        if points is None or not self._complete(points, relevant):
            raise TooLarge
        for point in points:
            scenarios.add(point)
        self._weights = points[:, : scenarios.weights.shape[1]]

    def _complete(self, points: Vector, relevant: np.ndarray) -> bool:
        """A check against the LP, since rounding can mislead an enumeration of vertices."""
        program = self.search.program
        goals = np.zeros((2, program.width))
        goals[0, relevant] = np.random.default_rng(0).normal(size=len(relevant))
        goals[1] = -goals[0]
        greatest = [self.search.maximize(goal)[0] for goal in goals]
        room = FEASIBLE * np.abs(points[:, relevant]).max(initial=0)
        return bool(
            np.allclose((points @ goals.T).max(axis=0), greatest, rtol=0, atol=room)
            and program.satisfied_by(points).all()
        )

    def begin(self, budget: Budget) -> None:
        if self.optima.pool.plans:
            return
        self.optima.first(self._weights[0], budget)
        # These are the attributes' own optima, which are nearly always needed.
        if len(self._weights) <= len(self.optima.space.encoding.relevant):
            for weights in self._weights[1:]:
                if not budget.spent:
                    self.optima.solve(weights, budget)

    def propose(self, budget: Budget) -> Proposal:
        """The master's relaxation shows cheaply which vertices will matter, so they come first."""
        lower = 0.0
        for _ in range(_GUIDES if self.optima.space.encoding.program.mixed else 0):
            guide, lower = self.master.relaxed()
            before = self.scenarios.regret(guide)
            self.attack(guide, np.inf, budget)
            if self.scenarios.regret(guide) <= before + self.search.tie(before):
                break
        found = super().propose(budget)
        return Proposal(found.plan, max(found.lower_bound, lower))

    def attack(self, values: Vector, enough: float, budget: Budget) -> float:
        own = self._weights @ values
        upper = self.optima.known(self._weights) - own
        bounded_after = np.full(len(own), -1)  # how many MILPs there were at the vertex's last LP
        solved, end = np.zeros(len(own), dtype=bool), np.inf
        while True:
            floor = max(self.scenarios.regret(values), 0.0) + budget.gap
            at = int(np.where(solved, -np.inf, upper).argmax())
            end = min(end, time.monotonic() + _GRACE) if budget.spent else end
            if solved[at] or upper[at] <= floor + self.search.tie(floor) or time.monotonic() > end:
                return float(upper.max())
            if bounded_after[at] < self.optima.solves:
                bounded_after[at] = self.optima.solves
                upper[at] = self.optima.bound(self._weights[at]) - own[at]
            elif budget.spent:
                return float(upper.max())
            else:
                upper[at], solved[at] = self.optima.solve(self._weights[at], budget) - own[at], True
