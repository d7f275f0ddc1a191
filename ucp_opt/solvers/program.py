"""The feasible set of a linear program, as plain arrays."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.tolerances import ROUNDING, SIMPLEX, SIMPLEX_LOOSE


@dataclass(frozen=True, eq=False)
class Row:
    """`lower <= coefficients @ x[columns] <= upper`.

    Rows that share their `coefficients` object are one row with different limits. That is how
    a live solver knows to move a limit, and keep its basis.
    """

    name: str
    columns: Indices
    coefficients: Vector
    lower: float
    upper: float
    kind: str = "stated"
    owner: str = ""  # the statement or attribute that the row belongs to

    @classmethod
    def of(cls, name: str, dense: Vector, sense: str, limit: float) -> "Row":
        columns = np.flatnonzero(dense)
        lower, upper = -math.inf if sense == "<=" else limit, math.inf if sense == ">=" else limit
        return cls(name, columns, dense[columns], lower, upper)

    def limited(self, lower: float, upper: float) -> "Row":
        if lower == self.lower and upper == self.upper:
            return self
        return Row(self.name, self.columns, self.coefficients, lower, upper, self.kind, self.owner)

    @cached_property
    def size(self) -> float:
        """The power of two nearest the largest coefficient. Dividing by it rounds nothing."""
        return power_of_two(max(map(abs, self.coefficients.tolist()), default=0.0))


@dataclass(frozen=True, eq=False)
class Program:
    """Columns with their bounds, and rows. The objective comes with each solve."""

    lower: Vector
    upper: Vector
    integer: Mask
    rows: tuple[Row, ...]

    @property
    def width(self) -> int:
        return len(self.lower)

    @cached_property
    def mixed(self) -> bool:
        """Whether any column is integer."""
        return bool(self.integer.any())

    def with_rows(self, rows: Iterable[Row]) -> "Program":
        return replace(self, rows=tuple(rows))

    def with_columns(self, count: int, lower: float, upper: float) -> "Program":
        return Program(
            np.append(self.lower, np.full(count, lower)),
            np.append(self.upper, np.full(count, upper)),
            np.append(self.integer, np.zeros(count, dtype=bool)),
            self.rows,
        )

    def padded(self, coefficients: Vector) -> Vector:
        """The coefficients of the first columns, with zeros for the others."""
        return np.concatenate([coefficients, np.zeros(self.width - len(coefficients))])

    @cached_property
    def limits(self) -> tuple[Vector, Vector]:
        return np.array([r.lower for r in self.rows]), np.array([r.upper for r in self.rows])

    @cached_property
    def sizes(self) -> Vector:
        return np.array([row.size for row in self.rows])

    @cached_property
    def entries(self) -> tuple[Indices, Indices, Vector]:
        """The matrix as row numbers, column numbers and coefficients."""
        lengths = np.array([len(row.columns) for row in self.rows], dtype=np.intp)
        return (
            np.repeat(np.arange(len(self.rows)), lengths),
            np.concatenate([np.empty(0, np.intp), *(row.columns for row in self.rows)]),
            np.concatenate([np.empty(0), *(row.coefficients for row in self.rows)]),
        )

    def dense(self) -> Vector:
        rows, columns, coefficients = self.entries
        matrix = np.zeros((len(self.rows), self.width))
        matrix[rows, columns] = coefficients
        return matrix

    def activity(self, point: Vector) -> tuple[Vector, Vector]:
        """Each row's value at a point, and the magnitude against which to judge its error."""
        rows, columns, coefficients = self.entries
        terms, count = coefficients * point[columns], len(self.rows)
        magnitude = np.bincount(rows, np.abs(terms), count) + self.unit * self.sizes
        return np.bincount(rows, terms, count).astype(float), magnitude

    def combination(self, multipliers: Vector) -> Vector:
        """The sum of the rows, each times its multiplier."""
        rows, columns, coefficients = self.entries
        return np.bincount(columns, coefficients * multipliers[rows], self.width).astype(float)

    @cached_property
    def _extremes(self) -> tuple[float, float]:
        """The least and the greatest size among the bounds and limits, other than 0."""
        lower, upper = self.limits
        sizes = self.sizes
        numbers = np.abs(np.concatenate([self.lower, self.upper, lower / sizes, upper / sizes]))
        numbers = numbers[(numbers > 0) & np.isfinite(numbers)]
        return (float(numbers.min()), float(numbers.max())) if len(numbers) else (1.0, 1.0)

    @cached_property
    def unit(self) -> float:
        """The size of the columns' values, to which the solvers' tolerances are made relative.

        It is 1 unless all bounds and limits lie on one side of 1, so that one loose bound never
        coarsens the rest.
        """
        if self.mixed:
            return 1.0
        # Coarse steps, since a new unit means loading the solver again.
        return 256.0 ** int(math.log(np.clip(1.0, *self._extremes), 256))

    @property
    def tolerance(self) -> float:
        """How far, in units, a solver may let a point lie outside a limit."""
        return min(max(SIMPLEX, ROUNDING * self._extremes[1] / self.unit), SIMPLEX_LOOSE)

    def satisfied_by(self, points: Vector, rows: Iterable[Row] | None = None) -> Mask:
        """Which points, one to a line, lie within the bounds and the rows (by default, all)."""
        room = SIMPLEX * self.unit
        bounded = (points >= self.lower - room) & (points <= self.upper + room)
        inside = np.asarray(bounded.all(axis=1))
        for row in self.rows if rows is None else rows:
            value = points[:, row.columns] @ row.coefficients
            inside &= (value >= row.lower - room * row.size) & (
                value <= row.upper + room * row.size
            )
        return inside

    def rows_not_in(self, other: "Program") -> list[Row]:
        known = set(other.rows)
        return [row for row in self.rows if row not in known]

    def within(self, other: "Program") -> bool:
        """Whether this is `other` with only tighter bounds, tighter limits and more rows."""
        if self.width != other.width:
            return False
        if ((self.lower < other.lower) | (self.upper > other.upper)).any():
            return False
        own = {id(row.coefficients): row for row in self.rows_not_in(other)}
        for row in other.rows_not_in(self):
            twin = own.get(id(row.coefficients))
            if twin is None or twin.lower < row.lower or twin.upper > row.upper:
                return False
        return not (other.integer & ~self.integer).any()


def power_of_two(number: float) -> float:
    return 2.0 ** round(math.log2(number)) if number > 0 else 1.0
