"""Numbers as spreadsheets spell them, with either decimal mark, separators and currency signs."""

import re
from typing import NamedTuple

from ucp_opt.base.numbers import parse_number, plain_digits
from ucp_opt.io.tables.cells import Cell, Percentage
from ucp_opt.io.tables.units import is_currency

MARKS = {"point": ".", "comma": ","}

# Most cells of a long table, which are read at once. Three decimals could be thousands.
_EVERYDAY = re.compile(r"[0-9]{1,14}(\.(?:[0-9]{1,2}|[0-9]{4,}))?")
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
    unit: str = ""  # as written


def read_number(cell: Cell) -> Reading | None:
    """What the cell may mean, or None if it is not a number in any spelling."""
    if not isinstance(cell, str):
        value = parse_number(cell)
        unit = "%" if isinstance(cell, Percentage) else ""
        reading = Reading(value, value, unit)
    elif match := _EVERYDAY.fullmatch(cell):
        return Reading(float(cell), None if match[1] else float(cell))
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
    if (match["before"] and match["after"]) or not (unit in ("", "%") or is_currency(unit)):
        return Reading(None, None)
    digits, tail = match["digits"], match["exponent"] + "%" * (unit == "%")

    def value(mark: str) -> float | None:
        if not _DIGITS[mark].fullmatch(digits):
            return None
        return parse_number(sign + digits.translate(_PLAIN[mark]) + tail)

    return Reading(value("point"), value("comma"), unit.removesuffix("."))
