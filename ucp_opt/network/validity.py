"""The preference conditions of a quantified network: validity, domination and the span test.

Domination implies validity and the span test implies domination, but neither holds in reverse.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import ROUNDING, TIE
from ucp_opt.network.elimination import Factor, add, factor_of, maximize, reduce_onto
from ucp_opt.network.network import Network


@dataclass(frozen=True)
class Change:
    """A change of one attribute from `old` to `new`, with its neighbours at the levels `rest`."""

    old: int
    new: int
    rest: Mapping[int, int]
    gain: float


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """An attribute, its parents, and every factor that mentions it.

    No other factor bears on what a change of its level gains. Gains within `noise` count as 0.
    """

    x: int
    parents: tuple[int, ...]
    factors: Sequence[Factor]
    sizes: Sequence[int]
    noise: float

    @property
    def tolerance(self) -> float:
        return max(self.noise, TIE * sum(float(np.ptp(factor.table)) for factor in self.factors))

    def reversal(self) -> tuple[Change, Change] | None:
        """A change that gains, and the same change losing in the same context of the parents.

        Of all such pairs it is the plainest: the one whose smaller effect is greatest.
        """
        found, size = None, self.tolerance
        for old in range(self.sizes[self.x] - 1):
            both = np.minimum(self.greatest_gains(old, 1), self.greatest_gains(old, -1))
            if both.max() > size:
                found, size = (old, int(both.argmax())), both.max()
        if found is None:
            return None
        return self.extreme_change(*found, 1), self.extreme_change(*found, -1)

    def greatest_gains(self, old: int, sign: int) -> Vector:
        """The most that leaving `old` can gain, or lose if `sign` is -1, by context and level."""
        return reduce_onto((*self.parents, self.x), self._gains(old, sign), self.sizes)

    def extreme_change(self, old: int, cell: int, sign: int) -> Change:
        """The change behind one cell of `greatest_gains`."""
        family = (*self.parents, self.x)
        index = np.unravel_index(cell, [self.sizes[y] for y in family])
        given = dict(zip(family, map(int, index), strict=True))
        gain, rest = maximize([f.given(given) for f in self._gains(old, sign)], self.sizes)
        return Change(old, given.pop(self.x), given | rest, sign * gain)

    def mean_utilities(self) -> Vector:
        """The factors' mean over the other attributes, by context and level."""
        family = (*self.parents, self.x)
        means = []
        for factor in self.factors:
            others = tuple(axis for axis, y in enumerate(factor.scope) if y not in family)
            kept = tuple(y for y in factor.scope if y in family)
            means.append(Factor(kept, factor.table.mean(axis=others)))
        return add(means, family, self.sizes).reshape(-1, self.sizes[self.x])

    def _gains(self, old: int, sign: int) -> list[Factor]:
        return [
            Factor(f.scope, sign * (f.table - f.table.take([old], axis=f.scope.index(self.x))))
            for f in self.factors
        ]


def rounding_noise(tables: Sequence[Vector]) -> float:
    """Differences this small are lost when the tables are added up."""
    return ROUNDING * max(float(np.abs(table).max()) for table in tables)


class Conditions:
    """The three tests, for one attribute of a quantified network at a time."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._noise = rounding_noise([attribute.table for attribute in network.attributes])

    def neighbourhood(self, x: int) -> Neighbourhood:
        network = self.network
        factors = [factor_of(network, y) for y in (x, *network.children[x])]
        return Neighbourhood(x, network.parents[x], factors, network.sizes, self._noise)

    def passes_span_test(self, x: int) -> bool:
        """Whether the least gap between two of its levels covers all that its children can vary.

        The paper takes the widest row of each child. That is unsound, because the rows may lie
        far from each other, so this takes the range of the child's whole factor.
        """
        attributes = self.network.attributes
        gap = np.diff(np.sort(attributes[x].table, axis=1), axis=1).min(initial=np.inf)
        ranges = sum(float(np.ptp(attributes[y].table)) for y in self.network.children[x])
        return bool(gap >= ranges - self._noise)

    def domination_failure(self, x: int) -> Change | None:
        """A change that is no worse by the attribute's own factor, and still lowers utility."""
        if self.passes_span_test(x):
            return None
        around, own = self.neighbourhood(x), self.network.factor(x)
        found, size = None, around.tolerance
        for old in range(self.network.sizes[x]):
            losses = np.where(own >= own[..., [old]], around.greatest_gains(old, -1), 0.0)
            if losses.max() > size:
                found, size = (old, int(losses.argmax())), losses.max()
        return around.extreme_change(*found, -1) if found else None

    def dominates(self) -> bool:
        """Whether every attribute dominates its children."""
        return not any(map(self.domination_failure, self.network.order))
