"""Minimax regret straight from the definitions: every domination row, every pair of actions.

    python -m formulations.literal PROBLEM [--solver glpsol|highs]

README.md, beside this file, has the mathematics, and says what this shares with ucp_opt.
"""

import argparse
import itertools
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from ucp_opt.base.errors import UCPError
from ucp_opt.problem import Problem, load

Levels = dict[str, str]  # attribute -> level
Weight = tuple[str, str, tuple[str, ...]]  # kind, attribute, parents' levels (and a step's own)
Form = dict[Weight, float]  # a linear form: weight -> coefficient


class Infeasible(Exception):
    """No weights satisfy all the rows."""


def combine(terms: Iterable[tuple[float, Form]]) -> Form:
    """The sum of linear forms, each times its number."""
    total: Form = defaultdict(float)
    for number, form in terms:
        for weight, coefficient in form.items():
            total[weight] += number * coefficient
    return dict(total)


def minus(first: Form, second: Form) -> Form:
    return combine([(1, first), (-1, second)])


class LiteralModel:
    """A problem, given as a `Problem`, a dict or a path, with any further `statements`."""

    def __init__(
        self,
        problem: Problem | Mapping[str, Any] | str | Path,
        statements: Iterable[str] = (),
        solver: str = "highs",
    ) -> None:
        if isinstance(problem, Mapping):
            problem = Problem.from_dict(problem)
        self.problem = problem if isinstance(problem, Problem) else load(problem)
        self.attributes = {a.name: a for a in self.problem.network.attributes}
        self.actions = list(self.problem.actions.names)
        self.rows = {
            (name, tuple(context.values())): dict(zip(a.levels, map(float, row), strict=True))
            for name, a in self.attributes.items()
            for context, row in zip(self.assignments(a.parents), a.table, strict=True)
        }
        self.ordered = {
            (name, tuple(context.values()))
            for name, a in self.attributes.items()
            for number, context in enumerate(self.assignments(a.parents))
            if number in a.ordered
        }
        # This is also the order of the coefficients in a parsed statement.
        self.weights = [(kind, *row) for row in self.rows for kind in ("pi", "sigma")]
        self.weights += [step for row in self.rows for step in self.steps(*row).values()]
        self.names = dict(zip(self.weights, self.problem.network.weight_names, strict=True))
        self.pyomo = pyo.ConcreteModel()
        self._declare([*self.problem.constraints.values(), *statements])
        self.solver = _solver(solver)
        self._expected: dict[str, Form] = {}

    # Utility

    def assignments(self, names: Iterable[str]) -> Iterator[Levels]:
        """Every way to give each of these attributes a level."""
        names = list(names)
        for levels in itertools.product(*(self.attributes[name].levels for name in names)):
            yield dict(zip(names, levels, strict=True))

    def context(self, x: str, levels: Levels) -> tuple[str, ...]:
        return tuple(levels[parent] for parent in self.attributes[x].parents)

    def value(self, x: str, levels: Levels) -> float:
        """The local value v[x, u](level): the row as written, rescaled to run from 0 to 1."""
        row = self.rows[x, self.context(x, levels)]
        low, high = min(row.values()), max(row.values())
        return (row[levels[x]] - low) / (high - low) if high > low else 0.0

    def steps(self, x: str, u: tuple[str, ...]) -> dict[float, Weight]:
        """Where only an order is known: a weight for each rank but the worst, the best first."""
        row = self.rows[x, u]
        ranks = sorted(set(row.values()), reverse=True)[:-1] if (x, u) in self.ordered else []
        return {rank: ("step", x, (*u, next(n for n in row if row[n] == rank))) for rank in ranks}

    def factor(self, x: str, levels: Levels) -> Form:
        """pi[x, u] * v[x, u](level) + sigma[x, u], or sigma and the steps at or below the level."""
        u = self.context(x, levels)
        if (x, u) in self.ordered:
            own = self.rows[x, u][levels[x]]
            below = [step for rank, step in self.steps(x, u).items() if rank <= own]
            return dict.fromkeys([*below, ("sigma", x, u)], 1.0)
        return {("pi", x, u): self.value(x, levels), ("sigma", x, u): 1.0}

    def utility(self, outcome: Levels) -> Form:
        return combine((1, self.factor(x, outcome)) for x in self.attributes)

    def sweep(self, choose: Any) -> Levels:
        """Under domination, the best outcome if `choose` is `max` and the worst if it is `min`."""
        outcome: Levels = {}
        while len(outcome) < len(self.attributes):
            for x, attribute in self.attributes.items():
                if x not in outcome and all(parent in outcome for parent in attribute.parents):
                    row = self.rows[x, self.context(x, outcome)]
                    outcome[x] = choose(row, key=row.get)
        return outcome

    def expected_utility(self, action: str) -> Form:
        if action not in self._expected:
            self._expected[action] = combine(
                (probability, self.factor(x, levels))
                for x in self.attributes
                for probability, levels in self._family_distribution(action, x)
            )
        return self._expected[action]

    def _family_distribution(self, action: str, x: str) -> Iterator[tuple[float, Levels]]:
        row = self.actions.index(action)
        family = self.assignments([*self.attributes[x].parents, x])
        if not (branches := self.problem.actions.branches(row)):  # a Bayesian network's action
            marginal = self.problem.actions.marginals(list(self.attributes).index(x), [row])
            yield from zip(marginal.ravel().tolist(), family, strict=True)
            return
        for levels, (p, vectors) in itertools.product(family, branches):
            chances = dict(zip(self.attributes, vectors, strict=True))
            each = (chances[y][self.attributes[y].levels.index(levels[y])] for y in levels)
            yield float(p * math.prod(each)), levels

    # The feasible weights

    def bounds(self, weight: Weight) -> tuple[float, float]:
        kind, x, u = weight
        if kind == "step":
            return 0.0, math.inf
        if self.problem.network.quantified:
            low, high = min(self.rows[x, u].values()), max(self.rows[x, u].values())
            return (high - low, high - low) if kind == "pi" else (low, low)
        attribute = self.attributes[x]
        return (attribute.pi_bounds if kind == "pi" else attribute.sigma_bounds) or (0.0, 1.0)

    def domination(self, x: str) -> Iterator[Form]:
        """Forms that are at least 0: no change to a better level of x lowers utility."""
        children = [y for y, attribute in self.attributes.items() if x in attribute.parents]
        if not children:
            return  # the rows would only say that pi is not negative
        affected = [x, *children]
        family = {z for y in affected for z in (y, *self.attributes[y].parents)}
        for rest in self.assignments(sorted(family - {x})):
            for first, second in itertools.permutations(self.attributes[x].levels, 2):
                better, worse = {**rest, x: first}, {**rest, x: second}
                if self.value(x, better) >= self.value(x, worse):
                    yield combine(
                        (1, minus(self.factor(y, better), self.factor(y, worse))) for y in affected
                    )

    def shape(self, x: str, u: tuple[str, ...]) -> Iterator[Form]:
        """Forms that are at least 0: over any three amounts, a concave slope does not rise."""
        attribute = self.attributes[x]
        context = dict(zip(attribute.parents, u, strict=True))
        sign = 1 if attribute.shape == "concave" else -1

        def slope(low: str, high: str) -> Form:
            rise = minus(*(self.factor(x, {**context, x: level}) for level in (high, low)))
            return combine([(sign / (float(high) - float(low)), rise)])

        if attribute.shape:
            for low, middle, high in itertools.combinations(sorted(attribute.levels, key=float), 3):
                yield minus(slope(low, middle), slope(middle, high))

    def _declare(self, statements: list[str]) -> None:
        m = self.pyomo
        bounds = {name: self.bounds(weight) for weight, name in self.names.items()}
        m.weight = pyo.Var(list(bounds), bounds=bounds)
        m.zero = pyo.Var(bounds=(0, 0))  # Pyomo refuses a row in which every term has cancelled
        m.domination, m.stated = pyo.ConstraintList(), pyo.ConstraintList()
        if not self.problem.network.quantified:
            for x in self.attributes:
                for form in self.domination(x):
                    m.domination.add(self._expression(form) >= 0)
        m.order = pyo.ConstraintList()
        for x, u in sorted(self.ordered):
            total = dict.fromkeys(self.steps(x, u).values(), 1.0)
            m.order.add(self._expression(minus(total, {("pi", x, u): 1.0})) == 0)
            for form in self.shape(x, u):
                m.order.add(self._expression(form) >= 0)
        if self.problem.normalized:
            span = minus(self.utility(self.sweep(max)), self.utility(self.sweep(min)))
            m.normalization = pyo.Constraint(expr=self._expression(span) == 1)
        for statement in statements:
            for relation in self.problem.relations(statement):
                low = None if relation.sense == "<=" else float(relation.limit)
                high = None if relation.sense == ">=" else float(relation.limit)
                m.stated.add((low, self._expression(self._form(relation.coefficients)), high))
        m.objective = pyo.Objective(expr=m.zero, sense=pyo.maximize)

    def _form(self, coefficients: Iterable[float]) -> Form:
        return dict(zip(self.weights, map(float, coefficients), strict=True))

    def _expression(self, form: Form) -> Any:
        terms = (c * self.pyomo.weight[self.names[w]] for w, c in form.items() if c)
        return sum(terms, start=self.pyomo.zero)

    # Regret

    def maximum(self, form: Form) -> float:
        """The form's greatest value over the feasible weights: one LP."""
        self.pyomo.objective.set_value(self._expression(form))
        results = self.solver.solve(self.pyomo, load_solutions=False)
        status = str(results.solver.termination_condition)
        if status in ("infeasible", "infeasibleOrUnbounded", "other"):  # glpsol says "other"
            raise Infeasible("no weights satisfy all the constraints")
        if status != "optimal":
            raise RuntimeError(f"the solver ended with the status {status}")
        self.pyomo.solutions.load_from(results)
        return float(pyo.value(self.pyomo.objective))

    def feasible(self) -> bool:
        try:
            self.maximum({})
        except Infeasible:
            return False
        return True

    def range(self, expression: str) -> tuple[float, float]:
        """The least and greatest value of an expression in the statement language."""
        linear = self.problem.linear(expression)
        form = self._form(linear.coefficients)
        return linear.constant - self.maximum(minus({}, form)), linear.constant + self.maximum(form)

    def pairwise_regret(self, action: str, rival: str) -> float:
        return self.maximum(minus(self.expected_utility(rival), self.expected_utility(action)))

    def pairwise_regrets(self) -> dict[str, dict[str, float]]:
        """Chosen action -> rival -> regret."""
        return {a: {b: self.pairwise_regret(a, b) for b in self.actions} for a in self.actions}

    def max_regrets(self) -> dict[str, float]:
        return {action: max(row.values()) for action, row in self.pairwise_regrets().items()}

    def minimax_regret(self) -> float:
        return min(self.max_regrets().values())

    # Checking another program's answer

    def violation(self, witness: Mapping[str, float]) -> float:
        """How far the weights, by name, lie outside the row or bound that they break most."""
        for name, variable in self.pyomo.weight.items():
            variable.set_value(witness[name], skip_validation=True)
        self.pyomo.zero.set_value(0)
        rows = self.pyomo.component_data_objects(pyo.Constraint)
        outside = [
            max(v.lb - v.value, v.value - (math.inf if v.ub is None else v.ub))
            for v in self.pyomo.weight.values()
        ]
        return max(0.0, *outside, *(-row.slack() for row in rows))

    def expected_utilities(self, witness: Mapping[str, float]) -> dict[str, float]:
        """Each action's expected utility under the weights, as a plain sum."""
        return {
            action: sum(
                c * witness[self.names[w]] for w, c in self.expected_utility(action).items()
            )
            for action in self.actions
        }


