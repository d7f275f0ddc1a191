"""The columns that a person would call the actions by, and the names that they give."""

import re
from collections import Counter
from collections.abc import Sequence

from ucp_opt.base.names import fold
from ucp_opt.io.tables import vocabulary
from ucp_opt.io.tables.cells import Cell, cell_text, is_blank
from ucp_opt.io.tables.other_tables import table_beside
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.vocabulary import word_set, words
from ucp_opt.io.tables.wording import cell_kind, ranks

_SAMPLED_ROWS = 300
_SAMPLED_COLUMNS = 60
_LONGEST_NAME = 80  # characters, on average; longer texts are descriptions
_CODE = re.compile(r"[A-Z]{0,5}[-_ ]?\d{3,}[-\w]*|[0-9a-f-]{12,}|\S+://\S+")
_KINDS = word_set("color colour clarity grade class type kind category material status")
_VARIANTS = word_set("trim variant version edition configuration tier plan model name surname")


def action_names(sheet: Sheet, naming: Sequence[int]) -> list[str]:
    """A different name for each row, or "" where it has none. With no column, rows go by number.

    Rows that will be left out count as repeats too, so that filling a cell renames no other.
    """
    word = sheet.row_word
    if not naming:
        return [f"{word} {row.number}" for row in sheet.rows]
    parts = [[cell_text(cell).replace("\xa0", " ") for cell in sheet.column(at)] for at in naming]
    names = parts[0]
    if len(parts) > 1:
        names = [" ".join(filter(None, own)) for own in zip(*parts, strict=True)]
    while repeated := {name for name, count in Counter(names).items() if name and count > 1}:
        names = [
            f"{name} ({word} {row.number})" if name in repeated else name
            for name, row in zip(names, sheet.rows, strict=True)
        ]
    return names


def is_identifier(heading: str, is_leading: bool) -> bool:
    """Whether the header is like `ID`, `#` or `part number`, or is `No.` before the names."""
    found = words(heading)
    if not found or "of" in found:
        return heading.strip() in ("#", "№")
    if found[-1] in vocabulary.IDENTIFIERS or found[0] == "id" or found[-1].endswith("nummer"):
        return True
    if heading.rstrip().endswith("#") and found[-1] in vocabulary.NUMBERED:
        return True
    if len(found) == 2 and (found[1] in ("no", "nr", "number")):
        return found[0] in vocabulary.NUMBERED
    return is_leading and len(found) == 1 and found[0] in vocabulary.COUNTERS


def is_code(text: str) -> bool:
    """Whether the text is like a part number, a hash or a link."""
    return bool(_CODE.fullmatch(text))


def counts_rows(cells: Sequence[Cell]) -> bool:
    """Whether the cells run 101, 102, 103 or A1, A2, A3, apart from a few that are asides."""
    texts = [re.sub(r"^[A-Za-z#]{1,3}|[.)]$", "", cell_text(c)) for c in cells[:_SAMPLED_ROWS]]
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 16]
    if len(numbers) < max(2, len(texts) / 2) or (len(numbers) == 2 and numbers[0] > 1):
        return False
    return numbers == list(range(numbers[0], numbers[0] + len(numbers)))


class _Candidate:
    """How well one column would name the actions."""

    def __init__(self, sheet: Sheet, at: int) -> None:
        self.at, heading = at, sheet.header[at]
        self.cells = [row.cell(at) for row in sheet.rows[:_SAMPLED_ROWS]]
        self.texts = [cell_text(cell) for cell in self.cells]
        given = [cell_text(cell) for cell in self.cells if not is_blank(cell)]
        distinct = set(given)
        self.words = word_set(heading)
        self.distinct = len({*map(fold, distinct)}) / max(len(self.cells), 1)
        self.is_filled = 2 * len(given) > len(self.cells)
        self.is_maker = bool(self.words & vocabulary.MAKERS)
        self.is_called_name = (
            bool(self.words)
            and words(heading)[-1] in vocabulary.NAMES
            and not vocabulary.names_a_quality(heading)
        )
        self.is_id = is_identifier(heading, at == sheet.first_column())
        self.is_code = 2 * sum(map(is_code, distinct)) > len(distinct)
        self.is_text = (
            2 * sum(cell_kind(text) == "word" or text.isalpha() for text in distinct)
            >= len(distinct)
            > 0
            and sum(map(len, distinct)) <= _LONGEST_NAME * len(distinct)
            and "=" not in heading
        )
        is_first = at == sheet.first_column()
        self.is_quality = (
            not is_first
            and not self.is_called_name
            and (
                vocabulary.names_a_quality(heading) or bool(ranks(distinct) or self.words & _KINDS)
            )
        )
        # Further in, words that often repeat are an attribute's levels, unless called names.
        enough = 0.5 if is_first or self.is_called_name or self.is_id else 0.9
        self.tells_apart = self.distinct > enough or (self.is_called_name and len(distinct) > 2)
        self.is_note = bool(self.words & vocabulary.NOTES) and not is_first


