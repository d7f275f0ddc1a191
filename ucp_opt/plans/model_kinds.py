"""The two ways in which a user's model gives utility: by attributes, or by counts of actions."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import listing
from ucp_opt.base.values import shown
from ucp_opt.definition.levels import exact_level
from ucp_opt.definition.options import Branch, Detail, Option
from ucp_opt.language.sums import Sum, Term
from ucp_opt.model.reading import ModelReader
from ucp_opt.plans.amounts import Curve
from ucp_opt.plans.bundles import Bundles
from ucp_opt.plans.encoding import Builder, cell_values
from ucp_opt.plans.model_space import Expression, ModelSpace
from ucp_opt.plans.space import Plan
from ucp_opt.plans.user_model import Plans
from ucp_opt.problem import Problem
from ucp_opt.solvers.lp import LP, span
from ucp_opt.solvers.program import Program

Key = tuple[int, int | None]  # an action or attribute, and for the latter perhaps a level

_WHOLE = 1e-6  # how near 0 or 1 a level's expression must be


class _ByActions(ModelSpace):
    def __init__(self, keys: list[Key], *parts: Any) -> None:
        super().__init__(*parts)
        self._actions, self._bundles = [action for action, _ in keys], Bundles(self.problem)

    def _add_utility(self, builder: Builder) -> None:
        for action, (terms, constant) in zip(self._actions, self._given, strict=True):
            builder.gain(self._bundles.gains[action], terms, constant)

    def _values(self, facts: Vector) -> Vector:
        return np.asarray(facts @ self._bundles.gains[self._actions])

    def _counts(self, plan: Plan) -> Vector:
        counts = np.zeros(len(self.problem.actions))
        counts[self._actions] += plan.facts.round(12)
        return counts

    def utility(self, plan: Plan) -> Sum:
        return self._bundles.utility(self._counts(plan))

    def option(self, plan: Plan) -> Option:
        return self._bundles.option(self._counts(plan))


class _ByAttributes(ModelSpace):
    def __init__(self, keys: list[Key], *parts: Any) -> None:
        super().__init__(*parts)
        self._network = self.problem.network
        self._curves = {
            x: (at, Curve(self._network, x)) for at, (x, n) in enumerate(keys) if n is None
        }
        self._levels: dict[int, dict[int, int]] = {}  # attribute -> level -> its expression
        for at, (x, level) in enumerate(keys):
            if level is not None:
                self._levels.setdefault(x, {})[level] = at

    def _span(self, expression: Expression, program: Program, lp: LP) -> tuple[float, float]:
        goal = np.zeros(program.width)
        goal[[*expression[0]]] = [*expression[0].values()]
        low, high = span(lp, program, goal)
        return low + expression[1], high + expression[1]

    def _add_utility(self, builder: Builder) -> None:
        relaxed = replace(self._program, integer=np.zeros_like(self._program.integer))
        for at, curve in self._curves.values():
            given = self._given[at]
            curve.encode(builder, *given, lambda own=given: self._span(own, relaxed, self._helper))  # type: ignore[misc]
        at_level = {x: self._add_levels(builder, x, relaxed) for x in self._levels}
        for x in at_level:
            builder.factor(self._network, x, at_level)

    def _add_levels(self, builder: Builder, x: int, relaxed: Program) -> list[int]:
        """A column for each level. One level may be left out, and then holds if no other does."""
        attribute, given = self._network.attributes[x], self._levels[x]
        name, others = f"the level of {attribute.name}", self._left_out(x)
        total: dict[int, float] = {}
        for at in given.values():
            for column, c in self._given[at][0].items():
                total[column] = total.get(column, 0.0) + c
        constant = sum(self._given[at][1] for at in given.values())
        # Rows that tie the levels to the model must not cut any plan off.
        self._confine(x, (total, constant), float(len(others) != 1), relaxed)
        columns = [
            builder.column(0, float(n in given or len(others) == 1), grain=1)
            for n in range(len(attribute.levels))
        ]
        for level, at in given.items():
            self._confine(x, self._given[at], 0.0, relaxed)
            terms, constant = self._given[at]
            builder.row(name, {**terms, columns[level]: -1.0}, -constant, -constant)
        builder.row(name, dict.fromkeys(columns, 1.0), 1, 1)
        return columns

    def _left_out(self, x: int) -> list[int]:
        return [n for n in range(self._network.sizes[x]) if n not in self._levels[x]]

    def _confine(self, x: int, expression: Expression, least: float, relaxed: Program) -> None:
        """Refuse an expression that can be under `least` or over 1."""
        for program, lp in ((relaxed, self._helper), (self._program, self._lp)):
            if program.mixed and not lp.feasible(program):
                raise self.why_empty(lp)
            low, high = self._span(expression, program, lp)
            if least - _WHOLE <= low and high <= 1 + _WHOLE:
                return
        raise self._no_one_level(x)

    def _no_one_level(self, x: int) -> ProblemError:
        return ProblemError(
            f'the model has plans in which "{self._network.attributes[x].name}" is not at exactly '
            "one level. Its levels' expressions must each be 0 or 1, and add up to 1. Use binary "
            "variables, and add that constraint"
        )

    def _outcome(self, facts: Vector) -> dict[int, int]:
        outcome = {}
        for x, given in self._levels.items():
            own = facts[[*given.values()]]
            if np.abs(own - own.round()).max() > _WHOLE:
                raise self._no_one_level(x)
            outcome[x] = [*given][own.argmax()] if own.max() > 0.5 else self._left_out(x)[0]
        return outcome

    def _values(self, facts: Vector) -> Vector:
        network, outcome = self._network, self._outcome(facts)
        cells = [
            cell_values(network, x, network.context(x, outcome), n) for x, n in outcome.items()
        ]
        return np.sum([*cells, *(c.values(facts[at]) for at, c in self._curves.values())], axis=0)

    def utility(self, plan: Plan) -> Sum:
        attributes, beyond = self._network.attributes, Sum()
        levels = {x: attributes[x].levels[n] for x, n in self._outcome(plan.facts).items()}
        for x, (at, curve) in self._curves.items():
            levels[x], rest = curve.written(plan.facts.item(at))
            beyond.add(rest, 1)
        named = tuple((attributes[x].name, levels[x]) for x in sorted(levels))
        return Sum({Term("u", None, named): 1.0}).add(beyond, 1)

    def option(self, plan: Plan) -> Option:
        attributes = self._network.attributes
        levels: dict[int, Any] = {
            x: attributes[x].levels[n] for x, n in self._outcome(plan.facts).items()
        }
        for x, (at, _) in self._curves.items():
            levels[x] = float(f"{round(plan.facts.item(at), 9) + 0.0:.6g}")
        return Option(
            (Branch(tuple(Detail.sure(attributes[x], levels[x]) for x in sorted(levels))),)
        )


class ModelWatcher:
    """Reads a user's model, and gives the same space for as long as nothing in it changes."""

    def __init__(self, problem: Problem, plans: Plans, lp: LP) -> None:
        if not isinstance(plans, Plans):
            raise ProblemError(f"plans must be a ucp.Plans(model, ...), but it is {shown(plans)}")
        if problem.choose != "one":
            raise ProblemError(
                f'the problem has "choose: {problem.choose}", so it has plans of its own. '
                "Remove that key, or leave out plans="
            )
        self._problem, self._lp, self._reader = problem, lp, ModelReader(plans.model)
        self._kind = _ByActions if plans.attributes is None else _ByAttributes
        if plans.attributes is None:
            named = _of_actions(problem, plans.actions or {})
        else:
            named = _of_attributes(problem, plans.attributes)
        self._keys = [key for key, _, _ in named]
        self._expressions = {label: expression for _, label, expression in named}
        if len(set(self._keys)) < len(named):
            raise ProblemError("the plans give one action, attribute or level twice")
        self._last: tuple[Program, list[Expression], ModelSpace] | None = None

    def space(self) -> ModelSpace:
        program, given = self._reader.with_expressions(self._expressions)
        if not program.width:
            raise ProblemError("the plans' model has no variables, so there is nothing to choose")
        if self._last is None or self._last[0] is not program or self._last[1] != given:
            names = [variable.name for variable in self._reader.variables]
            space = self._kind(self._keys, self._problem, program, names, given, self._lp)
            self._last = program, given, space
        return self._last[2]


def _of_actions(problem: Problem, given: Mapping[str, Any]) -> list[tuple[Key, str, Any]]:
    return [((problem.actions.position(n), None), f'action "{n}"', e) for n, e in given.items()]


def _of_attributes(problem: Problem, given: Mapping[str, Any]) -> list[tuple[Key, str, Any]]:
    network = problem.network
    named: list[tuple[Key, str, Any]] = []
    for name, expression in given.items():
        x = network.position(name)
        if not isinstance(expression, Mapping):
            named.append(((x, None), f'attribute "{name}"', expression))
            continue
        for level, own in expression.items():
            key = x, exact_level(network.attributes[x], level)
            named.append((key, f'level "{level}" of attribute "{name}"', own))
    covered = {x for (x, _), _, _ in named}
    if missing := [a.name for x, a in enumerate(network.attributes) if x not in covered]:
        raise ProblemError(
            f"the plans leave out {listing(missing)}. Give every attribute of the problem an "
            "expression, or remove it from the problem"
        )
    if problem.require:
        raise ProblemError(
            '"require" does not reach plans that are given by attributes. Write '
            f"{listing([*problem.require])} as constraints of the Pyomo model"
        )
    return named
