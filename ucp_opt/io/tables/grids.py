"""All the cells of a text file, a workbook's sheet or a DataFrame, before their layout is known."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.io.tables.cells import Cell, SheetRow, Wanted, to_cell
from ucp_opt.io.tables.delimited import read_delimited
from ucp_opt.io.tables.other_files import refuse_other_bytes, refuse_other_text
from ucp_opt.io.tables.workbook import read_workbook
from ucp_opt.io.tables.workbook_parts import Merge
from ucp_opt.io.text.encodings import decode
from ucp_opt.io.text.files import read_bytes

_ZIP = b"PK\x03\x04"


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything.

    `title` is a workbook's name for the sheet, and `delimiter` is that of a text file.
    """

    source: str
    rows: list[SheetRow]
    title: str = ""
    delimiter: str = ""
    merges: Sequence[Merge] = ()


def read_grid(
    path: Path,
    wanted: Wanted | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    expected: Sequence[str] = (),
) -> Grid:
    """The cells of a file. Its content tells its kind, since extensions often lie.

    `wanted` tells the sheet and the delimiter, and the `expected` words tell a code page.
    """
    data, name = read_bytes(path), str(path)
    refuse_other_bytes(data, name)
    if data.startswith(_ZIP):
        rows, title, merges = read_workbook(data, name, sheet, wanted)
        grid = Grid(name, rows, title, merges=merges)
    elif sheet is not None:
        raise ProblemError(f'{name} is not a workbook, so it has no sheet "{sheet}"')
    else:
        text = decode(data, name, encoding, 'Save it as "CSV UTF-8", or set "encoding"', expected)
        refuse_other_text(text, name)
        rows, delimiter = read_delimited(text, name, wanted)
        grid = Grid(name, rows, delimiter=delimiter)
    if not rows:
        raise ProblemError(f"{name} is empty. It needs a header, and a row for each action")
    return grid


def is_frame(value: object) -> bool:
    """Whether this is a pandas DataFrame, without the cost of importing pandas."""
    return hasattr(value, "iloc") and hasattr(value, "columns")


def frame_grid(frame: Any) -> Grid:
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
    return Grid(name, [SheetRow(1, 0, header), *(r for r in rows if any(c != "" for c in r.cells))])


def _series_cells(series: Any) -> list[Cell]:
    values = series.tolist()
    if series.dtype == "float32":  # widened as it is, 0.1 would become 0.10000000149
        values = [float(str(value)) for value in series.to_numpy()]
    return ["" if gap else to_cell(v) for v, gap in zip(values, series.isna(), strict=True)]
