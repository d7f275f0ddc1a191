"""Variable elimination on a sum of small tables.

It gives exact maxima of utilities and, on the logarithms of probabilities, exact marginals.
"""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.network.network import Network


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
    advice = "The network is too densely connected: remove some parents"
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


def eliminate(
    factors: Iterable[Factor],
    variables: Iterable[int],
    sizes: Sequence[int],
    remove: Callable[[int, list[Factor]], Factor],
) -> list[Factor]:
    """The factors that are left once `variables` are gone.

    `remove` gets each variable in turn with the factors that mention it, and makes one without it.
    """
    factors = list(factors)
    order = elimination_order((factor.scope for factor in factors), variables, sizes)
    turn = {x: position for position, x in enumerate(order)}
    buckets: list[list[Factor]] = [[] for _ in range(len(order) + 1)]  # the last holds what is left

    def file(factor: Factor) -> None:
        buckets[min((turn[x] for x in factor.scope if x in turn), default=-1)].append(factor)

    for factor in factors:
        file(factor)
    for x, bucket in zip(order, buckets, strict=False):
        file(remove(x, bucket))
    return buckets[-1]


def variables_of(factors: Iterable[Factor]) -> set[int]:
    return {x for factor in factors for x in factor.scope}


def reduce_onto(
    kept: Sequence[int], factors: Sequence[Factor], sizes: Sequence[int], how: np.ufunc = np.maximum
) -> Vector:
    """The sum of the factors as a table over `kept`, with other variables reduced by `how`."""
    free = variables_of(factors) - set(kept)
    left = eliminate(factors, free, sizes, lambda x, bucket: reduce_over(x, bucket, sizes, how))
    return add(left, kept, sizes)


def reduce_over(
    x: int, bucket: Sequence[Factor], sizes: Sequence[int], how: np.ufunc = np.maximum
) -> Factor:
    """The sum of the factors, with `x` reduced by `how`."""
    # A variable with one level adds no cells, so no limit would keep the count of such axes down.
    single = {y: 0 for y in variables_of(bucket) if sizes[y] == 1}
    bucket = [factor.given(single) for factor in bucket] if single else bucket
    rest = tuple(variables_of(bucket) - {x})
    return Factor(rest, how.reduce(add(bucket, (x, *rest), sizes), axis=0))


def maximize(factors: Sequence[Factor], sizes: Sequence[int]) -> tuple[float, dict[int, int]]:
    """The greatest sum of the factors, and levels of their variables that attain it."""
    buckets = {}

    def remove(x: int, bucket: list[Factor]) -> Factor:
        buckets[x] = bucket
        return reduce_over(x, bucket, sizes)

    constants = eliminate(factors, variables_of(factors), sizes, remove)
    levels = {x: 0 for x in buckets if sizes[x] == 1}
    for x in reversed(buckets):
        levels[x] = int(add((factor.given(levels) for factor in buckets[x]), [x], sizes).argmax())
    return math.fsum(float(factor.table) for factor in constants), levels


def extreme_outcome(
    network: Network, given: Mapping[int, int], best: bool = True
) -> tuple[int, ...]:
    """The best or worst outcome of a quantified network, with or without domination."""
    attributes = range(len(network.attributes))
    factors = (factor_of(network, x).given(given) for x in attributes)
    _, levels = maximize([factor if best else -factor for factor in factors], network.sizes)
    levels.update(given)
    return tuple(levels[x] for x in attributes)
