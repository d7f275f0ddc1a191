"""Rows that stand among the actions and are none: units, directions, weights, totals and notes."""

import re
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import Cell, SheetRow, cell_text, filled, is_blank
from ucp_opt.io.tables.headings import Direction, read_direction
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import words
from ucp_opt.io.tables.wording import cell_kind

_EDGE = 12  # rows at either end of a table that may be asides without a telling name
_SMALL = 5_000  # rows, up to which a table is searched throughout; longer ones come from programs
_TYPED_BY = 50  # rows that tell whether a column holds numbers
_ROUNDED = 0.006  # how far a statistic may be off, as a share of it, beyond its last digit

# A label is of a kind if all its words are that kind's or filler, and one is that kind's.
_FILLER = "of the all per column row value values criteria criterion attribute grand overall in"
_LABELS = {
    "weights": "weight weights weighting weightage importance priority w wj relative normalized "
    "normalised gewicht gewichtung poids pondération peso pesos bobot waga wagi вес",
    "directions": "type types direction directions impact impacts goal objective objectives "
    "sense optimize optimization optimisation preference better minmax polarity cost benefit",
    "units": "unit units uom measure measurement einheit unité unidad",
    "total": "total totals subtotal sub sum σ summe gesamt somme suma totale "
    "totaal итого 合计 合計",
    "average": "average averages avg mean median mode ø durchschnitt mittelwert moyenne promedio "
    "среднее stdev std sd dev deviation standard variance count",
    "extreme": "best worst min max minimum maximum highest lowest range spread",
    "reference": "ideal anti nadir positive negative solution target threshold thresholds "
    "indifference veto q p v scale lower upper bound limit",
}
# Alone, these are likelier the name of an action.
_TOO_COMMON = {"standard", "sub", "dev", "priority", "solution", "positive", "negative", "scale"}
_TOO_COMMON |= {"lower", "upper", "relative", "anti", "mode", "better", "target"}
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
    "rule": "it is only a line",
}


@dataclass(frozen=True)
class Aside:
    """A row that seems to be no action. If it is not `sure`, only its name suggests so."""

    row: SheetRow
    label: str
    kind: str
    sure: bool = True

    @property
    def reason(self) -> str:
        return _REASONS[self.kind]


def find_asides(sheet: Sheet, naming: Sequence[int]) -> dict[int, Aside]:
    """The asides by their position among the sheet's rows. `naming` are the columns of names."""
    return _Search(sheet, naming).asides()


def asides_above(sheet: Sheet, naming: Sequence[int]) -> list[Aside]:
    """The rows of units, directions and weights above the header."""
    search = _Search(sheet, naming)
    found = (search.annotation(row) for row in sheet.above[-_EDGE:] if filled(row.cells) > 1)
    return [aside for aside in found if aside and aside.kind in ("units", "directions", "weights")]


def stated_direction(cell: Cell) -> Direction | None:
    """The direction in a cell of a row that is known to give directions."""
    signs: dict[str, Direction] = {"1": "more", "+1": "more", "-1": "less", "0": "less"}
    signs |= {"true": "more", "false": "less", "b": "more", "c": "less"}
    text = fold(cell_text(cell)).removesuffix(".0")
    return signs.get(text) or read_direction(text)


def row_label(row: SheetRow, naming: Sequence[int]) -> str:
    """The row's name or, failing that, the words to the left of where its name would be."""
    name = " ".join(filter(None, (cell_text(row.cell(at)) for at in naming)))
    before = (cell for cell in row.cells[: max(naming, default=1)] if cell_kind(cell) == "word")
    return name or cell_text(next(before, ""))


def _label_kind(label: str) -> str:
    found = set(words(re.sub(r"\(.*\)", "", label))) - set(_FILLER.split())
    if not found or found <= _TOO_COMMON or re.search(r"\d", re.sub(r"\(.*\)", "", label)):
        return "total" if fold(label) in ("overall", "all", "∑") else ""
    if found == {"min", "max"}:
        return "directions"
    kind = next((kind for kind, own in _LABELS.items() if found <= set(own.split())), "")
    return kind or next((k for k in ("total", "average") if _is_qualified(found, k)), "")


def _is_qualified(found: set[str], kind: str) -> bool:
    """Whether the label is like `Subtotal north` or `Class average`."""
    telling = {"total": {"total", "subtotal", "totals"}, "average": {"average", "avg", "median"}}
    return len(found) <= 3 and bool(found & telling[kind])


