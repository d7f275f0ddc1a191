"""The way into this package: from a problem and perhaps a user's model, to searches and results."""

from collections.abc import Mapping
from typing import Any

from ucp_opt.plans.methods import Methods
from ucp_opt.plans.model_kinds import ModelWatcher
from ucp_opt.plans.required import Outcomes, Sets
from ucp_opt.plans.results import PlanMinimaxRegret, PlanRegret, plan_fields
from ucp_opt.plans.search import PlanSearch
from ucp_opt.plans.space import Space
from ucp_opt.plans.user_model import Plans
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

_PRESOLVED = 200  # constraints; in a smaller model, presolve takes longer than it saves


class Planner:
    """The plans of one regret model. `solver` is None unless the user named one."""

    def __init__(
        self, problem: Problem, plans: Plans | None, solver: Any, options: Mapping[str, Any] | None
    ) -> None:
        self._lp = _default_lp(plans) if solver is None else LP(solver, options, quiet=True)
        self._watcher = None if plans is None else ModelWatcher(problem, plans, self._lp)
        self._earlier = 0
        space: Space
        if self._watcher is not None:
            space = self._watcher.space()
        else:
            space = Sets(problem) if problem.choose == "several" else Outcomes(problem)
        self.methods = Methods(space, self._lp)
        self.methods.optima.tries_glpk = solver is None and plans is None

    @property
    def solves(self) -> int:
        """How many times the plans' model, a master or an adversary has been solved."""
        return self._earlier + self.methods.optima.solves

    def _refresh(self) -> None:
        """Read the user's model again. If it has changed, all that was known of it is dropped."""
        if self._watcher is not None and (space := self._watcher.space()) is not self.methods.space:
            self._earlier, self.methods = self.solves, Methods(space, self._lp)

    def serves(self, search: Search) -> bool:
        """Whether a search is still about the plans as they stand."""
        self._refresh()
        return search.choices is self.methods.pool

    def search(self, lp: LP, program: Program) -> PlanSearch:
        self._refresh()
        return PlanSearch(lp, program, self.methods)

    def minimax_regret(self, search: Search, seconds: float, gap: float) -> PlanMinimaxRegret:
        assert isinstance(search, PlanSearch)
        before = search.lp.solves, self.solves
        worst = search.bounded_minimax(seconds, gap)
        return PlanMinimaxRegret(**plan_fields(search, worst), **self._since(search, *before))

    def regret(self, search: Search, plan: Any, rival: Any = None) -> PlanRegret:
        """A plan's max regret, or its regret against one rival."""
        assert isinstance(search, PlanSearch)
        before, position = (search.lp.solves, self.solves), search.position(plan)
        if rival is None:
            return PlanRegret(
                **plan_fields(search, search.max_regret(position)), **self._since(search, *before)
            )
        worst = search.pair(position, search.position(rival))
        return PlanRegret(**plan_fields(search, worst), **self._since(search, *before))

    def _since(self, search: Search, lps: int, milps: int) -> dict[str, Any]:
        return {"lp_solves": search.lp.solves - lps, "milp_solves": self.solves - milps}


def _default_lp(plans: Plans | None) -> LP:
    """HiGHS, since GLPK's branch and bound is weak."""
    large = isinstance(plans, Plans) and plans.model.nconstraints() > _PRESOLVED
    return LP("highs", {"simplex_strategy": 1, "presolve": "on" if large else "off"})
