"""A table as it was understood, which a person may correct before it becomes a problem file."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import with_unit
from ucp_opt.base.names import Names, listing
from ucp_opt.io.catalogs.catalog import SkippedRow, Value
from ucp_opt.io.catalogs.options import Options
from ucp_opt.io.catalogs.rows import gap_reason
from ucp_opt.io.tables.headings import Direction

Role = Literal["name", "attribute", "left out"]
Kind = Literal["numbers", "words", "yes or no", "chances", "text"]
# By a person, by the table, by a familiar word, or by nothing but a default.
Sureness = Literal["chosen", "stated", "likely", "unsure"]
Order = tuple[tuple[str, ...], ...]  # levels from best to worst, with tied ones together


@dataclass(frozen=True)
class DraftColumn:
    """One column, or all the `attribute=level` columns of one attribute.

    Attributes:
        name: Its header, which is the attribute's name too.
        cells: Its value in each of the draft's `rows`: a number in `unit`, a level, or other text.
        reason: For an attribute, what its direction or order rests on. Else why it is left out.
        label: What to call it, without the unit or the direction that its header shows.
        is_percent: Whether its numbers are shares, to be shown as percentages.
        direction: For numbers, which is better.
        order: For the other kinds of attribute, its levels.
        empty_means: The level that an empty cell stands for, as beside ticks.
        weight: What the table states as its weight.
    """

    name: str
    role: Role
    kind: Kind
    cells: Sequence[Value] = field(repr=False)
    reason: str = ""
    sureness: Sureness = "likely"
    label: str = ""
    unit: str = ""
    is_percent: bool = False
    direction: Direction | None = None
    order: Order = ()
    empty_means: str = ""
    weight: float | None = None

    @property
    def numbers(self) -> list[float]:
        return [cell for cell in self.cells if isinstance(cell, float)]

    def shown(self, value: Value) -> str:
        """One of its cells as it was understood, such as `2,000 GB`."""
        if not isinstance(value, float):
            return value or ""
        if self.is_percent:
            return with_unit(float(f"{100 * value:.12g}"), "%")
        # Converting leaves long decimals.
        value = round(value, 4) if abs(value) > 1 else float(f"{value:.6g}")
        return with_unit(value, self.unit) if self.unit else f"{value:.12g}"

    @property
    def guess(self) -> str:
        """The attribute's direction or order, in words."""
        if self.direction:
            return f"{self.direction} is better"
        if self.sureness == "unsure" and self.kind == "words" and not self.reason:
            return "this is only the table's order. Put the best level first"
        return f"{self.order[0][0]} is best and {self.order[-1][0]} is worst"


@dataclass(frozen=True)
class Draft:
    """What `understand` made of a table.

    Attributes:
        title: The problem's.
        options: The `catalog` keys that make the table read this way.
        notes: For some of those keys, why they are there.
        row_word: "row", or "column" if each of the file's columns is an action.
        rows: The number of each row that may be an action, as a spreadsheet shows it.
        names: The name of each of those rows, or "" if it has none.
        asides: The rows that are no actions, such as totals.
        doubts: What was ambiguous, each with the flag or the key that settles it.
        require: Conditions that an action must meet, by name.
    """

    title: str
    options: Options
    notes: Mapping[str, str]
    row_word: str
    rows: Sequence[int] = field(repr=False)
    names: Sequence[str] = field(repr=False)
    columns: tuple[DraftColumn, ...]
    asides: tuple[SkippedRow, ...]
    doubts: tuple[str, ...]
    require: Mapping[str, str] = field(default_factory=dict)

    @property
    def attributes(self) -> list[DraftColumn]:
        return [column for column in self.columns if column.role == "attribute"]

    @cached_property
    def gaps(self) -> dict[int, str]:
        """The positions among `rows` of those that lack a name or an attribute, and which."""
        gaps = {i: gap_reason(None) for i, name in enumerate(self.names) if not name}
        for column in self.attributes:
            for i, cell in enumerate(column.cells):
                if cell is None:
                    gaps.setdefault(i, gap_reason(column.name))
        return gaps

    @property
    def rows_left_out(self) -> list[SkippedRow]:
        gaps = (SkippedRow(self.rows[i], self.names[i], why) for i, why in self.gaps.items())
        return sorted([*self.asides, *gaps], key=lambda skipped: skipped.row)

    def overruled(
        self,
        directions: Mapping[str, str] | None = None,
        orders: Mapping[str, Sequence[str | Sequence[str]]] | None = None,
        dropped: Iterable[str] = (),
        require: Mapping[str, str] | None = None,
        title: str = "",
    ) -> "Draft":
        """The draft with a person's choices in place of its guesses.

        Args:
            directions: For attributes of numbers, whether "more" or "less" is better.
            orders: For other attributes, every level from best to worst. A nested list is a tie.
            dropped: Attributes to leave out. A requirement may still compare their columns.
            require: More conditions by name, such as `{"budget": "price <= 900"}`. They are
                checked when the problem is written.
            title: Another title.

        Raises:
            ProblemError: If a choice does not fit its attribute, or no attribute is left.
        """
        columns = list(self.columns)
        positions = [at for at, column in enumerate(columns) if column.role == "attribute"]
        names = Names(columns[at].name for at in positions)

        def find(name: str) -> int:
            return positions[names.find(name, "the table", "attribute")]

        for name, direction in (directions or {}).items():
            columns[find(name)] = _directed(columns[find(name)], direction)
        for name, order in (orders or {}).items():
            columns[find(name)] = _ordered(columns[find(name)], order)
        for at in map(find, dropped):
            columns[at] = replace(columns[at], role="left out", reason="it was dropped")
        draft = replace(self, columns=tuple(columns), require={**self.require, **(require or {})})
        draft = replace(draft, title=title.strip() or self.title)
        if not draft.attributes:
            raise ProblemError("every attribute is dropped. Keep at least one")
        return draft


def _directed(column: DraftColumn, direction: str) -> DraftColumn:
    if column.kind != "numbers":
        raise ProblemError(f"{column.name} holds no numbers, so it takes an order of its levels")
    if direction not in ("more", "less"):
        raise ProblemError(f'the direction of {column.name} must be "more" or "less"')
    way: Direction = "more" if direction == "more" else "less"
    return replace(column, direction=way, sureness="chosen", reason="")


def _ordered(column: DraftColumn, order: Sequence[str | Sequence[str]]) -> DraftColumn:
    if column.kind == "numbers":
        raise ProblemError(f"{column.name} holds numbers, so it takes a direction")
    ties = tuple((tie,) if isinstance(tie, str) else tuple(tie) for tie in order if tie)
    levels = [level for tie in column.order for level in tie]
    if sorted(level for tie in ties for level in tie) != sorted(levels):
        raise ProblemError(f"the order of {column.name} must name once each of {listing(levels)}")
    if len(ties) < 2:
        raise ProblemError(f"the order of {column.name} ties all its levels. Drop it instead")
    return replace(column, order=ties, sureness="chosen", reason="")
