"""The dual of one pairwise regret LP, written from the literal rows. See dual.md."""

import argparse
import sys
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from formulations.literal import LiteralModel, minus
from ucp_opt import UCPError

Limit = tuple[str, dict[str, float], float]


def limits(primal: LiteralModel) -> Iterator[Limit]:
    """Every row and bound as a name, `a` by weight, and `b`, in the form `a w <= b`."""
    m = primal.pyomo
    rows = [(name, {name: 1.0}, weight.lb, weight.ub) for name, weight in m.weight.items()]
    for row in m.component_data_objects(pyo.Constraint):
        body = generate_standard_repn(row.body)
        terms = zip(body.linear_vars, body.linear_coefs, strict=True)
        rows.append((row.name, {x.index(): c for x, c in terms if x is not m.zero}, row.lb, row.ub))
    for name, a, low, high in rows:
        if high is not None:
            yield f"{name} <= {high:g}", a, high
        if low is not None:
            yield f"{name} >= {low:g}", {weight: -c for weight, c in a.items()}, -low


def dual_of(primal: LiteralModel, action: str, rival: str) -> tuple[float, dict[str, float]]:
    """The least bound on the rival's lead that the limits prove, and the multipliers that do it."""
    lead = minus(primal.expected_utility(rival), primal.expected_utility(action))
    rows = list(limits(primal))
    m = pyo.ConcreteModel()
    m.y = pyo.Var(range(len(rows)), domain=pyo.NonNegativeReals)
    columns: dict[str, list[Any]] = defaultdict(list)
    for i, (_, a, _) in enumerate(rows):
        for name, coefficient in a.items():
            columns[name].append(coefficient * m.y[i])
    m.balance = pyo.ConstraintList()
    for weight, name in primal.names.items():
        m.balance.add(sum(columns[name]) == lead.get(weight, 0.0))
    m.bound = pyo.Objective(expr=sum(b * m.y[i] for i, (_, _, b) in enumerate(rows)))
    results = pyo.SolverFactory("appsi_highs").solve(m, load_solutions=False)
    pyo.assert_optimal_termination(results)
    m.solutions.load_from(results)
    used = {name: m.y[i].value for i, (name, _, _) in enumerate(rows) if (m.y[i].value or 0) > 1e-9}
    return pyo.value(m.bound), used


def main() -> None:
    parser = argparse.ArgumentParser(description="The dual of one pairwise regret.")
    for argument in ("problem", "action", "rival"):
        parser.add_argument(argument)
    args = parser.parse_args()
    try:
        primal = LiteralModel(args.problem)
        for name in (args.action, args.rival):
            primal.problem.actions.position(name)
        bound, multipliers = dual_of(primal, args.action, args.rival)
    except (UCPError, RuntimeError) as error:
        sys.exit(str(error))
    print(f"{args.rival} leads {args.action} by at most {bound:.7f}, as these multipliers prove:")
    for name, multiplier in multipliers.items():
        print(f"  {multiplier:.7f}  {name}")


if __name__ == "__main__":
    main()
