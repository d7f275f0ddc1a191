"""Requirements with their names looked up, as conditions on a vector of zeros and ones.

That vector is the *selection*. With `choose: one` or `several` it has an entry for each action.
With `choose: outcome` it has one for each level of each attribute, in the network's order.
"""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.language.conditions import And, Not, Operator, Or, Tree

Choose = Literal["one", "several", "outcome"]
CHOICES: tuple[Choose, ...] = ("one", "several", "outcome")

_TESTS: dict[Operator, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}


def compare(values: Vector, relation: Operator, limit: float, scale: Any = 0.0) -> Mask:
    """Numbers that differ only by rounding are equal, so 0.1 + 0.2 is within a limit of 0.3."""
    gap = values - limit
    rounding = ROUNDING * np.maximum(scale, abs(limit))
    return np.asarray(_TESTS[relation](np.where(np.abs(gap) <= rounding, 0.0, gap), 0.0))


def evaluate(tree: Tree[Any], test: Callable[[Any], Mask]) -> Mask:
    """Where the tree holds, given where each of its leaves does."""
    if isinstance(tree, Not):
        return ~evaluate(tree.part, test)
    if isinstance(tree, And | Or):
        join = np.logical_and if isinstance(tree, And) else np.logical_or
        result = evaluate(tree.parts[0], test)
        for part in tree.parts[1:]:
            result = join(result, evaluate(part, test))
        return result
    return test(tree)


@dataclass(frozen=True, eq=False)
class Limit:
    """`coefficients @ selection`, compared with `limit`. Here `<` and `>` are strict."""

    coefficients: Vector
    operator: Operator
    limit: float

    def holds(self, selections: Vector) -> Mask:
        scale = selections @ np.abs(self.coefficients)
        return compare(selections @ self.coefficients, self.operator, self.limit, scale)


@dataclass(frozen=True)
class AtLevel:
    """Attribute `x` is at one of `levels`. Its first level is entry `start` of the selection."""

    x: int
    levels: tuple[int, ...]
    start: int

    def holds(self, selections: Vector) -> Mask:
        own = selections[..., [self.start + level for level in self.levels]]
        return np.asarray(own.sum(axis=-1) > 0.5)


Rule: TypeAlias = Tree[Limit | AtLevel]


@dataclass(frozen=True, eq=False)
class Requirement:
    """A named condition that whatever is chosen must meet. `text` is as it was written."""

    name: str
    text: str
    rule: Rule

    def holds(self, selections: Vector) -> Mask:
        """Whether one selection meets it, or which rows of a matrix of selections do."""
        return evaluate(self.rule, lambda leaf: leaf.holds(selections))
