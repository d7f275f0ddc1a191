"""What the library asks of a solver."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto
from typing import Any, Protocol

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.solvers.effort import Effort
from ucp_opt.solvers.program import Row


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    DOUBTFUL = auto()  # no optimum, for a reason that has to be confirmed
    STOPPED = auto()  # the clock of its `Effort` ran out


class Solver(Protocol):
    """One problem that stays loaded. Rows and columns count from 0.

    Arguments come validated and scaled. Any other end than a `Status` is a `SolverError`.
    """

    description: str
    settings: Mapping[str, Any]  # the user's options, wherever they were set

    def usable(self) -> bool:
        """Whether the current thread may call it."""

    def reset(self, integer: Mask) -> None:
        """Start again with these columns and no rows."""

    def set_bounds(self, column: int, lower: float, upper: float) -> None: ...

    def add_rows(self, rows: Sequence[Row]) -> None: ...

    def set_limits(self, row: int, lower: float, upper: float) -> None: ...

    def drop_rows(self, rows: Sequence[int]) -> Sequence[int]:
        """Delete, and return, those of these rows that can go without harm to the basis."""

    def maximize(self, objective: Vector, tolerance: float, effort: Effort | None) -> Status:
        """Solve. The tolerance is a wish, which the user's own options outrank.

        An effort comes with every integer program, and with no other.
        """

    def point(self) -> Vector: ...

    def progress(self) -> tuple[Vector | None, float | None]:
        """An integer search's best point and its bound on the optimum, each if it has one."""

    def duals(self) -> Vector | None:
        """The rows' dual values under either sign convention, or None if there are none."""
