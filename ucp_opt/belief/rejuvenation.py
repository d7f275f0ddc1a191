"""Moving resampled draws apart again, by steps that leave the posterior as it is."""

import numpy as np
from numpy.random import Generator

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.belief.evidence import Evidence, Fit
from ucp_opt.belief.moves import Bases
from ucp_opt.belief.priors import Mixtures, Prior, random_parts
from ucp_opt.belief.uniform import memories
from ucp_opt.belief.walk import Walk

_MOVED = 0.7  # the correlation with their old places under which the draws have moved enough
_STUCK = 0.97  # and that over which they have hardly moved at all
_MOST_ROUNDS = 6  # a person is waiting
_JITTER = 0.6  # the standard deviation of a change in the logarithm of a part


def rejuvenate(
    prior: Prior, mixtures: Mixtures, evidence: Evidence, rng: Generator
) -> tuple[Vector, bool]:
    """Move the mixtures in place. Returns their points, and whether they did move."""
    region, before = prior.region, prior.points(mixtures)
    if not region.dimension:
        return before, True
    varies = region.directions.any(axis=1)
    points, left = before, 1.0
    for number in range(_MOST_ROUNDS):
        fit = Fit(evidence, points, mixtures.parts[0] / mixtures.parts.sum(axis=0))
        if number or not len(mixtures.picks):
            bases = Bases(region, points, rng)
            walk = Walk(region, mixtures.bases, rng, fit)
            walk.sweep((bases.along_spread, bases.along_weights, bases.along_edges)[number % 3]())
        if len(mixtures.picks):
            _Remix(prior, mixtures, fit, rng).sweep()
        points = prior.points(mixtures)
        if (left := memories(before[varies], points[varies]).max()) < _MOVED:
            break
    return points, bool(left < _STUCK)


class _Remix:
    """Offers each mixture other ingredients and other parts. None of them can leave the region."""

    def __init__(self, prior: Prior, mixtures: Mixtures, fit: Fit, rng: Generator) -> None:
        self._prior, self._mixtures, self._fit, self._rng = prior, mixtures, fit, rng
        self._at_bases = fit.evidence.values(mixtures.bases)
        self._at_vertices = fit.evidence.values(prior.vertices)
        self._count = mixtures.parts.shape[1]

    def sweep(self) -> None:
        self._new_bases()
        for _ in range(2):
            self._new_parts()
            for _ in range(2):
                self._new_vertex()
            self._nudged_parts()

    def _new_bases(self) -> None:
        mixtures, pool = self._mixtures, self._prior.draws.bases
        drawn = np.take(pool, self._rng.integers(pool.shape[1], size=self._count), axis=1)
        at_drawn = self._fit.evidence.values(drawn)
        accepted = self._fit.offer(mixtures.mix(at_drawn, self._at_vertices), 0.0, self._rng)
        np.copyto(mixtures.bases, drawn, where=accepted)
        np.copyto(self._at_bases, at_drawn, where=accepted)

    def _new_vertex(self) -> None:
        """Another vertex for one pick in use, and for all those that are not."""
        picks, parts = self._mixtures.picks, self._mixtures.parts
        idle = parts[1:] == 0
        slot = (self._rng.random(self._count) * (~idle).sum(axis=0)).astype(np.intp)
        changed = idle | (np.arange(len(picks))[:, None] == slot)
        drawn = self._rng.integers(self._at_vertices.shape[1], size=picks.shape)
        self._offer(np.where(changed, drawn, picks), parts, 0.0)

    def _new_parts(self) -> None:
        self._offer(self._mixtures.picks, random_parts(self._count, self._rng), 0.0)

    def _nudged_parts(self) -> None:
        """A step in the logarithms of the vertices' parts, whose prior is exponential."""
        parts = self._mixtures.parts
        steps = _JITTER * self._rng.standard_normal(parts.shape) * (parts > 0)
        steps[0] = 0.0
        nudged = parts * np.exp(steps)
        self._offer(self._mixtures.picks, nudged, (steps + parts - nudged).sum(axis=0))

    def _offer(self, picks: Indices, parts: Vector, log_odds: Vector | float) -> None:
        mixtures = self._mixtures
        values = Mixtures(mixtures.bases, picks, parts).mix(self._at_bases, self._at_vertices)
        accepted = self._fit.offer(values, log_odds, self._rng)
        np.copyto(mixtures.picks, picks, where=accepted)
        np.copyto(mixtures.parts, parts, where=accepted)
