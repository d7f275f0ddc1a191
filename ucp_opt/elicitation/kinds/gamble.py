"""An outcome for sure, or a chance of the best outcome and otherwise the worst."""

from collections.abc import Iterator, Sequence

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.elicitation.kinds.cuts import Cut, Wording, choice
from ucp_opt.elicitation.kinds.outcomes import (
    Levels,
    Utilities,
    breed,
    lottery,
    named,
    odds,
    utility,
    words,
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

    def word(percent: float) -> Wording:
        win = f"the best outcome ({words(top, shown)})", "u(best)"
        lose = f"the worst ({words(bottom, shown)})", "u(worst)"
        certain = f"{words(outcome, shown)}, for sure", utility(outcome)
        return choice("Which do you prefer?", certain, lottery(percent, win, lose))

    floor = network.coefficients(worst)
    subject, yardstick = network.coefficients(sure) - floor, network.coefficients(best) - floor
    return Cut("gamble", utility(dict(sorted(outcome.items()))), subject, yardstick, word, unit=100)
