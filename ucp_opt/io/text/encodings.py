"""From a file's bytes to its text, however it was saved."""

import codecs
from collections.abc import Sequence

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import fold

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Windows' code pages, the commonest first, and those of DOS and old Macs.
_CODE_PAGES = (
    *(f"cp{page}" for page in (1252, 1250, 1251, *range(1253, 1259), 874, 932, 936, 949, 950, 850)),
    "mac_roman",
)
_SAMPLE = 100_000  # bytes from which the encoding is told


def decode(
    data: bytes,
    name: str,
    encoding: str | None = None,
    advice: str = "Save it as UTF-8",
    expected: Sequence[str] = (),
) -> str:
    """The text of the file `name`, with every line ending in a plain newline.

    `encoding` serves where the file does not mark its own. Without either, text that is not
    UTF-8 is read in the code page that shows the most of the `expected` words.
    """
    encoding = _marked_encoding(data) or encoding
    if not encoding and b"\0" in data:
        line = data.count(b"\n", 0, data.index(b"\0")) + 1
        raise ProblemError(f"{name}:{line}: this is not text, as it holds a zero byte. {advice}")
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data, name, advice, expected)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise ProblemError(f"{name}:{line}: not {encoding or 'UTF-8'} text. {advice}") from None
    except (LookupError, ValueError):
        raise ProblemError(f'there is no encoding "{encoding}". Try utf-8 or cp1252') from None
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each space, comma and digit.
    sample = data[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if len(data) % 2 == 0 and abs(even - odd) > max(len(sample) / 16, 1):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_unmarked(data: bytes, name: str, advice: str, expected: Sequence[str]) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = error.start
        page = _likeliest_page(data[:_SAMPLE], expected)
        if page == _CODE_PAGES[0] and _is_mostly_utf8(data):
            raise  # a code page would garble all the rest
    text = data.decode(page)
    # No code page names itself, so show the guess where it first matters.
    line = data.count(b"\n", 0, start) + 1
    shown = text.split("\n", line)[line - 1]
    at = next((at for at, char in enumerate(shown) if not char.isascii()), 0)
    sample = shown[max(at - 15, 0) : at + 15].replace("\r", " ").strip()
    warn(
        f'{name}:{line}: not UTF-8, so read as {page}, as in "{sample}". If that is wrong: {advice}'
    )
    return text


def _likeliest_page(sample: bytes, expected: Sequence[str]) -> str:
    words = [fold(word) for word in expected if not word.isascii()][:200]

    def shown(page: str) -> int:
        text = fold(sample.decode(page, "replace"))
        return sum(word in text for word in words)

    return max(_CODE_PAGES, key=shown) if words else _CODE_PAGES[0]


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - broken >= broken
