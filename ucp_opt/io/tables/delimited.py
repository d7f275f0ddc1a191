"""Rows of text with commas, semicolons or tabs between the cells."""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.io.tables.cells import HEADER_SEARCH, Cell, Header, SheetRow, Wanted, find_header, trim
from ucp_opt.io.text.locations import ErrorList, LocatedError

_DELIMITERS = "\t;,|"  # on a tie the first wins: names and numbers often hold commas, never tabs
_SEP_LINE = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_LINE = re.compile(r".*\n|.+")
_FILLED_LINE = re.compile(r'^[,;|\t "]*+[^\n]', re.MULTILINE)
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')  # how exports stop Excel from turning 007 into 7


def read_delimited(text: str, name: str, wanted: Wanted | None) -> tuple[list[SheetRow], str]:
    """The rows that hold anything, and the delimiter."""
    if declared := _SEP_LINE.match(text):
        # Excel hides this line, so it counts as a line and not as a row.
        text, delimiters, lines_above = text[declared.end() :], declared[1], 1
    else:
        delimiters, lines_above = _DELIMITERS, 0
    # A spreadsheet may save a million empty rows below its table.
    filled = len(text.rstrip(_DELIMITERS + " \n"))
    text = text[: text.find("\n", filled) + 1 or None]
    if not filled:
        return [], delimiters[0]
    _limit_size(text, name)
    guesses = {delimiter: _guess_header(text, delimiter, wanted) for delimiter in delimiters}
    delimiter = max(guesses, key=guesses.__getitem__)
    if delimiter == "," and not guesses[","].matches:
        # Commas in the header and in decimals can look like a table too, by chance.
        delimiter = next((d for d in "\t;" if d in guesses and guesses[d].fit == 1), ",")
    return list(_rows(text, delimiter, name, lines_above)), delimiter


def _limit_size(text: str, name: str) -> None:
    lines = text.count("\n")
    cells = lines + max(map(text.count, _DELIMITERS))
    limits.enforce(cells, limits.SHEET_CELLS, name, "cells", "Remove the columns that are not used")
    for line in re.finditer(f"^.{{{limits.COLUMNS},}}", text, re.MULTILINE):
        limits.enforce(max(map(line[0].count, _DELIMITERS)) + 1, limits.COLUMNS, name, "columns")
    if lines > limits.ACTIONS:
        rows = sum(1 for _ in _FILLED_LINE.finditer(text)) - 1
        limits.enforce(rows, limits.ACTIONS, name, "rows of actions")


def _guess_header(text: str, delimiter: str, wanted: Wanted | None) -> Header:
    rows: list[SheetRow] = []
    try:
        for row in itertools.islice(_rows(text, delimiter, "", 0), HEADER_SEARCH):
            rows.append(row)
    except ProblemError:
        pass  # if this delimiter wins all the same, reading with it reports the fault
    return find_header(rows, wanted)


def _rows(text: str, delimiter: str, name: str, lines_above: int) -> Iterator[SheetRow]:
    def feed() -> Iterator[str]:
        for match in _LINE.finditer(text):
            lines.append(match.group())
            yield lines[-1]

    lines: list[str] = []  # of the row being read; a quoted cell may hold line breaks
    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True)
    for number in itertools.count(1):
        line = lines_above + reader.line_num + 1
        lines.clear()
        try:
            texts = next(reader, None)
        except csv.Error as error:
            texts = _read_leniently(lines, delimiter, error, f"{name}:{line}")
        if texts is None:
            return
        if len(lines) > 1 and _are_whole_rows(lines, delimiter, len(texts)):
            raise _open_quote(f"{name}:{line}")
        plain = len(lines) == 1 and lines[0].isascii() and '="' not in lines[0]
        cells: list[Cell] = [*map(str.strip if plain else _clean, texts)]
        if any(cells):
            yield SheetRow(number, line, cells)


def _clean(text: str) -> str:
    text = trim(text)
    return kept[1].strip() if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def _read_leniently(lines: list[str], delimiter: str, error: csv.Error, where: str) -> list[str]:
    """Accept text after a closing quote, as spreadsheets do, if no quote is left open."""
    if len(lines) > 1 or lines[0].count('"') % 2:
        raise _open_quote(where) from None
    try:
        return next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        raise LocatedError(f"{where}: cannot read this row: {error}") from None


def _are_whole_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether two stray quotes, such as ditto or inch marks, have joined full rows into one."""
    return width > 1 and all(line.count(delimiter) == width - 1 for line in lines)


def _open_quote(where: str) -> ProblemError:
    return LocatedError(
        f'{where}: a cell opens with a quote (") that is not closed where the cell ends. Close '
        "it, and write a quote inside a quoted cell twice"
    )


def check_widths(header: SheetRow, rows: list[SheetRow], delimiter: str, name: str) -> None:
    """A cell too many or too few moves all those after it under the wrong header."""
    width = len(header.cells)
    widths = Counter(len(row.cells) for row in rows)
    last = max(column for column, cell in enumerate(header.cells) if cell)
    if widths.keys() == {last + 1}:
        return
    usual = max(width, widths.most_common(1)[0][0])
    # Where the last column is always filled, a moved row shows by what it has beyond it.
    has_gaps = any(row.cells[last : last + 1] == [""] for row in rows)
    errors = ErrorList()
    for row in rows:
        moved = len(row.cells) > usual and (has_gaps or any(row.cells[last + 1 :]))
        # A row that is longer than others may have its number cut in any column.
        starts = range(last + 1) if len(row.cells) > max(width, min(widths)) else [last]
        splits = (_split_number(row.cells[start : start + 2]) for start in starts)
        if moved or any(row.cells[width:]):
            fault = f"has {len(row.cells)} cells, and the header has {width}"
        elif delimiter == "," and (split := next(filter(None, splits), "")):
            fault = f"seems to have the number {split} cut in two"
        else:
            continue
        errors.record(
            f"{name}:{row.line}: row {row.number} {fault}. Put quotes around each name or number "
            f"that holds {delimiter!r}, and give every column a header"
        )
    errors.raise_any()
    short = next((row for row in rows if 1 < len(row.cells) <= last), None)
    if short and not has_gaps:
        warn(
            f"{name}:{short.line}: row {short.number} has {len(short.cells)} cells, and the header "
            f"has {last + 1}. Its last cells are taken as empty: check that no other is left out"
        )


def _split_number(cells: list[Cell]) -> str:
    """The two cells as one number, if that is what they look like."""
    joined = ",".join(map(str, cells))
    return joined if re.fullmatch(r"\W{0,2}\d+,\d+(\.\d+)? ?\W?", joined) else ""
