"""Draws from the uniform prior, with a check that the chains have forgotten where they began."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ucp_opt.base import progress
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.belief.moves import Bases
from ucp_opt.belief.region import Region
from ucp_opt.belief.walk import Walk

_CHAINS = 1000  # and half as many where each step is slow, if that is enough to show the shape
_FORGOTTEN = 0.3  # the greatest correlation between a weight then and now, across the chains
_STEADY = 5.4  # standard errors by which a weight's mean may drift in that time
_MOST_SWEEPS = 400  # a region that needs more gets a warning, not a longer wait
_MANY_ROWS = 500  # with more, a move along an edge changes so many that it is made less often


@dataclass(frozen=True, eq=False)
class UniformDraws:
    """Each point comes from one of `chains`. Without `converged`, they may be biased."""

    points: Vector
    chains: Indices
    converged: bool


def draw_uniform(region: Region, count: int, rng: Generator) -> UniformDraws:
    """`count` points, flat over `pi`, `sigma` and the shares of each context's steps."""
    if not region.dimension:
        return UniformDraws(region.spanning[:, [0] * count], np.arange(count), True)
    chains = _Chains(region, rng)
    size = chains.points.shape[1]
    with progress.task("Drawing weights", 1 + -(-count // size)) as update:
        chains.forget()
        update(1)
        while not chains.forget() and chains.sweeps_left > 0:
            continue
        converged, kept = chains.sweeps_left > 0, [chains.points.copy()]
        while len(kept) * size < count:
            update(1 + len(kept))
            chains.sweeps_left = _MOST_SWEEPS if converged else 2
            chains.forget()
            kept.append(chains.points.copy())
    return UniformDraws(np.hstack(kept)[:, :count], np.arange(count) % size, converged)


def memories(then: Vector, now: Vector) -> Vector:
    """The correlation, across the columns, between each row then and the same row now."""
    then, now = (each - each.mean(axis=1, keepdims=True) for each in (then, now))
    scale = np.sqrt(np.einsum("ij,ij->i", then, then) * np.einsum("ij,ij->i", now, now))
    return np.einsum("ij,ij->i", then, now) / np.maximum(scale, 1e-300)


class _Chains:
    def __init__(self, region: Region, rng: Generator) -> None:
        self._region, self._rng = region, rng
        self._varies = region.directions.any(axis=1)
        self._large = len(region.inequalities.constants) >= _MANY_ROWS
        size = max(_CHAINS // 2 if self._large else _CHAINS, 2 * region.dimension)
        # Mixtures of all the vertices lie strictly inside, and more loosely than the prior.
        shares = rng.gamma(4 / region.spanning.shape[1], size=(region.spanning.shape[1], size))
        shares += 0.5 / len(shares)
        self.points = region.spanning @ (shares / shares.sum(axis=0))
        self._sweeps = self._sweeping()
        self.sweeps_left = _MOST_SWEEPS

    def forget(self) -> bool:
        """Move until the points are nearly independent of these. Says if their means held still."""
        then = now = self.points[self._varies]
        while self.sweeps_left > 0:
            next(self._sweeps)
            self.sweeps_left -= 1
            now = self.points[self._varies]
            if memories(then, now).max() < _FORGOTTEN:
                break
        drift = np.abs(now.mean(axis=1) - then.mean(axis=1))
        return bool((drift <= _STEADY * now.std(axis=1) / np.sqrt(now.shape[1])).all())

    def _sweeping(self) -> Iterator[None]:
        """Sweeps without end, with moves that are fitted to the points again now and then."""
        region = self._region
        for number in itertools.count():
            bases = Bases(region, self.points, self._rng)
            walk, along_weights = Walk(region, self.points, self._rng), bases.along_weights()
            with_edges = not self._large or number % 2
            for moves in (along_weights, bases.along_edges() if with_edges else along_weights):
                walk.sweep(moves)
                yield
