"""What a table's columns suggest about its attributes. A person reviews every guess."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import fold
from ucp_opt.definition.levels import is_whole
from ucp_opt.io.tables.cells import Cell, cell_text, is_blank
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.spelling import NumberColumn
from ucp_opt.io.text.locations import LocatedError

_MOST_LEVELS = 12  # nobody would rank more words by hand
_LONGEST_NAME = 100  # even with every character escaped, YAML takes this as a key
_LONGEST_LEVEL = 40  # longer text is a description


def _words(text: str) -> frozenset[str]:
    return frozenset(re.findall(r"[^\W\d_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))))


_LESS_IS_BETTER = _words(
    "price cost costs fee fees rent tax premium time delay latency wait duration commute distance "
    "weight mass risk error errors defects failures noise emissions consumption debt loss crime "
    "age rank pain nausea acceleration"
)
_NOT_A_QUALITY = _words("id sku url link note notes comment comments description remarks")
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-./])\d\d?\1\d|\d\d?[- ]{_MONTH}[-, ]+\d|{_MONTH} \d\d?, \d", re.IGNORECASE
)
# Each scale runs from least to most.
_SCALES = (
    ("no", "yes"),
    ("n", "y"),
    ("false", "true"),
    ("none", "very low", "low", "medium", "moderate", "high", "very high"),
)
_GRADES = ("very poor", "poor", "bad", "fair", "average", "ok", "good", "very good", "excellent")
_OPPOSITES = {"yes": "no", "no": "yes", "true": "false", "false": "true"}


@dataclass(frozen=True)
class Guess:
    """An attribute, its levels' values, and what is assumed in them."""

    name: str
    values: dict[str, float]
    assumption: str
    gaps: frozenset[int]  # the positions of the rows in which it has an empty cell


class _UnusableError(Exception):
    """Says why a column makes no attribute."""


