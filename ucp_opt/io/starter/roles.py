"""Columns that tell nothing of how good an action is: its other labels, and sums of the rest."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ucp_opt.base.names import fold, listing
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
_POINTS = word_set("score weighted points")
_SUMS_UP = "it sums up the other columns"
_ARTICLE = re.compile(r"(?!(?:19|20)\d\d$)\d{3,}")
_MARK = re.compile(r"\d\d?(?:[.,]\d+)?(?: ?/ ?\d+)?|[★☆⭐]+")
_COORDINATES = word_set("latitude longitude lat lon lng gps coordinates")
_PHONES = word_set("phone mobile cell fax telefon téléphone teléfono")
_PHONE = re.compile(r"[-+() .\d]{7,}")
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
    texts = [cell_text(cell) for cell in cells]
    # A "Note" is a mark in French and German, and a "photo" may be scored.
    are_marks = bool(ranks(given)) or all(_MARK.fullmatch(cell_text(cell)) for cell in given)
    if found & vocabulary.NOTES and not names_a_quality(heading) and not are_marks:
        return "it looks like a label or a note"
    if found and found <= _COORDINATES:
        return "it holds coordinates"
    if found & _PHONES and given and all(_PHONE.fullmatch(cell_text(cell)) for cell in given):
        return "it holds phone numbers"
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
                column = replace(column, role="left out", reason=_SUMS_UP)
            elif score and found <= {"rank", "ranking", "place", "position", "final"}:
                column = replace(column, role="left out", reason=f'it follows from "{score.name}"')
        result.append(column)
    return tuple(result)


def with_scores_settled(
    columns: Sequence[DraftColumn],
) -> tuple[tuple[DraftColumn, ...], list[str]]:
    """The columns and a doubt, where all hold points: a "cost" of 5 may then be the best one.

    A total of the points proves it.
    """
    scored = [c for c in columns if c.role == "attribute" and c.kind == "numbers"]
    costs = [c for c in scored if c.direction == "less" and c.sureness != "stated"]
    is_weighted = all(c.weight is not None for c in scored)
    totals = (word_set(c.label) for c in columns if c.reason == _SUMS_UP)
    is_proved = any(is_weighted or found & _POINTS for found in totals)
    top = 100 if is_weighted else 10
    are_points = all(
        not c.unit and all(0 <= n <= top and 2 * n % 1 == 0 for n in c.numbers) for c in scored
    )
    if not costs or not are_points or (len(scored) < 3 and not is_proved):
        return tuple(columns), []
    if is_proved:
        settled = {
            c.name: replace(c, direction="more", sureness="likely", reason="the total adds it")
            for c in costs
        }
        return tuple(settled.get(c.name, c) for c in columns), []
    settled = {c.name: replace(c, sureness="unsure") for c in costs}
    doubt = (
        "Every column seems to hold points, and less is read as better for "
        f"{listing(list(settled))}"
        ". If more points are better there too, reverse its scale in the file."
    )
    return tuple(settled.get(c.name, c) for c in columns), [doubt]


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
