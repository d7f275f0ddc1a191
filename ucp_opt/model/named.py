"""The user's named constraints on a block. The block has the last word on what they are now."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pyomo.core as pyo
from pyomo.core.expr import InequalityExpression, RangedExpression
from pyomo.core.expr.relational_expr import RelationalExpression

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.problem import Problem

_HOMES = {"stated": "the analyst's constraints", "answer": "the decision maker's answers"}
USER_KINDS = tuple(_HOMES)


@dataclass(frozen=True)
class _Link:
    """One Pyomo constraint as it was added. `terms` is its left side, if it came as text."""

    expression: Any
    terms: str | None


@dataclass(frozen=True)
class _Statement:
    kind: str
    text: str
    links: dict[str, _Link]


class NamedConstraints:
    """Keeps statements in `block.stated` and `block.answer`, as `name` or `name.1`, `name.2`."""

    def __init__(self, block: Any, problem: Problem, total: Callable[[Vector], Any]) -> None:
        self._block, self._problem, self._total = block, problem, total
        self._statements: dict[str, _Statement] = {}
        for kind in USER_KINDS:
            self._home(kind)

    def _home(self, kind: str) -> Any:
        if self._block.component(kind) is None:
            self._block.add_component(kind, pyo.Constraint(pyo.Any, doc=_HOMES[kind]))
        return self._block.component(kind)

    def _present(self, statement: _Statement) -> Iterator[tuple[str, _Link, Any]]:
        """The links that have not been deleted from the block, each with its constraint."""
        home = self._home(statement.kind)
        return ((key, link, home[key]) for key, link in statement.links.items() if key in home)

    def add(self, name: str, statement: Any, kind: str) -> None:
        if not isinstance(name, str) or not name.strip():
            raise ProblemError(f"a constraint needs a name, and {name!r} is none")
        if kind not in USER_KINDS:
            raise ProblemError(f'a constraint\'s kind is "stated" or "answer", not {kind!r}')
        try:
            links = self._links(statement)
        except ProblemError as error:
            raise ProblemError(f'constraint "{name}": {error}') from None
        keys = [f"{name}.{n}" for n in range(1, len(links) + 1)] if len(links) > 1 else [name]
        for key in (name, *keys):
            if self.has(key) or self._is_direct(key):
                raise ProblemError(
                    f'there is already a constraint "{key}". Remove it, or choose another name'
                )
        home = self._home(kind)
        if not home.active:  # Pyomo would skip the new constraint along with the old ones
            idle = [constraint for constraint in home.values() if not constraint.active]
            home.activate()
            for constraint in idle:
                constraint.deactivate()
        for key, link in zip(keys, links, strict=True):
            home[key] = link.expression
        added = {
            key: _Link(home[key].expr, link.terms) for key, link in zip(keys, links, strict=True)
        }
        self._statements.pop(name, None)
        self._statements[name] = _Statement(kind, str(statement), added)

    def _links(self, statement: Any) -> list[_Link]:
        # As in text, < means <=.
        if isinstance(statement, InequalityExpression):
            return [_Link(InequalityExpression(statement.args, False), None)]
        if isinstance(statement, RangedExpression):
            return [_Link(RangedExpression(statement.args, (False, False)), None)]
        if isinstance(statement, RelationalExpression):
            return [_Link(statement, None)]
        links = []
        for relation in self._problem.relations(statement):
            body, limit = self._total(relation.coefficients), relation.limit
            expression = {"<=": body <= limit, ">=": body >= limit, "==": body == limit}
            links.append(_Link(expression[relation.sense], relation.terms))
        return links

    def has(self, name: str) -> bool:
        """Whether a statement, or one link of a chain, has this name."""
        statement = self._statements.get(name)
        if statement and any(self._present(statement)):
            return True
        return any(name in self._home(kind) for kind in USER_KINDS)

    def _is_direct(self, name: str) -> bool:
        """Whether the user has put a Pyomo constraint of this name on the block themselves."""
        component = self._block.component(name)
        scalar = isinstance(component, pyo.Constraint) and not component.is_indexed()
        return scalar and name != "normalization"

    def remove(self, name: str) -> None:
        if not isinstance(name, str) or name not in self._statements:
            advice = hint(str(name), [*self.texts()], "constraint")
            raise ProblemError(f'the model has no constraint "{name}" {advice}')
        statement = self._statements.pop(name)
        for key, _, _ in self._present(statement):
            del self._home(statement.kind)[key]

    def texts(self) -> dict[str, str]:
        """Each statement as it was given or, after an edit, as Pyomo prints it."""
        found = {}
        for name, statement in self._statements.items():
            present = list(self._present(statement))
            if sum(now.expr is link.expression for _, link, now in present) == len(statement.links):
                found[name] = statement.text
            elif present:
                found[name] = " and ".join(str(now.expr) for _, _, now in present)
        return found

    def owner(self, key: str) -> str:
        """The name of the statement that a link belongs to."""
        name = key.rpartition(".")[0]
        return name if name in self._statements and key in self._statements[name].links else key

    def terms(self) -> dict[tuple[str, str], str]:
        """By kind and name, each link's left side as the user wrote it, unless it was edited."""
        return {
            (statement.kind, key): link.terms
            for statement in self._statements.values()
            for key, link, now in self._present(statement)
            if link.terms and now.expr is link.expression
        }
