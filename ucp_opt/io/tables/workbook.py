"""Rows of an Excel workbook."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from typing import Any

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError, optional_module, warn
from ucp_opt.base.names import Names, listing
from ucp_opt.io.tables.cells import (
    HEADER_SEARCH,
    Cell,
    Percentage,
    SheetRow,
    Wanted,
    find_header,
    to_cell,
)

_LITERALS = re.compile(r'"[^"]*"|\\.')  # in a number format; a percent sign there does not scale
_LAST_ROW = 1_048_576  # that Excel has

Gaps = set[tuple[int, int]]


def read_workbook(
    data: bytes, name: str, sheet: str | None, wanted: Wanted | None
) -> tuple[list[SheetRow], str]:
    """The header and the rows below it that hold anything, and the sheet's title."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            if "content.xml" in archive.namelist():
                raise ProblemError(f"{name} is an OpenDocument file. Save it as .xlsx or CSV")
        limits.enforce(size, limits.WORKBOOK_BYTES, name, "bytes once unpacked", "Save it as CSV")
        with warnings.catch_warnings():
            # These tell of features that saving would lose, and nothing is saved.
            warnings.filterwarnings("ignore", module="openpyxl")
            rows, title, rivals = _read(data, name, sheet, wanted)
    except ProblemError:
        raise
    except Exception as error:  # a damaged file fails in any of the zip, XML and cell readers
        raise ProblemError(
            f"{name} cannot be read as an Excel workbook ({str(error) or type(error).__name__}). "
            "Save it again as .xlsx or CSV"
        ) from error
    if rivals:
        warn(f'{name}: read the sheet "{title}" and not {listing(rivals)}. Set "sheet" to choose')
    return rows[find_header(rows, wanted).row :], title


def _read(
    data: bytes, name: str, sheet: str | None, wanted: Wanted | None
) -> tuple[list[SheetRow], str, list[str]]:
    with closing(_open(data, formulas=False)) as book:
        if sheet is None:
            chosen, *rivals = _likeliest(book.worksheets, name, wanted)
        else:
            titles = Names(each.title for each in book.worksheets)
            chosen, rivals = book.worksheets[titles.find(sheet, name, "sheet")], []
        gaps: Gaps = set()
        rows = list(_rows(chosen, name, gaps))
    if gaps:
        _mark_formulas(data, chosen.title, rows, gaps)
    return rows, chosen.title, [f'"{rival.title}"' for rival in rivals]


def _open(data: bytes, formulas: bool) -> Any:
    openpyxl = optional_module("openpyxl", "excel", "reading an Excel workbook")
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False
    )


def _likeliest(sheets: list[Any], name: str, wanted: Wanted | None) -> list[Any]:
    """The sheets whose headers name the most wanted columns. Hidden ones come last."""

    def score(sheet: Any) -> tuple[int, bool, bool]:
        rows = list(itertools.islice(_rows(sheet, name, set()), HEADER_SEARCH))
        header = find_header(rows, wanted)
        is_table = len(rows) > header.row + 1 and len(rows[header.row].cells) > 1
        return header.matches, is_table, sheet.sheet_state == "visible"

    scores = [score(sheet) for sheet in sheets]
    return [sheet for sheet, own in zip(sheets, scores, strict=True) if own == max(scores)]


def _rows(sheet: Any, name: str, gaps: Gaps) -> Iterator[SheetRow]:
    """The rows that hold anything. `gaps` gathers the cells that are stored without a value."""
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut the table short
    cell_count = row_count = 0
    for number, stored in enumerate(sheet.iter_rows(), 1):
        cell_count += len(stored)
        limits.enforce(cell_count, limits.SHEET_CELLS, name, "cells or more")
        limits.enforce(number, _LAST_ROW, name, "rows or more")
        cells = [_cell(cell) for cell in stored]
        gaps.update(
            (number, column)
            for column, cell in enumerate(stored)
            if cell.value is None and cell.data_type == "n" and hasattr(cell, "column")
        )
        if any(cell != "" for cell in cells):
            limits.enforce(row_count, limits.ACTIONS, name, "rows of actions or more")
            row_count += 1
            yield SheetRow(number, 0, cells)


def _cell(cell: Any) -> Cell:
    if type(cell.value) in (int, float):
        style = cell.number_format
        if "%" in style and "%" in _LITERALS.sub("", style):
            return Percentage(cell.value)
    return to_cell(cell.value)


def _mark_formulas(data: bytes, title: str, rows: list[SheetRow], gaps: Gaps) -> None:
    """Show each formula that was never calculated, which would otherwise pass for an empty cell."""
    cells = {row.number: row.cells for row in rows}
    with closing(_open(data, formulas=True)) as book:
        book[title].reset_dimensions()
        for number, values in enumerate(book[title].iter_rows(values_only=True), 1):
            for column, value in enumerate(values):
                if value is not None and (number, column) in gaps:
                    if number not in cells:
                        cells[number] = [""] * len(values)
                        rows.append(SheetRow(number, 0, cells[number]))
                    cells[number][column] = str(getattr(value, "text", value))
    rows.sort(key=lambda row: row.number)
