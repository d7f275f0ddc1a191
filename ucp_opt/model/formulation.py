"""A problem's weights and constraints, written on a Pyomo block."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from ucp_opt.base.arrays import Vector
from ucp_opt.base.names import assignment, quote
from ucp_opt.model.domination import Domination
from ucp_opt.model.named import USER_KINDS, NamedConstraints
from ucp_opt.problem import Problem, require_problem


class Formulation:
    """Fills a block with `pi`, `sigma`, `domination`, `normalization`, `stated` and `answer`."""

    def __init__(self, block: Any, problem: Problem) -> None:
        require_problem(problem)
        self.block, self.problem = block, problem
        self.weights = self._add_weights()
        self.excesses = self._add_domination()
        structure = (*block.excess_floor.values(), *block.domination.values())
        self._structure = [(constraint, constraint.expr) for constraint in structure]
        if problem.normalized:
            utility_range = self._sum(problem.utility_range().coefficients)
            block.normalization = pyo.Constraint(expr=utility_range == 1, doc="u(best) == 1")
        self.named = NamedConstraints(block, problem, self._sum)
        for name, statement in problem.constraints.items():
            self.named.add(name, statement, "stated")

    def _add_weights(self) -> list[Any]:
        block, network = self.block, self.problem.network
        contexts = [
            (attribute.name, *context.values()) if context else attribute.name
            for x, attribute in enumerate(network.attributes)
            for context in network.contexts(x)
        ]
        block.contexts = pyo.Set(initialize=contexts, dimen=None)
        block.pi = pyo.Var(block.contexts, domain=pyo.NonNegativeReals, doc="scales of the rows")
        block.sigma = pyo.Var(block.contexts, doc="offsets of the rows")
        weights = [weight[context] for context in contexts for weight in (block.pi, block.sigma)]
        lower, upper = network.weight_bounds()
        for weight, low, high in zip(weights, lower.tolist(), upper.tolist(), strict=True):
            weight.bounds = low, high
        return weights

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
        contexts = list(block.contexts)
        for step in domination.steps:
            context = contexts[network.pi(step.attribute, step.context) // 2]
            levels = attributes[step.attribute].levels
            margin = self._linear((columns[column], c) for column, c in step.margin.items())
            where = (context,) if isinstance(context, str) else context
            block.domination[*where, levels[step.better], levels[step.worse]] = margin >= 0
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

    def dominates(self) -> bool:
        """Whether domination is still imposed as it was written."""
        return (
            not self.problem.network.quantified
            and all(
                c.active and c.expr is e and c.parent_block() is self.block
                for c, e in self._structure
            )
            and all(x.domain is pyo.NonNegativeReals and not x.fixed for x in self.excesses)
        )

    def label(self, constraint: Any) -> tuple[str, str, str]:
        """A constraint's name as the user knows it, its kind, and its statement or attribute."""
        home, block = constraint.parent_component(), self.block
        if home is block.component("excess_floor"):
            return "helper", "helper", constraint.index()[0]
        if home is block.component("domination"):
            name, *levels, better, worse = constraint.index()
            network = self.problem.network
            parents = network.attributes[network.position(name)].parents
            given = f" given {assignment(dict(zip(parents, levels, strict=True)))}" * bool(levels)
            step = f"{quote(better)} over {quote(worse)}"
            return f"{quote(name)} dominates its children{given}: {step}", "domination", name
        if home is block.component("normalization"):
            return "normalization", "normalization", "normalization"
        for kind in USER_KINDS:
            if home is block.component(kind):
                key = str(constraint.index())
                return key, kind, self.named.owner(key)
        name = constraint.name + " (Pyomo)" * self.named.has(constraint.name)
        return name, "stated", name
