"""The decimal mark and the unit of a column's numbers, where the problem does not state them."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from ucp_opt.base.names import listing
from ucp_opt.io.tables.cells import Cell
from ucp_opt.io.tables.common_unit import MixedUnitsError, common_unit
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.spelling import MARKS, read_number
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.wording import are_dates
from ucp_opt.io.text.locations import LocatedError
from ucp_opt.network.attribute import Attribute

_OPTION = '"decimal: {}" under "catalog"'

# Each takes a cell and what to say of it.
Error = Callable[[Cell, str], LocatedError]
Warn = Callable[[Cell, str], None]


def decimal_mark(
    numbers: NumberColumn,
    chosen: str | None,
    delimiter: str,
    elsewhere: set[str],
    error: Error,
    span: Sequence[float] = (),
) -> str:
    """The one mark of a column. `elsewhere` has those that any column proves.

    `span` is the least and the greatest number that the column may hold, if they are known.
    """
    if mark := chosen or numbers.evident_mark(delimiter, elsewhere):
        return mark
    # The readings differ a thousandfold, so the levels often leave room for only one.
    fitting = {mark for mark in MARKS if span and numbers.fits(mark, *span)}
    if len(fitting) == 1 and elsewhere <= fitting:
        return fitting.pop()
    assert numbers.doubtful is not None
    raise error(numbers.doubtful, numbers.doubt(_OPTION))


def implied_unit(
    numbers: NumberColumn, attribute: Attribute, stated: str, error: Error, warn: Warn
) -> str:
    """The unit of the levels of an attribute that has none: the header's, or else the cells'."""
    _check_fractions(numbers, attribute, error, warn)
    if all(read_number(cell) for cell in numbers.units.values()):
        return ""  # plain numbers, percentages and money
    try:
        unit = common_unit(numbers, stated)
    except MixedUnitsError as mixture:
        raise error(mixture.cell, str(mixture)) from None
    if unit.startswith("out of ") and attribute.numeric_levels[0][-1] <= 1:
        return ""
    if unit != stated and len({parse_unit(each).size for each in numbers.units}) > 1:
        raise error(
            list(numbers.units.values())[-1],
            f"the column mixes {listing(list(numbers.units))}. Say which its levels are in: "
            f'give {attribute.name} a unit, as in "unit: {unit}"',
        )
    return unit


def _check_fractions(numbers: NumberColumn, attribute: Attribute, error: Error, warn: Warn) -> None:
    """Months and ratings that fit the levels as fractions are still read so, with a warning."""
    fractions = {cell: read for cell in numbers.scores() if (read := read_number(cell))}
    if not fractions:
        return
    first, points = next(iter(fractions)), attribute.numeric_levels[0]
    if are_dates(list(fractions)):
        message = f'"{first}" is a month or a season. Make each one a level, or write the year'
        if not all(points[0] <= (read.point or 0) <= points[-1] for read in fractions.values()):
            raise error(first, message)
        warn(first, f"it is read as a fraction, but {message}")
    elif points[-1] > 1:
        with suppress(MixedUnitsError):
            if (unit := common_unit(numbers, "")).startswith("out of "):
                advice = f'If it is a rating, give {attribute.name} "unit: {unit}"'
                warn(first, f'"{first}" is read as a fraction. {advice}')
