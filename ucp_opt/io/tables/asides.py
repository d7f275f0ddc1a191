"""Rows that stand among the actions and are none: units, directions, weights, totals and notes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import (
    Cell,
    SheetRow,
    cell_text,
    filled,
    is_blank,
    is_unmarked,
    shown_cell,
)
from ucp_opt.io.tables.headings import Direction, read_direction
from ucp_opt.io.tables.other_tables import table_below
from ucp_opt.io.tables.row_labels import label_kind, row_label
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.summaries import Summaries, column_numbers
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.wording import cell_kind, signature, truths

_EDGE = 12  # rows at either end of a long table that are looked at closely
_SHORT = 200  # rows, up to which all are; longer tables come from programs
_TYPED_BY = 30  # rows that tell whether a column holds numbers
_SAMPLED_COLUMNS = 100
_FAR = 20  # times smaller than any action's, from which a number looks like a weight
_SIGNS: dict[str, Direction] = {"1": "more", "+1": "more", "-1": "less", "0": "less"}
_SIGNS |= {"true": "more", "false": "less", "b": "more", "c": "less"}
_GRADES = frozenset(["good", "poor", "high", "low", "premium", "basic"])
_ALSO_NAMES = ("media", "média", "typical")
_AT_EDGES = ("weights", "directions", "units", "remark", "footnote", "reference")
_REASONS = {
    "header": "it repeats the header",
    "weights": "it holds weights",
    "directions": "it says which direction is better",
    "units": "it holds units",
    "total": "it holds totals",
    "average": "it holds averages or other statistics",
    "extreme": "it holds the extremes of the others",
    "reference": "it holds ideals or thresholds",
    "remark": "it holds words where the others hold numbers",
    "heading": "it has one cell only, like a heading or a note",
    "footnote": "it stands apart below the table, and is mostly empty",
    "rule": "it is only a line",
    "table": "it belongs to another table, below the first",
}


@dataclass(frozen=True)
class Aside:
    """A row that seems to be no action.

    If it is not `sure`, only its name suggests so or, if it is `by_numbers`, only those.
    """

    row: SheetRow
    label: str
    kind: str
    sure: bool = True
    by_numbers: bool = False

    @property
    def reason(self) -> str:
        return _REASONS[self.kind]


def find_asides(sheet: Sheet, naming: Sequence[int]) -> dict[int, Aside]:
    """The asides by their position among the sheet's rows. `naming` are the columns of names."""
    below = table_below(sheet, naming)
    others = {i: Aside(sheet.rows[i], row_label(sheet.rows[i], naming), "table") for i in below}
    return _Search(sheet.without(below), naming).asides() | others


def asides_above(sheet: Sheet, naming: Sequence[int]) -> list[Aside]:
    """The rows of units, directions and weights above the header."""
    search = _Search(sheet, naming)
    found = (search.annotation(row) for row in sheet.above[-_EDGE:] if filled(row.cells) > 1)
    return [aside for aside in found if aside and aside.kind in ("units", "directions", "weights")]


def stated_direction(cell: Cell, label: str) -> Direction | None:
    """The direction in a cell of a row that gives directions, or asks `Lower is better?`."""
    asked, answer = _asked_direction(label), truths([shown_cell(cell)]).get(shown_cell(cell))
    if asked and answer is not None:
        return "more" if answer == (asked == "more") else "less"
    text = fold(shown_cell(cell)).removesuffix(".0")
    return _SIGNS.get(text) or read_direction(text)


def _asked_direction(label: str) -> Direction | None:
    return None if label_kind(label) == "extreme" else read_direction(label.rstrip("?:"))


