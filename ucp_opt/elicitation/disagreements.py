"""The attributes on which respondents really disagree, as against merely not having been asked."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.sensitivity.worth import Worth, worths

_SURE = 0.95  # the chance from which one respondent is said to care more than another
_MIDDLE = 0.1, 0.9  # the quantiles that are given as a range


@dataclass(frozen=True)
class Disagreement:
    """An attribute that matters more to one respondent than to another.

    Its worth is what is lost when it falls from its best level to its worst, while all else stays
    ideal. Without mistakes, the two ranges of that worth do not meet. With mistakes, the chance
    that it is greater for the one is at least 95%.

    Attributes:
        attribute: The attribute's name.
        label: What to call it.
        more: The respondent to whom it matters more, of the two who are furthest apart.
        less: The other of those two.
        worth: Each respondent's least and greatest worth. With mistakes, the range holds it
            eight times in ten.
    """

    attribute: str
    label: str
    more: str
    less: str
    worth: Mapping[str, tuple[float, float]]


def disagreements(models: Mapping[str, RegretModel]) -> tuple[Disagreement, ...]:
    """The widest first."""
    if len(models) < 2:
        return ()
    first = next(iter(models.values()))
    problem, zero, names = first.problem, search_of(first).tie(0.0), list(models)
    each = [worths(problem, search_of(model)) for model in models.values()]
    points = [np.array([*m.chances().draws.values()]) for m in models.values() if m.mistakes]
    found = []
    for attribute, own in zip(problem.network.attributes, zip(*each, strict=True), strict=True):
        if points:
            loss = problem.linear(own[0].expression)
            ranges, pair = _by_draws([loss.coefficients @ p + loss.constant for p in points], zero)
        else:
            ranges, pair = _by_ranges(own, zero)
        if pair:
            more, less = (names[at] for at in pair)
            worth = dict(zip(names, ranges, strict=True))
            found.append(Disagreement(attribute.name, attribute.title, more, less, worth))
    return tuple(sorted(found, key=lambda d: d.worth[d.less][1] - d.worth[d.more][0]))


# Each respondent's range, and the two who are furthest apart if that is far enough.
_Finding = tuple[list[tuple[float, float]], tuple[int, int] | None]


def _by_ranges(own: tuple[Worth, ...], zero: float) -> _Finding:
    ranges = [(worth.low, worth.high) for worth in own]
    more, less = _furthest(ranges)
    return ranges, (more, less) if ranges[more][0] > ranges[less][1] + zero else None


def _by_draws(draws: list[Vector], zero: float) -> _Finding:
    ranges = [(low, high) for low, high in (np.quantile(own, _MIDDLE).tolist() for own in draws)]
    more, less = _furthest(ranges)
    exceeded = np.searchsorted(np.sort(draws[less]), draws[more] - zero) / len(draws[less])
    return ranges, (more, less) if exceeded.mean() >= _SURE else None


def _furthest(ranges: list[tuple[float, float]]) -> tuple[int, int]:
    lows, highs = np.array(ranges).T
    return int(lows.argmax()), int(highs.argmin())
