"""A problem as plain parts, which the readers build and the writer takes."""

from dataclasses import dataclass

from ucp_opt.definition.questions import Question
from ucp_opt.definition.translator import Translator


@dataclass(frozen=True)
class Definition:
    """All that a problem's data says."""

    title: str
    terms: Translator
    constraints: dict[str, str]
    questions: dict[str, Question]
