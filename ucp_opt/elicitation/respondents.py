"""Simulated respondents: hidden weights, and the answers that follow from them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.random import Generator

from ucp_opt.base import tolerances
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import listing
from ucp_opt.base.values import number
from ucp_opt.belief.evidence import Noise, chances_of_answers
from ucp_opt.belief.priors import UNIFORM, draw_prior
from ucp_opt.belief.region import describe
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.improvement import relations_of
from ucp_opt.io.text.locations import Location
from ucp_opt.io.text.sections import entries
from ucp_opt.language.linear import Relation
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel, engine_of, search_of
from ucp_opt.solvers.lp import LP

_CROWD = 1000  # drawn in any case, so that asking for a few more keeps the first few
_STREAM = 1


def draw_weights(model: RegretModel, count: int, seed: int, prior: str = UNIFORM) -> Vector:
    """Weights that meet the model's constraints and the answers kept, one respondent to a row."""
    engine, search = engine_of(model), search_of(model)
    program, layout = search.program, model.problem.network.layout
    if program.integer.any():
        raise ProblemError(
            "respondents cannot be drawn under integer variables. Give their weights"
        )
    # A stream of its own, or a respondent would be one of the interview's own draws.
    rng = np.random.default_rng([seed, _STREAM])
    helpers = list(filter(engine.compiler.is_helper, range(program.width)))
    region = describe(LP(engine.belief.solver), program, layout, helpers, rng)
    drawn = draw_prior(region, prior, rng, max(count, _CROWD))
    if not drawn.converged:
        warn(
            "the sampler did not pass its check of convergence, so the respondents may be too alike"
        )
    return drawn.points(drawn.draws).T[rng.permutation(max(count, _CROWD))[:count]]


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
    weights = problem.network.layout.completed(weights)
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


def reply(
    problem: Problem,
    question: Question,
    weights: Vector,
    noise: Noise | None = None,
    rng: Generator | None = None,
) -> str | None:
    """The answer that is true of these weights, or None if the question offers no such answer.

    With `noise`, any answer may come, with a chance in proportion to its likelihood.
    """
    relations = relations_of(problem, question)
    if noise and rng:
        chances = chances_of_answers(relations.values(), weights[:, None], noise)[:, 0]
        return list(relations)[rng.choice(len(chances), p=chances)]
    shortfalls = {name: _shortfall(own, weights) for name, own in relations.items()}
    name = min(shortfalls, key=shortfalls.__getitem__)
    return name if shortfalls[name] <= tolerances.TIE * np.abs(weights).max() else None


def _shortfall(relations: tuple[Relation, ...], weights: Vector) -> float:
    """How far the weights are from meeting every relation. Below 0, they do so with room."""
    gaps = [(float(r.coefficients @ weights) - r.limit, r.sense) for r in relations]
    return max({"<=": gap, ">=": -gap, "==": abs(gap)}[sense] for gap, sense in gaps)
