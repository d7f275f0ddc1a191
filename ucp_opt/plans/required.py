"""The plans of a problem file: sets of its actions, or its outcomes, that meet `require`."""

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, SolverError, UCPError
from ucp_opt.base.names import fold, listing
from ucp_opt.base.values import is_list, shown
from ucp_opt.definition.actions import NO_ACTIONS
from ucp_opt.definition.descriptions import describe_outcome
from ucp_opt.definition.levels import exact_level
from ucp_opt.definition.options import Option
from ucp_opt.language.sums import Sum, Term
from ucp_opt.plans import rules
from ucp_opt.plans.bundles import Bundles
from ucp_opt.plans.conflicts import no_plan, smallest_conflict
from ucp_opt.plans.encoding import Builder, Encoding
from ucp_opt.plans.space import NAME_LENGTH, Plan, Space
from ucp_opt.problem import Problem, definition_of
from ucp_opt.solvers.lp import LP

_NOTHING = "nothing"


class _Required(Space):
    """Plans whose first columns are a selection, as the requirements see it."""

    _things: str

    def __init__(self, problem: Problem, size: int) -> None:
        super().__init__(problem)
        self.size = size
        self._requirements = definition_of(problem).requirements
        rules_of = self._requirements.items()
        self.clauses = {name: rules.clause_of(each.rule, size) for name, each in rules_of}

    def _selections(self, names: Any) -> Builder:
        builder = Builder(self.problem.network.weight_count)
        for _ in range(self.size):
            builder.binary()
        for name, clause in self.clauses.items():
            if name in names:
                rules.add_rows(builder, name, clause)
        return builder

    @abstractmethod
    def _plan(self, selection: Vector, point: Vector | None = None) -> Plan: ...

    def _broken(self, selection: Vector) -> list[str]:
        return [name for name, r in self._requirements.items() if not r.holds(selection)]

    def plan_at(self, point: Vector) -> Plan:
        selection = point[: self.size].round()
        if broken := self._broken(selection):
            raise SolverError(
                f"the solver's plan breaks {listing(broken)} by a rounding error. "
                "Write its numbers with fewer digits"
            )
        return self._plan(selection, point)

    def _checked(self, selection: Vector) -> Plan:
        if broken := self._broken(selection):
            raise ProblemError(f"that plan does not meet {listing(broken)}")
        return self._plan(selection)

    def slacks(self, plan: Plan) -> dict[str, float | None]:
        return rules.slacks(self._requirements, plan.facts)

    def why_empty(self, lp: LP) -> UCPError:
        def possible(names: set[str]) -> bool:
            return lp.feasible(self._selections(names).program())

        at_fault = smallest_conflict([*self.clauses], possible)
        return no_plan(self._things, self._requirements, at_fault)


class Sets(_Required):
    """`choose: several`."""

    _things = "set of actions"

    def __init__(self, problem: Problem) -> None:
        if not len(problem.actions):
            raise ProblemError(NO_ACTIONS)
        advice = "Exclude some by a plain condition, such as cost <= 9000"
        limits.enforce(
            len(problem.actions), limits.SET_ACTIONS, '"choose: several"', "actions", advice
        )
        super().__init__(problem, len(problem.actions))
        self._bundles = Bundles(problem)

    def _encode(self) -> Encoding:
        builder = self._selections(self.clauses)
        builder.gains(self._bundles.gains)
        return builder.encoding()

    def _plan(self, selection: Vector, point: Vector | None = None) -> Plan:
        names = [self.problem.actions.names[a] for a in np.flatnonzero(selection).tolist()]
        return Plan(selection @ self._bundles.gains, names, selection, point)

    def read(self, content: Any) -> Plan | None:
        actions = self.problem.actions
        if isinstance(content, str):
            if actions.lookup.get(content) is not None:
                content = [content]
            else:
                content = [] if fold(content) == _NOTHING else content.split(" + ")
            if len(content) == 1 and actions.lookup.get(content[0]) is None:
                return None
        if not is_list(content) and not isinstance(content, set):
            raise ProblemError(f"a plan is a list of actions, but this is {shown(content)}")
        selection = np.zeros(self.size)
        selection[[actions.position(name) for name in content]] = 1.0
        return self._checked(selection)

    def name(self, plan: Plan) -> str:
        name = " + ".join(plan.content) or _NOTHING
        return name if len(name) <= NAME_LENGTH else super().name(plan)

    def utility(self, plan: Plan) -> Sum:
        return self._bundles.utility(plan.facts)

    def option(self, plan: Plan) -> Option:
        return self._bundles.option(plan.facts)


