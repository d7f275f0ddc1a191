"""The outcomes that meet the requirements, as a tree of boxes.

A box allows each attribute some of its levels. While every attribute dominates its children, no
outcome in a box beats its sweep, whatever the weights. A box whose sweep breaks a requirement is
split into boxes that leave that sweep out. The tree depends on no weight, so it serves every
answer.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from ucp_opt.base.arrays import Mask
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.plans.method import TooLarge
from ucp_opt.plans.pool import Growing
from ucp_opt.plans.required import Outcomes
from ucp_opt.plans.rules import All, AtMost, Clause

_CELLS = 20_000_000  # boxes times weights, at 8 bytes each
_BOXES = 100_000  # a tree this large is not closing in


class SweepTree:
    """Boxes go by number, and 0 is the root. `values` holds each sweep's coefficients.

    `is_wide` is set once a search has had to open very many boxes, as a tight budget makes it.
    """

    def __init__(self, space: Outcomes) -> None:
        self._space, self._network = space, space.problem.network
        self._clauses = list(space.clauses.values())
        self._leaves = {leaf: at for at, leaf in enumerate(_leaves(All(tuple(self._clauses))))}
        rows = [leaf.coefficients for leaf in self._leaves]
        self._matrix = np.array(rows).reshape(len(rows), space.size)
        room = ROUNDING * np.abs(self._matrix).sum(axis=1)
        self._limits = np.array([leaf.limit for leaf in self._leaves]) + room
        sizes = self._network.sizes
        self._own = [slice(s, s + n) for s, n in zip(space.starts.tolist(), sizes, strict=True)]
        self._rankings = [
            np.argsort(-a.table, kind="stable").tolist() for a in self._network.attributes
        ]
        self.is_wide = False
        self.values = Growing(self._network.weight_count)
        self.outcomes: list[list[int]] = []
        self._boxes: list[Mask] = []
        self._broken: list[Clause | None] = []
        self._children: dict[int, range] = {}
        self._add(np.ones(space.size, dtype=bool))

    def is_plan(self, box: int) -> bool:
        """Whether the box's sweep meets the requirements."""
        return self._broken[box] is None

    def children(self, box: int) -> range:
        if box not in self._children:
            first = len(self.values)
            if first > min(_BOXES, _CELLS // self._network.weight_count):
                raise TooLarge
            for allowed in self._split(box):
                self._add(allowed)
            self._children[box] = range(first, len(self.values))
        return self._children[box]

    def _add(self, allowed: Mask) -> None:
        network, outcome, free = self._network, [0] * len(self._own), allowed.tolist()
        for x in network.order:
            ranking, start = self._rankings[x][network.context(x, outcome)], self._own[x].start
            outcome[x] = next(level for level in ranking if free[start + level])
        holding = self._possible(self._space.selection(outcome) > 0)
        broken = (clause for clause in self._clauses if not self._holds(clause, holding))
        # A rule on few attributes makes few boxes, and may settle a wider one on the way.
        self._broken.append(min(broken, key=self._width, default=None))
        self._boxes.append(allowed)
        self.outcomes.append(outcome)
        self.values.append(network.coefficients(outcome))

    def _width(self, clause: Clause) -> int:
        return sum(int(np.count_nonzero(leaf.coefficients)) for leaf in _leaves(clause))

    def _least(self, allowed: Mask) -> np.ndarray:
        """What each attribute adds at least to each inequality, within a box."""
        terms = np.where(allowed, self._matrix, np.inf)
        return np.minimum.reduceat(terms, self._space.starts, axis=1)

    def _possible(self, allowed: Mask) -> list[bool]:
        return list((self._least(allowed).sum(axis=1) <= self._limits).tolist())

    def _holds(self, clause: Clause, leaves: list[bool]) -> bool:
        if isinstance(clause, AtMost):
            return leaves[self._leaves[clause]]
        join = all if isinstance(clause, All) else any
        return join(self._holds(part, leaves) for part in clause.parts)

    def _split(self, box: int) -> Iterator[Mask]:
        """Disjoint boxes that hold all of this one's plans.

        One attribute at a time, the levels that would do better than the sweep's on a broken
        inequality get a box. It ends when those that remain cannot meet the requirement.
        """
        rest, clause = self._boxes[box].copy(), self._broken[box]
        assert clause is not None
        sweep = self._space.starts + self.outcomes[box]
        holding = self._possible(self._space.selection(self.outcomes[box]) > 0)
        for leaf in (leaf for leaf in _leaves(clause) if not holding[self._leaves[leaf]]):
            savings = leaf.coefficients[sweep] - self._least(rest)[self._leaves[leaf]]
            for x in np.argsort(-savings, kind="stable")[: np.count_nonzero(savings)].tolist():
                possible = self._possible(rest)
                if not self._holds(clause, possible):
                    return
                if not possible[self._leaves[leaf]]:
                    break
                better, own = rest.copy(), self._own[x]
                better[own] &= leaf.coefficients[own] < leaf.coefficients[sweep[x]]
                rest[own] &= ~better[own]
                possible = self._possible(better)
                if all(self._holds(each, possible) for each in self._clauses):
                    yield better


def _leaves(clause: Clause) -> Iterator[AtMost]:
    if isinstance(clause, AtMost):
        return iter([clause])
    return itertools.chain.from_iterable(map(_leaves, clause.parts))
