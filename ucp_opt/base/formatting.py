"""Numbers as people read them."""

import math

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
