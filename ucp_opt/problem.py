"""A decision problem: a network, the actions to choose among, and what is known so far."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import MappingProxyType, ModuleType
from typing import Any

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.values import shown
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.definition import Definition
from ucp_opt.definition.mistakes import Mistakes
from ucp_opt.definition.questions import Question
from ucp_opt.definition.requirements import Choose
from ucp_opt.definition.screening import Excluded
from ucp_opt.definition.translator import Translator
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
    """An immutable decision problem. Its keywords are the keys of a problem file.

    A keyword that is None counts as left out. To change a problem, edit its `to_dict()` and build
    another.

    Args:
        **keys: Any of these, of which only `attributes` is needed.

            - `attributes`: Name to its levels' `values`, `order` or `utilities`, its `parents`,
              and so on.
            - `actions`: Name to an outcome or a lottery, or a pandas DataFrame.
            - `catalog`: A table with a row for each action: a path, a DataFrame, or options.
            - `bayes_net`: A Bayes net in which each action intervenes.
            - `columns`: Column to action to value, for requirements to compare.
            - `require`: Name to a condition that whatever is chosen must meet.
            - `choose`: "one" action, "several", or an "outcome".
            - `weights`: Bounds on `pi` and `sigma`.
            - `normalize`: Whether utility runs from 0 to 1. It does by default.
            - `constraints`: Name to a statement that is known about the weights.
            - `questions`: Name to a question and the statement that each answer makes.
            - `mistakes`: "none", "typical", or a respondent's `blur` and `slips`.
            - `title`: What to call the problem.

    Raises:
        ProblemError: The data has mistakes. The message has a line for each.
        ConflictError: One action is to be chosen, and none meets the requirements.

    Examples:
        >>> problem = Problem(
        ...     attributes={"dish": {"values": {"fish": 1, "steak": 0}}},
        ...     actions={"harbour": {"dish": "fish"}, "grill": {"dish": {"steak": 0.9}}},
        ... )
        >>> problem
        <Problem: 1 attribute, 2 actions, 0 constraints>
        >>> more = {"columns": {"km": {"harbour": 12, "grill": 3}}, "require": {"near": "km < 5"}}
        >>> Problem.from_dict(problem.to_dict() | more).actions.names
        ('grill',)
    """

    _contents: Definition
    _source: Path | None

    def __init__(self, /, **keys: Any) -> None:
        given = {key: value for key, value in keys.items() if value is not None}
        vars(self).update(_contents=read_problem(given, Location()), _source=None)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Problem":
        """The problem that a file with this content holds.

        Args:
            data: The file's keys and their values. Paths start at the current folder.

        Returns:
            The problem.

        Raises:
            ProblemError: The data has mistakes.
            ConflictError: No action meets the requirements.
        """
        return cls._of(read_problem(data, Location()), None)

    @classmethod
    def _of(cls, contents: Definition, source: Path | None) -> "Problem":
        problem = cls.__new__(cls)
        vars(problem).update(_contents=contents, _source=source)
        return problem

    @property
    def title(self) -> str:
        """What to call the problem, or empty text."""
        return self._contents.title

    @property
    def source(self) -> Path | None:
        """The file that the problem was loaded from, if any."""
        return self._source

    @property
    def network(self) -> Network:
        """The attributes, their levels and their parents."""
        return self._contents.terms.network

    @property
    def normalized(self) -> bool:
        """Whether utility runs from 0 at the worst outcome to 1 at the best."""
        return self._contents.terms.normalized

    @property
    def actions(self) -> Actions:
        """The actions that can be chosen. With `choose: one`, those that meet the requirements."""
        return self._contents.actions

    @property
    def all_actions(self) -> Actions:
        """Every action, also those that the requirements exclude. `ev` may name any of them."""
        return self._contents.terms.actions

    @property
    def choose(self) -> Choose:
        """What is to be chosen: "one" action, "several", or an "outcome"."""
        return self._contents.choose

    @property
    def require(self) -> Mapping[str, str]:
        """Each requirement's name, and its condition as written."""
        return {name: own.text for name, own in self._contents.requirements.items()}

    @property
    def excluded(self) -> Excluded:
        """How many actions the requirements exclude: the `total`, and `by_requirement`."""
        return self._contents.excluded

    @property
    def notices(self) -> tuple[str, ...]:
        """Sentences on what was left out: a catalogue's skipped rows, and excluded actions."""
        return tuple(filter(None, (*self._contents.skipped, self.excluded.sentence())))

    @property
    def mistakes(self) -> Mistakes | None:
        """How often the respondent errs, as `blur` and `slips`. None if answers are certain."""
        return self._contents.mistakes

    @property
    def constraints(self) -> Mapping[str, str]:
        """Each constraint's name, and its statement."""
        return MappingProxyType(self._contents.constraints)

    @property
    def questions(self) -> Mapping[str, Question]:
        """The questions that the problem itself lists, by name."""
        return MappingProxyType(self._contents.questions)

    @cached_property
    def expected_values(self) -> Vector:
        """A row of coefficients for each of `actions`: plain sums, even when normalized."""
        values = self.actions.expected()
        values.setflags(write=False)
        return values

    def utility_range(self) -> Linear:
        """The best outcome's utility minus the worst one's.

        Returns:
            A linear form over the weights.
        """
        return Linear(self._contents.terms.utility_range.copy())

    def linear(self, expression: Any) -> Linear:
        """An expression, in text or SymPy, as a linear form over the weights.

        Args:
            expression: Such as `"ev(harbour) - ev(grill)"`.

        Returns:
            Its `coefficients`, one for each weight, and its `constant`.

        Raises:
            ProblemError: It does not parse, is not linear, or has an unknown name.
        """
        return self._contents.terms.linear(parse_expression(statement_text(expression)))

    def relations(self, statement: Any) -> tuple[Relation, ...]:
        """A statement, in text or SymPy, as one relation for each link of its chain.

        Args:
            statement: Such as `"0.1 <= pi(dish) <= 0.4"`, which has two links.

        Returns:
            The links, each with `coefficients`, a `sense` and a `limit`.

        Raises:
            ProblemError: It does not parse, is not linear, or has an unknown name.
        """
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
        """An expression or a statement in SymPy, written out over the weights.

        Args:
            text: The expression or the statement.

        Returns:
            A SymPy expression or relation in the symbols of `symbolic_weights`.

        Raises:
            ProblemError: It does not parse, is not linear, or has an unknown name.
        """
        return _symbolic().to_sympy(self._contents.terms, statement_text(text))

    def symbolic_weights(self) -> dict[str, Any]:
        """The weights in SymPy.

        Returns:
            Each weight's name and its symbol.
        """
        return _symbolic().weights(self.network)

    def symbolic_regret(self, action: str, rival: str | None = None) -> Any:
        """An action's regret in SymPy.

        Args:
            action: The action that is taken.
            rival: The action that it is compared with. Without one, all that can be chosen.

        Returns:
            `ev(rival) - ev(action)`, or its `Max` over the rivals.

        Raises:
            ProblemError: An action is unknown, the requirements exclude it, or the choice is
                among plans.
        """
        if self.choose != "one":
            raise ProblemError(
                f'with "choose: {self.choose}" the rivals are too many to write out. '
                "Use RegretModel.max_regret, or symbolic() on one difference of utilities"
            )
        return _symbolic().regret(Translator(self.actions, self.normalized), action, rival)

    def symbolic_domination(self, attribute: str | None = None) -> list[Any]:
        """The conditions under which an attribute dominates its children, in SymPy.

        Args:
            attribute: Its name. Without one, every attribute.

        Returns:
            The inequalities.

        Raises:
            ProblemError: The attribute is unknown, or there are too many to write out.
        """
        return _symbolic().domination(self.network, attribute)

    def to_dict(self) -> dict[str, Any]:
        """The problem as plain data. A catalogue's rows become `actions` and `columns`.

        Returns:
            New data, from which `from_dict` builds an equal problem.
        """
        return write_problem(self._contents)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a file that loads as an equal problem. It is written whole or not at all.

        Args:
            path: The file, which is JSON if named so, and otherwise YAML. One that exists is
                replaced.

        Raises:
            ProblemError: The file cannot be written.
        """
        target = _path(path)
        data = write_problem(self._contents, target.resolve().parent)
        write_atomically(target, dump_document(data, json=target.suffix.lower() == ".json"))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        return self._contents.same_as(other._contents)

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
    """Read a problem from a file. Saved answers are not read.

    Args:
        path: A YAML or JSON file. Paths inside it start at its folder.

    Returns:
        The problem, with `path` as its `source`.

    Raises:
        ProblemError: The file cannot be read, or has mistakes. Each is given with its line.
        ConflictError: One action is to be chosen, and none meets the requirements.
    """
    source = _path(path)
    return Problem._of(read_problem(*read_document(source)), source)


def definition_of(problem: Problem) -> Definition:
    """The problem's parts, for the library's other packages."""
    return problem._contents


def with_network(problem: Problem, network: Network) -> Problem:
    """The problem on a network with the same attributes, levels and parents, but other tables."""
    contents = problem._contents
    every = replace(problem.all_actions, network=network)
    screened = problem.actions is not problem.all_actions
    actions = replace(problem.actions, network=network) if screened else every
    terms = Translator(every, problem.normalized)
    return Problem._of(replace(contents, terms=terms, actions=actions), problem.source)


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
