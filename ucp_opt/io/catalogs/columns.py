"""The cells of one of a catalogue's columns, as an attribute's levels, numbers or probabilities."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import fold, hint, listing
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.base.values import shown
from ucp_opt.definition.counts import Chance, read_chance
from ucp_opt.definition.levels import Faults
from ucp_opt.io.catalogs.notation import decimal_mark, implied_unit
from ucp_opt.io.tables.cells import Annotated, Cell, cell_text, is_blank, shown_cell
from ucp_opt.io.tables.headings import read_heading
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.wording import is_date, truths
from ucp_opt.io.text.locations import ErrorList, LocatedError
from ucp_opt.network.attribute import Attribute

_DIGITS = re.compile(r"[0-9][0-9.]*")


def uncalculated(formula: str) -> str:
    return (
        f"the formula {formula} has no saved value. Open the file in a spreadsheet, and save it "
        "again"
    )


class Column:
    """An attribute's levels and numbers or, if `level` is set, the probabilities of that level.

    Most columns repeat a few cells many times, so each distinct cell is read once.
    """

    def __init__(
        self,
        sheet: Sheet,
        position: int,
        cells: list[Cell],
        attribute: Attribute,
        level: int | None,
    ) -> None:
        self.sheet = sheet
        self.position = position
        self.cells = cells
        self.attribute = attribute
        self.level = level
        self.points = attribute.numeric_levels[0] if level is None else np.array([0.0, 1.0])
        self.has_percent_levels = any("%" in name for name in attribute.levels)
        self.unit = attribute.unit if level is None and not self.has_percent_levels else ""
        if sheet.title and not self.unit:
            self._keep_stored_numbers()
        self.named: dict[Cell, int] = {}
        self.blanks: set[Cell] = set()
        self.others: list[Cell] = []
        folded = {fold(name) for name in attribute.levels}
        for cell in dict.fromkeys(self.cells):
            if type(cell) is str and _DIGITS.fullmatch(cell) and cell not in folded:
                self.others.append(cell)  # as most cells of a long table are, at no further cost
                continue
            name = shown_cell(cell) if level is None else ""
            if name and (named := attribute.level_names.get(name)) is not None:
                self.named[cell] = named
            elif is_blank(cell):
                self.blanks.add(cell)
            else:
                self.others.append(cell)
        if level is None:
            self._name_truths()
        self.numbers = NumberColumn([])
        self.counts: dict[Cell, Chance] = {}

    def _keep_stored_numbers(self) -> None:
        """With no unit to convert them into, a workbook's numbers count as they are stored."""
        annotated = [cell for cell in dict.fromkeys(self.cells) if isinstance(cell, Annotated)]
        stored: dict[Cell, Cell] = {c: c.stored for c in annotated if not c.is_formula}
        if len(units := {parse_unit(c.unit): c for c in annotated if not c.is_formula}) > 1:
            first, second = list(units.values())[:2]
            self._warn(
                second,
                f'the formats show "{first}" and "{second}", but only the numbers are read. Give '
                f'{self.attribute.name} a "unit" to convert them',
            )
        formulas = [cell for cell in annotated if cell.is_formula]
        if formulas and self._covers(0.0):
            stored |= {cell: cell.stored for cell in formulas}
            self._warn(formulas[0], f"it is read as 0, but {uncalculated(formulas[0])}")
        if stored:
            self.cells = [stored.get(cell, cell) for cell in self.cells]

    def _name_truths(self) -> None:
        """Any spelling of yes or no names the one level that means the same."""
        levels = truths(self.attribute.levels)
        if sorted(levels.values()) == [False, True] and len(self.points) in (
            0,
            len(self.attribute.levels),
        ):
            meant = {truth: self.attribute.level(str(name)) for name, truth in levels.items()}
            for cell, truth in truths([*self.named, *self.others]).items():
                self.named.setdefault(cell, meant[truth])
            self.others = [cell for cell in self.others if cell not in self.named]

    def _covers(self, number: float) -> bool:
        slack = ROUNDING * abs(number)
        return len(self.points) > 0 and self.points[0] - slack <= number <= self.points[-1] + slack

    def accepts(self, cell: Cell) -> bool:
        """Whether the cell is a level, or a number that lies among the levels."""
        reading = read_quantity(cell)
        if reading is None or (reading.unit == "%" and self._refuses_percent()):
            return cell in self.named
        return cell in self.named or any(n is not None and self._covers(n) for n in reading[:2])

    def _refuses_percent(self) -> bool:
        is_plain = not self.has_percent_levels and self.unit != "%"
        return is_plain and len(self.points) > 0 and self.points[-1] > 1

    def gaps(self) -> list[int]:
        return (
            [i for i, cell in enumerate(self.cells) if cell in self.blanks] if self.blanks else []
        )

    def settle(self, kept: Sequence[int], incomplete: Iterable[int]) -> None:
        """Read the numbers of the actions. Those of `incomplete` rows show the decimal mark too."""
        cells = self.others if len(self.points) else []
        idle: set[Cell] = set()
        if len(kept) < len(self.cells):
            used = {self.cells[i] for i in kept}
            idle = {self.cells[i] for i in incomplete} - used
            cells = [cell for cell in cells if cell in used or cell in idle]
        if self.level is not None:
            self.counts = {cell: count for cell in cells if (count := _count(cell))}
            idle = set(cells)  # a probability has no unit
        self.numbers = NumberColumn(cells, idle)

    def decimal_mark(self, chosen: str | None, elsewhere: set[str]) -> str:
        """The one mark of the whole column. `elsewhere` has those that any column proves."""
        numbers = self.numbers
        self._check_units()
        if len(numbers.proofs) > 1 and not chosen:
            first, second = numbers.proofs.values()
            raise self._error(
                second,
                f'"{second}" and "{first}" in row {self._row(first)} have different decimal '
                "marks. Write the whole column one way",
            )
        span = [*self.points[:1], *self.points[-1:]]
        return decimal_mark(numbers, chosen, self.sheet.delimiter, elsewhere, self._error, span)

    def _check_units(self) -> None:
        units = self.numbers.units
        if len(currencies := self.numbers.currencies) > 1:
            first, second = currencies[:2]
            raise self._error(
                second,
                f'"{second}" and "{first}" in row {self._row(first)} have different currency '
                "signs. Write the whole column in one currency",
            )
        if "%" in units and self._refuses_percent():
            raise self._error(
                units["%"],
                f"{cell_text(units['%'])} is a percentage, but the levels "
                f"({listing(self.attribute.levels)}) have no percent sign. Write both the same way",
            )

    def values(self, mark: str, kept: Sequence[int]) -> tuple[Vector, Faults]:
        """The number in each kept row, or NaN, and the rows that hold neither number nor level."""
        unit = self.unit
        if not unit and self.level is None and self.numbers.readings:
            stated = read_heading(self.sheet.header[self.position]).unit
            unit = implied_unit(self.numbers, self.attribute, stated, self._error, self._warn)
        known = self.numbers.values(mark, unit)
        known |= {cell: count.probability for cell, count in self.counts.items()}
        cells = [self.cells[i] for i in kept]
        values = np.array([known.get(cell, np.nan) for cell in cells])
        unread = (row for row in np.flatnonzero(np.isnan(values)) if cells[row] not in self.named)
        firsts: dict[Cell, int] = {}
        for row in unread:
            firsts.setdefault(cells[row], int(row))
        reported = list(firsts.items())[: limits.REPORTED_ERRORS + 1]
        return values, {row: self._why_unread(cell, mark) for cell, row in reported}

    def _why_unread(self, cell: Cell, mark: str) -> str:
        text, attribute = shown_cell(cell), self.attribute
        quoted = shown(text)
        if reading := self.numbers.readings.get(cell):
            if getattr(reading, mark) is not None:
                return f"{quoted} does not convert into {self.unit}, the unit of {attribute.name}"
            return (
                f'{quoted} is not a number with a decimal {mark}. Correct it, or change "decimal"'
            )
        if text.startswith("="):
            return uncalculated(text)
        if self.level is not None:
            return f"{quoted} is not a probability. Write one like 0.35, 35%, 7/20 or 37 of 101"
        levels = hint(text, attribute.levels, "level")
        if len(self.points):
            what = "a date, and neither" if is_date(cell) else "neither"
            return f"{quoted} is {what} a number nor a level of {attribute.name} {levels}"
        return f"{attribute.name} has no level {quoted} {levels}"

    def _row(self, cell: Cell) -> int:
        return self.sheet.rows[self.cells.index(cell)].number

    def _at(self, cell: Cell) -> str:
        return self.sheet.at(self.sheet.rows[self.cells.index(cell)], self.position)

    def _error(self, cell: Cell, message: str) -> LocatedError:
        return LocatedError(f"{self._at(cell)}: {message}")

    def _warn(self, cell: Cell, message: str) -> None:
        warn(f"{self._at(cell)}: {message}")

    def report(self, faults: Faults, kept: Sequence[int], errors: ErrorList) -> None:
        for row in sorted(faults):
            where = self.sheet.at(self.sheet.rows[kept[row]], self.position)
            errors.record(f"{where}: {faults[row]}")


def _count(cell: Cell) -> Chance | None:
    if not isinstance(cell, str) or "of" not in cell.lower():
        return None
    try:
        return read_chance(cell, "it")
    except ProblemError:
        return None
