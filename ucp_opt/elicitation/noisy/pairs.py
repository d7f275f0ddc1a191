"""Two real options side by side."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ucp_opt.base.arrays import Indices
from ucp_opt.definition.options import differing
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.kinds.actions import action_cut
from ucp_opt.elicitation.noisy.candidates import MOST_DIFFERENCES, Candidate
from ucp_opt.elicitation.noisy.information import Information

_COMPARED = 300  # actions, of which every pair is tried
_SHORTLIST = 200


def pairs(information: Information, plain: bool) -> Iterator[Candidate]:
    """The leaders are not always the best pair, since near equals are the hardest to judge."""
    values = information.search.expected_values
    rows = _compared(information)
    estimates = np.triu(information.pair_estimates(values[rows]), 1).ravel()
    count = min(_SHORTLIST, len(estimates))
    best = np.argpartition(-estimates, count - 1)[:count]
    for at in np.sort(best[estimates[best] > 0]).tolist():
        first, second = rows[at // len(rows)].item(), rows[at % len(rows)].item()
        question = partial(_question, information, first, second, plain)
        yield Candidate(values[first] - values[second], 0.0, question)


def _compared(information: Information) -> Indices:
    count = len(information.search.expected_values)
    others = information.rng.choice(count, min(count, _COMPARED), replace=False)
    return np.union1d(information.leaders, others)


def _question(information: Information, first: int, second: int, plain: bool) -> Question | None:
    choices = information.search.choices
    if plain and len(differing(map(choices.option, (first, second)))) > MOST_DIFFERENCES:
        return None
    return action_cut(information.problem, choices, first, second, {}).question(0)