def _number(cell: Cell) -> float | None:
    reading = read_quantity(cell)
    return reading and (reading.comma if reading.point is None else reading.point)


class _Search:
    def __init__(self, sheet: Sheet, naming: Sequence[int]) -> None:
        self.sheet, self.rows, self.naming = sheet, sheet.rows, naming
        self.header = [fold(heading) for heading in sheet.header]
        self.others = [at for at in range(len(self.header)) if at not in naming]
        self._values: dict[int, list[float | None]] = {}

    @cached_property
    def numeric(self) -> list[int]:
        def is_numeric(at: int) -> bool:
            kinds = [cell_kind(row.cell(at)) for row in self.rows[:_TYPED_BY]]
            return 0 < kinds.count("number") >= kinds.count("word")

        return list(filter(is_numeric, self.others))

    def asides(self) -> dict[int, Aside]:
        count, found = len(self.rows), {}
        edges = {*range(min(_EDGE, count)), *range(max(count - _EDGE, 0), count)}
        first = self.sheet.top.cells[0]
        looked_at = [
            i
            for i, row in enumerate(self.rows)
            if count <= _SMALL or i in edges or row.cells[0] == first
        ]
        for i in looked_at:
            if aside := self.annotation(self.rows[i]):
                found[i] = aside
        labels = {i: row_label(self.rows[i], self.naming) for i in looked_at if i not in found}
        kinds = {i: _label_kind(label) for i, label in labels.items() if label or self.naming}
        suspects = [i for i, kind in kinds.items() if kind or not labels[i]][-10 * _EDGE :]
        apart = {*found, *suspects}
        actions = [i for i in range(count) if i not in apart]
        if not actions:
            actions, suspects = suspects[:1], suspects[1:]
        for i in suspects:
            at_edge = i < actions[0] or i > actions[-1]
            peers = {kinds[other] for other in suspects if other != i}
            if verdict := self._summary(i, kinds[i], actions, at_edge, peers):
                found[i] = Aside(self.rows[i], labels[i], *verdict)
        if 3 < len(actions) <= _SMALL and self._is_total(last := actions[-1], actions[:-1]):
            found[last] = Aside(self.rows[last], labels[last], "total")
        # A name such as "weight" marks a row only above or below all the actions.
        inside = range(actions[0], actions[-1]) if actions else ()
        return {
            i: aside
            for i, aside in sorted(found.items())
            if i not in inside or aside.kind not in ("weights", "directions", "units", "remark")
        }

    def annotation(self, row: SheetRow) -> Aside | None:
        """The aside that the row is by its own cells, whatever the numbers of the others."""
        label = row_label(row, self.naming)
        kind = self._annotation_kind(row, label)
        return Aside(row, label, kind) if kind else None

    def _annotation_kind(self, row: SheetRow, label: str) -> str:
        texts = [cell_text(cell) for cell in row.cells]
        same = sum(fold(t) == h for t, h in zip(texts, self.header, strict=False) if t)
        if same > 1 and same >= filled(row.cells) - 1:
            return "header"
        if all(re.fullmatch(r"[-:=_]{3,}|", text) for text in texts):
            return "rule"
        if filled(row.cells) == 1 and filled(self.sheet.top.cells) > 2 and label and self.numeric:
            return "heading"
        named = _label_kind(label)
        cells = [row.cell(at) for at in self.others if row.cell(at) not in ("", label)]
        over_numbers = [c for at in self.numeric if not is_blank(c := row.cell(at)) and c != label]
        in_words = bool(over_numbers) and all(_number(cell) is None for cell in over_numbers)
        may_direct = (
            in_words or named == "directions" or (not label and "-1" in texts and self.naming)
        )
        directions = sum(bool(stated_direction(cell)) for cell in cells) if may_direct else 0
        if 5 * directions >= 4 * len(cells) > 0:
            return "directions"
        if named == "units" and in_words:
            return "units"
        if named == "weights" and over_numbers and not in_words:
            return "weights"
        if not in_words:
            return ""
        if any(isinstance(cell, str) and cell.startswith("=") for cell in over_numbers):
            return (named if named in ("total", "average", "extreme") else "") if label else "total"
        known = sum(parse_unit(cell_text(cell).strip("()[]")).known for cell in over_numbers)
        if 2 * known >= len(over_numbers):
            return "units"
        is_full = len(over_numbers) == len(self.numeric) > 1
        return "remark" if not label or named or is_full else ""

    def _summary(
        self, i: int, kind: str, actions: list[int], at_edge: bool, peers: set[str]
    ) -> tuple[str, bool] | None:
        """The kind of a row whose name is suspect or missing, and whether that is sure."""
        cells = {at: n for at in self.numeric if (n := _number(self.rows[i].cell(at))) is not None}
        if not cells:
            return None
        matches = [self._statistics(i, at, actions) for at in cells]

        def share(*names: str) -> float:
            return sum(not found.isdisjoint(names) for found in matches) / len(matches)

        if not kind:  # the row has no name
            for guess in ("total", "average", "extreme"):
                if share(guess) == 1 and len(actions) > 1 and (at_edge or guess == "total"):
                    return guess, True
            if at_edge and share("total", "average") > 0.5 and len(actions) > 1:
                return "total", True
            sums_to_one = any(abs(sum(cells.values()) / whole - 1) < 0.011 for whole in (1, 100))
            return ("weights", True) if at_edge and sums_to_one and len(cells) > 1 else None
        if kind == "total":
            sure = share("total") >= 0.5 or share("total", "average") == 1
            sure = sure or (at_edge and share("beyond") == 1)
            return kind, sure or "subtotal" in fold(row_label(self.rows[i], self.naming))
        if not at_edge:
            return (kind, True) if kind == "average" and share(kind) == 1 else None
        if kind == "average":
            is_plain = not _is_scale_of_grades(self.rows, self.naming, actions)
            return kind, share("average") >= 0.5 or (is_plain and i > actions[-1])
        if kind == "extreme":
            in_pair = bool(peers & {"extreme", "average"}) and share("extreme", "beyond") >= 0.5
            return kind, in_pair or (share("extreme") == 1 and len(actions) > 1)
        if kind == "reference":
            label = row_label(self.rows[i], self.naming)
            if len(label) == 1:  # q, p and v are thresholds only beside weights or one another
                others = (row_label(self.rows[n], self.naming) for n in actions[:_TYPED_BY])
                return (kind, True) if kind in peers and min(map(len, others)) > 1 else None
            return kind, "ideal" not in fold(label) or share("extreme", "beyond") >= 0.5
        return None

    def _column(self, at: int) -> list[float | None]:
        if at not in self._values:
            cells = self.sheet.column(at)
            numbers = {cell: _number(cell) for cell in dict.fromkeys(cells)}
            self._values[at] = [numbers[cell] for cell in cells]
        return self._values[at]

    def _statistics(self, i: int, at: int, actions: list[int]) -> set[str]:
        """Which statistics of the actions, or of those since the last aside, the cell equals."""
        column = self._column(at)
        value, found = column[i], set()
        assert value is not None
        decimals = re.search(r"[.,](\d+)\D*$", cell_text(self.rows[i].cell(at)))
        last_digit = 10.0 ** -len(decimals[1]) if decimals else 1.0
        slack = min(last_digit / 2, abs(value) / 20) + _ROUNDED * abs(value)
        members, start = set(actions), i
        while start - 1 in members:
            start -= 1
        for group in (range(start, i), actions):
            if not (numbers := [x for n in group if (x := column[n]) is not None]):
                continue
            low, high, total = min(numbers), max(numbers), sum(numbers)
            centres = (total / len(numbers), statistics.median(numbers))
            found |= {"total"} if abs(value - total) <= slack else set()
            found |= {"average"} if any(abs(value - c) <= slack for c in centres) else set()
            if group is actions:
                found |= {"extreme"} if value in (low, high, high - low) else set()
                found |= {"beyond"} if not low <= value <= high else set()
        return found

    def _is_total(self, i: int, actions: list[int]) -> bool:
        """Whether the row sums up every column of numbers, whatever it is called."""
        # Where columns are in proportion, as in a price list, one sum makes all the others too.
        numbers = ([_number(self.rows[n].cell(at)) for n in (i, i - 1)] for at in self.numeric)
        ratios = {f"{last / before:.3g}" for last, before in numbers if last and before}
        return len(ratios) > 1 and all(
            _number(self.rows[i].cell(at))
            and {"total", "beyond"} <= self._statistics(i, at, actions)
            for at in self.numeric
        )


def _is_scale_of_grades(
    rows: Sequence[SheetRow], naming: Sequence[int], actions: list[int]
) -> bool:
    """Whether actions have names such as Good, beside which Average is a name too."""
    names = {fold(row_label(rows[i], naming)) for i in actions[:_TYPED_BY]}
    return not names.isdisjoint(["good", "poor", "high", "low", "premium", "basic"])
