"""A problem's weights and constraints, written on a Pyomo block."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ucp_opt.base.arrays import Vector
from ucp_opt.base.names import assignment, quote
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.model.domination import Domination
from ucp_opt.model.named import USER_KINDS, NamedConstraints
from ucp_opt.network.layout import KINDS, Weight
from ucp_opt.network.shape import bends
from ucp_opt.problem import Problem, require_problem


class Formulation:
    """Fills a block with `pi`, `sigma`, `domination`, `normalization`, `stated` and `answer`.

    A network with an `order` also gets `step`, `step_total` and `shape`.
    """

    def __init__(self, block: Any, problem: Problem) -> None:
        require_problem(problem)
        self.block, self.problem = block, problem
        self.weights = self._add_weights()
        self._add_orders()
        self.excesses = self._add_domination()
        structure = (*block.excess_floor.values(), *block.domination.values())
        self.domination_as_written = [(each, each.expr) for each in structure]
        if problem.normalized:
            utility_range = self._sum(problem.utility_range().coefficients)
            block.normalization = pyo.Constraint(expr=utility_range == 1, doc="u(best) == 1")
        self.named = NamedConstraints(block, problem, self._sum)
        for name, statement in problem.constraints.items():
            self.named.add(name, statement, "stated")

    def _add_weights(self) -> list[Any]:
        block, layout = self.block, self.problem.network.layout
        indices = {kind: [_index(w) for w in layout.weights if w.kind == kind] for kind in KINDS}
        block.contexts = pyo.Set(initialize=indices["pi"], dimen=None)
        block.pi = pyo.Var(block.contexts, domain=pyo.NonNegativeReals, doc="scales of the rows")
        block.sigma = pyo.Var(block.contexts, doc="offsets of the rows")
        if indices["step"]:
            block.steps = pyo.Set(initialize=indices["step"], dimen=None)
            block.step = pyo.Var(block.steps, domain=pyo.NonNegativeReals, doc="leads of levels")
        weights = [block.component(weight.kind)[_index(weight)] for weight in layout.weights]
        lower, upper = layout.bounds()
        for weight, low, high in zip(weights, lower.tolist(), upper.tolist(), strict=True):
            weight.bounds = low, high
        return weights

    def _add_orders(self) -> None:
        """The rows that only ordered contexts have."""
        block, network = self.block, self.problem.network
        layout, weights = network.layout, self.weights
        if not any(attribute.ordered for attribute in network.attributes):
            return
        block.step_total = pyo.Constraint(pyo.Any, doc="an ordered context's steps add up to pi")
        for pi, steps in layout.totals():
            terms = [(weights[pi], -1.0), *((weights[step], 1.0) for step in steps)]
            block.step_total[_index(layout.weights[pi])] = self._linear(terms) == 0
        block.shape = pyo.Constraint(pyo.Any, doc="attribute, context, the level at the bend")
        for x, attribute in enumerate(network.attributes):
            for context in sorted(attribute.ordered) if attribute.shape else ():
                for level, multipliers in bends(attribute):
                    bend = np.zeros(layout.count)
                    for n, multiplier in multipliers.items():
                        bend[list(layout.factor(x, context, n))] += multiplier
                    bend[np.abs(bend) <= ROUNDING] = 0.0
                    index = *self._where(x, context), attribute.levels[level]
                    block.shape[index] = self._sum(bend) >= 0

    def _where(self, x: int, context: int) -> tuple[str, ...]:
        layout = self.problem.network.layout
        weight = layout.weights[layout.pi(x, context)]
        return weight.attribute, *(level for _, level in weight.given)

    def _add_domination(self) -> list[Any]:
        block, network = self.block, self.problem.network
        attributes, domination = network.attributes, Domination(network)
        indices = [
            (attributes[excess.attribute].name, attributes[excess.eliminated].name, number)
            for number, excess in enumerate(domination.excesses, start=1)
        ]
        block.excess = pyo.Var(indices, domain=pyo.NonNegativeReals, doc="helpers of domination")
        excesses = [block.excess[index] for index in indices]
        columns = self.weights + excesses

        block.excess_floor = pyo.Constraint(pyo.Any, doc="a child's gain at each of its levels")
        for index, variable, excess in zip(indices, excesses, domination.excesses, strict=True):
            for number, lead in enumerate(excess.leads, start=1):
                terms = [(variable, 1.0), *((columns[column], -c) for column, c in lead.items())]
                block.excess_floor[*index, number] = self._linear(terms) >= 0

        block.domination = pyo.Constraint(pyo.Any, doc="attribute, context, better, worse")
        for row in domination.rows:
            where, levels = (
                self._where(row.attribute, row.context),
                attributes[row.attribute].levels,
            )
            margin = self._linear((columns[column], c) for column, c in row.margin.items())
            block.domination[*where, levels[row.better], levels[row.worse]] = margin >= 0
        return excesses

    def _linear(self, terms: Iterable[tuple[Any, float]]) -> Any:
        # Pyomo takes no constraint without a variable, so an empty sum is 0 times a weight.
        listed = list(terms) or [(self.weights[0], 0.0)]
        return LinearExpression([MonomialTermExpression((c, x)) for x, c in listed])

    def _sum(self, coefficients: Vector) -> Any:
        used = np.flatnonzero(coefficients).tolist()
        return self._linear((self.weights[column], coefficients.item(column)) for column in used)

    def expression(self, text: Any) -> Any:
        linear = self.problem.linear(text)
        return self._sum(linear.coefficients) + linear.constant

    def label(self, constraint: Any) -> tuple[str, str, str]:
        """A constraint's name as the user knows it, its kind, and its statement or attribute."""
        home, block = constraint.parent_component(), self.block
        if home is block.component("excess_floor"):
            return "helper", "helper", constraint.index()[0]
        if home is block.component("domination"):
            name, *levels, better, worse = constraint.index()
            move = f"{quote(better)} over {quote(worse)}"
            given = self._given(name, levels)
            return f"{quote(name)} dominates its children{given}: {move}", "domination", name
        if home is block.component("shape"):
            name, *levels, level = constraint.index()
            network, given = self.problem.network, self._given(name, levels)
            shape = network.attributes[network.position(name)].shape
            return f"{quote(name)} is {shape} at {level}{given}", "shape", name
        if home is block.component("step_total"):
            index = constraint.index()
            name, *levels = (index,) if isinstance(index, str) else index
            return f"the steps of {quote(name)}{self._given(name, levels)}", "total", name
        if home is block.component("normalization"):
            return "normalization", "normalization", "normalization"
        for kind in USER_KINDS:
            if home is block.component(kind):
                key = str(constraint.index())
                return key, kind, self.named.owner(key)
        name = constraint.name + " (Pyomo)" * self.named.has(constraint.name)
        return name, "stated", name

    def _given(self, name: str, levels: Sequence[str]) -> str:
        network = self.problem.network
        parents = network.attributes[network.position(name)].parents
        return f" given {assignment(dict(zip(parents, levels, strict=True)))}" * bool(levels)


def _index(weight: Weight) -> Any:
    """The attribute, its parents' levels, and last a step's own level."""
    own = () if weight.level is None else (weight.level,)
    index = weight.attribute, *(level for _, level in weight.given), *own
    return index if len(index) > 1 else weight.attribute
