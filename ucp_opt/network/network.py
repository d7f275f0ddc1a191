"""Attributes joined into a network by their parents."""

import itertools
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names
from ucp_opt.network.attribute import Attribute
from ucp_opt.network.layout import Form, Layout


class Network:
    """A normalized network, or a quantified one whose tables are the factors themselves.

    Inside the library, attributes, levels and contexts go by their positions. `layout` knows
    where each weight lies in a weight vector.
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
        self.layout = Layout(self.attributes, quantified)
        self.weight_count = self.layout.count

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

    @property
    def weight_names(self) -> tuple[str, ...]:
        """Each weight's term, such as `pi(wine | dish=fish)`."""
        return self.layout.names

    def term(self, x: int, levels: Sequence[int] | dict[int, int]) -> Form:
        """What attribute `x` adds to utility when each `y` of its family is at `levels[y]`."""
        return self.layout.factor(x, self.context(x, levels), levels[x])

    def coefficients(self, outcome: Sequence[int]) -> Vector:
        """The outcome's plain utility, as one coefficient for each weight."""
        vector = np.zeros(self.weight_count)
        for x in range(len(self.attributes)):
            for column, coefficient in self.term(x, outcome).items():
                vector[column] = coefficient
        return vector
