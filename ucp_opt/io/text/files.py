"""Reading files, and writing them whole or not at all."""

import contextlib
import os
import secrets
import shutil
from pathlib import Path

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.io.text.encodings import decode

PathLike = str | os.PathLike[str]


def typed_path(typed: PathLike, folder: Path) -> Path:
    """A path written in a document in `folder`, perhaps with `~` or with Windows' backslashes."""
    path = folder / typed
    with contextlib.suppress(OSError, RuntimeError):
        if not path.exists():
            return folder / Path(os.fspath(typed).replace("\\", "/")).expanduser()
    return path


def read_bytes(path: PathLike) -> bytes:
    """The file's content, unless there is too much of it."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            limits.enforce(os.fstat(file.fileno()).st_size, limits.FILE_BYTES, str(path), "bytes")
            data = bytearray()
            while block := file.read(1 << 20):  # a pipe does not tell its size
                data += block
                limits.enforce(len(data), limits.FILE_BYTES, str(path), "bytes or more")
    except FileNotFoundError:
        raise ProblemError(f"{path}: there is no such file{_similar_files(path)}") from None
    except (OSError, ValueError) as error:
        raise ProblemError(f"{path}: cannot read it: {_reason(error)}") from None
    return bytes(data)


def read_text(path: PathLike) -> str:
    """The file's text, with every line ending in a plain newline."""
    return decode(read_bytes(path), str(path))


def _similar_files(path: Path) -> str:
    try:
        others = sorted(p.name for p in path.parent.iterdir() if p.suffix == path.suffix)
    except OSError:
        return ""
    if not others or not path.suffix:
        return ""
    return " in that folder " + hint(path.name, others, f"{path.suffix} file")


def write_atomically(path: PathLike, data: str | bytes, overwrite: bool = True) -> None:
    """Write the file so that a crash leaves the old content or the new, and never a part."""
    content = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if Path(path).is_char_device() or Path(path).is_fifo():
            Path(path).write_bytes(content)  # such as /dev/stdout, which must not be replaced
        else:
            _replace(Path(os.path.realpath(path)), content, overwrite)
    except FileExistsError:
        raise ProblemError(f"{path} already exists. Choose another name, or remove it") from None
    except FileNotFoundError:
        raise ProblemError(f"{path}: cannot write it: its folder does not exist") from None
    except (OSError, ValueError) as error:
        raise ProblemError(f"{path}: cannot write it: {_reason(error)}") from None


def _replace(target: Path, content: bytes, overwrite: bool) -> None:
    draft = target.parent / f".ucp-opt-{secrets.token_hex(6)}.tmp"
    try:
        with draft.open("xb") as file:
            if target.is_file():
                shutil.copymode(target, draft)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if overwrite:
            draft.replace(target)
            return
        try:
            os.link(draft, target)  # unlike a rename, this fails if the name is taken
        except OSError:
            target.touch(exist_ok=False)  # some file systems have no links
            draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
