"""Writing tables as CSV."""

import csv
import io
import math
from typing import Any

from ucp_opt.base.formatting import exact
from ucp_opt.base.names import printable
from ucp_opt.base.results import Table

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def csv_text(table: Table) -> str:
    """The table as CSV, with numbers in full, in which no spreadsheet will find a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_cell(value) for value in row] for row in (table.header, *table.rows))
    return text.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, str):
        # A spreadsheet may split at semicolons too, so each piece could start a cell.
        return ";".join(map(_disarm, printable(value).split(";")))
    if isinstance(value, float):
        return "" if math.isnan(value) else exact(value)
    return "" if value is None else str(value)


def _disarm(text: str) -> str:
    return f"'{text}" if text.lstrip(' "').startswith(_FORMULA_STARTS) else text
