"""Guards against the slack that solvers allow an integer variable.

A solver takes 1e-9 for 0. Times a big M of 1e9, that frees a row which should bind. So each M is
first made as small as the bounds allow, and each solution is checked with its integers rounded.
"""

import math
from dataclasses import replace

import numpy as np

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING
from ucp_opt.solvers.program import Program, Row

_BIG = 100  # times the span of the rest of its row; a smaller M does no harm and is left alone
_ROUNDS = 4  # of passing bounds from row to row; longer chains are rare
_EXACT = 10 * ROUNDING  # the share by which sums of whole multiples may miss a limit


def implied_bounds(program: Program) -> tuple[Vector, Vector]:
    """Bounds on the columns that follow from the rows, taken one at a time."""
    rows, columns, coefficients = program.entries
    lower, upper = program.lower.copy(), program.upper.copy()
    for _ in range(_ROUNDS if len(rows) else 0):
        for sign, limit in ((1, program.limits[1]), (-1, -program.limits[0])):
            signed = sign * coefficients  # each row now reads: sum of signed terms <= limit
            least = signed * np.where(signed > 0, lower[columns], upper[columns])
            endless = np.isinf(least)
            least[endless] = 0.0
            others = np.bincount(rows, least)[rows] - least
            others -= _EXACT * np.bincount(rows, np.abs(least))[rows]
            others[np.bincount(rows, endless)[rows] > endless] = -math.inf
            end = (limit[rows] - others) / signed
            np.minimum.at(upper, columns[signed > 0], end[signed > 0])
            np.maximum.at(lower, columns[signed < 0], end[signed < 0])
    return lower, upper


def with_small_m(program: Program) -> Program:
    """The same feasible set, with each oversized coefficient of a binary cut down."""
    binary = program.integer & (program.lower == 0) & (program.upper == 1)
    lower, upper = implied_bounds(program)
    if (lower > upper).any():
        return program
    lower[binary], upper[binary] = 0.0, 1.0
    rows = []
    for row in program.rows:
        if binary[row.columns].any() and math.isinf(row.lower) != math.isinf(row.upper):
            row = _with_small_m(row, binary[row.columns], lower[row.columns], upper[row.columns])
        rows.append(row)
    if tuple(rows) == program.rows:
        return program
    # The implied bounds may have come from the very rows that were changed.
    used = np.concatenate([row.columns for row in set(rows) - set(program.rows)])
    used = used[~program.integer[used]]
    kept = program.lower.copy(), program.upper.copy()
    kept[0][used], kept[1][used] = lower[used], upper[used]
    return Program(*kept, program.integer, tuple(rows))


def _with_small_m(row: Row, binary: Mask, lower: Vector, upper: Vector) -> Row:
    sign = 1.0 if math.isinf(row.lower) else -1.0
    signed, limit = sign * row.coefficients, row.upper if sign > 0 else -row.lower
    most = np.maximum(signed * lower, signed * upper)
    excess = math.fsum([*most.tolist(), -limit]) if np.isfinite(most).all() else math.inf
    # Any binary whose coefficient is at least `excess` lifts the row by itself.
    small = max(excess, np.abs(signed[~binary]).max(initial=0.0))
    big = binary & (np.abs(signed) > _BIG * small)
    if excess <= 0 or not big.any():
        return row
    lifted = signed[big & (signed > 0)].tolist()
    limit = math.fsum([limit, *(-m for m in lifted), small * len(lifted)])
    signed = np.where(big, np.sign(signed) * small, signed)
    ends = (-math.inf, limit) if sign > 0 else (-limit, math.inf)
    return replace(row, coefficients=sign * signed, lower=ends[0], upper=ends[1])


def broken_row(program: Program, point: Vector) -> Row | None:
    """The row that a point with whole integers breaks most, judged as if they were constants."""
    rows, columns, coefficients = program.entries
    count, real = len(program.rows), ~program.integer[columns]
    terms = coefficients * point[columns]
    value = np.bincount(rows, terms, count)
    errors = np.abs(terms) * np.where(real, FEASIBLE, _EXACT)
    room = np.bincount(rows, errors, count) + FEASIBLE * _largest_real(program)
    miss = np.maximum(program.limits[0] - value, value - program.limits[1]) - room
    return program.rows[int(miss.argmax())] if (miss > 0).any() else None


def row_sizes(program: Program) -> Vector:
    """What to divide each row by. Its largest coefficient alone would drown the others."""
    real = _largest_real(program)
    return 2.0 ** (np.log2(np.where(real > 0, real, program.sizes) * program.sizes) // 2)


def _largest_real(program: Program) -> Vector:
    """Each row's largest coefficient of a continuous column."""
    rows, columns, coefficients = program.entries
    largest = np.zeros(len(program.rows))
    np.maximum.at(largest, rows, np.abs(coefficients) * ~program.integer[columns])
    return largest


def narrowed(program: Program, lower: Vector, upper: Vector) -> Program | None:
    """The program within new bounds, with its fixed integers moved into the rows' limits.

    It is None if those integers alone break a row.
    """
    fixed, rows = program.integer & (lower == upper), []
    for row in program.rows:
        gone = fixed[row.columns]
        if not gone.any():
            rows.append(row)
            continue
        terms = row.coefficients[gone] * lower[row.columns[gone]]
        low, high = (end - math.fsum(terms.tolist()) for end in (row.lower, row.upper))
        if not gone.all():
            rows.append(Row(row.name, row.columns[~gone], row.coefficients[~gone], low, high))
        elif max(low, -high) > _EXACT * np.abs(terms).sum():
            return None
    return Program(lower, upper, program.integer & ~fixed, tuple(rows))


def branches(program: Program, column: int, value: float) -> list[Program]:
    """The parts of a program in which an integer column is at, under and over a value."""
    parts = []
    for low, high in ((value, value), (-math.inf, value - 1), (value + 1, math.inf)):
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[column], upper[column] = max(low, lower[column]), min(high, upper[column])
        if lower[column] <= upper[column] and (part := narrowed(program, lower, upper)):
            parts.append(part)
    return parts
