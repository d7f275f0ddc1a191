"""The cells and rows of a spreadsheet, whatever kind of file held them."""

import datetime
from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from ucp_opt.base.formatting import exact
from ucp_opt.base.names import fold

# A float was stored as a number, so it has no spelling to settle. Text has no space at its ends.
Cell = str | float

# Tells whether a header cell names a column that the reader is looking for.
Wanted = Callable[[str], bool]

HEADER_SEARCH = 200  # the rows, other than empty ones, among which the header is sought

_BLANKS = frozenset(
    """|na|n/a|n.a.|#n/a|<na>|nan|null|-|--|---|?|??|???|...|tbd|tba|tbc|t.b.d.|n.d.|n/k|k.a.|unknown
    |missing|no data|not known|not stated|n/d|t.b.a.|poa|on request|no idea|unk|unclear|not sure
    |don't know|not given|not listed|not specified|not tested|to be confirmed|to be determined
    |to be decided|to be announced|t.b.c.|(?)|¿?|unbekannt|keine angabe|k. a.|auf anfrage|inconnu
    |n.c.|desconocido|sin datos|s/d|onbekend|н/д|нет данных|不明""".replace("\n    ", "").split("|")
)
_LONGEST_BLANK = max(map(len, _BLANKS))
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad"))


class Percentage(float):
    """A stored number that the spreadsheet shows as a percentage."""


class Annotated(str):
    """A workbook's number, with the unit that its format shows or the formula that it stands for.

    Its text holds both, so that 2 GB and 2 TB are different cells.
    """

    stored: Cell
    unit: str

    def __new__(cls, stored: Cell, unit: str = "", formula: str = "") -> "Annotated":
        cell = super().__new__(cls, formula or f"{cell_text(stored)} {unit}")
        cell.stored, cell.unit = stored, unit
        return cell

    @property
    def is_formula(self) -> bool:
        """Whether the stored number is only a placeholder for a result never calculated."""
        return not self.unit


class SheetRow(NamedTuple):
    number: int  # as a spreadsheet shows it
    line: int  # as a text editor shows it, or 0 if the file is not text
    cells: list[Cell]

    def cell(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


def trim(text: str) -> str:
    """The text without the spaces and invisible marks that pasting leaves behind."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def to_cell(value: Any) -> Cell:
    """A value from a workbook or a DataFrame."""
    if isinstance(value, float):
        return float(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(int(value))  # a float would round a long part number
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return "" if value is None else trim(str(value))


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Percentage):
        return f"{100 * cell:.15g}%"
    if isinstance(cell, Annotated):
        return cell_text(cell.stored)
    return cell if isinstance(cell, str) else exact(cell)


def shown_cell(cell: Cell) -> str:
    """The cell as a spreadsheet shows it, with the unit of its format."""
    return str(cell) if isinstance(cell, Annotated) else cell_text(cell)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds one of the usual marks for a missing value."""
    if not isinstance(cell, str) or len(cell) > _LONGEST_BLANK or cell[:1].isdigit():
        return False
    return (fold(cell).strip("$€£ ") or cell) in _BLANKS  # an account shows nothing as $ -


def is_unmarked(cell: Cell) -> bool:
    """Whether the cell is empty or a dash. Unlike `?`, these may stand for "no" or "none"."""
    return cell in ("", "-", "--", "---", "–", "—", "−")


def filled(cells: Sequence[Cell]) -> int:
    return len(cells) - cells.count("")


class Header(NamedTuple):
    """A guess at the header. Of two guesses, the better compares greater."""

    matches: int  # cells that name a wanted column
    wordy: bool  # no data row was mistaken for it
    fit: float  # the share of the rows below that are as wide as it
    position: int  # counted down from 0, so that an earlier row is better

    @property
    def row(self) -> int:
        return -self.position


def find_header(rows: Sequence[SheetRow], wanted: Wanted | None) -> Header:
    """The row that names the most wanted columns, or else the first too full for a title."""
    rows = rows[:HEADER_SEARCH]
    if not rows:
        return Header(0, False, 0.0, 0)
    counts = [filled(row.cells) for row in rows]
    matches = [sum(map(wanted, map(cell_text, row.cells))) if wanted else 0 for row in rows]
    if any(matches):
        at = max(range(len(rows)), key=lambda i: (matches[i], min(counts[i], 2)))
    else:
        usual = sorted(counts)[len(counts) * 3 // 4]
        at = next(i for i, count in enumerate(counts) if count > 0.6 * usual)
    header, below = rows[at].cells, rows[at + 1 :]
    wordy = counts[at] > 1 and all(any(map(str.isalpha, cell_text(c))) for c in header if c != "")
    fitting = sum(len(row.cells) == len(header) > 1 for row in below)
    return Header(matches[at], wordy, (fitting + (len(header) > 1)) / (len(below) + 1), -at)
