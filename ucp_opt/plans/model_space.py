"""The plans of a user's model, as it stood when it was last read."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, UCPError
from ucp_opt.base.names import Names, listing
from ucp_opt.base.values import number, shown
from ucp_opt.network.layout import Form
from ucp_opt.plans.conflicts import infeasible
from ucp_opt.plans.encoding import Builder, Encoding, helper_lp
from ucp_opt.plans.scaling import in_units, units_of
from ucp_opt.plans.space import Plan, Space, coded
from ucp_opt.problem import Problem
from ucp_opt.solvers.integers import broken_row
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

Expression = tuple[Form, float]  # coefficients of the model's columns, and a constant


class ModelSpace(Space):
    """The model's variables are the first columns. A plan's facts are its expressions' values."""

    def __init__(
        self, problem: Problem, program: Program, names: list[str], given: list[Expression], lp: LP
    ) -> None:
        super().__init__(problem)
        self._program, self._names, self._given, self._lp = program, names, given, lp
        self._helper = helper_lp()
        self._units = np.ones(program.width)

    @abstractmethod
    def _add_utility(self, builder: Builder) -> None: ...

    @abstractmethod
    def _values(self, facts: Vector) -> Vector: ...

    def _encode(self) -> Encoding:
        network = self.problem.network
        builder = Builder(network.weight_count, self._program)
        if not self._helper.feasible(builder.encoding().relaxed()):
            raise self.why_empty(self._lp)
        self._add_utility(builder)
        encoding = builder.encoding()
        units = units_of(encoding, network.layout.nonnegative.astype(float), self._helper)
        self._units = units[: self._program.width]
        return in_units(encoding, units)

    def column_name(self, column: int) -> str:
        return self._names[column] if column < len(self._names) else "an attribute's amount"

    def plan_at(self, point: Vector) -> Plan:
        return self._plan(point[: self._program.width] * self._units + 0.0, point)

    def _plan(self, variables: Vector, point: Vector | None = None) -> Plan:
        facts = np.array([variables[[*form]] @ [*form.values()] + c for form, c in self._given])
        columns = zip(self._names, variables.tolist(), self._program.integer.tolist(), strict=True)
        content = {name: round(value) if whole else value for name, value, whole in columns}
        return Plan(self._values(facts), content, facts, point)

    def name(self, plan: Plan) -> str:
        return coded(" ".join(f"{fact:.7g}" for fact in (plan.facts.round(9) + 0.0).tolist()))

    def read(self, content: Any) -> Plan | None:
        if isinstance(content, str):
            return None
        if not isinstance(content, Mapping):
            raise ProblemError(f"a plan maps variables to values, but this is {shown(content)}")
        program, known = self._program, Names(self._names)
        variables = np.where(program.lower == program.upper, program.lower, np.nan)
        for name, value in content.items():
            column = known.find(str(name), "the plans' model", "variable")
            variables[column] = number(value, f'the value of "{name}"')
        if missing := [self._names[column] for column in np.flatnonzero(np.isnan(variables))]:
            raise ProblemError(f"that plan gives no value to {listing(missing)}")
        nearest = np.where(program.integer, variables.round(), variables)
        nearest = nearest.clip(program.lower, program.upper)
        for column in np.flatnonzero(
            ~np.isclose(nearest, variables, rtol=1e-7, atol=1e-7)
        ).tolist():
            raise ProblemError(f'that plan puts "{self._names[column]}" outside its domain')
        if row := broken_row(program, nearest):
            raise ProblemError(f'that plan breaks the constraint "{row.name}"')
        return self._plan(nearest)

    def why_empty(self, lp: LP) -> UCPError:
        return infeasible(self._program, self._names, lp)
