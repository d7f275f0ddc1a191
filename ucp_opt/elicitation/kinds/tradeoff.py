"""An outcome against a gamble on two others, all three alike in all but two attributes."""

from collections.abc import Iterator, Mapping

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import exact
from ucp_opt.definition.descriptions import amounts_of
from ucp_opt.definition.questions import Question, choice
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.kinds.outcomes import (
    Levels,
    Prospect,
    Utilities,
    breed,
    details,
    for_sure,
    gamble,
    named,
    neighbours,
    odds,
    prospect,
)
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.problem import Problem

_ANY_LEVEL = 1 << 30  # a gene that is read modulo the size of whichever attribute it falls to


def tradeoff_cuts(scorer: Scorer) -> Iterator[Cut]:
    problem = scorer.problem
    network = problem.network
    utilities = Utilities(scorer)
    count = len(network.sizes)
    sizes = np.array(network.sizes)

    def triples(genes: Levels) -> tuple[Levels, Vector]:
        """The three outcomes and their utilities, from the likely worst to the likely best.

        The genes are a shared outcome, two attributes, and their levels in each of the three.
        """
        rows = np.arange(len(genes))
        outcomes = np.repeat(genes[None, :, :count], 3, axis=0)
        for attribute, levels in zip(genes.T[count:][:2], np.split(genes.T[-6:], 2), strict=True):
            outcomes[:, rows, attribute] = levels % sizes[attribute]
        values = utilities.of(outcomes.reshape(-1, count)).reshape(3, len(genes), -1)
        order = values[:, :, 0].argsort(axis=0, kind="stable")
        return outcomes[order, rows], values[order, rows]

    def fitness(genes: Levels) -> Vector:
        outcomes, (low, middle, high) = triples(genes)
        worse, _, better = outcomes
        possible = problem.actions.possible(outcomes.reshape(-1, count)).reshape(3, -1).all(axis=0)
        chance, spreads = odds(middle - low, high - low)
        # Of equivalent questions, the plainest wins. People judge long odds badly.
        ease = 1 - 0.01 * (worse != better).sum(axis=1) - 0.2 * (np.abs(chance - 0.5) > 0.47)
        return np.where(possible, ease * scorer.relevance(spreads), -1.0)

    genes = breed([*network.sizes, count, count, *[_ANY_LEVEL] * 6], fitness, scorer.rng)
    for row in genes:
        yield _cut(problem, triples(row[None])[0][:, 0])


def _cut(problem: Problem, outcomes: Levels) -> Cut:
    network = problem.network
    low, sure, high = (named(network, outcome) for outcome in outcomes)
    varied = np.flatnonzero(np.ptp(outcomes, axis=0)).tolist()
    shown = [network.attributes[x].name for x in varied]
    setting = [network.attributes[x].name for x in neighbours(network, varied)]
    alike = len(shown) + len(setting) < len(sure)
    prompt = "Which do you prefer, all else being equal?" if alike else "Which do you prefer?"
    # Saved skips refer to the topic, so its form must stay as it is.
    told = sorted(shown + setting)
    topic = str(sorted(", ".join(f"{x} = {each[x]}" for x in told) for each in (low, sure, high)))
    floor, middle, ceiling = map(network.coefficients, outcomes)

    def option(outcome: Mapping[str, str]) -> Prospect:
        return prospect(network, outcome, shown)

    def ask(name: str, first: Prospect, second: Prospect) -> Question:
        return choice(name, "tradeoff", prompt, first, second, details(network, sure, setting))

    if dial := _dial(problem, outcomes[0], outcomes[2]):
        attribute, start, end = dial

        def by_amount(name: str, number: float) -> Question:
            return ask(name, option(sure), option({**low, attribute: exact(number)}))

        forms = middle - floor, ceiling - floor
        return Cut("tradeoff", topic, *forms, by_amount, origin=start, unit=end - start)

    def by_chance(name: str, percent: float) -> Question:
        certain = option(sure) if percent in (0, 100) else for_sure(option(sure))
        return ask(name, certain, gamble(percent, option(high), option(low)))

    return Cut("tradeoff", topic, middle - floor, ceiling - floor, by_chance, unit=100)


def _dial(problem: Problem, low: Levels, high: Levels) -> tuple[str, float, float] | None:
    """The attribute and its two numbers, if a number between them can stand for the gamble."""
    changed = np.flatnonzero(low != high)
    if len(changed) != 1:
        return None
    x = int(changed[0])
    if not (numbers := amounts_of(problem.actions, x)):
        return None
    start, end = numbers[low[x]], numbers[high[x]]
    if any(min(start, end) < number < max(start, end) for number in numbers):
        return None
    return problem.network.attributes[x].name, start, end
