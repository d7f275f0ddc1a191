"""The weights that the certain constraints allow, described for sampling."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ucp_opt.base import limits, progress
from ucp_opt.base.algebra import eigen, least_squares, svd
from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE, FLAT
from ucp_opt.belief.inequalities import Inequalities, project
from ucp_opt.network.layout import Layout
from ucp_opt.solvers.lp import LP, Unbounded
from ucp_opt.solvers.program import Program

_VERTICES = 200, 600  # the least and the most; their LPs are most of the wait for a first question
_VERTEX_WORK = 200_000  # vertices times the program's coefficients, within those two
_STEP_PULL = 1e-3  # of an objective on steps, so small that it only settles a context's shares
_UNEVENNESS = 2  # the spread of the logarithms of an uneven objective's sizes


@dataclass(frozen=True, eq=False)
class OrderedContext:
    """A context whose `pi` is the sum of its `steps`.

    `shares` counts the shares of that sum that can vary. With `free`, no equality ties a step to
    anything but `pi`.
    """

    pi: int
    steps: Indices
    shares: int
    free: bool


@dataclass(frozen=True, eq=False)
class Region:
    """A polytope of weights. Points are columns, here and throughout the package.

    Attributes:
        inequalities: Its faces, without any row that is constant across it.
        vertices: The optima of random objectives.
        spanning: Those, and any more that it takes to reach every dimension.
        directions: A basis of the moves that keep every equality, stated or implied.
        neutral: A basis of those moves that no row of domination notices, as when a parent's
            `pi` gives way to its child's `sigma`.
        shifts: Moves that each raise all of one attribute's `sigma` alike.
        ordered: The contexts with more than one step to share their `pi`.
    """

    inequalities: Inequalities
    vertices: Vector
    spanning: Vector
    directions: Vector
    neutral: Vector
    shifts: Vector
    ordered: tuple[OrderedContext, ...]

    @property
    def dimension(self) -> int:
        return self.directions.shape[1]


def describe(
    lp: LP, program: Program, layout: Layout, helpers: Collection[int], rng: Generator
) -> Region:
    """The region of a feasible program without integer variables."""
    advice = "Use fewer contexts, or the exact commands with mistakes: none"
    free = np.count_nonzero(program.lower[: layout.count] < program.upper[: layout.count])
    limits.enforce(int(free), limits.SAMPLED_WEIGHTS, "the model", "weights to sample", advice)
    inequalities = project(program, layout.count, helpers)
    try:
        vertices = _random_vertices(lp, program, layout, rng)
        spanning, directions = _hull(lp, program, vertices, rng)
    except Unbounded:
        raise ProblemError(
            "a weight can grow without end, so it cannot be drawn at random. Give it finite bounds"
        ) from None
    sizes = np.abs(inequalities.on_weights) @ np.abs(spanning).max(axis=1) + program.unit
    if (inequalities.slack(spanning).min(axis=1) < -10 * FEASIBLE * sizes).any():
        raise ProblemError(
            "the helpers of domination (excess and excess_floor) were edited in a way that the "
            "sampler cannot follow. Undo that edit, or use the exact commands"
        )
    ordered = (_ordered(pi, np.array(steps), spanning, directions) for pi, steps in layout.totals())
    return Region(
        _varying(inequalities, directions),
        vertices,
        spanning,
        directions,
        _neutral(program, directions),
        _shifts(layout, directions),
        tuple(context for context in ordered if context.shares),
    )


def _random_vertices(lp: LP, program: Program, layout: Layout, rng: Generator) -> Vector:
    """The optima of random objectives, in opposite pairs."""
    count = int(np.clip(_VERTEX_WORK // (len(program.entries[0]) + layout.count), *_VERTICES))
    objectives = rng.standard_normal((count // 2, layout.count))
    sizes = np.ones_like(objectives)
    # Half are led by a few weights, to reach vertices that even objectives seldom do.
    sizes[::2] = rng.lognormal(0, _UNEVENNESS, sizes[::2].shape)
    # At full size, the best of many steps would pull harder than the best of few.
    sizes[:, layout.columns("step")] = _STEP_PULL
    objectives = np.vstack([objectives * sizes, -objectives * sizes])
    optima = (lp.optimum(program, each) for each in progress.track(objectives, "Finding extremes"))
    return np.column_stack([optimum.point[: layout.count] for optimum in optima])


def _hull(lp: LP, program: Program, vertices: Vector, rng: Generator) -> tuple[Vector, Vector]:
    """Points that span the region, and a basis of its directions.

    An objective at right angles to the points so far either finds a new dimension, or shows that
    there is none.
    """
    points, count = vertices, len(vertices)
    while True:
        sizes = np.maximum(np.abs(points).max(axis=1), FLAT * program.unit)
        offsets = (points - points[:, :1]) / sizes[:, None]
        axes, lengths, _ = svd(offsets)
        axes = axes[:, lengths > FLAT * np.sqrt(points.shape[1])]
        # Many at once while dimensions are being found, since each decomposition is slow.
        found = []
        for _ in range(count - axes.shape[1]):
            across = rng.standard_normal(count)
            across -= axes @ (axes.T @ across)
            across /= sizes * np.linalg.norm(across)
            ends = [lp.optimum(program, sign * across).point[:count] for sign in (1, -1)]
            if across @ (ends[0] - ends[1]) <= 10 * FLAT * np.sqrt(points.shape[1]):
                break
            found += ends
        if found:
            points = np.column_stack([points, *found])
            continue
        axes[np.abs(axes).max(axis=1, initial=0) < FLAT] = 0.0
        return points, axes * sizes[:, None]


def _varying(inequalities: Inequalities, directions: Vector) -> Inequalities:
    """Without the rows that no move can change, such as the two halves of an equality."""
    on_weights, on_helpers = inequalities.on_weights, inequalities.on_helpers
    change = np.abs(on_weights @ directions).max(axis=1, initial=0)
    size = np.abs(on_weights) @ np.abs(directions).max(axis=1, initial=0)
    keep = (change > FLAT * size) | on_helpers.any(axis=1)
    places = np.cumsum(keep) - 1
    floors = tuple(places[own] for own in inequalities.floors)
    return Inequalities(on_weights[keep], on_helpers[keep], inequalities.constants[keep], floors)


def _ordered(pi: int, steps: Indices, points: Vector, directions: Vector) -> OrderedContext:
    size = np.abs(points[steps]).max(initial=0)
    rank = int((svd(points[steps])[1] > FLAT * size).sum()) if size else 0
    transfer = np.zeros(len(points))  # one that favours no step
    transfer[steps] = np.sqrt(np.arange(2, len(steps) + 2) + np.pi)
    transfer[steps] -= transfer[steps].mean() if len(steps) else 0.0
    return OrderedContext(pi, steps, max(rank - 1, 0), bool(_possible(transfer, directions)))


def _neutral(program: Program, directions: Vector) -> Vector:
    weights, dimension = directions.shape
    rows = program.dense()[[row.kind in ("domination", "helper") for row in program.rows]]
    if not len(rows) or not dimension:
        return directions[:, :0]
    basis = np.linalg.qr(directions)[0]
    effects = rows[:, :weights] @ basis
    if rows.shape[1] > weights:  # what the helpers can make up for is no effect
        effects -= rows[:, weights:] @ least_squares(rows[:, weights:], effects)
    sizes, axes = eigen(effects.T @ effects)
    return basis @ axes[:, sizes < 1e-11 * max(sizes[-1], 1.0)]


def _shifts(layout: Layout, directions: Vector) -> Vector:
    sigmas = layout.columns("sigma")
    shifts = np.zeros((layout.count, layout.owners.max() + 1))
    shifts[sigmas, layout.owners[sigmas]] = 1.0
    return shifts[:, (shifts.sum(axis=0) > 1) & _possible(shifts, directions)]


def _possible(moves: Vector, directions: Vector) -> Mask:
    """Which moves are combinations of the directions."""
    rest = moves - directions @ least_squares(directions, moves)
    return np.asarray(np.abs(rest).max(axis=0) < FLAT)
