"""Generated questions in the order of what they would teach."""

import itertools
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.generation import distinct_cuts, figures_for
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.noisy.candidates import MOST_DIFFERENCES, Candidate
from ucp_opt.elicitation.noisy.information import Information
from ucp_opt.elicitation.noisy.menus import menus_of, whole_menus
from ucp_opt.elicitation.noisy.pairs import pairs
from ucp_opt.elicitation.noisy.swaps import swaps

# The least score worth a question: at first, and what each answer given adds. Scores fall as
# 1 / answers, so even a threshold that the noise puts out of reach ends at about 60 questions.
_WORTH_AT_FIRST, _WORTH_AN_ANSWER = 0.003, 0.0003
_GAMBLE_EASE = 0.8  # a gamble is harder to judge, so it has to be clearly the better question


def worth_asking(answers: int) -> float:
    """The least score for which to ask one more question."""
    return _WORTH_AT_FIRST + _WORTH_AN_ANSWER * answers


def ranked_questions(
    information: Information,
    kinds: Sequence[str],
    plain: bool,
    unlike: Sequence[Vector],
    least: float,
) -> Iterator[Question]:
    """The questions that score at least `least`, the best first. `plain` ones suit a layperson.

    None has the form of one in `unlike`.
    """
    values = information.search.expected_values
    if plain and len(values) == 2:  # that would hand the whole decision back
        unlike = [*unlike, values[0] - values[1]]
    candidates = [each for kind in kinds for each in _of_kind(information, kind, plain)]
    yield from _ranked(information, candidates, unlike, least)
    if "tradeoff" in kinds:  # the options' own amounts may be too close to tell apart
        menus = whole_menus(information.problem)
        yield from _ranked(information, list(swaps(information, menus)), unlike, least)


def _ranked(
    information: Information, candidates: list[Candidate], unlike: Sequence[Vector], least: float
) -> Iterator[Question]:
    if not candidates:
        return
    forms = np.array([candidate.form for candidate in candidates])
    limits = np.array([candidate.limit for candidate in candidates])
    scores, timely = information.scores(forms, limits)
    worth = scores >= least
    if unlike:
        worth &= ~_parallel(forms, np.array(unlike)) | (limits != 0)
    eased = scores * timely * [candidate.ease for candidate in candidates]
    for at in np.argsort(-eased.round(6), kind="stable").tolist():
        if worth[at] and (question := candidates[at].question()):
            yield question


def _of_kind(information: Information, kind: str, plain: bool) -> Iterator[Candidate]:
    actions = information.problem.actions
    if kind == "actions":
        return pairs(information, plain)
    if kind != "tradeoff":
        return _with_figures(information, kind, plain)
    sure = swaps(information, menus_of(information.problem))
    if all_sure(actions):
        return sure
    return itertools.chain(sure, _with_figures(information, kind, plain))


def _with_figures(information: Information, kind: str, plain: bool) -> Iterator[Candidate]:
    """The kinds that have a chance or a limit to choose, at several figures each."""
    for cut in distinct_cuts(information, kind, (), ()):
        for figure in figures_for(information, cut):
            form, limit = cut.subject, (figure - cut.origin) / cut.unit
            if cut.yardstick is not None:
                form, limit = form - limit * cut.yardstick, 0.0
            yield Candidate(form, limit, partial(_question, cut, figure, plain), _GAMBLE_EASE)


def _question(cut: Cut, figure: float, plain: bool) -> Question | None:
    question = cut.question(figure)
    options = [answer.option for answer in question.answers.values() if answer.option]
    shown = {d.attribute for option in options for b in option.branches for d in b.details}
    return None if plain and len(shown) + len(question.supposed) > MOST_DIFFERENCES else question


def _parallel(forms: Vector, others: Vector) -> Mask:
    """Which forms are a multiple of one of the others."""
    lengths = np.linalg.norm(forms, axis=1)[:, None] * np.linalg.norm(others, axis=1)
    return np.asarray(((np.abs(forms @ others.T) >= (1 - 1e-9) * lengths) & (lengths > 0)).any(1))


def all_sure(actions: Actions) -> bool:
    """Whether no action leaves anything to chance. An amount between levels is sure."""
    if actions.inferred or (actions.counts > 1).any():
        return False
    for x, chances in enumerate(actions.probabilities):
        written = ~np.isnan(actions.numbers[x]) if x in actions.numbers else False
        if not ((chances.max(axis=1, initial=0) == 1) | written).all():
            return False
    return True
