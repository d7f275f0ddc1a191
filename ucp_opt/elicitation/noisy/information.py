"""How much a noisy answer would teach about what the leading actions lose."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
from numpy.random import Generator

from ucp_opt.base.algebra import eigen
from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.belief.evidence import Noise, chances_of_answers
from ucp_opt.belief.losses import CONFIDENCE, Losses
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.language.linear import Relation
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search, WorstCase

_DRAWS = 2_500  # that judge the questions; with fewer, luck would pick among them
_FOR_FIGURES = 5  # one draw in this many is enough to propose a figure
_FEW_DRAWS = 100  # enough to keep foregone comparisons off the shortlists
_LEADERS = 12
_ENOUGH = 2  # thresholds: the loss that counts as half as bad as the greatest
_BEARABLE = 0.22  # thresholds: an expected loss at which the interview may well end
_UNSURE = 0.015  # the sampling error in a chance that decides whether it would end
_CAUTION = 10  # how strongly a question is put off for ending it at a greater one
_PROBIT = 1.7  # logistic(x) is within 0.01 of the normal distribution function at x / 1.7
_ROUNDING = 1e-5  # of the spread of a lead, which is computed in single precision
_TINY = 1e-100  # stands in for 0 as a divisor


class Information(Scorer):
    """Scores a question by the share of the targets' variance that its answer explains.

    The targets say how far each leading action is from good enough: `loss / (loss + 2 threshold)`,
    weighted by its chance of being best. The plain loss would chase rare, extreme tastes. This
    takes the place of `Scorer`, so that every kind of question can be steered by the posterior.
    """

    sampled = True

    def __init__(
        self,
        problem: Problem,
        search: Search,
        losses: Losses,
        noise: Noise,
        threshold: float,
        rng: Generator,
    ) -> None:
        self.problem, self.search, self.noise, self.rng = problem, search, noise, rng
        draws = slice(None, None, max(len(losses.top) // _DRAWS, 1))
        self._draws = losses.sample.points[:, draws]
        self.samples = self.points = self._draws.T[::_FOR_FIGURES].copy()
        self.mean = self._draws.mean(axis=1)
        centred = self._draws.T - self.mean
        variances, axes = eigen(centred.T @ centred / len(centred))
        keep = variances > variances[-1] * 1e-12
        # `coefficients @ spread` is as long as that form's standard deviation.
        self.spread = axes[:, keep] * np.sqrt(variances[keep])

        self.leaders, wins = _leaders(losses, draws)
        own = (losses.top[draws] - losses.values(self.leaders, draws)).T
        self._targets = _targets(own, wins, max(threshold, losses.likely() / 100, _TINY))
        self._losses = (own / max(threshold, losses.tie)).astype(np.float32)  # in thresholds
        whitened = centred @ (axes[:, keep] / np.sqrt(variances[keep]))
        self._aims = whitened.T @ self._targets / len(centred)
        self._single = self._draws.astype(np.float32)
        self._few = self._draws[:, :: max(len(centred) // _FEW_DRAWS, 1)].copy()

    @cached_property
    def worst(self) -> WorstCase:  # type: ignore[override]
        return self.search.minimax()

    def relevance(self, spreads: Vector) -> Vector:
        """Nearly the score of a comparison whose answers are equally likely. A constant gets -1.

        A form is given as its coefficients times `spread`.
        """
        variances = np.einsum("ij,ij->i", spreads, spreads)
        explained = np.square(spreads @ self._aims).sum(axis=1)
        return np.where(variances > 0, self._if_normal(0.0, variances, explained), -1.0)

    def estimates(self, forms: Vector) -> Vector:
        """Nearly the scores of comparing each form with 0, and far quicker."""
        spreads = forms @ self.spread
        explained = np.square(spreads @ self._aims).sum(axis=1)
        scores = self._if_normal(forms @ self.mean, np.square(spreads).sum(axis=1), explained)
        return scores * _in_doubt(forms @ self._few)

    def pair_estimates(self, forms: Vector) -> Vector:
        """The same for comparing every two forms, as a square table."""
        spreads = (forms - forms.mean(axis=0)) @ self.spread
        means = forms @ self.mean
        variances, explained = _squared_distances(spreads), _squared_distances(spreads @ self._aims)
        values = (forms @ self._few).astype(np.float32)
        can_win = np.array([(own > values).any(axis=1) for own in values])
        return self._if_normal(means[:, None] - means, variances, explained) * (can_win & can_win.T)

    def _if_normal(self, means: Vector | float, variances: Vector, explained: Vector) -> Vector:
        variances = variances + (_PROBIT * self.noise.blur) ** 2
        return 2 / np.pi * explained / variances * np.exp(-0.4 * np.square(means) / variances)

    def scores(self, forms: Vector, limits: Vector) -> tuple[Vector, Vector]:
        """For each row of `forms`, the score of asking whether it is above its limit.

        With it comes a factor of at most 1, which is low if the question should be put off.
        """
        leads = forms.astype(np.float32) @ self._single - limits[:, None].astype(np.float32)
        chances = self.noise.chance(leads)
        overall = chances.mean(axis=1)
        explained = np.square(chances @ self._targets.astype(np.float32) / leads.shape[1])
        rashness = self._rashness(chances) + self._rashness(1 - chances)
        scores = explained.sum(axis=1) / np.maximum(overall * (1 - overall), 1e-6)
        return scores * _in_doubt(leads), 1 / (1 + _CAUTION * rashness) ** 2

    def _rashness(self, chances: Vector) -> Vector:
        """The expected loss, in thresholds, that these answers leave by ending the interview.

        The likely loss is blind to the tenth time. So an answer can end the interview while a
        large loss is still plausible, and it is better to ask about that loss first.
        """
        expected, over = chances @ self._losses, chances @ (self._losses > 1)
        chosen = np.arange(len(chances)), expected.argmin(axis=1)
        total = chances.sum(axis=1)
        ends = over[chosen] <= (1 - CONFIDENCE + _UNSURE) * total
        return ends * np.maximum(expected[chosen] - _BEARABLE * total, 0) / chances.shape[1]

    def score(self, answers: Iterable[Sequence[Relation]]) -> float:
        """The score of a question with any answers, each given by its relations."""
        chances = chances_of_answers(answers, self._draws, self.noise)
        explained = np.square(chances @ self._targets / chances.shape[1]).sum(axis=1)
        return float((explained / np.maximum(chances.mean(axis=1), _TINY)).sum())


def _in_doubt(leads: Vector) -> Mask:
    """Which rows have both signs.

    Under blur, even a foregone answer hints at the size of the lead. But nobody misjudges an
    option that is better in every way, and being asked would puzzle them.
    """
    least, most = leads.min(axis=1), leads.max(axis=1)
    return np.asarray(np.minimum(-least, most) > _ROUNDING * (most - least))


def _squared_distances(rows: Vector) -> Vector:
    squares = np.einsum("ij,ij->i", rows, rows)
    return np.maximum(squares[:, None] + squares - 2 * (rows @ rows.T), 0.0)


def _leaders(losses: Losses, draws: slice) -> tuple[Indices, Vector]:
    """The actions that are likeliest to be best, and those chances."""
    top = losses.top[draws]
    wins = np.concatenate(
        [(v >= top - losses.tie).mean(axis=1) for _, v in losses.blocks(losses.contenders, draws)]
    )
    wins[np.searchsorted(losses.contenders, losses.action)] += 1e-3
    order = np.argsort(-wins, kind="stable")[: min(_LEADERS, np.count_nonzero(wins))]
    return losses.contenders[order], wins[order]


def _targets(losses: Vector, wins: Vector, threshold: float) -> Vector:
    """A column for each leader, with mean 0. The columns' variances add up to 1."""
    shortfalls = losses / (losses + _ENOUGH * threshold)
    targets = (shortfalls - shortfalls.mean(axis=0)) * np.sqrt(wins)
    return targets / max(float(np.sqrt(np.square(targets).sum() / len(targets))), _TINY)
