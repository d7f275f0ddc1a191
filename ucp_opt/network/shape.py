"""What `shape: concave` and `shape: convex` ask of an attribute whose levels are numbers."""

from collections.abc import Iterator

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import TIE
from ucp_opt.network.attribute import Attribute


def bends(attribute: Attribute) -> Iterator[tuple[int, dict[int, float]]]:
    """Each inner level, with multipliers of levels under which the factor sums to 0 or more.

    The sum is how far the level lies above the straight line between its two neighbours or,
    for a convex shape, below it.
    """
    amounts, levels = (each.tolist() for each in attribute.numeric_levels)
    sign = 1.0 if attribute.shape == "concave" else -1.0
    for n in range(1, len(levels) - 1):
        share = (amounts[n] - amounts[n - 1]) / (amounts[n + 1] - amounts[n - 1])
        line = {levels[n - 1]: sign * (share - 1), levels[n + 1]: -sign * share}
        yield levels[n], {levels[n]: sign, **line}


def misfit(attribute: Attribute, row: Vector, ordered: bool) -> int | None:
    """A level at which the row cannot have the attribute's shape, unless a step is 0.

    An order fits a concave shape exactly if it rises, then stays level, and then falls.
    """
    if ordered:
        levels = attribute.numeric_levels[1]
        turns = np.diff(np.sign(np.diff(row[levels]))) * (1 if attribute.shape == "concave" else -1)
        return next((int(levels[n + 1]) for n in np.flatnonzero(turns > 0)), None)
    for level, multipliers in bends(attribute):
        if sum(c * row[n] for n, c in multipliers.items()) < -TIE * np.ptp(row):
            return level
    return None
