"""The statement language: text to sums of terms, and back. Nothing here is run as code.

statement = sum (relation sum)+
sum       = product (("+" | "-") product)*
product   = factor (("*" | "/") factor)*
factor    = ("+" | "-")* (number "%"? | term | "(" sum ")")
"""

import itertools
import re
from functools import lru_cache

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold
from ucp_opt.base.values import shown
from ucp_opt.language.linear import Sense
from ucp_opt.language.scanner import OVER, QUOTES, SIGN, TIMES, Scanner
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
_WORD = re.compile(r"[^\W\d]\w*")
_BARE_NAME = re.compile(r'[^(),|="“”„]+')
_QUOTING = 'Put a name in double quotes if it holds one of ( ) , | = "'


def parse_sides(text: str) -> tuple[list[Sum], list[Sense]]:
    """The sums in the text, and the relations between them."""
    return _Parser(text).sides()


def parse_expression(text: str) -> Sum:
    sides, senses = parse_sides(text)
    if senses:
        raise ProblemError(f"{shown(text)} is a comparison. Give an expression without {senses[0]}")
    return sides[0]


@lru_cache(maxsize=32)  # taking one answer reads its question's statements many times
def parse_statement(text: str) -> tuple[tuple[Sum, Sense], ...]:
    """Each link of the chain, as its left side minus its right side and how that compares to 0.

    Callers share the sums, and must not change them.
    """
    sides, senses = parse_sides(text)
    if not senses:
        raise ProblemError(f"{shown(text)} compares nothing. A statement needs <=, >= or ==")
    links = [Sum().add(left, 1).add(right, -1) for left, right in itertools.pairwise(sides)]
    if not all(link.terms for link in links):
        raise ProblemError(
            f"{shown(text)} compares two numbers. Each comparison needs a term such as u(...)"
        )
    return tuple(zip(links, senses, strict=True))


def strict_links(text: str) -> list[bool]:
    """Which links of the chain are written with < or >, although those mean <= and >=."""
    parser = _Parser(text)
    parser.sides()
    return parser.strict


class _Parser(Scanner):
    """Recursive descent over the grammar above."""

    def __init__(self, text: str) -> None:
        super().__init__(text, "the statement")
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
        while self.peek(SIGN):
            total.add(self.product(), 1)
        return total

    def product(self) -> Sum:
        left = self.factor()
        while True:
            if self.take(TIMES):
                left *= self.factor()
            elif self.take(OVER):
                left /= self.factor()
            else:
                return left

    def factor(self) -> Sum:
        sign = self.signs()
        if (number := self.number()) is not None:
            value = Sum(constant=number)
        elif self.skip("("):
            with self.nested():
                value = self.sum()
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
        if (quoted := self.quoted()) is not None:
            return quoted
        if bare := self.take(_BARE_NAME):
            return bare[0].strip()
        unclosed = self.rest().startswith(tuple(QUOTES))
        self.fail("a name", "Its quotes are not closed" if unclosed else _QUOTING)

    def advice(self) -> str:
        """The likely cause of what follows a whole sum."""
        if re.match(r",\d", self.rest()):
            return "Write numbers with a decimal point, and no comma"
        if re.match(r"(and|or)\b|[,;&]", self.rest()):
            return "Give each statement its own name"
        if re.match(r"!=|≠", self.rest()):
            return "The relations are <=, >= and =="
        return "To multiply, write *" if re.match(r"[\w(]", self.rest()) else ""
