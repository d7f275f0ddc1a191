"""Questions for an analyst, about the tradeoff weights themselves."""

import math
from collections.abc import Iterator

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import exact
from ucp_opt.definition.questions import Answer, Question
from ucp_opt.elicitation.kinds.cuts import Cut, in_turn
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.network.network import Network

_PAIRED = 80  # weights, of which every pair is tried as a ratio


def bound_cuts(scorer: Scorer) -> Iterator[Cut]:
    """The weights that the duals single out, in turn with those that the samples do."""
    network = scorer.problem.network
    relevance = scorer.relevance(scorer.spread)
    promise = _promise(scorer)
    by_samples = np.argsort(-relevance, kind="stable").tolist()
    by_duals = [w for w in np.argsort(-promise, kind="stable").tolist() if promise[w] > 0]
    for weight in in_turn(by_duals, by_samples):
        if relevance[weight] >= 0:
            yield _bound(network, weight, float(np.abs(scorer.points[:, weight]).max()))


def _promise(scorer: Scorer) -> Vector:
    """The drop in the worst pair's regret that the duals promise for settling each weight."""
    search, worst = scorer.search, scorer.worst
    objective = search.lead(worst.action, worst.adversary)
    duals = search.optimum(objective, duals=True).duals
    if duals is None:  # a model with integer variables has none
        return np.zeros(len(objective))
    # What the rows' duals leave of the objective is the dual of the weight's own bound. A row on
    # one weight is such a bound too, and each answer to a bound question is one.
    joint = np.array([len(row.columns) > 1 for row in search.program.rows], dtype=bool)
    rates = objective - search.program.combination(duals * joint)[: len(objective)]
    return np.abs(rates * (worst.point[: len(objective)] - scorer.mean))


def ratio_cuts(scorer: Scorer) -> Iterator[Cut]:
    """Each smaller weight against a share of a larger one."""
    mean, spread = scorer.mean, scorer.spread
    weights = np.argsort(-scorer.relevance(spread), kind="stable")
    weights = weights[np.abs(scorer.points[:, weights]).max(axis=0) > 0][:_PAIRED]
    weights = weights[np.argsort(np.abs(mean[weights]), kind="stable")]
    smaller, larger = weights[np.array(np.triu_indices(len(weights), 1))]
    share = mean[smaller] / np.where(mean[larger] == 0, 1, mean[larger])
    relevance = scorer.relevance(spread[smaller] - share[:, None] * spread[larger])
    for pair in np.argsort(-relevance, kind="stable"):
        if relevance[pair] >= 0:
            yield _ratio(scorer.problem.network, smaller[pair], larger[pair])


def _bound(network: Network, weight: int, size: float) -> Cut:
    name = network.weight_names[weight]

    def word(question: str, limit: float) -> Question:
        return Question(
            question, *_yes_or_no(network, weight, exact(limit), exact(limit)), kind="bound"
        )

    everywhere = -math.inf, math.inf
    return Cut("bound", name, _alone(network, weight), None, word, everywhere, grain=size / 200)


def _ratio(network: Network, weight: int, other: int) -> Cut:
    names = network.weight_names[weight], network.weight_names[other]

    def word(question: str, times: float) -> Question:
        words = f"{exact(times)} times {_meaning(network, other)}"
        wording = _yes_or_no(network, weight, words, f"{exact(times)} * {names[1]}")
        return Question(question, *wording, kind="ratio")

    forms = _alone(network, weight), _alone(network, other)
    return Cut("ratio", str(sorted(names)), *forms, word, limits=(-100, 100))


def _yes_or_no(
    network: Network, weight: int, words: str, limit: str
) -> tuple[str, dict[str, Answer]]:
    name = network.weight_names[weight]
    answers = {"yes": Answer(f"{name} >= {limit}"), "no": Answer(f"{name} <= {limit}")}
    return f"Is {_meaning(network, weight)} above {words}?", answers


def _meaning(network: Network, weight: int) -> str:
    which = network.layout.weights[weight]
    return f"the offset {which}" if which.kind == "sigma" else f"the weight {which}"


def _alone(network: Network, weight: int) -> Vector:
    return np.eye(1, network.weight_count, weight)[0]
