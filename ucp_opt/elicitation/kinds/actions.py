"""One action or another, possibly supposing that an attribute turns out at some level."""

from collections.abc import Iterator, Mapping

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import figure
from ucp_opt.definition.actions import Actions
from ucp_opt.elicitation.kinds.cuts import Cut, Wording, choice, in_turn
from ucp_opt.elicitation.kinds.outcomes import quantity
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.language.statements import Term

ActionPair = tuple[int, int, tuple[tuple[int, int], ...]]  # two actions, and the levels supposed

_COMPARED = 60  # actions, of which every pair is tried
_SUPPOSED = 8  # actions, of which every pair is also tried in each context
_CONTEXTS = 24
_PLAUSIBLE = 0.05  # nobody can judge an action by supposing something rarer than this
_DESCRIBED = 20  # levels in one action's description; with more, its name says it better


def action_cuts(scorer: Scorer) -> Iterator[Cut]:
    """The most informative comparisons, in turn with those behind the worst regrets."""
    actions = scorer.problem.actions
    rows = np.array(
        list(
            dict.fromkeys([*(leader for leader, _ in scorer.pairs), *scorer.likeliest[:_COMPARED]])
        )
    )
    scores = _scores(scorer, rows, {})
    for x, level, own in _contexts(scorer, rows[:_SUPPOSED]):
        # A supposition is harder to judge, so it has to be clearly the better question.
        scores |= {key: 0.8 * score for key, score in _scores(scorer, own, {x: level}).items()}
    informative = sorted(scores, key=scores.__getitem__, reverse=True)
    decisive: list[ActionPair] = [(min(pair), max(pair), ()) for pair in scorer.pairs]
    for first, second, given in in_turn(decisive, informative):
        yield _cut(actions, first, second, dict(given))


def _scores(scorer: Scorer, rows: np.ndarray, given: dict[int, int]) -> dict[ActionPair, float]:
    rows, problem = np.sort(rows), scorer.problem
    values = problem.actions.expected(rows, given) if given else problem.expected_values[rows]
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
        if not quantity(actions, x):
            for level, chances in enumerate(actions.marginals(x, rows).sum(axis=1).T):
                possible = chances >= _PLAUSIBLE
                if possible.sum() > 1 and chances[possible].min() <= 1 - _PLAUSIBLE:
                    found.append((x, level, rows[possible]))
    return (found[i] for i in scorer.rng.permutation(len(found))[:_CONTEXTS])


def _cut(actions: Actions, first: int, second: int, given: Mapping[int, int]) -> Cut:
    attributes = actions.network.attributes
    levels = tuple((attributes[x].name, attributes[x].levels[n]) for x, n in given.items())
    terms = [str(Term("ev", actions.names[row], levels)) for row in (first, second)]

    def word(_: float) -> Wording:
        lead = "".join(f"Suppose {name} = {level} either way. " for name, level in levels)
        one, other = zip(_descriptions(actions, (first, second), given), terms, strict=True)
        return choice(lead + "Which would you choose?", one, other)

    values = actions.expected([first, second], given)
    return Cut("actions", str(sorted(terms)), values[0] - values[1], None, word, limits=(0, 0))


def _descriptions(actions: Actions, rows: tuple[int, int], given: Mapping[int, int]) -> list[str]:
    """Each action's name and, if it is short enough to read, what sets it apart."""
    lotteries = [_branches(actions, row, given) for row in rows]
    branches = [branch for lottery in lotteries for _, branch in lottery]
    shown = [x for x in branches[0] if len({branch[x] for branch in branches}) > 1]
    names = [actions.names[row] for row in rows]
    if not 0 < len(shown) * max(map(len, lotteries)) <= _DESCRIBED:
        return names
    descriptions = []
    for name, lottery in zip(names, lotteries, strict=True):
        parts = [
            (f"{_percent(p)} chance of " if len(lottery) > 1 else "")
            + ", ".join(f"{x} = {branch[x]}" for x in shown)
            for p, branch in lottery
        ]
        descriptions.append(f"{name} ({'; '.join(parts)})")
    return descriptions


def _branches(
    actions: Actions, row: int, given: Mapping[int, int]
) -> list[tuple[float, dict[str, str]]]:
    """Each branch's probability under `given`, and its other attributes in words."""
    free = [x for x in range(len(actions.network.sizes)) if x not in given]
    branches = [
        (p * float(np.prod([own[x][level] for x, level in given.items()])), [own[x] for x in free])
        for p, own in actions.branches(row)
    ] or [(1.0, [actions.marginals(x, [row], given)[0].sum(axis=0) for x in free])]
    total = sum(p for p, _ in branches)
    names = [actions.network.attributes[x].name for x in free]
    return [
        (p / total, {n: _levels(actions, x, c) for n, x, c in zip(names, free, own, strict=True)})
        for p, own in branches
        if p
    ]


def _levels(actions: Actions, x: int, chances: Vector) -> str:
    levels = actions.network.attributes[x].levels
    possible = np.flatnonzero(chances)
    if len(possible) == 1:
        return levels[possible[0]]
    if numbers := quantity(actions, x):
        return figure(float(chances @ numbers), 6)
    return " or ".join(f"{levels[n]} {_percent(chances[n])}" for n in possible)


def _percent(chance: float) -> str:
    return f"{figure(100 * chance, 3)}%"
