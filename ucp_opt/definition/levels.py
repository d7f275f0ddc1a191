"""How a level, a number or some probabilities become a distribution over an attribute's levels.

The functions for whole columns return their faults as row -> message, so that a reader can
report them all. A row at fault holds a harmless distribution.
"""

from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import listing
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.tolerances import PROBABILITY_TOTAL, ROUNDING
from ucp_opt.base.values import text
from ucp_opt.network.attribute import Attribute

Faults = dict[int, str]


def interpolate(attribute: Attribute, numbers: Vector) -> tuple[Vector, Faults]:
    """Each number as the mixture of its two neighbours among the numeric levels."""
    points, levels = attribute.numeric_levels
    mixtures = np.zeros((len(numbers), len(attribute.levels)))
    if not len(points) or (np.diff(points) == 0).any():
        mixtures[:, 0] = 1.0
        cause = "two levels that are the same number" if len(points) else "no numeric levels"
        advice = f"Name one of its levels: {listing(attribute.levels)}"
        return mixtures, {
            row: f"{attribute.name} has {cause}, so {exact(number)} has no place. {advice}"
            for row, number in enumerate(numbers)
        }

    inside = np.clip(np.nan_to_num(numbers), points[0], points[-1])
    above = np.searchsorted(points, inside)
    below = np.maximum(above - 1, 0)
    gap = points[above] - points[below]
    share = np.divide(inside - points[below], gap, out=np.ones(len(inside)), where=gap > 0)
    rows = np.arange(len(numbers))
    mixtures[rows, levels[below]] = 1.0 - share
    mixtures[rows, levels[above]] = share

    ends = f"{attribute.levels[levels[0]]} to {attribute.levels[levels[-1]]}"
    outside = ~(np.abs(numbers - inside) <= ROUNDING * np.abs(inside))
    return mixtures, {
        int(row): f"{attribute.name} is {exact(numbers[row])}, outside its levels, which run "
        f"from {ends}. Correct the number, or add a level that covers it"
        for row in np.flatnonzero(outside)
    }


def complete(attribute: Attribute, stated: Vector) -> tuple[Vector, Faults]:
    """Whole distributions from stated probabilities, in which NaN marks a level left out."""
    left_out = np.isnan(stated)
    chances = np.where(left_out, 0.0, stated)
    faults: Faults = {}
    for row, level in np.argwhere((chances < 0) | (chances > 1 + ROUNDING)).tolist():
        what = f"the probability of {attribute.name}={attribute.levels[level]}"
        faults.setdefault(row, impossible(what, chances[row, level]))
    if len(attribute.levels) == 2:
        implied = left_out & ~left_out[:, ::-1]
        chances = np.where(implied, np.maximum(1.0 - chances[:, ::-1], 0.0), chances)
    totals = chances.sum(axis=1)
    for row in np.flatnonzero(~is_whole(totals)).tolist():
        faults.setdefault(row, wrong_total(f"the probabilities of {attribute.name}", totals[row]))
    chances[list(faults)] = 1.0
    return rescaled(chances), faults


def is_whole(totals: Any) -> Any:
    """Whether totals of probabilities are near enough to 1 to be rescaled."""
    return np.abs(totals - 1.0) <= PROBABILITY_TOTAL + ROUNDING


def rescaled(chances: Vector) -> Vector:
    # Totals that are 1 but for rounding stay as they are, so a saved problem reads back the same.
    totals = chances.sum(axis=-1, keepdims=True)
    return chances / np.where(np.abs(totals - 1.0) <= ROUNDING, 1.0, totals)


def impossible(what: str, chance: float) -> str:
    advice = f". For a percentage, write {exact(chance)}%" if 1 < chance <= 100 else ""
    return f"{what} is {exact(chance)}, and it must be between 0 and 1{advice}"


def wrong_total(what: str, total: float) -> str:
    return f"{what} add up to {total:.6g}, and they must add up to 1"


def level_or_number(attribute: Attribute, value: Any) -> int | float:
    """The position of the level that `value` names, or else the number that it spells."""
    name = text(value, f"the level of {attribute.name}")
    level = attribute.level_names.get(name)
    if level is not None:
        return level
    number = parse_number(name)
    if number is None or not any(parse_number(level) is not None for level in attribute.levels):
        return attribute.level(name)
    stray_percent = "%" in name and not any("%" in level for level in attribute.levels)
    if stray_percent and attribute.numeric_levels[0].max(initial=0) > 1:
        raise ProblemError(
            f"{attribute.name} is {name}, which means {exact(number)}, but its levels "
            f"({listing(attribute.levels)}) have no percent sign. Write both the same way"
        )
    return number


def distribution(attribute: Attribute, value: Any) -> Vector:
    """The probability of each level, for one level or one number."""
    found = level_or_number(attribute, value)
    if isinstance(found, int):
        return np.eye(1, len(attribute.levels), found)[0]
    mixtures, faults = interpolate(attribute, np.array([found]))
    if faults:
        raise ProblemError(faults[0])
    return mixtures[0]


def exact_level(attribute: Attribute, value: Any) -> int:
    """The level that `value` names or equals. A number between levels is refused."""
    found = level_or_number(attribute, value)
    if isinstance(found, int):
        return found
    points, levels = attribute.numeric_levels
    equal = levels[points == found]
    return int(equal[0]) if len(equal) == 1 else attribute.level(text(value, "the level"))
