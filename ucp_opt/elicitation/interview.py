"""The interview: questions one at a time, until an action is safe to choose."""

import os
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import Names
from ucp_opt.base.values import number, shown, whole
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.answers import ANSWERED, SAME, SKIPPED, AnswerFile, SavedAnswer, free_name
from ucp_opt.elicitation.fingerprint import fingerprint
from ucp_opt.elicitation.improvement import relations_of
from ucp_opt.elicitation.kinds import KINDS
from ucp_opt.elicitation.situation import Kinds, Questions, Situation, sources
from ucp_opt.elicitation.strategies import Stop, Strategy, read_strategy
from ucp_opt.io.text.files import PathLike
from ucp_opt.language.linear import Relation
from ucp_opt.regret_model import RegretModel

_SAME_WITHIN = 0.005  # of the utility range: what "about the same" allows at most


@dataclass(frozen=True)
class _Reply:
    saved: SavedAnswer
    constraint: str | None  # its name in the model
    question: Question | None = None  # unknown for a reply read from a file


class Interview:
    """Asks until minimax regret is within `threshold`. Each answer becomes a named constraint.

    `threshold` is in the units of regret, or text such as "1%" for a share of the utility range.
    With `answers`, it resumes from that file and saves each reply there at once.
    """

    def __init__(
        self,
        model: RegretModel,
        kinds: Kinds | None = None,
        threshold: float | str = "1%",
        *,
        questions: Questions | None = None,
        strategy: str | Strategy = "sampling",
        answers: AnswerFile | PathLike | None = None,
        max_questions: int | None = None,
        seed: int = 0,
    ) -> None:
        if not isinstance(model, RegretModel):
            raise ProblemError("an interview needs a model. Write Interview(RegretModel(problem))")
        self.model = model
        self.stop_reason: str | None = None
        self._stated, self._kinds = sources(model.problem, questions, kinds)
        self._threshold, self._relative = _read_threshold(threshold, model.problem.normalized)
        self._strategy = read_strategy(strategy)
        self._most = None if max_questions is None else whole(max_questions, "max_questions")
        self._seed = whole(seed, "the seed")
        self._pending: Question | None = None
        self._asked_under: object = None
        self._file = AnswerFile(answers) if isinstance(answers, str | os.PathLike) else answers
        self._replies = [_Reply(*each) for each in self._file._restore(model)] if self._file else []
        self._resumed = len(self._replies)

    @property
    def threshold(self) -> float:
        """The regret at which the interview stops."""
        return self._threshold * self._range() if self._relative else self._threshold

    @property
    def history(self) -> tuple[SavedAnswer, ...]:
        """The answers and skips in force, the oldest first."""
        return tuple(reply.saved for reply in self._replies)

    def next_question(self) -> Question | None:
        """The question to put now. After None, `stop_reason` says why."""
        search = self.model._search()
        if self._pending is None or self._asked_under is not search.program:
            chosen = self._choose()
            self._pending, self.stop_reason = (
                (chosen, None) if isinstance(chosen, Question) else (None, chosen)
            )
            self._asked_under = search.program
        return self._pending

    def answer(self, question: Question, name: str) -> None:
        """Take the named answer. If it contradicts what is known, nothing changes."""
        names = list(_checked(question).answers)
        name = names[Names(names).find(str(name), f'question "{question.name}"', "answer")]
        self._record(question, ANSWERED, name, question.answers[name].constraint)

    def about_the_same(self, question: Question) -> None:
        """Take it that the two options are close. They need not be exactly equal."""
        relation = boundary(self.model, _checked(question))
        if relation is None:
            raise ProblemError(
                f'question "{question.name}" is not a choice between two sides of one comparison, '
                'so it cannot be "about the same". Give one of its answers, or skip it'
            )
        margin = self._margin()
        low, high = (exact(float(f"{relation.limit + m:.12g}")) for m in (-margin, margin))
        self._record(question, SAME, "about the same", f"{low} <= {relation.terms} <= {high}")

    def skip(self, question: Question) -> None:
        """Learn nothing, and never put this question again, with these figures or others."""
        self._record(_checked(question), SKIPPED, "", "")

    def undo(self) -> SavedAnswer | None:
        """Take back the last answer or skip, and return it. With none, return None."""
        if not self._replies:
            return None
        if self._file:
            self._file._undo(self._replies[-1].saved)
        reply = self._replies.pop()
        if reply.constraint and reply.constraint in self.model.constraints:
            self.model.remove(reply.constraint)
        self._resumed = min(self._resumed, len(self._replies))
        self._pending, self.stop_reason = reply.question, None
        self._asked_under = self.model._search().program
        return reply.saved

    def _choose(self) -> Question | str:
        search, threshold = self.model._search(), self.threshold
        if search.minimax().regret <= threshold + search.tie(threshold):
            return Stop.THRESHOLD
        if self._most is not None and len(self._replies) - self._resumed >= self._most:
            return Stop.LIMIT
        statuses = {reply.saved.status for reply in self._replies}
        skipped = [s.question for s in self._replies if s.question and s.saved.status == SKIPPED]
        situation = Situation(
            self.model,
            self._stated,
            self._kinds,
            threshold,
            seed=(self._seed, len(self._replies)),
            # An answered topic may come back with a new figure, and nothing else may.
            barred={
                s.question for s in self.history if s.status != ANSWERED or s.kind not in KINDS
            },
            unlike=[r.coefficients for q in skipped if (r := boundary(self.model, q))],
            # Someone who finds such options alike should not be offered closer ones.
            margin=self._margin() if SAME in statuses else 0.0,
        )
        chosen = self._strategy.choose(situation)
        return Stop.EXHAUSTED if chosen is None else chosen

    def _record(self, question: Question, status: str, answer: str, statement: str) -> None:
        model = self.model
        stem = f"{question.kind}_1" if question.kind in KINDS else question.name
        taken = {*model.constraints, *(saved.name for saved in self.history)}
        saved = SavedAnswer(
            name=free_name(stem, taken),
            question=question.name,
            kind=question.kind,
            text=question.text,
            answer=answer,
            constraint=statement,
            status=status,
            time=datetime.now(UTC).isoformat(timespec="seconds"),
            meaning=fingerprint(model.problem, statement) if statement else "",
        )
        if self._file:
            if statement and not model._search().given(model.problem.relations(statement)):
                model.add(saved.name, statement, kind="answer")  # raises, and names the conflict
            saved = self._file._append(saved, taken)
        if statement:
            model.add(saved.name, statement, kind="answer")
        self._replies.append(_Reply(saved, saved.name if statement else None, question))
        self._pending = self.stop_reason = None

    def _range(self) -> float:
        """The greatest that the utility range can be."""
        problem = self.model.problem
        if problem.normalized:
            return 1.0
        return self.model._search().maximize(problem.utility_range().coefficients)[0]

    def _margin(self) -> float:
        """Under the threshold, or being told "about the same" could never end the interview."""
        widest = _SAME_WITHIN * self._range()
        return float(f"{min(widest, self.threshold / 2) or widest:.2g}")


def boundary(model: RegretModel, question: Question) -> Relation | None:
    """The one comparison whose two sides are the question's answers, if that is what they are."""
    relations = [each for added in relations_of(model.problem, question).values() for each in added]
    if len(relations) != 2 or len(question.answers) != 2 or "==" in {r.sense for r in relations}:
        return None
    one, other = (
        np.append(r.coefficients, r.limit) * (1 if r.sense == "<=" else -1) for r in relations
    )
    return relations[0] if np.allclose(one, -other, rtol=1e-9, atol=0) else None


def _checked(question: Question) -> Question:
    if not isinstance(question, Question):
        raise ProblemError(f"give the Question from next_question(), but this is {shown(question)}")
    return question


def _read_threshold(threshold: float | str, normalized: bool) -> tuple[float, bool]:
    """Its size, and whether that is a share of the utility range."""
    size = number(threshold, "the threshold")
    relative = normalized or str(threshold).strip().endswith("%")
    if size < 0 or (relative and size > 1):
        advice = "a share of the utility range, such as 0.01 or 1%" if relative else "0 or more"
        raise ProblemError(f"the threshold is {shown(threshold)}, but it must be {advice}")
    return size, relative
