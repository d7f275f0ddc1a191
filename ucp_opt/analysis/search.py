"""Regret over one fixed set of feasible weights, by a search that prunes on bounds."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ucp_opt.analysis.witnesses import Witnesses
from ucp_opt.base import progress
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING, TIE
from ucp_opt.network.network import Vector
from ucp_opt.problem.linear import Relation, difference
from ucp_opt.solvers.lp import LP, Optimum
from ucp_opt.solvers.program import Program, Row


@dataclass(frozen=True, eq=False)
class Worst:
    """At `point`, `adversary` is better than `action` by `regret`."""

    action: int
    adversary: int
    regret: float
    point: Vector


class Search:
    """What is known about regret under one program. Actions go by their positions.

    Witnesses bound each max regret from below. Solved LPs and their duals bound pairwise regrets
    from above. A rival needs its own LP only while the two leave room for it to matter.
    """

    def __init__(self, lp: LP, program: Program, expected_values: Vector) -> None:
        self.lp, self.program, self.expected_values = lp, program, expected_values
        self._witnesses = Witnesses(expected_values)
        self._upper: dict[int, Vector] = {}
        self._inherited: dict[int, Vector] = {}
        self._worst: dict[int, Worst] = {}
        self._leads: tuple[int, Vector] | None = None
        self._fruitless = self._rest = 0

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
        sources = []
        for old in (self, *others):
            if program.within(old.program):
                for action, ceilings in (old._inherited | old._upper).items():
                    known = search._inherited.get(action)
                    search._inherited[action] = (
                        ceilings if known is None else np.minimum(known, ceilings)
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
                self._see(found.point)
        return bool(self._witnesses)

    def maximize(self, coefficients: Vector) -> tuple[float, Vector]:
        found = self.optimum(coefficients)
        return found.value, found.point

    def span(self, coefficients: Vector) -> tuple[float, float]:
        return 0.0 - self.optimum(-coefficients).value, self.optimum(coefficients).value

    def optimum(self, coefficients: Vector, duals: bool = False) -> Optimum:
        found = self.lp.optimum(self.program, coefficients, duals)
        self._see(found.point)
        return found

    def lead(self, action: int, rival: int) -> Vector:
        """The rival's expected utility minus the action's, as coefficients of the weights."""
        return difference(self.expected_values[rival], self.expected_values[action])

    def pair(self, action: int, rival: int) -> Worst:
        found = self.optimum(self.lead(action, rival))
        self._ceilings(action)[rival] = found.value
        return Worst(action, rival, found.value, found.point)

    def tie(self, regret: float) -> float:
        """How close to `regret` another must be to equal it."""
        return TIE * max(abs(regret), self.program.unit) + self._noise

    @cached_property
    def _noise(self) -> float:
        """The rounding error in an expected utility."""
        sizes = np.abs(self.witnesses[:, : self.expected_values.shape[1]])
        return ROUNDING * float(sizes.sum(axis=1).max())

    def minimax(self) -> Worst:
        """The first action of least max regret."""
        return next(self.ranked())

    def ranked(self) -> Iterator[Worst]:
        """The actions from least max regret to greatest, each proved only when it is asked for."""
        count = len(self.expected_values)
        if not count:
            raise ProblemError('the problem has no actions. Add "actions" or a "catalog"')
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

    def max_regret(self, action: int) -> Worst:
        count = len(self.expected_values)
        with progress.task("Ruling out rivals", count) as update:
            while left := self._challenge(action):
                update(count - left)
        return self._settle(action)

    def _see(self, point: Vector) -> None:
        values = self._witnesses.add(point)
        if values is not None and self._leads:
            action, leads = self._leads
            np.maximum(leads, values - values[action], out=leads)

    def _shown_leads(self, action: int) -> Vector:
        if self._leads is None or self._leads[0] != action:
            self._leads = action, self._witnesses.leads(action)
        return self._leads[1]

    def _ceilings(self, action: int) -> Vector:
        """Upper bounds on the action's regret against each rival."""
        if action not in self._upper:
            if action in self._inherited:
                self._upper[action] = self._inherited[action].copy()
            else:
                self._upper[action] = self._box(self.expected_values - self.expected_values[action])
        return self._upper[action]

    def _box(self, objectives: Vector) -> Vector:
        """The greatest value of each objective over the weights' bounds alone."""
        # Bounds this far out stand in for missing ones, since 0 times infinity is no number.
        lower = np.maximum(self.program.lower[: objectives.shape[1]], -1e100)
        upper = np.minimum(self.program.upper[: objectives.shape[1]], 1e100)
        return np.maximum(objectives, 0) @ upper + np.minimum(objectives, 0) @ lower

    def _challenge(self, action: int) -> int:
        """Solve for the action's most dangerous open rival. Returns how many were open."""
        if action in self._worst:
            return 0
        ceilings, floor = self._ceilings(action), self.lower[action]
        rivals = np.flatnonzero(ceilings > floor + self.tie(floor))
        if len(rivals):
            leads = self._shown_leads(action)[rivals]
            strongest = leads.argmax()
            if leads[strongest] < floor - self.tie(floor) and not self._fruitless:
                strongest = ceilings[rivals].argmax()
            self._solve(action, int(rivals[strongest]), rivals)
        return len(rivals)

    def _solve(self, action: int, rival: int, rivals: np.ndarray) -> None:
        objective, ceilings = self.lead(action, rival), self._ceilings(action)
        self._rest -= 1
        found = self.optimum(objective, duals=self._rest < 0 and len(rivals) > 1)
        # The witness is the authority, or a rounding error could keep this rival open for ever.
        ceilings[rival] = min(found.value, self.lower[action])
        if found.duals is None:
            return
        before = ceilings[rivals]
        ceilings[rivals] = np.minimum(before, self._dual_bounds(action, rivals, found.duals))
        # Where duals rule out nothing they cost more than they save, so try them ever more rarely.
        ruled_out = np.count_nonzero(ceilings[rivals] <= self.lower[action]) > 1
        self._fruitless = 0 if ruled_out else self._fruitless + 1
        self._rest = 2 ** min(self._fruitless - 3, 10) if self._fruitless > 3 else 0

    def _dual_bounds(self, action: int, rivals: np.ndarray, duals: Vector) -> Vector:
        """Weak duality: any multipliers of the right signs bound every objective at once."""
        program, weights = self.program, self.expected_values.shape[1]
        limits = np.where(duals > 0, program.limits[1], program.limits[0])
        duals = np.where(np.isfinite(limits), duals, 0.0)
        left = -program.combination(duals)
        rest = np.where(np.abs(left[weights:]) > FEASIBLE / 100, left[weights:], 0.0)
        ends = np.where(rest > 0, program.upper[weights:], program.lower[weights:])
        constant = duals[duals != 0] @ limits[duals != 0] + rest[rest != 0] @ ends[rest != 0]
        shift = left[:weights] - self.expected_values[action]
        return constant + self._box(self.expected_values[rivals] + shift)

    def _settle(self, action: int) -> Worst:
        """The worst case of an action with no open rival, against the first rival to reach it."""
        if action not in self._worst:
            point, regret = self._witnesses.holder(action), float(self.lower[action])
            worst = Worst(action, action, 0.0, point)
            if regret > self.tie(0.0):
                enough = regret - self.tie(regret)
                values = self._witnesses.values(point)
                adversary = int(np.argmax(values - values[action] >= enough))
                worst = Worst(action, adversary, regret, point)
                for rival in np.flatnonzero(self._ceilings(action)[:adversary] >= enough).tolist():
                    if (other := self.pair(action, rival)).regret >= enough:
                        worst = other
                        break
            self._worst[action] = worst
        return self._worst[action]
