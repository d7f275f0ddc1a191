"""Where in a file a mistake lies, and the collecting of several mistakes into one error."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.io.text.lines import Keys, Lines


class LocatedError(ProblemError):
    """A mistake whose message already says where it is."""


@dataclass(frozen=True)
class Location:
    """An entry of a document, by the keys that lead to it. Data from Python has no file."""

    file: Path | None = None
    keys: Keys = ()
    lines: Lines | None = field(default=None, repr=False, compare=False)

    def __truediv__(self, key: str | int) -> "Location":
        return Location(self.file, (*self.keys, key), self.lines)

    @property
    def folder(self) -> Path:
        """What the document's paths are relative to."""
        return self.file.parent if self.file else Path()

    @property
    def line(self) -> int | None:
        """The entry's line or, if it is absent, that of the nearest entry that would hold it."""
        return self.lines.find(self.keys) if self.lines else None

    def locate(self, message: str) -> str:
        """The message after the file and line, as in `dinner.yaml:11: message`."""
        if self.file is None:
            return message
        return f"{self.file}:{self.line}: {message}" if self.lines else f"{self.file}: {message}"

    def error(self, message: str) -> ProblemError:
        return (LocatedError if self.file else ProblemError)(self.locate(message))


class ErrorList:
    """Collects mistakes, so that one run reports them all. It is true once it holds any."""

    def __init__(self) -> None:
        self._messages: list[str] = []
        self._located = True

    def __len__(self) -> int:
        return len(self._messages)

    @contextmanager
    def at(self, place: Location, subject: str = "") -> Iterator[None]:
        """Record a `ProblemError` from the block, and carry on after the block."""
        try:
            yield
        except _TooManyError:
            raise
        except LocatedError as error:
            for message in str(error).split("\n"):
                self.record(message)
        except ProblemError as error:
            for message in str(error).split("\n"):
                self.add(place, f"{subject}: {message}" if subject else message)

    def add(self, place: Location, message: str) -> None:
        self._located &= place.file is not None
        self.record(place.locate(message))

    def record(self, message: str) -> None:
        """Add a message that already says where. Past a screenful of them, stop reading."""
        if message in self._messages:
            return
        if len(self._messages) == limits.REPORTED_ERRORS:
            last = f"There are more mistakes. Mend these {limits.REPORTED_ERRORS} first"
            raise _TooManyError("\n".join([*self._messages, last]))
        self._messages.append(message)

    def raise_any(self) -> None:
        if self._messages:
            raise (LocatedError if self._located else ProblemError)("\n".join(self._messages))


class _TooManyError(LocatedError):
    """Ends the reading, through every enclosing `ErrorList.at`."""
