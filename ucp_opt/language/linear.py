"""Linear forms over the weights: the one source for SymPy, Pyomo and the solvers' matrices."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import ROUNDING

Sense = Literal["<=", ">=", "=="]


def difference(first: Vector, second: Vector) -> Vector:
    """`first - second`, with exact zeros where only rounding error is left."""
    result = first - second
    result[np.abs(result) <= ROUNDING * np.abs(first)] = 0.0
    return result


@dataclass(frozen=True, eq=False)
class Linear:
    """`coefficients @ weights + constant`."""

    coefficients: Vector
    constant: float = 0.0

    def __sub__(self, other: "Linear") -> "Linear":
        coefficients = difference(self.coefficients, other.coefficients)
        return Linear(coefficients, self.constant - other.constant)

    def __add__(self, other: "Linear") -> "Linear":
        return self - other * -1.0

    def __mul__(self, number: float) -> "Linear":
        return Linear(self.coefficients * number, self.constant * number)

    def at(self, weights: Vector) -> float:
        return float(self.coefficients @ weights) + self.constant


@dataclass(frozen=True, eq=False)
class Relation:
    """One link of a statement, read as left terms minus right terms, sense and limit.

    `terms` is the left side as statement text, so `f"{terms} {sense} {limit}"` parses back to
    this relation, and the same text with another limit is a tighter or looser one.
    """

    coefficients: Vector
    sense: Sense
    limit: float
    terms: str
