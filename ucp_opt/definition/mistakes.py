"""How often a respondent errs, and the one way to read that from a file, a flag or Python."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import Names, fold
from ucp_opt.base.values import number, shown, text

_KEYS = ("blur", "slips")
_PAIR = re.compile(r"\s*(\w+)\s*[:=](.*)", re.DOTALL)


@dataclass(frozen=True)
class Mistakes:
    """A respondent's errors. The defaults are what `typical` means.

    The answer `L >= R` is given with chance `slips / 2 + (1 - slips) * logistic((L - R) / blur)`.

    Attributes:
        blur: How large a difference in utility is still hard to judge, as a share of the utility
            range. With 0, every difference is judged rightly.
        slips: The share of answers that are given at random.
    """

    blur: float = 0.03
    slips: float = 0.05

    def __post_init__(self) -> None:
        for key in _KEYS:
            share = number(getattr(self, key), f'"{key}"')
            if not 0 <= share < 1:
                advice = f". For a percentage, write {exact(share)}%" if 1 <= share < 100 else ""
                raise ProblemError(
                    f'"{key}" is {exact(share)}, and it must be at least 0 and under 1{advice}'
                )
            object.__setattr__(self, key, share)


TYPICAL = Mistakes()


def read_mistakes(value: Any) -> Mistakes | None:
    """The mistakes that `value` describes, or None if answers are certain.

    It is `none`, `typical`, a `Mistakes`, or `blur` and `slips` as a mapping or as text such as
    `blur=3%, slips=5%`. One that is left out is typical.
    """
    if isinstance(value, str):
        if fold(value) in ("none", "typical"):
            return TYPICAL if fold(value) == "typical" else None
        pairs = [_PAIR.fullmatch(part) for part in value.strip(" {}").split(",")]
        given = [(pair[1], pair[2]) for pair in pairs if pair] if all(pairs) else []
    elif isinstance(value, Mistakes | Mapping):
        given = list((asdict(value) if isinstance(value, Mistakes) else value).items())
    else:
        given = []
    if not given:
        raise ProblemError(
            f'"mistakes" is {shown(value)}. Write none, typical or {{blur: 3%, slips: 5%}}'
        )
    shares: dict[str, Any] = {}
    for written, share in given:
        key = _KEYS[Names(_KEYS).find(text(written, "a key"), '"mistakes"', "key")]
        if key in shares:
            raise ProblemError(f'"mistakes" has the key "{key}" twice')
        shares[key] = share
    mistakes = Mistakes(**shares)
    return mistakes if mistakes.blur or mistakes.slips else None


def write_mistakes(mistakes: Mistakes | None) -> str | dict[str, float]:
    """What `read_mistakes` reads back the same."""
    if mistakes is None:
        return "none"
    return "typical" if mistakes == TYPICAL else asdict(mistakes)
