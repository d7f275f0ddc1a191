"""The notations in which a caller may give a statement: text or SymPy."""

from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import shown


def statement_text(statement: Any) -> str:
    """A statement or expression, given as text or in SymPy, as text."""
    if isinstance(statement, str):
        return str(statement)
    if any(kind.__module__.startswith("sympy.") for kind in type(statement).__mro__):
        from ucp_opt.language.from_sympy import from_sympy

        return from_sympy(statement)
    if isinstance(statement, bool):
        raise ProblemError(
            f"the statement is just {statement}. In SymPy, write Eq(left, right) for =="
        )
    raise ProblemError(
        f'a statement is text such as "pi(price) <= 0.3", but this one is {shown(statement)}'
    )
