"""Plans as the points of a MILP, with each weight's coefficient linear in its columns."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.network.layout import Form
from ucp_opt.network.network import Network
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program, Row

_DECIMALS = 9  # numbers with more are taken to lie on no grid


@dataclass(frozen=True, eq=False)
class Features:
    """A unit of `columns[k]` adds `sizes[k]` to the coefficient of `weights[k]`."""

    weights: Indices
    columns: Indices
    sizes: Vector

    def where(self, kept: Mask) -> "Features":
        return Features(self.weights[kept], self.columns[kept], self.sizes[kept])

    def of_weight(self, weight: int) -> Form:
        own = self.where(self.weights == weight)
        return dict(zip(own.columns.tolist(), own.sizes.tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class Encoding:
    """At the point `x` of `program`, utility is `w @ (features @ x + offset)`.

    Attributes:
        grain: For each column, a number of which its value is a multiple in every plan, or 0.
        tables: For each attribute that is given by levels, the columns of which just one is 1.
    """

    program: Program
    features: Features
    offset: Vector
    grain: Vector
    tables: tuple[Indices, ...]

    @cached_property
    def relevant(self) -> Indices:
        """The weights on which plans can differ."""
        return np.unique(self.features.weights)

    def objective(self, weights: Vector) -> Vector:
        """Utility under these weights, less a constant, as coefficients of the columns."""
        own = self.features
        return np.bincount(
            own.columns, own.sizes * weights[own.weights], self.program.width
        ).astype(float)

    def values(self, point: Vector) -> Vector:
        own = self.features
        return self.offset + np.bincount(
            own.weights, own.sizes * point[own.columns], len(self.offset)
        )

    def relaxed(self) -> Program:
        return replace(self.program, integer=np.zeros_like(self.program.integer))


class Builder:
    """Adds columns, rows and features to a program."""

    def __init__(self, weights: int, start: Program | None = None) -> None:
        self.lower: list[float] = start.lower.tolist() if start else []
        self.upper: list[float] = start.upper.tolist() if start else []
        self.integer: list[bool] = start.integer.tolist() if start else []
        self.grain = [float(each) for each in self.integer]
        self.rows = list(start.rows) if start else []
        self.offset = np.zeros(weights)
        self._tables: list[Indices] = []
        self._features: list[tuple[Indices, Indices, Vector]] = []

    def column(self, lower: float, upper: float, integer: bool = False, grain: float = 0.0) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        self.grain.append(1.0 if integer else grain)
        return len(self.lower) - 1

    def binary(self) -> int:
        return self.column(0.0, 1.0, integer=True)

    def row(
        self, name: str, terms: Form, lower: float = -math.inf, upper: float = math.inf
    ) -> None:
        used = {column: c for column, c in terms.items() if c}
        columns, coefficients = np.array([*used], np.intp), np.array([*used.values()], float)
        self.rows.append(Row(name, columns, coefficients, lower, upper))

    def gain(self, values: Vector, terms: Form, constant: float = 0.0) -> None:
        """Let utility have the coefficients `values`, times a linear expression."""
        weights, columns = np.flatnonzero(values), np.array([*terms], np.intp)
        products = np.outer(values[weights], [*terms.values()]).ravel()
        self._features.append(
            (weights.repeat(len(columns)), np.tile(columns, len(weights)), products)
        )
        self.offset += constant * values

    def gains(self, values: Vector) -> None:
        """Let utility have a row of `values` as coefficients, times each of the first columns."""
        columns, weights = np.nonzero(values)
        self._features.append((weights, columns, values[columns, weights]))

    def factor(self, network: Network, x: int, at_level: Mapping[int, Sequence[int]]) -> None:
        """Add an attribute's factor, given a 0-or-1 column for each level in its family.

        With parents, each cell of its table gets a column. The cells at one member's level add up
        to that level's column, which leaves just one cell at 1.
        """
        family, attribute = network.family(x), network.attributes[x]
        cells = np.array(at_level[x])
        if len(family) > 1:
            subject = f'the plans\' model with attribute "{attribute.name}"'
            count = len(self.lower) + attribute.table.size
            limits.enforce(count, limits.GENERATED_ROWS, subject, "columns")
            cells = np.array([self.column(0, 1, grain=1) for _ in range(attribute.table.size)])
            table = cells.reshape([network.sizes[y] for y in family])
            for axis, y in enumerate(family):
                for level, column in enumerate(at_level[y]):
                    terms = dict.fromkeys(table.take(level, axis).ravel().tolist(), 1.0)
                    self.row(f"the table of {attribute.name}", {**terms, column: -1.0}, 0, 0)
        self._tables.append(cells)
        first = cell_values(network, x, 0, 0)
        self.offset += first  # so that what all cells share depends on no column
        for cell, column in enumerate(cells.tolist()):
            values = cell_values(network, x, *divmod(cell, network.sizes[x]))
            self.gain(values - first, {column: 1.0})

    def program(self) -> Program:
        lower, upper = np.array(self.lower, float), np.array(self.upper, float)
        return Program(lower, upper, np.array(self.integer, bool), tuple(self.rows))

    def encoding(self) -> Encoding:
        none = np.empty(0, np.intp), np.empty(0, np.intp), np.empty(0)
        weights, columns, values = map(np.concatenate, zip(none, *self._features, strict=True))
        cells, cell = np.unique(weights * len(self.lower) + columns, return_inverse=True)
        sizes = np.bincount(cell, values, len(cells)).astype(float)
        features = Features(cells // len(self.lower), cells % len(self.lower), sizes).where(
            sizes != 0
        )
        grain = np.array(self.grain, float)
        return Encoding(self.program(), features, self.offset, grain, tuple(self._tables))


def cell_values(network: Network, x: int, context: int, level: int) -> Vector:
    """What one cell of an attribute's table adds to utility, as coefficients of the weights."""
    values, form = np.zeros(network.weight_count), network.layout.factor(x, context, level)
    values[[*form]] = [*form.values()]
    return values


def grid_of(numbers: Vector) -> float:
    """The greatest decimal of which all the numbers are multiples, or 0 if there is none."""
    for places in range(_DECIMALS + 1):
        scaled = numbers * 10.0**places
        if np.abs(scaled).max(initial=0) > 1e12:  # rounding error would hide a last digit
            break
        if np.allclose(scaled, scaled.round(), rtol=1e-14, atol=0):
            return max(int(np.gcd.reduce(scaled.round().astype(np.int64))), 1) / 10.0**places
    return 0.0


def helper_lp() -> LP:
    """For LPs over the plans' columns. With many bounded ones, the dual method is far quicker."""
    return LP("highs", {"simplex_strategy": 1})
