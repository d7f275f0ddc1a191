"""The one unit in which to give a column's numbers."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence

from ucp_opt.io.tables.cells import Cell, shown_cell
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.spelling import Reading
from ucp_opt.io.tables.units import parse_unit

_USUAL_SCALES = {"out of 5", "out of 10", "out of 20", "out of 100"}
_USUAL_FRACTIONS = {f"out of {n}" for n in (1, 2, 3, 4, 8, 16, 32, 64)}
_FAR = 1.5  # powers of ten between bare numbers and the others, from which their unit is in doubt


class MixedUnitsError(Exception):
    """Says which cells of a column have no unit in common."""

    def __init__(self, what: str, first: Cell, second: Cell, advice: str = "") -> None:
        super().__init__(
            f'it mixes {what}, as in "{shown_cell(first)}" and "{shown_cell(second)}"{advice}'
        )
        self.cell = second


def common_unit(numbers: NumberColumn, stated: str) -> str:
    """The unit for `NumberColumn.values`. `stated` is the header's, which bare numbers are in.

    It is empty for plain numbers, and for shares such as 35% and 1/4.
    """
    scores = numbers.scores()
    bare = [
        cell
        for cell, reading in numbers.readings.items()
        if not reading.unit and _size(reading) and cell not in scores
    ]
    if "%" in numbers.units:
        return _share_unit(numbers, bare, stated)
    if scores and (unit := _score_unit(numbers, scores, bare, stated)) is not None:
        return unit
    if not numbers.units:
        return stated
    if stated and numbers.converts_to(stated):
        return stated
    if len(currencies := numbers.currencies) > 1:
        raise MixedUnitsError("currencies", currencies[0], currencies[1])
    firsts = {parse_unit(unit).dimension: cell for unit, cell in reversed(numbers.units.items())}
    if len(firsts) > 1:
        second, first = list(firsts.values())[-2:]
        raise MixedUnitsError("units that do not convert", first, second)
    unit = _usual_unit(numbers)
    if bare:
        measure = parse_unit(unit)
        # 4K beside 1080p is no multiple of that unit, as it is beside "900 reviews".
        is_label = len(unit) == 1 and not measure.known and numbers.multiplied()
        is_far = abs(_gap(numbers, bare)) > _FAR and (measure.known or len(unit) < 4)
        sizes = {parse_unit(each).size for each in numbers.units}
        if (
            (stated and measure.known)
            or len(sizes) > 1
            or is_label
            or (is_far and not measure.is_money)
        ):
            advice = ". Give every number its unit"
            raise MixedUnitsError("scales", bare[0], numbers.units[unit], advice)
    return unit


def _size(reading: Reading) -> float:
    return abs(reading.point or reading.comma or 0.0)


def _gap(numbers: NumberColumn, bare: Sequence[Cell]) -> float:
    """By how many powers of ten the bare numbers are larger than those with a unit."""
    others = [size for r in numbers.readings.values() if r.unit and (size := _size(r))]
    sizes = [_size(numbers.readings[cell]) for cell in bare]
    return math.log10(statistics.median(sizes) / statistics.median(others)) if others else 0.0


def _share_unit(numbers: NumberColumn, bare: Sequence[Cell], stated: str) -> str:
    """Beside 35%, a bare 40 is a percentage too, and 0.4 is a share."""
    for unit, cell in numbers.units.items():
        if unit != "%" and not unit.startswith("out of "):
            raise MixedUnitsError("units that do not convert", numbers.units["%"], cell)
        if unit != "%" and bare:
            raise MixedUnitsError("scales", cell, bare[0], ". Write them all one way")
    return "%" if bare and (stated == "%" or _gap(numbers, bare) > 1) else ""


def _score_unit(
    numbers: NumberColumn, scores: dict[Cell, Reading], bare: Sequence[Cell], stated: str
) -> str | None:
    """The scale of ratings such as 4/5, or "" if they are shares. None if other units are there."""
    if any(parse_unit(unit).dimension != "score" for unit in numbers.units):
        return None
    scales = Counter(score.unit for score in scores.values())
    scale = scales.most_common(1)[0][0]
    are_fractions = not numbers.units and scale in _USUAL_FRACTIONS
    sizes = {cell: _size(numbers.readings[cell]) for cell in bare}
    is_rating = scales.keys() <= _USUAL_SCALES or (len(scales) == 1 and not are_fractions)
    if not is_rating and (not numbers.units or max(sizes.values(), default=0) <= 1):
        return ""
    if stated.startswith(("out of ", "/")):
        return stated
    if sizes and max(sizes.values()) < 1:
        return ""
    top = 1 / parse_unit(scale).size
    for cell, size in sizes.items():
        if size > top + 1e-9 or len(scales) > 1:
            raise MixedUnitsError("scales", next(iter(scores)), cell, ". Write them all one way")
    return scale


def _usual_unit(numbers: NumberColumn) -> str:
    """The commonest unit or, for times, the largest in which no cell needs a smaller."""
    units = Counter(reading.unit for reading in numbers.readings.values() if reading.unit)
    unit = units.most_common(1)[0][0]
    if parse_unit(unit).dimension != "time":
        return unit
    unit = min(units, key=lambda each: parse_unit(each).size)
    seconds = (_size(r) for r in numbers.readings.values() if r.unit == unit)
    return "min" if unit == "s" and all(n % 60 == 0 for n in seconds) else unit
