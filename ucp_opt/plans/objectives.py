"""From a model with several objectives to a problem about them."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyomo.core as pyo

from ucp_opt.base import progress
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE, SIMPLEX
from ucp_opt.model.reading import ModelReader
from ucp_opt.plans.conflicts import infeasible
from ucp_opt.plans.user_model import Plans, require_model
from ucp_opt.problem import Problem
from ucp_opt.solvers.lp import LP, Unbounded, span
from ucp_opt.solvers.program import Program, Row

_DIGITS = 7  # of a level; more would show the solver's rounding


def from_objectives(
    model: Any, solver: Any = None, options: Mapping[str, Any] | None = None, **keys: Any
) -> tuple[Problem, Plans]:
    """Make a problem with one attribute for each of a model's objectives, active or not.

    An attribute's two levels come from the payoff table. The best is the objective's own optimum,
    and the worst is its worst value at the others' optima. Value is linear in between and beyond.

    Args:
        model: A linear `ConcreteModel`, which is left as it is. An objective's `doc` becomes its
            attribute's description.
        solver: The solver of the payoff table, by default HiGHS.
        options: That solver's options.
        **keys: More keywords of `Problem`, such as `constraints`, `title` or `mistakes`.

    Returns:
        The problem, and the plans to give to `RegretModel` with it.

    Raises:
        ProblemError: The model has no objective, is not linear, or is unbounded.
        ConflictError: The model is infeasible.

    Examples:
        >>> import pyomo.environ as pyo
        >>> m = pyo.ConcreteModel()
        >>> m.x = pyo.Var(bounds=(2, 10))
        >>> m.output = pyo.Objective(expr=3 * m.x, sense=pyo.maximize)
        >>> m.waste = pyo.Objective(expr=m.x)
        >>> problem, plans = from_objectives(m)
        >>> [(a.name, a.levels) for a in problem.network.attributes]
        [('output', ('6', '30')), ('waste', ('10', '2'))]
    """
    require_model(model)
    objectives = {each.name: each for each in model.component_data_objects(pyo.Objective)}
    if not objectives:
        raise ProblemError(
            "the model has no Objective. Add one for each aim, or name the attributes yourself "
            "with Plans(m, {...})"
        )
    for key in {"attributes", "catalog", "choose"}.intersection(keys):
        raise ProblemError(f'from_objectives takes no "{key}". Use Problem(...) and Plans(m, ...)')
    reader = ModelReader(model)
    program, forms = reader.with_expressions({f'objective "{n}"': o for n, o in objectives.items()})
    if not program.width:
        raise ProblemError("the model has no variables, so there is nothing to choose")
    signs = [1.0 if each.sense == pyo.maximize else -1.0 for each in objectives.values()]
    goals = np.zeros((len(forms), program.width))
    for goal, (terms, _), sign in zip(goals, forms, signs, strict=True):
        goal[[*terms]] = sign * np.array([*terms.values()])
    lp = LP("highs" if solver is None else solver, options)
    lp.column_name = reader.column_name
    ends = _ends(lp, program, goals, [*objectives], reader)
    attributes = {}
    for (name, each), (_, constant), sign, own in zip(
        objectives.items(), forms, signs, ends, strict=True
    ):
        worst, best = _levels(sign * own[0] + constant, sign * own[1] + constant, sign)
        doc = each.parent_component().doc
        attributes[name] = {"values": {worst: 0, best: 1}, **({"description": doc} if doc else {})}
    return Problem(attributes=attributes, **keys), Plans(model, objectives)


def _ends(
    lp: LP, program: Program, goals: Vector, names: list[str], reader: ModelReader
) -> list[tuple[float, float]]:
    """Each goal's worst value in the payoff table, and its best."""
    points = []
    for name, goal in zip(progress.track(names, "Solving each objective"), goals, strict=True):
        try:
            found = lp.maximize(program, goal)
        except Unbounded as error:
            blamed = (
                "" if error.column is None else f' along with "{reader.column_name(error.column)}"'
            )
            raise ProblemError(
                f'the model is unbounded: objective "{name}" improves without end{blamed}. '
                "Check its sense, or add the bound that is missing"
            ) from None
        if found is None:
            raise infeasible(program, [each.name for each in reader.variables], lp)
        points.append(found.point)
    table = goals @ np.array(points).T
    best, spread = table.diagonal(), np.ptp(table, axis=1)
    together = (goals / np.where(spread > 0, spread, np.inf)[:, None]).sum(axis=0)
    for at, goal in enumerate(goals if together.any() else ()):
        # Of one objective's optima, take one that is not needlessly bad for the others.
        held = Row.of(
            "held",
            goal,
            ">=",
            best[at] - SIMPLEX * abs(best[at]) * (not program.integer[goal != 0].all()),
        )
        if found := lp.maximize(program.with_rows((*program.rows, held)), together):
            points[at] = found.point
    worst = (goals @ np.array(points).T).min(axis=1)
    for at in np.flatnonzero(best - worst <= FEASIBLE * np.abs(best)).tolist():
        least = span(lp, program, goals[at])[0]  # the others' optima cost it nothing
        worst[at] = least if math.isfinite(least) else best[at]
    return list(zip(worst.tolist(), best.tolist(), strict=True))


def _levels(worst: float, best: float, sign: float) -> tuple[float, float]:
    """Two different round numbers. A constant objective gets a made-up worst level."""
    places = _DIGITS - math.ceil(math.log10(max(abs(worst), abs(best), SIMPLEX)))
    worst, best = (round(end, places) + 0.0 for end in (worst, best))
    return (worst, best) if worst != best else (best - sign * max(abs(best), 1.0), best)
