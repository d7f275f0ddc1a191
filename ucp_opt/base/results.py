"""What all results share: one description serves as text, HTML, JSON and a DataFrame."""

import dataclasses
import html
import math
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from ucp_opt.base.errors import optional_module
from ucp_opt.base.formatting import figure
from ucp_opt.base.names import printable


@dataclasses.dataclass(frozen=True)
class Table:
    """Rows of text, numbers and None under a header."""

    header: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def text(self) -> str:
        lines = [[printable(_cell(cell)) for cell in row] for row in (self.header, *self.rows)]
        for column, cells in enumerate(zip(*lines, strict=True)):
            width = max(map(_width, cells))
            numeric = all(_is_figure(cell) for cell in cells[1:])
            for line in lines:
                padding = " " * (width - _width(line[column]))
                line[column] = padding + line[column] if numeric else line[column] + padding
        return "\n".join(f"  {'  '.join(line)}".rstrip() for line in lines)

    def html(self) -> str:
        def line(tag: str, row: Sequence[Any]) -> str:
            return f"<tr>{''.join(f'<{tag}>{_escape(_cell(cell))}</{tag}>' for cell in row)}</tr>"

        body = "".join(line("td", row) for row in self.rows)
        return f"<table><thead>{line('th', self.header)}</thead><tbody>{body}</tbody></table>"


Part = str | Table


class Result:
    """The base of the frozen dataclasses that the library returns.

    A field declared with `repr=False` serves the display, and stays out of `to_dict`.
    """

    def _parts(self) -> Sequence[Part]:
        """The lines and tables that a person reads. An empty line ends a paragraph."""
        raise NotImplementedError

    def _table(self) -> Table:
        """The result's main table, whole and unrounded."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """Convert the result to plain data, with the keys that `--json` prints."""
        return plain(self)

    def to_frame(self) -> Any:
        """Convert the result's main table to a pandas DataFrame.

        Returns:
            The table, whole and unrounded.

        Raises:
            ProblemError: pandas is not installed.
        """
        table = self._table()
        pandas = optional_module("pandas", "pandas", "to_frame()")
        return pandas.DataFrame(list(table.rows), columns=list(table.header))

    def __str__(self) -> str:
        return parts_as_text(self._parts())

    def _repr_html_(self) -> str:
        parts = (part for part in self._parts() if part)
        body = (p.html() if isinstance(p, Table) else f"<p>{_escape(p)}</p>" for p in parts)
        # The classes keep a notebook from reading dollar signs in names as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(body)}</div>'


def main_table(result: Result) -> Table:
    """The table that `to_frame` converts."""
    return result._table()


def parts_as_text(parts: Sequence[Part]) -> str:
    return "\n".join(p.text() if isinstance(p, Table) else printable(p) for p in parts)


def plain(value: Any) -> Any:
    """Dataclasses and containers as JSON's types. An infinite number becomes None."""
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if dataclasses.is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value) if f.repr}
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value


def _cell(value: Any) -> str:
    if value is None:
        return "-"
    return figure(value) if isinstance(value, float) else str(value)


def _is_figure(cell: str) -> bool:
    return not cell.strip("0123456789.,%e+-")


def _width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return len(text) + wide - sum(bool(unicodedata.combining(char)) for char in text)


def _escape(text: str) -> str:
    return html.escape(printable(text))
