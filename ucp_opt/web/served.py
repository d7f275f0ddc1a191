"""The problem that is served, read again whenever one of its files has changed."""

import os
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ucp_opt.base.errors import ProblemError, UCPError
from ucp_opt.base.names import fold
from ucp_opt.io.text.documents import read_document
from ucp_opt.io.text.files import typed_path
from ucp_opt.problem import Problem, load

_Version = tuple[int, int, int] | None


class FaultyEdit(ProblemError):
    """The problem no longer loads. The reason is for the owner, since it may list their files."""


class ServedProblem:
    """Without this, pages would go on recommending by prices that the owner has since mended."""

    def __init__(self, path: Path) -> None:
        self._path, self._lock = path, threading.Lock()
        self._problem, self._versions = self._load()

    @property
    def title(self) -> str:
        return self._problem.title or self._path.stem

    def current(self) -> Problem:
        """The same object for as long as the files say the same. Any thread may ask."""
        with self._lock:
            if any(_version(path) != known for path, known in self._versions.items()):
                try:
                    problem, self._versions = self._load()
                except UCPError as error:
                    raise FaultyEdit(str(error)) from None
                if problem != self._problem or problem.notices != self._problem.notices:
                    self._problem = problem
            return self._problem

    def _load(self) -> tuple[Problem, dict[Path, _Version]]:
        # Each version is taken before its file is read, so that an edit meanwhile is not missed.
        versions = {self._path: _version(self._path)}
        for name in _named_files(read_document(self._path)[0]):
            path = typed_path(name, self._path.parent)
            versions[path] = _version(path)
        return load(self._path), versions


def _named_files(data: Any) -> Iterator[str]:
    """A catalogue's table, and Bayes nets."""
    for key, value in data.items() if isinstance(data, Mapping) else ():
        if isinstance(value, str) and fold(str(key)) in ("catalog", "bayes_net", "file"):
            yield value
        yield from _named_files(value)


def _version(path: Path) -> _Version:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def without_folder(text: str, file: Path | None) -> str:
    """A message with bare file names, since the owner's folders are nothing to a respondent."""
    if file and file.is_absolute() and file.parent.name:
        return text.replace(f"{file.parent}{os.sep}", "")
    return text
