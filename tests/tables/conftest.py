import io

import openpyxl
import pytest


@pytest.fixture
def table(tmp_path):
    """Saves text or bytes as a table, and gives its path."""

    def table(content):
        path = tmp_path / "t.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return table


@pytest.fixture
def book(table):
    """Saves rows as a workbook, with number formats by cell and ranges to merge."""

    def book(rows, formats=(), merges=()):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        for cell, style in dict(formats).items():
            workbook.active[cell].number_format = style
        for cells in merges:
            workbook.active.merge_cells(cells)
        workbook.save(data := io.BytesIO())
        return table(data.getvalue())

    return book
