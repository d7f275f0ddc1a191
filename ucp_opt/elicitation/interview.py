"""The interview: questions one at a time, until an action is safe to choose."""

import copy
import os
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import Names
from ucp_opt.base.values import shown, whole
from ucp_opt.definition.questions import Question, supposition
from ucp_opt.elicitation.answers import AnswerFile, free_name
from ucp_opt.elicitation.fingerprint import fingerprint
from ucp_opt.elicitation.improvement import relations_of
from ucp_opt.elicitation.kinds import KINDS
from ucp_opt.elicitation.replies import (
    ABOUT_THE_SAME,
    ANSWERED,
    SAME,
    SKIPPED,
    SavedAnswer,
    question_of,
)
from ucp_opt.elicitation.situation import Kinds, Questions, Situation, sources
from ucp_opt.elicitation.standing import (
    Threshold,
    loss_at_first,
    loss_of,
    standing_of,
    threshold_of,
    widest_range,
)
from ucp_opt.elicitation.strategies import Stop, Strategy, read_strategy
from ucp_opt.io.text.files import PathLike
from ucp_opt.language.linear import Relation
from ucp_opt.regret_model import RegretModel, engine_of, search_of

_SAME_WITHIN = 0.005  # of the utility range: what "about the same" allows at most


@dataclass(frozen=True, eq=False)
class _Reply:
    saved: SavedAnswer
    constraint: str | None  # its name in the model
    question: Question | None = None  # unknown for a reply read from a file


