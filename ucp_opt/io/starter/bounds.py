"""Amounts that have an order and no exact value: `3-5 days`, `<1`, `10+` and `unlimited`."""

import math
import re
from collections.abc import Sequence

from ucp_opt.io.tables.cells import Cell
from ucp_opt.io.tables.common_unit import MixedUnitsError, common_unit
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.wording import is_date

_ENDLESS = re.compile(
    r"unlimited|no limit|lifetime|infinite|∞|unbegrenzt|illimitée?|ilimitad[oa]", re.IGNORECASE
)
_BELOW = re.compile(r"(?:<=?|≤|under|below|up to|less than|bis) ?(.+)", re.IGNORECASE)
_ABOVE = re.compile(r"(?:>=?|≥|over|above|from|more than|ab) ?(.+)|(.*\d)\+(.*)", re.IGNORECASE)
_RANGE = re.compile(r"(.*?[^\s-]) ?(?:[-–]| to ) ?(\D{0,2}\d.*)")


def bound_ranks(levels: Sequence[str]) -> dict[Cell, int] | None:
    """Each level's place from least to most, if all are amounts and some are not exact.

    A range counts as its middle, and a bound as just beyond its number.
    """
    ends = {level: _ends(level) for level in levels if not _ENDLESS.fullmatch(level)}
    if any(map(is_date, levels)) or all(ends.get(level) == ([level], 0) for level in levels):
        return None
    texts = {text for own, _ in ends.values() for text in own}
    numbers = NumberColumn(sorted(texts))
    mark = numbers.evident_mark(",", set())
    if not texts or mark is None:
        return None
    try:
        values = numbers.values(mark, common_unit(numbers, ""))
    except MixedUnitsError:
        return None
    if len(values) < len(texts):
        return None
    sizes = dict.fromkeys(levels, (math.inf, 0))
    for level, (own, side) in ends.items():
        if values[own[0]] > values[own[-1]]:  # a score or a code, such as 3-1
            return None
        sizes[level] = (values[own[0]] + values[own[-1]]) / 2, side
    ascending = sorted(set(sizes.values()))
    return {level: ascending.index(size) for level, size in sizes.items()}


def _ends(level: str) -> tuple[list[str], int]:
    """The amounts in the level, and whether it lies below them, -1, or above, 1."""
    for pattern, side in ((_BELOW, -1), (_ABOVE, 1)):
        if match := pattern.fullmatch(level):
            return ["".join(match.groups(""))], side
    if not (match := _RANGE.fullmatch(level)):
        return [level], 0
    low, high = match.groups()
    # "$3-5 a day" says each part of its unit once.
    if low[-1].isdigit():
        low += re.sub(r"^\D*[\d.,]+", "", high)
    if high[0].isdigit():
        high = re.split(r"\d", low)[0] + high
    return [low, high], 0
