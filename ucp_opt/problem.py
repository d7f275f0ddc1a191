"""A decision problem: a network, the actions to choose among, and what is known so far."""

import os
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import MappingProxyType, ModuleType
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.values import shown
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.definition import Definition
from ucp_opt.definition.questions import Question
from ucp_opt.io.problem_files.reader import read_problem
from ucp_opt.io.problem_files.writer import write_problem
from ucp_opt.io.text.documents import dump_document, read_document
from ucp_opt.io.text.files import write_atomically
from ucp_opt.io.text.locations import Location
from ucp_opt.language.linear import Linear, Relation
from ucp_opt.language.notations import statement_text
from ucp_opt.language.statements import parse_expression
from ucp_opt.network.network import Network


class Problem:
    """An immutable problem. Its keywords are the keys of a problem file.

    They are `attributes`, `actions`, `catalog`, `bayes_net`, `weights`, `normalize`,
    `constraints`, `questions` and `title`.

    >>> Problem(
    ...     attributes={"dish": {"values": {"fish": 1, "steak": 0}}},
    ...     actions={"harbour": {"dish": "fish"}, "grill": {"dish": {"steak": 0.9}}},
    ... )
    <Problem: 1 attribute, 2 actions, 0 constraints>
    """

    _contents: Definition
    _source: Path | None

    def __init__(self, /, **keys: Any) -> None:
        given = {key: value for key, value in keys.items() if value is not None}
        vars(self).update(_contents=read_problem(given, Location()), _source=None)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Problem":
        """The problem that a file with this content holds. Paths start at the current folder."""
        return cls._of(read_problem(data, Location()), None)

    @classmethod
    def _of(cls, contents: Definition, source: Path | None) -> "Problem":
        problem = cls.__new__(cls)
        vars(problem).update(_contents=contents, _source=source)
        return problem

    @property
    def title(self) -> str:
        return self._contents.title

    @property
    def source(self) -> Path | None:
        """The file that the problem was loaded from, if any."""
        return self._source

    @property
    def network(self) -> Network:
        return self._contents.terms.network

    @property
    def normalized(self) -> bool:
        """Whether utility runs from 0 at the worst outcome to 1 at the best."""
        return self._contents.terms.normalized

    @property
    def actions(self) -> Actions:
        return self._contents.terms.actions

    @property
    def constraints(self) -> Mapping[str, str]:
        return MappingProxyType(self._contents.constraints)

    @property
    def questions(self) -> Mapping[str, Question]:
        return MappingProxyType(self._contents.questions)

    @cached_property
    def expected_values(self) -> Vector:
        """A row of coefficients for each action. These are plain sums, even when normalized."""
        values = self.actions.expected()
        values.setflags(write=False)
        return values

    def utility_range(self) -> Linear:
        """The best outcome's utility minus the worst one's."""
        return Linear(self._contents.terms.utility_range.copy())

    def linear(self, expression: Any) -> Linear:
        """An expression, in text or SymPy, as a linear form over the weights."""
        return self._contents.terms.linear(parse_expression(statement_text(expression)))

    def relations(self, statement: Any) -> tuple[Relation, ...]:
        """A statement, in text or SymPy, as one relation for each link of its chain."""
        text, terms = statement_text(statement), self._contents.terms
        relations = terms.relations(text)
        if text not in self._warned:
            for warning in terms.warnings(text, f'"{text}"'):
                self._warned.add(text)
                warn(warning)
        return relations

    @cached_property
    def _warned(self) -> set[str]:
        """The statements that need no more warnings. The problem's own had theirs when read."""
        answers = (a for question in self.questions.values() for a in question.answers.values())
        return {*self.constraints.values(), *(answer.constraint for answer in answers)}

    def symbolic(self, text: Any) -> Any:
        """An expression or a statement in SymPy, written out over the weights."""
        return _symbolic().to_sympy(self._contents.terms, statement_text(text))

    def symbolic_weights(self) -> dict[str, Any]:
        """Each weight's name and its SymPy symbol."""
        return _symbolic().weights(self.network)

    def symbolic_regret(self, action: str, rival: str | None = None) -> Any:
        """`ev(rival) - ev(action)` in SymPy. Without a rival, its `Max` over all actions."""
        return _symbolic().regret(self._contents.terms, action, rival)

    def symbolic_domination(self, attribute: str | None = None) -> list[Any]:
        """The SymPy inequalities by which an attribute, or every one, dominates its children."""
        return _symbolic().domination(self.network, attribute)

    def to_dict(self) -> dict[str, Any]:
        """The problem as plain data, from which `from_dict` builds an equal one."""
        return write_problem(self._contents)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that loads as an equal problem: JSON if named so, and otherwise YAML."""
        target = _path(path)
        data = write_problem(self._contents, target.resolve().parent)
        write_atomically(target, dump_document(data, json=target.suffix.lower() == ".json"))

    def _identity(self) -> list[Any]:
        """All that makes two problems equal, in order. Where they came from is no part of it."""
        actions, attributes = self.actions, self.network.attributes
        return [
            (self.title, self.normalized, self.network.quantified, actions.names),
            [[getattr(a, f.name) for f in fields(a) if f.name != "table"] for a in attributes],
            [*self.constraints.items(), *self.questions.items()],
            {row: belief.written() for row, belief in actions.inferred.items()},
        ]

    def _arrays(self) -> list[Any]:
        tables = (attribute.table for attribute in self.network.attributes)
        return [*tables, self.actions.counts, self.actions.chances, *self.actions.probabilities]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return self._identity() == other._identity() and all(
            map(np.array_equal, self._arrays(), other._arrays())
        )

    def __hash__(self) -> int:
        return hash((self.title, self.actions.names, self.network.sizes))

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Problem cannot be changed. Edit its to_dict() and build another")

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._contents, self._source)

    def __repr__(self) -> str:
        sizes = {
            "attribute": len(self.network.attributes),
            "action": len(self.actions),
            "constraint": len(self.constraints),
        }
        counts = ", ".join(f"{n:,} {thing}{'' if n == 1 else 's'}" for thing, n in sizes.items())
        return f"<Problem{f' {self.title!r}' if self.title else ''}: {counts}>"


def load(path: str | os.PathLike[str]) -> Problem:
    """Read a problem from a YAML or JSON file."""
    source = _path(path)
    return Problem._of(read_problem(*read_document(source)), source)


def definition_of(problem: Problem) -> Definition:
    """The problem's parts, for the library's other packages."""
    return problem._contents


def require_problem(value: Any) -> None:
    if not isinstance(value, Problem):
        raise ProblemError(
            f"this needs a Problem, but it was given something of type {type(value).__name__}. "
            "Use load(path), or a model's .problem"
        )


def _symbolic() -> ModuleType:
    """SymPy is slow to import, and most runs never need it."""
    return import_module("ucp_opt.definition.symbolic")


def _path(path: Any) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise ProblemError(f"a problem file is given by its path, but this is {shown(path)}")
    return Path(path)
