"""Regret over one fixed set of feasible weights, by a search that prunes on bounds."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE, TIE
from ucp_opt.definition.actions import NO_ACTIONS
from ucp_opt.language.linear import Relation, difference
from ucp_opt.regret.choices import Choices
from ucp_opt.regret.tangents import Tangents
from ucp_opt.regret.upper_bounds import Box
from ucp_opt.regret.witnesses import Witnesses
from ucp_opt.solvers.lp import LP, Optimum
from ucp_opt.solvers.program import Program, Row

# How an action is attacked, counted in the LPs that it has survived. Tuned on the benchmarks.
_IDEAL_AFTER = 2  # then the best outcome is tried in place of all rivals
_STRONGEST_FIRST = 12  # then it is likely to win, and rivals go in the order cheapest to prove
_STRONGEST_EVERY = 16  # but a strong one still comes now and then
_FRUITLESS_DUALS = 3  # then duals are tried ever more rarely, since they cost more than they save
_TIE_LPS = 6  # the most that are spent only to learn whether the winner has a tie
_TIED_RIVALS = 16  # the most LPs spent on finding the first of several worst rivals
_LARGE = 25_000  # cells in an LP's matrix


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
    `tangents` may be set to those of other searches that differ from this one in a single limit.
    """

    def __init__(self, lp: LP, program: Program, choices: Choices) -> None:
        self.lp, self.program, self.choices = lp, program, choices
        self._witnesses = Witnesses(self.expected_values)
        self._minimax: WorstCase | None = None
        self._dominators: dict[int, int] = {}
        self._upper: dict[int, Vector] = {}
        self._inherited: dict[int, Vector] = {}
        self._worst: dict[int, WorstCase] = {}
        self.ideal: Vector | None = None
        self.tangents: Tangents | None = None
        self._parent: Search | None = None  # has the same rows, but for the last few
        self._attacks: defaultdict[int, _Attack] = defaultdict(_Attack)

    @property
    def expected_values(self) -> Vector:
        return self.choices.expected_values

    @property
    def witnesses(self) -> Vector:
        return self._witnesses.points()

    @property
    def lower(self) -> Vector:
        return self._witnesses.lower

    @property
    def has_answers(self) -> bool:
        return any(row.kind == "answer" for row in self.program.rows)

    @property
    def is_large(self) -> bool:
        """Whether an LP takes so long that a few hundred would keep a person waiting."""
        return len(self.program.rows) * self.program.width > _LARGE

    @cached_property
    def box(self) -> Box:
        return Box(self.program, self.expected_values.shape[1])

    def listed(self, at: Vector | None = None) -> "Search":
        """A search among listed choices alone, on which to steer questions and judge chances.

        Where the choices are too many to list, it covers those that are best at the weights `at`,
        one vector to a line, as far as that is affordable.
        """
        return self

    def varied(self) -> "Search":
        """The same, with choices for many different tastes."""
        return self

    def under(self, program: Program, *others: "Search") -> "Search | None":
        """The search for another program, or None if that is infeasible.

        It keeps whatever this search and the others know that still holds there.
        """
        search = self._blank(program)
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

    def _blank(self, program: Program) -> "Search":
        return Search(self.lp, program, self.choices)

    def given(self, relations: Iterable[Relation]) -> "Search | None":
        """The search with these relations added, or None if they contradict the program."""
        rows = (Row.of(r.terms, r.coefficients, r.sense, r.limit) for r in relations)
        search = self.under(self.program.with_rows((*self.program.rows, *rows)))
        if search and self.is_large and not self.program.mixed:
            search._parent = self
        return search

    def feasible(self) -> bool:
        if not self._witnesses:
            actions = self.expected_values
            # Any objective will do, and one that sets the actions apart gives a useful witness.
            goal = actions.max(axis=0) - actions.mean(axis=0) if len(actions) else np.empty(0)
            bounded = np.isfinite(self.program.upper[: len(goal)])
            if found := self.lp.maximize(self.program, goal * bounded):
                self._witnesses.add(found.point)
        return bool(self._witnesses)

    def blend(self, one: "Search", other: "Search", share: float) -> None:
        """Learn from two searches whose limits, mixed with this share of the other's, are ours.

        The same mixture of their witnesses is feasible here, and is often the worst case.
        """
        for action in () if self.program.mixed else {one.minimax().action, other.minimax().action}:
            start, end = one._witnesses.holder(action), other._witnesses.holder(action)
            self._witnesses.add(start + share * (end - start))

    def maximize(self, coefficients: Vector) -> tuple[float, Vector]:
        found = self.optimum(coefficients)
        return found.value, found.point

    def span(self, coefficients: Vector) -> tuple[float, float]:
        return 0.0 - self.optimum(-coefficients).value, self.optimum(coefficients).value

    def optimum(self, coefficients: Vector, duals: bool = False) -> Optimum:
        found = self.lp.optimum(self.program, coefficients, duals)
        self._witnesses.add(found.point)
        return found

    def position(self, name: Any) -> int:
        """Where the choice of this name is."""
        return self.choices.position(name)

    def best_at(self, weights: Vector) -> int:
        """The position of the best of all choices under these weights."""
        return int((self.expected_values @ weights).argmax())

    def lead(self, action: int, rival: int) -> Vector:
        """The rival's expected utility minus the action's, as coefficients of the weights."""
        return difference(self.expected_values[rival], self.expected_values[action])

    def pair(self, action: int, rival: int) -> WorstCase:
        found = self._against(action, rival)
        self._upper_bounds(action)[rival] = found.value
        return WorstCase(action, rival, found.value, found.point)

    def _against(self, action: int, rival: int, duals: bool = False) -> Optimum:
        lead = self.lead(action, rival)
        found = self.optimum(lead, duals or self.tangents is not None)
        if self.tangents:
            self.tangents.add(self.program, action, rival, lead, found)
        if parent := self._parent:
            # Where the added rows do not bind, this was the parent's LP, and serves our siblings.
            parent._witnesses.add(found.point)
            added = self.program.rows[len(parent.program.rows) :]
            if all(_is_slack(row, found.point, self.program.unit) for row in added):
                bounds = parent._upper_bounds(action)
                bounds[rival] = min(bounds[rival], found.value)
        return found

    def tie(self, regret: float) -> float:
        """How close to `regret` another must be to equal it."""
        return TIE * max(abs(regret), self.program.unit) + self._noise

    @cached_property
    def _noise(self) -> float:
        """The rounding error in an expected utility."""
        sizes = np.abs(self.witnesses[:, : self.expected_values.shape[1]])
        return 16 * math.ulp(sizes.sum(axis=1).max())

    def least_regret(self) -> float:
        """The minimax regret, without the work of choosing among tied actions."""
        return (self._minimax or self._settle(self._leader(np.zeros(len(self.lower))))).regret

    def minimax(self) -> WorstCase:
        """The action of least max regret. Of tied ones, the first that no other dominates."""
        if self._minimax is None:
            self._minimax = next(self.ranked())
        return self._minimax

    def ranked(self) -> Iterator[WorstCase]:
        """The actions from least max regret to greatest, each proved only when it is asked for."""
        taken = np.zeros(len(self.lower))
        while not taken.all() or not len(taken):
            action = self._first_undominated(self._leader(taken), taken)
            taken[action] = np.inf
            yield self._settle(action)

    def _leader(self, taken: Vector) -> int:
        """The first action of least max regret, among those for which `taken` is 0."""
        if not len(taken):
            raise ProblemError(NO_ACTIONS)
        with progress.task("Ruling out rivals", len(taken)) as update:
            while True:
                lower = self.lower + taken
                least = lower.min()
                action = int(np.argmax(lower <= least + self.tie(least)))
                if not (left := self._challenge(action)):
                    return action
                update(len(taken) - left)

    def _first_undominated(self, leader: int, taken: Vector) -> int:
        """An action that dominates the leader risks no more, so one of the tied is undominated."""
        most = self.lower[leader] + self.tie(self.lower[leader])
        tied = np.flatnonzero(self.lower + taken <= most)
        for action in tied.tolist() if len(tied) > 1 else ():
            known = self._dominators.get(action)
            if self.lower[action] > most or (known is not None and not taken[known]):
                continue
            if self.dominator(action, tied) is None and self._stays_within(action, most):
                return action
        return leader

    def _stays_within(self, action: int, most: float) -> bool:
        while self.lower[action] <= most and self._challenge(action):
            pass
        return bool(self.lower[action] <= most)

    def dominator(self, action: int, among: Indices | None = None) -> int | None:
        """An action that is never worse than this one, and sometimes better, if there is one."""
        zero, lower = self.tie(0.0), self.lower
        among = np.flatnonzero(lower <= lower[action] + zero) if among is None else among
        rivals = among[among != action]
        while len(rivals := self._witnesses.never_behind(action, rivals, zero)):
            leads = self.expected_values[rivals] - self.expected_values[action]
            ahead, behind = self.box.greatest(leads), self.box.greatest(-leads)
            # The bounds alone settle most cases, and the greatest lead leaves least to test after.
            order = np.lexsort((-ahead, behind > zero))
            order = order[ahead[order] > zero]
            if not len(order):
                return None
            rival, rivals = int(rivals[order[0]]), rivals[order[1:]]
            if behind[order[0]] > zero and self.pair(rival, action).regret > zero:
                continue
            if self._witnesses.ever_ahead(action, rival, zero) or (
                self.pair(action, rival).regret > zero
            ):
                self._dominators[action] = rival
                if action in self._upper:  # what cannot beat the action cannot beat the rival
                    bounds = self._upper_bounds(rival)
                    np.minimum(bounds, self._upper[action], out=bounds)
                return rival
        return None

    def tied_with(self, worst: WorstCase) -> list[int]:
        """Other actions shown to have the same max regret as the one that risks least.

        The bounds at hand find most. A few LPs go to the rest, and only until one tie is known.
        """
        most, spent = worst.regret + self.tie(worst.regret), self.lp.solves
        others = [a for a in np.flatnonzero(self.lower <= most).tolist() if a != worst.action]
        tied = []
        for action in others[:_TIED_RIVALS]:
            lead = self.box.greatest(self.lead(action, worst.action)[None])
            bounds = self._upper_bounds(action)
            np.minimum(bounds, lead + self._upper_bounds(worst.action), out=bounds)
            if bounds.max() <= most:
                tied.append(action)
        for action in () if tied else others:
            while self.lower[action] <= most:
                if self.lp.solves >= spent + _TIE_LPS:
                    return []
                if not self._challenge(action):
                    return [action]
        return tied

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
                self._upper[action] = self.box.greatest(leads)
            if self.tangents:
                self.tangents.tighten(self.program, action, self._upper[action])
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
        found = self._against(action, attack.rival, duals)
        # The witness is the authority, or a rounding error could keep this rival open for ever.
        upper_bounds[attack.rival] = min(found.value, self.lower[action])
        if attack.rival in self._upper or attack.rival in self._inherited:
            # The triangle inequality: nothing leads the action by more than by way of this rival.
            np.minimum(
                upper_bounds, found.value + self._upper_bounds(attack.rival), out=upper_bounds
            )
        if duals and found.duals is not None:
            leads = self.expected_values[rivals] - self.expected_values[action]
            bounds = self.box.by_duality(leads, found.duals)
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


def _is_slack(row: Row, point: Vector, unit: float) -> bool:
    room = FEASIBLE * unit * row.size
    return bool(row.lower + room < point[row.columns] @ row.coefficients < row.upper - room)
