"""Attributes, their families, and where their tradeoff weights lie in a weight vector."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment, quote

Bounds = tuple[float, float]
DEFAULT_BOUNDS: Bounds = (0.0, 1.0)


@dataclass(frozen=True, eq=False)
class Attribute:
    """One node of a network.

    `table` holds the numbers as written: local values on any scale, or utilities. It has a row
    for each context, with the last parent's level changing fastest, and a column for each level.
    Bounds are None where the user chose none.
    """

    name: str
    levels: tuple[str, ...]
    parents: tuple[str, ...]
    table: Vector
    pi_bounds: Bounds | None = None
    sigma_bounds: Bounds | None = None

    @cached_property
    def values(self) -> Vector:
        """The local values: each row rescaled to run from 0 to 1, or all 0 if it is flat."""
        span = np.ptp(self.table, axis=1, keepdims=True)
        return (self.table - self.table.min(axis=1, keepdims=True)) / np.where(span > 0, span, 1)

    @cached_property
    def level_names(self) -> Names:
        return Names(self.levels)

    def level(self, name: str) -> int:
        return self.level_names.find(name, self.name, "level")


class Network:
    """A normalized network, or a quantified one whose tables are the factors themselves.

    Inside the library, attributes, levels and contexts go by their positions. A weight vector
    holds `pi` and then `sigma` for each context of each attribute in turn.
    """

    def __init__(self, attributes: Sequence[Attribute], quantified: bool = False) -> None:
        self.attributes = tuple(attributes)
        self.quantified = quantified
        self.names = Names(attribute.name for attribute in attributes)
        self.sizes = tuple(len(attribute.levels) for attribute in attributes)
        self.parents = tuple(tuple(map(self.position, a.parents)) for a in attributes)
        children: list[list[int]] = [[] for _ in attributes]
        for child, parents in enumerate(self.parents):
            for parent in parents:
                children[parent].append(child)
        self.children = tuple(map(tuple, children))
        self.order = self._parents_first()
        self.offsets = (0, *itertools.accumulate(2 * len(a.table) for a in attributes))
        self.weight_count = self.offsets[-1]

    def _parents_first(self) -> tuple[int, ...]:
        try:
            return tuple(TopologicalSorter(dict(enumerate(self.parents))).static_order())
        except CycleError as error:
            cycle = " -> ".join(self.attributes[x].name for x in error.args[1])
            raise ProblemError(f"the parents form a cycle: {cycle}. Remove one of them") from None

    def position(self, name: str) -> int:
        return self.names.find(name, "the problem", "attribute")

    def family(self, x: int) -> tuple[int, ...]:
        """The attribute's parents and then itself: the axes of `factor`."""
        return (*self.parents[x], x)

    def factor(self, x: int) -> Vector:
        """The attribute's table with one axis for each member of its family."""
        return self.attributes[x].table.reshape([self.sizes[y] for y in self.family(x)])

    def context(self, x: int, levels: Sequence[int] | dict[int, int]) -> int:
        """The context of attribute `x` when each parent `y` is at `levels[y]`."""
        context = 0
        for parent in self.parents[x]:
            context = context * self.sizes[parent] + levels[parent]
        return context

    def contexts(self, x: int) -> list[dict[str, str]]:
        """Each context of attribute `x` in order, as its parents' names and levels."""
        levels = itertools.product(*(self.attributes[y].levels for y in self.parents[x]))
        return [dict(zip(self.attributes[x].parents, each, strict=True)) for each in levels]

    def pi(self, x: int, context: int) -> int:
        """Where this `pi` lies in a weight vector. Its `sigma` is next."""
        return self.offsets[x] + 2 * context

    @cached_property
    def weight_names(self) -> tuple[str, ...]:
        """Each weight's term, such as `pi(wine | dish=fish)`."""
        names = []
        for x, attribute in enumerate(self.attributes):
            for context in self.contexts(x):
                inside = quote(attribute.name) + (f" | {assignment(context)}" if context else "")
                names += [f"pi({inside})", f"sigma({inside})"]
        return tuple(names)

    def weight_bounds(self) -> tuple[Vector, Vector]:
        """The least and greatest value of each weight. They meet in a quantified network."""
        bounds = np.empty((self.weight_count // 2, 2, 2))
        for x, attribute in enumerate(self.attributes):
            own = bounds[self.offsets[x] // 2 : self.offsets[x + 1] // 2]
            if self.quantified:
                own[:, 0] = np.ptp(attribute.table, axis=1, keepdims=True)
                own[:, 1] = attribute.table.min(axis=1, keepdims=True)
            else:
                own[:, 0] = attribute.pi_bounds or DEFAULT_BOUNDS
                own[:, 1] = attribute.sigma_bounds or DEFAULT_BOUNDS
        return bounds[:, :, 0].ravel(), bounds[:, :, 1].ravel()

    def coefficients(self, outcome: Sequence[int]) -> Vector:
        """The outcome's plain utility, as one coefficient for each weight."""
        vector = np.zeros(self.weight_count)
        for x, attribute in enumerate(self.attributes):
            context = self.context(x, outcome)
            at = self.pi(x, context)
            vector[at : at + 2] = attribute.values[context, outcome[x]], 1.0
        return vector
