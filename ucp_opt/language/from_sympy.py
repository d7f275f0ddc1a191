"""SymPy's expressions and relations as statement text."""

import math
from typing import Any

import sympy

from ucp_opt.base.errors import ProblemError
from ucp_opt.language.statements import parse_expression
from ucp_opt.language.sums import Sum

_SENSES = {"<=": "<=", "<": "<=", ">=": ">=", ">": ">=", "==": "=="}


def from_sympy(value: Any) -> str:
    """A SymPy expression, relation or conjunction of relations, as text."""
    if isinstance(value, sympy.Expr):
        return str(_sum(value))
    links = list(value.args) if isinstance(value, sympy.And) else [value]
    if not all(getattr(link, "rel_op", None) in _SENSES for link in links):
        raise ProblemError(
            f"SymPy's {value} is not a statement. Compare weights with <=, >= or Eq(left, right)"
        )
    if len(links) > 1 and links[0].lhs in links[1].args:
        links[0] = links[0].reversed
    side = links[0].lhs
    parts = [str(_sum(side))]
    for link in links:
        onward = link.reversed if link.rhs == side else link
        # Adding the same to both sides of a link makes it start where the last one ended.
        side = onward.rhs + (side - onward.lhs)
        parts += [_SENSES[onward.rel_op], str(_sum(side))]
    return " ".join(parts)


def _sum(expression: Any) -> Sum:
    if expression.is_number:
        if not expression.is_real:
            raise ProblemError(f"{expression} is not a finite real number")
        return Sum().add(Sum(constant=float(expression)), 1)
    if expression.is_Symbol:
        return parse_expression(expression.name)
    if expression.is_Add:
        total = Sum()
        for part in expression.as_ordered_terms():
            total.add(_sum(part), 1)
        return total
    if expression.is_Mul:
        return math.prod(map(_sum, expression.args), start=Sum(constant=1.0))
    raise ProblemError(f"{expression} is not linear. Only add terms, and multiply them by numbers")
