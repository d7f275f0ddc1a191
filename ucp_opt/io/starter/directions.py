"""Whether more or less of a column is better, and how sure that is."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ucp_opt.base.names import fold
from ucp_opt.io.starter.draft import Sureness
from ucp_opt.io.tables import vocabulary
from ucp_opt.io.tables.asides import Aside, stated_direction
from ucp_opt.io.tables.cells import SheetRow, cell_text, filled, is_blank
from ucp_opt.io.tables.headings import Direction, Heading, read_direction, read_heading
from ucp_opt.io.tables.other_tables import table_beside
from ucp_opt.io.tables.quantities import PRICE_SIGNS, read_quantity
from ucp_opt.io.tables.row_labels import label_kind
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import word_set, words

_RATINGS = word_set("score rating stars grade points satisfaction")
# After a bad thing, these make a good one: noise cancelling, damage cover.
_REMEDIES = word_set(
    "free cancelling canceling cancellation reduction protection resistance insulation cover "
    "control included relief off"
)
_COSTLY = re.compile(
    r"\bco2|(?:energy|fuel|power|water|memory|ram|cpu) (?:use|usage|draw)\b"
    r"|(?:model|file|download|class) size|battery charging"
)
# A time that one spends waiting for these is better short.
_WAITS = word_set(
    "delivery shipping charging charge lap setup response boot lead walk drive travel"
)
_TIME_SPANS = word_set("time duration distance weight")


class Verdict(NamedTuple):
    direction: Direction
    sureness: Sureness
    reason: str


@dataclass(frozen=True)
class Remarks:
    """What the table says of one column, in its header and in rows of units and the like.

    `source` is where it states the heading's direction, and `group` is the header above its own.
    """

    heading: Heading
    source: str = "its header"
    group: str = ""
    doubt: str = ""


def column_remarks(sheet: Sheet, asides: Sequence[Aside]) -> list[Remarks]:
    headings = [read_heading(text) for text in sheet.header]
    has_max = any(heading.direction for heading in headings)
    remarks = []
    criteria = _listed_criteria([aside.row for aside in asides if aside.kind == "table"])
    if beside := table_beside(sheet):
        rows = [row._replace(cells=row.cells[beside[0] :]) for row in (sheet.top, *sheet.rows)]
        criteria |= _listed_criteria(rows)
    for at, heading in enumerate(headings):
        own = Remarks(heading, group=sheet.groups[at] if at < len(sheet.groups) else "")
        for aside in asides:
            own = _with_aside(own, aside, at, sheet.row_word)
        if listed := criteria.get(fold(sheet.header[at])) or criteria.get(fold(heading.label)):
            own = _with_listing(own, *listed)
        if heading.says_min:
            own = _with_min_settled(own, sheet.header[at], has_max)
        elif "(max)" in fold(sheet.header[at]) and _suggested(heading.label) == "less":
            own = replace(own, doubt=_doubt(sheet.header[at], "max is read as maximize", "less"))
        remarks.append(own)
    return remarks


def _listed_criteria(rows: Sequence[SheetRow]) -> dict[str, tuple[SheetRow, SheetRow]]:
    """The rows of another table by their first cell, each with that table's header."""
    rows = [row for row in rows if filled(row.cells) > 1]
    firsts = (next(filter(None, map(cell_text, row.cells))) for row in rows[1:])
    return {fold(first): (row, rows[0]) for first, row in zip(firsts, rows[1:], strict=True)}


def _with_listing(remarks: Remarks, row: SheetRow, top: SheetRow) -> Remarks:
    """The remarks with the weight and the direction from a table that lists the criteria."""
    heading, source = remarks.heading, remarks.source
    for cell, above in zip(row.cells, map(cell_text, top.cells), strict=False):
        kind = label_kind(above)
        if kind == "weights" and (reading := read_quantity(cell)):
            heading = replace(heading, weight=reading.point or reading.comma or 0.0)
        elif kind == "directions" and (direction := stated_direction(cell, above)):
            heading, source = replace(heading, direction=direction), f"row {row.number}"
    return replace(remarks, heading=heading, source=source)


def _with_aside(remarks: Remarks, aside: Aside, at: int, row_word: str) -> Remarks:
    cell, heading = aside.row.cell(at), remarks.heading
    if aside.kind == "directions" and (direction := stated_direction(cell, aside.label)):
        source = f"{row_word} {aside.row.number}"
        return replace(remarks, heading=replace(heading, direction=direction), source=source)
    if is_blank(cell) or cell == aside.label:
        return remarks
    if aside.kind == "weights" and (reading := read_quantity(cell)):
        heading = replace(heading, weight=reading.point or reading.comma or 0.0)
    elif aside.kind in ("units", "remark"):
        said = cell_text(cell).strip("()[]")
        said = re.sub(r"[()[\]]|(?=[↑↓])", ",", said)  # "km (max)" is two remarks
        told = read_heading(f"x [{said}]" if aside.kind == "units" else f"x ({said})")
        if told.says_min and told.unit:
            told = replace(told, says_min=False, direction="less")
        heading = replace(
            heading,
            unit="min" if told.says_min else told.unit or heading.unit,
            direction=told.direction or heading.direction,
            best=heading.best if told.best is None else told.best,
            worst=heading.worst if told.worst is None else told.worst,
        )
    return replace(remarks, heading=heading)


