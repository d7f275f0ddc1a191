"""An outcome for sure, or a chance of the best outcome and otherwise the worst."""

from collections.abc import Iterator, Sequence

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.questions import Question, choice
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.kinds.outcomes import (
    Levels,
    Utilities,
    breed,
    for_sure,
    gamble,
    named,
    odds,
    prospect,
    utility,
)
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.network.network import Network
from ucp_opt.network.sweep import sweep


def gamble_cuts(scorer: Scorer) -> Iterator[Cut]:
    network = scorer.problem.network
    utilities = Utilities(scorer)
    best, worst = sweep(network, {}), sweep(network, {}, best=False)
    top, bottom = utilities.of(np.array([best, worst]))

    def fitness(outcomes: Levels) -> Vector:
        _, spreads = odds(utilities.of(outcomes) - bottom, (top - bottom)[None])
        return scorer.relevance(spreads)

    for outcome in breed(network.sizes, fitness, scorer.rng):
        yield _cut(network, outcome.tolist(), best, worst)


def _cut(network: Network, sure: Sequence[int], best: Sequence[int], worst: Sequence[int]) -> Cut:
    outcome, top, bottom = (named(network, levels) for levels in (sure, best, worst))
    shown = [name for name in outcome if len({outcome[name], top[name], bottom[name]}) > 1]

    def word(name: str, percent: float) -> Question:
        win = prospect(network, top, shown, "the best outcome")[0], "u(best)"
        lose = prospect(network, bottom, shown, "the worst")[0], "u(worst)"
        certain = for_sure(prospect(network, outcome, shown))
        return choice(name, "gamble", "Which do you prefer?", certain, gamble(percent, win, lose))

    floor = network.coefficients(worst)
    subject, yardstick = network.coefficients(sure) - floor, network.coefficients(best) - floor
    return Cut("gamble", utility(dict(sorted(outcome.items()))), subject, yardstick, word, unit=100)
