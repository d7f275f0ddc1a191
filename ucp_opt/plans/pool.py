"""The plans found so far. They stand in for a problem's actions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names
from ucp_opt.base.values import shown
from ucp_opt.definition.options import Option
from ucp_opt.plans.space import Plan, Space

_DIGITS = 11  # plans whose coefficients agree to this many decimals are one


class Growing:
    """A matrix to which rows are added, at a constant cost for each."""

    def __init__(self, width: int) -> None:
        self._rows, self._count = np.empty((16, width)), 0

    def __len__(self) -> int:
        return self._count

    @property
    def rows(self) -> Vector:
        return self._rows[: self._count]

    def append(self, row: Vector) -> int:
        if self._count == len(self._rows):
            self._rows = np.concatenate([self._rows, np.empty_like(self._rows)])
        self._rows[self._count] = row
        self._count += 1
        return self._count - 1


def key_of(numbers: Vector) -> bytes:
    return (numbers.round(_DIGITS) + 0.0).tobytes()


class Pool:
    """Choices that only grow, so a position always means the same plan."""

    is_pool = True

    def __init__(self, space: Space) -> None:
        self.space = space
        self.plans: list[Plan] = []
        self.names: list[str] = []
        self._values = Growing(space.problem.network.weight_count)
        self._positions: dict[bytes, int] = {}
        self._by_name: dict[str, int] = {}

    @property
    def expected_values(self) -> Vector:
        return self._values.rows

    def add(self, plan: Plan) -> int:
        """The position of this plan, or of an earlier one of equal utility under all weights."""
        key = key_of(plan.values)
        return self._positions[key] if key in self._positions else self._append(plan)

    def _append(self, plan: Plan) -> int:
        name = self.space.name(plan)
        while name in self._by_name:
            name += "'"
        self._positions.setdefault(key_of(plan.values), len(self.plans))
        self._by_name[name] = len(self.plans)
        self.plans.append(plan)
        self.names.append(name)
        return self._values.append(plan.values)

    def knows(self, name: str) -> bool:
        return Names(self.names).get(name) is not None or self.space.read(name) is not None

    def adopt(self, other: "Pool | Listed", row: int) -> int:
        """The position here of a plan from another model of the same problem."""
        return self.position(
            (other.pool if isinstance(other, Listed) else other).plans[row].content
        )

    def position(self, name: Any) -> int:
        """A plan by its name, or by its content, which need not be in the pool yet."""
        if isinstance(name, str) and (found := Names(self.names).get(name)) is not None:
            return found
        plan = self.space.read(name)
        if plan is None:
            raise ProblemError(
                f"no plan found so far is named {shown(name)}. Spell the plan out, as in the "
                '"plan" of a result'
            )
        same = (at for at, each in enumerate(self.plans) if each.content == plan.content)
        position = next(same, None)
        return self._append(plan) if position is None else position

    def expression(self, row: int) -> str:
        return str(self.space.utility(self.plans[row]))

    def option(self, row: int) -> Option:
        return replace(self.space.option(self.plans[row]), name=self.names[row])

    def as_it_stands(self) -> "Listed":
        return Listed(self, tuple(self.names), self.expected_values)


@dataclass(frozen=True, eq=False)
class Listed:
    """The plans that a pool held at one time."""

    pool: Pool
    names: Sequence[str]
    expected_values: Vector
    is_pool = True

    def position(self, name: str) -> int:
        return Names(self.names).find(name, "the pool", "plan")

    def expression(self, row: int) -> str:
        return self.pool.expression(row)

    def option(self, row: int) -> Option:
        return self.pool.option(row)
