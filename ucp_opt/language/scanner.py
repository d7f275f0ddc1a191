"""What the parsers of statements and of requirements share: spaces, numbers, quotes and errors."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError

TIMES = re.compile(r"[*×·⋅∗]")
OVER = re.compile(r"[/÷∕⁄]")
SIGN = re.compile(r"[-+−–＋－]")
QUOTES = '"“”„'

_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+−]?[0-9]{1,4}))?(\s*[%％])?")
_SPACE = re.compile(r"\s*")
_QUOTED_NAME = re.compile(r'"((?:[^"\\]|\\.)*+)"|[“”„]((?:[^“”"\\]|\\.)*+)[“”"]', re.DOTALL)
_ESCAPE = re.compile(r'\\(["\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5}|U0010[0-9a-f]{4})')
_ESCAPED = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}


def unescape(name: str) -> str:
    """Undo quoting, and the spelling out of characters that a terminal could not show."""
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1]) or chr(int(found[1][1:], 16)), name)


class Scanner:
    """A position in a text. Each method passes over spaces, and then over what it finds."""

    def __init__(self, text: str, subject: str) -> None:
        self.text = text
        self.subject = subject
        self.at = 0
        self.depth = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := self.peek(pattern):
            self.at = found.end()
        return found

    def peek(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Like `take`, but it stays in front of the match."""
        if spaces := _SPACE.match(self.text, self.at):
            self.at = spaces.end()
        return pattern.match(self.text, self.at)

    def skip(self, char: str) -> bool:
        self.take(_SPACE)
        found = self.text.startswith(char, self.at)
        self.at += found
        return found

    def expect(self, char: str, advice: str = "") -> None:
        if not self.skip(char):
            self.fail(f'"{char}"', advice)

    def signs(self) -> float:
        """1 or -1, from any number of plus and minus signs."""
        sign = 1.0
        while found := self.take(SIGN):
            sign *= 1.0 if found[0] in "+＋" else -1.0
        return sign

    def number(self) -> float | None:
        found = self.take(_NUMBER)
        if not found:
            return None
        # Moving the exponent makes 35% exactly the number that 0.35 is.
        exponent = int((found[2] or "0").replace("−", "-")) - (2 if found[3] else 0)
        return float(f"{found[1]}e{exponent}")

    def quoted(self) -> str | None:
        found = self.take(_QUOTED_NAME)
        return unescape(found[1] or found[2] or "") if found else None

    @contextmanager
    def nested(self) -> Iterator[None]:
        """One more level of recursion, of which there is a limit."""
        self.depth += 1
        limits.enforce(self.depth, limits.BRACKETS, self.subject, "nested brackets")
        yield
        self.depth -= 1

    def rest(self) -> str:
        """The start of what is still unread."""
        self.take(_SPACE)
        return self.text[self.at : self.at + 30].strip()

    def fail(self, expected: str, advice: str = "") -> NoReturn:
        found = f'"{self.rest()}" (character {self.at + 1})' if self.rest() else "the end"
        raise ProblemError(f"expected {expected} at {found}" + (f". {advice}" if advice else ""))
