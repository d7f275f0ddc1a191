"""From any Pyomo model, as it stands now, to a linear program."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import LinearExpression, identify_variables
from pyomo.repn.standard_repn import generate_standard_repn

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import SIMPLEX
from ucp_opt.solvers.program import Program, Row

# Components that either hold no condition or are read here. Anything else would be ignored.
_UNDERSTOOD = {
    *("Block", "Constraint", "Var", "Param", "Expression", "Objective", "Suffix"),
    *("Set", "SetOf", "RangeSet", "BuildAction", "BuildCheck"),
}


class ModelReader:
    """Reads the whole model before each solve, and compiles again only what may have changed.

    The variables `first` are the first columns. A fixed variable keeps its column, with equal
    bounds.
    """

    def __init__(self, block: Any, first: Sequence[Any] = ()) -> None:
        self.block = block
        self.variables = list(first)
        self._own = len(self.variables)
        self._columns = {id(variable): at for at, variable in enumerate(self.variables)}
        # By constraint: the expression (None if its numbers can change) and its row.
        self._compiled: dict[Any, tuple[Any, Row]] = {}
        self._program: Program | None = None
        self._numbering = 0  # changes whenever columns get new numbers
        self._asked: list[int] = []  # columns that stay although no row may use them

    def column_name(self, column: int) -> str:
        return str(self.variables[column].name)

    def _label(self, constraint: Any) -> tuple[str, str, str]:
        """A row's name, kind and owner."""
        return constraint.name, "stated", constraint.name

    def program(self) -> Program:
        """The current program: the same object as last time if nothing has changed."""
        rows = self._rows()
        if len(self.variables) > self._own:
            used = set(np.concatenate([self._asked, *(row.columns for row in rows)]).tolist())
            if not used.issuperset(range(self._own, len(self.variables))):
                self._forget_added_variables()
                rows = self._rows()
        lower, upper, integer = self._bounds()
        old = self._program
        if old is None or not (
            old.rows == rows
            and np.array_equal(old.lower, lower)
            and np.array_equal(old.upper, upper)
            and np.array_equal(old.integer, integer)
        ):
            old = self._program = Program(lower, upper, integer, rows)
        return old

    def _rows(self) -> tuple[Row, ...]:
        known, compiled = self._compiled, {}
        for constraint in self._constraints():
            entry = known.get(constraint)
            if entry is None or entry[0] is not constraint.expr:
                entry = self._compile(constraint, entry[1] if entry else None)
            compiled[constraint] = entry
        self._compiled = compiled
        return tuple(row for _, row in compiled.values())

    def _forget_added_variables(self) -> None:
        """A variable that nothing uses any more must not keep its bounds or its integrality."""
        for variable in self.variables[self._own :]:
            del self._columns[id(variable)]
        del self.variables[self._own :]
        self._numbering += 1
        entries = self._compiled.items()
        self._compiled = {c: entry for c, entry in entries if (entry[1].columns < self._own).all()}

    def _constraints(self) -> Iterator[Any]:
        for component in self.block.component_objects(active=True):
            if component.ctype is pyo.Constraint:
                yield from (each for each in component.values() if each.active)
            elif component.ctype.__name__ not in _UNDERSTOOD:
                raise ProblemError(
                    f'"{component.name}" is a {component.ctype.__name__}, which an LP cannot '
                    "hold. Write it as linear constraints, or deactivate it"
                )

    def _compile(self, constraint: Any, old: Row | None) -> tuple[Any, Row]:
        name, kind, owner = self._label(constraint)
        try:
            lower, body, upper = constraint.to_bounded_expression()
            terms, constant, settled = self._terms(body)
            settled = settled and all(type(x) in (int, float, type(None)) for x in (lower, upper))
            lower = -math.inf if lower is None else float(pyo.value(lower)) - constant
            upper = math.inf if upper is None else float(pyo.value(upper)) - constant
            _check_numbers(lower, upper, *terms.values())
        except (ProblemError, ValueError, ArithmeticError) as error:
            raise ProblemError(f'constraint "{name}": {error}') from None
        columns = np.fromiter(terms, np.intp, len(terms))
        coefficients = np.fromiter(terms.values(), float, len(terms))
        if (
            old is not None
            and np.array_equal(old.columns, columns)
            and np.array_equal(old.coefficients, coefficients)
        ):
            row = old.limited(lower, upper)
        else:
            row = Row(name, columns, coefficients, lower, upper, kind, owner)
        return constraint.expr if settled else None, row

    @contextmanager
    def objective(self, expression: Any) -> Iterator[tuple[Vector, float]]:
        """A Pyomo expression's coefficients and constant. Meanwhile its variables have columns."""
        self.program()  # any renumbering happens now
        terms, constant, _ = self._terms(expression)
        _check_numbers(-math.inf, math.inf, constant, *terms.values())
        coefficients = np.zeros(len(self.variables))
        coefficients[list(terms)] = list(terms.values())
        self._asked = list(terms)
        try:
            yield coefficients, constant
        finally:
            self._asked = []

    def with_expressions(
        self, expressions: Mapping[str, Any]
    ) -> tuple[Program, list[tuple[dict[int, float], float]]]:
        """The program, and each expression's coefficients and constant. Errors name its key."""

        def read() -> list[tuple[dict[int, float], float]]:
            forms = []
            for name, expression in expressions.items():
                try:
                    terms, constant, _ = self._terms(expression)
                    _check_numbers(-math.inf, math.inf, constant, *terms.values())
                except (ProblemError, ValueError, ArithmeticError) as error:
                    raise ProblemError(f"{name}: {error}") from None
                forms.append((terms, constant))
            self._asked = [column for terms, _ in forms for column in terms]
            return forms

        forms, numbering = read(), self._numbering
        program = self.program()
        if numbering != self._numbering:
            forms, program = read(), self.program()
        return program, forms

    def _terms(self, body: Any) -> tuple[dict[int, float], float, bool]:
        """Coefficients, a constant, and whether no parameter or fixed value can change them."""
        repn, settled = None, False
        if type(body) is LinearExpression:
            repn = generate_standard_repn(body, compute_values=False, quadratic=False)
            settled = all(type(c) in (int, float) for c in (repn.constant, *repn.linear_coefs))
        if not settled:
            with _unfixed(body):
                repn = generate_standard_repn(body, quadratic=False)
            if not repn.is_linear():  # a product is linear while one of its factors is fixed
                repn = generate_standard_repn(body, quadratic=False)
        assert repn is not None
        if not repn.is_linear():
            raise ProblemError("it is not linear. Only sums of variables times numbers are solved")
        pairs = zip(repn.linear_vars, repn.linear_coefs, strict=True)
        return {self._column(x): float(c) for x, c in pairs if c}, float(repn.constant), settled

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            if variable.model() is not self.block.model():
                raise ProblemError(f'"{variable.name}" is a variable of another Pyomo model')
            self._columns[id(variable)] = len(self.variables)
            self.variables.append(variable)
        return self._columns[id(variable)]

    def _bounds(self) -> tuple[Any, Any, Any]:
        variables = self.variables
        ends = np.array([self._ends(x) for x in variables], dtype=float)
        lower, upper = ends[:, 0].copy(), ends[:, 1].copy()
        integer = np.zeros(len(variables), dtype=bool)
        domains = [x.domain for x in variables]
        for domain in {id(domain): domain for domain in domains}.values():
            *extremes, gap = domain.get_interval()
            if gap == 0:
                continue
            free = [
                at for at, own in enumerate(domains) if own is domain and not variables[at].fixed
            ]
            if free and (gap != 1 or any(end is not None and end % 1 for end in extremes)):
                raise ProblemError(
                    f'"{self.column_name(free[0])}" has a domain with gaps or fractions. Only '
                    "continuous, integer and binary variables are solved, so write it as a "
                    "linear expression of those"
                )
            integer[free] = True
        # A bound of 0.3 / 0.1 is a hair under 3, and means 3.
        lower[integer] = np.ceil(lower[integer] - SIMPLEX)
        upper[integer] = np.floor(upper[integer] + SIMPLEX)

        sound = (lower <= limits.MAGNITUDE) & (upper >= -limits.MAGNITUDE)
        for column in np.flatnonzero(~sound).tolist():
            raise ProblemError(
                f'"{self.column_name(column)}" cannot lie between {lower[column]} and '
                f"{upper[column]}. Bounds and fixed values are numbers"
            )
        return lower, upper, integer

    @staticmethod
    def _ends(variable: Any) -> tuple[float, float]:
        if variable.parent_block() is None:
            raise ProblemError(f'"{variable.name}" is still in use, but was deleted from the model')
        if variable.fixed:
            return variable.value, variable.value
        try:
            lower, upper = variable.bounds
        except ValueError as error:
            raise ProblemError(f'the bounds of "{variable.name}": {error}') from None
        return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _check_numbers(lower: float, upper: float, *coefficients: float) -> None:
    for number in (max(lower, 0.0), min(upper, 0.0), *coefficients):
        if not abs(number) <= limits.MAGNITUDE:
            raise ProblemError(f"it holds {number}, and the limit is {limits.MAGNITUDE:g}")


@contextmanager
def _unfixed(expression: Any) -> Iterator[None]:
    fixed = [variable for variable in identify_variables(expression) if variable.fixed]
    for variable in fixed:
        variable.fixed = False
    try:
        yield
    finally:
        for variable in fixed:
            variable.fixed = True
