"""Questions, each of whose answers adds one statement to what is known."""

from collections.abc import Mapping
from dataclasses import dataclass

from ucp_opt.language.notations import statement_text


@dataclass(frozen=True)
class Answer:
    """The statement that an answer makes, and the words in which a person is offered it."""

    constraint: str
    text: str = ""


@dataclass(frozen=True)
class Question:
    """A question for the decision maker. An answer may be given as just its statement."""

    name: str
    text: str
    answers: Mapping[str, Answer]
    cost: float = 0.0
    kind: str = "stated"

    def __post_init__(self) -> None:
        answers = {
            name: answer if isinstance(answer, Answer) else Answer(statement_text(answer))
            for name, answer in self.answers.items()
        }
        object.__setattr__(self, "answers", answers)

    def __hash__(self) -> int:
        return hash((self.name, self.text, frozenset(self.answers.items())))
