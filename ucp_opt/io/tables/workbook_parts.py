"""What a quick look inside a workbook's archive tells: sizes, merged cells and stale formulas.

openpyxl takes minutes over a sheet that is too large, and reads no merged cells while streaming.
"""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple
from xml.etree import ElementTree

from ucp_opt.base import limits

_BLOCK = 1 << 22  # bytes unpacked at a time
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_FORMULA = re.compile(rb"</(?:\w+:)?f>")
_MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_COLUMN = re.compile(rb"[A-Z]{0,3}")


class Merge(NamedTuple):
    """Cells merged into one: rows as a spreadsheet numbers them, and columns from 0."""

    rows: range
    columns: range


class Survey(NamedTuple):
    merges: list[Merge]
    has_formulas: bool


class Parts:
    """An open workbook archive. `awaits_calculation` is whether it asks to be calculated anew."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        size = sum(member.file_size for member in archive.infolist())
        limits.enforce(size, limits.WORKBOOK_BYTES, name, "bytes once unpacked", "Save it as CSV")
        self._archive, self._name = archive, name
        self._surveys: dict[str, Survey] = {}
        main = "xl/workbook.xml"
        if main not in archive.namelist():
            main = next(path for path in self._links("").values() if "workbook" in path.lower())
        book, links = ElementTree.fromstring(archive.read(main)), self._links(main)
        self.titles = {
            sheet.get("name", ""): links[link]
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id") and link in links
        }
        self.awaits_calculation = any(
            settings.get(flag) in ("1", "true")
            for settings in book.iterfind("{*}calcPr")
            for flag in ("fullCalcOnLoad", "forceFullCalc")
        )

    def _links(self, part: str) -> dict[str, str]:
        """The paths of the parts that this one refers to, by their identifiers."""
        folder, file = posixpath.split(part)
        listed = self._archive.read(posixpath.join(folder, "_rels", f"{file}.rels"))
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join("/", folder, link.attrib["Target"])
            ).lstrip("/")
            for link in ElementTree.fromstring(listed)
        }

    def survey(self, title: str) -> Survey:
        """Refuse the sheet if it is past a limit, and find its merged cells and any formula."""
        if title not in self._surveys:
            merges: list[Merge] = []
            rows, cells, has_formulas = -1, 0, False  # one row is the header
            for block in self._blocks(title):
                for row in _ROW_END.split(block):
                    rows += b"</v>" in row or b"</is>" in row
                    if (last := row.rfind(b'<c r="')) >= 0:
                        cells += _column(row[last + 6 : last + 9]) + 1
                    else:  # some programs give no addresses, or write them another way
                        cells += row.count(b"</c>") + row.count(b"</x:c>")
                limits.enforce(cells, limits.SHEET_CELLS, self._name, "cells or more")
                limits.enforce(rows, limits.ACTIONS, self._name, "rows of actions or more")
                has_formulas = has_formulas or (b"f>" in block and bool(_FORMULA.search(block)))
                merges += [
                    Merge(range(int(top), int(end) + 1), range(_column(left), _column(right) + 1))
                    for left, top, right, end in _MERGE.findall(block)
                ]
            self._surveys[title] = Survey(merges, has_formulas)
        return self._surveys[title]

    def _blocks(self, title: str) -> Iterator[bytes]:
        """The sheet's XML in pieces that each end with a whole row."""
        with self._archive.open(self.titles[title]) as file:
            pending: list[bytes] = []
            while block := file.read(_BLOCK):
                whole, end, rest = block.rpartition(b"row>")
                if end:
                    yield b"".join([*pending, whole, end])
                    pending.clear()
                pending.append(rest)
            yield b"".join(pending)


@lru_cache(maxsize=4096)
def _column(reference: bytes) -> int:
    """The position, from 0, of the column in a reference such as `AB12`."""
    letters = _COLUMN.match(reference)
    assert letters is not None
    return sum((letter - 64) * 26**n for n, letter in enumerate(reversed(letters[0]))) - 1
