"""One live LP: keeps a solver in step with a program, and trusts no result unchecked."""

import math
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING, SIMPLEX, SIMPLEX_LOOSE
from ucp_opt.solvers.choice import IN_PROCESS, make_solver
from ucp_opt.solvers.elastic import elastic
from ucp_opt.solvers.program import Program, Row, power_of_two
from ucp_opt.solvers.protocol import Status


@dataclass(frozen=True, eq=False)
class Optimum:
    """`duals` are the rates at which `value` grows with each row's limit, if they are known."""

    value: float
    point: Vector
    duals: Vector | None = None


class Unbounded(SolverError):
    """The objective grows without end."""


class LP:
    """Maximizes any objective over any program, starting from the basis of the last solve."""

    def __init__(self, choice: Any, options: Mapping[str, Any] | None = None) -> None:
        if not isinstance(options, Mapping | None):
            raise ProblemError(f"a solver's options map names to values, unlike {options!r}")
        self.choice, self.options = choice, dict(options or {})
        self._solver = make_solver(choice, self.options)
        self.description = self._solver.description
        self.solves = 0
        self._lock = threading.Lock()
        self._program: Program | None = None
        self._held: list[Row] = []  # the solver's rows, with some that no longer have limits
        self._places = np.empty(0, dtype=np.intp)  # of the program's rows among those

    @property
    def in_process(self) -> bool:
        """Whether the solver keeps its basis between solves, which makes many small LPs cheap."""
        return isinstance(self.choice, str) and self.choice.lower() in IN_PROCESS

    def another(self) -> "LP":
        """A second LP on the same solver, for side work that would disturb this one's basis."""
        return LP(self.choice, self.options)

    def maximize(self, program: Program, objective: Vector, duals: bool = False) -> Optimum | None:
        """The optimum, or None if the program is infeasible."""
        return self._solve(program, objective, duals, sure=False)

    def optimum(self, program: Program, objective: Vector, duals: bool = False) -> Optimum:
        """The optimum of a program that is known to be feasible."""
        found = self._solve(program, objective, duals, sure=True)
        if found is None:
            raise self._inconsistent()
        return found

    def feasible(self, program: Program) -> bool:
        return self.maximize(program, np.empty(0)) is not None

    def _solve(
        self, program: Program, objective: Vector, duals: bool, sure: bool
    ) -> Optimum | None:
        lower, upper = program.limits
        if (program.lower > program.upper).any() or (lower > upper).any():
            return None
        objective = program.padded(objective)
        with self._lock:
            with suppress(SolverError):
                found = self._attempt(program, objective, duals, program.tolerance)
                # A verdict of infeasible stands, unless rounding error may be behind it.
                if found or not (sure or program.tolerance > SIMPLEX):
                    return found
            self._program = None  # a basis can go bad, so try once more from nothing
            return self._attempt(program, objective, duals, SIMPLEX_LOOSE)

    def _attempt(
        self, program: Program, objective: Vector, duals: bool, tolerance: float
    ) -> Optimum | None:
        if program is not self._program:
            self._load(program)
        size = power_of_two(np.abs(objective).max())
        self.solves += 1
        status = self._solver.maximize(objective / size, tolerance)
        if status is Status.DOUBTFUL:
            status = self._diagnose(program, objective)
        if status is Status.INFEASIBLE:
            return None
        if status is Status.UNBOUNDED:
            raise Unbounded("the LP is unbounded. Give every weight finite bounds")
        point = self._verified(program, self._solver.point() * program.unit)
        found = Optimum(float(objective @ point), point)
        if duals and (raw := self._solver.duals()) is not None:
            rates = raw[self._places]
            rates = np.where(np.abs(rates) > SIMPLEX / 100, rates, 0.0) * size / program.sizes
            for signed in (rates, -rates):  # solvers differ in sign, and only one can be a proof
                if proves(program, objective, found, signed):
                    return replace(found, duals=signed)
        return found

    def _verified(self, program: Program, point: Vector) -> Vector:
        lower, upper = program.limits
        value, magnitude = program.activity(point)
        clipped = np.clip(point, program.lower, program.upper)
        if not (
            (np.maximum(lower - value, value - upper) <= FEASIBLE * magnitude).all()
            and (np.abs(clipped - point) <= FEASIBLE * (program.unit + np.abs(point))).all()
        ):
            raise SolverError(f"{self.description} returned a point that breaks a constraint")
        whole = point[program.integer]
        if len(whole) and (np.abs(whole - whole.round()) > FEASIBLE).any():
            raise SolverError(
                f"{self.description} does not take integer variables. Use glpk, highs or cbc"
            )
        clipped[np.abs(clipped) < ROUNDING * program.unit] = 0.0
        return clipped

    def _diagnose(self, program: Program, objective: Vector) -> Status:
        """Why there was no optimum, found from two LPs that are sure to have one."""

        def certain(side: Program, goal: Vector) -> Vector:
            self._load(side)
            if self._solver.maximize(goal, side.tolerance) is not Status.OPTIMAL:
                raise self._inconsistent()
            return self._solver.point()

        stretched = elastic(program, set(program.rows))
        price = np.append(np.zeros(program.width), np.repeat(1 / program.sizes, 2))
        if price @ certain(stretched, -price) > program.tolerance:
            return Status.INFEASIBLE
        rays = Program(
            np.where(np.isinf(program.lower), -1.0, 0.0),
            np.where(np.isinf(program.upper), 1.0, 0.0),
            np.zeros_like(program.integer),
            tuple(row.limited(_end(row.lower), _end(row.upper)) for row in program.rows),
        )
        if objective @ certain(rays, objective) > FEASIBLE * np.abs(objective).max():
            return Status.UNBOUNDED
        raise self._inconsistent()

    def _inconsistent(self) -> SolverError:
        return SolverError(
            f"{self.description} found no optimum although the constraints can be met. "
            "Try another solver, or numbers that are closer in size"
        )

    def _load(self, program: Program) -> None:
        """Tell the solver what differs from the program that it holds."""
        old, self._program = self._program, None  # if interrupted, the next solve starts afresh
        unit = program.unit
        if old is None or old.unit != unit or not np.array_equal(old.integer, program.integer):
            self._solver.reset(program.integer)
            self._held, moved = [], np.arange(program.width)
        else:
            moved = np.flatnonzero((old.lower != program.lower) | (old.upper != program.upper))
        bounds = (program.lower[moved] / unit).tolist(), (program.upper[moved] / unit).tolist()
        for column, lower, upper in zip(moved.tolist(), *bounds, strict=True):
            self._solver.set_bounds(column, lower, upper)

        # Deleting a binding row would void the basis. It loses its limits, and goes once slack.
        wanted = {id(row.coefficients): row for row in program.rows}
        unwanted = []
        for place, held in enumerate(self._held):
            row = wanted.pop(id(held.coefficients), None)
            if row is None:
                row = held.limited(-math.inf, math.inf)
                unwanted.append(place)
            if row is not held:
                self._held[place], size = row, row.size * unit
                self._solver.set_limits(place, row.lower / size, row.upper / size)
        for place in reversed(self._solver.drop_rows(unwanted) if unwanted else ()):
            del self._held[place]
        self._solver.add_rows([_scaled(row, unit) for row in wanted.values()])
        self._held += wanted.values()

        places = {id(row.coefficients): place for place, row in enumerate(self._held)}
        self._places = np.array([places[id(r.coefficients)] for r in program.rows], dtype=np.intp)
        self._program = program


def proves(program: Program, objective: Vector, found: Optimum, duals: Vector) -> bool:
    """Whether these duals show that nothing beats `found`."""
    rates = np.concatenate([duals, objective - program.combination(duals)])
    lower, upper = program.limits
    limits = np.where(rates > 0, np.append(upper, program.upper), np.append(lower, program.lower))
    noise = 10 * FEASIBLE * np.abs(objective).max()
    matters = np.abs(rates) * np.append(program.sizes, np.ones(program.width)) > noise
    if np.isinf(limits[matters]).any():
        return False
    gap = rates[matters] @ limits[matters] - found.value
    return bool(abs(gap) <= noise * (program.unit + np.abs(found.point).sum()))


def _scaled(row: Row, unit: float) -> Row:
    size = row.size * unit
    return Row(
        row.name, row.columns, row.coefficients / row.size, row.lower / size, row.upper / size
    )


def _end(limit: float) -> float:
    return limit if math.isinf(limit) else 0.0
