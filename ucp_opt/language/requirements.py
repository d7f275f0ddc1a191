"""The language of requirements: text to a tree of conditions. Nothing here is run as code.

condition  = "if" either "then" condition | either
either     = both ("or" both)*
both       = negation ("and" negation)*
negation   = "not"* ("(" condition ")" | tally | comparison)
comparison = name operator value | number operator name (operator number)?
           | name "not"? "in" "(" value ("," value)* ")"
tally      = sum (operator sum)+ | "chosen" "(" action ")"
sum        = product (("+" | "-") product)*
product    = factor (("*" | "/") factor)*
factor     = number | "total" "(" name ("," condition)? ")" | "count" "(" condition? ")"
           | "chosen" "(" action ")"
"""

import itertools
import re
from typing import NoReturn

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.values import shown
from ucp_opt.language.conditions import (
    And,
    Chosen,
    Condition,
    Not,
    OneOf,
    Operator,
    Or,
    Tally,
    Threshold,
    Total,
)
from ucp_opt.language.scanner import OVER, QUOTES, SIGN, TIMES, Scanner

_OPERATORS: dict[Operator, re.Pattern[str]] = {
    "!=": re.compile(r"!=|<>|≠"),
    "<=": re.compile(r"<=|=<|[≤≦⩽]"),
    ">=": re.compile(r">=|=>|[≥≧⩾]"),
    "==": re.compile(r"==?|＝"),
    "<": re.compile(r"[<＜]"),
    ">": re.compile(r"[>＞]"),
}
_MIRRORED: dict[Operator, Operator] = {"<": ">", "<=": ">=", ">=": "<=", ">": "<"}
_IF, _THEN, _OR, _AND, _NOT = (
    re.compile(rf"{word}(?=[\s({QUOTES}]|$)", re.IGNORECASE)
    for word in ("if", "then", "or", "and", "not")
)
_IN = re.compile(r"(not\s++)?in\s*+\(", re.IGNORECASE)
_FUNCTION = re.compile(r"(total|count|chosen)\s*+\(", re.IGNORECASE)
# A tally begins with a function, or with arithmetic on numbers that leads to one.
_TALLY = re.compile(rf"(?:[\W\d](?<![(){QUOTES},])|(?<=[\d.])e)*+{_FUNCTION.pattern}", re.I)

# Without quotes, a name or a value runs over spaces, up to a word that has a meaning here.
_JOINT = rf"(?:and|or|then)(?:[\s({QUOTES}]|$)"
_IN_NAME = rf"(?:[^\s(),{QUOTES}=＝!<>≠≤≦⩽≥≧⩾＜＞]|!(?!=))++"
_IN_VALUE = rf"[^\s(),{QUOTES}=&|]++"
_NAME = re.compile(rf"{_IN_NAME}(?:\s++(?!{_JOINT}|{_IN.pattern}){_IN_NAME})*+", re.IGNORECASE)
_VALUE = re.compile(rf"{_IN_VALUE}(?:\s++(?!{_JOINT}){_IN_VALUE})*+", re.IGNORECASE)
_ENDING = re.compile(rf"\)|{_JOINT}", re.IGNORECASE)
_LISTED = re.compile(rf"[^(),{QUOTES}]+")
_QUOTING = 'Put a name in double quotes if it holds "and", "or", a bracket, a comma or an operator'

_Terms = list[tuple[float, Total | Chosen | None]]  # None stands for the number 1


def parse_requirement(text: str) -> Condition:
    if not text.strip():
        raise ProblemError('it is empty. Write a condition such as "price <= 4000"')
    parser = _Parser(text, "the requirement")
    condition = parser.condition()
    if parser.rest():
        parser.stumble('"and", "or" or the end')
    return condition


def _all_of(parts: list[Condition]) -> Condition:
    return parts[0] if len(parts) == 1 else And(tuple(parts))


