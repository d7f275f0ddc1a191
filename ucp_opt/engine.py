"""What stands behind a regret model: the Pyomo model, its solver, and the searches so far."""

import copy
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import pyomo.core as pyo

from ucp_opt.base.errors import UCPError
from ucp_opt.belief.belief import Belief
from ucp_opt.belief.judge import Judge
from ucp_opt.definition.mistakes import read_mistakes
from ucp_opt.model.compiler import Compiler
from ucp_opt.model.formulation import Formulation
from ucp_opt.network.sweep import sweep
from ucp_opt.problem import Problem
from ucp_opt.regret.choices import ListedActions
from ucp_opt.regret.search import Search
from ucp_opt.sensitivity.conflicts import conflict
from ucp_opt.solvers.lp import LP

if TYPE_CHECKING:
    from ucp_opt.plans.planner import Planner

_REMEMBERED = 8  # earlier searches, whose bounds come back when constraints are removed


class Engine:
    """The library's inner interface. Unlike `RegretModel`, it may change in any release.

    `solver` is None unless the user named one. `notices` holds a sentence for each saved answer
    that was left out or read otherwise than it was written. `threshold` is that of the last
    interview, if it had one of its own.
    """

    def __init__(
        self,
        problem: Problem,
        solver: Any,
        options: Mapping[str, Any] | None,
        mistakes: Any = None,
        plans: Any = None,
    ) -> None:
        self.problem, self.solver, self.plans = problem, solver, plans
        self.lp = LP("glpk" if solver is None else solver, options)
        self.formulation = Formulation(pyo.ConcreteModel("ucp-opt"), problem)
        self.compiler = Compiler(self.formulation)
        self.lp.column_name = self.compiler.column_name
        self.mistakes = problem.mistakes if mistakes is None else read_mistakes(mistakes)
        # Sampling takes hundreds of LPs, too many for a solver that is a program of its own.
        quick = self.lp.choice.lower() if self.lp.in_process else "glpk"
        self.belief = Belief(self.compiler, self.mistakes, quick)
        self.judge = Judge(problem, self.belief)
        self.planner: Planner | None = None
        if plans is not None or problem.choose != "one":
            from ucp_opt.plans import planner  # SciPy is slow to import

            self.planner = planner.Planner(problem, plans, solver, options)
        self.notices: dict[str, None] = {}
        self.threshold = ""
        self._history: list[Search] = []
        self._best_outcome = problem.network.coefficients(sweep(problem.network, {}))

    def afresh(self) -> "Engine":
        """A view of the same Pyomo model that remembers no solve."""
        twin = copy.copy(self)
        twin.lp, twin._history = self.lp.another(), []
        return twin

    def add(self, statements: Iterable[tuple[str, Any]], kind: str) -> None:
        """Add named statements, and solve once for all of them. On any error, nothing changes."""
        added = []
        try:
            for name, statement in statements:
                self.formulation.named.add(name, statement, kind)
                added.append(name)
            self.search()
        except BaseException:
            self.remove(added)
            raise

    def remove(self, names: Iterable[str]) -> None:
        for name in names:
            self.formulation.named.remove(name)
        if self.mistakes:  # an answer that was set aside may fit again
            with suppress(UCPError):  # any other fault of the model is for the next solve to report
                self.belief.program()

    def search(self) -> Search:
        """The search for the Pyomo model as it stands, without the answers set aside."""
        program, history = self.belief.program(), self._history
        if self.planner and history and not self.planner.serves(history[-1]):
            history.clear()  # the user's model of the plans has changed
        if history and history[-1].program is program:
            return history[-1]
        search: Search | None
        if history:
            # The latest search has the freshest witnesses, and the latest looser one valid bounds.
            looser = next((old for old in history[::-1] if program.within(old.program)), None)
            others = [] if looser in (None, history[-1]) else [looser]
            search = history[-1].under(program, *others)
        elif self.planner:
            search = self.planner.search(self.lp, program)
        else:
            search = Search(self.lp, program, ListedActions(self.problem))
        if search is None or not search.feasible():
            raise conflict(self.lp.another(), self.compiler, program)
        search.ideal = self._best_outcome if self.compiler.dominates(program) else None
        del history[1:-_REMEMBERED]
        history.append(search)
        return search

    def before_answers(self) -> Search:
        """The search for the model as it stands, without its answers."""
        now = self.search()
        rows = [row for row in now.program.rows if row.kind != "answer"]
        if len(rows) == len(now.program.rows):
            return now
        search = now.under(now.program.with_rows(rows), self._history[0])
        assert search is not None  # the witnesses are still feasible
        return search
