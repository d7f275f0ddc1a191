"""One live LP: keeps a solver in step with a program, and trusts no result unchecked."""

import math
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING, SIMPLEX, SIMPLEX_LOOSE
from ucp_opt.solvers.accuracy import warn_if_loose
from ucp_opt.solvers.choice import IN_PROCESS, make_solver
from ucp_opt.solvers.effort import Effort
from ucp_opt.solvers.elastic import elastic
from ucp_opt.solvers.integers import branches, broken_row, narrowed, row_sizes, with_small_m
from ucp_opt.solvers.loaded import Loaded
from ucp_opt.solvers.program import Program, Row, power_of_two
from ucp_opt.solvers.proofs import feasible, proves, rays
from ucp_opt.solvers.protocol import Status

_WHOLE = 1e-4  # no solver takes a number further from an integer than this for one
_REPAIRS = 100  # integer searches spent on one program whose solutions lean on a big M


@dataclass(frozen=True, eq=False)
class Optimum:
    """`duals` are the rates at which `value` grows with each row's limit, if they are known."""

    value: float
    point: Vector
    duals: Vector | None = None


@dataclass(frozen=True, eq=False)
class Incumbent:
    """The best point that a search has found, if any, and a value that no point exceeds."""

    best: Optimum | None
    bound: float


class Unbounded(SolverError):
    """The objective grows without end, as `column` does if that is known."""

    column: int | None = None


