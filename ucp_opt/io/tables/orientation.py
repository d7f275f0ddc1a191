"""Whether a table's actions are its rows or its columns. An attribute's cells are alike."""

import math
import statistics
from collections import Counter
from collections.abc import Sequence
from itertools import islice

from ucp_opt.io.tables.cells import Cell, cell_text
from ucp_opt.io.tables.headings import read_direction, read_heading
from ucp_opt.io.tables.naming import counts_rows, is_identifier
from ucp_opt.io.tables.other_tables import table_beside
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.row_labels import label_kind
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import CORNERS, NAMES, names_a_quality, word_set
from ucp_opt.io.tables.wording import cell_kind, signature

_SAMPLED_COLUMNS = 60
_FEW = 5  # numbers, of which none can be spared as an outlier
_MOST_ATTRIBUTES = 100  # a table with more rows lists actions in them
# By how many powers of ten columns must vary more than rows, to hint at or show a turned table.
_HINTING_SPREAD, _TELLING_SPREAD = 0.5, 1.2
_TELLING_MIXTURE = 0.2  # how many more of the cells must be out of place in columns than in rows


def guess_transposed(sheet: Sheet) -> bool | None:
    """Whether each column is an action. None means that it may be, but there is too little sign."""
    if len(sheet.rows) > _MOST_ATTRIBUTES:
        return False
    width = min(table_beside(sheet), default=len(sheet.header))
    filled = (at for at in range(width) if any(c != "" for c in sheet.column(at)))
    first, *used = [*islice(filled, _SAMPLED_COLUMNS)] or [0]
    if used and counts_rows(sheet.column(first)) and is_identifier(sheet.header[first], True):
        first, *used = used
    if any(_directs(sheet, at) for at in used):
        return True
    # Units and directions are unlike the numbers beside them, whichever way the table lies.
    used = [at for at in used if not _annotates(sheet.column(at)) and not _weighs(sheet, at)]
    rows = [row for row in sheet.rows if row.cell(first) != ""]
    rows = [row for row in rows if not _annotates([row.cell(at) for at in used])]
    down = [cell_text(row.cell(first)) for row in rows]
    if min(len(used), len(rows)) < 2 or 2 * sum(cell_kind(t) == "word" for t in down) <= len(down):
        return False
    corner, across = word_set(sheet.header[first]), [sheet.header[at] for at in used]
    body = [[row.cell(at) for at in used] for row in rows]
    columns = list(zip(*body, strict=True))
    # Each of these is above 0 if it speaks for columns as actions.
    familiar = _familiar_share(down) - _familiar_share(across)
    mixture = _mixture(columns) - _mixture(body)
    spread = _spread(columns) - _spread(body)
    if corner & CORNERS and not corner & NAMES - {"name"}:
        if mixture < 0 or (familiar <= 0 and spread <= -_HINTING_SPREAD):
            return False
        return True if familiar >= 0 else None if _familiar_share(down) else False
    if familiar < 0 or mixture < -_TELLING_MIXTURE / 2:
        return False
    if familiar > 0 and (mixture >= _TELLING_MIXTURE or spread > _HINTING_SPREAD):
        return True
    if spread < -_HINTING_SPREAD:
        return False
    if mixture >= _TELLING_MIXTURE:
        return True
    if familiar >= 0.5:
        return True if len(rows) > 2 or familiar > 0.5 else None
    # Points are added up for each action, so a row of totals hints at actions as columns.
    if not corner and label_kind(down[-1]) == "total" and spread <= _HINTING_SPREAD:
        return None
    is_long = len(rows) > _FEW * len(used)
    if spread <= _HINTING_SPREAD or is_long or any(cell_kind(text) != "word" for text in across):
        return False
    return True if spread > _TELLING_SPREAD and not _familiar_share(across) else None


def _annotates(line: Sequence[Cell]) -> bool:
    texts = [text for text in map(cell_text, line) if text]
    return 2 * sum(bool(read_direction(t)) or parse_unit(t).known for t in texts) > len(texts)


def _directs(sheet: Sheet, at: int) -> bool:
    """Whether the column says of each row that it is to be minimized or maximized."""
    texts = {cell_text(cell).lower() for cell in sheet.column(at)} - {""}
    is_plain = texts in ({"min", "max"}, {"cost", "benefit"}, {"minimize", "maximize"})
    return is_plain and label_kind(sheet.header[at] or "type") == "directions"


def _weighs(sheet: Sheet, at: int) -> bool:
    """Whether the column holds the weights of the rows, and not the weight of each in kilograms."""
    if label_kind(sheet.header[at]) != "weights":
        return False
    total = sum(r.point or r.comma or 0 for r in map(read_quantity, sheet.column(at)) if r)
    return any(math.isclose(total, whole, rel_tol=0.001) for whole in (1, 100))


def _familiar_share(labels: Sequence[str]) -> float:
    qualities = (names_a_quality(text) or bool(read_heading(text).unit) for text in labels)
    return sum(qualities) / len(labels)


def _mixture(lines: Sequence[Sequence[Cell]]) -> float:
    """The share of cells that are not of the commonest kind in their line."""
    tallies = [Counter(filter(None, map(signature, line))) for line in lines]
    odd = sum(tally.total() - max(tally.values()) for tally in tallies if tally)
    return odd / max(sum(tally.total() for tally in tallies), 1)


def _spread(lines: Sequence[Sequence[Cell]]) -> float:
    """Over how many powers of ten the numbers of a typical line run."""
    spans = []
    for line in lines:
        numbers = (r.point or r.comma for r in map(read_quantity, line) if r)
        if len(sizes := sorted(math.log10(abs(number)) for number in numbers if number)) > 1:
            odd = len(sizes) // 4 if len(sizes) > _FEW else 0  # such as weights and thresholds
            spans.append(sizes[-1 - odd] - sizes[odd])
    return statistics.median(spans) if spans else 0.0
