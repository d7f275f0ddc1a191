"""What a search chooses among: a problem's actions, or a pool of its plans."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.descriptions import describe_action
from ucp_opt.definition.options import Option
from ucp_opt.language.sums import Term
from ucp_opt.problem import Problem


class Choices(Protocol):
    """Choices go by their positions, which never change."""

    @property
    def names(self) -> Sequence[str]: ...

    @property
    def expected_values(self) -> Vector:
        """Each choice's utility, as a row of coefficients of the weights."""

    @property
    def is_pool(self) -> bool:
        """Whether these are only some of too many to list."""

    def position(self, name: str) -> int: ...

    def expression(self, row: int) -> str:
        """The choice's utility as statement text that stands alone in a file."""

    def option(self, row: int) -> Option:
        """The choice by all its attributes."""


@dataclass(frozen=True)
class ListedActions:
    """The actions of a problem."""

    problem: Problem
    is_pool = False

    @property
    def names(self) -> Sequence[str]:
        return self.problem.actions.names

    @property
    def expected_values(self) -> Vector:
        return self.problem.expected_values

    def position(self, name: str) -> int:
        return self.problem.actions.position(name)

    def expression(self, row: int) -> str:
        return str(Term("ev", self.names[row]))

    def option(self, row: int) -> Option:
        return describe_action(self.problem.actions, row)
