"""The statement language: text to sums of terms, and back. Nothing here is run as code.

statement = sum (relation sum)+
sum       = product (("+" | "-") product)*
product   = factor (("*" | "/") factor)*
factor    = ("+" | "-")* (number "%"? | term | "(" sum ")")
"""

import itertools
import re
from typing import NoReturn

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold
from ucp_opt.base.values import shown
from ucp_opt.language.linear import Sense
from ucp_opt.language.sums import Sum, Term

_KINDS = {
    "pi": "pi",
    "π": "pi",
    "sigma": "sigma",
    "σ": "sigma",
    "step": "step",
    "u": "u",
    "ev": "ev",
}
_SENSES: dict[Sense, re.Pattern[str]] = {
    "<=": re.compile(r"<=|=<|[<≤≦⩽＜]"),
    ">=": re.compile(r">=|=>|[>≥≧⩾＞]"),
    "==": re.compile(r"==?|＝"),
}
_SIGN = re.compile(r"[-+−–＋－]")
_TIMES = re.compile(r"[*×·⋅∗]")
_OVER = re.compile(r"[/÷∕⁄]")
_NUMBER = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([-+−]?[0-9]{1,4}))?(\s*[%％])?")
_WORD = re.compile(r"[^\W\d]\w*")
_SPACE = re.compile(r"\s*")
_BARE_NAME = re.compile(r'[^(),|="“”„]+')
_QUOTED_NAME = re.compile(r'"((?:[^"\\]|\\.)*+)"|[“”„]((?:[^“”"\\]|\\.)*+)[“”"]', re.DOTALL)
_ESCAPE = re.compile(r'\\(["\\nrt]|x[0-9a-f]{2}|u[0-9a-f]{4}|U000[0-9a-f]{5}|U0010[0-9a-f]{4})')
_ESCAPED = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_QUOTING = 'Put a name in double quotes if it holds one of ( ) , | = "'


def parse_sides(text: str) -> tuple[list[Sum], list[Sense]]:
    """The sums in the text, and the relations between them."""
    return _Parser(text).sides()


def parse_expression(text: str) -> Sum:
    sides, senses = parse_sides(text)
    if senses:
        raise ProblemError(f"{shown(text)} is a comparison. Give an expression without {senses[0]}")
    return sides[0]


def parse_statement(text: str) -> list[tuple[Sum, Sense]]:
    """Each link of the chain, as its left side minus its right side and how that compares to 0."""
    sides, senses = parse_sides(text)
    if not senses:
        raise ProblemError(f"{shown(text)} compares nothing. A statement needs <=, >= or ==")
    links = [Sum().add(left, 1).add(right, -1) for left, right in itertools.pairwise(sides)]
    if not all(link.terms for link in links):
        raise ProblemError(
            f"{shown(text)} compares two numbers. Each comparison needs a term such as u(...)"
        )
    return list(zip(links, senses, strict=True))


def strict_links(text: str) -> list[bool]:
    """Which links of the chain are written with < or >, although those mean <= and >=."""
    parser = _Parser(text)
    parser.sides()
    return parser.strict


def unescape(name: str) -> str:
    """Undo quoting, and the spelling out of characters that a terminal could not show."""
    return _ESCAPE.sub(lambda found: _ESCAPED.get(found[1]) or chr(int(found[1][1:], 16)), name)


