"""What is believed of the weights before any answer.

The uniform prior is flat. In many dimensions nearly all of it lies in the middle of the region,
so it takes everyone for a moderate. The wide prior mixes a uniform draw with a few vertices,
which are the strongest tastes that the constraints allow.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.belief.region import Region
from ucp_opt.belief.uniform import draw_uniform

WIDE, UNIFORM = PRIORS = "wide", "uniform"

# The chance that a wide draw mixes in 0, 1, 2, ... vertices. Most have just one, since it is
# people with strong tastes who lose much when the prior takes them for moderates.
_VERTEX_COUNTS = np.array([0.1, 0.55, 0.2, 0.1, 0.05])
_UNIFORM_PART = 0.3  # the uniform draw's mean part in a mixture, where a vertex's is 1
_DRAWS = 2_000, 8_000  # the least and the most
_DRAW_WORK = 1_000_000  # draws times inequalities, within those two
_DRAW_CELLS = 4_000_000  # draws times weights, likewise


@dataclass(eq=False)
class Mixtures:
    """Points, each a weighted mean of one of `bases` and the vertices that it `picks`.

    `parts` has a row for the base and one for each pick, and need not add up to 1.
    """

    bases: Vector
    picks: Indices
    parts: Vector

    def __getitem__(self, chosen: Indices) -> "Mixtures":
        picks = np.take(self.picks, chosen, axis=1)
        bases, parts = (np.take(each, chosen, axis=1) for each in (self.bases, self.parts))
        return Mixtures(bases, picks, parts)

    def mix(self, bases: Vector, vertices: Vector) -> Vector:
        """The mixtures of anything linear, given its rows at the bases and at the vertices."""
        shares = (self.parts / self.parts.sum(axis=0)).astype(bases.dtype)
        total = bases * shares[0]
        for picks, share in zip(self.picks, shares[1:], strict=True):
            total += np.take(vertices, picks, axis=1) * share
        return total


@dataclass(frozen=True, eq=False)
class Prior:
    """A prior on a region, with draws from it. The uniform one has no `vertices`."""

    region: Region
    vertices: Vector
    draws: Mixtures
    chains: Indices
    converged: bool

    def points(self, mixtures: Mixtures) -> Vector:
        return mixtures.mix(mixtures.bases, self.vertices)


def read_prior(name: str) -> str:
    if name not in PRIORS:
        raise ProblemError(f'there is no prior "{name}" {hint(str(name), PRIORS, "choice")}')
    return name


def draw_prior(region: Region, name: str, rng: Generator, count: int = 0) -> Prior:
    """The prior with `count` draws or, by default, as many as a person can wait for."""
    rows, weights = region.inequalities.on_weights.shape
    affordable = min(_DRAW_WORK // max(rows, 1), _DRAW_CELLS // weights)
    count = count or int(np.clip(round(affordable, -3), *_DRAWS))
    if name == UNIFORM:
        uniform = draw_uniform(region, count, rng)
        draws = Mixtures(uniform.points, np.empty((0, count), np.intp), np.ones((1, count)))
        return Prior(region, region.vertices[:, :0], draws, uniform.chains, uniform.converged)

    # A uniform draw can serve in several mixtures, if it stands alone in only one.
    uniform = draw_uniform(region, -(-count // 4), rng)
    vertices = _with_drawn_shares(region, uniform.points)
    parts = random_parts(count, rng)
    parts = parts[:, np.argsort(parts[1] > 0, kind="stable")]
    picks = rng.integers(vertices.shape[1], size=(len(parts) - 1, count))
    bases = np.take(uniform.points, np.arange(count), axis=1, mode="wrap")
    draws = Mixtures(bases, picks, parts)
    return Prior(region, vertices, draws, np.arange(count), uniform.converged)


def random_parts(count: int, rng: Generator) -> Vector:
    """The wide prior's parts: exponential for the base and the vertices in use, and else 0."""
    slots = len(_VERTEX_COUNTS)
    used = rng.choice(slots, count, p=_VERTEX_COUNTS)
    parts = rng.standard_exponential((slots, count)) * (np.arange(slots)[:, None] <= used)
    parts[0] = parts[0] * _UNIFORM_PART + 1e-12
    return parts


def _with_drawn_shares(region: Region, uniform: Vector) -> Vector:
    """The vertices, each with a uniform draw's shares of the steps if that is feasible.

    At a true vertex one step takes all of its `pi`. People have strong views on what matters far
    more often than they have such a cliff between two levels.
    """
    vertices, rows = region.vertices, region.inequalities
    drawn = np.take(uniform, np.arange(vertices.shape[1]), axis=1, mode="wrap")
    changed = vertices.copy()
    for context in region.ordered:
        if context.free:
            steps = drawn[context.steps]
            changed[context.steps] = steps / steps.sum(axis=0) * vertices[context.pi]
    rounding = 1e-12 * np.abs(vertices).max()
    return np.where((rows.slack(changed) >= -rounding).all(axis=0), changed, vertices)
