"""The levels at which to learn how a number's worth bends."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ucp_opt.base.formatting import round_between

_LEVELS = 5  # each further level costs questions, and four steps can show any usual bend
_LEEWAY = 0.25  # how far a level may move to be round, as a share of the way to its neighbour


def round_levels(numbers: Sequence[float]) -> list[float]:
    """A few round numbers in rising order, which span the data and lie where they are dense."""
    distinct = sorted(set(numbers))
    if len(distinct) <= _LEVELS and all(n == float(f"{n:.2g}") for n in distinct):
        return distinct
    shares = np.linspace(0, 1, min(_LEVELS, len(distinct)))
    marks = sorted(set(np.quantile(numbers, shares).tolist()))
    if len(marks) < len(shares):  # one number fills much of the column
        marks = sorted(set(np.quantile(distinct, shares).tolist()))
    gaps = [_LEEWAY * (after - before) for before, after in pairwise(marks)]
    low, high = marks[0], marks[-1]
    # Past the ends, a level moves no further than a twentieth of the range, nor across zero.
    margin = (high - low) / 20
    levels = [round_between(max(low - margin, 0) if low >= 0 else low - margin, low, low)]
    for mark, (below, above) in zip(marks[1:-1], pairwise(gaps), strict=True):
        levels.append(round_between(mark - below, mark + above, mark))
    return [*levels, round_between(high, high + margin, high)]
