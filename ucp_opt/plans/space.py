"""What every kind of plan has in common."""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import UCPError
from ucp_opt.definition.options import Option
from ucp_opt.language.sums import Sum
from ucp_opt.plans.encoding import Encoding
from ucp_opt.problem import Problem
from ucp_opt.solvers.lp import LP

# Names of actions, attribute -> level, or variable -> value.
Content = Sequence[str] | Mapping[str, Any]

NAME_LENGTH = 40  # a plan whose content takes more characters is named by a code


@dataclass(frozen=True, eq=False)
class Plan:
    """One plan.

    Attributes:
        values: Its utility, as one coefficient for each weight.
        content: What the user is given.
        facts: What its space needs in order to describe it.
        point: Its columns in the encoding, if they are known.
    """

    values: Vector
    content: Content
    facts: Vector
    point: Vector | None = None


class Space(ABC):
    """All the plans of one problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem

    @cached_property
    def encoding(self) -> Encoding:
        return self._encode()

    @abstractmethod
    def _encode(self) -> Encoding: ...

    @abstractmethod
    def plan_at(self, point: Vector) -> Plan:
        """The plan at a feasible point of the encoding."""

    @abstractmethod
    def read(self, content: Any) -> Plan | None:
        """The plan that a user has spelled out, or None for text that spells none.

        Raises:
            ProblemError: It is not a plan of this space.
        """

    @abstractmethod
    def utility(self, plan: Plan) -> Sum:
        """The plan's utility in terms that stand alone in a file."""

    @abstractmethod
    def option(self, plan: Plan) -> Option:
        """The plan by its attributes, without a name."""

    @abstractmethod
    def why_empty(self, lp: LP) -> UCPError:
        """The error to raise when there is no plan."""

    def name(self, plan: Plan) -> str:
        """The same in every run, so that a name never stands for two plans."""
        return coded(repr(plan.content))

    def slacks(self, plan: Plan) -> dict[str, float | None]:
        return {}

    def column_name(self, column: int) -> str:
        raise IndexError(column)


def coded(text: str) -> str:
    return f"plan {hashlib.sha256(text.encode()).hexdigest()[:5]}"