def guess_naming(sheet: Sheet) -> tuple[int, ...]:
    """The columns that name the actions, or none if their row numbers must serve."""
    width = min(table_beside(sheet), default=len(sheet.header))
    columns = [_Candidate(sheet, at) for at in range(min(width, _SAMPLED_COLUMNS))]
    filled = [column for column in columns if column.is_filled]
    labels = [
        column
        for column in filled
        if (column.is_text or (column.is_called_name and len(column.words) == 1))
        and not column.is_quality
        and column.tells_apart
    ]
    ids = [c for c in filled if c.distinct > 0.5 and c.is_id]
    ids += [c for c in filled[:1] if counts_rows(c.cells) and not c.words - vocabulary.NAMES]
    if ids:  # an identifier is a better name than an attribute's words that happen to differ
        labels = [c for c in labels if c.distinct > 0.8 or c.is_called_name]
    if not labels:
        return _by_several_words(filled) if not ids else (ids[0].at,)

    def merit(column: _Candidate) -> tuple[bool, ...]:
        is_telling = column.distinct > 0.5
        is_readable = not (column.is_id or (column.is_code and not column.is_called_name))
        is_own_name = bool(column.words & {"name", "model", "title", "product"})
        return (
            not column.is_note,
            is_readable and (column.is_text or is_own_name),
            not column.is_maker or column.words >= {"model"},
            is_telling,
            is_own_name or column.distinct > 0.8,
            column.is_called_name
            and (column is labels[0] or (is_own_name and len(column.words) == 1)),
        )

    best = max(labels, key=merit)
    if counts_rows(best.cells):
        best = next((column for column in labels if "name" in column.words), best)
    return _completed(best, filled)


def _completed(best: _Candidate, columns: Sequence[_Candidate]) -> tuple[int, ...]:
    """The column with its maker before it, and with a variant after it if names still repeat."""
    chosen = [best]
    for other in columns:
        belongs_before = other.is_maker or other.words == {"first", "name"}
        if other is not best and other.is_text and belongs_before and not best.is_maker:
            pairs = zip(other.texts, best.texts, strict=True)
            is_said = 2 * sum(fold(a) in fold(b) for a, b in pairs) > len(best.texts)
            if not is_said and (other.at < best.at or _share([best]) < _share([best, other])):
                chosen.insert(0, other)
                break
    for other in columns:
        if other.at > best.at and other not in chosen and other.is_text and not other.is_quality:
            is_surname = best.words == {"first", "name"} and other.words & {"last", "surname"}
            if is_surname or (
                other.words & _VARIANTS and _share(chosen) < _share([*chosen, other])
            ):
                chosen.append(other)
    return tuple(column.at for column in chosen)


def _by_several_words(columns: Sequence[_Candidate]) -> tuple[int, ...]:
    """The first columns, if they hold words that tell the rows apart only together."""
    for count in (2, 3):
        first = columns[:count]
        are_labels = all(c.is_text and not c.is_quality and not c.is_note for c in first)
        if len(columns) > count and are_labels and _share(first) == 1:
            return tuple(column.at for column in first)
    return tuple(c.at for c in columns[:1] if c.is_text and (c.is_called_name or c.is_maker))


def _share(columns: Sequence[_Candidate]) -> float:
    """The share of the rows that the columns tell apart."""
    return len(set(zip(*(column.texts for column in columns), strict=True))) / len(columns[0].texts)
