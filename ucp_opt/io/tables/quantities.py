"""Cells that hold more than a number: `8 GB`, `1.3k`, `$12/mo`, `1h 30m`, `★★★`, `4 out of 5`."""

import re
import unicodedata
from collections.abc import Callable

from ucp_opt.base.numbers import plain_digits
from ucp_opt.io.tables.cells import Annotated, Cell
from ucp_opt.io.tables.spelling import Reading, read_number
from ucp_opt.io.tables.units import is_currency, is_period, parse_unit

CLOCK = "h:mm"  # the unit of 1:30, until its column tells whether that is hours or minutes
PRICE_SIGNS = "price signs"  # the unit of $$$

_LONGEST = 40  # characters; longer text is a remark that happens to start with a number
_MULTIPLIERS = {
    **dict.fromkeys(["k", "K", "thousand", "Tsd", "тыс", "千"], 1e3),
    **dict.fromkeys(["M", "Mio", "mio", "mln", "million", "Million", "млн"], 1e6),
    **dict.fromkeys(["bn", "Mrd", "billion", "Billion"], 1e9),
    **{"lakh": 1e5, "Lakh": 1e5, "crore": 1e7, "Crore": 1e7, "万": 1e4, "億": 1e8, "亿": 1e8},
}
_MONEY_MULTIPLIERS = _MULTIPLIERS | {"m": 1e6, "mn": 1e6, "MM": 1e6, "B": 1e9, "b": 1e9}
_ROUGHLY = re.compile(r"^(?:[~≈]|(?:ca|approx|about|circa|around)\b\.?) ?| ?\?$", re.IGNORECASE)
_REMARK = re.compile(r"(?<=\S) \(([^()]*)\)$")  # as in "1.2 kg (2.6 lb)"
_UNIT_WITH_REMARK = re.compile(r"[$€£] \(\D")  # "€ (min)" is no price sign
_NUMBER = r"[.,]?\d(?:[\d.,'’]*\d)?(?: \d{3}(?!\d)(?:[.,]\d+)?)*"
_MEASURE = re.compile(
    rf"(?P<sign>[-+]?)(?P<money>[^\d\s.,+-]*+\.?) ?(?P<number>-?{_NUMBER})(?:[.,]-+)? ?"
    r"(?P<unit>(?:[^\d\s.,+:x×()-][^\d,;()+]*(?:[23]|/ ?100 ?\w+)?)?)"
)
_PART = re.compile(r"(\d+) ?([^\W\d]+\.?|['\"′″]+)?(?:,? (?:and )?)?")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d))?(\.\d+)? ?(h|hrs?|min)?")
_SCORE = re.compile(
    rf"({_NUMBER})(?: stars?)?(?: ?/ ?| (?:out of|of|von|sur|de) )"
    r"(\d{1,9}|\d{1,3}(?:,\d{3}){1,2})(?: \w+)?"
)
_MIXED_FRACTION = re.compile(r"(\d+) (\d)/([2348]|16)\b|(\d*) ?([¼½¾⅓⅔⅛])")
_PROPER_NAME = re.compile(r"[A-Z][a-z]+ [A-Z][a-z]")  # what follows the number in "12 Elm St"
_STARS = re.compile(r"([★⭐*●■♥🌟]*)(½?)([☆○□♡✩]*)")


def read_quantity(cell: Cell) -> Reading | None:
    """What the cell may mean, with its unit as written, or None if it holds no amount."""
    if isinstance(cell, Annotated):
        stored = None if cell.is_formula else read_number(cell.stored)
        return stored and Reading(stored.point, stored.point, cell.unit)
    if (reading := read_number(cell)) or not isinstance(cell, str) or len(cell) > _LONGEST:
        return reading
    text = _ROUGHLY.sub("", " ".join(plain_digits(cell).replace("\ufe0f", "").split()))
    if _UNIT_WITH_REMARK.match(text):
        return None
    text = _REMARK.sub(_unit_in_remark, text)
    text = _MIXED_FRACTION.sub(_as_decimal, text) if not _STARS.fullmatch(text) else text
    readers: tuple[Callable[[str], Reading | None], ...]
    readers = (read_number, _symbols, read_score, _clock, _compound, _measure)
    return next(filter(None, (read(text) for read in readers)), None) if text else None


def read_score(text: str) -> Reading | None:
    """`4 out of 5` or `4/5`, as 4 in the unit `out of 5`."""
    match = _SCORE.fullmatch(text.lower())
    if not match or not (top := int(match[2].replace(",", ""))):
        return None
    reading = read_number(match[1].replace(",", "") if "," in match[2] else match[1])
    return reading and reading._replace(unit=f"out of {top}")


