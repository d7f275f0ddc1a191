"""Any solver that Pyomo can call."""

import logging
import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import SolverError
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING
from ucp_opt.solvers.program import Program, Row
from ucp_opt.solvers.protocol import Status

# Pyomo's solver interfaces share one stack of temporary files.
_ONE_AT_A_TIME = threading.Lock()

_POLISHED_CELLS = 2_000_000  # beyond this, polishing would take longer than the solve

# "other" is what the glpsol interface makes of an infeasible model.
_DOUBTFUL = {"infeasible", "infeasibleOrUnbounded", "other", "unknown", "noSolution", "unbounded"}


@contextmanager
def _exclusively() -> Iterator[None]:
    """Hold the lock, and keep Pyomo from logging what will be raised as an error anyway."""
    with _ONE_AT_A_TIME:
        logger = logging.getLogger("pyomo")
        level = logger.level
        logger.setLevel(logging.CRITICAL)
        try:
            yield
        finally:
            logger.setLevel(level)


def from_factory(name: str) -> Any | None:
    """Pyomo's solver of this name, or None if it is not installed."""
    with _exclusively():
        try:
            solver = pyo.SolverFactory(name)
            return solver if solver.available(exception_flag=False) else None
        except Exception:  # each interface fails in its own way
            return None


class External:
    """Hands the whole program, as a flat Pyomo model, to the solver for each objective."""

    def __init__(self, solver: Any, name: str, options: Mapping[str, Any]) -> None:
        self._solver, self._options = solver, dict(options)
        self.description = f"{name} through Pyomo"
        self._gives_duals = True

    def reset(self, integer: Mask) -> None:
        self._integer = integer
        self._bounds = [(0.0, 0.0)] * len(integer)
        self._rows: list[Row] = []

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        self._bounds[column] = lower, upper

    def add_rows(self, rows: Sequence[Row]) -> None:
        self._rows += rows

    def set_limits(self, row: int, lower: float, upper: float) -> None:
        self._rows[row] = self._rows[row].limited(lower, upper)

    def drop_rows(self, rows: Sequence[int]) -> Sequence[int]:
        for row in sorted(rows, reverse=True):
            del self._rows[row]
        return rows

    def maximize(self, objective: Vector, tolerance: float) -> Status:
        with _exclusively():
            try:
                return self._solve(objective)
            except SolverError:
                raise
            except Exception as error:  # each interface fails in its own way
                self._gives_duals = False  # asking for them may be the cause, so the retry does not
                raise SolverError(f"{self.description} failed: {error}") from error

    def _solve(self, objective: Vector) -> Status:
        self._model = model = self._flat_model(objective)
        if hasattr(self._solver, "set_instance"):
            self._solver.set_instance(model)
        options = {"options": self._options} if self._options else {}
        results = self._solver.solve(model, load_solutions=False, **options)
        ending = results.solver.termination_condition.name
        if ending in _DOUBTFUL:
            return Status.DOUBTFUL
        if ending not in ("optimal", "globallyOptimal", "locallyOptimal"):
            raise SolverError(f'{self.description} found no optimum: it ended with "{ending}"')
        model.solutions.load_from(results)
        return Status.OPTIMAL

    def _flat_model(self, objective: Vector) -> Any:
        model = pyo.ConcreteModel()
        model.x = pyo.Var(
            range(len(objective)),
            domain=lambda _, column: pyo.Integers if self._integer[column] else pyo.Reals,
            bounds=lambda _, column: self._bounds[column],
        )
        # Several interfaces reject an empty row or objective, or a model with no row.
        model.zero = pyo.Var()
        model.anchor = pyo.Constraint(expr=model.zero == 0)

        def total(columns: Any, coefficients: Vector) -> Any:
            terms = zip(columns.tolist(), coefficients.tolist(), strict=True)
            return sum(c * model.x[column] for column, c in terms) if len(columns) else model.zero

        model.rows = pyo.Constraint(pyo.Any)
        for number, row in enumerate(self._rows):
            body = total(row.columns, row.coefficients)
            if row.lower == row.upper:
                model.rows[number, "=="] = body == row.upper
                continue
            if row.lower > -math.inf:
                model.rows[number, ">="] = body >= row.lower
            if row.upper < math.inf:
                model.rows[number, "<="] = body <= row.upper
        used = np.flatnonzero(objective)
        model.objective = pyo.Objective(expr=total(used, objective[used]), sense=pyo.maximize)
        if self._gives_duals and not self._integer.any():
            model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
        return model

    def point(self) -> Vector:
        # A column in no row and not in the objective is never sent, and may take any value.
        values = zip(self._model.x.values(), self._bounds, strict=True)
        point = np.array([np.clip(0, *ends) if x.value is None else x.value for x, ends in values])
        lower, upper = np.array(self._bounds).T
        return _polished(
            Program(lower, upper, self._integer, tuple(self._rows)), point.astype(float)
        )

    def duals(self) -> Vector | None:
        if not getattr(self._model, "dual", None):
            return None
        duals = np.zeros(len(self._rows))
        for (number, _), row in self._model.rows.items():
            duals[number] += self._model.dual.get(row, 0.0)
        return duals


def _polished(program: Program, point: Vector) -> Vector:
    """Restore the digits lost in a solution file, by moving onto the limits that are nearly met."""
    rounded = all(float(f"{x:.9g}") == x for x in point.tolist())
    if not rounded or not 0 < len(program.rows) * program.width <= _POLISHED_CELLS:
        return point
    free = ~program.integer
    for bound in (program.lower, program.upper):
        at_bound = np.abs(point - bound) <= FEASIBLE * np.abs(point) + ROUNDING
        point, free = np.where(at_bound, bound, point), free & ~at_bound
    value, magnitude = program.activity(point)
    lower, upper = program.limits
    gap = np.where(value - lower < upper - value, lower - value, upper - value)
    binding = np.abs(gap) <= FEASIBLE * magnitude
    if free.any() and (np.abs(gap[binding]) > ROUNDING * magnitude[binding]).any():
        point[free] += np.linalg.lstsq(program.dense()[binding][:, free], gap[binding], rcond=1e-8)[
            0
        ]
    return point
