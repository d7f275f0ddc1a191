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
_UNLIKELY = 0.002  # the chance that an action matches the means, below which it is none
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

        The names are "total", "average" and "extreme", "beyond" for outside all the others, and
        "above" for beyond them on the side that a sum would be.
        """
        found = [self._roles(i, at, number) for at, number in self.numbers(i).items()]
        return sum(not roles.isdisjoint(names) for roles in found) / max(len(found), 1)

    def is_mean(self, i: int) -> bool:
        """Whether the row holds the others' means, to more digits than chance would give it."""
        chance, is_new = 1.0, False
        for at, number in self.numbers(i).items():
            overall, digit = self._overall[at], self._last_digit(i, at)
            if not overall or abs(number - overall["average"][0]) > 0.51 * digit:
                return False
            chance *= digit / max(overall["extreme"][-1], digit)
            is_new = is_new or all(self.columns[at][other] != number for other in self.actions)
        return is_new and chance < _UNLIKELY

    def is_patchwork(self, i: int) -> bool:
        """Whether each number is an extreme of its column, and no one row has them all.

        Among a few scores, or a few rows, that is common.
        """
        own = self.numbers(i)
        fine = sum(
            len({self.columns[at][other] for other in self.actions}) == len(self.actions)
            and self._overall[at]["extreme"][-1] > 10 * self._last_digit(i, at)
            for at in own
            if self._overall[at]
        )
        is_copy = any(self.numbers(other) == own for other in self.actions)
        return fine > 1 and not is_copy and self.share(i, "extreme") == 1

    def _last_digit(self, i: int, at: int) -> float:
        decimals = re.search(r"[.,](\d+)\D*$", cell_text(self.sheet.rows[i].cell(at)))
        return 10.0 ** -len(decimals[1]) if decimals else 1.0

    def _statistics(self, at: int, rows: Sequence[int]) -> dict[str, list[float]]:
        if not (numbers := [n for i in rows if (n := self.columns[at][i]) is not None]):
            return {}
        low, high, total = min(numbers), max(numbers), sum(numbers)
        centres = [total / len(numbers), statistics.median(numbers)]
        return {"total": [total], "average": centres, "extreme": [low, high, high - low]}

    def _roles(self, i: int, at: int, number: float) -> set[str]:
        if not (overall := self._overall[at]):
            return set()
        slack = min(self._last_digit(i, at) / 2, abs(number) / 20) + _ROUNDED * abs(number)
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
        if abs(number) > max(abs(low), abs(high)):
            roles.add("above")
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
