"""A respondent's replies, as the page "My answers" lists them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ucp_opt.definition.questions import Answer, Question, supposition
from ucp_opt.elicitation.interview import Interview, boundary
from ucp_opt.elicitation.replies import ABOUT_THE_SAME, SavedAnswer
from ucp_opt.regret_model import search_of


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
    answers = offered(interview, question)
    if search_of(interview.model).choices.is_pool:
        answers = {name: _nameless(answer) for name, answer in answers.items()}
    return Reply(saved.name, prompt, given, answers, doubt)


def _nameless(answer: Answer) -> Answer:
    """A plan as its card showed it, since its name may be a mere code."""
    if answer.option is None or not answer.option.branches:
        return answer
    return replace(answer, text=str(replace(answer.option, name="")))


def offered(interview: Interview, question: Question | None) -> dict[str, Answer]:
    """The answers to which a reply can be changed."""
    answers = dict(question.answers) if question else {}
    if question and boundary(interview.model, question):
        answers.setdefault(ABOUT_THE_SAME, Answer(""))
    return answers
