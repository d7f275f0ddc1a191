"""What each of a table's columns holds, and whether it makes an attribute."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ucp_opt.base.names import fold
from ucp_opt.definition.levels import is_whole
from ucp_opt.io.catalogs.catalog import Value
from ucp_opt.io.catalogs.columns import uncalculated
from ucp_opt.io.starter.directions import Remarks, guess_direction
from ucp_opt.io.starter.draft import DraftColumn, Role
from ucp_opt.io.starter.levels import UnusableError, ordered, tick_or_blank, word_column
from ucp_opt.io.starter.number_doubts import number_doubts
from ucp_opt.io.starter.roles import why_no_attribute, with_scores_settled, without_derived
from ucp_opt.io.tables.cells import Annotated, Cell, is_blank, shown_cell
from ucp_opt.io.tables.common_unit import MixedUnitsError, common_unit
from ucp_opt.io.tables.naming import counts_rows
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.spelling import read_number
from ucp_opt.io.tables.vocabulary import word_set
from ucp_opt.io.tables.wording import are_dates, are_day_numbers, is_date, truths
from ucp_opt.io.text.locations import LocatedError

_LONGEST_NAME = 100  # even with every character escaped, YAML takes this as a key
_DURATIONS = word_set("time duration wait delay runtime dauer durée duración")  # "45m" is minutes
_IN_MULTIPLES = re.compile(
    r"(?:\(|\[|in )[$€£']?(?:k|1?,?000s?|thousands?|millions?)[$€£]?(?:[)\]]|$)", re.IGNORECASE
)
_OPPOSITES = {"yes": "no", "no": "yes", "true": "false", "false": "true"}


class Guesses:
    """Sorts the columns of a sheet that holds only actions.

    `decimal` is the mark that the problem file must state, if it must. `beside` are the columns of
    another table.
    """

    def __init__(
        self,
        sheet: Sheet,
        naming: Sequence[int],
        remarks: Sequence[Remarks],
        decimal: str | None,
        beside: range,
    ) -> None:
        self.sheet, self.naming, self.remarks = sheet, naming, remarks
        self.decimal = decimal
        self.doubts: list[str] = []
        self._beside = beside
        self._uses = Counter(map(fold, sheet.header))
        self._cells = [sheet.column(at) for at in range(len(sheet.header))]
        self._given = [[c for c in dict.fromkeys(cs) if not is_blank(c)] for cs in self._cells]
        self._numbers = {
            at: NumberColumn(cells) for at, cells in enumerate(self._given) if at not in naming
        }
        self._proved = {
            mark
            for at in filter(self._is_numeric, self._numbers)
            for mark in self._numbers[at].proofs
        }
        columns = without_derived([*map(self._column, *self._groups())])
        self.columns, doubts = with_scores_settled(columns)
        self.doubts += doubts

    def _is_numeric(self, at: int) -> bool:
        return 0 < len(self._given[at]) == len(self._numbers[at].readings)

    def _groups(self) -> tuple[list[str], list[dict[str, int]]]:
        """Each attribute's name, and its columns by their level, which is "" for a plain one."""
        groups: dict[str | int, dict[str, int]] = defaultdict(dict)
        names: dict[str | int, str] = {}
        for at, heading in enumerate(self.sheet.header):
            name, _, level = (part.strip() for part in heading.rpartition("="))
            is_bracketed = name.count("(") + name.count("[") > name.count(")") + name.count("]")
            is_remark = is_bracketed or "=" not in self.remarks[at].heading.label
            if not (name and level) or is_remark or at in self.naming:
                name, level = heading, ""
            if self._given[at] or heading:
                is_alone = not heading or self._uses[fold(heading)] > 1 or at in self.naming
                key = at if is_alone else fold(name)
                names.setdefault(key, name or f"column {at + 1}")
                groups[key][level] = at
        return list(names.values()), list(groups.values())

    def _column(self, name: str, positions: dict[str, int]) -> DraftColumn:
        at = next(iter(positions.values()))
        heading, remarks = self.sheet.header[at], self.remarks[at]
        if at in self.naming:
            return self._as_text(name, at, "name")
        try:
            if at in self._beside:
                raise UnusableError("it belongs to another table, beside the first")
            if not heading:
                raise UnusableError(
                    "it numbers the rows" if counts_rows(self._cells[at]) else "it has no header"
                )
            if self._uses[fold(heading)] > 1:
                raise UnusableError("another column has the same name")
            if len(heading) > _LONGEST_NAME:
                name = f"{name[:40]}..."
                raise UnusableError("its header is too long")
            if "" not in positions:
                return self._chances(name, positions)
            if len(positions) > 1:
                raise UnusableError("it has both a column of levels and columns of probabilities")
            column = self._plain(name, at)
        except (UnusableError, MixedUnitsError) as reason:
            return replace(self._as_text(name, at, "left out"), reason=str(reason))
        self.doubts += [remarks.doubt] * bool(remarks.doubt)
        return replace(column, label=remarks.heading.label, weight=remarks.heading.weight)

    def _as_text(self, name: str, at: int, role: Role) -> DraftColumn:
        texts = {cell: shown_cell(cell) for cell in self._given[at]}
        return DraftColumn(name, role, "text", [texts.get(cell) for cell in self._cells[at]])

    def _plain(self, name: str, at: int) -> DraftColumn:
        cells, given, remarks = self._cells[at], self._given[at], self.remarks[at]
        if reason := why_no_attribute(self.sheet, at, self.naming, given):
            raise UnusableError(reason)
        self._refuse_formulas(at)
        if column := tick_or_blank(name, cells, remarks):
            return column
        readings = self._numbers[at].readings
        are_answers = len(readings) < len(given) == len(truths(given))
        if are_dates(given) or are_day_numbers(name, given):
            raise UnusableError("it holds dates")
        if self._is_numeric(at) and (month := next(filter(is_date, given), None)):
            raise UnusableError(f'it holds numbers, but also the date "{month}"')
        if self._is_numeric(at) and not are_answers and not self._holds_pairs(at):
            self._require_filled([at])
            try:
                return self._number_column(name, at)
            except MixedUnitsError:
                # Texts such as "2 stroke" and "4 valve" only start with a number.
                if self._numbers[at].has_known_unit:
                    raise
        column = word_column(name, cells, remarks, {} if self._is_numeric(at) else readings)
        if 2 * list(column.cells).count(None) > len(cells):
            raise UnusableError("most of its cells are empty")
        return column

    def _holds_pairs(self, at: int) -> bool:
        """Whether a slash parts two numbers, as in `24/7` or `100/20`, and does not divide them."""
        scores = self._numbers[at].scores()
        tops = {score.unit for score in scores.values()}
        above_one = [c for c in scores if (self._numbers[at].readings[c].point or 0) > 1]
        is_bonus = len(tops) == 1 and 2 * len(above_one) < len(scores)  # a lone 11/10
        return not is_bonus and any(read_number(cell) for cell in above_one)

    def _refuse_formulas(self, at: int) -> None:
        for cell in self._given[at] if self.sheet.title else ():
            is_placeholder = isinstance(cell, Annotated) and cell.is_formula
            if is_placeholder or (isinstance(cell, str) and cell[0] == "=" and cell.strip("=")):
                raise LocatedError(f"{self._at(at, cell)}: {uncalculated(str(cell))}")

    def _at(self, at: int, cell: Cell) -> str:
        return self.sheet.at(self.sheet.rows[self._cells[at].index(cell)], at)

    def _require_filled(self, positions: Sequence[int]) -> None:
        for at in positions:
            given = set(self._given[at])
            if 2 * sum(cell in given for cell in self._cells[at]) < len(self.sheet.rows):
                raise UnusableError("most of its cells are empty")

    def _values(self, at: int, unit: str) -> list[Value]:
        numbers = self._numbers[at]
        if len(numbers.proofs) > 1:
            raise UnusableError("it mixes decimal points and decimal commas")
        mark = self.decimal or numbers.evident_mark(self.sheet.delimiter, self._proved)
        if mark is None:
            if len(self._proved) != 1:
                assert numbers.doubtful is not None
                where = self._at(at, numbers.doubtful)
                raise LocatedError(f"{where}: {numbers.doubt('--decimal {}')}")
            mark = self.decimal = next(iter(self._proved))
        values = numbers.values(mark, unit)
        if unread := [cell for cell in self._given[at] if cell not in values]:
            raise UnusableError(f'"{shown_cell(unread[0])}" is not a number with a decimal {mark}')
        return [float(values[cell]) if cell in values else None for cell in self._cells[at]]

    def _number_column(self, name: str, at: int) -> DraftColumn:
        numbers, remarks = self._numbers[at], self.remarks[at]
        if _IN_MULTIPLES.search(name) and (multiplied := numbers.multiplied()):
            raise UnusableError(
                f'its header has a multiplier, and so has "{multiplied[0]}". Keep only one of them'
            )
        is_minutes = numbers.units.keys() == {"m"} and word_set(name) & _DURATIONS
        unit = common_unit(numbers, remarks.heading.unit or ("min" if is_minutes else ""))
        is_percent = "%" in numbers.units and not unit
        cells = self._values(at, unit)
        column = DraftColumn(name, "attribute", "numbers", cells, unit=unit, is_percent=is_percent)
        if len(set(column.numbers)) == 1:
            raise UnusableError("it is the same in every row")
        self.doubts += number_doubts(column, numbers)
        direction, sureness, reason = guess_direction(remarks, unit, column.numbers)
        return replace(column, direction=direction, sureness=sureness, reason=reason)

    def _chances(self, name: str, positions: dict[str, int]) -> DraftColumn:
        """An attribute whose columns hold the probabilities of its levels."""
        self._require_filled(list(positions.values()))
        for at in positions.values():
            self._refuse_formulas(at)
            readings = self._numbers[at].readings
            for cell in self._given[at]:
                unit = readings[cell].unit if cell in readings else "words"
                if unit not in ("", "%") and not unit.startswith("out of "):
                    raise UnusableError(f'"{shown_cell(cell)}" is not a probability')
        levels, cells = list(positions), list[Value]()
        for row in zip(*(self._values(at, "") for at in positions.values()), strict=True):
            chances = [chance for chance in row if isinstance(chance, float)]
            if not all(0 <= chance <= 1 for chance in chances):
                raise UnusableError("its probabilities are not all between 0 and 1")
            if len(chances) == len(row) > 1 and not is_whole(sum(chances)):
                raise UnusableError("its probabilities do not add up to 1 in every row")
            shares = (f"{level} {100 * p:.3g}%" for level, p in zip(levels, chances, strict=True))
            cells.append(", ".join(shares) if len(chances) == len(row) else None)
        if len(levels) == 1:
            levels.append(_OPPOSITES.get(fold(levels[0]), f"not {levels[0]}"))
        column = DraftColumn(name, "attribute", "chances", cells)
        remarks = self.remarks[next(iter(positions.values()))]
        return ordered(
            column, levels, replace(remarks, heading=replace(remarks.heading, label=name))
        )
