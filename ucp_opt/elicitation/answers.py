"""The answers file: every reply that a respondent gave, with its question."""

import dataclasses
import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ucp_opt.base.errors import ConflictError, ProblemError, warn
from ucp_opt.base.names import fold, listing
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.values import is_empty, shown, text
from ucp_opt.elicitation.fingerprint import fingerprint
from ucp_opt.io.text.documents import dump_document, read_document
from ucp_opt.io.text.files import PathLike, write_atomically
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section
from ucp_opt.language.statements import parse_statement
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel

FORMAT = 1
ANSWERED, SAME, SKIPPED, UNDONE = STATUSES = "answered", "same", "skipped", "undone"
_HEADER = "# Written by ucp-opt. To withdraw an answer, set its status to undone.\n"


@dataclass(frozen=True)
class SavedAnswer:
    """One reply. `name` is its constraint's, and `question` and `text` are its question's.

    `status` is answered, same (for "about the same"), skipped or undone. `meaning` is a digest
    of what the constraint's terms stood for when the reply was given.
    """

    name: str
    question: str = ""
    kind: str = "stated"
    text: str = ""
    answer: str = ""
    constraint: str = ""
    status: str = ANSWERED
    time: str = ""
    meaning: str = ""

    @property
    def constrains(self) -> bool:
        return self.status in (ANSWERED, SAME)


_KEYS = [field.name for field in dataclasses.fields(SavedAnswer)]


class AnswerFile:
    """A respondent's replies on disk. Nothing is ever deleted from it, even by undo."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)

    def __repr__(self) -> str:
        return f"AnswerFile({str(self.path)!r})"

    @classmethod
    def beside(cls, problem_path: PathLike) -> "AnswerFile":
        """`dinner.answers.yaml` for `dinner.yaml`."""
        return cls(Path(problem_path).with_suffix(".answers.yaml"))

    def entries(self) -> list[SavedAnswer]:
        """Every reply, the oldest first. A file that does not exist has none."""
        return [saved for saved, _ in self._read()]

    def apply(self, model: RegretModel) -> list[str]:
        """Add the answers that still apply, and warn of the others. Returns the names added."""
        before = set(model.constraints)
        return [name for _, name in self._restore(model) if name and name not in before]

    def _restore(self, model: RegretModel) -> list[tuple[SavedAnswer, str | None]]:
        """The replies in force, each with its constraint's name in the model. A skip has none."""
        model._search()  # a contradiction in the problem itself is no fault of the answers
        restored: list[tuple[SavedAnswer, str | None]] = []
        entries = self._read()
        names = {saved.name for saved, _ in entries}
        for saved, place in entries:
            if saved.status == SKIPPED:
                restored.append((saved, None))
            elif saved.constrains:
                try:
                    restored.append((saved, _add(model, saved, names)))
                except ProblemError as error:
                    why = " ".join(str(error).split()).rstrip(".")
                    message = f'the answer "{saved.name}" no longer applies: {why}'
                    warn(place.locate(f"{message}. It stays in the file"))
        return restored

    def _append(self, saved: SavedAnswer, taken: Collection[str]) -> SavedAnswer:
        """Save a reply, under a name that neither the file nor `taken` has."""
        with self._editing() as entries:
            names = {*taken, *(entry.name for entry in entries)}
            saved = dataclasses.replace(saved, name=free_name(saved.name, names))
            entries.append(saved)
        return saved

    def _undo(self, saved: SavedAnswer) -> None:
        with self._editing() as entries:
            for position, entry in enumerate(entries):
                if (entry.name, entry.time) == (saved.name, saved.time):
                    entries[position] = dataclasses.replace(entry, status=UNDONE)

    @contextmanager
    def _editing(self) -> Iterator[list[SavedAnswer]]:
        """Read, change and replace the file under a lock, so that two interviews lose nothing."""
        with _locked(self.path):
            entries = self.entries()
            yield entries
            written = [{k: v for k, v in vars(entry).items() if v} for entry in entries]
            as_json = self.path.suffix.lower() == ".json"
            document = dump_document({"format": FORMAT, "answers": written}, json=as_json)
            write_atomically(self.path, document if as_json else _HEADER + document)

    def _read(self) -> list[tuple[SavedAnswer, Location]]:
        if not self.path.exists():
            return []
        data, place = read_document(self.path)
        if is_empty(data):
            return []
        if not isinstance(data, dict) or "answers" not in map(fold, data):
            raise place.error('this is not an answers file: it has no "answers". Name another')
        errors = ErrorList()
        document = Section(data, place, "an answers file", ["format", "answers"], errors)
        if parse_number(version := document.get("format", FORMAT)) != FORMAT:
            raise document.at("format").error(
                f"the format is {shown(version)}, and this ucp-opt reads answers in format "
                f"{FORMAT}. Upgrade ucp-opt"
            )
        items, place = document.get("answers") or [], document.at("answers")
        if not isinstance(items, list):
            raise place.error(f'"answers" must be a list, but it is {shown(items)}')
        entries = []
        for position, item in enumerate(items):
            with errors.at(place / position):
                entries.append((_entry(item, place / position, errors), place / position))
        errors.raise_any()
        return entries


