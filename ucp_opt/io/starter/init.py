"""A commented problem file to start from, made from a catalogue's columns."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from textwrap import shorten

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import counted
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.io.catalogs.catalog import SkippedRow
from ucp_opt.io.problem_files.reader import read_problem
from ucp_opt.io.starter.draft import Draft
from ucp_opt.io.starter.problem_text import problem_text
from ucp_opt.io.starter.understanding import understand
from ucp_opt.io.text.files import PathLike, write_atomically
from ucp_opt.io.text.locations import Location
from ucp_opt.io.text.yaml_reader import read_yaml

_SHOWN_ROWS, _SHOWN_COLUMNS = 6, 7  # of the table as understood; more would not fit a terminal
_SHOWN_NAME = 40  # characters; a footnote is named by its whole text


@dataclass(frozen=True)
class Starter(Result):
    """The problem file that `init` wrote, and what it made of the table.

    Attributes:
        file: The path of the problem file.
        actions: How many actions it has.
        guesses: For each attribute, its direction or order in words.
        left_out: For each column that is not used, the reason.
        rows_left_out: Each row that is no action, with its `row`, `name` and `reason`.
        doubts: What was ambiguous, each with the flag or the key that settles it.
    """

    file: str
    actions: int
    guesses: dict[str, str]
    left_out: dict[str, str]
    rows_left_out: list[SkippedRow]
    doubts: list[str]
    _draft: Draft = field(repr=False, compare=False)

    def _table(self) -> Table:
        return Table(("attribute", "guess"), list(self.guesses.items()))

    def _parts(self) -> Sequence[Part]:
        draft = self._draft
        guesses = [(c.name, c.guess, c.reason or "nothing: check it") for c in draft.attributes]
        return [
            f"Wrote {self.file}, with {counted(self.actions, 'action')}.",
            "",
            *_as_understood(draft),
            "",
            Table(("attribute", "guess", "based on"), guesses),
            "",
            *(f'Left out "{name}": {reason}.' for name, reason in self.left_out.items()),
            *_rows_left_out(self.rows_left_out, draft.row_word),
            *self.doubts,
            'Check each line marked GUESS in the file. Then run "ucp-opt ask" or "ucp-opt solve".',
        ]


def _as_understood(draft: Draft) -> list[Part]:
    columns = draft.attributes[:_SHOWN_COLUMNS]
    kept = (i for i in range(len(draft.rows)) if i not in draft.gaps)
    rows = [
        [draft.names[i], *(column.shown(column.cells[i]) for column in columns)]
        for i in islice(kept, _SHOWN_ROWS)
    ]
    header = [" + ".join(draft.options.name or ["action"]), *(c.label or c.name for c in columns)]
    counts = {
        "more action": len(draft.rows) - len(draft.gaps) - len(rows),
        "more attribute": len(draft.attributes) - len(columns),
    }
    more = " and ".join(counted(count, thing) for thing, count in counts.items() if count)
    return [Table(header, rows), *[f"  and {more}"] * bool(more)]


def _rows_left_out(rows: Sequence[SkippedRow], word: str) -> list[str]:
    alike: dict[str, list[str]] = defaultdict(list)
    for each in rows:
        name = shorten(each.name, _SHOWN_NAME, placeholder="...")
        is_named = name not in ("", f"{word} {each.row}")
        alike[each.reason].append(f'{each.row} ("{name}")' if is_named else f"{each.row}")
    return [
        f"Left out {word} {named[0]}: {reason}."
        if len(named) == 1
        else f"Left out {word}s {listing(named, 4)}: {reason.replace('it', 'each', 1)}."
        for reason, named in alike.items()
    ]


def write_problem(draft: Draft, output: PathLike | None = None, curves: bool = False) -> Starter:
    """Write the draft as a problem file, by default beside its table, and never over a file.

    Raises:
        ProblemError: If the file exists, or would not load. Nothing is written then.
    """
    path = Path(draft.options.file).with_suffix(".yaml") if output is None else Path(output)
    if path.suffix.lower() == ".json":
        raise ProblemError(f"{path}: JSON cannot hold the comments. Choose a .yaml name")
    text = problem_text(draft, path.parent, curves)
    # Reading the text back proves that it works, and warns of any rows that are left out.
    contents = read_problem(read_yaml(text, str(path)), Location(path))
    write_atomically(path, text, overwrite=False)
    return Starter(
        str(path),
        len(contents.terms.actions),
        {column.name: column.guess for column in draft.attributes},
        {column.name: column.reason for column in draft.columns if column.role == "left out"},
        draft.rows_left_out,
        list(draft.doubts),
        draft,
    )


def init(
    table: PathLike,
    output: PathLike | None = None,
    *,
    name: str | Sequence[str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: int | Sequence[int] | str | None = None,
    transpose: bool | None = None,
    ignore_rows: Sequence[str] | None = None,
    keep_rows: Sequence[str] | None = None,
    curves: bool = False,
) -> Starter:
    """Write a starting problem file for a table. What is not given is guessed from its cells.

    Args:
        table: A CSV, TSV or xlsx file.
        output: The file to write. By default it is `table` with the extension `.yaml`.
        name: The column or columns that name the actions.
        sheet: The workbook's sheet.
        decimal: "point" or "comma", where 1,234 is ambiguous.
        encoding: The text's encoding, if it is not Unicode.
        header: The number of the header's row, those of its rows, or "none".
        transpose: Whether each column is an action.
        ignore_rows: The names of rows that are no actions.
        keep_rows: The names of rows that are actions, though they look like totals or the like.
        curves: Whether to assume only the order of numbers, and not that their worth is linear.

    Returns:
        The file's path, each guess, and the rows and columns that were left out.

    Raises:
        ProblemError: If the table cannot be read or is ambiguous, or `output` exists.
    """
    draft = understand(
        table,
        name=name,
        sheet=sheet,
        decimal=decimal,
        encoding=encoding,
        header=header,
        transpose=transpose,
        ignore_rows=ignore_rows,
        keep_rows=keep_rows,
    )
    return write_problem(draft, output, curves)
