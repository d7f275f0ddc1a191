"""A problem's weights and constraints, written on a Pyomo block."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, MonomialTermExpression
from pyomo.core.expr.relational_expr import RelationalExpression

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment, quote
from ucp_opt.model.domination import Domination
from ucp_opt.network.network import Vector
from ucp_opt.problem.linear import Relation
from ucp_opt.problem.problem import Problem

USER_KINDS = ("stated", "answer")


class Formulation:
    """Fills a block with `pi`, `sigma`, `domination`, `normalization`, `stated` and `answer`."""

    def __init__(self, block: Any, problem: Problem) -> None:
        if not isinstance(problem, Problem):
            raise ProblemError(f"expected a Problem, not {problem!r}. Read a file with load()")
        self.block, self.problem = block, problem
        self.weights = self._add_weights()
        self.excesses = self._add_domination()
        structure = (*block.excess_floor.values(), *block.domination.values())
        self._structure = [(constraint, constraint.expr) for constraint in structure]
        if problem.normalized:
            utility_range = self._sum(problem.utility_range().coefficients)
            block.normalization = pyo.Constraint(expr=utility_range == 1, doc="u(best) == 1")
        block.stated = pyo.Constraint(pyo.Any, doc="the analyst's constraints")
        block.answer = pyo.Constraint(pyo.Any, doc="the decision maker's answers")
        self._statements: dict[str, _Statement] = {}
        for name, statement in problem.constraints.items():
            self.add(name, statement)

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

    def add(self, name: str, statement: Any, kind: str = "stated") -> None:
        """Add a statement, given as text, SymPy or Pyomo, as `name` or `name.1`, `name.2`."""
        if not isinstance(name, str) or not name.strip():
            raise ProblemError(f"a constraint needs a name, and {name!r} is none")
        if kind not in USER_KINDS:
            raise ProblemError(f'a constraint\'s kind is "stated" or "answer", not {kind!r}')
        links: list[tuple[Any, Relation | None]]
        if isinstance(statement, RelationalExpression):
            links = [(statement, None)]
        else:
            try:
                links = [(self._relation(r), r) for r in self.problem.relations(statement)]
            except ProblemError as error:
                raise ProblemError(f'constraint "{name}": {error}') from None
        keys = [f"{name}.{n}" for n in range(1, len(links) + 1)] if len(links) > 1 else [name]
        for key in (name, *keys):
            if key in self._statements or key in self.block.stated or key in self.block.answer:
                raise ProblemError(
                    f'there is already a constraint "{key}". Remove it, or choose another name'
                )
        home = self.block.component(kind)
        added = self._statements[name] = _Statement(kind, str(statement))
        for key, (expression, relation) in zip(keys, links, strict=True):
            home[key] = expression
            added.links[key] = home[key].expr, relation

    def _relation(self, relation: Relation) -> Any:
        body = self._sum(relation.coefficients)
        if relation.sense == "==":
            return body == relation.limit
        return body <= relation.limit if relation.sense == "<=" else body >= relation.limit

    def remove(self, name: str) -> None:
        names = [*self._statements]
        statement = self._statements.pop(names[Names(names).find(name, "the model", "constraint")])
        home = self.block.component(statement.kind)
        for key in statement.links:
            if key in home:
                del home[key]

    @property
    def statements(self) -> dict[str, str]:
        return {name: statement.text for name, statement in self._statements.items()}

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
                chain = self._statements.get(key.rpartition(".")[0])
                return key, kind, key.rpartition(".")[0] if chain and key in chain.links else key
        return constraint.name, "stated", constraint.name

    def spelled_terms(self) -> dict[str, str]:
        """Each link's left side as the user wrote it, unless the Pyomo row was edited since."""
        found = {"normalization": "u(best)"}
        for statement in self._statements.values():
            home = self.block.component(statement.kind)
            for key, (expression, relation) in statement.links.items():
                if relation and key in home and home[key].expr is expression:
                    found[key] = relation.terms
        return found


class _Statement:
    """A named statement, with the Pyomo expression and the relation of each link."""

    def __init__(self, kind: str, text: str) -> None:
        self.kind, self.text = kind, text
        self.links: dict[str, tuple[Any, Relation | None]] = {}
