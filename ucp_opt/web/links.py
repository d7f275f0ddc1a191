"""The secret part of each link, kept on disk so that links outlive the server."""

import json
import os
import re
import secrets
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import filelock

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold, printable
from ucp_opt.io.text.files import read_bytes

_TOKEN_BYTES = 16  # 128 bits, as in a session cookie
_TOKEN = re.compile(r"[0-9a-f]{32}")
_NAME_BYTES = 60  # of a respondent's name, which must fit in a file's even when escaped


def _token() -> str:
    return secrets.token_hex(_TOKEN_BYTES)


@dataclass
class Links:
    """What a restart must know.

    `respondents` holds the token of everyone who ever had one. `port` is the one that the links
    name. `problems` maps a table's file name to that of the problem that was set up from it.
    """

    owner: str = field(default_factory=_token)
    respondents: dict[str, str] = field(default_factory=dict)
    port: int = 0
    problems: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, served: Path) -> "Links":
        """The links of a problem or a table. They are new if it was never served."""
        path = file_of(served)
        if not path.exists():
            return cls()
        try:
            links = cls(**json.loads(read_bytes(path)))
            tokens = [links.owner, *links.respondents.values()]
            sound = all(map(_TOKEN.fullmatch, tokens)) and len(set(tokens)) == len(tokens)
            sound &= type(links.port) is int and 0 <= links.port < 2**16
            sound &= all(Path(name).name == name for name in links.problems.values())
        except (ValueError, TypeError, AttributeError, RecursionError):
            sound = False
        if not sound:
            raise ProblemError(f"{path} is damaged. Remove it to get new links. No answer is in it")
        return links

    def invite(self, names: Sequence[str]) -> None:
        for name in names:
            self.respondents.setdefault(name, _token())

    def save(self, served: Path) -> None:
        path = file_of(served)
        try:
            # Only its owner can read a temporary file, and the name that it is given keeps that.
            handle, draft = tempfile.mkstemp(".tmp", ".ucp-opt-", path.parent)
            with os.fdopen(handle, "w") as file:
                json.dump(asdict(self), file, indent=2)
                file.flush()
                os.fsync(handle)
            Path(draft).replace(path)
        except OSError as error:
            raise ProblemError(
                f"{path.parent}: cannot write in this folder: {error.strerror}. Answers are saved "
                f"beside {served.name}, so copy it to a folder of your own"
            ) from None


def file_of(served: Path) -> Path:
    """`flats.csv` and `flats.yaml` share `.flats.links.json`."""
    return served.with_name(f".{served.stem}.links.json")


@contextmanager
def claim(served: Path) -> Iterator[bool]:
    """Yields whether no other server has these links. The system lets go even after a kill."""
    lock, alone = filelock.FileLock(file_of(served).with_suffix(".lock")), True
    with suppress(OSError, NotImplementedError):  # saving the links will say what is wrong
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            alone = False
    try:
        yield alone
    finally:
        lock.release()


def read_respondents(text: str) -> list[str]:
    """The names in `finance, sales`."""
    names = [" ".join(name.split()) for name in text.split(",") if name.strip()]
    if not names:
        raise ProblemError("--respondents names nobody. Write it like finance,sales")
    limits.enforce(len(names), limits.COMMITTEE, "--respondents", "names")
    seen: set[str] = set()
    for name in names:
        if printable(name) != name:
            raise ProblemError(f'the name "{printable(name)}" has a control code. Take it out')
        limits.enforce(len(name.encode()), _NAME_BYTES, f'the name "{name}"', "bytes", "Shorten it")
        if fold(name) in seen:  # some file systems ignore letter case
            raise ProblemError(f'--respondents has "{name}" twice. Give each a name of their own')
        seen.add(fold(name))
    return names