class LP:
    """Maximizes any objective over any program, starting from the basis of the last solve.

    `column_name` may be set, so that an unbounded LP is reported with a column to blame.
    """

    def __init__(
        self, choice: Any, options: Mapping[str, Any] | None = None, quiet: bool = False
    ) -> None:
        if not isinstance(options, Mapping | None):
            raise ProblemError(f"a solver's options map names to values, unlike {options!r}")
        self.choice, self.options = choice, dict(options or {})
        self._loaded = Loaded(make_solver(choice, self.options))
        self.description = self._loaded.solver.description
        self.column_name: Callable[[int], str] | None = None
        self.solves = 0
        self._lock = threading.Lock()
        self._small_m: tuple[Program, Program] | None = None
        if not quiet:
            warn_if_loose(self.description, self._loaded.solver.settings, self.in_process)

    @property
    def in_process(self) -> bool:
        """Whether the solver keeps its basis between solves, which makes many small LPs cheap."""
        return isinstance(self.choice, str) and self.choice.lower() in IN_PROCESS

    def another(self) -> "LP":
        """A second LP on the same solver, for side work that would disturb this one's basis."""
        return LP(self.choice, self.options, quiet=True)

    def maximize(self, program: Program, objective: Vector, duals: bool = False) -> Optimum | None:
        """The optimum, or None if the program is infeasible."""
        return self._proved(program, objective, duals, sure=False)

    def optimum(self, program: Program, objective: Vector, duals: bool = False) -> Optimum:
        """The optimum of a program that is known to be feasible."""
        found = self._proved(program, objective, duals, sure=True)
        if found is None:
            raise self._inconsistent()
        return found

    def feasible(self, program: Program) -> bool:
        return self.maximize(program, np.empty(0)) is not None

    def incumbent(self, program: Program, objective: Vector, effort: Effort) -> Incumbent:
        """The best that this effort finds. An infeasible program's bound is minus infinity."""
        return self._solve(program, objective, False, effort.start is not None, effort)

    def _proved(
        self, program: Program, objective: Vector, duals: bool, sure: bool
    ) -> Optimum | None:
        if not program.mixed:
            return self._solve(program, objective, duals, sure, None).best
        effort = Effort()
        with effort.clock.listening():
            found = self._solve(program, objective, duals, sure, effort)
        if effort.clock.interrupted:
            raise KeyboardInterrupt
        return found.best

    def _solve(
        self, program: Program, objective: Vector, duals: bool, sure: bool, effort: Effort | None
    ) -> Incumbent:
        lower, upper = program.limits
        if (program.lower > program.upper).any() or (lower > upper).any():
            return _INFEASIBLE
        objective = program.padded(objective)

        def attempt(tolerance: float) -> Incumbent:
            if effort is None or not program.mixed:
                return _exactly(self._continuous(program, objective, duals, tolerance))
            if self._small_m is None or self._small_m[0] is not program:
                self._small_m = program, with_small_m(program)
            return self._integer(self._small_m[1], objective, tolerance, effort)

        with self._lock:
            if not self._loaded.solver.usable():
                self._loaded = Loaded(make_solver(self.choice, self.options))
            with suppress(SolverError):
                found = attempt(program.tolerance)
                # A verdict of infeasible stands, unless rounding error may be behind it.
                if found.bound > -math.inf or not (sure or program.tolerance > SIMPLEX):
                    return found
            self._loaded.program = None  # a basis can go bad, so try once more from nothing
            return attempt(SIMPLEX_LOOSE)

    def _run(
        self, program: Program, objective: Vector, tolerance: float, effort: Effort | None
    ) -> tuple[Status, float]:
        """One call of the solver: its verdict, and the number that divided the objective."""
        self._loaded.load(program)
        size = power_of_two(np.abs(objective).max())
        self.solves += 1
        scaled = effort and replace(effort, gap=effort.gap / size)
        status = self._loaded.solver.maximize(objective / size, tolerance, scaled)
        if status is Status.DOUBTFUL:
            status = self._diagnose(program, objective, effort)
        if status is Status.UNBOUNDED:
            raise self._unbounded(program, objective)
        return status, size

    def _continuous(
        self, program: Program, objective: Vector, duals: bool, tolerance: float
    ) -> Optimum | None:
        status, size = self._run(program, objective, tolerance, None)
        if status is Status.INFEASIBLE:
            return None
        point = self._loaded.solver.point() * program.unit
        if not feasible(program, point):
            raise self._breaks_a_constraint()
        point = point.clip(program.lower, program.upper)
        point[np.abs(point) < ROUNDING * program.unit] = 0.0
        found = Optimum(float(objective @ point), point)
        if duals and (rates := self._loaded.duals()) is not None:
            rates = np.where(np.abs(rates) > SIMPLEX / 100, rates, 0.0) * size / program.sizes
            for signed in (rates, -rates):  # solvers differ in sign, and only one can be a proof
                if proves(program, objective, point, signed):
                    return replace(found, duals=signed)
        return found

    def _integer(
        self, program: Program, objective: Vector, tolerance: float, effort: Effort
    ) -> Incumbent:
        """Search, and where a solution needs an integer to be not quite whole, branch on it."""
        parts, found, bound = [program], [], -math.inf
        for _ in range(_REPAIRS):
            part = parts.pop()
            own, fault = self._searched(part, objective, tolerance, effort)
            found += [own.best] if own.best else []
            if fault is None or not effort.clock.left:
                bound = max(bound, own.bound)
            else:
                row, column, value = fault
                parts += branches(part, column, value)
            if not parts:
                return Incumbent(max(found, key=lambda each: each.value, default=None), bound)
            effort = replace(effort, start=None)
        raise SolverError(
            f'the numbers in "{row.name}" are too far apart in size for {self.description} to '
            "keep its integer variables whole. Use the smallest big M that works, or give the "
            "row's variables tighter bounds"
        )

    def _searched(
        self, program: Program, objective: Vector, tolerance: float, effort: Effort
    ) -> tuple[Incumbent, tuple[Row, int, float] | None]:
        """One search. If rounding spoils its point, also the row, column and value to blame."""
        if not program.mixed:
            return _exactly(self._continuous(program, objective, False, tolerance)), None
        status, size = self._run(program, objective, tolerance, effort)
        if status is Status.INFEASIBLE:
            return _INFEASIBLE, None
        raw, bound = self._loaded.solver.progress()
        if self._loaded.program is not program:  # it stopped while confirming a doubtful verdict
            raw = bound = None
        bound = None if bound is None else bound * size
        if status is Status.OPTIMAL:
            raw = self._loaded.solver.point()
            if (np.abs(raw - raw.round())[program.integer] > _WHOLE).any():
                raise SolverError(
                    f"{self.description} does not take integer variables. Use glpk, highs or cbc"
                )
            if bound is None or not effort.gap:
                bound = float(objective @ raw)
        elif bound is None:
            relaxed = replace(program, integer=np.zeros_like(program.integer))
            bound = _exactly(self._continuous(relaxed, objective, False, tolerance)).bound
        if raw is None:
            return Incumbent(None, bound), None
        point = np.where(program.integer, raw.round() + 0.0, raw).clip(program.lower, program.upper)
        best: Optimum | None = Optimum(float(objective @ point), point)
        if (row := broken_row(program, point)) is None:
            exact = status is Status.OPTIMAL and not effort.gap
            value = float(objective @ point)
            return Incumbent(best, value if exact else max(bound, value)), None
        ends = (np.where(program.integer, point, end) for end in (program.lower, program.upper))
        rest = narrowed(program, *ends)
        best = None if rest is None else self._continuous(rest, objective, False, tolerance)
        if best and best.value >= objective @ raw - FEASIBLE * (size + abs(best.value)):
            return Incumbent(best, max(bound, best.value)), None
        if not program.integer[row.columns].any():
            raise self._breaks_a_constraint()
        blame = np.abs(row.coefficients) * (np.abs(raw - point)[row.columns] + ROUNDING)
        column = int(row.columns[(blame * program.integer[row.columns]).argmax()])
        return Incumbent(best, bound), (row, column, point.item(column))

    def _certain(self, side: Program, goal: Vector, effort: Effort | None = None) -> Vector | None:
        """The optimum of a program that is sure to have one, or None if the clock ran out."""
        self._loaded.load(side)
        status = self._loaded.solver.maximize(goal, side.tolerance, effort and Effort(effort.clock))
        if status not in (Status.OPTIMAL, Status.STOPPED):
            raise self._inconsistent()
        return self._loaded.solver.point() if status is Status.OPTIMAL else None

    def _diagnose(self, program: Program, objective: Vector, effort: Effort | None) -> Status:
        """Why there was no optimum, found from two LPs that are sure to have one."""
        sizes = row_sizes(program) if program.mixed else program.sizes
        price = np.append(np.zeros(program.width), np.repeat(1 / sizes, 2))
        stretches = self._certain(elastic(program, set(program.rows)), -price, effort)
        if stretches is None:
            return Status.STOPPED
        if price @ stretches > program.tolerance:
            return Status.INFEASIBLE
        if self._endless_column(program, objective) is not None:
            return Status.UNBOUNDED
        raise self._inconsistent()

    def _endless_column(self, program: Program, objective: Vector) -> int | None:
        """The column that gains most along a ray on which the objective grows, if there is one."""
        ray = self._certain(rays(program), objective)
        assert ray is not None
        if objective @ ray <= FEASIBLE * np.abs(objective).max():
            return None
        return int((objective * ray).argmax())

    def _unbounded(self, program: Program, objective: Vector) -> Unbounded:
        if self.column_name and (column := self._endless_column(program, objective)) is not None:
            with suppress(IndexError):  # an analysis may have added columns of its own
                error = Unbounded(
                    f'the LP is unbounded: nothing limits "{self.column_name(column)}". '
                    "Give it finite bounds"
                )
                error.column = column
                return error
        return Unbounded("the LP is unbounded. Give every weight finite bounds")

    def _breaks_a_constraint(self) -> SolverError:
        return SolverError(f"{self.description} returned a point that breaks a constraint")

    def _inconsistent(self) -> SolverError:
        return SolverError(
            f"{self.description} found no optimum although the constraints can be met. "
            "Try another solver, or numbers that are closer in size"
        )


_INFEASIBLE = Incumbent(None, -math.inf)


def _exactly(found: Optimum | None) -> Incumbent:
    return _INFEASIBLE if found is None else Incumbent(found, found.value)


def span(lp: LP, program: Program, goal: Vector) -> tuple[float, float]:
    """The least and greatest value over a feasible program. Either may be infinite."""

    def greatest(objective: Vector) -> float:
        try:
            return lp.optimum(program, objective).value
        except Unbounded:
            return math.inf

    return -greatest(-goal), greatest(goal)
