"""Regret among plans, under one fixed set of feasible weights."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import amount
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.plans.bounds import IMPRECISE, INTERRUPTED, OUT_OF_TIME, WITHIN_GAP, Bounds, finished
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.master import TIE_BREAK
from ucp_opt.plans.method import Method, TooLarge
from ucp_opt.plans.methods import Methods
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.regret.search import Search, WorstCase
from ucp_opt.regret.witnesses import Witnesses
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

T = TypeVar("T")

_LIKELY_REGRET = 0.05  # sets the MILPs' gap until there is a lower bound
_ADDED = 12  # plans that one call of `listed` may solve for
_SCREENED = 60  # weights among which those are chosen, at one LP each


class PlanSearch(Search):
    """Its choices are a pool of plans, which grows until it holds the answer and its adversary."""

    def __init__(self, lp: LP, program: Program, methods: Methods) -> None:
        super().__init__(lp, program, methods.pool)
        self.methods, self.pool = methods, methods.pool
        self._witnesses = Witnesses(self.expected_values[:0])  # only points, as the pool grows
        self._scenarios = Scenarios(self.pool)
        self._proved: dict[int, float] = {}  # by plan, a bound on its max regret
        self._lower_bound = 0.0
        self._least: Bounds | None = None
        self._listed: Search | None = None
        self._covered: set[int] = set()  # the draws that `listed` has seen

    def _blank(self, program: Program) -> "PlanSearch":
        return PlanSearch(self.lp, program, self.methods)

    def under(self, program: Program, *others: Search) -> "PlanSearch | None":
        search = super().under(program, *others)
        if not isinstance(search, PlanSearch):
            return None
        for old in (self, *others):
            assert isinstance(old, PlanSearch)
            if old._scenarios.points and np.array_equal(old.program.integer, program.integer):
                points = np.array(old._scenarios.points)
                for point in points[program.satisfied_by(points, program.rows_not_in(old.program))]:
                    search._scenarios.add(point)
            if old._least and program.within(old.program) and old.program.within(program):
                search._least = old._least
        return search

    @property
    def lower(self) -> Vector:
        """Bounds that hold for plans outside the pool too."""
        return np.full(max(len(self.pool.plans), 1), self._lower_bound)

    def position(self, name: Any) -> int:
        """A plan by its content, or by a name that a solve of this model gives."""
        if isinstance(name, str) and not self.pool.knows(name):
            self.minimax()
        return self.pool.position(name)

    def pair(self, action: int, rival: int) -> WorstCase:
        found = self.optimum(self.lead(action, rival))
        return WorstCase(action, rival, found.value, found.point)

    def tied_with(self, worst: WorstCase) -> list[int]:
        return []

    @cached_property
    def _candidates(self) -> Iterator[Method]:
        self._scenarios.add(self.witnesses[0])
        return self.methods.in_order(self, self._scenarios)

    @cached_property
    def method(self) -> Method:
        return next(self._candidates)

    def _by_any_method(self, budget: Budget, work: Callable[[Method], T]) -> T:
        while True:
            try:
                self.method.begin(budget)
                return work(self.method)
            except TooLarge:
                self.method = next(self._candidates)

    def least_regret(self) -> float:
        return self.minimax().regret

    def minimax(self) -> Bounds:
        if self._least is None:
            return finished(self.bounded_minimax())
        return self._least

    def bounded_minimax(self, seconds: float = math.inf, gap: float = 0.0) -> Bounds:
        """Alternate between the master and the adversary until the bounds meet, or must stop.

        `gap` is the share of the upper bound by which the two may still differ.
        """
        if self._least is not None:
            return self._least
        budget, best = Budget(seconds), None
        budget.gap = gap * _LIKELY_REGRET * self.program.unit / 4
        unproved: str | None
        with budget.clock.listening(), progress.task("Closing in on minimax regret", 100) as update:
            while True:
                plan, refuted = self._by_any_method(budget, lambda each: self._round(each, budget))
                if best is None or self._proved[plan] <= self._proved[best] + self._room(best):
                    best = plan
                lower, upper = self._lower_bound, self._proved[best]
                if upper - lower <= self._room(best):
                    unproved = ""
                elif upper - lower <= gap * upper:
                    unproved = WITHIN_GAP
                else:
                    update(100 * lower / upper, self._between(lower, upper))
                    exact, budget.gap = not budget.gap, gap * lower / 4 if refuted else 0.0
                    if (refuted or not exact) and not budget.spent:
                        continue
                    if (unproved := self._reason_to_stop(budget, upper - lower)) is None:
                        continue
                break
            if budget.spent and unproved:
                self._lower_bound = self._lower_bound or self.method.master.relaxed()[1]
                leader = self._scenarios.leader()
                self._by_any_method(budget, lambda each: self._attack(each, leader, 0.0, budget))
                best = min(best, leader, key=self._proved.__getitem__)
        found = self._bounds(best, self._lower_bound, unproved)
        if unproved not in (INTERRUPTED, OUT_OF_TIME, WITHIN_GAP):
            self._least = found
        return found

    def _round(self, method: Method, budget: Budget) -> tuple[int, bool]:
        """Propose a plan and attack it. Returns it, and whether it did worse than it promised."""
        scenarios, values = self._scenarios, self.pool.plans
        plan = scenarios.leader()
        if not budget.spent and scenarios.regret(values[plan].values) > self.tie(0.0):
            proposal = method.propose(budget)
            plan, self._lower_bound = proposal.plan, max(self._lower_bound, proposal.lower_bound)
        promised = scenarios.regret(values[plan].values)
        self._attack(method, plan, promised, budget)
        return plan, scenarios.regret(values[plan].values) > promised + self.tie(promised)

    def _attack(self, method: Method, plan: int, enough: float, budget: Budget) -> None:
        bound = method.attack(self.pool.plans[plan].values, enough, budget)
        self._proved[plan] = min(self._proved.get(plan, math.inf), max(bound, 0.0))

    def _room(self, plan: int) -> float:
        """How far apart two bounds on this plan's regret may be, and count as equal."""
        bound = self._proved[plan]
        return self.tie(bound) + 3 * TIE_BREAK * bound if bound < math.inf else 0.0

    def _reason_to_stop(self, budget: Budget, apart: float) -> str | None:
        """When a round has found nothing new: why the bounds differ, or None to try for longer."""
        if budget.spent:
            return INTERRUPTED if budget.clock.interrupted else OUT_OF_TIME
        if self.method.doubt:
            return self.method.doubt
        if budget.cut_short:
            budget.lengthen()
            return None
        return IMPRECISE if apart > FEASIBLE * self._size() else ""

    def _size(self) -> float:
        """The size of the numbers whose difference is a regret."""
        spread = self.expected_values - self.pool.space.encoding.offset
        return max(float(np.abs(spread @ self._scenarios.weights[0]).max()), self.program.unit)

    def _between(self, lower: float, upper: float) -> str:
        normalized = self.pool.space.problem.normalized
        return f"{amount(lower, normalized)} to {amount(upper, normalized)}"

    def _bounds(self, plan: int, lower: float, unproved: str) -> Bounds:
        values = self.pool.plans[plan].values
        point, rival = self._scenarios.worst(values)
        shown = max(self._scenarios.regret(values), 0.0)
        regret = max(self._proved[plan], shown) if unproved else shown
        if regret <= self.tie(0.0):
            return Bounds(plan, plan, 0.0, point, 0.0, "")
        if rival == plan:  # nothing found so far beats it, so name the nearest
            leads = (self.expected_values - values) @ point[: len(values)]
            rival = int(np.where(np.arange(len(leads)) == plan, -np.inf, leads).argmax())
        return Bounds(
            plan, rival, regret, point, min(lower, shown) if unproved else regret, unproved
        )

    def max_regret(self, action: int) -> Bounds:
        values, budget = self.pool.plans[action].values, Budget()
        if self._least is not None and self._least.action == action and not self._least.unproved:
            return self._least
        if action not in self._worst:
            unproved = None
            with budget.clock.listening():
                while unproved is None:
                    self._by_any_method(budget, lambda m: self._attack(m, action, math.inf, budget))
                    apart = self._proved[action] - self._scenarios.regret(values)
                    closed = apart <= self._room(action)
                    unproved = "" if closed else self._reason_to_stop(budget, apart)
            self._worst[action] = finished(self._bounds(action, math.inf, unproved))
        found = self._worst[action]
        assert isinstance(found, Bounds)
        return found

    def ranked(self) -> Iterator[WorstCase]:
        """The best plan, and then the others that the pool held, by their proved max regrets."""
        yield (best := self.minimax())
        waiting = [plan for plan in range(len(self.pool.plans)) if plan != best.action]
        while waiting:
            at_least = self._scenarios.regrets(self.expected_values[waiting]).max(axis=1)
            plan = waiting[int(at_least.argmin())]
            if plan in self._worst:
                waiting.remove(plan)
                yield self._worst[plan]
            else:
                self.max_regret(plan)

    def best_at(self, weights: Vector) -> int:
        self._add_best(weights, exactly=True)
        return super().best_at(weights)

    def listed(self, at: Vector | None = None) -> Search:
        if at is None and not self._covered:
            self.minimax()  # its plans are the ones that matter to the worst case
        if self.method.replies_cheaply:
            self._cover(self._mixtures)
        if at is not None and len(at):
            self._cover(at)
        if self._listed is None or len(self._listed.choices.names) < len(self.pool.plans):
            self._listed = Search(self.lp, self.program, self.pool.as_it_stands())
            self._listed.ideal = self.ideal if self.methods.among_outcomes else None
            self._listed.feasible()
        return self._listed

    def varied(self) -> Search:
        self.minimax()
        return self.listed(self._mixtures)

    @cached_property
    def _mixtures(self) -> Vector:
        """Feasible weights of many tastes: random vertices, and points between them."""
        rng, count = np.random.default_rng(0), self.expected_values.shape[1]
        goals = rng.normal(size=(_ADDED, count)) * np.isfinite(self.program.upper[:count])
        corners = [self.maximize(goal)[1][:count] for goal in goals]
        return rng.dirichlet(np.full(_ADDED, 0.2), _SCREENED) @ np.array(corners)

    def _cover(self, at: Vector) -> None:
        """Add the best plan at the weights' mean, and where the pool may fall furthest short."""
        if (key := hash(at.tobytes())) in self._covered:
            return
        self._add_best(at.mean(axis=0), exactly=True)
        tried = at[:: max(len(at) // _SCREENED, 1)]
        bounds = self._by_any_method(Budget(), lambda each: np.array([*map(each.bound, tried)]))
        for _ in range(_ADDED - 1):
            short = bounds - (tried @ self.expected_values.T).max(axis=1)
            if short.max() <= self.tie(0.0):
                break
            self._add_best(tried[worst := short.argmax()])
            bounds[worst] = -np.inf
        self._covered.add(key)

    def _add_best(self, weights: Vector, exactly: bool = False) -> None:
        budget = Budget()
        with budget.clock.listening():
            while not budget.spent and not self.methods.optima.is_solved(weights):
                self._by_any_method(budget, lambda each: each.add_best(weights, budget))
                if not (exactly and budget.cut_short):
                    break
                budget.lengthen()
        if budget.clock.interrupted:
            raise KeyboardInterrupt