def scaled(number: float, factor: float) -> float:
    """The product without the noise of binary fractions, so that 1.1k is exactly 1100."""
    return number if factor == 1 else float(f"{number * factor:.12g}")


def _unit_in_remark(match: re.Match[str]) -> str:
    """The remark, if it is the unit that its number lacks: `900 (g)` or `$120 (yearly)`."""
    remark, number = match[1].strip(), read_quantity(match.string[: match.start()])
    if not remark or number is None or (number.unit and not is_currency(number.unit)):
        return ""
    is_unit = not number.unit and parse_unit(remark).known
    return f" {remark}" if is_unit or remark in _MULTIPLIERS or is_period(remark) else ""


def _as_decimal(match: re.Match[str]) -> str:
    if match[5]:
        return f"{int(match[4] or 0) + unicodedata.numeric(match[5]):.4f}"
    return f"{int(match[1]) + int(match[2]) / int(match[3]):.4f}"


def _symbols(text: str) -> Reading | None:
    """Stars, or the `$$$` of a restaurant guide."""
    text = text.replace(" ", "")
    if text[0] in "$€£" and text == text[0] * len(text):
        return Reading(len(text), len(text), PRICE_SIGNS)
    if not (match := _STARS.fullmatch(text)):
        return None
    stars = len(match[1]) + len(match[2]) / 2
    return Reading(stars, stars, "stars")


def _clock(text: str) -> Reading | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    days, first, second, third, decimals, unit = match.groups()
    sixtieths = 60 * int(first) + int(second)
    if third:
        seconds = 86_400 * int(days or 0) + 60 * sixtieths + int(third) + float(decimals or 0)
        return Reading(seconds, seconds, "s")
    if decimals or unit == "min":
        return Reading(sixtieths + float(decimals or 0), sixtieths + float(decimals or 0), "s")
    return Reading(sixtieths, sixtieths, "min" if unit else CLOCK)


def _compound(text: str) -> Reading | None:
    """Several units of one dimension, the largest first, such as `1h 30m` or `5 ft 11 in`."""
    parts = list(_PART.finditer(text))
    if len(parts) < 2 or "".join(part[0] for part in parts) != text or not parts[0][2]:
        return None
    names = [part[2] or "" for part in parts]
    first = parse_unit("min" if names[0] == "m" and names[1].startswith("s") else names[0])
    if first.dimension == "time":
        short = "mo" if first == parse_unit("yr") else "min"
        names = [short if name in ("m", "M") else name for name in names]
    if not names[-1]:  # 1h30 and 5'11 leave the last unit unsaid
        names[-1] = {parse_unit("h"): "min", parse_unit("ft"): "in"}.get(first, "")
    units = [parse_unit(name) for name in names]
    sizes = [unit.size for unit in units]
    if {u.dimension for u in units} != {first.dimension} or sizes != sorted({*sizes}, reverse=True):
        return None
    total = scaled(sum(int(p[1]) * s for p, s in zip(parts, sizes, strict=True)), 1 / sizes[-1])
    return Reading(total, total, names[-1])


def _measure(text: str) -> Reading | None:
    """A number with what stands before and after it. A multiplier is no part of the unit."""
    match = _MEASURE.fullmatch(text)
    if not match or (match["money"] and not is_currency(match["money"])):
        return None
    if not (number := read_number(match["sign"] + match["number"])):
        return None
    money, unit = match["money"], match["unit"].rstrip("*† ")  # without the mark of a footnote
    prefix = re.match(r"([千万億亿]|[^\W\d]*)\.? ?(.*)", unit, re.DOTALL)
    assert prefix is not None
    word, rest = prefix.groups()
    priced = money or (rest and is_currency(rest))
    factor = (_MONEY_MULTIPLIERS if priced else _MULTIPLIERS).get(word, 1)
    unit = rest if factor > 1 else unit
    if _PROPER_NAME.match(unit) and not (parse_unit(word).known or parse_unit(unit).known):
        return None
    if "%" in unit:
        if money or not unit.startswith("%"):
            return None
        factor, unit = 0.01, "%"
    if money and unit and is_currency(unit):  # $5 CAD
        money = ""
    unit = money + (unit if unit.startswith("/") or not money else f" {unit}".rstrip())
    point, comma = (None if value is None else scaled(value, factor) for value in number[:2])
    return Reading(point, comma, unit)