class _Parser(Scanner):
    """Recursive descent over the grammar above."""

    def condition(self) -> Condition:
        with self.nested():
            if not self.take(_IF):
                return self.either()
            premise = self.either()
            if not self.take(_THEN):
                self.stumble('"then"')
            return Or((Not(premise), self.condition()))

    def either(self) -> Condition:
        parts = [self.both()]
        while self.take(_OR):
            parts.append(self.both())
        return parts[0] if len(parts) == 1 else Or(tuple(parts))

    def both(self) -> Condition:
        parts = [self.negation()]
        while self.take(_AND):
            parts.append(self.negation())
        return _all_of(parts)

    def negation(self) -> Condition:
        negated = False
        while self.take(_NOT):
            negated = not negated
        if self.peek(_IF):
            self.fail("a comparison", 'Put this "if ... then ..." in brackets')
        if self.skip("("):
            part = self.condition()
            self.close()
        else:
            part = self.tally() if self.peek(_TALLY) else self.comparison()
        return Not(part) if negated else part

    def comparison(self) -> Condition:
        name = self.words(_NAME, "an attribute or a column")
        if listed := self.take(_IN):
            values = [self.words(_LISTED, "a value")]
            while self.skip(","):
                values.append(self.words(_LISTED, "a value"))
            self.close()
            return Not(OneOf(name, tuple(values))) if listed[1] else OneOf(name, tuple(values))
        if not self.rest() or self.peek(_ENDING):
            raise ProblemError(
                f"{shown(name)} is compared with nothing. Add == yes, <= 5 or the like"
                + (f". {_QUOTING}" if self.rest() else "")
            )
        operator = self.operator() or self.stumble('an operator, such as <= or ==, or "in (...)"')
        if operator in ("==", "!="):
            equal = OneOf(name, (self.words(_VALUE, "a value"),))
            return equal if operator == "==" else Not(equal)
        value = self.words(_NAME, "a number")
        if last := self.operator():
            if last not in _MIRRORED:
                raise ProblemError(f'a chain cannot hold {last}. Join two comparisons with "and"')
            second = Threshold(value, last, self.words(_NAME, "a number"))
            return And((Threshold(value, _MIRRORED[operator], name), second))
        if parse_number(name) is not None and parse_number(value) is None:
            return Threshold(value, _MIRRORED[operator], name)
        return Threshold(name, operator, value)

    def tally(self) -> Condition:
        sides, operators = [self.sum()], []
        while operator := self.operator():
            operators.append(operator)
            sides.append(self.sum())
        if operators:
            links = zip(itertools.pairwise(sides), operators, strict=True)
            return _all_of([self.link(*pair, operator) for pair, operator in links])
        match sides[0]:
            case [(1.0, Chosen() as chosen)]:
                return Tally(((1.0, chosen),), ">=", 1.0)
        self.stumble("an operator, such as <= or ==")

    def link(self, left: _Terms, right: _Terms, operator: Operator) -> Tally:
        if all(term is None for _, term in left):
            left, right, operator = right, left, _MIRRORED.get(operator, operator)
        moved = left + [(-multiplier, term) for multiplier, term in right]
        terms = tuple((multiplier, term) for multiplier, term in moved if term is not None)
        if not terms:
            raise ProblemError(f"{shown(self.text)} compares two numbers. Leave that link out")
        return Tally(terms, operator, 0.0 - sum(c for c, term in moved if term is None))

    def sum(self) -> _Terms:
        terms = [self.product()]
        while self.peek(SIGN):
            terms.append(self.product())
        return terms

    def product(self) -> tuple[float, Total | Chosen | None]:
        multiplier, term = self.factor()
        while (times := self.take(TIMES)) or self.take(OVER):
            number, other = self.factor()
            if other is not None and (term is not None or not times):
                raise ProblemError("it is not linear. Multiply and divide only by numbers")
            if not times and number == 0:
                raise ProblemError("it divides by 0")
            multiplier, term = multiplier * number if times else multiplier / number, term or other
        if not abs(multiplier) <= limits.MAGNITUDE:
            raise ProblemError(
                f"a number is too large: the limit is {limits.MAGNITUDE:g}. Use larger units"
            )
        return multiplier, term

    def factor(self) -> tuple[float, Total | Chosen | None]:
        sign = self.signs()
        if (number := self.number()) is not None:
            return sign * number, None
        function = self.take(_FUNCTION) or self.fail("a number, total(), count() or chosen()")
        term: Total | Chosen
        match function[1].lower():
            case "chosen":
                term = Chosen(self.words(_LISTED, "an action"))
            case "total":
                name = self.words(_LISTED, "what to add up")
                term = Total(name, self.condition() if self.skip(",") else None)
            case _:
                term = Total(None, None if self.rest().startswith(")") else self.condition())
        self.close()
        return sign, term

    def operator(self) -> Operator | None:
        return next((each for each, spelling in _OPERATORS.items() if self.take(spelling)), None)

    def words(self, bare: re.Pattern[str], what: str) -> str:
        """A name or a value, in quotes or as far as `bare` reaches."""
        if (quoted := self.quoted()) is not None:
            return quoted
        if found := self.take(bare):
            return " ".join(found[0].split())
        self.fail(what, "Its quotes are not closed" if self.rest().startswith((*QUOTES,)) else "")

    def close(self) -> None:
        if not self.skip(")"):
            self.stumble('")"')

    def stumble(self, expected: str) -> NoReturn:
        """Fail, with the likely cause of what comes next."""
        rest = self.rest()
        if re.match(r",\d", rest):
            self.fail(expected, "Write numbers with a decimal point, and no comma")
        if re.match(r"[,;&|]", rest):
            self.fail(expected, 'Join conditions with "and" or "or"')
        self.fail(expected, _QUOTING if rest and rest[0] != ")" else "")
