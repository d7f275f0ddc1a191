"""Max regret among outcomes with many weights: branch on requirements, and bound by sweeps."""

import heapq
from collections.abc import Callable

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.master import TIE_BREAK, Proposal
from ucp_opt.plans.method import Method, TooLarge
from ucp_opt.plans.optima import Optima
from ucp_opt.plans.pool import key_of
from ucp_opt.plans.required import Outcomes
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.plans.sweep_tree import SweepTree
from ucp_opt.regret.search import Search

_OPENED = 1_000  # boxes in one search for a plan, after which a MILP is likely to be quicker
_PATIENCE = 3  # LPs that raise nothing, after which a plan already refuted is left alone
_RECENT = 32  # solutions of LPs that are kept, to guess which boxes are strong


class BySweeps(Method):
    name = "sweeps"

    def __init__(self, search: Search, optima: Optima, scenarios: Scenarios, tree: SweepTree):
        super().__init__(search, optima, scenarios)
        assert isinstance(optima.space, Outcomes)
        self._space, self._tree = optima.space, tree
        self._open: dict[bytes, dict[int, float]] = {}  # by plan: each open box's bound
        self._recent: list[Vector] = []
        self.replies_cheaply = not tree.is_wide

    def _add(self, box: int) -> int:
        return self.optima.pool.add(self._space.plan_of(self._tree.outcomes[box]))

    def _least(self, cost: Callable[[Vector], Vector]) -> int | None:
        """The plan of least cost, for a cost that never favours a dominated outcome."""
        tree, heap = self._tree, [(0.0, 0)]
        for _ in range(_OPENED if self.replies_cheaply else 0):
            if not heap:
                raise self._space.why_empty(self.optima.lp)
            box = heapq.heappop(heap)[1]
            if tree.is_plan(box):
                return self._add(box)
            boxes = tree.children(box)
            costs = cost(tree.values.rows[boxes.start : boxes.stop])
            for entry in zip(costs.tolist(), boxes, strict=True):
                heapq.heappush(heap, entry)
        self.replies_cheaply, tree.is_wide = False, True
        if not any(self._space.problem.network.parents):
            raise TooLarge  # without parents, the other methods' MILPs are small
        return None

    def begin(self, budget: Budget) -> None:
        if not self.optima.pool.plans:
            self._least(lambda values: -values @ self.scenarios.weights[0])
        super().begin(budget)

    def add_best(self, weights: Vector, budget: Budget) -> None:
        if self._least(lambda values: -values @ weights) is None:
            super().add_best(weights, budget)

    def bound(self, weights: Vector) -> float:
        plan = self._least(lambda values: -values @ weights)
        return (
            super().bound(weights)
            if plan is None
            else float(self.optima.pool.plans[plan].values @ weights)
        )

    def propose(self, budget: Budget) -> Proposal:
        scenarios = self.scenarios
        tie_break = TIE_BREAK * scenarios.weights.mean(axis=0)
        plan = self._least(lambda each: scenarios.regrets(each).max(axis=1) - each @ tie_break)
        if plan is None:
            return super().propose(budget)
        regret = scenarios.regret(scenarios.pool.expected_values[plan])
        return Proposal(plan, regret / (1 + TIE_BREAK))

    def attack(self, values: Vector, enough: float, budget: Budget) -> float:
        tree, search, scenarios = self._tree, self.search, self.scenarios
        key = key_of(values)
        bounds = self._open.setdefault(key, {0: np.inf})
        seen = np.vstack([scenarios.weights, *self._recent])
        boxes, upper = np.array([*bounds], np.intp), np.array([*bounds.values()], float)
        shown = ((tree.values.rows[boxes] - values) @ seen.T).max(axis=1)
        floor, fruitless = scenarios.regret(values), 0
        while True:
            keep = upper > floor + budget.gap + search.tie(floor)
            refuted = floor > enough + search.tie(enough) and fruitless >= _PATIENCE
            if not keep.any() or ((budget.spent or refuted) and np.isfinite(upper).all()):
                self._open[key] = dict(zip(boxes.tolist(), upper.tolist(), strict=True))
                return max(float(upper.max(initial=0)), floor)
            at = int(np.where(keep, shown, -np.inf).argmax())
            box = int(boxes[at])
            if (
                shown[at] > floor + search.tie(floor)
                and not tree.is_plan(box)
                and upper[at] < np.inf
            ):
                # Some weights already put this sweep ahead, so no LP could rule the box out.
                parts = np.array(tree.children(box), np.intp)
                leads = ((tree.values.rows[parts] - values) @ seen.T).max(axis=1)
                others = np.arange(len(boxes)) != at
                boxes, shown = np.append(boxes[others], parts), np.append(shown[others], leads)
                upper = np.append(upper[others], np.full(len(parts), upper[at]))
                continue
            leads = tree.values.rows[boxes] - values
            found = search.optimum(leads[at], duals=keep.sum() > 1)
            weights = found.point[: len(values)]
            if found.duals is not None:
                upper[keep] = np.minimum(
                    upper[keep], search.box.by_duality(leads[keep], found.duals)
                )
            shown = np.maximum(shown, leads @ weights)
            upper[at] = shown[at] = found.value
            self._recent = [*self._recent[-_RECENT:], weights]
            fruitless += 1
            if tree.is_plan(box) and found.value > floor + search.tie(floor):
                self._add(box)
                scenarios.add(found.point)
                floor, fruitless = max(scenarios.regret(values), found.value), 0
            seen = np.vstack([scenarios.weights, *self._recent])
            keep = upper > floor + search.tie(floor)
            boxes, upper, shown = boxes[keep], upper[keep], shown[keep]
