"""Variable elimination: the exact maximum of a sum of small tables."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import limits
from ucp_opt.network.network import Network, Vector


@dataclass(frozen=True, eq=False)
class Factor:
    """A table with one axis for each variable of its scope."""

    scope: tuple[int, ...]
    table: Vector

    def given(self, levels: Mapping[int, int]) -> "Factor":
        """The factor with the variables in `levels` fixed."""
        index = tuple(levels.get(x, slice(None)) for x in self.scope)
        return Factor(tuple(x for x in self.scope if x not in levels), self.table[index])

    def spread(self, scope: Sequence[int]) -> Vector:
        """The table with its axes laid out to broadcast over a wider scope."""
        sizes = dict(zip(self.scope, np.shape(self.table), strict=True))
        axes = [self.scope.index(x) for x in scope if x in sizes]
        return np.transpose(self.table, axes).reshape([sizes.get(x, 1) for x in scope])

    def __neg__(self) -> "Factor":
        return Factor(self.scope, -self.table)


def factor_of(network: Network, x: int) -> Factor:
    return Factor(network.family(x), network.factor(x))


def add(factors: Iterable[Factor], scope: Sequence[int], sizes: Sequence[int]) -> Vector:
    """The sum of the factors as one table over `scope`."""
    shape = [sizes[x] for x in scope]
    advice = "Too many attributes depend on each other: remove some parents"
    subject = "a table that the exact calculation needs"
    limits.enforce(math.prod(shape), limits.TABLE_CELLS, subject, "cells", advice)
    total = np.zeros(shape)
    for factor in factors:
        total += factor.spread(scope)
    return total


def elimination_order(
    scopes: Iterable[Iterable[int]], variables: Iterable[int], sizes: Sequence[int]
) -> list[int]:
    """Order `variables` so that each in turn leaves the smallest table. Other variables stay."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for scope in map(set, scopes):
        for x in scope:
            neighbours[x] |= scope - {x}
    cells = {x: math.prod(sizes[y] for y in neighbours[x]) for x in variables}
    queue = sorted((count, x) for x, count in cells.items())
    order = []
    while queue:
        count, x = heapq.heappop(queue)
        if cells.get(x) != count:  # an entry from before its neighbours changed
            continue
        del cells[x]
        order.append(x)
        for y in neighbours[x] & cells.keys():
            gained = neighbours[x] - neighbours[y] - {y}
            neighbours[y] |= gained
            neighbours[y].remove(x)
            cells[y] = cells[y] // sizes[x] * math.prod(sizes[z] for z in gained)
            heapq.heappush(queue, (cells[y], y))
    return order


def maximize(factors: Iterable[Factor], sizes: Sequence[int]) -> tuple[float, dict[int, int]]:
    """The greatest sum of the factors, and levels of their variables that attain it."""
    factors = list(factors)
    # Variables with one level add no cells, so no limit keeps them within NumPy's count of axes.
    levels = {x: 0 for factor in factors for x in factor.scope if sizes[x] == 1}
    factors = [factor.given(levels) for factor in factors]
    scopes = [factor.scope for factor in factors]
    order = elimination_order(scopes, {x for scope in scopes for x in scope}, sizes)
    turn = {x: position for position, x in enumerate(order)}
    buckets: list[list[Factor]] = [[] for _ in range(len(order) + 1)]  # the last holds constants

    def file(factor: Factor) -> None:
        buckets[min((turn[x] for x in factor.scope), default=-1)].append(factor)

    for factor in factors:
        file(factor)
    for x, bucket in zip(order, buckets, strict=False):
        rest = tuple({y for factor in bucket for y in factor.scope} - {x})
        file(Factor(rest, add(bucket, (*rest, x), sizes).max(axis=-1)))
    for x in reversed(order):
        row = add((factor.given(levels) for factor in buckets[turn[x]]), (x,), sizes)
        levels[x] = int(row.argmax())
    return math.fsum(float(factor.table) for factor in buckets[-1]), levels


def extreme_outcome(
    network: Network, given: Mapping[int, int], best: bool = True
) -> tuple[int, ...]:
    """The best or worst outcome of a quantified network, with or without domination."""
    attributes = range(len(network.attributes))
    factors = (factor_of(network, x).given(given) for x in attributes)
    _, levels = maximize((factor if best else -factor for factor in factors), network.sizes)
    levels.update(given)
    return tuple(levels[x] for x in attributes)
