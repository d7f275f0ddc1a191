"""One action or another, possibly supposing that an attribute turns out at some level."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ucp_opt.definition.descriptions import amounts_of, describe_action
from ucp_opt.definition.options import Detail, Option, differing
from ucp_opt.definition.questions import Question, choice
from ucp_opt.elicitation.kinds.cuts import Cut, in_turn
from ucp_opt.elicitation.kinds.outcomes import neighbours
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.language.sums import Term
from ucp_opt.problem import Problem
from ucp_opt.regret.choices import Choices

ActionPair = tuple[int, int, tuple[tuple[int, int], ...]]  # two actions, and the levels supposed

_COMPARED = 60  # actions, of which every pair is tried
_SUPPOSED = 8  # actions, of which every pair is also tried in each context
_CONTEXTS = 24
_PLAUSIBLE = 0.05  # nobody can judge an action by supposing something rarer than this
_DESCRIBED = 20  # levels in one action's description; with more, its name says it better


def action_cuts(scorer: Scorer) -> Iterator[Cut]:
    """The most informative comparisons, in turn with those behind the worst regrets."""
    choices = scorer.search.choices
    rows = np.array(
        list(
            dict.fromkeys([*(leader for leader, _ in scorer.pairs), *scorer.likeliest[:_COMPARED]])
        )
    )
    scores = _scores(scorer, rows, {})
    for x, level, own in () if choices.is_pool else _contexts(scorer, rows[:_SUPPOSED]):
        # A supposition is harder to judge, so it has to be clearly the better question.
        scores |= {key: 0.8 * score for key, score in _scores(scorer, own, {x: level}).items()}
    informative = sorted(scores, key=scores.__getitem__, reverse=True)
    decisive: list[ActionPair] = [(min(pair), max(pair), ()) for pair in scorer.pairs]
    for first, second, given in in_turn(decisive, informative):
        yield action_cut(scorer.problem, choices, first, second, dict(given))


def _scores(scorer: Scorer, rows: np.ndarray, given: dict[int, int]) -> dict[ActionPair, float]:
    rows, problem = np.sort(rows), scorer.problem
    values = problem.actions.expected(rows, given) if given else scorer.search.expected_values[rows]
    first, second = np.triu_indices(len(rows), 1)
    means, spreads = values @ scorer.mean, values @ scorer.spread
    gaps = spreads[first] - spreads[second]
    relevance = scorer.relevance(gaps)
    # An answer that is nearly certain teaches little.
    certainty = (means[first] - means[second]) ** 2 / np.maximum((gaps**2).sum(axis=1), 1e-100)
    scores = relevance * np.exp(-0.4 * certainty)
    return {
        (int(rows[first[i]]), int(rows[second[i]]), tuple(given.items())): float(scores[i])
        for i in np.flatnonzero(relevance >= 0)
    }


def _contexts(scorer: Scorer, rows: np.ndarray) -> Iterator[tuple[int, int, np.ndarray]]:
    """Levels to suppose, each with the actions that may well lead to it."""
    actions, found = scorer.problem.actions, []
    for x in range(len(actions.network.sizes)):
        if not amounts_of(actions, x):
            for level, chances in enumerate(actions.marginals(x, rows).sum(axis=1).T):
                possible = chances >= _PLAUSIBLE
                if possible.sum() > 1 and chances[possible].min() <= 1 - _PLAUSIBLE:
                    found.append((x, level, rows[possible]))
    return (found[i] for i in scorer.rng.permutation(len(found))[:_CONTEXTS])


def action_cut(
    problem: Problem, choices: Choices, first: int, second: int, given: Mapping[int, int]
) -> Cut:
    """The choice between two actions or plans. Only actions can have levels `given`."""
    attributes, rows = problem.network.attributes, (first, second)
    levels = tuple((attributes[x].name, attributes[x].levels[n]) for x, n in given.items())
    if given:
        terms = [str(Term("ev", choices.names[row], levels)) for row in rows]
        values = problem.actions.expected(rows, given)
    else:
        terms, values = [*map(choices.expression, rows)], choices.expected_values[[*rows]]

    def word(name: str, _: float) -> Question:
        options = [
            describe_action(problem.actions, row, given) if given else choices.option(row)
            for row in rows
        ]
        shown = differing(options)
        if not choices.is_pool and len(shown) * max(len(o.branches) for o in options) > _DESCRIBED:
            shown = []
        one, other = zip((option.showing(shown) for option in options), terms, strict=True)
        supposed = tuple(
            Detail.sure(attributes[x], attributes[x].levels[n]) for x, n in given.items()
        )
        supposed += tuple(d for d in _setting(problem, options[0], shown) if d not in supposed)
        return choice(name, "actions", "Which would you choose?", one, other, supposed)

    return Cut("actions", str(sorted(terms)), values[0] - values[1], None, word, limits=(0, 0))


def _setting(problem: Problem, option: Option, shown: Sequence[str]) -> list[Detail]:
    """What both options have alike, where that decides how good their differences are."""
    network = problem.network
    varied = [x for name in shown if (x := network.names.get(name)) is not None]
    names = {network.attributes[x].name for x in neighbours(network, varied)}
    return [detail for detail in option.overall() if detail.attribute in names]
