"""Probabilities written as counts, such as `37 of 101`. The 101 is the sample size."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.numbers import plain_digits
from ucp_opt.base.values import number, shown

_WHOLE = r"([0-9]{1,12}|[0-9]{1,3}(?:,[0-9]{3}){1,3})"
_OF = re.compile(r"\s(?:out\s+)?of\s", re.IGNORECASE)
_COUNT = re.compile(rf"\s*{_WHOLE}\s+(?:out\s+)?of\s+{_WHOLE}\s*", re.IGNORECASE)


class Chance(NamedTuple):
    """A probability, and its sample size, which is 0 unless it was written as a count."""

    probability: float
    sample_size: int = 0


def read_chance(value: Any, what: str) -> Chance:
    """A number, or a count. Only a count is sure to lie between 0 and 1."""
    if not isinstance(value, str) or not _OF.search(value):
        return Chance(number(value, what))
    found = _COUNT.fullmatch(plain_digits(value))
    count, size = (int(part.replace(",", "")) for part in found.groups()) if found else (0, 0)
    if not size or count > size:
        raise ProblemError(
            f"{what} is {shown(value)}. A count is two whole numbers, as in 37 of 101, of which "
            "the second is above 0 and no less than the first"
        )
    return Chance(count / size, size)


def sample_size(chances: Sequence[Chance], what: str, whole: bool = True) -> int:
    """The sample size that the probabilities of one distribution share, or 0 if they have none.

    If they are `whole`, with none left to be inferred, their counts must add up to it.
    """
    sizes = {chance.sample_size for chance in chances if chance.sample_size or chance.probability}
    if not any(sizes):
        return 0
    if 0 in sizes:
        raise ProblemError(f"{what} mix counts with other numbers. Write them all one way")
    if len(sizes) > 1:
        raise ProblemError(
            f"{what} are counts of {min(sizes)} and of {max(sizes)}. Count them all of one total"
        )
    size = sizes.pop()
    counted = round(size * math.fsum(chance.probability for chance in chances))
    if whole and counted != size:
        raise ProblemError(f"{what} add up to {counted} of {size}, and they must add up to {size}")
    return size


def as_counted(probabilities: Vector, sizes: Vector) -> Vector:
    """Each count over its sample size exactly, so that 1 - 37/101 is the same as 64/101."""
    counts = np.rint(probabilities * sizes)
    return np.divide(counts, sizes, out=probabilities.copy(), where=sizes > 0)


def write_count(probability: float, size: float) -> str:
    return f"{round(probability * size)} of {round(size)}"


def drawn(probabilities: Vector, sizes: Vector, rng: np.random.Generator) -> Vector:
    """Each row that has a sample size, drawn from Dirichlet(counts + 1). The others stay."""
    counted, result = sizes > 0, probabilities.copy()
    gammas = rng.gamma(probabilities[counted] * sizes[counted, None] + 1.0)
    result[counted] = gammas / gammas.sum(axis=1, keepdims=True)
    return result
