"""The master problem: the plan whose greatest regret over the scenarios so far is least.

    minimize d   subject to   d >= OPT(w) - w @ phi(x)   for each scenario w

It leaves scenarios out, so its optimum is a lower bound on the minimax regret.
"""

import math
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.optima import Optima
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.solvers.program import Program, Row, power_of_two

# Mean utility counts this much beside regret, so that no tie goes to a dominated plan. The plan's
# regret is then within this share of the least, which is about what solvers' tolerances allow.
TIE_BREAK = 1e-7
_ROWS = 48  # scenarios that enter at a time; more slow the MILP, and fewer make it run again


@dataclass(frozen=True)
class Proposal:
    """A position in the pool, and a regret that no plan can stay under."""

    plan: int
    lower_bound: float


class Master:
    def __init__(self, optima: Optima, scenarios: Scenarios) -> None:
        self._optima, self._scenarios = optima, scenarios
        self._encoding = optima.space.encoding
        self._rows: dict[int, Row] = {}
        self._unit = 0.0  # of d, near the coefficients so that tolerances treat all alike

    def _program(self, plans: Program, against: Vector) -> Program:
        """The master, with rows for the scenarios that are worst for one plan."""
        scenarios, encoding = self._scenarios, self._encoding
        for at in np.argsort(-scenarios.regrets(against), kind="stable")[:_ROWS].tolist():
            if at not in self._rows:
                utility = encoding.objective(scenarios.weights[at])
                self._unit = self._unit or power_of_two(np.abs(utility).max(initial=0))
                self._rows[at] = Row.of("regret", np.append(utility, self._unit), ">=", 0.0)
        limits = (scenarios.best - scenarios.weights @ encoding.offset).tolist()
        rows = (row.limited(limits[at], math.inf) for at, row in self._rows.items())
        return plans.with_columns(1, 0.0, math.inf).with_rows((*plans.rows, *rows))

    def _misses_a_scenario(self, values: Vector) -> bool:
        regrets = self._scenarios.regrets(values)
        return bool(regrets.max() > regrets[[*self._rows]].max())

    def relaxed(self) -> tuple[Vector, float]:
        """The best fractional plan's utility, and the lower bound that it gives."""
        scenarios, plans = self._scenarios, self._encoding.relaxed()
        values = scenarios.pool.expected_values[scenarios.leader()]
        while True:
            program = self._program(plans, values)
            found = self._optima.helper.optimum(program, np.append(np.zeros(plans.width), -1.0))
            values = self._encoding.values(found.point)
            if not self._misses_a_scenario(values):
                return values, -found.value * self._unit

    def solve(self, budget: Budget) -> Proposal:
        scenarios, encoding, optima = self._scenarios, self._encoding, self._optima
        pool, centre = scenarios.pool, scenarios.weights.mean(axis=0)
        mean = np.append(encoding.objective(centre), 0.0)
        position = scenarios.leader()
        while True:
            program = self._program(encoding.program, pool.plans[position].values)
            least = np.append(np.zeros(encoding.program.width), -self._unit)
            start = self._start(scenarios.leader())
            found = optima.run(program, least + TIE_BREAK * mean, budget, start)
            best_mean = (pool.expected_values @ centre).max() - centre @ encoding.offset
            lower = max((TIE_BREAK * best_mean - found.bound) / (1 + TIE_BREAK), 0.0)
            if found.best is None:
                return Proposal(scenarios.leader(), lower if math.isfinite(lower) else 0.0)
            point = optima.tidied(program, found.best.point, least, mean)
            position = pool.add(optima.space.plan_at(point[:-1]))
            if budget.spent or not self._misses_a_scenario(pool.plans[position].values):
                return Proposal(position, lower)

    def _start(self, position: int) -> Vector | None:
        point = self._scenarios.pool.plans[position].point
        if point is None:
            return None
        regret = self._scenarios.regret(self._encoding.values(point))
        return np.append(point, max(regret, 0.0) / self._unit)
