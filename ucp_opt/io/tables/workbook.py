"""Rows of an Excel workbook."""

import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from functools import lru_cache
from typing import Any

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError, optional_module, warn
from ucp_opt.base.names import Names, listing
from ucp_opt.io.tables.cells import (
    HEADER_SEARCH,
    Annotated,
    Cell,
    Percentage,
    SheetRow,
    Wanted,
    cell_text,
    find_header,
    to_cell,
)
from ucp_opt.io.tables.other_files import refuse_other_archive
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.workbook_parts import Merge, Parts

# In a number format: text in quotes, an escaped character, a currency, padding, and other codes.
_LITERALS = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|([$€£¥₹])|[_*].|\[[^]]*\]')
_SCALED = re.compile(r"[0#],+(?![0#,])")  # a comma after the digits shows thousands
_LAST_ROW = 1_048_576  # that Excel has

Gaps = set[tuple[int, int]]


def read_workbook(
    data: bytes, name: str, sheet: str | None, wanted: Wanted | None
) -> tuple[list[SheetRow], str, list[Merge]]:
    """The rows that hold anything, the sheet's title, and its merged cells."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            refuse_other_archive(archive.namelist(), name)
            parts = Parts(archive, name)
            # These tell of features that saving would lose, and nothing is saved.
            warnings.filterwarnings("ignore", module="openpyxl")
            rows, title, rivals = _read(data, parts, name, sheet, wanted)
            merges = parts.survey(title).merges
    except ProblemError:
        raise
    except Exception as error:  # a damaged file fails in any of the zip, XML and cell readers
        raise ProblemError(
            f"{name} cannot be read as an Excel workbook ({str(error) or type(error).__name__}). "
            "Save it again as .xlsx or CSV"
        ) from error
    if rivals:
        warn(f'{name}: read the sheet "{title}" and not {listing(rivals)}. Set "sheet" to choose')
    return rows, title, merges


def _read(
    data: bytes, parts: Parts, name: str, sheet: str | None, wanted: Wanted | None
) -> tuple[list[SheetRow], str, list[str]]:
    # Opening the workbook reads all its texts, so a sheet that is known already is measured first.
    for title in parts.titles:
        if title == sheet or len(parts.titles) == 1:
            parts.survey(title)
    with closing(_open(data, formulas=False)) as book:
        if sheet is None:
            chosen, *rivals = _likeliest(book.worksheets, name, wanted)
        else:
            titles = Names(each.title for each in book.worksheets)
            chosen, rivals = book.worksheets[titles.find(sheet, name, "sheet")], []
        survey = parts.survey(chosen.title)
        gaps: Gaps = set()
        rows = list(_rows(chosen, name, gaps))
    if survey.has_formulas and (gaps or parts.awaits_calculation):
        _mark_formulas(data, chosen.title, rows, gaps, parts.awaits_calculation)
    return rows, chosen.title, [f'"{rival.title}"' for rival in rivals]


def _open(data: bytes, formulas: bool) -> Any:
    openpyxl = optional_module("openpyxl", "excel", "reading an Excel workbook")
    return openpyxl.load_workbook(
        io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False
    )


def _likeliest(sheets: list[Any], name: str, wanted: Wanted | None) -> list[Any]:
    """The sheets whose headers name the most wanted columns. Hidden ones come last."""

    wordy = set()  # with no columns to look for, sheets of words alone are likelier notes

    def score(sheet: Any) -> tuple[int, bool, bool]:
        rows = list(itertools.islice(_rows(sheet, name, set()), HEADER_SEARCH))
        if not wanted and 2 * sum(any(map(read_quantity, row.cells)) for row in rows) < len(rows):
            wordy.add(sheet.title)
        header = find_header(rows, wanted)
        is_table = len(rows) > header.row + 1 and len(rows[header.row].cells) > 1
        return header.matches, is_table, sheet.sheet_state == "visible"

    scores = [score(sheet) for sheet in sheets]
    best = [sheet for sheet, own in zip(sheets, scores, strict=True) if own == max(scores)]
    return sorted(best, key=lambda sheet: sheet.title in wordy)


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
        unit, is_percentage = _shown_unit(cell.number_format)
        if is_percentage:
            return Percentage(cell.value)
        if unit:
            return Annotated(to_cell(cell.value), unit)
    return to_cell(cell.value)


@lru_cache(maxsize=256)
def _shown_unit(style: str) -> tuple[str, bool]:
    """The text that a number format puts beside a number, and whether it shows a percentage."""
    digits = _LITERALS.sub("", style)
    if "%" in digits:
        return "", True
    # A format that scales the number, or picks a unit by its size, does not name the stored unit.
    if _SCALED.search(digits) or re.search(r"\[[<>=]", style):
        return "", False
    positive = style.split(";")[0]
    unit = "".join("".join(texts) for texts in _LITERALS.findall(positive)).strip()
    if top := re.fullmatch(r"/ ?(\d+)", unit):
        return f"out of {top[1]}", False
    is_unit = any(char.isalpha() or char in "$€£¥₹★" for char in unit)
    return (unit if is_unit else ""), False


def _mark_formulas(data: bytes, title: str, rows: list[SheetRow], gaps: Gaps, stale: bool) -> None:
    """Show each formula that was never calculated, which would pass for an empty cell or for 0.

    Some programs store 0 for every formula, and mark the workbook as `stale`.
    """
    cells = {row.number: row.cells for row in rows}
    results: dict[tuple[int, int], str] = {}
    with closing(_open(data, formulas=True)) as book:
        book[title].reset_dimensions()
        for number, stored in enumerate(book[title].iter_rows(), 1):
            for column, cell in enumerate(stored):
                if cell.data_type != "f":
                    continue
                formula = str(getattr(cell.value, "text", cell.value))
                if (number, column) in gaps:
                    if number not in cells:
                        cells[number] = [""] * len(stored)
                        rows.append(SheetRow(number, 0, cells[number]))
                    cells[number][column] = formula
                elif number in cells:
                    results[number, column] = formula
    if stale and all(cell_text(cells[row][column]) in ("0", "0%") for row, column in results):
        for (row, column), formula in results.items():
            cells[row][column] = Annotated("0", formula=formula)
    rows.sort(key=lambda row: row.number)
