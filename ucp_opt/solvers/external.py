"""Any solver that Pyomo can call."""

import logging
import math
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ucp_opt.base.algebra import least_squares
from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import SolverError, warn
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING
from ucp_opt.solvers.accuracy import EXACT, is_gap
from ucp_opt.solvers.effort import Effort
from ucp_opt.solvers.program import Program, Row
from ucp_opt.solvers.protocol import Status
from ucp_opt.solvers.pyomo_interfaces import Ending, interface_of

# Pyomo's solver interfaces share one stack of temporary files.
_ONE_AT_A_TIME = threading.Lock()

_POLISHED_CELLS = 2_000_000  # beyond this, polishing would take longer than the solve

# "other" is what the glpsol interface makes of an infeasible model.
_DOUBTFUL = {
    *("infeasible", "provenInfeasible", "infeasibleOrUnbounded", "unbounded"),
    *("other", "unknown", "noSolution"),
}
_TIME_LIMITS = {
    "highs": "time_limit",
    "cbc": "sec",
    "glpk": "tmlim",
    "gurobi": "TimeLimit",
    "cplex": "timelimit",
    "xpress": "timelimit",
    "scip": "limits/time",
}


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
        self._interface, self._options = interface_of(solver), dict(options)
        self.settings: Mapping[str, Any] = {**self._interface.settings(), **options}
        self.description = f"{name} through Pyomo"
        self._gives_duals = True
        self._ending: Ending | None = None

    def usable(self) -> bool:
        return True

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

    def maximize(self, objective: Vector, tolerance: float, effort: Effort | None) -> Status:
        with _exclusively():
            try:
                return self._solve(objective, effort)
            except SolverError:
                raise
            except Exception as error:  # each interface fails in its own way
                if effort and not effort.clock.left:  # Ctrl-C reaches a solver's program too
                    return Status.STOPPED
                self._gives_duals = False  # asking for them may be the cause, so the retry does not
                raise SolverError(f"{self.description} failed: {error}") from error

    def _solve(self, objective: Vector, effort: Effort | None) -> Status:
        self._model, self._ending = self._flat_model(objective), None
        options = {**(self._integer_options(effort) if effort else {}), **self._options}
        if self._interface.family == "highs" and "threads" in self.settings:
            import highspy

            highspy.Highs.resetGlobalScheduler(True)  # it keeps the first number of threads
        self._ending = ending = self._interface.solve(self._model, options)
        if effort and not effort.clock.left:  # glpsol calls a stopped search's point optimal
            return Status.STOPPED
        if ending.reason in _DOUBTFUL:
            return Status.DOUBTFUL
        if not ending.optimal:
            raise SolverError(
                f'{self.description} found no optimum: it ended with "{ending.reason}"'
            )
        return Status.OPTIMAL

    def _integer_options(self, effort: Effort) -> dict[str, Any]:
        """No gap unless the user has set one, and the time that is left."""
        family, chosen = self._interface.family, any(map(is_gap, map(str, self.settings)))
        if not family and not chosen:
            warn(
                f"ucp-opt does not know how to set the MIP gap of {self.description}, so a regret "
                "may be too low by that gap. Set it to 0 in the solver's options"
            )
        own = {str(name).lower() for name in self.settings}
        options: dict[str, Any] = {
            name: value
            for name, value in EXACT.get(family, {}).items()
            if name.lower() not in own and not (is_gap(name) and self._loosened)
        }
        if family in _TIME_LIMITS and effort.clock.left < math.inf:
            options[_TIME_LIMITS[family]] = math.ceil(effort.clock.left + 0.1)
        return options

    @property
    def _loosened(self) -> bool:
        gaps = (value for name, value in self.settings.items() if is_gap(str(name)))
        return any(str(value).strip("0.") for value in gaps)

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

    def progress(self) -> tuple[Vector | None, float | None]:
        # The interfaces' bounds are left unread, since some give them with the wrong sign.
        return self.point() if self._ending and self._ending.loaded else None, None

    def duals(self) -> Vector | None:
        if self._ending is None or self._ending.duals is None:
            return None
        duals = np.zeros(len(self._rows))
        for (number, _), row in self._model.rows.items():
            duals[number] += self._ending.duals.get(row, 0.0)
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
        point[free] += least_squares(program.dense()[binding][:, free], gap[binding], cutoff=1e-8)
    return point