class Interview:
    """Asks until minimax regret is within a threshold. Each answer becomes a named constraint.

    On a model with mistakes, it asks until the likely loss is within the threshold.

    Args:
        model: The model that takes the answers.
        kinds: The kinds of question to ask, as a list or with commas between them.
        threshold: The regret at which to stop, or text such as "1%" for a share of the utility
            range. By default it is 1% or, with mistakes, a tenth of the likely loss before any
            answer if that is less.
        questions: Questions to put in place of the problem's own.
        strategy: `sampling`, `greedy`, `lookahead`, `random`, or a `Strategy`.
        answers: A file to resume from, in which each reply is saved at once.
        max_questions: The most to ask in this sitting.
        seed: Seeds the sampling that steers the questions.

    Attributes:
        model: The model, with the answers so far.
        stop_reason: Why `next_question` returned None. It is None until then.

    Raises:
        ProblemError: An argument or the answers file is at fault.

    Examples:
        >>> interview = ucp.Interview(ucp.RegretModel(ucp.load("examples/dinner.yaml")))
        >>> while question := interview.next_question():
        ...     interview.answer(question, "A")
        >>> interview.stop_reason == ucp.Stop.THRESHOLD
        True
    """

    def __init__(
        self,
        model: RegretModel,
        kinds: Kinds | None = None,
        threshold: float | str | None = None,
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
        self._stated, self._kinds = sources(model.problem, questions, kinds, bool(model.mistakes))
        self._plain, self._threshold, self._own_threshold = kinds is None, threshold, ""
        if threshold is not None:
            self._own_threshold = str(Threshold.read(threshold, model.problem.normalized))
        self._strategy = read_strategy(strategy)
        self._most = None if max_questions is None else whole(max_questions, "max_questions")
        self._seed = whole(seed, "the seed")
        self._pending: Question | None = None
        self._asked_under: object = None
        self._file = AnswerFile(answers) if isinstance(answers, str | os.PathLike) else answers
        self._replies = [_Reply(*each) for each in self._file._restore(model)] if self._file else []
        self._resumed = len(self._replies)
        engine_of(model).threshold = self._own_threshold

    @property
    def threshold(self) -> float:
        """The regret at which the interview stops."""
        return threshold_of(self.model, self._threshold)

    @property
    def loss(self) -> float:
        """What is compared with `threshold`: minimax regret or, with mistakes, the likely loss."""
        return loss_of(self.model)

    @property
    def loss_at_first(self) -> float:
        """The same as `loss`, before any answer."""
        return loss_at_first(self.model)

    @property
    def set_aside(self) -> tuple[str, ...]:
        """The names in `history` of the answers that contradict likelier ones."""
        return self._names(self.model.set_aside)

    @property
    def doubtful(self) -> tuple[str, ...]:
        """The names in `history` of the answers that are likelier wrong than right."""
        return self._names(self.model.doubtful)

    def _names(self, constraints: Collection[str]) -> tuple[str, ...]:
        return tuple(reply.saved.name for reply in self._replies if reply.constraint in constraints)

    @property
    def history(self) -> tuple[SavedAnswer, ...]:
        """The answers and skips in force, the oldest first."""
        return tuple(reply.saved for reply in self._replies)

    def next_question(self) -> Question | None:
        """Choose the question to put now.

        Returns:
            The question, which stays the same until the model changes. After None, `stop_reason`
            says why the interview has ended.
        """
        search = search_of(self.model)
        if self._pending is None or self._asked_under is not search.program:
            chosen = self._choose()
            self._pending, self.stop_reason = (
                (chosen, None) if isinstance(chosen, Question) else (None, chosen)
            )
            self._asked_under = search.program
        return self._pending

    def answer(self, question: Question, name: str) -> None:
        """Take an answer.

        Args:
            question: The question that was put.
            name: A key of its `answers`.

        Raises:
            ProblemError: It has no such answer.
            ConflictError: The answer contradicts what is known. Nothing changes. With mistakes,
                no answer raises this.
        """
        self._record(question, ANSWERED, *_named_answer(_checked(question), name))

    @contextmanager
    def supposing(self, question: Question, name: str) -> Iterator["Interview"]:
        """Work ahead, as if an answer had been given. Nothing is saved.

        Args:
            question: The question that was put.
            name: A key of its `answers`.

        Yields:
            An interview that has the answer. It shares this one's model, so use only that
            interview until the `with` block ends.
        """
        twin = copy.copy(self)
        twin._file, twin._replies = None, list(self._replies)
        still_pending = self._asked_under is search_of(self.model).program
        twin.answer(question, name)
        try:
            yield twin
        finally:
            for reply in twin._replies[len(self._replies) :]:
                twin._release(reply)
            if still_pending:
                self._asked_under = search_of(self.model).program

    def about_the_same(self, question: Question) -> None:
        """Take it that the two options are close. They need not be exactly equal.

        Args:
            question: The question that was put.

        Raises:
            ProblemError: Its answers are not the two sides of one comparison.
        """
        self._record(question, SAME, ABOUT_THE_SAME, self._same(_checked(question)))

    def _same(self, question: Question) -> str:
        relation = boundary(self.model, question)
        if relation is None:
            raise ProblemError(
                f'question "{question.name}" is not a choice between two sides of one comparison, '
                'so it cannot be "about the same". Give one of its answers, or skip it'
            )
        margin = self._margin()
        low, high = (exact(float(f"{relation.limit + m:.12g}")) for m in (-margin, margin))
        return f"{low} <= {relation.terms} <= {high}"

    def skip(self, question: Question) -> None:
        """Learn nothing, and never put this question again, with these figures or others.

        Args:
            question: The question that was put.
        """
        self._record(_checked(question), SKIPPED, "", "")

    def undo(self) -> SavedAnswer | None:
        """Take back the last answer or skip. Its question is put again, if it is known.

        Returns:
            The reply, or None if there was none.
        """
        if not self._replies:
            return None
        reply = self._replies[-1]
        self.withdraw(reply.saved.name)
        self._pending, self._asked_under = reply.question, search_of(self.model).program
        return reply.saved

    def withdraw(self, name: str) -> SavedAnswer:
        """Take back any answer or skip. It stays in the answers file, as undone.

        Args:
            name: The `name` of a reply in `history`.

        Returns:
            The reply.

        Raises:
            ProblemError: There is no such reply.
        """
        reply = self._reply(name)
        if self._file:
            self._file._undo(reply.saved)
        self._release(reply)
        self._forget(reply)
        return reply.saved

    def question_of(self, name: str) -> Question | None:
        """Find the question behind a reply, to show it again.

        Args:
            name: The `name` of a reply in `history`.

        Returns:
            The question, or None if the answers file does not tell enough. One that comes from
            the file has its options only in words.

        Raises:
            ProblemError: There is no such reply.
        """
        reply = self._reply(name)
        given = (question for question in self._stated if question.name == reply.saved.question)
        return reply.question or next(given, None) or question_of(self.model.problem, reply.saved)

    def change(self, name: str, answer: str) -> None:
        """Give another answer to an earlier question. It becomes the last in `history`.

        Args:
            name: The `name` of a reply in `history`.
            answer: A key of its question's `answers`, or "about the same".

        Raises:
            ProblemError: There is no such reply or answer, or the question is no longer known.
            ConflictError: The answer contradicts the others. Nothing changes.
        """
        reply, question = self._reply(name), self.question_of(name)
        if question is None:
            raise ProblemError(f'the question behind "{name}" is no longer known. Withdraw it')
        if answer == ABOUT_THE_SAME and answer not in question.answers:
            status, statement = SAME, self._same(question)
        else:
            status, (answer, statement) = ANSWERED, _named_answer(question, answer)
        released = self._release(reply)
        try:
            self._record(question, status, answer, statement, undoing=reply.saved)
        except BaseException:
            if released:
                self.model.add(released, reply.saved.constraint, kind="answer")
            raise
        self._forget(reply)

    def _reply(self, name: str) -> _Reply:
        names = Names(reply.saved.name for reply in self._replies)
        return self._replies[names.find(str(name), "the interview", "answer")]

    def _release(self, reply: _Reply) -> str | None:
        """Take the reply's constraint out of the model, and return its name if it was there."""
        if not reply.constraint or reply.constraint not in self.model.constraints:
            return None
        self.model.remove(reply.constraint)
        return reply.constraint

    def _forget(self, reply: _Reply) -> None:
        position = self._replies.index(reply)
        del self._replies[position]
        self._resumed -= position < self._resumed
        self._pending = self.stop_reason = None

    def _choose(self) -> Question | str:
        search, threshold = search_of(self.model), self.threshold
        if self.loss <= threshold + (0.0 if self.model.mistakes else search.tie(threshold)):
            if self._file:
                self._file._keep_threshold(self._own_threshold)
            if advice := standing_of(self.model, threshold).advice():
                warn(advice)
            return Stop.THRESHOLD
        judge = engine_of(self.model).judge
        if self.model.mistakes and judge.losses_of_tastes(search).likely() <= threshold:
            return Stop.COUNTS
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
            again=self._to_check(),
            plain=self._plain,
        )
        chosen = self._strategy.choose(situation)
        return Stop.EXHAUSTED if chosen is None else chosen

    def _to_check(self) -> list[Question]:
        """The questions behind doubtful answers, unless just put or put twice already."""
        doubtful = self.doubtful
        times = Counter((saved.question, saved.text) for saved in self.history)
        once = (
            s for s in self.history[:-1] if s.name in doubtful and times[s.question, s.text] < 2
        )
        questions = (self.question_of(saved.name) for saved in once)
        allowed = {question.name for question in self._stated}
        return [q for q in questions if q and (q.kind in self._kinds or q.name in allowed)]

    def _record(
        self,
        question: Question,
        status: str,
        answer: str,
        statement: str,
        undoing: SavedAnswer | None = None,
    ) -> None:
        model, generated = self.model, question.kind in KINDS
        foreign = not generated and question.name not in model.problem.questions
        stem = f"{question.kind}_1" if generated else question.name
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
            prompt=_prompt(question) if generated else "",
            options={n: a.text for n, a in question.answers.items() if generated and a.text},
            constraint_of=answer if foreign else "",
        )
        if self._file:
            certain = statement and not model.mistakes
            if certain and not search_of(model).given(model.problem.relations(statement)):
                model.add(saved.name, statement, kind="answer")  # raises, and names the conflict
            saved = self._file._append(saved, taken, self._own_threshold, undoing)
        if statement:
            model.add(saved.name, statement, kind="answer")
        self._replies.append(_Reply(saved, saved.name if statement else None, question))
        self._pending = self.stop_reason = None

    def _margin(self) -> float:
        """Under the threshold, or being told "about the same" could never end the interview."""
        widest = _SAME_WITHIN * widest_range(self.model)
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


def _prompt(question: Question) -> str:
    prompt = " ".join([*supposition(question.supposed), question.prompt])
    return "" if prompt == question.text else prompt


def _named_answer(question: Question, name: str) -> tuple[str, str]:
    """The answer's own name, and its statement."""
    names = list(question.answers)
    name = names[Names(names).find(str(name), f'question "{question.name}"', "answer")]
    return name, question.answers[name].constraint


def _checked(question: Question) -> Question:
    if not isinstance(question, Question):
        raise ProblemError(f"give the Question from next_question(), but this is {shown(question)}")
    return question
