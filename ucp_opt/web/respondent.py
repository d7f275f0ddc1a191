"""A respondent's pages. Each is made on their own thread, from their own sitting alone."""

import threading
from typing import Any

from ucp_opt.elicitation.interview import boundary
from ucp_opt.elicitation.strategies import Stop
from ucp_opt.regret_model import engine_of, search_of
from ucp_opt.web.cards import cards_of, shared_by
from ucp_opt.web.pages import Page
from ucp_opt.web.replies import replies_of
from ucp_opt.web.sitting import Sitting
from ucp_opt.web.verdict import verdict_of

_DRAWING = threading.Lock()  # Matplotlib's settings are global


def current_page(sitting: Sitting) -> Page:
    """The question or, at the end, the result."""
    turn = sitting.turn()
    if turn.question is None:
        return result_page(sitting)
    interview = sitting.interview
    attributes = interview.model.problem.network.attributes
    choices = search_of(interview.model).choices
    return _page(
        sitting,
        "question",
        question=turn.question,
        cards=cards_of(turn.question),
        shared=shared_by(turn.question, choices),
        plans=choices.is_pool,  # whose names may be mere codes
        may_be_same=boundary(interview.model, turn.question) is not None,
        number=len(interview.history) + 1,
        again=any(saved.text == turn.question.text for saved in interview.history),
        progress=turn.progress,
        lapsed=bool(engine_of(interview.model).notices),
        stamp=sitting.stamp(turn.question),
        explained=[attribute for attribute in attributes if attribute.description],
    )


def result_page(sitting: Sitting) -> Page:
    question, interview = sitting.turn().question, sitting.interview
    return _page(
        sitting,
        "result",
        verdict=verdict_of(interview),
        finished=question is None,
        few_cases=question is None and interview.stop_reason == Stop.COUNTS,
        replies=len(interview.history),
        answered=any(saved.constrains for saved in interview.history),
        lapsed=bool(engine_of(interview.model).notices),
        doubts=len({*interview.doubtful, *interview.set_aside}),
        stamp=sitting.stamp(question),
    )


def answers_page(sitting: Sitting) -> Page:
    interview = sitting.interview
    left_out = list(engine_of(interview.model).notices)
    return _page(sitting, "answers", replies=replies_of(interview), left_out=left_out)


def full_report(sitting: Sitting) -> str:
    from ucp_opt.report.report import make_report  # few ask for it, and it is slow to import

    report = make_report(sitting.interview.model, answers=sitting.file)
    with _DRAWING:
        return report.html()


def _page(sitting: Sitting, template: str, **context: Any) -> Page:
    notice, sitting.notice = sitting.notice, ""
    return Page(template, context | {"notice": notice})
