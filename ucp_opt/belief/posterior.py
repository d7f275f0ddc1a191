"""From a prior to a posterior, one answer at a time, by sequential Monte Carlo.

Each answer weighs the draws by its likelihood. When too few draws carry the weight, they are
resampled and then moved apart again. Each stage has its own seed, so the result depends on the
prior, the seed and the answers in order, and not on what was computed before.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ucp_opt.base import progress
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.belief.evidence import Evidence, Noise, Observation, evidence_of
from ucp_opt.belief.priors import Mixtures, Prior
from ucp_opt.belief.rejuvenation import rejuvenate

_RESAMPLE_UNDER = 0.4  # of the draws, as an effective number
_TOO_SUDDEN = 0.1  # an answer that would leave fewer is taken in by stages
_GENERATIONS = 3  # of ancestors kept; relatives further apart have been moved to independence
_REMEMBERED = 6  # posteriors: enough for an undo, and for trying each answer to a question


@dataclass(frozen=True, eq=False)
class Sample:
    """Equally weighted draws of the weights, one to a column.

    Draws of one of the `families` descend from one recent ancestor. `picks` says which vertices
    each mixes in, with -1 for none. Both make draws alike, which the sampling error allows for.
    """

    points: Vector
    families: Indices
    picks: Indices
    converged: bool

    def error(self, values: Vector) -> float:
        """The standard error of the mean of one value for each draw."""
        deviations = (values - values.mean()) / len(values)
        variance = np.square(np.bincount(self.families, deviations)).sum()
        if len(self.picks):  # the vertices are themselves a sample
            used = self.picks >= 0
            each = np.broadcast_to(deviations, used.shape)[used]
            shared = np.square(np.bincount(self.picks[used], each)).sum() - each @ each
            variance += max(shared, 0.0)
        return float(np.sqrt(variance))


@dataclass(frozen=True, eq=False)
class _Stage:
    """Weighted draws. `ancestors` has a row for each of the last few resamplings."""

    mixtures: Mixtures
    points: Vector
    log_weights: Vector
    ancestors: Indices
    converged: bool

    @cached_property
    def sample(self) -> Sample:
        chosen = _systematic(self.log_weights, 0.5)
        picks = np.where(self.mixtures.parts[1:] > 0, self.mixtures.picks, -1)
        points = np.take(self.points, chosen, axis=1)
        points.setflags(write=False)
        return Sample(points, self.ancestors[0, chosen], picks[:, chosen], self.converged)


class Posteriors:
    """The posteriors of one prior. The latest few are remembered, by the answers behind them."""

    def __init__(self, prior: Prior, noise: Noise, seed: int) -> None:
        self.prior, self.noise, self._seed = prior, noise, seed
        points = prior.points(prior.draws)
        flat = np.zeros(points.shape[1])
        self._start = _Stage(prior.draws, points, flat, prior.chains[None], prior.converged)
        self._stages: dict[bytes, _Stage] = {}

    def after(self, answers: Sequence[Observation]) -> Sample:
        keys = [b""]
        for answer in answers:
            keys.append(hashlib.blake2b(keys[-1] + answer.content, digest_size=16).digest())
        known = next((n for n in range(len(answers), 0, -1) if keys[n] in self._stages), 0)
        stage = self._start
        if known:  # and it becomes the latest
            stage = self._stages[keys[known]] = self._stages.pop(keys[known])
        for count in progress.track(range(known + 1, len(answers) + 1), "Weighing the answers"):
            stage = self._take_in(stage, answers[:count])
            self._stages[keys[count]] = stage
            if len(self._stages) > _REMEMBERED:
                del self._stages[next(iter(self._stages))]
        return stage.sample

    def _take_in(self, stage: _Stage, answers: Sequence[Observation]) -> _Stage:
        """The stage after the last of these answers, from the stage before it."""
        rng = np.random.default_rng([self._seed, len(answers)])
        last, power = Evidence(answers[-1:], self.noise), 0.0
        while power < 1:
            log_likelihood = last.log_likelihood(last.values(stage.points)).astype(float)
            rise = _bearable(stage.log_weights, log_likelihood, 1 - power)
            power = 1.0 if rise == 1 - power else power + rise
            stage = replace(stage, log_weights=stage.log_weights + rise * log_likelihood)
            if _effective_share(stage.log_weights) < _RESAMPLE_UNDER:
                stage = self._renew(stage, evidence_of(answers, self.noise, power), rng)
        return stage

    def _renew(self, stage: _Stage, evidence: Evidence, rng: Generator) -> _Stage:
        chosen = _systematic(stage.log_weights, rng.random())
        mixtures = stage.mixtures[chosen]
        points, moved = rejuvenate(self.prior, mixtures, evidence, rng)
        ancestors = np.vstack([stage.ancestors[:, chosen], np.arange(len(chosen))])[-_GENERATIONS:]
        return _Stage(mixtures, points, np.zeros(len(chosen)), ancestors, stage.converged and moved)


def _effective_share(log_weights: Vector) -> float:
    """How many equally weighted draws these are worth, as a share of their number."""
    weights = np.exp(log_weights - log_weights.max())
    return float(weights.sum() ** 2 / (weights @ weights) / len(weights))


def _bearable(log_weights: Vector, log_likelihood: Vector, most: float) -> float:
    """The greatest power of the likelihood, by halving, that leaves enough effective draws."""
    while _effective_share(log_weights + most * log_likelihood) < _TOO_SUDDEN:
        most /= 2
    return most


def _systematic(log_weights: Vector, offset: float) -> Indices:
    """As many draws again, each repeated in proportion to its weight, to within one."""
    totals = np.exp(log_weights - log_weights.max()).cumsum()
    return np.searchsorted(totals, (np.arange(len(totals)) + offset) * (totals[-1] / len(totals)))
