"""From a table's file to a draft: first its layout, then its names, rows and columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold
from ucp_opt.io.catalogs.catalog import SkippedRow
from ucp_opt.io.catalogs.options import Options, read_options
from ucp_opt.io.catalogs.reader import collector_paused
from ucp_opt.io.catalogs.rows import IGNORED, listed_rows, skipped_rows
from ucp_opt.io.starter.directions import column_remarks
from ucp_opt.io.starter.draft import Draft, DraftColumn
from ucp_opt.io.starter.guesses import Guesses
from ucp_opt.io.tables.asides import Aside, asides_above, find_asides
from ucp_opt.io.tables.cells import cell_text, find_header
from ucp_opt.io.tables.grids import Grid, read_grid
from ucp_opt.io.tables.layout import Layout, guess_header
from ucp_opt.io.tables.naming import action_names, guess_naming
from ucp_opt.io.tables.orientation import guess_transposed
from ucp_opt.io.tables.other_tables import table_beside
from ucp_opt.io.tables.row_labels import row_label
from ucp_opt.io.tables.sheets import Sheet, arrange
from ucp_opt.io.text.files import PathLike
from ucp_opt.io.text.locations import Location

_REASONS_SHOWN = 12
_MANY_GAPS = 0.25  # the share of rows whose loss is worth a word of advice


def understand(table: PathLike, **keys: object) -> Draft:
    """Read a table, and guess all that a problem file must say of it. Nothing is written.

    Args:
        table: A CSV, TSV or xlsx file.
        **keys: Keys of a problem's `catalog` that settle a guess: `name`, `sheet`, `decimal`,
            `encoding`, `header`, `transpose`, `ignore_rows` and `keep_rows`. None is no choice.

    Raises:
        ProblemError: If the file is no table, is ambiguous, or has no column to decide by.
    """
    given = {key: value for key, value in keys.items() if value is not None}
    options = read_options({"file": Path(table), **given}, Location())
    with collector_paused():
        return _Understanding(options).draft()


class _Understanding:
    """Each step adds what it settles to `options`, with a note for the file, and its doubts."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.notes: dict[str, str] = {}
        self.doubts: list[str] = []

    def draft(self) -> Draft:
        options = self.options
        grid = read_grid(options.file, None, options.sheet, options.encoding)
        sheet = self._sheet(grid)
        naming, asides = self._naming(sheet)
        names = action_names(sheet, naming)
        others = self._other_rows(sheet, naming, names, asides)
        if len(others) == len(names):
            raise ProblemError(f"{sheet.source}: no row is left as an action. See --keep-row")
        above = asides_above(sheet, naming)
        stating = [*above, *(asides[i] for i in others if i in asides)]
        actions = sheet.without(list(others))
        remarks = column_remarks(sheet, stating)
        guesses = Guesses(actions, naming, remarks, options.decimal, table_beside(sheet))
        if options.header is None and self._is_evident(grid, guesses.columns):
            self.options = replace(self.options, header=None)
        if guesses.decimal != options.decimal:
            self.notes["decimal"] = "GUESS from the other columns: point or comma"
        empty = {
            column.name: column.empty_means for column in guesses.columns if column.empty_means
        }
        if empty:
            self.notes["empty"] = "GUESS: what an empty cell beside ticks means"
        draft = Draft(
            options.file.stem,
            replace(self.options, decimal=guesses.decimal, empty=empty),
            self.notes,
            sheet.row_word,
            [row.number for row in actions.rows],
            [name for i, name in enumerate(names) if i not in others],
            guesses.columns,
            (*_rows_above(sheet, above), *skipped_rows(sheet, naming, names, others)),
            (*self.doubts, *guesses.doubts),
        )
        _require_attributes(draft, sheet)
        return _with_gaps_weighed(draft)

    def _sheet(self, grid: Grid) -> Sheet:
        header, transpose = self.options.header, self.options.transpose
        if header is None:
            header = guess_header(grid.rows)
            self.notes["header"] = "GUESS: its row or rows, or none"
            if not header:
                self.doubts.append(
                    f"The table seems to have no header, so its columns go by number. Add one, or "
                    f"use --header {grid.rows[0].number} if the first row is one."
                )
        sheet = arrange(grid, Layout(header))
        if not sheet.rows:
            raise ProblemError(
                f"{sheet.where()}: no rows follow the header. Add one for each action"
            )
        if transpose is None:
            transpose = guess_transposed(sheet)
            if transpose:
                self.notes["transpose"] = "GUESS: each column is an action"
                self.doubts.append("Each column is read as an action. If not, use --no-transpose.")
            elif transpose is None:
                self.doubts.append("Each row is read as an action. If not, use --transpose.")
        self.options = replace(
            self.options,
            sheet=grid.title or None,
            header=header,
            transpose=transpose or self.options.transpose,
            merged="fill" if grid.merges else None,
        )
        return arrange(grid, Layout(header, transposed=True)) if transpose else sheet

    def _is_evident(self, grid: Grid, columns: Sequence[DraftColumn]) -> bool:
        """Whether the header is found without its number, which a line added above would change."""
        names = {column.name for column in columns if column.role == "attribute"}
        first, named = (find_header(grid.rows, wanted).row for wanted in (None, names.__contains__))
        is_named = named == first or bool(self.options.transpose)
        return is_named and self.options.header == (grid.rows[first].number,)

    def _naming(self, sheet: Sheet) -> tuple[tuple[int, ...], dict[int, Aside]]:
        """The columns that name the actions, and the asides. Each helps to find the other."""
        if self.options.name is not None:
            naming = tuple(sheet.find(name, " to name the actions") for name in self.options.name)
            return naming, find_asides(sheet, naming)
        if not sheet.rows:
            raise ProblemError(f"{sheet.source} has one column only, so it cannot be transposed")
        naming = guess_naming(sheet)
        asides = find_asides(sheet, naming)
        if 0 < len(asides) < len(sheet.rows):
            better = guess_naming(sheet.without(list(asides)))
            if better != naming:
                naming, asides = better, find_asides(sheet, better)
        uses = Counter(map(fold, sheet.header))
        unique = {at: text for at, text in enumerate(sheet.header) if uses[fold(text)] == 1}
        # A column that shares its header goes by its number, unless that is a header too.
        if any(sheet.header[at] and at not in unique and uses[f"column {at + 1}"] for at in naming):
            naming = ()
        if not naming:
            self.notes["name"] = f"no column names the actions, so they go by {sheet.row_word}"
        self.options = replace(
            self.options, name=tuple(unique.get(at) or f"column {at + 1}" for at in naming)
        )
        return naming, asides

    def _other_rows(
        self, sheet: Sheet, naming: Sequence[int], names: Sequence[str], asides: dict[int, Aside]
    ) -> dict[int, str]:
        """The positions of the rows that are no actions, and why."""
        options = self.options
        ignored = listed_rows(sheet, naming, names, options.ignore_rows, "--ignore-row")
        kept = listed_rows(sheet, naming, names, options.keep_rows, "--keep-row")
        guessed = {i: aside for i, aside in asides.items() if i not in ignored | kept}
        sure = [i for i, aside in guessed.items() if aside.sure]
        unsure = [i for i, aside in guessed.items() if not aside.sure and names[i]]
        for i in unsure:
            why = "since its numbers do not sum up the others"
            if asides[i].by_numbers:
                why = asides[i].reason.replace("it holds", "though it seems to hold")
            self.doubts.append(
                f'"{names[i]}" is read as an action, {why}. '
                'If it is none, use --ignore-row, or move it to "ignore_rows" in the file.'
            )
        if 0 in sure and asides[0].kind == "remark" and options.header is None:
            number = sheet.rows[0].number
            self.doubts += [f"If row {number} is the header, use --header {number}."] * (
                not sheet.origins
            )
        if sure:
            self.notes["ignore_rows"] = 'GUESS: no actions. Move any that is one to "keep_rows"'

        def entries(positions: Sequence[int]) -> tuple[str, ...]:
            """A row goes by its label, which survives edits, unless another row shares that."""
            listed = set(positions)
            labels = {i: row_label(sheet.rows[i], naming) for i in positions if names[i]}
            rest = (row for i, row in enumerate(sheet.rows) if labels and i not in listed)
            taken = {fold(row_label(row, naming)) for row in rest} | {""}
            unique = (
                f"{sheet.row_word} {sheet.rows[i].number}" if fold(label) in taken else label
                for i, label in labels.items()
            )
            return tuple(dict.fromkeys(unique))

        self.options = replace(
            options,
            ignore_rows=options.ignore_rows + entries(sure),
            keep_rows=options.keep_rows + entries(unsure),
        )
        return {i: asides[i].reason if i in asides else IGNORED for i in [*ignored, *sure]}


