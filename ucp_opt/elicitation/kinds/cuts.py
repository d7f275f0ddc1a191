"""What the kinds of question share: each sets one quantity against a multiple of another."""

import hashlib
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TypeVar

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.questions import Answer, Question

T = TypeVar("T")
Wording = tuple[str, Mapping[str, Answer]]  # a question's text and its answers


@dataclass(frozen=True, eq=False)
class Cut:
    """The question whether `subject @ w` is above `t * (yardstick @ w)`, with `t` still to choose.

    With no yardstick, the subject is set against `t` itself. `limits` confine `t`, and `grain` is
    the least step in it that a person can be expected to judge. The respondent sees the figure
    `origin + unit * t`, which `word` puts into words. `topic` says what is compared.
    """

    kind: str
    topic: str
    subject: Vector
    yardstick: Vector | None
    word: Callable[[float], Wording]
    limits: tuple[float, float] = (0.0, 1.0)
    grain: float = 0.01
    origin: float = 0.0
    unit: float = 1.0

    @property
    def name(self) -> str:
        """The same at every figure and in every run, so that a skipped topic stays skipped."""
        return f"{self.kind}_{hashlib.sha256(self.topic.encode()).hexdigest()[:6]}"

    def question(self, figure: float) -> Question:
        return Question(self.name, *self.word(figure), kind=self.kind)


def in_turn(*rankings: Iterable[T]) -> list[T]:
    """The first of each ranking, then the second of each, and so on, without repeats."""
    turns = itertools.chain.from_iterable(itertools.zip_longest(*rankings))
    return [each for each in dict.fromkeys(turns) if each is not None]


def choice(lead: str, first: tuple[str, str], second: tuple[str, str]) -> Wording:
    """A choice between two options, each given as its words and its utility's expression."""
    answers = {
        "A": Answer(f"{first[1]} >= {second[1]}", first[0]),
        "B": Answer(f"{first[1]} <= {second[1]}", second[0]),
    }
    return lead + _options(answers), answers


def heading(question: Question) -> str:
    """The question's text without its options, for a display that lists them beneath."""
    return question.text.removesuffix(_options(question.answers))


def _options(answers: Mapping[str, Answer]) -> str:
    return "".join(f" {name}: {answer.text}." for name, answer in answers.items())
