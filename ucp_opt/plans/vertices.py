"""The vertices of the feasible weights, by the double description method.

It starts from the cone of the columns' lower bounds and cuts with one row at a time. Unlike
Qhull it needs no interior point, and can give up as soon as the vertices are too many.
"""

import math
from collections.abc import Iterator

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.solvers.program import Program

_COLUMNS = 120  # with more, even a simplex with a few cuts has too many vertices
_ON = 1e-11  # a generator this near a plane, relative to its terms, lies on it
_CELLS = 4_000_000  # of the tables in which edges are looked for, at one time


def vertices(program: Program, wanted: Indices, inside: Vector, most: int) -> Vector | None:
    """Feasible points among which any convex function of the wanted columns has its maximum.

    Columns that no chain of rows ties to those keep their values from the point `inside`. The
    result is None if there are ever over `most` on the way, or a wanted column has no end.
    """
    columns = _tied_to(program, wanted)
    lower, upper = program.lower[columns], program.upper[columns]
    if len(columns) > _COLUMNS or program.integer[columns].any() or np.isinf(lower).any():
        return None
    # A generator is (x - lower, 1) for a vertex, and (direction, 0) for a ray.
    generators, tight = np.eye(len(columns) + 1), ~np.eye(len(columns) + 1, dtype=bool)
    dimension = len(generators)
    for plane, equality in _planes(program, columns, inside):
        generators, tight, flattened = _cut(generators, tight, plane, equality, dimension)
        dimension -= flattened
        if len(generators) > most:
            return None
    finite = generators[:, -1] > 0
    if not finite.any() or generators[~finite, :-1][:, np.isin(columns, wanted)].any():
        return None
    points = np.tile(inside, (int(finite.sum()), 1))
    points[:, columns] = (lower + program.unit * generators[finite, :-1]).clip(lower, upper)
    _, first = np.unique((points[:, wanted] / program.unit).round(11), axis=0, return_index=True)
    return points[np.sort(first)]


def _tied_to(program: Program, wanted: Indices) -> Indices:
    """The columns that can vary and are joined to a wanted one by rows."""
    rows, columns, _ = program.entries
    free = program.lower < program.upper
    rows, columns = rows[free[columns]], columns[free[columns]]
    tied, count = np.isin(np.arange(program.width), wanted) & free, -1
    while count < (count := int(tied.sum())):
        tied[columns[np.isin(rows, rows[tied[columns]])]] = True
    return np.flatnonzero(tied)


def _planes(program: Program, columns: Indices, inside: Vector) -> Iterator[tuple[Vector, bool]]:
    """Each limit as `plane @ generator <= 0`, and whether it is an equality. Those come first."""
    corner, unit = inside.copy(), program.unit
    corner[columns] = program.lower[columns]
    place = np.full(program.width, -1)
    place[columns] = np.arange(len(columns))
    rows = [row for row in program.rows if (place[row.columns] >= 0).any()]
    for row in sorted(rows, key=lambda row: row.lower != row.upper):
        normal, own = np.zeros(len(columns)), place[row.columns] >= 0
        normal[place[row.columns[own]]] = row.coefficients[own]
        at_corner = row.coefficients @ corner[row.columns]
        if row.upper < math.inf:
            yield np.append(normal, (at_corner - row.upper) / unit), row.lower == row.upper
        if -math.inf < row.lower < row.upper:
            yield np.append(-normal, (row.lower - at_corner) / unit), False
    for at, room in enumerate((program.upper[columns] - corner[columns]).tolist()):
        if room < math.inf:
            yield np.append(np.arange(len(columns)) == at, -room / unit), False


def _cut(
    generators: Vector, tight: Mask, plane: Vector, equality: bool, dimension: int
) -> tuple[Vector, Mask, bool]:
    """The cone on one side of a plane or on it, and whether that cost it a dimension.

    `tight` says which of the planes so far each generator lies on.
    """
    heights = generators @ plane
    heights[np.abs(heights) <= _ON * (generators @ np.abs(plane))] = 0.0
    over, under = np.flatnonzero(heights > 0), np.flatnonzero(heights < 0)
    if not len(over) and not (equality and len(under)):
        return generators, tight, False
    high, low = _edges(tight, over, under, dimension)
    new = heights[high, None] * generators[low] - heights[low, None] * generators[high]
    new /= np.where(new[:, -1:] > 0, new[:, -1:], new.sum(axis=1, keepdims=True))
    kept = heights == 0 if equality else heights <= 0
    on_plane = np.append(heights[kept] == 0, np.ones(len(new), bool))
    tight = np.column_stack([np.vstack([tight[kept], tight[high] & tight[low]]), on_plane])
    if equality:  # every generator lies on it, so it tells none apart
        return np.vstack([generators[kept], new]), tight[:, :-1], True
    return np.vstack([generators[kept], new]), tight, False


def _edges(tight: Mask, over: Indices, under: Indices, dimension: int) -> tuple[Indices, Indices]:
    """The neighbouring pairs: those whose common planes hold no third generator."""
    counts = tight.astype(np.float32)
    pairs = np.argwhere(counts[over] @ counts[under].T >= dimension - 2)
    high, low = over[pairs[:, 0]], under[pairs[:, 1]]
    # Every face next to a generator with no plane to spare is as small as its planes say.
    simple = counts.sum(axis=1) == dimension - 1
    neighbours = simple[high] | simple[low]
    doubtful, step = np.flatnonzero(~neighbours), max(_CELLS // len(tight), 1)
    for start in range(0, len(doubtful), step):
        own = doubtful[start : start + step]
        common = counts[high[own]] * counts[low[own]]
        neighbours[own] = (common @ (1 - counts).T == 0).sum(axis=1) == 2
    return high[neighbours], low[neighbours]
