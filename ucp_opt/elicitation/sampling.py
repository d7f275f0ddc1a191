"""Feasible points spread through what is known, by hit-and-run between the LP's vertices."""

import numpy as np
from numpy.random import Generator

from ucp_opt.base import tolerances
from ucp_opt.base.algebra import svd
from ucp_opt.base.arrays import Vector
from ucp_opt.regret.search import Search
from ucp_opt.solvers.program import Program

_MIXED = 4  # vertices in each starting point
_MIXED_AT_REST = 8  # and in a point that takes no steps
_STEPS_A_ROUND = 8


def spanning_vertices(search: Search, weights: int, most: int, rng: Generator) -> Vector:
    """Up to about `most` vertices, whose affine hull is the feasible set's if that many suffice.

    Each objective is at right angles to the vertices so far. Its two optima either add a
    dimension, or prove that the set has no more.
    """
    found: list[Vector] = []
    basis = np.empty((0, weights))
    while len(found) < most:
        direction = rng.standard_normal(weights)
        if len(basis) == weights:
            break
        direction -= basis.T @ (basis @ direction)
        direction /= np.linalg.norm(direction)
        (high, top), (low, bottom) = search.maximize(direction), search.maximize(-direction)
        found += [top, bottom]
        if high + low <= tolerances.FLAT * np.abs(top[:weights]).max():
            break
        basis = _axes(np.array(found)[:, :weights] - found[0][:weights])
    return np.array(found)


def mixtures(vertices: Vector, count: int, rng: Generator) -> Vector:
    """`count` points, each between a few vertices. They are less even than a walk's, and quick."""
    picks = rng.integers(len(vertices), size=(count, _MIXED_AT_REST))
    shares = rng.dirichlet(np.ones(_MIXED_AT_REST), count)
    return np.einsum("pv,pvd->pd", shares, vertices[picks])


def hit_and_run(
    program: Program, vertices: Vector, count: int, rounds: int, rng: Generator
) -> Vector:
    """`count` points of the program's relaxation, in the affine hull of `vertices`.

    All the points move at once, along differences between points of the last round. So the
    steps fit the set's shape however thin it is, and every equality goes on holding.
    """
    centre = vertices.mean(axis=0)
    axes = _axes(vertices - centre, np.abs(vertices).max())
    if not len(axes):
        return np.tile(centre, (count, 1))
    normals, room = _faces(program, centre, axes)
    corners = (vertices - centre) @ axes.T
    shares = rng.dirichlet(np.ones(_MIXED), count)
    mixed = corners[rng.integers(len(corners), size=(count, _MIXED))]
    # Drawing them towards the centre takes them off the faces that their vertices share.
    points = 0.9 * np.einsum("pv,pvd->pd", shares, mixed)
    for _ in range(rounds):
        heights = points @ normals
        starts, slack = points.copy(), room - heights
        for _ in range(_STEPS_A_ROUND):
            first = rng.permutation(count)
            second = np.roll(first, 1)
            rise = heights[first] - heights[second]
            closing = rise / np.maximum(slack, 1e-300)
            ahead, behind = closing.max(axis=1), closing.min(axis=1)
            moves = (ahead > 0) & (behind < 0)  # else two points coincide, or the line has no end
            step = np.zeros(count)
            step[moves] = rng.uniform(1 / behind[moves], 1 / ahead[moves])
            points += step[:, None] * (starts[first] - starts[second])
            slack -= step[:, None] * rise
    return centre + points @ axes


def _axes(offsets: Vector, size: float = 0.0) -> Vector:
    """Orthonormal rows that span `offsets`, without the directions that are only solver noise."""
    _, lengths, axes = svd(offsets)
    return axes[lengths > tolerances.FLAT * max(lengths[0], size)]


def _faces(program: Program, centre: Vector, axes: Vector) -> tuple[Vector, Vector]:
    """The constraints as `x @ normals <= room`, for the point `centre + x @ axes`."""
    normals, rooms = [axes, -axes], [program.upper - centre, centre - program.lower]
    sizes = [np.ones(len(centre))] * 2
    if rows := program.rows:
        slopes = np.column_stack([axes[:, row.columns] @ row.coefficients for row in rows])
        level = np.array([centre[np.asarray(row.columns, int)] @ row.coefficients for row in rows])
        normals += [slopes, -slopes]
        rooms += [[row.upper for row in rows] - level, level - [row.lower for row in rows]]
        sizes += [np.array([np.linalg.norm(row.coefficients) for row in rows])] * 2
    normal, room, size = np.hstack(normals), np.concatenate(rooms), np.concatenate(sizes)
    # A constraint that is level across the hull holds everywhere in it.
    binds = np.isfinite(room) & (np.linalg.norm(normal, axis=0) > tolerances.FLAT * size)
    return normal[:, binds], room[binds]
