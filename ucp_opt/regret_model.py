"""The one mutable object: a Pyomo model of the weights, and the analyses that run on it."""

import copy
import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pyomo.core.expr.numvalue import NumericValue

from ucp_opt.base import progress
from ucp_opt.base.values import whole
from ucp_opt.engine import Engine
from ucp_opt.problem import Problem
from ucp_opt.regret.comparison import Comparison, Range, WeightRanges, compare, weight_ranges
from ucp_opt.regret.results import MaxRegrets, MinimaxRegret, Regret, regret_fields
from ucp_opt.regret.search import Search, WorstCase
from ucp_opt.sensitivity.curve import RegretCurve, regret_curve
from ucp_opt.sensitivity.explanation import Explanation, explain


class RegretModel:
    """The feasible weights of a problem, and the regret of its actions under them.

    `solver` is "glpk", "highs", any name that Pyomo knows, or one of Pyomo's solver objects.
    `options` go to that solver.
    """

    def __init__(
        self, problem: Problem, solver: Any = None, options: Mapping[str, Any] | None = None
    ) -> None:
        self._engine = Engine(problem, solver, options)

    def __repr__(self) -> str:
        return (
            f"<RegretModel of {len(self.problem.actions)} actions, "
            f"{self.problem.network.weight_count} weights and "
            f"{len(self.constraints)} named constraints, on {self.solver}>"
        )

    @property
    def problem(self) -> Problem:
        return self._engine.formulation.problem

    @property
    def pyomo(self) -> Any:
        """The `ConcreteModel`. The next solve honours any edit to it."""
        return self._engine.formulation.block

    @property
    def constraints(self) -> dict[str, str]:
        """The named constraints, each as it was given or, after an edit, as Pyomo prints it."""
        return self._engine.formulation.named.texts()

    @property
    def solver(self) -> str:
        """The solver's name and version."""
        return self._engine.lp.description

    @property
    def lp_solves(self) -> int:
        """How many LPs the model's live solver has solved so far."""
        return self._engine.lp.solves

    def expression(self, text: Any) -> Any:
        """A Pyomo expression for a linear expression such as `ev(placebo)`."""
        return self._engine.formulation.expression(text)

    def add(self, name: str, statement: Any, kind: str = "stated") -> None:
        """Add a constraint given as text, SymPy or Pyomo. On any error, nothing changes."""
        self._engine.formulation.named.add(name, statement, kind)
        try:
            self._engine.search()
        except BaseException:
            self._engine.formulation.named.remove(name)
            raise

    def remove(self, name: str) -> None:
        self._engine.formulation.named.remove(name)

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
        """Find the action whose max regret is least.

        Of tied actions it is the first that no other dominates.

        Returns:
            The action, its max regret, its adversary, and the weights of that worst case.

        Raises:
            ConflictError: No weights satisfy the constraints.
            SolverError: The solver ended without an optimum.
        """
        before, search = self.lp_solves, self._engine.search()
        worst = search.minimax()
        tied = tuple(search.choices.names[action] for action in search.tied_with(worst))
        fields = regret_fields(self.problem, search, worst)
        return MinimaxRegret(**fields, lp_solves=self.lp_solves - before, tied=tied)

    def max_regret(self, action: str) -> Regret:
        """Find the most that an action can lose to any other.

        Args:
            action: The action's name.

        Returns:
            The regret, the adversary, and the weights of that worst case.

        Raises:
            ProblemError: There is no such action.
        """
        before, search = self.lp_solves, self._engine.search()
        return self._regret(search, search.max_regret(search.choices.position(action)), before)

    def pairwise_regret(self, action: str, rival: str) -> Regret:
        """Find the greatest value of `ev(rival) - ev(action)`.

        Args:
            action: The name of the action that is chosen.
            rival: The name of the action that it is compared with.

        Returns:
            The regret, which is negative if the action always wins, and its weights.

        Raises:
            ProblemError: There is no such action.
        """
        before, search = self.lp_solves, self._engine.search()
        worst = search.pair(*map(search.choices.position, (action, rival)))
        return self._regret(search, worst, before)

    def _search(self) -> Search:
        return self._engine.search()

    @property
    def _compiler(self) -> Any:
        return self._engine.compiler

    def _regret(self, search: Search, worst: WorstCase, before: int) -> Regret:
        fields = regret_fields(self.problem, search, worst)
        return Regret(**fields, lp_solves=self.lp_solves - before)

    def max_regrets(self, top: int | None = None) -> MaxRegrets:
        """The max regret of every action, or of the `top` actions for which it is least."""
        search = self._engine.search()
        ranked, names = search.ranked(), search.choices.names
        count = range(max(1, min(len(names), _checked_top(top) or len(names))))
        found = [next(ranked) for _ in progress.track(count, "Ranking the actions")]
        return MaxRegrets(
            {names[worst.action]: worst.regret for worst in found},
            {names[worst.action]: names[worst.adversary] for worst in found},
            self.problem.normalized,
        )

    def compare(self, top: int | None = None) -> Comparison:
        """The regret of every pair of actions, or of every pair among the `top` leaders."""
        return compare(self.problem, self._engine.search(), _checked_top(top))

    def range(self, expression: Any) -> Range:
        """The feasible range of a linear expression, given as text, SymPy or Pyomo."""
        if isinstance(expression, NumericValue):
            with self._engine.compiler.objective(expression) as (coefficients, constant):
                low, high = self._engine.search().span(coefficients)
        else:
            linear = self.problem.linear(expression)
            (low, high), constant = self._engine.search().span(linear.coefficients), linear.constant
        return Range(str(expression), low + constant, high + constant)

    def weight_ranges(self) -> WeightRanges:
        """The feasible range of every weight."""
        return weight_ranges(self.problem, self._engine.search())

    def explain(self, action: str | None = None) -> Explanation:
        """Duals, ranges and suggestions for an action's max regret, by default the least."""
        search = self._engine.search()
        position = None if action is None else search.choices.position(action)
        worst = search.minimax() if position is None else search.max_regret(position)
        return explain(self._engine.compiler, search, worst)

    def regret_curve(self, constraint: Any, steps: int = 20) -> RegretCurve:
        """Minimax regret as a limit moves. Give a name from `explain`, or a new statement."""
        return regret_curve(
            self._engine.compiler, self._engine.search(), constraint, whole(steps, "steps", 1)
        )


def _checked_top(top: int | None) -> int | None:
    return None if top is None else whole(top, "top", 1)


def model_of(subject: RegretModel | Problem) -> RegretModel:
    """The model itself, or a new one of a problem."""
    return subject if isinstance(subject, RegretModel) else RegretModel(subject)


def engine_of(model: RegretModel) -> Engine:
    """The model's inner interface, for the library's other packages."""
    return model._engine


def search_of(model: RegretModel) -> Search:
    """The search for the model as it stands."""
    return model._engine.search()


def afresh(model: RegretModel) -> RegretModel:
    """A view of the same Pyomo model that remembers no solve."""
    twin = copy.copy(model)
    twin._engine = model._engine.afresh()
    return twin
