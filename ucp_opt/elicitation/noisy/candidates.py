"""A question before it is put into words."""

from collections.abc import Callable
from dataclasses import dataclass

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.questions import Question

MOST_DIFFERENCES = 8  # attributes that a person can weigh in one question


@dataclass(frozen=True, eq=False)
class Candidate:
    """Whether `form @ weights` is above `limit`.

    `question` words it, or gives None if it turns out too hard to judge. Its score is multiplied
    by `ease`, so that a harder question has to teach more.
    """

    form: Vector
    limit: float
    question: Callable[[], Question | None]
    ease: float = 1.0
