"""What a requirement is parsed into: a tree of conditions, whose names are not yet looked up."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeVar

Operator = Literal["<", "<=", "==", "!=", ">=", ">"]
Leaf = TypeVar("Leaf", covariant=True)


@dataclass(frozen=True)
class Not(Generic[Leaf]):
    part: "Tree[Leaf]"


@dataclass(frozen=True)
class And(Generic[Leaf]):
    parts: "tuple[Tree[Leaf], ...]"


@dataclass(frozen=True)
class Or(Generic[Leaf]):
    """`if a then b` is parsed as `not a or b`."""

    parts: "tuple[Tree[Leaf], ...]"


Tree: TypeAlias = Leaf | Not[Leaf] | And[Leaf] | Or[Leaf]


@dataclass(frozen=True)
class OneOf:
    """`class in (suv, van)`, or `fuel == diesel`. `name` is an attribute or a column."""

    name: str
    values: tuple[str, ...]


@dataclass(frozen=True)
class Threshold:
    """`price <= 4000`. The operator is one of the four that order numbers."""

    name: str
    operator: Operator
    value: str


@dataclass(frozen=True)
class Total:
    """`total(cost)`, or `count()` if `name` is None, over what is chosen and meets `where`."""

    name: str | None
    where: "Condition | None" = None


@dataclass(frozen=True)
class Chosen:
    """`chosen(bridge)`, which counts as 1 or 0."""

    action: str


@dataclass(frozen=True)
class Tally:
    """`total(cost) - 2 * count() <= 900`: terms with their multipliers, against a number.

    `chosen(bridge)` by itself is parsed as `chosen(bridge) >= 1`.
    """

    terms: tuple[tuple[float, Total | Chosen], ...]
    operator: Operator
    limit: float


Condition: TypeAlias = Tree[OneOf | Threshold | Tally]


def leaves(tree: Tree[Any]) -> Iterator[Any]:
    """The tree's leaves, from left to right."""
    if isinstance(tree, Not):
        yield from leaves(tree.part)
    elif isinstance(tree, And | Or):
        for part in tree.parts:
            yield from leaves(part)
    else:
        yield tree


def comparisons(condition: Condition) -> Iterator[OneOf | Threshold | Total]:
    """Every part that names an attribute or a column, also inside `count` and `total`."""
    for leaf in leaves(condition):
        if not isinstance(leaf, Tally):
            yield leaf
            continue
        for _, term in leaf.terms:
            if isinstance(term, Total) and term.name is not None:
                yield term
            if isinstance(term, Total) and term.where is not None:
                yield from comparisons(term.where)