class Guesses:
    """Sorts a table's columns into its naming column, attributes, and those left out.

    `decimal` is the mark that the problem file must state, if it must.
    """

    def __init__(self, sheet: Sheet, name_column: int | None, decimal: str | None) -> None:
        self.sheet = sheet
        self.decimal = decimal
        self.attributes: list[Guess] = []
        self.left_out: dict[str, str] = {}
        self._header = sheet.header
        self._cells = [sheet.column(at) for at in range(len(self._header))]
        self._distinct = [[c for c in dict.fromkeys(cs) if not is_blank(c)] for cs in self._cells]
        self._numbers = [NumberColumn(cells) for cells in self._distinct]
        self._numeric = {
            at
            for at, cells in enumerate(self._distinct)
            if 0 < len(cells) == len(self._numbers[at].readings)
        }
        self._proved = {m for at in self._numeric for m in self._numbers[at].proofs}
        self.naming = self._guess_naming() if name_column is None else name_column
        self._sort_columns()

    def _measures(self, at: int) -> bool:
        return at in self._numeric and not _words(self._header[at]) & _NOT_A_QUALITY

    def _guess_naming(self) -> int:
        """The first column that tells most rows apart and measures nothing, or else the first."""
        first = self.sheet.first_column()
        for at, (heading, cells) in enumerate(zip(self._header, self._distinct, strict=True)):
            if (
                not self._measures(at)
                and (heading or at == first)
                and len(cells) > len(self.sheet.rows) / 2
            ):
                return at
        return first

    def _sort_columns(self) -> None:
        uses = Counter(map(fold, self._header))
        groups: dict[str, dict[str, int]] = defaultdict(dict)
        names: dict[str, str] = {}
        measures = self._measures(self.naming)
        for at, heading in enumerate(self._header):
            name, _, level = (part.strip() for part in heading.rpartition("="))
            if not heading or (at == self.naming and not measures):
                continue
            if uses[fold(heading)] > 1:
                self.left_out[heading] = "another column has the same name"
            elif len(heading) > _LONGEST_NAME:
                self.left_out[heading[:_LONGEST_LEVEL] + "..."] = "its header is too long"
            elif name and level:
                groups[names.setdefault(fold(name), name)][level] = at
            else:
                groups[names.setdefault(fold(heading), heading)][""] = at
        for name, columns in groups.items():
            try:
                self.attributes.append(self._guess(name, columns))
            except _UnusableError as reason:
                self.left_out[name] = str(reason)

    def _guess(self, name: str, columns: dict[str, int]) -> Guess:
        gaps = frozenset(
            i for at in columns.values() for i, cell in enumerate(self._cells[at]) if is_blank(cell)
        )
        if len(gaps) > len(self.sheet.rows) / 2:
            raise _UnusableError("most of its cells are empty")
        if "" not in columns:
            return Guess(name, *_ranked(name, self._uncertain_levels(columns, gaps)), gaps)
        if len(columns) > 1:
            raise _UnusableError("it has both a column of levels and columns of probabilities")
        if _words(name) & _NOT_A_QUALITY:
            raise _UnusableError("it looks like a label or a note")
        if columns[""] in self._numeric:
            return Guess(name, *self._range(name, columns[""]), gaps)
        return Guess(name, *_ranked(name, self._levels(columns[""])), gaps)

    def _values(self, at: int) -> dict[Cell, float]:
        numbers = self._numbers[at]
        if len(numbers.proofs) > 1:
            raise _UnusableError("it mixes decimal points and decimal commas")
        if len(numbers.currencies) > 1:
            raise _UnusableError("it mixes currencies")
        mark = self.decimal or numbers.evident_mark(self.sheet.delimiter, self._proved)
        if mark is None:
            if len(self._proved) != 1:
                assert numbers.doubtful is not None
                row = self.sheet.rows[self._cells[at].index(numbers.doubtful)]
                raise LocatedError(f"{self.sheet.at(row, at)}: {numbers.doubt('--decimal {}')}")
            mark = self.decimal = next(iter(self._proved))
        values = numbers.values(mark)
        if unread := [cell for cell in self._distinct[at] if cell not in values]:
            raise _UnusableError(f'"{cell_text(unread[0])}" is not a number with a decimal {mark}')
        return values

    def _range(self, name: str, at: int) -> tuple[dict[str, float], str]:
        values = self._values(at).values()
        ends = [min(values), max(values)]
        percent = "%" in self._numbers[at].units
        low, high = (f"{100 * end:.15g}%" if percent else exact(end) for end in ends)
        if low == high:
            raise _UnusableError("it is the same in every row")
        if _words(name) & _LESS_IS_BETTER:
            return {low: 1, high: 0}, "less is better"
        return {low: 0, high: 1}, "more is better"

    def _levels(self, at: int) -> list[str]:
        cells, readings = self._distinct[at], self._numbers[at].readings
        spellings: dict[str, str] = {}
        for level in map(cell_text, cells):
            spellings.setdefault(fold(level), level)
        levels = list(spellings.values())
        if len(readings) > len(cells) / 2:
            odd = next(cell for cell in cells if cell not in readings)
            raise _UnusableError(f'it holds numbers, but also "{cell_text(odd)}"')
        if all(_DATE.match(level) for level in levels):
            raise _UnusableError("it holds dates")
        if len(levels) > _MOST_LEVELS or max(map(len, levels)) > _LONGEST_LEVEL:
            raise _UnusableError(f"it holds {len(levels):,} different texts")
        if len(levels) == 1:
            raise _UnusableError("it is the same in every row")
        return levels

    def _uncertain_levels(self, columns: dict[str, int], gaps: frozenset[int]) -> list[str]:
        """The levels of an attribute whose columns hold their probabilities."""
        rows = [i for i in range(len(self.sheet.rows)) if i not in gaps]
        chances = []
        for at in columns.values():
            values = self._values(at)
            if not all(0 <= value <= 1 for value in values.values()):
                raise _UnusableError("its probabilities are not all between 0 and 1")
            chances.append([values[self._cells[at][i]] for i in rows])
        levels = list(columns)
        if len(levels) == 1:
            return [levels[0], _OPPOSITES.get(fold(levels[0]), f"not {levels[0]}")]
        if not all(is_whole(sum(row)) for row in zip(*chances, strict=True)):
            raise _UnusableError("its probabilities do not add up to 1 in every row")
        return levels

    def rows_with_gaps(self) -> int:
        unnamed = (i for i, cell in enumerate(self._cells[self.naming]) if cell == "")
        return len(set(unnamed).union(*(guess.gaps for guess in self.attributes)))

    def require_attributes(self) -> None:
        if not self.attributes:
            reasons = [f'column "{name}": {reason}' for name, reason in self.left_out.items()]
            first = f"{self.sheet.source} has no column of numbers or of a few repeated words"
            raise ProblemError("\n".join([first, *reasons[:_MOST_LEVELS]]))


def _ranked(name: str, levels: list[str]) -> tuple[dict[str, float], str]:
    """Evenly spaced values, the best first."""
    for scale in (_GRADES, *_SCALES):
        if all(fold(level) in scale for level in levels):
            more_is_better = scale is _GRADES or not _words(name) & _LESS_IS_BETTER
            order = sorted(levels, key=lambda level: scale.index(fold(level)))
            order = order[::-1] if more_is_better else order
            return _spaced(order), f"{order[0]} is best and {order[-1]} is worst"
    return _spaced(levels), "this is only the table's order. Give the best level the most"


def _spaced(order: list[str]) -> dict[str, float]:
    return {level: round(1 - rank / (len(order) - 1), 2) for rank, level in enumerate(order)}