def _entry(item: Any, place: Location, errors: ErrorList) -> SavedAnswer:
    section = Section(item, place, "an answer", _KEYS, errors)
    given = [key for key in _KEYS if key == "name" or not is_empty(section.get(key))]
    saved = SavedAnswer(**{key: text(section.get(key), f'an answer\'s "{key}"') for key in given})
    saved = dataclasses.replace(saved, kind=fold(saved.kind), status=fold(saved.status))
    if saved.status not in STATUSES:
        raise section.at("status").error(
            f"the status is {shown(saved.status)}. Write one of: {listing(STATUSES)}"
        )
    if saved.constrains and not saved.constraint:
        raise ProblemError(
            f'the answer "{saved.name}" has no constraint. Add it, or the status skipped'
        )
    return saved


def _add(model: RegretModel, saved: SavedAnswer, reserved: Collection[str]) -> str:
    """Put the answer into the model unless it is there, or raise why it no longer applies."""
    _check_meaning(model.problem, saved)
    constraints, name = model.constraints, saved.name
    # The problem may have gained a constraint of the same name.
    while name in constraints and constraints[name] != saved.constraint:
        name = free_name(f"{name}_saved", reserved)
    if name not in constraints:
        try:
            model.add(name, saved.constraint, kind="answer")
        except ConflictError as conflict:
            others = [other for other in conflict.constraints if other != name]
            raise ProblemError(
                f"it contradicts {listing(others) or 'the network and the bounds on its weights'}"
            ) from None
    return name


def _check_meaning(problem: Problem, saved: SavedAnswer) -> None:
    meaning = fingerprint(problem, saved.constraint)
    if saved.meaning and meaning != saved.meaning:
        raise ProblemError(f'"{saved.constraint}" is about something that has changed since')
    question = problem.questions.get(saved.question)
    answer = question.answers.get(saved.answer) if question else None
    if answer and parse_statement(answer.constraint) != parse_statement(saved.constraint):
        raise ProblemError(f'the problem now gives "{saved.answer}" another statement')


def free_name(name: str, taken: Collection[str]) -> str:
    """The name, or the next like it that is not taken: `gamble_2` after `gamble_1`."""
    stem, _, last = name.rpartition("_")
    stem, number = (stem, int(last)) if stem and last.isdecimal() else (name, 1)
    while name in taken:
        number += 1
        name = f"{stem}_{number}"
    return name


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock that the system releases even if the process is killed."""
    real = path.resolve()
    try:
        if sys.platform == "win32":
            import msvcrt

            handle = os.open(real.with_name(f".{real.name}.lock"), os.O_CREAT | os.O_RDWR)
            msvcrt.locking(handle, msvcrt.LK_LOCK, 1)
        else:
            import fcntl

            # Saving replaces the file, so it is the folder that is locked.
            handle = os.open(real.parent, os.O_RDONLY)
            with suppress(OSError):  # some network file systems have no locks
                fcntl.flock(handle, fcntl.LOCK_EX)
    except OSError as error:
        raise ProblemError(f"{path}: cannot write in its folder: {error.strerror}") from None
    try:
        yield
    finally:
        os.close(handle)
