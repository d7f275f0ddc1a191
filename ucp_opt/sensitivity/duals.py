"""Dual values, their ranges and the rates of tightening, by LPs that any solver can take."""

import math

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING, SIMPLEX
from ucp_opt.regret.search import Search
from ucp_opt.sensitivity.constraint_limits import ConstraintLimit
from ucp_opt.solvers.lp import LP, Unbounded
from ucp_opt.solvers.program import Program, Row


class Duals:
    """The sensitivity of one objective's maximum.

    `rates` holds the dual of each row and then of each column's bounds. It is positive where an
    upper limit holds the maximum down, and negative where a lower one does.
    """

    def __init__(self, search: Search, objective: Vector) -> None:
        self._lp, self.program = search.lp, search.program
        program = self.program
        if program.integer.any():
            raise ProblemError(
                "a model with integer variables has no dual values. Fix those variables first"
            )
        self.objective = program.padded(objective)
        found = search.optimum(objective, duals=True)
        self.value, self.point = found.value, found.point

        self._lower = np.append(program.limits[0], program.lower)
        self._upper = np.append(program.limits[1], program.upper)
        activity, magnitude = program.activity(self.point)
        self._activity = np.append(activity, self.point)
        magnitude = np.append(magnitude, program.unit + np.abs(self.point))
        allowed = (
            program.tolerance * program.unit * np.append(program.sizes, np.ones(program.width))
        )
        # How far the point is outside some limits shows how far inside a binding one it may be.
        outside = np.maximum(self._lower - self._activity, self._activity - self._upper)
        error = np.clip(100 * ((outside - allowed) / magnitude).max(), 10 * ROUNDING, FEASIBLE)
        room = error * magnitude + allowed
        self._at_lower = self._activity - self._lower <= room
        self._at_upper = self._upper - self._activity <= room
        self.rates = self._rates(self._solve_dual() if found.duals is None else found.duals)

    def _rates(self, duals: Vector) -> Vector:
        program, size = self.program, np.abs(self.objective).max()
        rows, columns, coefficients = program.entries
        reduced = self.objective - program.combination(duals)
        cancelled = np.bincount(columns, np.abs(coefficients * duals[rows]), program.width)
        noise = np.append(SIMPLEX * size / program.sizes, SIMPLEX * size + FEASIBLE * cancelled)
        rates = np.append(duals, reduced)
        real = (rates > noise) & self._at_upper | (rates < -noise) & self._at_lower
        return np.where(real, rates, 0.0)

    def _solve_dual(self) -> Vector:
        """For a solver that reports no duals: any multipliers of the binding limits will do."""
        program, count = self.program, len(self.program.rows)
        if not count:
            return np.empty(0)
        lower = np.where(self._at_lower, -math.inf, 0.0)
        upper = np.where(self._at_upper, math.inf, 0.0)
        rows, columns, coefficients = program.entries
        balances = []
        for column, cost in enumerate(self.objective.tolist()):
            own, ends = (
                columns == column,
                (cost - upper[count + column], cost - lower[count + column]),
            )
            balances.append(Row("", rows[own], coefficients[own], *ends))
        dual = Program(lower[:count], upper[:count], np.zeros(count, dtype=bool), tuple(balances))
        return self._lp.another().optimum(dual, np.empty(0)).point

    def dual(self, side: ConstraintLimit) -> float:
        rate = self.rates.item(side.place)
        return rate if side.sense == "==" or rate * side.direction < 0 else 0.0

    def slack(self, side: ConstraintLimit) -> float:
        binding = self._at_lower if side.sense == ">=" else self._at_upper
        return 0.0 if binding[side.place] else abs(side.limit - self._activity.item(side.place))

    def range(self, side: ConstraintLimit) -> tuple[float, float]:
        """The limits between which the side's dual holds.

        These duals stay optimal exactly as long as some point meets every limit that has a dual.
        So the range is that of the side's terms on the face where all the other such limits bind.
        """
        lower = np.where(self.rates > 0, self._upper, self._lower)
        upper = np.where(self.rates < 0, self._lower, self._upper)
        if self.dual(side):
            lower[side.place], upper[side.place] = self._lower[side.place], self._upper[side.place]
        face = side.released(_limited(self.program, lower, upper))
        idle = not self.dual(side)
        terms = side.dense(face)
        low = -math.inf if idle and side.sense == ">=" else -_greatest(self._lp, face, -terms)
        high = math.inf if idle and side.sense == "<=" else _greatest(self._lp, face, terms)
        size = np.abs(terms).max() * self.program.unit
        near = SIMPLEX * abs(side.limit) + 10 * self.program.tolerance * size
        return (
            low + 0.0 if low < side.limit - near else side.limit,
            high if high > side.limit + near else side.limit,
        )

    def tightening(self, side: ConstraintLimit) -> float | None:
        """The drop for each unit by which an inequality is first tightened, if there is room.

        It is the best direction from the optimum that keeps all binding limits, and gains one
        unit on this side. Unlike a dual, that does not depend on the solver's choice of basis.
        """
        if self.slack(side):
            return 0.0
        return self.rate_of_cut(-side.direction * side.dense(self.program))

    def rate_of_cut(self, terms: Vector) -> float | None:
        """The drop for each unit by which `terms` are first held below their present value."""
        cone = _limited(
            self.program,
            np.where(self._at_lower, 0.0, -math.inf),
            np.where(self._at_upper, 0.0, math.inf),
        )
        unit = self.program.unit
        step = float(np.abs(terms).max()) * unit or 1.0
        cut = Row.of("cut", terms, "<=", -step)
        found = self._lp.maximize(cone.with_rows((*cone.rows, cut)), self.objective)
        if found is None:
            return None
        noise = SIMPLEX * unit * np.abs(self.objective).max()
        return -found.value / step if -found.value > noise else 0.0


def _limited(program: Program, lower: Vector, upper: Vector) -> Program:
    """The program with these limits on its rows and then its columns."""
    count = len(program.rows)
    rows = map(Row.limited, program.rows, lower[:count].tolist(), upper[:count].tolist())
    return Program(lower[count:], upper[count:], program.integer, tuple(rows))


def _greatest(lp: LP, program: Program, objective: Vector) -> float:
    try:
        return lp.optimum(program, objective).value
    except Unbounded:
        return math.inf
