"""Numbers as people read them."""

import math
import re
import unicodedata

from ucp_opt.base.tolerances import ROUNDING


def figure(number: float, digits: int = 4) -> str:
    """A few significant digits, for reading."""
    if abs(number) < 10 * ROUNDING:
        return "0"
    return f"{number:.0f}" if 10**digits - 1 <= abs(number) < 1e15 else f"{number:.{digits}g}"


def exact(number: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(number) + 0.0).removesuffix(".0")


def amount(utility: float, normalized: bool) -> str:
    """A regret or other difference in utility: a share of the range, or in the file's units."""
    return f"{figure(100 * utility, 3)}%" if normalized else figure(utility)


def with_unit(number: float, unit: str) -> str:
    """An amount as people write it: €1,450, $12/mo, 35% or 48 m²."""
    digits = exact(abs(number))
    if (unit or abs(number) >= 10_000) and "e" not in digits:  # a smaller one may be a year
        whole, point, fraction = digits.partition(".")
        digits = f"{int(whole):,}{point}{fraction}"
    sign = "-" * (number < 0)
    leading = re.match(r"[A-Z]{0,2}([^\w\s])", unit)
    if leading and unicodedata.category(leading[1]) == "Sc":
        if len(digits.partition(".")[2]) == 1 and leading.end() == len(unit.partition("/")[0]):
            digits += "0"  # €9.50
        return f"{sign}{leading[0]}{digits}{unit[leading.end() :]}"
    joined = not unit or unit.startswith(("%", "°", "/", '"', "″"))
    return f"{sign}{digits}{'' if joined else ' '}{unit}"


def is_money(unit: str) -> bool:
    """Whether a unit holds a currency's sign or code."""
    codes = r"\b(USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|MXN|ZAR|kr|zł)\b"
    return "Sc" in map(unicodedata.category, unit) or bool(re.search(codes, unit))


def chance_in_words(chance: float, digits: int = 3) -> str:
    """A probability as a frequency, which people judge better: 15 in 100, or 4 in 10,000.

    `digits` counts from the rarer side, so that a near certainty never reads as one.
    """
    rarer = min(chance, 1 - chance)
    scale = math.floor(math.log10(rarer)) if rarer > ROUNDING else -1
    crowd = 100 if chance >= 0.001 else 10 ** max(-scale, 2)
    return f"{round(chance, digits - 1 - scale) * crowd:.12g} in {crowd:,}"


def counted(count: int, thing: str) -> str:
    """`1 answer`, or `1,200 answers`."""
    return f"{count:,} {thing}{'s' * (count != 1)}"


def round_between(low: float, high: float, target: float) -> float:
    """The figure with the fewest digits in [low, high], and of those the nearest to `target`."""
    if not low < high:
        return target
    coarsest = -math.ceil(math.log10(max(abs(low), abs(high))))
    for places in range(coarsest, coarsest + 16):
        for parts in (1, 2):  # 0.35 is easier to judge than 0.34
            step = 10.0**-places / parts
            steps = sorted({math.floor(target / step), math.ceil(target / step)})
            inside = [x for n in steps if low <= (x := round(n * step, places + 1)) <= high]
            if inside:
                return min(inside, key=lambda x: abs(x - target))
    return target
