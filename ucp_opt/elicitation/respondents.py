"""Simulated respondents: hidden weights, and the answers that follow from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ucp_opt.base import tolerances
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import listing
from ucp_opt.base.values import number
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.improvement import relations_of
from ucp_opt.elicitation.sampling import hit_and_run, spanning_vertices
from ucp_opt.io.text.locations import Location
from ucp_opt.io.text.sections import entries
from ucp_opt.language.linear import Relation
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel, search_of

_CROWD = 1000  # points that walk together; respondents are the first few
_ROUNDS = 25
_VERTICES = 600


def draw_weights(model: RegretModel, count: int, seed: int) -> Vector:
    """Weights from inside the feasible set, one respondent to a row."""
    search, weights = search_of(model), model.problem.network.weight_count
    rng = np.random.default_rng(seed)
    vertices = spanning_vertices(search, weights, _VERTICES, rng)
    vertices = np.vstack([vertices, search.witnesses])
    # Only points that agree on every integer variable have nothing but feasible points between.
    _, groups = np.unique(vertices[:, search.program.integer].round(), axis=0, return_inverse=True)
    crowds = [
        hit_and_run(search.program, vertices[groups.ravel() == g], max(count, _CROWD), _ROUNDS, rng)
        for g in range(groups.max() + 1)
    ]
    return np.array([crowds[n % len(crowds)][n, :weights] for n in range(count)])


def read_weights(model: RegretModel, given: Mapping[str, Any], place: Location) -> Vector:
    """Weights by name, which must be feasible. One that its bounds fix may be left out."""
    problem, search = model.problem, search_of(model)
    names = problem.network.weight_names
    lower, upper = search.program.lower[: len(names)], search.program.upper[: len(names)]
    weights = np.where(lower == upper, lower, np.nan)
    for name, value in entries(given, place, "a respondent's weights").items():
        try:
            coefficients = problem.linear(name).coefficients
            if np.count_nonzero(coefficients) != 1 or coefficients.max() != 1:
                raise ProblemError(f'"{name}" is not a weight. Name one such as {names[0]}')
            weights[coefficients.argmax()] = number(value, name)
        except ProblemError as error:
            raise (place / name).error(str(error)) from None
    if missing := [names[w] for w in np.flatnonzero(np.isnan(weights))]:
        raise place.error(f"the respondent has no value for {listing(missing)}. Give every weight")
    room = tolerances.FEASIBLE * np.abs(weights).max()
    near = []
    for name, unit, weight in zip(names, np.eye(len(names)), weights, strict=True):
        near += [
            Relation(unit, ">=", weight - room, name),
            Relation(unit, "<=", weight + room, name),
        ]
    if not search.given(near):
        broken = [
            name
            for name, statement in problem.constraints.items()
            if _shortfall(problem.relations(statement), weights) > room
        ]
        what = listing(broken) or "the bounds, domination, normalization or an earlier answer"
        raise place.error(
            f"the respondent's weights break {what}, so no bound on regret would hold for them. "
            'Give feasible weights, such as the "witness" of solve --json'
        )
    return weights


def reply(problem: Problem, question: Question, weights: Vector) -> str | None:
    """The answer that is true of these weights, or None if the question offers no such answer."""
    shortfalls = {n: _shortfall(r, weights) for n, r in relations_of(problem, question).items()}
    name = min(shortfalls, key=shortfalls.__getitem__)
    return name if shortfalls[name] <= tolerances.TIE * np.abs(weights).max() else None


def _shortfall(relations: tuple[Relation, ...], weights: Vector) -> float:
    """How far the weights are from meeting every relation. Below 0, they do so with room."""
    gaps = [(float(r.coefficients @ weights) - r.limit, r.sense) for r in relations]
    return max({"<=": gap, ">=": -gap, "==": abs(gap)}[sense] for gap, sense in gaps)
