"""Numbers as spreadsheets spell them, with either decimal mark, separators and currency signs."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from ucp_opt.base.numbers import parse_number, plain_digits
from ucp_opt.io.tables.cells import Cell, Percentage

MARKS = {"point": ".", "comma": ","}

_CURRENCY_WORDS = frozenset(
    """aud brl cad chf cny czk dkk eur gbp hkd huf inr jpy krw mxn nok nzd pln ron rub sek sgd try
    usd zar fr ft kr kč lei r rs zł руб 円 元""".split()  # noqa: SIM905
)
_ENGLISH_MONEY = re.compile(r"[-(]?[$£]\d+,")  # whoever writes $1,200 means a thousand and more
_WHOLE_PRICE = re.compile(r"(?<=\d)(?P<mark>[.,])[-–—]{1,2}(?!\d)")  # 100,- is no minus
_WRITTEN = re.compile(
    r"(?P<sign>[-+]?) ?(?P<before>(?:[^\d\s.,+-]++\.?)?) ?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?\d(?:[\d.,'’]| (?=\d))*+)(?P<exponent>(?:[eE][-+]?\d+)?)"
    r" ?(?P<after>(?:[^\d\s.,+-]++\.?)?)(?P<last_sign>-?)"
)


def _digit_pattern(mark: str, other: str) -> re.Pattern[str]:
    """Whole digits in one run, in threes, or in the Indian way as 12,34,567; then decimals."""
    in_threes = rf"[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\1\d{{3}})*"
    indian = r"[1-9]\d?(?:,\d\d)+,\d{3}|" if other == "," else ""
    return re.compile(rf"(?:{in_threes}|{indian}\d*)(?:[{mark}]\d*)?")


_DIGITS = {"point": _digit_pattern(".", ","), "comma": _digit_pattern(",", ".")}
_PLAIN = {
    name: str.maketrans({**dict.fromkeys(".,'’ "), mark: "."}) for name, mark in MARKS.items()
}


class Reading(NamedTuple):
    """A cell's value under each decimal mark, or None where that mark makes no sense of it."""

    point: float | None
    comma: float | None
    unit: str = ""  # a percent sign or a currency


def read_number(cell: Cell) -> Reading | None:
    """What the cell may mean, or None if it is not a number in any spelling."""
    if not isinstance(cell, str):
        value = parse_number(cell)
        unit = "%" if isinstance(cell, Percentage) else ""
        reading = Reading(value, value, unit)
    elif "/" in cell or (cell.isascii() and cell.isdigit()):
        value = parse_number(cell)
        reading = Reading(value, None if "." in cell else value)
    else:
        reading = _read_text(cell if cell.isascii() else plain_digits(cell))
    return None if reading.point is None and reading.comma is None else reading


def _read_text(text: str) -> Reading:
    text = " ".join(text.split()).removeprefix("'")  # Excel's mark for a number kept as text
    text = _WHOLE_PRICE.sub(r"\g<mark>00", text)
    in_brackets = text.startswith("(") and text.endswith(")")  # an accountant's minus
    match = _WRITTEN.fullmatch(text[1:-1].strip() if in_brackets else text)
    if not match:
        return Reading(None, None)
    sign = match["sign"] + match["inner_sign"] + match["last_sign"] + "-" * in_brackets
    unit = match["before"] or match["after"]
    if (match["before"] and match["after"]) or not (unit in ("", "%") or _is_currency(unit)):
        return Reading(None, None)
    digits, tail = match["digits"], match["exponent"] + "%" * (unit == "%")

    def value(mark: str) -> float | None:
        if not _DIGITS[mark].fullmatch(digits):
            return None
        return parse_number(sign + digits.translate(_PLAIN[mark]) + tail)

    return Reading(value("point"), value("comma"), unit.casefold().removesuffix("."))


def _is_currency(unit: str) -> bool:
    country, symbol = unit[:-1], unit[-1]
    if unicodedata.category(symbol) == "Sc" and symbol != "¢":
        # US$ and R$ are currencies, but k€, M$ and ¢ are multiples of one.
        return not country or (symbol == "$" and country.isupper() and country not in "KMB")
    return unit.casefold().removesuffix(".") in _CURRENCY_WORDS


class NumberColumn:
    """The numbers among one column's cells, and what they show of its decimal mark."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.readings = {cell: reading for cell in cells if (reading := read_number(cell))}
        self.proofs: dict[str, Cell] = {}  # for each mark, the first cell that only it can read
        self.units: dict[str, Cell] = {}  # the first cell with each unit
        self.doubtful: Cell | None = None  # the first cell that the two marks read differently
        for cell, (point, comma, unit) in self.readings.items():
            if unit:
                self.units.setdefault(unit, cell)
            if point is None or comma is None:
                self.proofs.setdefault("comma" if point is None else "point", cell)
            elif point != comma and self.doubtful is None:
                self.doubtful = cell

    @property
    def currencies(self) -> list[str]:
        return [unit for unit in self.units if unit != "%"]

    def values(self, mark: str) -> dict[Cell, float]:
        """The value of each cell that makes sense with this decimal mark."""
        values = ((cell, getattr(reading, mark)) for cell, reading in self.readings.items())
        return {cell: value for cell, value in values if value is not None}

    def fits(self, mark: str, low: float, high: float) -> bool:
        """Whether this mark puts any of the doubtful cells between `low` and `high`."""
        doubtful = (r for r in self.readings.values() if r.point != r.comma)
        return any(low <= getattr(reading, mark) <= high for reading in doubtful)

    def evident_mark(self, delimiter: str, elsewhere: set[str]) -> str | None:
        """The decimal mark, unless it is in doubt. `elsewhere` has those other columns prove."""
        if self.proofs:
            return next(iter(self.proofs))
        if self.doubtful is None:
            return "point"
        if _ENGLISH_MONEY.match(str(self.doubtful)) and delimiter != ";":
            return None if "comma" in elsewhere else "point"
        # Plain data such as 1.234 must read as it always does, unless the file hints otherwise.
        if any("," in cell for cell in self.readings if isinstance(cell, str)) or self.currencies:
            return None
        if elsewhere == {"point"} or (not elsewhere and delimiter == ","):
            return "point"
        return None

    def doubt(self, option: str) -> str:
        """Why the doubtful cell cannot be read. `option` has a {} for the mark's name."""
        assert self.doubtful is not None
        point, comma, _ = self.readings[self.doubtful]
        return (
            f'"{self.doubtful}" is ambiguous: it could mean {point:.15g} or {comma:.15g}. Use '
            f"{option.format('point')} for the first, or {option.format('comma')} for the second"
        )