def _rows_above(sheet: Sheet, asides: Sequence[Aside]) -> list[SkippedRow]:
    reasons = {aside.row.number: aside.reason for aside in asides}
    return [
        SkippedRow(
            row.number,
            next(filter(None, map(cell_text, row.cells))),
            reasons.get(row.number, "it stands above the header"),
        )
        for row in sheet.above
    ]


def _with_gaps_weighed(draft: Draft) -> Draft:
    """The draft without the emptiest columns if no row is whole, and with a doubt if few are."""
    while True:
        emptiest = max(draft.attributes, key=lambda column: column.cells.count(None))
        if len(draft.gaps) < len(draft.rows) or len(draft.attributes) == 1:
            break
        reason = "with its empty cells, no row would be complete"
        gone = replace(emptiest, role="left out", reason=reason)
        draft = replace(draft, columns=tuple(gone if c is emptiest else c for c in draft.columns))
    if len(draft.gaps) > _MANY_GAPS * len(draft.rows) and emptiest.cells.count(None) > 1:
        doubt = (
            f'Many actions are left out for an empty cell, most of all in "{emptiest.name}". To '
            'keep them, delete that attribute from the file, or say under "empty" what such a cell '
            "means."
        )
        return replace(draft, doubts=(*draft.doubts, doubt))
    return draft


def _require_attributes(draft: Draft, sheet: Sheet) -> None:
    if draft.attributes:
        return
    reasons = [f'column "{c.name}": {c.reason}' for c in draft.columns if c.role == "left out"]
    if len(draft.columns) == 1 and sheet.delimiter:
        reasons = ["It has one column only. Put commas, semicolons or tabs between its cells"]
    first = f"{sheet.source} has no column of numbers or of a few repeated words"
    raise ProblemError("\n".join([first, *reasons[:_REASONS_SHOWN]]))
