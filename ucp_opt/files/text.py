"""Reading text however it was saved, and writing files whole or not at all."""

import codecs
import contextlib
import os
import secrets
import shutil
from pathlib import Path

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import hint

PathLike = str | os.PathLike[str]

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAVE_AS_UTF8 = "Save it as UTF-8"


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


def decode(data: bytes, name: str, encoding: str | None = None, advice: str = _SAVE_AS_UTF8) -> str:
    """The text of the file `name`. `encoding` serves where the file does not mark its own."""
    encoding = _marked_encoding(data) or encoding
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data, name, advice)
    except LookupError:
        raise ProblemError(f'there is no encoding "{encoding}". Try utf-8 or cp1252') from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ProblemError(f"{name}:{line}: not {encoding or 'UTF-8'} text. {advice}") from None
    if "\0" in text:
        raise ProblemError(f"{name}: this is not a text file. {advice}")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each space, comma and digit.
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if len(data) % 2 == 0 and abs(even - odd) > min(len(data), 4096) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes, name: str, advice: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = error.start
    text = data.decode("cp1252")
    if "\0" not in text:
        # No code page names itself, so show the guess where it first matters.
        line = data.count(b"\n", 0, start) + 1
        sample = text[max(start - 12, 0) : start].rpartition("\n")[2] + text[start : start + 12]
        warn(
            f"{name}:{line}: not UTF-8, so read as Windows-1252, which gives "
            f'"{sample.splitlines()[0].strip()}". {advice} if that is wrong'
        )
    return text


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
