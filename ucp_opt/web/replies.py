"""A respondent's replies, as the page "My answers" lists them."""

from collections.abc import Mapping
from dataclasses import dataclass

from ucp_opt.definition.questions import Answer, Question, supposition
from ucp_opt.elicitation.interview import Interview, boundary
from ucp_opt.elicitation.replies import ABOUT_THE_SAME, SavedAnswer


@dataclass(frozen=True)
class Reply:
    """`given` is "" for a skip. `answers` is empty if the question is no longer known."""

    name: str
    prompt: str
    given: str
    answers: Mapping[str, Answer]
    doubt: str


def replies_of(interview: Interview) -> list[Reply]:
    doubts = dict.fromkeys(interview.doubtful, "Your other answers suggest that this was a slip.")
    doubts |= dict.fromkeys(
        interview.set_aside, "It contradicts your other answers, so it is set aside."
    )
    return [_reply(interview, saved, doubts.get(saved.name, "")) for saved in interview.history]


def _reply(interview: Interview, saved: SavedAnswer, doubt: str) -> Reply:
    question = interview.question_of(saved.name)
    given = (saved.answer or saved.constraint) * saved.constrains
    if question is None:
        return Reply(saved.name, saved.text or saved.name, given, {}, doubt)
    prompt = " ".join([*supposition(question.supposed), question.prompt])
    return Reply(saved.name, prompt, given, offered(interview, question), doubt)


def offered(interview: Interview, question: Question | None) -> dict[str, Answer]:
    """The answers to which a reply can be changed."""
    answers = dict(question.answers) if question else {}
    if question and boundary(interview.model, question):
        answers.setdefault(ABOUT_THE_SAME, Answer(""))
    return answers
