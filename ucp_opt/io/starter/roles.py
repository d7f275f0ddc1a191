"""Columns that tell nothing of how good an action is: its other labels, and sums of the rest."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ucp_opt.base.names import fold
from ucp_opt.io.starter.draft import DraftColumn
from ucp_opt.io.tables import vocabulary
from ucp_opt.io.tables.cells import Cell, cell_text
from ucp_opt.io.tables.naming import counts_rows, is_code, is_identifier
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.vocabulary import names_a_quality, word_set, words
from ucp_opt.io.tables.wording import cell_kind, ranks, truths

_SAMPLED_ROWS = 200
_LABELS = (
    vocabulary.NAMES
    | vocabulary.MAKERS
    | word_set(
        "key tag label alias nickname abbreviation symbol ticker shop store seller author street"
    )
)
_SUMMARIES = word_set("total sum score overall weighted average avg mean result final points")
_ARTICLE = re.compile(r"(?!(?:19|20)\d\d$)\d{3,}")
_ROUNDED = 0.051  # how far a sum may be from its cell, which often shows one decimal


def why_no_attribute(sheet: Sheet, at: int, naming: Sequence[int], given: Sequence[Cell]) -> str:
    """The reason, if the column only labels the actions. `given` are its distinct cells."""
    heading = sheet.header[at]
    rows = sheet.rows[:_SAMPLED_ROWS]
    cells = [row.cell(at) for row in rows]
    is_leading = at < max(naming, default=0) or at == sheet.first_column()
    is_rank = word_set(heading) <= {"rank", "ranking", "place", "position"}
    is_id = is_identifier(heading, is_leading)
    starts_at_one = cell_text(cells[0])[-1:] in ("0", "1") and not names_a_quality(heading)
    is_counter = is_identifier(heading, is_leading=True)
    if counts_rows(cells) and (is_counter or (is_leading and (is_rank or starts_at_one))):
        return "it numbers the rows"
    if len(given) <= 3 and len(truths(given)) == len(given):
        return ""  # whether it has an email or a website
    if is_id:
        return "it holds identifiers"
    found = word_set(heading)
    if found & vocabulary.NOTES and not names_a_quality(heading):
        return "it looks like a label or a note"
    texts = [cell_text(cell) for cell in cells]
    is_before = at < min(naming, default=0) and not names_a_quality(heading)
    if is_before and texts[0] and "" in texts and all(cell_kind(c) == "word" for c in given):
        return "it heads groups of rows"
    if len(set(texts)) < len(texts) or ranks(given):
        return ""
    are_words = all(cell_kind(cell) == "word" for cell in cells)
    are_codes = all(map(is_code, texts)) and (are_words or all(text[0] == "0" for text in texts))
    # Before the names, long whole numbers of one length are article numbers, and years are not.
    is_article = at < max(naming, default=0) and len({*map(len, texts)}) == 1
    is_article = is_article and all(map(_ARTICLE.fullmatch, texts))
    if (are_codes or is_article) and not names_a_quality(heading):
        return "it holds identifiers"
    if are_words:
        names = [" ".join(cell_text(row.cell(each)) for each in naming) for row in rows]
        echoes = sum(
            _echoes(fold(text), fold(name)) for text, name in zip(texts, names, strict=True)
        )
        if 2 * echoes > len(rows) or not _LABELS.isdisjoint(words(heading)[-1:]):
            return "it is a second label"
    return ""


def _echoes(text: str, name: str) -> bool:
    shorter, longer = sorted([text, name], key=len)
    return len(shorter) > 1 and shorter in longer


def without_derived(columns: Sequence[DraftColumn]) -> tuple[DraftColumn, ...]:
    """The columns, without a total score of those before it, or a ranking by such a score."""
    result: list[DraftColumn] = []
    score: DraftColumn | None = None
    for column in columns:
        found = word_set(column.label)
        if column.role == "attribute" and column.kind == "numbers" and found:
            if found <= _SUMMARIES and _sums_up(column, result):
                score = column
                column = replace(column, role="left out", reason="it sums up the other columns")
            elif score and found <= {"rank", "ranking", "place", "position", "final"}:
                column = replace(column, role="left out", reason=f'it follows from "{score.name}"')
        result.append(column)
    return tuple(result)


def _sums_up(column: DraftColumn, before: Sequence[DraftColumn]) -> bool:
    parts = [c for c in before if c.role == "attribute" and c.kind == "numbers"]
    table = np.array([c.cells[:_SAMPLED_ROWS] for c in (*parts, column)], float)
    table = table[:, ~np.isnan(table).any(axis=0)]
    if len(parts) < 2 or table.shape[1] < 2:
        return False
    weights = np.array([part.weight or 0.0 for part in parts])
    return any(
        np.allclose(each @ table[:-1] / divisor, table[-1], rtol=0, atol=_ROUNDED)
        for each in (np.ones(len(parts)), weights)
        for divisor in (1, each.sum() or 1)
    )