def _with_min_settled(remarks: Remarks, header: str, has_max: bool) -> Remarks:
    """`(min)` is minutes after a time, and otherwise asks for the least."""
    heading = remarks.heading
    is_time = bool(word_set(heading.label) & vocabulary.TIMES)
    if heading.direction or (is_time and not heading.unit and not has_max):
        return replace(remarks, heading=replace(heading, unit=heading.unit or "min"))
    is_clear = heading.unit or (has_max and not is_time) or _suggested(heading.label) == "less"
    doubt = _doubt(header, "min is read as minimize, and not as minutes", "more")
    return replace(
        remarks, heading=replace(heading, direction="less"), doubt="" if is_clear else doubt
    )


def _doubt(header: str, reading: str, other: Direction) -> str:
    return f'In "{header}", {reading}. If {other} is better, reverse its scale in the file.'


def guess_direction(remarks: Remarks, unit: str = "", numbers: Sequence[float] = ()) -> Verdict:
    """What the table states outranks what a word or a unit suggests."""
    heading = remarks.heading
    if heading.direction:
        sureness: Sureness = "unsure" if remarks.doubt else "stated"
        return Verdict(heading.direction, sureness, f"{remarks.source} says so")
    if numbers and (direction := _by_scale(heading, min(numbers), max(numbers))):
        return Verdict(direction, "stated", "its header says so")
    measure = parse_unit(unit)
    if measure.dimension == "score":  # five stars for price mean a good price
        is_plain = _suggested(heading.label) != "less"
        return Verdict("more", "likely" if is_plain else "unsure", "it is a rating")
    found = word_set(heading.label)
    if measure.dimension == "time" and found & _WAITS and not found & vocabulary.LONG_IS_BETTER:
        return Verdict("less", "likely", f'the word "{min(found & _WAITS)}"')
    if verdict := _by_words(heading.label):
        return verdict
    if measure.is_money or unit == PRICE_SIGNS:
        return Verdict("less", "unsure", "it is money")
    for way in (read_direction(word) for word in words(remarks.group)[:1]):
        if way:
            return Verdict(way, "likely", f'it is under "{remarks.group}"')
    if verdict := _by_words(remarks.group):
        return Verdict(verdict.direction, "unsure", f'it is under "{remarks.group}"')
    return Verdict("more", "unsure", "")


def _by_scale(heading: Heading, low: float, high: float) -> Direction | None:
    """The direction from `5=best` or `1=worst`, given the column's least and greatest."""
    if heading.best is not None and heading.worst is not None:
        return "more" if heading.best > heading.worst else "less"
    if heading.best is not None:
        return "more" if heading.best > max((low + high) / 2, 1) else "less"
    if heading.worst is not None:
        return "less" if heading.worst > max((low + high) / 2, 1) else "more"
    return None


def _suggested(label: str) -> Direction | None:
    verdict = _by_words(label)
    return verdict.direction if verdict else None


def _by_words(label: str) -> Verdict | None:
    found = words(label)
    less = [word for word in found if vocabulary.is_burden(word)]
    more = [word for word in found if word in vocabulary.MORE_IS_BETTER]
    if costly := _COSTLY.search(fold(label)):
        return Verdict("less", "likely", f'"{costly[0]}"')
    if not less:
        return Verdict("more", "likely", f'the word "{more[0]}"') if more else None
    reason = f'the word "{less[0]}"'
    if remedy := [word for word in found[found.index(less[0]) :] if word in _REMEDIES]:
        return Verdict("more", "likely", f'the words "{less[0]}" and "{remedy[0]}"')
    long = [word for word in more if word in vocabulary.LONG_IS_BETTER]
    is_span = set(less) <= _TIME_SPANS and not {"charge", "charging", "weight"} & set(found)
    if long and (is_span or found[-1] in long):
        return Verdict("more", "likely", f'the word "{long[0]}"')
    if "per" in found and more and found.index(more[0]) < found.index("per") < found.index(less[0]):
        return Verdict("more", "likely", f'the word "{more[0]}"')
    return Verdict("less", "unsure" if _RATINGS.intersection(found) else "likely", reason)
