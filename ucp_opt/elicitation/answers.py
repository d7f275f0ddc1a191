"""The answers file: every reply that a respondent gave, with its question."""

import dataclasses
import errno
import os
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from ucp_opt.base.errors import ConflictError, ProblemError, warn
from ucp_opt.base.names import listing
from ucp_opt.belief.belief import enforce_answers
from ucp_opt.elicitation.answer_format import read_answers, write_answers
from ucp_opt.elicitation.replies import SKIPPED, UNDONE, SavedAnswer, as_meant
from ucp_opt.io.text.files import PathLike
from ucp_opt.regret_model import RegretModel, engine_of, search_of


class AnswerFile:
    """A respondent's replies on disk. Nothing is ever deleted from it, even by undo.

    Args:
        path: A YAML or JSON file, which need not exist yet.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)

    def __repr__(self) -> str:
        return f"AnswerFile({str(self.path)!r})"

    @classmethod
    def beside(cls, problem_path: PathLike) -> "AnswerFile":
        """Find the file that the commands use for a problem.

        Args:
            problem_path: The problem file, such as `dinner.yaml`.

        Returns:
            The answers file beside it, such as `dinner.answers.yaml`.
        """
        return cls(Path(problem_path).with_suffix(".answers.yaml"))

    def entries(self) -> list[SavedAnswer]:
        """Read every reply.

        Returns:
            The replies, the oldest first. A file that does not exist has none.

        Raises:
            ProblemError: The file is not a sound answers file.
        """
        return [saved for saved, _ in read_answers(self.path)[0]]

    def apply(self, model: RegretModel) -> list[str]:
        """Add the answers that still apply to a model, and warn of the others.

        Args:
            model: The model to add them to.

        Returns:
            The names of the constraints added.

        Raises:
            ProblemError: The file is not a sound answers file.
        """
        before = set(model.constraints)
        return [name for _, name in self._restore(model) if name and name not in before]

    def _restore(self, model: RegretModel) -> list[tuple[SavedAnswer, str | None]]:
        """The replies in force, each with its constraint's name in the model. A skip has none."""
        search_of(model)  # a contradiction in the problem itself is no fault of the answers
        entries, threshold = read_answers(self.path)
        if model.mistakes:
            enforce_answers(sum(saved.constrains for saved, _ in entries), str(self.path))
        engine = engine_of(model)
        engine.threshold = threshold or engine.threshold
        faults: dict[int, str] = {}
        meant: dict[int, SavedAnswer] = {}
        for at, (saved, _) in enumerate(entries):
            try:
                if saved.constrains:
                    meant[at] = as_meant(model.problem, saved)
            except ProblemError as error:
                faults[at] = str(error)
        names = _add_all(model, meant, {saved.name for saved, _ in entries}, faults)

        restored: list[tuple[SavedAnswer, str | None]] = []
        for at, (saved, place) in enumerate(entries):
            notice = ""
            if at in faults:
                why = " ".join(faults[at].split()).rstrip(".")
                notice = f'the answer "{saved.name}" no longer applies: {why}. It stays in the file'
            elif at in meant:
                restored.append((meant[at], names[at]))
                if meant[at].constraint != saved.constraint:
                    notice = (
                        f'the answer "{saved.name}" is taken as "{meant[at].answer}", although '
                        "its constraint was written for another"
                    )
            elif saved.status == SKIPPED:
                restored.append((saved, None))
            if notice:
                warn(place.locate(notice))
                engine.notices[notice] = None
        return restored

    def _append(
        self,
        saved: SavedAnswer,
        taken: Collection[str],
        threshold: str,
        undoing: SavedAnswer | None,
    ) -> SavedAnswer:
        """Save a reply, under a name that neither the file nor `taken` has."""
        with self._editing(threshold, undoing) as entries:
            names = {*taken, *(entry.name for entry in entries)}
            saved = dataclasses.replace(saved, name=free_name(saved.name, names))
            entries.append(saved)
        return saved

    def _undo(self, saved: SavedAnswer) -> None:
        with self._editing(undoing=saved):
            pass

    def _keep_threshold(self, threshold: str) -> None:
        """Record what an interview stopped at, so that a report judges by the same."""
        if self.path.exists() and read_answers(self.path)[1] != threshold:
            with self._editing(threshold):
                pass

    @contextmanager
    def _editing(
        self, threshold: str | None = None, undoing: SavedAnswer | None = None
    ) -> Iterator[list[SavedAnswer]]:
        """Read, change and replace the file under a lock, so that two interviews lose nothing."""
        with _locked(self.path):
            located, kept = read_answers(self.path)
            entries = [
                dataclasses.replace(entry, status=UNDONE)
                if undoing and (entry.name, entry.time) == (undoing.name, undoing.time)
                else entry
                for entry, _ in located
            ]
            yield entries
            write_answers(self.path, entries, kept if threshold is None else threshold)


def _add_all(
    model: RegretModel,
    answers: Mapping[int, SavedAnswer],
    reserved: Collection[str],
    faults: dict[int, str],
) -> dict[int, str]:
    """Put answers into the model unless they are there, and return their names in it.

    `faults` gains the reason for each that cannot be added.
    """
    constraints, names, new = model.constraints, {}, []
    for at, saved in answers.items():
        name = saved.name
        # The problem may have gained a constraint of the same name.
        while constraints.get(name, saved.constraint) != saved.constraint:
            name = free_name(f"{name}_saved", reserved)
        if name not in constraints:
            constraints[name] = saved.constraint
            new.append(at)
        names[at] = name

    def add(batch: list[int]) -> None:
        """One solve serves for them all. If that fails, halving finds the answers at fault."""
        try:
            engine_of(model).add(((names[at], answers[at].constraint) for at in batch), "answer")
        except (ProblemError, ConflictError) as error:
            if len(batch) > 1:
                add(batch[: len(batch) // 2])
                add(batch[len(batch) // 2 :])
            elif isinstance(error, ConflictError):
                others = listing([each for each in error.constraints if each != names[batch[0]]])
                structure = "the network and the bounds on its weights"
                faults[batch[0]] = f"it contradicts {others or structure}"
            else:
                faults[batch[0]] = str(error)

    if new:
        add(new)
    return names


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
    import filelock

    real = path.resolve()
    # Saving replaces the file, so the lock is on another beside it.
    lock = filelock.FileLock(real.with_name(f".{real.name}.lock"))
    try:
        if not real.parent.is_dir():  # the lock would create it
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        with suppress(NotImplementedError):  # some network file systems have no locks
            lock.acquire()
    except OSError as error:
        raise ProblemError(f"{path}: cannot write in its folder: {error.strerror}") from None
    try:
        yield
    finally:
        lock.release()
