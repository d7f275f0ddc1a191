"""Whether a row's numbers are the totals, averages or extremes of other rows."""

import re
import statistics
from collections.abc import Mapping, Sequence
from contextlib import suppress

from ucp_opt.io.tables.cells import cell_text, is_blank
from ucp_opt.io.tables.common_unit import MixedUnitsError, common_unit
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.sheets import Sheet

_ROUNDED = 0.006  # how far a statistic may be off, as a share of it, beyond its last digit
_LONGEST_SECTION = 1_000  # rows that a subtotal is checked against


class Summaries:
    """Compares a row's numbers in the `columns` with those of the rows that are `actions`."""

    def __init__(
        self, sheet: Sheet, columns: Mapping[int, list[float | None]], actions: Sequence[int]
    ) -> None:
        self.sheet, self.actions = sheet, set(actions)
        self.columns = columns
        self._overall = {at: self._statistics(at, actions) for at in columns}

    def numbers(self, i: int) -> dict[int, float]:
        return {at: n for at, column in self.columns.items() if (n := column[i]) is not None}

    def share(self, i: int, *names: str) -> float:
        """The share of the row's numbers that are any of these of their column.

        The names are "total", "average" and "extreme", and "beyond" for outside all the others.
        """
        found = [self._roles(i, at, number) for at, number in self.numbers(i).items()]
        return sum(not roles.isdisjoint(names) for roles in found) / max(len(found), 1)

    def _statistics(self, at: int, rows: Sequence[int]) -> dict[str, list[float]]:
        if not (numbers := [n for i in rows if (n := self.columns[at][i]) is not None]):
            return {}
        low, high, total = min(numbers), max(numbers), sum(numbers)
        centres = [total / len(numbers), statistics.median(numbers)]
        return {"total": [total], "average": centres, "extreme": [low, high, high - low]}

    def _roles(self, i: int, at: int, number: float) -> set[str]:
        if not (overall := self._overall[at]):
            return set()
        decimals = re.search(r"[.,](\d+)\D*$", cell_text(self.sheet.rows[i].cell(at)))
        last_digit = 10.0 ** -len(decimals[1]) if decimals else 1.0
        slack = min(last_digit / 2, abs(number) / 20) + _ROUNDED * abs(number)
        start = i
        while start - 1 in self.actions and i - start < _LONGEST_SECTION:
            start -= 1
        roles = {
            name
            for group in (overall, self._statistics(at, range(start, i)))
            for name in ("total", "average")
            if any(abs(number - each) <= slack for each in group.get(name, ()))
        }
        low, high, _ = overall["extreme"]
        if number in overall["extreme"]:
            roles.add("extreme")
        return roles if low <= number <= high else roles | {"beyond"}


def column_numbers(sheet: Sheet, at: int) -> list[float | None]:
    """The column in one unit, as far as it can be read before its asides are taken out."""
    cells = sheet.column(at)
    numbers = NumberColumn(cell for cell in dict.fromkeys(cells) if not is_blank(cell))
    unit = ""
    with suppress(MixedUnitsError):
        unit = "" if "%" in numbers.units else common_unit(numbers, "")
    values = numbers.values(next(iter(numbers.proofs), "point"), unit)
    return [values.get(cell) for cell in cells]
