"""A table under its header, from a text file, a workbook or a DataFrame."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.io.tables.cells import Cell, SheetRow, Wanted, cell_text, to_cell
from ucp_opt.io.tables.delimited import read_delimited
from ucp_opt.io.tables.workbook import read_workbook
from ucp_opt.io.text.encodings import decode
from ucp_opt.io.text.files import read_bytes

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Sheet:
    """`title` is a workbook's name for the sheet, and `delimiter` is that of a text file."""

    source: str
    top: SheetRow
    rows: list[SheetRow]
    title: str = ""
    delimiter: str = ""

    @property
    def header(self) -> list[str]:
        return [cell_text(cell) for cell in self.top.cells]

    def column(self, column: int) -> list[Cell]:
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def first_column(self) -> int:
        """The first that holds anything: a table need not start in the corner of its sheet."""
        return next(
            column
            for column, heading in enumerate(self.header)
            if heading or any(cell != "" for cell in self.column(column))
        )

    def where(self, row: SheetRow | None = None) -> str:
        """The start of a message about the row, or else about the header."""
        if line := (row or self.top).line:
            return f"{self.source}:{line}"
        return f'{self.source}, sheet "{self.title}"' if self.title else self.source

    def at(self, row: SheetRow, column: int) -> str:
        """The start of a message about one cell."""
        heading = cell_text(self.top.cells[column])
        label = f'"{heading}"' if heading else column + 1
        return f"{self.where(row)}: row {row.number}, column {label}"


def read_sheet(
    path: Path,
    wanted: Wanted | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    expected: Sequence[str] = (),
) -> Sheet:
    """The table in a file. Its content tells its kind, since extensions often lie.

    `wanted` tells the header, and the `expected` words tell a code page.
    """
    data, name, title, delimiter = read_bytes(path), str(path), "", ""
    if data.startswith(_OLD_OFFICE):
        raise ProblemError(
            f"{name} is an old .xls workbook, or one with a password. Save it as .xlsx or CSV"
        )
    if data.startswith(_ZIP):
        rows, title = read_workbook(data, name, sheet, wanted)
    elif sheet is not None:
        raise ProblemError(f'{name} is not a workbook, so it has no sheet "{sheet}"')
    else:
        text = decode(data, name, encoding, 'Save it as "CSV UTF-8", or set "encoding"', expected)
        rows, delimiter = read_delimited(text, name, wanted)
    if not rows:
        raise ProblemError(f"{name} is empty. It needs a header, and a row for each action")
    return Sheet(name, rows[0], rows[1:], title, delimiter)


def is_frame(value: object) -> bool:
    """Whether this is a pandas DataFrame, without the cost of importing pandas."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def frame_sheet(frame: Any) -> Sheet:
    """A DataFrame, with its rows numbered as they would be under a header in a spreadsheet."""
    name = "the DataFrame"
    limits.enforce(len(frame), limits.ACTIONS, name, "rows of actions")
    # An index of words holds the actions' names. One of bare integers only counts the rows.
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    header = [to_cell(heading) for heading in frame.columns]
    if all(heading == "" for heading in header):
        raise ProblemError(f"{name} is empty. It needs a column for each attribute")
    columns = [_series_cells(frame.iloc[:, column]) for column in range(len(header))]
    rows = [
        SheetRow(number, 0, [*cells]) for number, cells in enumerate(zip(*columns, strict=True), 2)
    ]
    return Sheet(name, SheetRow(1, 0, header), [r for r in rows if any(c != "" for c in r.cells)])


def _series_cells(series: Any) -> list[Cell]:
    values = series.tolist()
    if series.dtype == "float32":  # widened as it is, 0.1 would become 0.10000000149
        values = [float(str(value)) for value in series.to_numpy()]
    return ["" if gap else to_cell(v) for v, gap in zip(values, series.isna(), strict=True)]
