"""Single values that a user gives: checked, converted, and quoted in messages."""

import numbers
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.limits import MAGNITUDE
from ucp_opt.base.numbers import parse_number

_SHOWN = 60  # characters of a value that a message quotes


def is_empty(value: Any) -> bool:
    """Whether a key was given nothing: None in Python, and empty text in a file."""
    return value is None or (isinstance(value, str) and not value.strip())


def is_absent(value: Any) -> bool:
    """Whether a key that takes no text was given nothing. A file's null is read as a word."""
    return is_empty(value) or (isinstance(value, str) and value in ("null", "~"))


def is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    if is_empty(value):
        return "empty"
    if isinstance(value, Mapping):
        return "a mapping"
    if is_list(value):
        return "a list"
    if _is_huge(value):
        return "a huge number"
    if isinstance(value, str | numbers.Real):
        written = str(value)
        return f'"{written[:_SHOWN]}..."' if len(written) > _SHOWN else f'"{written}"'
    return f"of type {type(value).__name__}"


def _is_huge(value: Any) -> bool:
    """Python refuses to spell out an integer of thousands of digits."""
    return isinstance(value, int) and abs(value) > 10**_SHOWN


def whole(value: object, what: str, least: int = 0) -> int:
    if not isinstance(value, numbers.Integral) or int(value) < least:
        raise ProblemError(
            f"{what} must be a whole number, {least} or more, but it is {shown(value)}"
        )
    return int(value)


def text(value: Any, what: str) -> str:
    """A name or other text. Python's numbers and booleans stand for their spelling."""
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, numbers.Integral | np.bool_) and not _is_huge(value):
        return str(value)
    if isinstance(value, float | np.floating):
        return exact(float(value))
    if (parsed := parse_number(value)) is not None:  # a Fraction or a Decimal
        return exact(parsed)
    raise ProblemError(f"{what} must be text, but it is {shown(value)}")


def number(value: Any, what: str) -> float:
    parsed = parse_number(value)
    if parsed is not None:
        return parsed
    if isinstance(value, str) and re.fullmatch(r"[-+−]?\d+,\d+ ?%?", value.strip()):
        advice = "Write a decimal point, and no comma"
    else:
        advice = f"Write it like 0.5, 35% or 1/20, and no larger than {MAGNITUDE:g}"
    raise ProblemError(f"{what} must be a number, but it is {shown(value)}. {advice}")