class Outcomes(_Required):
    """`choose: outcome`. `starts` says where each attribute's levels begin in the selection."""

    _things = "outcome"

    def __init__(self, problem: Problem) -> None:
        self._network = network = problem.network
        super().__init__(problem, sum(network.sizes))
        self.starts = np.cumsum(network.sizes) - network.sizes

    @cached_property
    def _at_level(self) -> dict[int, range]:
        ends = zip(self.starts.tolist(), self._network.sizes, strict=True)
        return {x: range(start, start + size) for x, (start, size) in enumerate(ends)}

    def _selections(self, names: Any) -> Builder:
        builder = super()._selections(names)
        for x, columns in self._at_level.items():
            name = f"one level of {self._network.attributes[x].name}"
            builder.row(name, dict.fromkeys(columns, 1.0), 1, 1)
        return builder

    def _encode(self) -> Encoding:
        builder = self._selections(self.clauses)
        for x in self._at_level:
            builder.factor(self._network, x, self._at_level)
        return builder.encoding()

    def selection(self, outcome: Any) -> Vector:
        selection = np.zeros(self.size)
        selection[self.starts + outcome] = 1.0
        return selection

    def _outcome(self, selection: Vector) -> list[int]:
        return list((np.flatnonzero(selection) - self.starts).tolist())

    def plan_of(self, outcome: Any) -> Plan:
        return self._plan(self.selection(outcome))

    def _plan(self, selection: Vector, point: Vector | None = None) -> Plan:
        outcome = self._outcome(selection)
        pairs = zip(self._network.attributes, outcome, strict=True)
        levels = {attribute.name: attribute.levels[level] for attribute, level in pairs}
        return Plan(self._network.coefficients(outcome), levels, selection, point)

    def read(self, content: Any) -> Plan | None:
        network = self._network
        if isinstance(content, str):
            pairs, parts = [part.partition("=") for part in content.split(",")], content.split("/")
            if all(sign for _, sign, _ in pairs):
                content = {name.strip(): level.strip() for name, _, level in pairs}
            elif len(parts) == len(network.sizes) > 1:
                content = {a.name: part for a, part in zip(network.attributes, parts, strict=True)}
            else:
                return None
        if not isinstance(content, Mapping):
            raise ProblemError(f"a plan maps attributes to levels, but this is {shown(content)}")
        given = {network.position(str(name)): level for name, level in content.items()}
        if missing := [a.name for x, a in enumerate(network.attributes) if x not in given]:
            raise ProblemError(f"that plan gives no level to {listing(missing)}")
        outcome = [exact_level(a, given[x]) for x, a in enumerate(network.attributes)]
        return self._checked(self.selection(outcome))

    def name(self, plan: Plan) -> str:
        name = "/".join(dict(plan.content).values())  # type: ignore[arg-type]
        return name if len(name) <= NAME_LENGTH else super().name(plan)

    def utility(self, plan: Plan) -> Sum:
        return Sum({Term("u", None, tuple(dict(plan.content).items())): 1.0})  # type: ignore[arg-type]

    def option(self, plan: Plan) -> Option:
        return describe_outcome(self._network, self._outcome(plan.facts))