class _Search:
    def __init__(self, sheet: Sheet, naming: Sequence[int]) -> None:
        self.sheet, self.rows, self.naming = sheet, sheet.rows, naming
        self.header = [fold(heading) for heading in sheet.header]
        self.others = [at for at in range(len(self.header)) if at not in naming]
        self.numeric = list(filter(self._is_numeric, self.others[:_SAMPLED_COLUMNS]))
        self.names = {
            fold(row_label(row, naming)) for row in self.rows[:_EDGE] + self.rows[-_EDGE:]
        }
        self.foot = _foot(self.rows)
        # Among longer names, w, p and q stand for weights and thresholds.
        self.has_letters = any(len(name) == 1 and not label_kind(name) for name in self.names)

    @cached_property
    def _numbers(self) -> dict[int, list[float | None]]:
        return {at: column_numbers(self.sheet, at) for at in self.numeric}

    def _is_numeric(self, at: int) -> bool:
        kinds = [cell_kind(row.cell(at)) for row in self.rows[:_TYPED_BY]]
        return 0 < kinds.count("number") >= kinds.count("word")

    def _label_kind(self, label: str) -> str:
        return "" if len(label) == 1 and label.isascii() and self.has_letters else label_kind(label)

    def _looked_at(self) -> Sequence[int]:
        count, first = len(self.rows), self.sheet.first_column()
        if count <= _SHORT:
            return range(count)
        heading = self.sheet.top.cell(first)
        return [
            i
            for i, cell in enumerate(self.sheet.column(first))
            if cell == heading or i < _EDGE or i >= count - _EDGE or "ubtotal" in str(cell)
        ]

    def asides(self) -> dict[int, Aside]:
        looked_at = self._looked_at()
        found = {i: aside for i in looked_at if (aside := self.annotation(self.rows[i]))}
        labels = {i: row_label(self.rows[i], self.naming) for i in looked_at if i not in found}
        kinds = {i: self._label_kind(label) for i, label in labels.items() if label or self.naming}
        suspects = {i: kind for i, kind in kinds.items() if kind or not labels[i]}
        actions = [i for i in range(len(self.rows)) if i not in found and i not in suspects]
        if 2 < len(actions) <= _SHORT:
            # Twice, since a row of directions hides the weights next to it until it is found.
            for i in 2 * [*actions[:2], *actions[-2:]]:
                rest = [other for other in actions if other != i]
                if 1 < len(rest) < len(actions) and (kind := self._kind_by_numbers(i, rest)):
                    found[i], actions = Aside(self.rows[i], labels[i], kind), rest
            for i in (actions[0], actions[-1]) if len(actions) > 2 else ():
                if kind := self._likeness(i, [other for other in actions if other != i]):
                    found[i] = Aside(self.rows[i], labels[i], kind, sure=False, by_numbers=True)
        if not actions and suspects:
            actions = [min(suspects)]
            del suspects[actions[0]]
        summaries = Summaries(self.sheet, self._numbers if suspects else {}, actions)
        inside = range(actions[0], actions[-1]) if actions else ()
        extremes = sum(kind in ("extreme", "average") for kind in suspects.values())
        for i, kind in suspects.items():
            if not summaries.numbers(i):
                continue
            at_edge = i not in inside
            sure = self._is_sure(summaries, i, kind, at_edge, extremes > 1) if kind else True
            kind = kind or _kind_of_unnamed(summaries, i, at_edge)
            if kind and sure is not None:
                found[i] = Aside(self.rows[i], labels[i], kind, sure)
        # A name such as "weight" or "Target" marks a row only above or below all the actions.
        kept = actions + [i for i, aside in found.items() if not aside.sure]
        inside = range(min(kept) + 1, max(kept)) if kept else ()
        return {
            i: aside
            for i, aside in sorted(found.items())
            if i not in inside or not aside.sure or aside.kind not in _AT_EDGES
        }

    def annotation(self, row: SheetRow) -> Aside | None:
        """The aside that the row is by its own cells, whatever the numbers of the others."""
        label = row_label(row, self.naming)
        kind = self._kind_by_shape(row, label) or self._kind_by_cells(row, label)
        return Aside(row, label, kind) if kind else None

    def _kind_by_shape(self, row: SheetRow, label: str) -> str:
        texts, count = [cell_text(cell) for cell in row.cells], filled(row.cells)
        same = sum(fold(t) == h for t, h in zip(texts, self.header, strict=False) if t)
        if same > 1 and same >= count - 1:
            return "header"
        if all(re.fullmatch(r"[-:=_`]{3,}|", text) for text in texts):
            return "rule"
        if not label and all(map(is_unmarked, row.cells)) and self.naming:
            return "rule"
        is_lone = count == 1 and filled(self.sheet.top.cells) > 2
        return "heading" if is_lone and label and self.numeric else ""

    def _kind_by_cells(self, row: SheetRow, label: str) -> str:
        named = self._label_kind(label)
        cells = [row.cell(at) for at in self.others if row.cell(at) not in ("", label)]
        over_numbers = [c for at in self.numeric if not is_blank(c := row.cell(at)) and c != label]
        in_words = bool(over_numbers) and "number" not in map(cell_kind, over_numbers)
        is_signs = not label and "-1" in cells and self.naming
        may_direct = in_words or named == "directions" or is_signs or _asked_direction(label)
        if may_direct and named != "weights":  # a high weight is no direction
            stated = (cell for cell in cells if named or fold(shown_cell(cell)) not in ("b", "c"))
            directions = sum(bool(stated_direction(cell, label)) for cell in stated)
            if 5 * directions >= 4 * len(cells) > 0:
                return "directions"
        if named == "weights" and over_numbers and not in_words:
            return "weights"
        is_short = 2 * len(over_numbers) <= len(self.numeric) > 1 and not named and label
        if (
            row.number >= self.foot
            and (in_words or is_short)
            and filled(row.cells) < len(self.others) + 1
        ):
            return named if named in ("total", "average", "extreme") else "footnote"
        if not in_words:
            return ""
        texts = [shown_cell(cell) for cell in over_numbers]
        if any(text.startswith("=") for text in texts):  # formulas that were never calculated
            return (named if named in ("total", "average", "extreme") else "") if label else "total"
        known = sum(parse_unit(text.strip("()[]")).known for text in texts)
        if named == "units" or (2 * known >= len(texts) and (len(texts) > 1 or not label)):
            return "units"
        return "remark" if not label or named or len(texts) == len(self.numeric) > 1 else ""

    def _kind_by_numbers(self, i: int, actions: Sequence[int]) -> str:
        """The kind of a first or last row whose numbers alone give it away, whatever its name."""
        summaries = Summaries(self.sheet, self._numbers, actions)
        own, other = summaries.numbers(i), summaries.numbers(actions[-1])
        if len(own) < max(2, len(self.numeric)):
            return ""
        others = [summaries.numbers(n).values() for n in actions]
        if set(own.values()) == {1, -1} and all(min(row, default=0) >= 0 for row in others):
            return "directions"
        if len(actions) > 2 and i > actions[-1] and summaries.is_mean(i):
            return "average"
        if summaries.share(i, "beyond") < 1:
            return ""
        # Weights are shares of one, and far from what the actions score.
        is_far = all(0 < 2 * own[at] < other.get(at, 0) and own[at] < 1 for at in own)
        if is_far and abs(sum(own.values()) - 1) < 0.011 and min(map(sum, others)) > 3:
            return "weights"
        # Where columns are in proportion, as in a price list, one sum makes all the others too.
        ratios = {f"{own[at] / other[at]:.3g}" for at in own if other.get(at)}
        is_total = len(actions) > 2 and len(ratios) > 1 and summaries.share(i, "total") == 1
        return "total" if is_total and i > actions[-1] else ""

    def _likeness(self, i: int, actions: Sequence[int]) -> str:
        """The kind of aside that a first or last row's numbers resemble, though they prove none."""
        summaries = Summaries(self.sheet, self._numbers, actions)
        own = summaries.numbers(i)
        if len(own) < max(2, len(self.others)):
            return ""
        if len(actions) > 2 and i > actions[-1] and summaries.is_patchwork(i):
            return "extreme"
        least = {at: min(summaries.numbers(n).get(at, math.inf) for n in actions) for at in own}
        is_small = all(0 < number <= 10 for number in own.values()) or sum(own.values()) == 100
        is_small &= all(signature(self.rows[i].cell(at)) in ("number ", "number %") for at in own)
        return "weights" if is_small and any(least[at] > _FAR * own[at] for at in own) else ""

    def _is_sure(
        self, summaries: Summaries, i: int, kind: str, at_edge: bool, in_pair: bool
    ) -> bool | None:
        """Whether the row's numbers bear out its label. None if nothing speaks for that label."""
        share, label = partial(summaries.share, i), row_label(self.rows[i], self.naming)
        if kind == "total":
            adds_up = share("total") >= 0.5 or share("total", "average") == 1
            return adds_up or (at_edge and share("above") == 1) or "subtotal" in fold(label)
        if not at_edge:
            return (kind == "average" and share("average") == 1) or None
        if kind == "average":  # beside actions called Good and Poor, Average is a name too
            is_last = i > max(summaries.actions) and self.names.isdisjoint(_GRADES)
            return share("average") >= 0.5 or (is_last and fold(label) not in _ALSO_NAMES)
        if kind == "extreme":
            is_extreme = share("extreme") >= 0.75 and len(summaries.actions) > 1
            return is_extreme or (in_pair and share("extreme", "beyond") >= 0.5)
        if kind == "reference":
            if len(label) == 1:
                return {"p", "q"} <= self.names or None
            return fold(label) not in ("ideal", "target") or share("extreme", "beyond") == 1
        return None


def _foot(rows: Sequence[SheetRow]) -> float:
    """The number of the row after the first empty one, if that is near the table's end."""
    if len(rows) < 3 or rows[-1].number - rows[0].number < len(rows):
        return math.inf
    at = next(i for i, row in enumerate(rows) if row.number != rows[0].number + i)
    return rows[at].number if at >= max(2, len(rows) - _EDGE) else math.inf


def _kind_of_unnamed(summaries: Summaries, i: int, at_edge: bool) -> str:
    if len(summaries.actions) > 1:
        for kind in ("total", "average", "extreme") if at_edge else ("total",):
            if summaries.share(i, kind) == 1:
                return kind
        if at_edge and summaries.share(i, "total", "average") > 0.5:
            return "total"
    numbers = summaries.numbers(i).values()
    is_whole = any(abs(sum(numbers) / whole - 1) < 0.011 for whole in (1, 100))
    return "weights" if at_edge and is_whole and len(numbers) > 1 else ""
