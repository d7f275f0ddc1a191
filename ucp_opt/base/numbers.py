"""Numbers as people type them in a problem file."""

import re
import unicodedata
from decimal import Decimal
from numbers import Real

from ucp_opt.base import limits

_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"
_NUMBER = re.compile(rf"([-+]?{_DECIMAL})(?:\s*(%)|\s*/\s*({_DECIMAL}))?")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "⁄": "/", "∕": "/", "٪": "%"})


def parse_number(value: object) -> float | None:
    """A Python number, or text such as 0.5, 35%, 1/20 or 1e-3. None for anything else."""
    if isinstance(value, str):
        number = _from_text(value if value.isascii() else plain_digits(value))
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        try:
            number = float(value)
        except (OverflowError, ValueError):
            return None
    else:
        return None
    return number if number is not None and abs(number) <= limits.MAGNITUDE else None


def plain_digits(text: str) -> str:
    """The text with typographic signs and spaces, and the digits of any script, in ASCII."""
    return "".join(map(_plain_character, text)).translate(_SIGNS)


def _plain_character(char: str) -> str:
    if char.isdecimal():
        return str(int(char))
    # Normalizing these would turn 10² into 102, and 1½ into 11/2.
    return char if char.isnumeric() else unicodedata.normalize("NFKC", char)


def _from_text(text: str) -> float | None:
    match = _NUMBER.fullmatch(text.strip())
    if not match:
        return None
    digits, percent, divisor = match.groups()
    if percent:
        # Moving the point makes 36.6% the very same number as 0.366, which division does not.
        mantissa, _, exponent = digits.lower().partition("e")
        return float(f"{mantissa}e{int(exponent or 0) - 2}")
    if divisor:
        return float(digits) / float(divisor) if float(divisor) else None
    return float(digits)
