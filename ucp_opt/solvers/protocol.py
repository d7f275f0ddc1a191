"""What the library asks of a solver."""

from collections.abc import Sequence
from enum import Enum, auto
from typing import Protocol

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.solvers.program import Row


class Status(Enum):
    OPTIMAL = auto()
    INFEASIBLE = auto()
    UNBOUNDED = auto()
    DOUBTFUL = auto()  # no optimum, for a reason that has to be confirmed


class Solver(Protocol):
    """One problem that stays loaded. Rows and columns count from 0.

    Arguments come validated and scaled. Any other end than a `Status` is a `SolverError`.
    """

    description: str

    def reset(self, integer: Mask) -> None:
        """Start again with these columns and no rows."""

    def set_bounds(self, column: int, lower: float, upper: float) -> None: ...

    def add_rows(self, rows: Sequence[Row]) -> None: ...

    def set_limits(self, row: int, lower: float, upper: float) -> None: ...

    def drop_rows(self, rows: Sequence[int]) -> Sequence[int]:
        """Delete, and return, those of these rows that can go without harm to the basis."""

    def maximize(self, objective: Vector, tolerance: float) -> Status:
        """Solve. The tolerance is a wish, which the user's own options outrank."""

    def point(self) -> Vector: ...

    def duals(self) -> Vector | None:
        """The rows' dual values under either sign convention, or None if there are none."""
