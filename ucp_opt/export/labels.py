"""Names that every solver's reader accepts, and that a person can still recognise."""

import re
import unicodedata
from collections import Counter

_LONGEST = 90  # CBC stops at 100 characters, and a repeated label gains a number
_PUNCTUATION = str.maketrans({"|": ",", "=": ".", ":": ",", '"': "", "\\": ""})


class Labels:
    """Hands out unique labels of the form `head(words)`.

    The head keeps a reader from taking a name such as "end" or "info" for a keyword or a number.
    """

    def __init__(self) -> None:
        self._uses: Counter[str] = Counter()

    def new(self, head: str, name: str) -> str:
        """For example `pi(lead_time,quality.high)`, from "pi" and "lead time | quality=high"."""
        words = "".join(map(_in_ascii, unicodedata.normalize("NFKD", name)))
        words = re.sub(r"[^\w,.]+", "_", words.translate(_PUNCTUATION))
        words = re.sub(r"_?([,.])_?", r"\1", words).strip("_")
        label = f"{head}({words[: _LONGEST - len(head) - 2]})"
        # Some readers ignore letter case.
        self._uses[label.lower()] += 1
        uses = self._uses[label.lower()]
        return label if uses == 1 else f"{label}_{uses}"


def _in_ascii(char: str) -> str:
    if char.isascii():
        return char
    if unicodedata.combining(char):
        return ""
    return f"u{ord(char):04x}" if char.isalnum() else " "
