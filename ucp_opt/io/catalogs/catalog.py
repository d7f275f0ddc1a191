"""A catalogue once it is read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ucp_opt.base.arrays import Vector

Value = float | str | None  # a number, words, or an empty cell


@dataclass(frozen=True)
class SkippedRow:
    """A row that is no action. `row` is its number as a spreadsheet shows it."""

    row: int
    name: str
    reason: str


@dataclass(frozen=True, eq=False)
class Catalog:
    """The actions of a table, in its order.

    Attributes:
        source: The file, as messages name it.
        names: The actions' names.
        rows: Each action's row, as a spreadsheet numbers it.
        probabilities: For each attribute, an array of actions by levels.
        numbers: For each attribute whose column holds numbers, each action's as it was read, or
            NaN where the cell names a level.
        sample_sizes: For each attribute that has counts such as `37 of 101`, each action's 101,
            or 0 where the action gives no count.
        missing: What an empty cell in a used column means: "refuse" or "skip".
        skipped: The rows that are left out.
        headings: The names of all the columns, used or not.
        column: Gives each action's value in the column of that name, which it reads only then.
            It raises `ProblemError` if there is no such column, or its numbers are ambiguous.
    """

    source: str
    names: list[str]
    rows: list[int]
    probabilities: list[Vector]
    numbers: Mapping[str, Vector]
    sample_sizes: Mapping[str, Vector]
    missing: str
    skipped: tuple[SkippedRow, ...]
    headings: tuple[str, ...]
    column: Callable[[str], list[Value]] = field(repr=False)