class _Parser:
    """Recursive descent over the grammar above."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.at = 0
        self.depth = 0
        self.strict: list[bool] = []

    def sides(self) -> tuple[list[Sum], list[Sense]]:
        if not self.text.strip():
            raise ProblemError('the statement is empty. Write one such as "pi(price) <= 0.3"')
        sides, senses = [self.sum()], []
        while sense := next((s for s, spelling in _SENSES.items() if self.take(spelling)), None):
            senses.append(sense)
            self.strict.append(self.text[self.at - 1] in "<>＜＞" and self.text[self.at - 2] != "=")
            sides.append(self.sum())
        if self.rest():
            self.fail("an operator or the end", self.advice())
        return sides, senses

    def sum(self) -> Sum:
        total = self.product()
        while sign := self.take(_SIGN):
            total.add(self.product(), _value_of(sign[0]))
        return total

    def product(self) -> Sum:
        left = self.factor()
        while True:
            if self.take(_TIMES):
                left *= self.factor()
            elif self.take(_OVER):
                left /= self.factor()
            else:
                return left

    def factor(self) -> Sum:
        sign = 1.0
        while found := self.take(_SIGN):
            sign *= _value_of(found[0])
        if found := self.take(_NUMBER):
            # Moving the exponent makes 35% exactly the number that 0.35 is.
            exponent = int((found[2] or "0").replace("−", "-")) - (2 if found[3] else 0)
            value = Sum(constant=float(f"{found[1]}e{exponent}"))
        elif self.skip("("):
            self.depth += 1
            limits.enforce(self.depth, limits.BRACKETS, "the statement", "nested brackets")
            value = self.sum()
            self.depth -= 1
            self.expect(")", self.advice())
        else:
            value = Sum({self.term(): 1.0})
        return Sum().add(value, sign)

    def term(self) -> Term:
        word = self.take(_WORD)
        if not word:
            self.fail("a number or a term")
        kind = _KINDS.get(fold(word[0]))
        if kind is None:
            raise ProblemError(
                f"{shown(word[0])} is not a term. The terms are pi(attribute), sigma(attribute), "
                "step(attribute=level), u(outcome) and ev(action)"
            )
        self.expect("(")
        start = self.at
        subject: str | None = self.name()
        level = None
        if kind == "u" and self.skip("="):
            subject, self.at = None, start
        elif kind == "step":
            self.expect("=", "Write step(attribute=level)")
            level = self.name()
        levels = []
        if subject is None or self.skip("|") or self.skip(","):
            levels.append(self.level())
            while self.skip(","):
                levels.append(self.level())
        self.expect(")", _QUOTING)
        return Term(kind, subject, tuple(levels), level)

    def level(self) -> tuple[str, str]:
        attribute = self.name()
        self.expect("=", f"Write attribute=level. {_QUOTING}")
        return attribute, self.name()

    def name(self) -> str:
        if quoted := self.take(_QUOTED_NAME):
            return unescape(quoted[1] or quoted[2] or "")
        if bare := self.take(_BARE_NAME):
            return bare[0].strip()
        unclosed = self.rest().startswith(tuple('"“”„'))
        self.fail("a name", "Its quotes are not closed" if unclosed else _QUOTING)

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        """Pass over spaces and then over `pattern`, if it comes next."""
        if spaces := _SPACE.match(self.text, self.at):
            self.at = spaces.end()
        if found := pattern.match(self.text, self.at):
            self.at = found.end()
        return found

    def skip(self, char: str) -> bool:
        self.take(_SPACE)
        found = self.text.startswith(char, self.at)
        self.at += found
        return found

    def expect(self, char: str, advice: str = "") -> None:
        if not self.skip(char):
            self.fail(f'"{char}"', advice)

    def rest(self) -> str:
        return self.text[self.at : self.at + 30].strip()

    def advice(self) -> str:
        """The likely cause of what follows a whole sum."""
        if re.match(r",\d", self.rest()):
            return "Write numbers with a decimal point, and no comma"
        if re.match(r"(and|or)\b|[,;&]", self.rest()):
            return "Give each statement its own name"
        if re.match(r"!=|≠", self.rest()):
            return "The relations are <=, >= and =="
        return "To multiply, write *" if re.match(r"[\w(]", self.rest()) else ""

    def fail(self, expected: str, advice: str = "") -> NoReturn:
        found = f'"{self.rest()}" (character {self.at + 1})' if self.rest() else "the end"
        raise ProblemError(f"expected {expected} at {found}" + (f". {advice}" if advice else ""))


def _value_of(sign: str) -> float:
    return 1.0 if sign in "+＋" else -1.0
