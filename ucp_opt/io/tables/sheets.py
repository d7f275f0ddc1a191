"""A table under its header, with a row for each action, however the file lays it out."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold, hint
from ucp_opt.io.tables.cells import Cell, SheetRow, cell_text
from ucp_opt.io.tables.delimited import check_widths
from ucp_opt.io.tables.grids import Grid
from ucp_opt.io.tables.headings import read_direction
from ucp_opt.io.tables.layout import Layout, guess_header
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.text.locations import LocatedError


@dataclass(frozen=True)
class Sheet:
    """The rows below a header.

    Attributes:
        title: A workbook's name for the sheet.
        delimiter: That of a text file.
        above: The rows above the header.
        groups: For each column, what a header of several rows says above its name.
        origins: If rows and columns were swapped, the file's row for each column.
    """

    source: str
    top: SheetRow
    rows: list[SheetRow]
    title: str = ""
    delimiter: str = ""
    above: Sequence[SheetRow] = ()
    groups: Sequence[str] = ()
    origins: Sequence[SheetRow] = ()

    @cached_property
    def header(self) -> list[str]:
        return [cell_text(cell) for cell in self.top.cells]

    @property
    def row_word(self) -> str:
        """What holds an action, in the file as its author sees it."""
        return "column" if self.origins else "row"

    def column(self, column: int) -> list[Cell]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def first_column(self) -> int:
        """The first that holds anything: a table need not start in the corner of its sheet."""
        return next(
            column
            for column, heading in enumerate(self.header)
            if heading or any(cell != "" for cell in self.column(column))
        )

    def find(self, name: str, purpose: str = "") -> int:
        """The position of the one column that has this name, or of `column 3`."""
        header = [heading or f"column {at + 1}" for at, heading in enumerate(self.header)]
        alike = [at for at, heading in enumerate(header) if heading == name] or [
            at for at, heading in enumerate(header) if fold(heading) == fold(name)
        ]
        if not alike and (number := re.fullmatch(r"column ([1-9][0-9]{0,5})", name)):
            alike = [int(number[1]) - 1] * (int(number[1]) <= len(header))
        if not alike:
            others = hint(name, [heading for heading in self.header if heading], "column")
            raise ProblemError(f'{self.source} has no column "{name}"{purpose} {others}')
        if len(alike) > 1:
            raise LocatedError(
                f'{self.where()}: {len(alike)} columns are named "{name}". Rename one'
            )
        return alike[0]

    def without(self, positions: Sequence[int]) -> "Sheet":
        gone = set(positions)
        rows = [row for i, row in enumerate(self.rows) if i not in gone] if gone else self.rows
        return replace(self, rows=rows)

    def where(self, row: SheetRow | None = None) -> str:
        """The start of a message about the row, or else about the header."""
        if line := (row or self.top).line:
            return f"{self.source}:{line}"
        return f'{self.source}, sheet "{self.title}"' if self.title else self.source

    def at(self, row: SheetRow, column: int) -> str:
        """The start of a message about one cell."""
        heading = self.header[column]
        if self.origins:
            origin = self.origins[column]
            return f'{self.where(origin)}: row {origin.number} ("{heading}"), column {row.number}'
        label = f'"{heading}"' if heading else column + 1
        return f"{self.where(row)}: row {row.number}, column {label}"


def arrange(grid: Grid, layout: Layout, check: bool = True) -> Sheet:
    """The grid as a table. `check` refuses the rows of a text file whose cells have moved."""
    sheet = _under_header(grid, layout.header)
    if check and grid.delimiter and sheet.rows:
        check_widths(sheet.top, sheet.rows, grid.delimiter, grid.source)
    if layout.fill_merged and grid.merges:
        sheet = _with_merges_filled(sheet, grid)
    if not layout.transposed:
        return sheet
    origins = [sheet.top, *sheet.rows]
    width = max(len(row.cells) for row in origins)
    limits.enforce(len(origins), limits.COLUMNS, grid.source, "rows to turn into columns")
    limits.enforce(width * len(origins), limits.SHEET_CELLS, grid.source, "cells")
    columns = [SheetRow(at + 1, 0, [row.cell(at) for row in origins]) for at in range(width)]
    turned = [column for column in columns if any(cell != "" for cell in column.cells)]
    header = guess_header(turned) or (turned[0].number,)
    return replace(_under_header(replace(grid, rows=turned), header), origins=origins)


def _under_header(grid: Grid, header: Sequence[int]) -> Sheet:
    rows, numbers = grid.rows, [row.number for row in grid.rows]
    if not header:
        width = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
        top = SheetRow(0, 0, [f"column {at + 1}" for at in range(width)])
        return Sheet(grid.source, top, rows, grid.title, grid.delimiter)
    if absent := [number for number in header if number not in numbers]:
        raise ProblemError(f"{grid.source}: row {absent[0]} is empty, so it cannot be the header")
    positions = sorted(map(numbers.index, header))
    top, groups = rows[positions[-1]], [""] * len(rows[positions[-1]].cells)
    for position in reversed(positions[:-1]):
        top, groups = _joined(rows[position], top)
    below, above = rows[positions[-1] + 1 :], rows[: positions[0]]
    return Sheet(grid.source, top, below, grid.title, grid.delimiter, above, groups)


def _joined(upper: SheetRow, lower: SheetRow) -> tuple[SheetRow, list[str]]:
    """One header from two rows, and each column's group, which spans the empty cells after it."""
    width = max(len(upper.cells), len(lower.cells))
    names = [cell_text(lower.cell(at)) for at in range(width)]
    groups: list[str] = []
    for at, name in enumerate(names):
        groups.append(cell_text(upper.cell(at)) or (groups[-1] if name and at else ""))
    uses, spans = Counter(map(fold, names)), Counter(groups)

    def heading(group: str, name: str) -> str:
        if not group or not name or group == name:
            return name or group
        if parse_unit(name).known and not read_direction(name):
            return f"{group} ({name})"
        says_too_little = uses[fold(name)] > 1 or spans[group] == 1 or read_direction(name)
        return f"{group} {name}" if says_too_little or not name[0].isalpha() else name

    return lower._replace(cells=[*map(heading, groups, names)]), groups


def _with_merges_filled(sheet: Sheet, grid: Grid) -> Sheet:
    """Each merged cell in every row and column that it covers, unless it heads a section."""
    rows, first, filled = list(sheet.rows), sheet.first_column(), 0
    numbers = [row.number for row in rows]
    for merge in grid.merges:
        start, stop = (bisect_left(numbers, end) for end in (merge.rows.start, merge.rows.stop))
        left, right = merge.columns.start, min(merge.columns.stop, len(sheet.header))
        is_heading = left <= first and len(merge.columns) > 1
        if start >= stop or numbers[start] != merge.rows.start or is_heading:
            continue
        filled += (stop - start) * len(sheet.header)
        limits.enforce(filled, limits.SHEET_CELLS, sheet.source, "cells in merged rows, or more")
        value = rows[start].cell(left)
        for i in range(start, stop):
            cells = [rows[i].cell(at) for at in range(max(right, len(rows[i].cells)))]
            cells[left:right] = [value if cell == "" else cell for cell in cells[left:right]]
            rows[i] = rows[i]._replace(cells=cells)
    return replace(sheet, rows=rows)
