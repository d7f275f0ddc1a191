"""Regret over one fixed set of feasible weights, by a search that prunes on bounds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import TIE
from ucp_opt.definition.actions import NO_ACTIONS
from ucp_opt.language.linear import Relation, difference
from ucp_opt.regret.upper_bounds import by_duality, over_bounds
from ucp_opt.regret.witnesses import Witnesses
from ucp_opt.solvers.lp import LP, Optimum
from ucp_opt.solvers.program import Program, Row

# How an action is attacked, counted in the LPs that it has survived. Tuned on the benchmarks.
_IDEAL_AFTER = 2  # then the best outcome is tried in place of all rivals
_STRONGEST_FIRST = 12  # then it is likely to win, and rivals go in the order cheapest to prove
_STRONGEST_EVERY = 16  # but a strong one still comes now and then
_FRUITLESS_DUALS = 3  # then duals are tried ever more rarely, since they cost more than they save
_TIED_RIVALS = 16  # the most LPs spent on finding the first of several worst rivals


@dataclass(frozen=True, eq=False)
class WorstCase:
    """At `point`, `adversary` is better than `action` by `regret`."""

    action: int
    adversary: int
    regret: float
    point: Vector


@dataclass
class _Attack:
    """How far the search against one action has come."""

    survived: int = 0
    rival: int = 0
    fruitless: int = 0
    duals_due: int = 0


class Search:
    """What is known about regret under one program. Actions go by their positions.

    Witnesses bound each max regret from below. Solved LPs and their duals bound pairwise regrets
    from above. A rival needs its own LP only while the two leave room for it to matter.
    `ideal` may be set to an outcome known to be best, whose lead then bounds every rival's.
    """

    def __init__(self, lp: LP, program: Program, expected_values: Vector) -> None:
        self.lp, self.program, self.expected_values = lp, program, expected_values
        self._witnesses = Witnesses(expected_values)
        self._upper: dict[int, Vector] = {}
        self._inherited: dict[int, Vector] = {}
        self._worst: dict[int, WorstCase] = {}
        self.ideal: Vector | None = None
        self._attacks: defaultdict[int, _Attack] = defaultdict(_Attack)

    @property
    def witnesses(self) -> Vector:
        return self._witnesses.points()

    @property
    def lower(self) -> Vector:
        return self._witnesses.lower

    def under(self, program: Program, *others: "Search") -> "Search | None":
        """The search for another program, or None if that is infeasible.

        It keeps whatever this search and the others know that still holds there.
        """
        search = Search(self.lp, program, self.expected_values)
        search.ideal = self.ideal
        sources = []
        for old in (self, *others):
            if program.within(old.program):
                for action, upper_bounds in (old._inherited | old._upper).items():
                    known = search._inherited.get(action)
                    search._inherited[action] = (
                        upper_bounds if known is None else np.minimum(known, upper_bounds)
                    )
            if old._witnesses and np.array_equal(old.program.integer, program.integer):
                feasible = program.satisfied_by(old.witnesses, program.rows_not_in(old.program))
                sources.append((old._witnesses, feasible))
        search._witnesses.adopt(sources)
        return search if search.feasible() else None

    def given(self, relations: Iterable[Relation]) -> "Search | None":
        """The search with these relations added, or None if they contradict the program."""
        rows = (Row.of(r.terms, r.coefficients, r.sense, r.limit) for r in relations)
        return self.under(self.program.with_rows((*self.program.rows, *rows)))

    def feasible(self) -> bool:
        if not self._witnesses:
            actions = self.expected_values
            # Any objective will do, and one that sets the actions apart gives a useful witness.
            goal = actions.max(axis=0) - actions.mean(axis=0) if len(actions) else np.empty(0)
            bounded = np.isfinite(self.program.upper[: len(goal)])
            if found := self.lp.maximize(self.program, goal * bounded):
                self._witnesses.add(found.point)
        return bool(self._witnesses)

    def maximize(self, coefficients: Vector) -> tuple[float, Vector]:
        found = self.optimum(coefficients)
        return found.value, found.point

    def span(self, coefficients: Vector) -> tuple[float, float]:
        return 0.0 - self.optimum(-coefficients).value, self.optimum(coefficients).value

    def optimum(self, coefficients: Vector, duals: bool = False) -> Optimum:
        found = self.lp.optimum(self.program, coefficients, duals)
        self._witnesses.add(found.point)
        return found

    def lead(self, action: int, rival: int) -> Vector:
        """The rival's expected utility minus the action's, as coefficients of the weights."""
        return difference(self.expected_values[rival], self.expected_values[action])

    def pair(self, action: int, rival: int) -> WorstCase:
        found = self.optimum(self.lead(action, rival))
        self._upper_bounds(action)[rival] = found.value
        return WorstCase(action, rival, found.value, found.point)

    def tie(self, regret: float) -> float:
        """How close to `regret` another must be to equal it."""
        return TIE * max(abs(regret), self.program.unit) + self._noise

    @cached_property
    def _noise(self) -> float:
        """The rounding error in an expected utility."""
        sizes = np.abs(self.witnesses[:, : self.expected_values.shape[1]])
        return 16 * math.ulp(sizes.sum(axis=1).max())

    def minimax(self) -> WorstCase:
        """The first action of least max regret."""
        return next(self.ranked())

    def ranked(self) -> Iterator[WorstCase]:
        """The actions from least max regret to greatest, each proved only when it is asked for."""
        count = len(self.expected_values)
        if not count:
            raise ProblemError(NO_ACTIONS)
        taken = np.zeros(count)
        for _ in range(count):
            with progress.task("Ruling out rivals", count) as update:
                while True:
                    lower = self.lower + taken
                    least = lower.min()
                    action = int(np.argmax(lower <= least + self.tie(least)))
                    left = self._challenge(action)
                    if not left:
                        break
                    update(count - left)
            taken[action] = np.inf
            yield self._settle(action)

    def max_regret(self, action: int) -> WorstCase:
        count = len(self.expected_values)
        with progress.task("Ruling out rivals", count) as update:
            while left := self._challenge(action):
                update(count - left)
        return self._settle(action)

    def _upper_bounds(self, action: int) -> Vector:
        """Upper bounds on the action's regret against each rival."""
        if action not in self._upper:
            if action in self._inherited:
                self._upper[action] = self._inherited[action].copy()
            else:
                leads = self.expected_values - self.expected_values[action]
                self._upper[action] = over_bounds(self.program, leads)
        return self._upper[action]

    def _challenge(self, action: int) -> int:
        """Solve one LP against the action. Returns how many rivals were open before it."""
        if action in self._worst:
            return 0
        upper_bounds, floor = self._upper_bounds(action), self.lower[action]
        rivals = np.flatnonzero(upper_bounds > floor + self.tie(floor))
        if not len(rivals):
            return 0
        attack = self._attacks[action]
        if attack.survived == _IDEAL_AFTER and self.ideal is not None and len(rivals) > 2:
            found = self.optimum(difference(self.ideal, self.expected_values[action]))
            np.minimum(upper_bounds, found.value, out=upper_bounds)
        else:
            if attack.survived < _STRONGEST_FIRST or attack.survived % _STRONGEST_EVERY == 0:
                attack.rival = self._witnesses.strongest(action, rivals)
            else:
                attack.rival = self._witnesses.most_like(attack.rival, rivals)
            self._solve(action, attack, rivals)
        attack.survived += 1
        return len(rivals)

    def _solve(self, action: int, attack: _Attack, rivals: Indices) -> None:
        upper_bounds = self._upper_bounds(action)
        duals = attack.survived >= attack.duals_due and len(rivals) > 1
        found = self.optimum(self.lead(action, attack.rival), duals)
        # The witness is the authority, or a rounding error could keep this rival open for ever.
        upper_bounds[attack.rival] = min(found.value, self.lower[action])
        if attack.rival in self._upper or attack.rival in self._inherited:
            # The triangle inequality: nothing leads the action by more than by way of this rival.
            np.minimum(
                upper_bounds, found.value + self._upper_bounds(attack.rival), out=upper_bounds
            )
        if found.duals is not None:
            leads = self.expected_values[rivals] - self.expected_values[action]
            bounds = by_duality(self.program, leads, found.duals)
            upper_bounds[rivals] = np.minimum(upper_bounds[rivals], bounds)
            ruled_out = np.count_nonzero(bounds <= self.lower[action] + self.tie(found.value))
            attack.fruitless = 0 if ruled_out > 1 else attack.fruitless + 1
            attack.duals_due = attack.survived + 2 ** max(attack.fruitless - _FRUITLESS_DUALS, 0)

    def _settle(self, action: int) -> WorstCase:
        """The worst case of an action with no open rival.

        Of tied rivals it takes the first, so that every solver names the same adversary.
        """
        if action not in self._worst:
            point, regret = self._witnesses.holder(action), float(self.lower[action])
            worst = WorstCase(action, action, 0.0, point)
            if regret > self.tie(0.0):
                enough = regret - self.tie(regret)
                values = self._witnesses.values(point)
                adversary = int(np.argmax(values - values[action] >= enough))
                worst = WorstCase(action, adversary, regret, point)
                earlier = np.flatnonzero(self._upper_bounds(action)[:adversary] >= enough).tolist()
                for rival in earlier if len(earlier) <= _TIED_RIVALS else ():
                    if (other := self.pair(action, rival)).regret >= enough:
                        worst = other
                        break
            self._worst[action] = worst
        return self._worst[action]
