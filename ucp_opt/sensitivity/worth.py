"""What each attribute, and each of its levels, may be worth."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base import progress
from ucp_opt.definition.translator import loss_from_best
from ucp_opt.network.sweep import sweep
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search

_BANDS = 12  # attributes; each takes a chart


@dataclass(frozen=True)
class Worth:
    """What is lost when an attribute falls from `best` to `worst` and all else stays ideal.

    `expression` is that loss, `low` and `high` its range, and `worst_case` its witness value.
    """

    attribute: str
    best: str
    worst: str
    expression: str
    low: float
    high: float
    worst_case: float


@dataclass(frozen=True)
class Band:
    """For each level, the least and greatest lead over the worst, while all else stays ideal.

    The `levels` run by amount if they are numbers, and otherwise from worst to best.
    """

    attribute: str
    levels: list[str]
    low: list[float]
    high: list[float]


def worths(problem: Problem, search: Search) -> list[Worth]:
    network = problem.network
    witness = search.minimax().point[: network.weight_count]
    ideal, found = sweep(network, {}), []
    for x, attribute in enumerate(progress.track(network.attributes, "Ranging the attributes")):
        losses = [loss_from_best(attribute.name, level) for level in attribute.levels]
        if network.quantified:  # it may lack domination, and then its rows do not give the order
            merits = [-problem.linear(loss).at(witness) for loss in losses]
        else:
            merits = attribute.table[network.context(x, ideal)].tolist()
        best, worst = merits.index(max(merits)), merits.index(min(merits))
        loss = problem.linear(losses[worst])
        figures = (*search.span(loss.coefficients), loss.at(witness))
        low, high, at = (figure if figure > search.tie(0.0) else 0.0 for figure in figures)
        levels = attribute.levels[best], attribute.levels[worst]
        found.append(Worth(attribute.name, *levels, losses[worst], low, high, at))
    return found


def by_worth(worths: Sequence[Worth]) -> list[Worth]:
    return sorted(worths, key=lambda worth: -float(f"{worth.low + worth.high:.9g}"))


def bands(problem: Problem, search: Search, worths: Sequence[Worth]) -> list[Band]:
    """The bands of the ordered attributes that may be worth most."""
    network, found = problem.network, []
    ideal = sweep(network, {})
    ordered = [
        w for w in by_worth(worths) if network.attributes[network.position(w.attribute)].ordered
    ]
    for worth in progress.track(ordered[:_BANDS], "Ranging the levels"):
        x = network.position(worth.attribute)
        attribute, floor = network.attributes[x], problem.linear(worth.expression)
        ranked = np.argsort(attribute.table[network.context(x, ideal)], kind="stable")
        order = attribute.numeric_levels[1] if attribute.is_numeric else ranked
        levels = [attribute.levels[level] for level in order]
        leads = (floor - problem.linear(loss_from_best(attribute.name, n)) for n in levels)
        spans = np.array([search.span(lead.coefficients) for lead in leads])
        low, high = np.where(spans > search.tie(0.0), spans, 0.0).T.tolist()
        found.append(Band(attribute.name, levels, low, high))
    return found
