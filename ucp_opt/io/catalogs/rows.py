"""Which of a catalogue's rows are actions."""

from collections.abc import Sequence

from ucp_opt.base.errors import warn
from ucp_opt.base.names import fold, listing
from ucp_opt.io.catalogs.catalog import SkippedRow
from ucp_opt.io.catalogs.columns import Column
from ucp_opt.io.catalogs.options import Options
from ucp_opt.io.tables.asides import Aside, find_asides
from ucp_opt.io.tables.cells import cell_text
from ucp_opt.io.tables.row_labels import row_label
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.text.locations import ErrorList

IGNORED = 'it is listed under "ignore_rows"'
_WARNED = 5  # asides of one table; more would bury the result


def listed_rows(
    sheet: Sheet, naming: Sequence[int], names: Sequence[str], listed: Sequence[str], key: str
) -> set[int]:
    """The positions of the rows that a key lists, by their names or as `row 7`."""
    wanted = {fold(entry): entry for entry in listed}
    found, met = set(), set()
    for i, row in enumerate(sheet.rows if wanted else ()):
        spellings = names[i], row_label(row, naming), f"{sheet.row_word} {row.number}"
        if matches := wanted.keys() & map(fold, spellings):
            found.add(i)
            met |= matches
    if absent := [f'"{entry}"' for folded, entry in wanted.items() if folded not in met]:
        warn(f'{sheet.source} has no {sheet.row_word} {listing(absent)}, which "{key}" lists')
    return found


def other_rows(
    sheet: Sheet,
    columns: Sequence[Column],
    naming: Sequence[int],
    names: Sequence[str],
    options: Options,
) -> dict[int, str]:
    """The positions of the rows that are no actions, and why.

    Unless a key lists it, a row that can be read as an action stays one, with a warning.
    """
    ignored = listed_rows(sheet, naming, names, options.ignore_rows, "ignore_rows")
    kept = listed_rows(sheet, naming, names, options.keep_rows, "keep_rows")
    asides = {i: aside for i, aside in find_asides(sheet, naming).items() if i not in kept}
    reasons = {i: asides[i].reason if i in asides else IGNORED for i in ignored}
    doubts = []
    for i, aside in asides.items():
        if aside.by_numbers:  # too faint a sign to warn of at every command
            continue
        # A name with no figures beside it may be an action that is not filled in yet.
        if i in ignored or (names[i] and aside.kind in ("heading", "remark", "footnote")):
            continue
        if names[i] and all(column.accepts(column.cells[i]) for column in columns):
            doubts.append(_doubt(sheet, aside, "is read as an action, but"))
        elif aside.sure:
            reasons[i] = aside.reason
            if names[i] and aside.kind not in ("header", "rule"):
                doubts.append(_doubt(sheet, aside, "is left out, as"))
    for doubt in doubts[:_WARNED]:
        warn(doubt)
    return reasons


def _doubt(sheet: Sheet, aside: Aside, verdict: str) -> str:
    reason = aside.reason if aside.sure else "its name suggests that it sums up the others"
    return (
        f'{sheet.where(aside.row)}: {sheet.row_word} {aside.row.number}, "{aside.label}", '
        f'{verdict} {reason}. List it under "ignore_rows" in "catalog", or under "keep_rows" if '
        "it is an action"
    )


def incomplete_rows(
    sheet: Sheet,
    columns: Sequence[Column],
    naming: Sequence[int],
    names: Sequence[str],
    others: dict[int, str],
    skip: bool,
    errors: ErrorList,
) -> dict[int, str]:
    """The positions of the rows that lack a name or a cell that is used, and which."""
    gaps = {i: naming[0] for i, name in enumerate(names) if not name}
    for column in columns:
        for i in column.gaps():
            gaps.setdefault(i, column.position)
    gaps = {i: gaps[i] for i in sorted(gaps) if i not in others}
    if not skip or len(gaps) + len(others) == len(names):
        advice = "Every row has such a gap" if skip else 'Fill it in, or set "missing: skip"'
        for i, at in gaps.items():
            mark = cell_text(sheet.rows[i].cell(at))
            fault = f'"{mark}" stands for an empty cell' if mark else "the cell is empty"
            if not names[i]:
                fault += ', and this column names the actions ("name" picks another)'
            errors.record(f"{sheet.at(sheet.rows[i], at)}: {fault}. {advice}")
    elif gaps:
        word, numbers = sheet.row_word, listing([str(sheet.rows[i].number) for i in gaps])
        warn(
            f"{sheet.source}: left out {len(gaps):,} of {len(names) - len(others):,} {word}s for "
            f"an empty cell ({word}{'s' * (len(gaps) > 1)} {numbers})"
        )
    return {i: gap_reason(sheet.header[at] if names[i] else None) for i, at in gaps.items()}


def gap_reason(column: str | None) -> str:
    """Why a row is left out that lacks its cell in this column or, with None, its name."""
    return "it has no name" if column is None else f'it has no value for "{column}"'


def skipped_rows(
    sheet: Sheet, naming: Sequence[int], names: Sequence[str], reasons: dict[int, str]
) -> tuple[SkippedRow, ...]:
    return tuple(
        SkippedRow(sheet.rows[i].number, names[i] or row_label(sheet.rows[i], naming), reason)
        for i, reason in sorted(reasons.items())
    )