def _solver(name: str) -> Any:
    if name == "glpsol":
        return pyo.SolverFactory("glpk")
    solver = pyo.SolverFactory("appsi_highs")
    solver.options["presolve"] = "off"  # it has called feasible models infeasible
    solver.options["primal_feasibility_tolerance"] = 1e-9
    solver.options["dual_feasibility_tolerance"] = 1e-9
    # Only the objective ever changes, so Pyomo need not look through the rows before each solve.
    for part in ("constraints", "vars", "params", "named_expressions"):
        setattr(solver.update_config, f"update_{part}", False)
    solver.update_config.check_for_new_or_removed_constraints = False
    return solver


def main() -> None:
    parser = argparse.ArgumentParser(description="Minimax regret by the literal formulation.")
    parser.add_argument("problem", help="a problem file")
    parser.add_argument("--solver", choices=["highs", "glpsol"], default="highs")
    args = parser.parse_args()
    try:
        model = LiteralModel(args.problem, solver=args.solver)
        if not model.solver.available(exception_flag=False):
            sys.exit(f"{args.solver} is not installed")
        regrets = model.max_regrets()
    except (UCPError, Infeasible) as error:
        sys.exit(str(error))
    print(f"{len(model.weights)} weights, {len(model.pyomo.domination)} domination rows")
    print("Max regret of each action, least first:")
    for action, regret in sorted(regrets.items(), key=lambda item: item[1]):
        print(f"  {regret:.7f}  {action}")


if __name__ == "__main__":
    main()
