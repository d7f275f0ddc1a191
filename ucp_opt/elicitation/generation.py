"""Choosing generated questions and their figures, by the work that their answers would save."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import tolerances
from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import round_between
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.kinds import KINDS
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.language.linear import Relation

_SHARES = np.array([0.5, 0.35, 0.65, 0.2, 0.8])  # of the samples, under each figure that is tried
_LEEWAY = 0.06  # the share that may change sides for the sake of a round figure
_FIGURES = 2  # kept for each cut
_CUTS = 16  # of each kind, all different
_EXAMINED = 400  # cuts of one kind, in the search for those
_ALIKE = 0.998  # the correlation above which two cuts ask the same thing


@dataclass(frozen=True, eq=False)
class Proposal:
    """A cut at one figure, and its two answers.

    `insight` credits what the answer would teach, which pays off only in later questions.
    """

    cut: Cut
    figure: float
    answers: tuple[Relation, Relation]
    insight: float
    likely_work: float

    def solved_work(self, scorer: Scorer) -> float:
        return sum(map(scorer.solved_work, self.answers)) - self.insight

    @property
    def question(self) -> Question:
        return self.cut.question(self.figure)


def propose(
    scorer: Scorer,
    kinds: Sequence[str],
    barred: Collection[str] = (),
    unlike: Sequence[Vector] = (),
    margin: float = 0.0,
) -> list[Proposal]:
    """Questions with feasible weights well on each side, the most promising first.

    `barred` names questions to leave out, and `unlike` holds the coefficients of others that no
    question should resemble. Each answer must be able to win by more than `margin`.
    """
    cuts = [cut for kind in kinds for cut in distinct_cuts(scorer, kind, barred, unlike)]
    proposals = [each for cut in cuts for each in _at_figures(scorer, cut, margin)]
    return sorted(proposals, key=lambda proposal: proposal.likely_work)


def _direction(scorer: Scorer, coefficients: Vector) -> Vector:
    spread = coefficients @ scorer.spread
    return spread / max(float(np.linalg.norm(spread)), 1e-300)


def distinct_cuts(
    scorer: Scorer, kind: str, barred: Collection[str], unlike: Sequence[Vector]
) -> Iterator[Cut]:
    seen = [_direction(scorer, coefficients) for coefficients in unlike]
    for _, cut in zip(range(_EXAMINED), KINDS[kind](scorer), strict=False):
        normal = cut.subject
        if cut.yardstick is not None and (size := cut.yardstick @ scorer.mean):
            normal = normal - (cut.subject @ scorer.mean) / size * cut.yardstick
        direction = _direction(scorer, normal)
        if cut.name in barred or (seen and np.abs(np.array(seen) @ direction).max() > _ALIKE):
            continue
        seen.append(direction)
        yield cut
        if len(seen) == len(unlike) + _CUTS:
            return


def figures_for(scorer: Scorer, cut: Cut) -> list[float]:
    """Round figures that divide the samples evenly, and less so."""
    least, most = cut.limits
    ratios = scorer.samples @ cut.subject
    if cut.yardstick is not None:
        yardstick = scorer.samples @ cut.yardstick
        # At a vertex the yardstick can vanish, and leave a ratio of two rounding errors.
        sound = np.abs(yardstick) > tolerances.FLAT * np.abs(yardstick).max()
        ratios = ratios[sound] / yardstick[sound]
    if least == most or not len(ratios):
        return [cut.origin + cut.unit * least]
    ratios = np.clip(ratios, least, most)
    if scorer.sampled:
        targets = np.quantile(ratios, [_SHARES - _LEEWAY, _SHARES, _SHARES + _LEEWAY]).T
        slack = cut.grain / 2
    else:  # the middle half of the witnesses' range, however narrow that is
        targets, slack = ratios.min() + np.ptp(ratios) * np.array([[0.25, 0.5, 0.75]]), 0.0
    figures = []
    for low, target, high in targets:
        ends = max(min(low, target - slack), least), min(max(high, target + slack), most)
        low, high = sorted(cut.origin + cut.unit * float(t) for t in ends)
        figures.append(round_between(low, high, cut.origin + cut.unit * float(target)))
    return list(dict.fromkeys(figures))


def _at_figures(scorer: Scorer, cut: Cut, margin: float) -> list[Proposal]:
    margin = max(margin, 1e-4 * scorer.worst.regret)
    proposals = []
    for figure in figures_for(scorer, cut):
        normal, limit = cut.subject, (figure - cut.origin) / cut.unit
        if cut.yardstick is not None:
            normal, limit = normal - limit * cut.yardstick, 0.0
        leads = scorer.points @ normal - limit
        if leads.max() > margin and leads.min() < -margin:
            chance = float((leads[: len(scorer.samples)] > 0).mean())
            relevance = float(scorer.relevance(normal[None] @ scorer.spread)[0])
            insight = relevance * (4 * chance * (1 - chance)) ** 0.6  # as for a normal variable
            answers = Relation(normal, ">=", limit, "A"), Relation(-normal, ">=", -limit, "B")
            work = sum(map(scorer.likely_work, answers)) - insight
            proposals.append(Proposal(cut, figure, answers, insight, work))
    return sorted(proposals, key=lambda proposal: proposal.likely_work)[:_FIGURES]
