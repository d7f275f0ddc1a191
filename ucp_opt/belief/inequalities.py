"""A program's feasible set as inequalities on the weights alone.

Flat over the weights is not flat over the weights and a model's other variables, so those are
eliminated. A helper of domination stays where that would take too many rows. It then always has
its least feasible value, which is a function of the weights.
"""

import itertools
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.solvers.program import Program

_WRITTEN_OUT = 250  # rows in place of one with helpers; past that, the helpers are quicker


@dataclass(frozen=True, eq=False)
class Inequalities:
    """`on_weights @ w + on_helpers @ helpers + constants >= 0`, whose left side is the slack.

    Helper `h` is the least number that meets the rows `floors[h]`. They hold it with the
    coefficient 1, and hold no later helper.
    """

    on_weights: Vector
    on_helpers: Vector
    constants: Vector
    floors: tuple[Indices, ...]

    def slack(self, points: Vector) -> Vector:
        """Each row's slack at each point. A point is a column of weights."""
        slack = self.on_weights @ points + self.constants[:, None]
        for coefficients, floors in zip(self.on_helpers.T, self.floors, strict=True):
            rows = np.flatnonzero(coefficients)
            slack[rows] -= coefficients[rows, None] * slack[floors].min(axis=0)
        return slack


def project(program: Program, weights: int, helpers: Collection[int]) -> Inequalities:
    """The set of the first `weights` columns' values for which the program is feasible."""
    rows = _rows(program)
    for column in range(weights, program.width):
        if column not in helpers:
            rows = _without(rows, column)
    last = _last_variable(rows, weights)
    is_floor = (last >= 0) & (rows[np.arange(len(rows)), last] > 0)
    floors = {h: rows[is_floor & (last == h)] for h in np.unique(last[last >= 0]).tolist()}
    floors = {h: own / own[:, [h]] for h, own in floors.items()}

    written = [rows[last < 0]]
    for row in rows[(last >= 0) & ~is_floor]:
        written.append(_written_out(row, floors, weights))
        _enforce_size(sum(map(len, written)), program.width)
    rows = _distinct(np.vstack(written))
    left = sorted(_helpers_used(rows, floors, weights))
    ends = np.cumsum([len(rows), *(len(floors[h]) for h in left)])
    rows = np.vstack([rows, *(floors[h] for h in left)])
    own = tuple(np.arange(start, stop) for start, stop in itertools.pairwise(ends))
    return Inequalities(rows[:, :weights].copy(), rows[:, left], rows[:, -1].copy(), own)


def _rows(program: Program) -> Vector:
    """Every bound and limit as `row @ [columns, 1] >= 0`."""
    _enforce_size(len(program.rows) + program.width, program.width)
    matrix = np.vstack([program.dense(), np.eye(program.width)])
    lower = np.append(program.limits[0], program.lower)
    upper = np.append(program.limits[1], program.upper)
    rows = np.vstack([np.column_stack([matrix, -lower]), np.column_stack([-matrix, upper])])
    return rows[np.isfinite(rows[:, -1])]


def _enforce_size(rows: int, columns: int) -> None:
    things = "coefficients to sample under (rows times variables)"
    advice = "Use fewer contexts, or the exact commands with mistakes: none"
    limits.enforce(rows * columns, limits.SAMPLED_CELLS, "the model", things, advice)


def _sums(first: Vector, second: Vector) -> Vector:
    """Each row of `first` plus each row of `second`."""
    sums = first[:, None] + second
    sums[np.abs(sums) <= ROUNDING * np.abs(second)] = 0.0
    return sums.reshape(-1, first.shape[1])


def _without(rows: Vector, column: int) -> Vector:
    """Fourier-Motzkin elimination: each lower limit on the column is under each upper limit."""
    own = rows[:, column]
    below, above = (rows[side] / np.abs(own[side, None]) for side in (own > 0, own < 0))
    _enforce_size(len(rows) + len(below) * len(above), rows.shape[1])
    return _distinct(np.vstack([rows[own == 0], _sums(below, above)]))


def _distinct(rows: Vector) -> Vector:
    """The rows that hold a variable, each once."""
    rows = rows[rows[:, :-1].any(axis=1)] + 0.0
    return rows[list({row.tobytes(): at for at, row in enumerate(rows)}.values())]


def _last_variable(rows: Vector, weights: int) -> Indices:
    """Each row's last column after the weights, or -1 if it has none."""
    columns = np.arange(weights, rows.shape[1] - 1)
    return np.where(rows[:, weights:-1] != 0, columns, -1).max(axis=1, initial=-1)


def _written_out(row: Vector, floors: dict[int, Vector], weights: int) -> Vector:
    """Rows without helpers that say the same as this one, or else the row itself."""
    rows = row[None]
    while (h := int(_last_variable(rows, weights).max(initial=-1))) >= 0:
        own = rows[:, h]
        if (own > 0).any():  # only a limit from above can be replaced by the floors
            return row[None]
        rows = np.vstack([rows[own == 0], _sums(rows[own < 0] / -own[own < 0, None], floors[h])])
        if len(rows) > _WRITTEN_OUT and len(floors[h]):
            return row[None]
    return rows


def _helpers_used(rows: Vector, floors: dict[int, Vector], weights: int) -> Iterator[int]:
    used = np.asarray(rows.any(axis=0))
    for h in range(rows.shape[1] - 2, weights - 1, -1):
        if used[h]:
            used |= floors[h].any(axis=0)
            yield h
