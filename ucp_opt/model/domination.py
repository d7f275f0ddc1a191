"""The rows that make each attribute dominate its children, in compact form.

Moving an attribute down one level must cost more than its children can gain. That gain is a
maximum over the children and their other parents. They are eliminated one at a time, and each
maximum becomes its first term plus an `excess` variable that is at least every other term's lead.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.network.elimination import elimination_order
from ucp_opt.network.layout import Form
from ucp_opt.network.network import Network

# In these forms the excess variables follow the weights.
FormTable = tuple[tuple[int, ...], dict[tuple[int, ...], Form]]


@dataclass(frozen=True)
class DominationRow:
    """`margin >= 0` keeps `better` above `worse` in one context of an attribute."""

    attribute: int
    context: int
    better: int
    worse: int
    margin: Form


@dataclass(frozen=True)
class Excess:
    """A variable that is at least 0 and at least each of `leads`."""

    attribute: int
    eliminated: int
    leads: Sequence[Form]


class Domination:
    """A network's rows of domination, and the excess variables that they use."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.rows: list[DominationRow] = []
        self.excesses: list[Excess] = []
        self._known: dict[object, int] = {}
        self._signed = set(np.flatnonzero(~network.layout.nonnegative).tolist())
        parents = [x for x, children in enumerate(network.children) if children]
        plans = {x: self._plan(x) for x in parents if not network.quantified}
        rows = 0
        for x, (_, count) in sorted(plans.items(), key=lambda plan: -plan[1][1]):
            rows += count
            limits.enforce(
                rows,
                limits.GENERATED_ROWS,
                f'the domination of attribute "{network.attributes[x].name}"',
                "rows or more to generate",
                "Give its children fewer parents or levels",
            )
        for x, (order, _) in plans.items():
            self._add_rows(x, order)

    def _scope(self, x: int, child: int) -> tuple[int, ...]:
        """The members of a child's family that are free while `x` and its parents are set."""
        return tuple(y for y in self._network.family(child) if y not in self._network.family(x))

    def _shared_parents(self, x: int) -> list[int]:
        network = self._network
        theirs = {y for child in network.children[x] for y in network.parents[child]}
        return [y for y in network.parents[x] if y in theirs]

    def _plan(self, x: int) -> tuple[list[int], int]:
        """An elimination order, and about how many rows it leads to."""
        sizes = self._network.sizes
        scopes = [set(self._scope(x, child)) for child in self._network.children[x]]
        order = elimination_order(scopes, sorted(set().union(*scopes)), sizes)
        cells = 0
        for y in order:
            joined = set().union(*(scope for scope in scopes if y in scope))
            scopes = [scope for scope in scopes if y not in scope] + [joined - {y}]
            cells += math.prod(sizes[z] for z in joined)
        moves = len(self._network.attributes[x].table) * (sizes[x] - 1)
        shared = math.prod(sizes[y] for y in self._shared_parents(x))
        return order, moves + cells * min(moves, shared * sizes[x] * (sizes[x] - 1))

    def _add_rows(self, x: int, order: Sequence[int]) -> None:
        network = self._network
        parents, shared = network.parents[x], self._shared_parents(x)
        gains: dict[tuple[int, ...], Form] = {}
        contexts = itertools.product(*(range(network.sizes[y]) for y in parents))
        for context, levels in enumerate(contexts):
            given = dict(zip(parents, levels, strict=True))
            values = network.attributes[x].values[context].tolist()
            for better, worse in _neighbours(values):
                key = (better, worse, *(given[y] for y in shared))
                if key not in gains:
                    gains[key] = self._gain(x, given, better, worse, order)
                cost = _minus(*(network.layout.factor(x, context, n) for n in (better, worse)))
                self.rows.append(DominationRow(x, context, better, worse, _minus(cost, gains[key])))

    def _gain(
        self, x: int, given: dict[int, int], better: int, worse: int, order: Sequence[int]
    ) -> Form:
        """The most that the children can gain when `x` moves from `better` to `worse`."""
        factors: list[FormTable] = []
        for child in self._network.children[x]:
            scope = self._scope(x, child)
            table = {
                levels: _minus(
                    self._network.term(child, given | at | {x: worse}),
                    self._network.term(child, given | at | {x: better}),
                )
                for levels, at in self._assignments(scope)
            }
            factors.append((scope, table))
        for y in order:
            bucket = [factor for factor in factors if y in factor[0]]
            scope = tuple(sorted({z for own, _ in bucket for z in own} - {y}))
            table = {}
            for levels, at in self._assignments(scope):
                terms = [_total(bucket, at | {y: level}) for level in range(self._network.sizes[y])]
                table[levels] = self._maximum(terms, x, y)
            factors = [factor for factor in factors if y not in factor[0]] + [(scope, table)]
        return _total(factors, {})

    def _assignments(self, scope: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], dict]]:
        for levels in itertools.product(*(range(self._network.sizes[y]) for y in scope)):
            yield levels, dict(zip(scope, levels, strict=True))

    def _maximum(self, terms: Sequence[Form], x: int, y: int) -> Form:
        rivals: list[Form] = []
        for term in terms:
            if not any(self._never_below(rival, term) for rival in rivals):
                rivals = [rival for rival in rivals if not self._never_below(term, rival)] + [term]
        first, leads = rivals[0], [_minus(rival, rivals[0]) for rival in rivals[1:]]
        if not leads:
            return first
        key = frozenset(frozenset(lead.items()) for lead in leads)
        if key not in self._known:
            self._known[key] = self._network.weight_count + len(self.excesses)
            self.excesses.append(Excess(x, y, leads))
        return _minus(first, {self._known[key]: -1.0})

    def _never_below(self, first: Form, second: Form) -> bool:
        """Whether `first >= second` follows from the signs of the weights and excesses."""
        lead = _minus(first, second).items()
        return all(c > 0 and column not in self._signed for column, c in lead)


def _neighbours(values: Sequence[float]) -> Iterator[tuple[int, int]]:
    """Each level with the next worse one, and the reverse for a tie. The rest follow by adding."""
    ranked = sorted(range(len(values)), key=lambda level: -values[level])
    for better, worse in itertools.pairwise(ranked):
        yield better, worse
        if values[better] == values[worse]:
            yield worse, better


def _total(factors: Sequence[FormTable], levels: dict[int, int]) -> Form:
    total: Form = {}
    for scope, table in factors:
        for column, coefficient in table[tuple(levels[y] for y in scope)].items():
            total[column] = total.get(column, 0.0) + coefficient
    return total


def _minus(first: Form, second: Form) -> Form:
    result = first | {column: first.get(column, 0.0) - c for column, c in second.items()}
    return {column: float(c) for column, c in result.items() if abs(c) > ROUNDING}
