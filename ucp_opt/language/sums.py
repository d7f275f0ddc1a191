"""What a statement is parsed into: sums of terms, whose names are not yet looked up."""

from collections.abc import Callable
from dataclasses import dataclass, field

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import quote
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.network.layout import KINDS, Weight


@dataclass(frozen=True)
class Term:
    """`pi`, `sigma`, `step`, `u` or `ev`, with the names as they were written.

    `subject` is the attribute, the action, "best" or "worst". It is None for `u` of an outcome.
    `level` is the level whose `step` is meant.
    """

    kind: str
    subject: str | None
    levels: tuple[tuple[str, str], ...] = ()
    level: str | None = None

    @classmethod
    def of(cls, weight: Weight) -> "Term":
        return cls(weight.kind, weight.attribute, weight.given, weight.level)

    @property
    def is_weight(self) -> bool:
        return self.kind in KINDS

    def __str__(self) -> str:
        levels = ", ".join(f"{quote(name)}={quote(level)}" for name, level in self.levels)
        level = "" if self.level is None else f"={quote(self.level)}"
        parts = [levels] if self.subject is None else [quote(self.subject) + level, levels]
        return f"{self.kind}({(', ' if self.kind == 'u' else ' | ').join(filter(None, parts))})"


@dataclass
class Sum:
    """Terms with their multipliers, and a constant."""

    terms: dict[Term, float] = field(default_factory=dict)
    constant: float = 0.0

    def add(self, other: "Sum", times: float) -> "Sum":
        """Add a multiple of `other` to this sum, in place."""
        for term, multiplier in other.terms.items():
            self.terms[term] = _plus(self.terms.get(term, 0.0), multiplier * times)
        self.constant = _plus(self.constant, other.constant * times)
        return self

    def __mul__(self, other: "Sum") -> "Sum":
        if self.terms and other.terms:
            raise ProblemError(
                f"{next(iter(self.terms))} is multiplied by {next(iter(other.terms))}, which is "
                "not linear. Multiply terms only by numbers"
            )
        return Sum().add(other, self.constant) if other.terms else Sum().add(self, other.constant)

    def __truediv__(self, other: "Sum") -> "Sum":
        if other.terms:
            raise ProblemError(
                f"dividing by {next(iter(other.terms))} is not linear. Multiply both sides by it"
            )
        if other.constant == 0:
            raise ProblemError("the statement divides by 0")
        terms = {term: multiplier / other.constant for term, multiplier in self.terms.items()}
        return Sum().add(Sum(terms, self.constant / other.constant), 1)

    def __str__(self) -> str:
        """Text that parses back to the very same numbers."""
        return " ".join(self.parts(str, exact, " * "))

    def parts(
        self, term: Callable[[Term], str], number: Callable[[float], str], times: str
    ) -> list[str]:
        """Each term and then the constant, with their signs, in some notation."""
        parts = [
            f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else number(abs(c)) + times}{term(each)}"
            for each, c in self.terms.items()
        ]
        if self.constant or not parts:
            parts.append(f"{'-' if self.constant < 0 else '+'} {number(abs(self.constant))}")
        parts[0] = parts[0][2:] if parts[0].startswith("+") else f"-{parts[0][2:]}"
        return parts


def _plus(first: float, second: float) -> float:
    total = first + second
    if not abs(total) <= limits.MAGNITUDE:
        raise ProblemError(
            f"the number {total:g} is too large: the limit is {limits.MAGNITUDE:g}. "
            "Use larger units"
        )
    return 0.0 if abs(total) <= ROUNDING * abs(first) else total
