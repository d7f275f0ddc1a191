"""The one mutable object: a Pyomo model of the weights, and the analyses that run on it."""

import copy
import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr.numvalue import NumericValue

from ucp_opt.base import progress
from ucp_opt.base.values import whole
from ucp_opt.model.compiler import Compiler
from ucp_opt.model.formulation import Formulation
from ucp_opt.network.sweep import sweep
from ucp_opt.problem import Problem
from ucp_opt.regret.comparison import Comparison, Range, WeightRanges, compare, weight_ranges
from ucp_opt.regret.results import MaxRegrets, MinimaxRegret, Regret
from ucp_opt.regret.search import Search
from ucp_opt.sensitivity.conflicts import conflict
from ucp_opt.sensitivity.curve import RegretCurve, regret_curve
from ucp_opt.sensitivity.explanation import Explanation, explain
from ucp_opt.solvers.lp import LP

_REMEMBERED = 8  # earlier searches, whose bounds come back when constraints are removed


class RegretModel:
    """The feasible weights of a problem, and the regret of its actions under them.

    `solver` is "glpk", "highs", any name that Pyomo knows, or one of Pyomo's solver objects.
    `options` go to that solver.
    """

    def __init__(
        self, problem: Problem, solver: Any = "glpk", options: Mapping[str, Any] | None = None
    ) -> None:
        self._lp = LP(solver, options)
        self._formulation = Formulation(pyo.ConcreteModel("ucp-opt"), problem)
        self._compiler = Compiler(self._formulation)
        self._history: list[Search] = []
        self._best_outcome = problem.network.coefficients(sweep(problem.network, {}))

    def __repr__(self) -> str:
        return (
            f"<RegretModel of {len(self.problem.actions)} actions, "
            f"{self.problem.network.weight_count} weights and "
            f"{len(self.constraints)} named constraints, on {self.solver}>"
        )

    @property
    def problem(self) -> Problem:
        return self._formulation.problem

    @property
    def pyomo(self) -> Any:
        """The `ConcreteModel`. The next solve honours any edit to it."""
        return self._formulation.block

    @property
    def constraints(self) -> dict[str, str]:
        """The named constraints, each as it was given or, after an edit, as Pyomo prints it."""
        return self._formulation.named.texts()

    @property
    def solver(self) -> str:
        """The solver's name and version."""
        return self._lp.description

    @property
    def lp_solves(self) -> int:
        """How many LPs the model's live solver has solved so far."""
        return self._lp.solves

    def expression(self, text: Any) -> Any:
        """A Pyomo expression for a linear expression such as `ev(placebo)`."""
        return self._formulation.expression(text)

    def add(self, name: str, statement: Any, kind: str = "stated") -> None:
        """Add a constraint given as text, SymPy or Pyomo. On any error, nothing changes."""
        self._formulation.named.add(name, statement, kind)
        try:
            self._search()
        except BaseException:
            self._formulation.named.remove(name)
            raise

    def remove(self, name: str) -> None:
        self._formulation.named.remove(name)

    @contextmanager
    def assuming(self, *statements: Any) -> Iterator["RegretModel"]:
        """Hold these statements for the length of a `with` block."""
        names = (f"assumption {number}" for number in itertools.count(1))
        added = []
        try:
            for statement in statements:
                name = next(name for name in names if name not in self.constraints)
                self.add(name, statement)
                added.append(name)
            yield self
        finally:
            for name in added:
                if name in self.constraints:
                    self.remove(name)

    def minimax_regret(self) -> MinimaxRegret:
        """The action whose max regret is least. Of tied actions, the first."""
        before, search = self._lp.solves, self._search()
        worst = search.minimax()
        return MinimaxRegret._of(self.problem, search, worst, self._lp.solves - before)

    def max_regret(self, action: str) -> Regret:
        """The most that an action can lose to any other."""
        position = self.problem.actions.position(action)
        before, search = self._lp.solves, self._search()
        worst = search.max_regret(position)
        return Regret._of(self.problem, search, worst, self._lp.solves - before)

    def pairwise_regret(self, action: str, rival: str) -> Regret:
        """The greatest value of `ev(rival) - ev(action)`."""
        positions = [self.problem.actions.position(name) for name in (action, rival)]
        before, search = self._lp.solves, self._search()
        worst = search.pair(*positions)
        return Regret._of(self.problem, search, worst, self._lp.solves - before)

    def max_regrets(self, top: int | None = None) -> MaxRegrets:
        """The max regret of every action, or of the `top` actions for which it is least."""
        names, ranked = self.problem.actions.names, self._search().ranked()
        count = range(max(1, min(len(names), _checked_top(top) or len(names))))
        found = [next(ranked) for _ in progress.track(count, "Ranking the actions")]
        return MaxRegrets(
            {names[worst.action]: worst.regret for worst in found},
            {names[worst.action]: names[worst.adversary] for worst in found},
            self.problem.normalized,
        )

    def compare(self, top: int | None = None) -> Comparison:
        """The regret of every pair of actions, or of every pair among the `top` leaders."""
        return compare(self.problem, self._search(), _checked_top(top))

    def range(self, expression: Any) -> Range:
        """The feasible range of a linear expression, given as text, SymPy or Pyomo."""
        if isinstance(expression, NumericValue):
            with self._compiler.objective(expression) as (coefficients, constant):
                low, high = self._search().span(coefficients)
        else:
            linear = self.problem.linear(expression)
            (low, high), constant = self._search().span(linear.coefficients), linear.constant
        return Range(str(expression), low + constant, high + constant)

    def weight_ranges(self) -> WeightRanges:
        """The feasible range of every weight."""
        return weight_ranges(self.problem, self._search())

    def explain(self, action: str | None = None) -> Explanation:
        """Duals, ranges and suggestions for an action's max regret, by default the least."""
        position = None if action is None else self.problem.actions.position(action)
        search = self._search()
        worst = search.minimax() if position is None else search.max_regret(position)
        return explain(self._compiler, search, worst)

    def regret_curve(self, constraint: Any, steps: int = 20) -> RegretCurve:
        """Minimax regret as a limit moves. Give a name from `explain`, or a new statement."""
        return regret_curve(self._compiler, self._search(), constraint, whole(steps, "steps", 1))

    def _afresh(self) -> "RegretModel":
        """A view of the same Pyomo model that remembers no solve."""
        twin = copy.copy(self)
        twin._lp, twin._history = self._lp.another(), []
        return twin

    def _search(self) -> Search:
        """The search for the Pyomo model as it stands. For the library's own use."""
        program, history = self._compiler.program(), self._history
        if history and history[-1].program is program:
            return history[-1]
        search: Search | None
        if history:
            # The latest search has the freshest witnesses, and the latest looser one valid bounds.
            looser = next((old for old in history[::-1] if program.within(old.program)), None)
            others = [] if looser in (None, history[-1]) else [looser]
            search = history[-1].under(program, *others)
        else:
            search = Search(self._lp, program, self.problem.expected_values)
        if search is None or not search.feasible():
            raise conflict(self._lp.another(), self._compiler, program)
        search.ideal = self._best_outcome if self._compiler.dominates(program) else None
        del history[1:-_REMEMBERED]
        history.append(search)
        return search


def _checked_top(top: int | None) -> int | None:
    return None if top is None else whole(top, "top", 1)


def model_of(subject: RegretModel | Problem) -> RegretModel:
    """The model itself, or a new one of a problem."""
    return subject if isinstance(subject, RegretModel) else RegretModel(subject)
