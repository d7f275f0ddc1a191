"""A second table on the sheet: below the first after an empty row, or beside it."""

from collections.abc import Sequence

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import SheetRow, cell_text, filled, is_blank
from ucp_opt.io.tables.headings import read_direction
from ucp_opt.io.tables.row_labels import label_kind, row_label
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import CORNERS, NAMES, names_a_quality, word_set
from ucp_opt.io.tables.wording import cell_kind

_LONGEST = 500  # rows; people lay out several tables only on short sheets
_TYPED_BY = 30  # rows that tell whether a column holds numbers


def table_below(sheet: Sheet, naming: Sequence[int]) -> range:
    """The positions of the rows from another table's title or header to the end."""
    rows = sheet.rows if len(sheet.rows) <= _LONGEST and not sheet.origins else []
    gaps = [i for i in range(2, len(rows)) if rows[i].number > rows[i - 1].number + 1]
    for start, stop in zip(gaps, [*gaps[1:], len(rows)], strict=False):
        top = next((i for i in range(start, stop) if filled(rows[i].cells) > 1), stop)
        above, below = rows[:start], rows[top + 1 : stop]
        if len(below) < 2 or not _is_header(rows[top], above, below):
            continue
        if not _continues(sheet, naming, rows[top], above, below):
            return range(start, len(rows))
    return range(0)


def _numeric(rows: Sequence[SheetRow]) -> set[int]:
    """The columns in which most of these rows have a number."""
    rows = rows[:_TYPED_BY]
    columns = range(max(len(row.cells) for row in rows))
    counts = (sum(cell_kind(row.cell(at)) == "number" for row in rows) for at in columns)
    return {at for at, count in enumerate(counts) if 2 * count > len(rows)}


def _is_header(row: SheetRow, above: Sequence[SheetRow], below: Sequence[SheetRow]) -> bool:
    """Whether the row is different words, and no units or directions, over columns of numbers."""
    old, new = _numeric(above), _numeric(below)
    texts = [cell_text(row.cell(at)) for at in old | new if not is_blank(row.cell(at))]
    if not (old and new and texts) or len(set(texts)) < len(texts):
        return False
    remarks = sum(bool(read_direction(text)) or parse_unit(text).known for text in texts)
    # An action may have "sold out" for its price, but then has no word that headers have.
    cells = [cell_text(cell) for cell in row.cells]
    is_familiar = any(names_a_quality(t) or word_set(t) & (NAMES | CORNERS) for t in cells)
    is_new = old != new or row.cell(0) == "" or row_label(below[0], ()) == row_label(above[0], ())
    are_words = all(cell_kind(text) == "word" for text in texts)
    return are_words and remarks < len(texts) and (is_familiar or is_new)


def _continues(
    sheet: Sheet,
    naming: Sequence[int],
    top: SheetRow,
    above: Sequence[SheetRow],
    below: Sequence[SheetRow],
) -> bool:
    """Whether the header is the first one again, over more actions or their weights."""
    pairs = zip(top.cells, sheet.header, strict=False)
    changed = [at for at, (cell, own) in enumerate(pairs) if fold(cell_text(cell)) != fold(own)]
    if set(changed) - {sheet.first_column()}:
        return False
    old, new = ([row_label(row, naming) for row in rows] for rows in (above, below))
    if not any(new):
        return not changed
    return all(map(label_kind, new)) or 2 * len(set(new) - set(old)) > len(new)


def table_beside(sheet: Sheet) -> range:
    """The columns of another table, which an empty column parts from the first."""
    header, first = [fold(heading) for heading in sheet.header], sheet.first_column()
    if len(sheet.rows) > _LONGEST:
        return range(0)
    for start in range(first + 3, len(header) - 1):
        if header[start - 1] or any(cell != "" for cell in sheet.column(start - 1)):
            continue
        labels = [cell for cell in sheet.column(start) if cell != ""]
        if not labels:
            continue
        are_criteria = 2 * sum(fold(cell_text(c)) in header[:start] for c in labels) > len(labels)
        rows = [row for row in sheet.rows if not label_kind(row_label(row, (first,)))]
        ends = {
            max((row.number for row in rows if filled(row.cells[part])), default=0)
            for part in (slice(start), slice(start, None))
        }
        are_names = all(cell_kind(c) == "word" for c in labels) and len({*labels}) == len(labels)
        if are_criteria or header[start] == header[first] != "" or (are_names and len(ends) > 1):
            return range(start, len(header))
    return range(0)
