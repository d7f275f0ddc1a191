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
    possible = scorer.problem.actions.possible

    def extreme(best: bool) -> Sequence[int] | None:
        """The best or worst outcome or, if a Bayes net rules that out, a possible one near it."""
        if possible(np.array([outcome := sweep(network, {}, best)]))[0]:
            return outcome
        ends = np.array([sweep(network, {}, not best)])

        def distance(outcomes: Levels) -> Vector:
            gaps = np.abs(utilities.of(outcomes)[:, 0] - utilities.of(ends)[0, 0])
            return np.where(possible(outcomes), gaps, -1.0)

        return next(iter(breed(network.sizes, distance, scorer.rng).tolist()), None)

    best, worst = extreme(True), extreme(False)
    if best is None or worst is None:
        return
    top, bottom = utilities.of(np.array([best, worst]))

    def fitness(outcomes: Levels) -> Vector:
        _, spreads = odds(utilities.of(outcomes) - bottom, (top - bottom)[None])
        return np.where(possible(outcomes), scorer.relevance(spreads), -1.0)

    for outcome in breed(network.sizes, fitness, scorer.rng):
        yield _cut(network, outcome.tolist(), best, worst)


def _cut(network: Network, sure: Sequence[int], best: Sequence[int], worst: Sequence[int]) -> Cut:
    outcome, top, bottom = (named(network, levels) for levels in (sure, best, worst))
    shown = [name for name in outcome if len({outcome[name], top[name], bottom[name]}) > 1]

    def word(name: str, percent: float) -> Question:
        win, lose = prospect(network, top, shown), prospect(network, bottom, shown)
        if (best, worst) == (sweep(network, {}), sweep(network, {}, best=False)):
            win = prospect(network, top, shown, "the best outcome")[0], "u(best)"
            lose = prospect(network, bottom, shown, "the worst")[0], "u(worst)"
        certain = for_sure(prospect(network, outcome, shown))
        return choice(name, "gamble", "Which do you prefer?", certain, gamble(percent, win, lose))

    floor = network.coefficients(worst)
    subject, yardstick = network.coefficients(sure) - floor, network.coefficients(best) - floor
    return Cut("gamble", utility(dict(sorted(outcome.items()))), subject, yardstick, word, unit=100)
