"""An attribute whose amount is linear in a plan's variables.

Between levels its factor is interpolated, and past the first and last it continues the segment.
"""

import itertools
import math
from collections.abc import Callable

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.language.sums import Sum, Term
from ucp_opt.network.layout import Form
from ucp_opt.network.network import Network
from ucp_opt.plans.encoding import Builder, cell_values, grid_of


class Curve:
    """The factor of one attribute as a function of its amount."""

    def __init__(self, network: Network, x: int) -> None:
        self._attribute = attribute = network.attributes[x]
        by_levels = f'Give it by its levels, as in {{"{attribute.levels[0]}": expression, ...}}'
        if network.parents[x] or network.children[x]:
            raise ProblemError(f'attribute "{attribute.name}" has parents or children. {by_levels}')
        if not attribute.is_numeric or len(attribute.levels) < 2:
            raise ProblemError(
                f'attribute "{attribute.name}" has no amount, since its levels are not two or more '
                f"different numbers. {by_levels}"
            )
        self._numbers, self._levels = attribute.numeric_levels
        self._values = np.array([cell_values(network, x, 0, n) for n in self._levels.tolist()])
        self._slopes = np.diff(self._values, axis=0) / np.diff(self._numbers)[:, None]

    def _segment(self, amount: float) -> int:
        return int(np.searchsorted(self._numbers[1:-1], amount))

    def values(self, amount: float) -> Vector:
        """The factor at an amount, as coefficients of the weights."""
        at = self._segment(amount)
        return np.asarray(self._values[at] + (amount - self._numbers[at]) * self._slopes[at])

    def written(self, amount: float) -> tuple[str, Sum]:
        """The nearest amount within the levels, as text, and the utility of the rest."""
        numbers, names = self._numbers, [self._attribute.levels[n] for n in self._levels]
        if numbers[0] < amount < numbers[-1]:
            return exact(float(f"{amount:.12g}")), Sum()
        end, before = (0, 1) if amount <= numbers[0] else (-1, -2)
        share = float(f"{(amount - numbers[end]) / (numbers[end] - numbers[before]):.12g}")
        last, other = (
            Term("u", "worst", ((self._attribute.name, names[n]),)) for n in (end, before)
        )
        return names[end], Sum({last: share, other: -share} if share > 1e-12 else {})

    def encode(
        self,
        builder: Builder,
        terms: Form,
        constant: float,
        span: Callable[[], tuple[float, float]],
    ) -> None:
        """Add the factor to a MILP. `span` gives the least and greatest amount, at some cost.

        The amount is split among the segments. Binaries make them fill in order, unless a concave
        factor makes that the best way.
        """
        slopes = self._slopes
        bends = [
            at + 1
            for at in range(len(slopes) - 1)
            if not np.allclose(slopes[at], slopes[at + 1], rtol=1e-12, atol=0)
        ]
        if not bends:
            builder.offset += self.values(constant)
            builder.gain(slopes[0], terms)
            return
        low, high = span()
        concave = bool((np.diff(slopes[[0, *bends]], axis=0) <= 0).all())
        if math.isinf(high - low) and not concave:
            raise ProblemError(
                f'the amount of "{self._attribute.name}" has no '
                f"{'lower' if math.isinf(low) else 'upper'} bound in the model. A value that "
                "bends, or is known only by order, needs both. Bound the variables in it"
            )
        whole = all(builder.integer[column] for column in terms)
        grid = grid_of(np.array([*terms.values(), constant, *self._numbers])) if whole else 0.0
        if grid:
            low, high = grid * np.floor(low / grid), grid * np.ceil(high / grid)
        inner = [number for number in self._numbers[bends].tolist() if low < number < high]
        self._add_segments(builder, terms, constant, [low, *inner, high], concave, grid)

    def _add_segments(
        self,
        builder: Builder,
        terms: Form,
        constant: float,
        ends: list[float],
        concave: bool,
        grid: float,
    ) -> None:
        """Each segment's column is the share of it that is filled, if it has a width."""
        name, usual = f"the amount of {self._attribute.name}", float(np.ptp(self._numbers))
        start = next((end for end in ends if math.isfinite(end)), self._numbers.item(0))
        builder.offset += self.values(start)
        fills: Form = {}
        for low, high in itertools.pairwise(ends):
            origin, width = low if math.isfinite(low) else start, high - low
            width = width if 0 < width < math.inf else usual
            bounds = (low - origin) / width, (high - origin) / width
            column = builder.column(*bounds, grain=grid / width)
            segment = np.searchsorted(self._numbers[1:-1], low, side="right")
            builder.gain(self._slopes[segment] * width, {column: 1.0})
            fills[column] = -width
        builder.row(name, {**terms, **fills}, start - constant, start - constant)
        for earlier, later in () if concave else itertools.pairwise(fills):
            full = builder.binary()
            builder.row(name, {earlier: 1.0, full: -1.0}, lower=0)
            builder.row(name, {later: 1.0, full: -1.0}, upper=0)
