"""One respondent's interview, kept in step with their answers file and with the page they see."""

import hashlib
import math
from collections.abc import Callable
from dataclasses import dataclass

from ucp_opt.base.errors import ConflictError
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.interview import Interview, boundary
from ucp_opt.elicitation.replies import UNDONE
from ucp_opt.elicitation.standing import standing_of
from ucp_opt.io.text.files import read_bytes
from ucp_opt.regret_model import engine_of, search_of
from ucp_opt.web.replies import offered

# Opens the interview on a file, with a threshold in place of the usual one if that is not None.
Opener = Callable[[AnswerFile, float | None], Interview]

_WORKED_AHEAD = 4  # answers to one question; nobody reads for long enough to cover more
_NOT_OFFERED = "That is not one of the answers, so nothing was changed."
_STALE = "That page was out of date, so nothing was changed. This is where you are now."


@dataclass(frozen=True)
class Turn:
    """The question to put, or None at the end, and the progress so far from 0 to 1."""

    question: Question | None
    progress: float


class Sitting:
    """Its methods must all run on one thread, since some solvers belong to a thread.

    A form carries the `stamp` of the page that it was on, and counts only while that is current.
    `notice` is a sentence for the next page. `edition` gives a new object once the problem has
    been edited.
    """

    VERBS = "answer", "same", "skip", "undo", "finer"

    def __init__(
        self, file: AnswerFile, opener: Opener, edition: Callable[[], object] = lambda: None
    ) -> None:
        self.file, self._opener, self._edition = file, opener, edition
        self._opened_on: object = None
        self.notice = ""
        self._interview: Interview | None = None
        self._threshold: float | None = None
        self._content = b""
        self._unused: set[str] = set()  # replies in the file that no longer apply
        self._turn: Turn | None = None
        self._ahead: dict[str, Turn | None] = {}
        self._last_form: tuple[str, str, str] | None = None

    @property
    def interview(self) -> Interview:
        """The interview, opened afresh if a terminal or an editor has changed a file."""
        content, edition = self._read(), self._edition()
        if self._interview is None or content != self._content or edition is not self._opened_on:
            self._interview, self._turn, self._ahead = None, None, {}
            interview = self._opener(self.file, self._threshold)
            self._unused = self._in_file() - {saved.name for saved in interview.history}
            self._interview, self._content, self._opened_on = interview, content, edition
        return self._interview

    def twin(self) -> "Sitting":
        """Another sitting on the same file, for another thread."""
        return Sitting(self.file, self._opener, self._edition)

    def finished(self, twin: "Sitting") -> bool | None:
        """Whether the last page was the result, if it was made from the files that `twin` has read.

        Any thread may ask.
        """
        turn = self._turn
        current = self._content == twin._content and self._opened_on is twin._opened_on
        return turn.question is None if turn and current else None

    def turn(self) -> Turn:
        interview = self.interview
        if self._turn is None:
            self._turn = _turn_of(interview)
        return self._turn

    def stamp(self, question: Question | None) -> str:
        """A digest of the question and the file. An undo stays in the file, so none comes back."""
        asked = question and (question.text, [a.constraint for a in question.answers.values()])
        return hashlib.sha256(self._content + ascii(asked).encode()).hexdigest()[:32]

    def reply(self, stamp: str, verb: str, answer: str = "") -> None:
        """Act on a form from the question or the result. `verb` is one of `VERBS`."""
        question = self.turn().question
        if stamp != self.stamp(question):
            # The second of a double click needs no word: what was wanted has been done.
            self.notice = self.notice if (stamp, verb, answer) == self._last_form else _STALE
            return
        interview = self._interview
        assert interview  # as `turn` left it; reading the file again could bring another question
        try:
            if verb == "undo":
                self.notice = "Your last answer is taken back." * bool(interview.undo())
            elif verb == "finer":
                self._threshold = standing_of(interview.model, interview.threshold).fitting
                self._interview = None
            elif question and verb == "answer" and answer in question.answers:
                interview.answer(question, answer)
            elif question and verb == "same" and boundary(interview.model, question):
                interview.about_the_same(question)
            elif question and verb == "skip":
                interview.skip(question)
            else:
                self.notice = _NOT_OFFERED
                return
        except ConflictError:
            self.notice = "That contradicts what is known so far, so it was not saved."
            return
        self._last_form = stamp, verb, answer
        self._move_on(self._ahead.get(answer) if verb == "answer" else None)

    def revise(self, name: str, answer: str | None) -> None:
        """Change or withdraw a reply. A change gives it a new name, so no form counts twice."""
        interview, form = self.interview, (name, "revise", answer or "")
        if name not in (saved.name for saved in interview.history):
            self.notice = self.notice if form == self._last_form else _STALE
            return
        try:
            if answer is None:
                interview.withdraw(name)
                self.notice = "The answer is withdrawn."
            elif answer not in offered(interview, interview.question_of(name)):
                self.notice = _NOT_OFFERED
                return
            else:
                interview.change(name, answer)
                self.notice = "The answer is changed. It is now the last in the list."
        except ConflictError:
            self.notice = (
                "That contradicts your other answers, so nothing was changed. Withdraw the ones "
                "that you doubt, and try again."
            )
            return
        self._last_form = form
        self._move_on(None)

    def work_ahead(self) -> bool:
        """Choose the question to follow one more answer. Returns whether there was one to do."""
        if not (self._interview and self._turn and (question := self._turn.question)):
            return False
        for name in list(question.answers)[:_WORKED_AHEAD]:
            if name not in self._ahead:
                self._ahead[name] = None
                with self._interview.supposing(question, name) as twin:
                    self._ahead[name] = _turn_of(twin)
                return True
        return False

    def forget(self) -> None:
        """Start again from the file, after an error that may have left the two apart."""
        self._interview = self._turn = None

    def _move_on(self, prepared: Turn | None) -> None:
        """Take the file as our own work, unless someone else has written to it meanwhile."""
        self._content, self._ahead = self._read(), {}
        # An interview that ends has things to record, so it must find that out for itself.
        self._turn = prepared if prepared and prepared.question else None
        known = self._interview and {saved.name for saved in self._interview.history}
        if self._in_file() - self._unused != known:
            self.forget()

    def _read(self) -> bytes:
        return read_bytes(self.file.path) if self.file.path.exists() else b""

    def _in_file(self) -> set[str]:
        return {saved.name for saved in self.file.entries() if saved.status != UNDONE}


def _turn_of(interview: Interview) -> Turn:
    question = interview.next_question()
    return Turn(question, progress_of(interview) if question else 1.0)


def progress_of(interview: Interview) -> float:
    """How far the loss has fallen towards the threshold. Each halving takes about equal work."""
    loss, at_first, goal = interview.loss, interview.loss_at_first, interview.threshold
    if (model := interview.model).mistakes:  # no answer lowers what is owed to counts
        loss = min(loss, engine_of(model).judge.losses_of_tastes(search_of(model)).likely())
    if loss <= goal:
        return 1.0
    if loss >= at_first or not interview.history:
        return 0.0
    return math.log(at_first / loss) / math.log(at_first / goal) if goal else 1 - loss / at_first
