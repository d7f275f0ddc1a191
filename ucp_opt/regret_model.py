"""The one mutable object: a Pyomo model of the weights, and the analyses that run on it."""

import copy
import itertools
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from pyomo.core.expr.numvalue import NumericValue

from ucp_opt.base import progress
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import number, shown, whole
from ucp_opt.belief.chances import Chances
from ucp_opt.belief.priors import read_prior
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.definition.mistakes import Mistakes
from ucp_opt.engine import Engine
from ucp_opt.plans.user_model import Plans
from ucp_opt.problem import Problem
from ucp_opt.regret.comparison import Comparison, Range, WeightRanges, compare, weight_ranges
from ucp_opt.regret.results import MaxRegrets, MinimaxRegret, Regret, regret_fields
from ucp_opt.regret.search import Search, WorstCase
from ucp_opt.regret.stopping import read_stopping
from ucp_opt.sensitivity.curve import RegretCurve, regret_curve
from ucp_opt.sensitivity.explanation import Explanation, explain

_RANKED_PLANS = 10  # by default, since each plan's max regret takes a proof of its own


class RegretModel:
    """The feasible weights of a problem, and the regret of its actions under them.

    Args:
        problem: The problem.
        solver: "glpk", which is the default, "highs", any name that Pyomo knows, or one of
            Pyomo's solver objects.
        options: Options for that solver.
        mistakes: "none", "typical", or a mapping with `blur` and `slips`, in place of the
            problem's. With mistakes, answers are evidence, and may contradict each other.
        plans: The solutions of your own Pyomo model, to choose among in place of the actions.
            Its MILPs, like those of `choose: several`, go to HiGHS unless you name a solver.

    Raises:
        ProblemError: An argument is at fault.
        SolverError: The solver is not available.

    Examples:
        >>> model = ucp.RegretModel(ucp.load("examples/dinner.yaml"))
        >>> model.minimax_regret().action in model.problem.actions.names
        True
    """

    def __init__(
        self,
        problem: Problem,
        solver: Any = None,
        options: Mapping[str, Any] | None = None,
        *,
        mistakes: Any = None,
        plans: Plans | None = None,
    ) -> None:
        self._engine = Engine(problem, solver, options, mistakes, plans)

    def __repr__(self) -> str:
        choices = "plans" if self._engine.planner else f"{len(self.problem.actions)} actions"
        return (
            f"<RegretModel of {choices}, "
            f"{self.problem.network.weight_count} weights and "
            f"{len(self.constraints)} named constraints, on {self.solver}>"
        )

    @property
    def problem(self) -> Problem:
        """The problem that the model was built from."""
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

    @property
    def mistakes(self) -> Mistakes | None:
        """How the respondent is taken to err, or None if answers are certain."""
        return self._engine.mistakes

    @property
    def set_aside(self) -> tuple[str, ...]:
        """The answers that contradict likelier ones. They are deactivated in the Pyomo model."""
        self._engine.search()
        return self._engine.belief.set_aside()

    @property
    def doubtful(self) -> tuple[str, ...]:
        """The answers that are likelier wrong than right. Without mistakes there are none."""
        self._engine.search()
        return self._engine.judge.doubtful()

    def expression(self, text: Any) -> Any:
        """Write a linear expression over the Pyomo model's weights.

        Args:
            text: An expression such as `ev(placebo)`, in text or SymPy.

        Returns:
            The Pyomo expression.

        Raises:
            ProblemError: The text is no such expression.
        """
        return self._engine.formulation.expression(text)

    def add(self, name: str, statement: Any, kind: str = "stated") -> None:
        """Add a named constraint. On any error, nothing changes.

        Args:
            name: A name that no other constraint has.
            statement: The constraint, in text, SymPy or Pyomo.
            kind: "stated" for what is certain, or "answer" for what a respondent said.

        Raises:
            ProblemError: The name or the statement is at fault.
            ConflictError: It contradicts what is known. With mistakes, an answer never does.
        """
        self._engine.add([(name, statement)], kind)

    def remove(self, name: str) -> None:
        """Remove a named constraint.

        Args:
            name: A key of `constraints`.

        Raises:
            ProblemError: There is no such constraint.
        """
        self._engine.remove([name])

    @contextmanager
    def assuming(self, *statements: Any) -> Iterator["RegretModel"]:
        """Hold statements as certain for the length of a `with` block.

        Args:
            *statements: Constraints in text, SymPy or Pyomo.

        Yields:
            This model.

        Raises:
            ConflictError: They contradict what is known.
        """
        names = (f"assumption {n}" for n in itertools.count(1))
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

    def minimax_regret(
        self, time_limit: float | None = None, gap: float | str | None = None
    ) -> MinimaxRegret:
        """Find the action whose max regret is least.

        Of tied actions it is the first that no other dominates. Among plans, a limit or Ctrl-C
        gives the best plan so far, with both bounds. Listed actions are always solved to the end.

        Args:
            time_limit: The seconds after which a search among plans stops.
            gap: It also stops once the bounds differ by at most this share of the upper one.

        Returns:
            The action, its max regret, its adversary, and the weights of that worst case. Among
            plans it is a `PlanMinimaxRegret`.

        Raises:
            ConflictError: No weights satisfy the constraints.
            SolverError: The solver ended without an optimum.
        """
        stopping = read_stopping(time_limit, gap)
        before, search = self.lp_solves, self._engine.search()
        if self._engine.planner:
            return self._engine.planner.minimax_regret(search, *stopping)
        worst = search.minimax()
        tied = tuple(search.choices.names[action] for action in search.tied_with(worst))
        fields = regret_fields(self.problem, search, worst)
        return MinimaxRegret(**fields, lp_solves=self.lp_solves - before, tied=tied)

    def max_regret(self, action: Any) -> Regret:
        """Find the most that an action can lose to any other.

        Args:
            action: The action's name. A plan may also be given whole, like a result's `plan`.

        Returns:
            The regret, the adversary, and the weights of that worst case.

        Raises:
            ProblemError: There is no such action.
        """
        before, search = self.lp_solves, self._engine.search()
        if self._engine.planner:
            return self._engine.planner.regret(search, action)
        return self._regret(search, search.max_regret(search.position(action)), before)

    def pairwise_regret(self, action: Any, rival: Any) -> Regret:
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
        if self._engine.planner:
            return self._engine.planner.regret(search, action, rival)
        worst = search.pair(*map(search.position, (action, rival)))
        return self._regret(search, worst, before)

    def chances(self, prior: str = "wide", confidence: float = 0.9, seed: int = 0) -> Chances:
        """Estimate each action's chance of being best, and its expected loss, by sampling.

        Args:
            prior: "wide", which allows for strong tastes, or "uniform", as in SMAA.
            confidence: The chance with which the loss stays within `likely_loss`.
            seed: Seeds the sampling.

        Returns:
            The chances. They depend only on the constraints, the answers in order and these
            arguments. A warning says if the sampler failed its check of convergence.

        Raises:
            ProblemError: An argument is at fault, or the model has an integer variable.
            ConflictError: No weights satisfy the constraints.

        Examples:
            >>> chances = ucp.RegretModel(ucp.load("examples/antidepressants.yaml")).chances()
            >>> round(sum(chances.best.values()), 6)
            1.0
        """
        prior, seed = read_prior(prior), whole(seed, "the seed")
        if not 0 < (chance := number(confidence, "the confidence")) < 1:
            raise ProblemError(
                f"the confidence is {shown(confidence)}, but it must lie between 0 and 1, as 0.9 "
                "and 90% do. For a loss that is never passed, see the max regret"
            )
        return self._engine.judge.chances(self._engine.search(), prior, chance, seed)

    def recommendation(self) -> Recommendation:
        """Find the action to recommend, and how much it may lose.

        Returns:
            With mistakes, the action of `chances()`. Otherwise, that of `minimax_regret()`.

        Raises:
            ConflictError: No weights satisfy the constraints.
        """
        return self._engine.judge.recommendation(self._engine.search())

    def _regret(self, search: Search, worst: WorstCase, before: int) -> Regret:
        fields = regret_fields(self.problem, search, worst)
        return Regret(**fields, lp_solves=self.lp_solves - before)

    def max_regrets(self, top: int | None = None) -> MaxRegrets:
        """Find the max regret of every action.

        Args:
            top: Find it only for this many, those for which it is least.

        Returns:
            Each action's max regret and adversary, from the least regret to the greatest.
        """
        search = self._engine.search()
        if search.choices.is_pool:
            search.minimax()  # which fills the pool
            top = _RANKED_PLANS if top is None else top
        ranked, names = search.ranked(), search.choices.names
        count = range(max(1, min(len(names), _checked_top(top) or len(names))))
        found = [next(ranked) for _ in progress.track(count, "Ranking the actions")]
        return MaxRegrets(
            {names[worst.action]: worst.regret for worst in found},
            {names[worst.action]: names[worst.adversary] for worst in found},
            self.problem.normalized,
        )

    def compare(self, top: int | None = None) -> Comparison:
        """Find the regret of every pair of actions.

        Args:
            top: Compare only this many, those of least max regret.

        Returns:
            The pairwise regrets, and which actions they rule out.
        """
        return compare(self.problem, self._engine.search(), _checked_top(top))

    def range(self, expression: Any) -> Range:
        """Find the feasible range of a linear expression.

        Args:
            expression: The expression, in text, SymPy or Pyomo.

        Returns:
            Its least and greatest value.

        Raises:
            ProblemError: It is no linear expression over the model.
        """
        if isinstance(expression, NumericValue):
            with self._engine.compiler.objective(expression) as (coefficients, constant):
                low, high = self._engine.search().span(coefficients)
        else:
            linear = self.problem.linear(expression)
            (low, high), constant = self._engine.search().span(linear.coefficients), linear.constant
        return Range(str(expression), low + constant, high + constant)

    def weight_ranges(self) -> WeightRanges:
        """Find the feasible range of every weight.

        Returns:
            Each weight's least and greatest value.
        """
        return weight_ranges(self.problem, self._engine.search())

    def explain(self, action: Any = None) -> Explanation:
        """Explain an action's max regret.

        Args:
            action: The action's name. By default, that of minimax regret.

        Returns:
            The constraints' duals and ranges, and suggestions of what to tighten.

        Raises:
            ProblemError: There is no such action.
        """
        search = self._engine.search()
        position = None if action is None else search.position(action)
        worst = search.minimax() if position is None else search.max_regret(position)
        return explain(self._engine.compiler, search, worst)

    def regret_curve(self, constraint: Any, steps: int = 20) -> RegretCurve:
        """Trace minimax regret as one limit moves.

        Args:
            constraint: A name from `explain`, or a new statement.
            steps: Into how many steps the limit's range is divided.

        Returns:
            The regret and the action at each limit.

        Raises:
            ProblemError: There is no such constraint.
        """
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
