"""From the cells of a catalogue's columns to the probabilities of an attribute's levels."""

from collections.abc import Sequence

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.names import hint, listing
from ucp_opt.base.values import shown
from ucp_opt.definition.levels import Faults, complete, interpolate, numeric_levels
from ucp_opt.io.tables.cells import Cell, cell_text, is_blank
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.spelling import MARKS, NumberColumn
from ucp_opt.io.text.locations import ErrorList, LocatedError
from ucp_opt.network.network import Attribute

_OPTION = '"decimal: {}" under "catalog"'


class Column:
    """An attribute's levels and numbers or, if `level` is set, the probabilities of that level.

    Most columns repeat a few cells many times, so each distinct cell is read once.
    """

    def __init__(self, sheet: Sheet, position: int, attribute: Attribute, level: int | None):
        self.sheet = sheet
        self.position = position
        self.attribute = attribute
        self.level = level
        self.cells = sheet.column(position)
        self.points = numeric_levels(attribute)[0] if level is None else np.array([0.0, 1.0])
        self.named: dict[Cell, int] = {}
        self.blanks: set[Cell] = set()
        others = []
        for cell in dict.fromkeys(self.cells):
            name = cell_text(cell) if level is None else ""
            if name and (named := attribute.level_names.get(name)) is not None:
                self.named[cell] = named
            elif is_blank(cell):
                self.blanks.add(cell)
            elif len(self.points):
                others.append(cell)
        self.numbers = NumberColumn(others)
        self.amounts: Vector | None = None

    def gaps(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if cell in self.blanks]

    def decimal_mark(self, chosen: str | None, elsewhere: set[str]) -> str:
        """The one mark of the whole column. `elsewhere` has those that any column proves."""
        numbers = self.numbers
        self._check_units()
        if chosen:
            return chosen
        if len(numbers.proofs) > 1:
            first, second = numbers.proofs.values()
            raise self._error(
                second,
                f'"{second}" and "{first}" in row {self._row(first)} have different decimal '
                "marks. Write the whole column one way",
            )
        if mark := numbers.evident_mark(self.sheet.delimiter, elsewhere):
            return mark
        # The readings differ a thousandfold, so the levels often leave room for only one.
        fitting = {mark for mark in MARKS if numbers.fits(mark, self.points[0], self.points[-1])}
        if len(fitting) == 1 and elsewhere <= fitting:
            return fitting.pop()
        assert numbers.doubtful is not None
        raise self._error(numbers.doubtful, numbers.doubt(_OPTION))

    def _check_units(self) -> None:
        units, levels = self.numbers.units, self.attribute.levels
        if len(currencies := self.numbers.currencies) > 1:
            first, second = (units[currency] for currency in currencies[:2])
            raise self._error(
                second,
                f'"{second}" and "{first}" in row {self._row(first)} have different currency '
                "signs. Write the whole column in one currency",
            )
        if "%" in units and self.points[-1] > 1 and not any("%" in level for level in levels):
            raise self._error(
                units["%"],
                f"{cell_text(units['%'])} is a percentage, but the levels ({listing(levels)}) "
                "have no percent sign. Write both the same way",
            )

    def values(self, mark: str, kept: Sequence[int]) -> tuple[Vector, Faults]:
        """The number in each kept row, or NaN, and the rows that hold neither number nor level."""
        known = self.numbers.values(mark)
        cells = [self.cells[i] for i in kept]
        values = np.array([known.get(cell, np.nan) for cell in cells])
        unread = (row for row in np.flatnonzero(np.isnan(values)) if cells[row] not in self.named)
        firsts: dict[Cell, int] = {}
        for row in unread:
            firsts.setdefault(cells[row], int(row))
        reported = list(firsts.items())[: limits.REPORTED_ERRORS + 1]
        return values, {row: self._why_unread(cell, mark) for cell, row in reported}

    def _why_unread(self, cell: Cell, mark: str) -> str:
        text, attribute = cell_text(cell), self.attribute
        quoted = shown(text)
        if cell in self.numbers.readings:
            return (
                f'{quoted} is not a number with a decimal {mark}. Correct it, or change "decimal"'
            )
        if text.startswith("="):
            return (
                f"the formula {text} has no saved value. Open the file in a spreadsheet, and "
                "save it again"
            )
        if self.level is not None:
            return f"{quoted} is not a probability. Write one like 0.35, 35% or 7/20"
        levels = hint(text, attribute.levels, "level")
        if len(self.points):
            return f"{quoted} is neither a number nor a level of {attribute.name} {levels}"
        return f"{attribute.name} has no level {quoted} {levels}"

    def _row(self, cell: Cell) -> int:
        return self.sheet.rows[self.cells.index(cell)].number

    def _error(self, cell: Cell, message: str) -> LocatedError:
        row = self.sheet.rows[self.cells.index(cell)]
        return LocatedError(f"{self.sheet.at(row, self.position)}: {message}")

    def report(self, faults: Faults, kept: Sequence[int], errors: ErrorList) -> None:
        for row in sorted(faults):
            where = self.sheet.at(self.sheet.rows[kept[row]], self.position)
            errors.record(f"{where}: {faults[row]}")


def attribute_probabilities(
    columns: Sequence[Column], marks: Sequence[str], kept: Sequence[int]
) -> Vector:
    """An array of the kept rows by levels, from all the columns of one attribute."""
    first, attribute = columns[0], columns[0].attribute
    probabilities = np.full((len(kept), len(attribute.levels)), np.nan)
    errors = ErrorList()
    if first.level is None:
        values, faults = first.values(marks[0], kept)
        numeric = np.flatnonzero(~np.isnan(values))
        first.amounts = values if len(numeric) else None
        named = np.flatnonzero(np.isnan(values)).tolist()
        probabilities[named] = 0.0
        probabilities[named, [first.named.get(first.cells[kept[row]], 0) for row in named]] = 1.0
        probabilities[numeric], outside = interpolate(attribute, values[numeric])
        faults |= {int(numeric[at]): message for at, message in outside.items()}
    else:
        for column, mark in zip(columns, marks, strict=True):
            probabilities[:, column.level], faults = column.values(mark, kept)
            column.report(faults, kept, errors)
        errors.raise_any()
        probabilities, faults = complete(attribute, probabilities)
    first.report(faults, kept, errors)
    errors.raise_any()
    return probabilities
