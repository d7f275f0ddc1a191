"""Matching, suggesting and quoting the user's names."""

import difflib
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from ucp_opt.base.errors import ProblemError

_LISTED = 12  # more names than this are no help in a message
# Word processors and spreadsheets put in curly quotes, dashes and invisible marks unasked.
_TYPOGRAPHY = str.maketrans("‘’“”‐‑–—−", "''\"\"-----", "\u200b\u200e\u200f\u2060\ufeff\u00ad")
_SPECIAL = frozenset('(),|="“”„')


def fold(name: str) -> str:
    """The name without differences of letter case, spacing, typography or Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", name).translate(_TYPOGRAPHY).casefold().split())


class Names:
    """Finds a name's position as typed or, where only one can be meant, loosely."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = {name: position for position, name in enumerate(names)}
        self._loose: dict[str, int | None] | None = None

    def get(self, name: str) -> int | None:
        if name in self._exact:
            return self._exact[name]
        if self._loose is None:
            loose: dict[str, int | None] = {}
            for known, position in self._exact.items():
                loose[fold(known)] = None if fold(known) in loose else position
            self._loose = loose
        return self._loose.get(fold(name))

    def find(self, name: str, owner: str, kind: str) -> int:
        """The position, or an error such as `wine has no level "rose" (its levels: ...)`."""
        position = self.get(name)
        if position is None:
            raise ProblemError(f'{owner} has no {kind} "{name}" {hint(name, [*self._exact], kind)}')
        return position


def hint(name: str, valid: Sequence[str], kind: str) -> str:
    """The nearest valid name and the list of them, in brackets."""
    parts = [f"its {kind}s: {listing(valid)}" if valid else "it has none"]
    if nearest := difflib.get_close_matches(name[:100], valid[:5000], n=1):
        parts.insert(0, f'did you mean "{nearest[0]}"?')
    return f"({' '.join(parts)})"


def listing(names: Sequence[str], most: int = _LISTED) -> str:
    """The names with commas between them, cut short if there are many."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def quote(name: str) -> str:
    """The name as a statement spells it."""
    if name and name == name.strip() and name.isprintable() and _SPECIAL.isdisjoint(name):
        return name
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def assignment(levels: Mapping[str, str]) -> str:
    """Attributes and their levels as a statement spells them: `dish=fish, wine=red`."""
    return ", ".join(f"{quote(name)}={quote(level)}" for name, level in levels.items())


def printable(text: str) -> str:
    """The text with control codes spelled out, so that a terminal shows and never obeys them."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def _is_control(char: str) -> bool:
    reorders_text = "\u202a" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"
    return reorders_text or unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp")
