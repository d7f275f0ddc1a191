"""`OPT(w)`, the best plan's utility under the weights `w`: solved where needed, else bounded.

No answer changes `OPT`, so all that is learnt here holds for the whole interview.
"""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.encoding import Builder, helper_lp
from ucp_opt.plans.pool import Pool, key_of
from ucp_opt.solvers.effort import Clock, Effort
from ucp_opt.solvers.integers import narrowed
from ucp_opt.solvers.lp import LP, Incumbent, Unbounded, span
from ucp_opt.solvers.program import Program, Row

# HiGHS takes tens of milliseconds over any MILP. GLPK finishes a small one in a tenth of that.
_SMALL = 400  # columns
_PIVOTS = 3_000  # after which GLPK hands over to HiGHS
_HANDOVERS = 3  # more than it has finished, after which GLPK is no longer tried

_FIRST_SECONDS = 1.0  # the least that is spent on finding any plan at all, whatever the limit


class Optima:
    """Solves the plans' own model, and remembers every bound.

    Attributes:
        lp: The solver of MILPs.
        helper: A solver in this process, for the many LPs that only bound or tidy.
        solves: How many times the plans' model, a master or an adversary has been solved.
        tries_glpk: Whether small MILPs go to GLPK first, for a few pivots.
    """

    def __init__(self, pool: Pool, lp: LP) -> None:
        self.pool, self.space, self.lp = pool, pool.space, lp
        self.helper = helper_lp()
        self.solves = 0
        self.tries_glpk = False
        self._glpk_credit = _HANDOVERS
        self._bounder = self.helper.another()
        self._bounds: dict[bytes, float] = {}
        self._solved: set[bytes] = set()
        self._cuts: list[Row] = []
        self._relaxation: Program | None = None

    def run(
        self, program: Program, goal: Vector, budget: Budget, start: Vector | None
    ) -> Incumbent:
        """One MILP, within a slice of the budget."""
        effort = budget.effort(start)
        found = self._incumbent(program, goal, effort)
        if program.mixed:
            budget.account(effort)
        return found

    def _incumbent(self, program: Program, goal: Vector, effort: Effort) -> Incumbent:
        self.solves += 1
        if self.tries_glpk and self._glpk_credit and program.width <= _SMALL:
            self._glpk_credit -= 1
            with suppress(SolverError):
                found = self._glpk.incumbent(program, goal, effort)
                if found.best is not None:
                    self._glpk_credit += 2
                    return found
        self.lp.column_name = self.space.column_name
        try:
            return self.lp.incumbent(program, goal, effort)
        except Unbounded as error:
            blamed = (
                "a variable"
                if error.column is None
                else f'"{self.space.column_name(error.column)}"'
            )
            raise ProblemError(
                f"the plans' model is unbounded: utility grows without end along with {blamed}. "
                "Give it bounds, or add the constraint that is missing"
            ) from None

    @cached_property
    def _glpk(self) -> LP:
        return LP("glpk", {"it_lim": _PIVOTS})

    def first(self, weights: Vector, budget: Budget) -> None:
        """Make sure that the pool has a plan, even if that takes longer than the time limit."""
        seconds = _FIRST_SECONDS
        while not self.pool.plans:
            if budget.clock.interrupted:
                raise KeyboardInterrupt
            self._solve(
                weights, Effort(Clock(max(seconds, budget.effort().clock.left), budget.clock))
            )
            seconds *= 4

    def solve(self, weights: Vector, budget: Budget) -> float:
        """Add the best plan under these weights to the pool, and return a bound on its utility."""
        best = self.pool.plans[int((self.pool.expected_values @ weights).argmax())]
        effort = budget.effort(best.point)
        bound = self._solve(weights, effort)
        budget.account(effort)
        return bound

    def _solve(self, weights: Vector, effort: Effort) -> float:
        encoding = self.space.encoding
        goal, relevant = encoding.objective(weights), weights[encoding.relevant]
        found = self._incumbent(encoding.program, goal, effort)
        if found.bound == -math.inf:
            if self.pool.plans:
                raise SolverError(f"{self.lp.description} calls the plans infeasible, wrongly")
            raise self.space.why_empty(self.lp)
        if found.best is not None:
            point = found.best.point
            if not relevant.all():  # what has no weight would otherwise be as bad as it likes
                others = encoding.objective(
                    self.space.problem.network.layout.nonnegative.astype(float)
                )
                point = self.tidied(encoding.program, point, goal, others)
            self.pool.add(self.space.plan_at(point))
            if found.best.value >= found.bound:
                self._solved.add(key_of(relevant))
        bound = min(found.bound, self._bounds.get(key_of(relevant), math.inf))
        self._bounds[key_of(relevant)] = bound
        columns = encoding.program.width + np.arange(len(relevant))
        limit = bound + ROUNDING * abs(bound)
        self._cuts.append(
            Row("OPT", columns[relevant != 0], relevant[relevant != 0], -math.inf, limit)
        )
        self._relaxation = None
        return float(bound + weights @ encoding.offset)

    def is_solved(self, weights: Vector) -> bool:
        return key_of(weights[self.space.encoding.relevant]) in self._solved

    def tidied(self, program: Program, point: Vector, goal: Vector, second: Vector) -> Vector:
        """The best point for `second` of those with the same integers and as much of `goal`."""
        if self.space.encoding.grain.all():
            return point
        ends = (np.where(program.integer, point, end) for end in (program.lower, program.upper))
        held = Row.of("held", goal, ">=", float(goal @ point))
        rest = narrowed(program.with_rows((*program.rows, held)), *ends)
        with suppress(SolverError):
            if rest and (found := self.helper.maximize(rest, second)):
                return found.point
        return point

    def known(self, weights: Vector) -> Vector:
        """Bounds on `OPT` that cost no LP, for weights that come one vector to a line."""
        encoding, (least, most) = self.space.encoding, self.ranges
        relevant = weights[:, encoding.relevant]
        ends = np.where(relevant > 0, most, np.where(relevant < 0, least, 0.0))
        solved = [self._bounds.get(key_of(each), math.inf) for each in relevant]
        return np.minimum((relevant * ends).sum(axis=1), solved) + weights @ encoding.offset

    def bound(self, weights: Vector) -> float:
        """A bound on `OPT` from one LP: the relaxation, cut by every `OPT` that has been solved.

        The cuts make it at least as tight as any bound that follows from convexity.
        """
        encoding = self.space.encoding
        if self._relaxation is None:
            self._relaxation = self._with_features.with_rows(
                (*self._with_features.rows, *self._cuts)
            )
        relevant = weights[encoding.relevant]
        goal = np.append(np.zeros(encoding.program.width), relevant)
        bound = self._bounds.get(key_of(relevant), math.inf)
        with suppress(SolverError):
            bound = min(bound, self._bounder.optimum(self._relaxation, goal).value)
        self._bounds[key_of(relevant)] = bound
        return float(bound + weights @ encoding.offset)

    @cached_property
    def _with_features(self) -> Program:
        """The relaxation, with one more column for each relevant weight's coefficient."""
        encoding = self.space.encoding
        builder, features = Builder(0, encoding.relaxed()), encoding.features
        for weight in encoding.relevant.tolist():
            terms = features.of_weight(weight)
            builder.row("feature", {**terms, builder.column(-math.inf, math.inf): -1.0}, 0, 0)
        return builder.program()

    @cached_property
    def ranges(self) -> tuple[Vector, Vector]:
        """The least and greatest coefficient of each relevant weight, less the offset."""
        program, count = self._with_features, len(self.space.encoding.relevant)
        units = np.eye(count, program.width, program.width - count)
        ends = np.array([span(self._bounder, program, unit) for unit in units]).reshape(count, 2)
        return ends[:, 0], ends[:, 1]
