"""Columns of words: their levels, and the order of those."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from ucp_opt.base.names import fold
from ucp_opt.io.starter.bounds import bound_ranks
from ucp_opt.io.starter.directions import Remarks, guess_direction
from ucp_opt.io.starter.draft import DraftColumn, Kind
from ucp_opt.io.tables.cells import Cell, is_blank, is_unmarked, shown_cell
from ucp_opt.io.tables.wording import ranks, truths

_MOST_LEVELS = 12  # nobody would rank more words by hand
_LONGEST_LEVEL = 40  # longer text is a description
_FREE = re.compile(r"(no|without|free|zero|low)[ _-]", re.IGNORECASE)  # as in "no annual fee"
_BY_SIZE = "their sizes, which may run the other way"
_ALL_DIFFERENT = 6  # rows from which words that never repeat are labels


class UnusableError(Exception):
    """Says why a column makes no attribute."""


def tick_or_blank(name: str, cells: Sequence[Cell], remarks: Remarks) -> DraftColumn | None:
    """The attribute of a column in which only the rows that have something are marked."""
    distinct = dict.fromkeys(cells)
    given = [cell for cell in distinct if not is_blank(cell)]
    if not given or len(given) > _MOST_LEVELS or not any(map(is_unmarked, distinct)):
        return None
    answers = truths(given)
    is_graded = "+" in answers and any(cell != "" and is_unmarked(cell) for cell in distinct)
    if len(answers) < len(given) or not all(answers.values()) or is_graded:
        return None
    levels = ["no" if is_unmarked(cell) else "yes" if cell in answers else None for cell in cells]
    column = DraftColumn(name, "attribute", "yes or no", levels, empty_means="no")
    return ordered(column, ["yes", "no"], remarks)


def word_column(
    name: str, cells: Sequence[Cell], remarks: Remarks, numbers: Collection[Cell]
) -> DraftColumn:
    """The attribute whose levels are the column's words. `numbers` are its cells that are not."""
    distinct = dict.fromkeys(cells)
    given = [cell for cell in distinct if not is_blank(cell)]
    signs = [cell for cell in distinct if cell != "" and is_unmarked(cell)]
    if given and signs and ranks([*given, *signs]):  # among + and ++, a dash is a grade
        given += signs
    if not given:
        raise UnusableError("it is empty")
    spellings: dict[str, str] = {}
    levels = {c: spellings.setdefault(fold(shown_cell(c)), shown_cell(c)) for c in given}
    answers = truths(given)
    are_answers = len(answers) == len(given)
    is_plain = len(spellings) <= 2 and all(word.isalpha() and word != "x" for word in spellings)
    if are_answers and not is_plain:
        levels = {cell: "yes" if answer else "no" for cell, answer in answers.items()}
    names = list(dict.fromkeys(levels.values()))
    if len(names) == 1 or (are_answers and len(set(answers.values())) == 1):
        raise UnusableError("it is the same in every row")
    if not are_answers and not ranks(names):
        if len(names) <= _MOST_LEVELS and (places := bound_ranks(names)):
            column = DraftColumn(name, "attribute", "words", [*map(levels.get, cells)])
            return _in_order(column, names, (places, False), remarks, _BY_SIZE)
        _require_levels(names, len(cells), given, numbers)
    kind: Kind = "yes or no" if are_answers else "words"
    return ordered(DraftColumn(name, "attribute", kind, [*map(levels.get, cells)]), names, remarks)


def _require_levels(
    names: Sequence[str], rows: int, given: Sequence[Cell], numbers: Collection[Cell]
) -> None:
    if 2 * len(numbers) > len(given):
        odd = next(cell for cell in given if cell not in numbers)
        raise UnusableError(
            f'it holds numbers, but also "{shown_cell(odd)}". Make that a number, or empty it'
        )
    if max(map(len, names)) > _LONGEST_LEVEL:
        raise UnusableError("it holds long texts, like notes")
    if len(names) > _MOST_LEVELS:
        raise UnusableError(f"it holds {len(names):,} different texts")
    if len(names) == rows >= _ALL_DIFFERENT:
        raise UnusableError("it has another text in every row, like a label")


def ordered(column: DraftColumn, levels: Sequence[str], remarks: Remarks) -> DraftColumn:
    """The column with its levels in the order of a familiar scale, or else as they come."""
    # "Yes, with a fee" and "✓ included" answer by their first word.
    firsts = {level: re.split(r"[,(]| - |(?<=\W) ", level)[0].strip() for level in levels}
    answers = truths(firsts.values())
    if answers.keys() == set(firsts.values()) and len(set(answers.values())) == 2:
        scale: tuple[dict[Cell, int], bool] = (
            {level: int(answers[firsts[level]]) for level in levels},
            False,
        )
    elif found := ranks(levels):
        scale = found
    else:
        return replace(column, order=tuple((level,) for level in levels), sureness="unsure")
    return _in_order(
        column, levels, scale, remarks, "a familiar scale, which may run the other way"
    )


def _in_order(
    column: DraftColumn,
    levels: Sequence[str],
    scale: tuple[dict[Cell, int], bool],
    remarks: Remarks,
    basis: str,
) -> DraftColumn:
    """`scale` is as `ranks` gives it. `basis` is the reason to give if nothing tells its top."""
    places, is_merit = scale
    if len(set(places.values())) == 1:
        raise UnusableError("it means the same in every row")
    direction, sureness, reason = guess_direction(remarks)
    if column.kind == "yes or no" and sureness != "stated" and (free := _FREE.match(column.name)):
        direction, sureness, reason = "more", "likely", f'the word "{free[1].lower()}"'
    if is_merit:
        direction, sureness, reason = "more", "likely", "a familiar scale"
    best_first = sorted(set(places.values()), reverse=direction == "more")
    order = tuple(tuple(level for level in levels if places[level] == at) for at in best_first)
    if column.kind == "words" and not reason:
        reason = basis
    return replace(column, order=order, sureness=sureness, reason=reason)
