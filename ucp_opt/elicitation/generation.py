"""Choosing generated questions and their figures, by the work that their answers would save."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.figures import round_between
from ucp_opt.elicitation.kinds import KINDS
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.outlook import Outlook, T
from ucp_opt.network.network import Vector
from ucp_opt.problem.questions import Question

_LEEWAY = 0.06  # the share of the samples that may change sides for the sake of a round figure
_ALIKE = 0.998  # the correlation above which two cuts ask the same thing
_EXAMINED = 400  # cuts of one kind, in the search for different ones


@dataclass(frozen=True, eq=False)
class Proposal:
    """A cut at one figure. `chance` is that of its first answer, by the samples."""

    cut: Cut
    figure: float
    chance: float
    relevance: float
    questions_left: float

    @property
    def question(self) -> Question:
        return self.cut.question(self.figure)


def propose(
    outlook: Outlook,
    kinds: Sequence[str],
    barred: Collection[str] = (),
    unlike: Sequence[Vector] = (),
    margin: float = 0.0,
) -> list[Proposal]:
    """Questions with feasible weights well on each side, the most promising first.

    `barred` names questions to leave out, and `unlike` holds the coefficients of others that no
    question should resemble. Each answer must be able to win by more than `margin`.
    """
    cuts = [cut for kind in kinds for cut in _distinct(outlook, kind, barred, unlike)]
    proposals = [each for cut in cuts for each in _at_figures(outlook, cut, margin)]
    return sorted(proposals, key=lambda proposal: proposal.questions_left)


def _sides(cut: Cut, points: Vector) -> tuple[Vector, Vector]:
    yardstick = np.ones(len(points)) if cut.yardstick is None else points @ cut.yardstick
    return points @ cut.subject, yardstick


def _direction(outlook: Outlook, coefficients: Vector) -> Vector:
    spread = coefficients @ outlook.spread
    return spread / max(float(np.linalg.norm(spread)), 1e-300)


def _distinct(
    outlook: Outlook, kind: str, barred: Collection[str], unlike: Sequence[Vector]
) -> Iterator[Cut]:
    seen = [_direction(outlook, coefficients) for coefficients in unlike]
    for _, cut in zip(range(_EXAMINED), KINDS[kind](outlook), strict=False):
        normal = cut.subject
        if cut.yardstick is not None and (size := cut.yardstick @ outlook.mean):
            normal = normal - (cut.subject @ outlook.mean) / size * cut.yardstick
        direction = _direction(outlook, normal)
        if cut.name in barred or (seen and np.abs(np.array(seen) @ direction).max() > _ALIKE):
            continue
        seen.append(direction)
        yield cut
        if len(seen) == len(unlike) + T["distinct"]:
            return


def _figures(cut: Cut, subject: Vector, yardstick: Vector, fine: bool) -> list[float]:
    """Round figures that divide the samples evenly, and less so."""
    least, most = cut.limits
    if least == most:
        return [least]
    ratios = np.clip(subject[yardstick != 0] / yardstick[yardstick != 0], least, most)
    if not len(ratios):
        return []
    shares = np.array(T["qs"])
    targets = np.quantile(ratios, [shares - _LEEWAY, shares, shares + _LEEWAY]).T
    middle, quarter = (ratios.min() + ratios.max()) / 2, np.ptp(ratios) / 4
    if fine:
        targets = np.array([[middle - quarter, middle, middle + quarter]])
    slack = 0.0 if fine else cut.grain / 2
    figures = []
    for low, target, high in targets:
        ends = max(min(low, target - slack), least), min(max(high, target + slack), most)
        low, high = sorted(cut.origin + cut.unit * float(t) for t in ends)
        figures.append(round_between(low, high, cut.origin + cut.unit * float(target)))
    return list(dict.fromkeys(figures))


def _at_figures(outlook: Outlook, cut: Cut, margin: float) -> list[Proposal]:
    subject, yardstick = _sides(cut, outlook.points)
    drawn = outlook.drawn
    figures = np.array(_figures(cut, subject[:drawn], yardstick[:drawn], not outlook.sampled))
    multiples = (figures - cut.origin) / cut.unit
    leads = subject - multiples[:, None] * yardstick
    margin = max(margin, 1e-4 * outlook.worst.regret)
    divides = (leads.max(axis=1) > margin) & (leads.min(axis=1) < -margin)
    figures, leads, multiples = figures[divides], leads[divides], multiples[divides]
    chances = np.clip((leads[:, :drawn] > 0).mean(axis=1), 0.01, 0.99)
    above, below = (outlook.regret_within(side) for side in (leads >= 0, leads <= 0))
    left = chances * outlook.questions_left(above) + (1 - chances) * outlook.questions_left(below)
    normals = cut.subject - multiples[:, None] * (0 if cut.yardstick is None else cut.yardstick)
    z = np.clip(chances, 0.01, 0.99)
    rel = outlook.relevance(normals @ outlook.spread) * (4 * z * (1 - z)) ** 0.6
    left = (left if T["stage"] > 1 else 0 * left) - T["rel"] * rel
    rows = zip(figures.tolist(), chances.tolist(), rel.tolist(), left.tolist(), strict=True)
    return sorted((Proposal(cut, *row) for row in rows), key=lambda p: p.questions_left)[: T["per"]]
