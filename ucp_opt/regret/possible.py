"""The actions that are best, or tied for best, under some feasible weights."""

import math
from collections.abc import Sequence

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.regret.search import Search
from ucp_opt.solvers.lp import Optimum
from ucp_opt.solvers.program import Row

_ROWS = 120  # of leaders in the LP; with more, each solve slows by more than it saves in solves
_ADDED = 4  # leaders that get a row after one solve
_GROUP = 128  # similar actions, which are decided together since they share their leaders
_DRAWN = 10  # actions, of which the strongest is tried; one that fails takes many others with it
_WORTHWHILE = 0.001  # the share of the open actions that it should take
_FRUITLESS = 20  # tries in a row that take less, after which the rest go by groups


def possibly_optimal(search: Search, among: Sequence[int] | None = None) -> list[int]:
    """Of these actions, or of all, those that some feasible weights make best or tied for best."""
    contest, values, lower = _Contest(search), search.expected_values, search.lower
    actions = np.arange(len(values)) if among is None else np.asarray(among, np.intp)
    left, fruitless, rng = contest.open(actions), 0, np.random.default_rng(0)
    while fruitless < _FRUITLESS and (count := len(left)) > _GROUP:
        drawn = rng.choice(left, _DRAWN)
        contest.decide([drawn.item(lower[drawn].argmin())], left)
        left = contest.open(left)
        fruitless = fruitless + 1 if count - len(left) <= 1 + _WORTHWHILE * count else 0
    for group in progress.track(_groups(values, left), "Finding possibly optimal actions"):
        contest.decide(group[np.argsort(lower[group], kind="stable")].tolist(), group)
    return actions[contest.possible[actions]].tolist()


def _groups(values: Vector, actions: Indices) -> list[Indices]:
    """Halve the actions by the coefficient in which they differ most, until they are few."""
    if len(actions) <= _GROUP:
        return [actions]
    own = values[actions]
    halves = np.array_split(actions[np.argsort(own[:, own.var(axis=0).argmax()], kind="stable")], 2)
    return [group for half in halves for group in _groups(values, half)]


class _Contest:
    """An LP with one more column, which stands for the best expected utility.

    That column gets a row for an action only once the action turns out to beat it, so most actions
    never become rows. Nor do most need an LP: the duals that rule out one rule out many.
    """

    def __init__(self, search: Search) -> None:
        self._lp, self._zero, self._box = search.lp.another(), search.tie(0.0), search.box
        self._values = search.expected_values - search.expected_values[0]
        self._base = search.program.with_columns(1, 0.0, math.inf)  # the first action is worth 0
        self._use({})
        self.possible = np.zeros(len(self._values), dtype=bool)
        self._ruled_out = np.zeros_like(self.possible)
        self._rivals, self._rival_values = np.arange(len(self._values)), self._values
        for point in search.witnesses:
            self._leaders_at(point[: self._values.shape[1]], math.inf)

    def open(self, actions: Indices) -> Indices:
        """Those that are not yet decided."""
        return actions[~(self.possible[actions] | self._ruled_out[actions])]

    def decide(self, actions: Sequence[int], others: Indices) -> None:
        """Decide the actions, and any of the `others` that the same duals rule out."""
        for action in actions:
            if not (self.possible[action] or self._ruled_out[action]):
                self._keep_rows_near(action)
                self._decide(action, others)
        left = ~self._ruled_out[self._rivals]
        self._rivals, self._rival_values = self._rivals[left], self._rival_values[left]

    def _decide(self, action: int, others: Indices) -> None:
        while not self.possible[action]:
            found = self._lp.optimum(self._program, self._over_best(action), duals=True)
            if found.value < -self._zero:
                self._ruled_out[action] = True
                self._rule_out(self.open(others), found)
                return
            leaders = self._leaders_at(found.point[: self._values.shape[1]], found.point[-1])
            if leaders[0] == 0 or leaders[0] in self._rows:
                self.possible[action] = True  # nothing beats the column, and the action reaches it
            elif not self.possible[action]:
                new = {a: Row.of("best", self._over_best(a), "<=", 0.0) for a in leaders}
                self._use(new | self._rows)

    def _keep_rows_near(self, action: int) -> None:
        if len(self._rows) > _ROWS:
            leaders = np.array(list(self._rows))
            distances = np.square(self._values[leaders] - self._values[action]).sum(axis=1)
            nearest = leaders[np.argsort(distances, kind="stable")[: _ROWS * 2 // 3]]
            self._use({leader: self._rows[leader] for leader in nearest.tolist()})

    def _use(self, rows: dict[int, Row]) -> None:
        self._rows, self._program = rows, self._base.with_rows((*self._base.rows, *rows.values()))

    def _over_best(self, action: int) -> Vector:
        coefficients = self._base.padded(self._values[action])
        coefficients[-1] = -1.0
        return coefficients

    def _leaders_at(self, weights: Vector, level: float) -> list[int]:
        """The best action, and the next few if they reach the level. The best are possible."""
        utilities = self._rival_values @ weights
        self.possible[self._rivals[utilities >= utilities.max() - self._zero]] = True
        above = np.flatnonzero(utilities >= min(level, utilities.max()))
        return self._rivals[above[np.argsort(-utilities[above], kind="stable")[:_ADDED]]].tolist()

    def _rule_out(self, actions: Indices, found: Optimum) -> None:
        """The duals of the leaders' rows give a lottery on them that always beats the action."""
        if found.duals is None:
            return
        own, chances = np.split(found.duals, [len(self._base.rows)])
        chances = np.maximum(chances, 0)
        lottery = chances @ self._values[list(self._rows)] / max(chances.sum(), 1.0)
        beaten = self._box.by_duality(self._values[actions] - lottery, own) < -self._zero
        self._ruled_out[actions[beaten]] = True
