"""What the kinds of question share: each sets one quantity against a multiple of another."""

import hashlib
import itertools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TypeVar

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.questions import Question

T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Cut:
    """The question whether `subject @ w` is above `t * (yardstick @ w)`, with `t` still to choose.

    With no yardstick, the subject is set against `t` itself. `limits` confine `t`, and `grain` is
    the least step in it that a person can be expected to judge. The respondent sees the figure
    `origin + unit * t`, and `word` makes the question from a name and that figure. `topic` says
    what is compared.
    """

    kind: str
    topic: str
    subject: Vector
    yardstick: Vector | None
    word: Callable[[str, float], Question]
    limits: tuple[float, float] = (0.0, 1.0)
    grain: float = 0.01
    origin: float = 0.0
    unit: float = 1.0

    @property
    def name(self) -> str:
        """The same at every figure and in every run, so that a skipped topic stays skipped."""
        return question_name(self.kind, self.topic)

    def question(self, figure: float) -> Question:
        return self.word(self.name, figure)


def question_name(kind: str, topic: str) -> str:
    return f"{kind}_{hashlib.sha256(topic.encode()).hexdigest()[:6]}"


def in_turn(*rankings: Iterable[T]) -> list[T]:
    """The first of each ranking, then the second of each, and so on, without repeats."""
    turns = itertools.chain.from_iterable(itertools.zip_longest(*rankings))
    return [each for each in dict.fromkeys(turns) if each is not None]
