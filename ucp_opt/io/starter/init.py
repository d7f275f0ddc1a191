"""A commented problem file to start from, made from a catalogue's columns."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import Names, printable, quote
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.io.catalogs.reader import naming_column
from ucp_opt.io.problem_files.reader import FORMAT, read_problem
from ucp_opt.io.starter.guesses import Guesses
from ucp_opt.io.tables.sheets import read_sheet
from ucp_opt.io.tables.spelling import MARKS
from ucp_opt.io.text.documents import yaml_scalar
from ucp_opt.io.text.files import PathLike, write_atomically
from ucp_opt.io.text.locations import Location
from ucp_opt.io.text.yaml_reader import read_yaml

_INTRODUCTION = """\
# Each line marked GUESS is only a guess about what you prefer. Check every one.
#
# "values" scores an attribute's levels on any scale, and more is better. A number between two
# levels is interpolated, so add a level wherever the score should bend. Delete any attribute
# that does not matter to you. How much each one matters is left open: "ucp-opt ask" finds out.
"""


@dataclass(frozen=True)
class Starter(Result):
    """The problem file that `init` wrote, the guess for each attribute, and the unused columns."""

    file: str
    actions: int
    guesses: dict[str, str]
    left_out: dict[str, str]

    def _table(self) -> Table:
        return Table(("attribute", "guess"), list(self.guesses.items()))

    def _parts(self) -> Sequence[Part]:
        unused = [f'Left out "{name}": {reason}.' for name, reason in self.left_out.items()]
        return [
            f"Wrote {self.file}, with {self.actions:,} actions.",
            "",
            self._table(),
            "",
            *unused,
            'Check each line marked GUESS in the file. Then run "ucp-opt ask" or "ucp-opt solve".',
        ]


def init(
    table: PathLike,
    output: PathLike | None = None,
    *,
    name: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Starter:
    """Write a starting problem file for the catalogue `table`, by default beside it.

    The options are those of a problem's `catalog`. An existing file is never overwritten.
    """
    table = Path(table)
    if decimal is not None:
        decimal = list(MARKS)[Names(MARKS).find(decimal, '"decimal"', "choice")]
    read = read_sheet(table, None, sheet, encoding)
    output = table.with_suffix(".yaml") if output is None else Path(output)
    if output.suffix.lower() == ".json":
        raise ProblemError(f"{output}: JSON cannot hold the comments. Choose a .yaml name")
    guesses = Guesses(read, None if name is None else naming_column(read, name), decimal)
    guesses.require_attributes()

    catalog = _catalog_lines(guesses, _path_from(output.parent, table), encoding)
    if guesses.decimal and not decimal:
        catalog[-1] += "  # GUESS from the other columns: point or comma"
    text = _text(guesses, table.stem, catalog)
    # Reading the text back proves that it works, and warns of any rows that are in doubt.
    contents = read_problem(read_yaml(text, str(output)), Location(output))
    write_atomically(output, text, overwrite=False)
    assumptions = {guess.name: guess.assumption for guess in guesses.attributes}
    return Starter(str(output), len(contents.terms.actions), assumptions, guesses.left_out)


def _path_from(folder: Path, table: Path) -> str:
    if not folder.is_dir():
        raise ProblemError(f"there is no folder {folder} to write in")
    folder, table = folder.resolve(), table.parent.resolve() / table.name
    same_drive = folder.anchor == table.anchor
    return (Path(os.path.relpath(table, folder)) if same_drive else table).as_posix()


def _catalog_lines(guesses: Guesses, path: str, encoding: str | None) -> list[str]:
    """The decimal mark comes last, if there is one."""
    sheet = guesses.sheet
    options = {
        "file": path,
        "sheet": sheet.title,
        "name": sheet.header[guesses.naming],
        "encoding": encoding,
    }
    lines = [f"  {key}: {yaml_scalar(value)}" for key, value in options.items() if value]
    if gaps := guesses.rows_with_gaps():
        count = f"{gaps:,} of {len(sheet.rows):,}"
        lines.append(f"  missing: skip  # leaves out the rows with an empty cell: {count}")
    if guesses.decimal:
        lines.append(f"  decimal: {guesses.decimal}")
    return lines


def _text(guesses: Guesses, title: str, catalog: list[str]) -> str:
    lines = [_INTRODUCTION, f"format: {FORMAT}", f"title: {yaml_scalar(title)}", ""]
    lines += ["catalog:", *catalog, "", "attributes:"]
    for guess in guesses.attributes:
        values = (f"{yaml_scalar(level)}: {exact(value)}" for level, value in guess.values.items())
        lines += [
            f"  {yaml_scalar(guess.name)}:",
            f"    values: {{{', '.join(values)}}}  {_comment(f'GUESS: {guess.assumption}')}",
        ]
    if guesses.left_out:
        lines += ["", "# Columns left out:"]
        lines += [_comment(f"  {name}: {reason}") for name, reason in guesses.left_out.items()]
    if len(guesses.attributes) > 1:
        first, second = (quote(guess.name) for guess in guesses.attributes[:2])
        example = yaml_scalar(f"pi({first}) >= pi({second})")
        lines += [
            "",
            "# State what you know. pi(x) is the worth of x's best level over its worst.",
            "# constraints:",
            _comment(f"  matters_more: {example}"),
        ]
    return "\n".join(lines) + "\n"


def _comment(text: str) -> str:
    return f"# {printable(text)}"
