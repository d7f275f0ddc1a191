"""Upper bounds on many objectives at once, at the cost of no LP."""

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import SIMPLEX
from ucp_opt.solvers.program import Program

_FAR = 1e100  # stands in for a missing bound, since 0 times infinity is no number


class Box:
    """A least and a greatest value for each of a program's first `count` columns."""

    def __init__(self, program: Program, count: int) -> None:
        self._program = program
        self.lower = np.maximum(program.lower[:count], -_FAR)
        self.upper = np.minimum(program.upper[:count], _FAR)
        # A step has no bound of its own, but cannot pass the total that it is part of.
        for row in program.rows if (self.upper == _FAR).any() else ():
            if row.kind == "total" and (row.columns < count).all():
                ends = np.where(
                    row.coefficients > 0, self.lower[row.columns], self.upper[row.columns]
                )
                room, parts = row.upper - row.coefficients @ ends, row.coefficients > 0
                implied = ends[parts] + room / row.coefficients[parts]
                self.upper[row.columns[parts]] = np.minimum(self.upper[row.columns[parts]], implied)

    def greatest(self, objectives: Vector) -> Vector:
        """The greatest value in the box of each objective, one to a line."""
        return np.maximum(objectives, 0) @ self.upper + np.minimum(objectives, 0) @ self.lower

    def by_duality(self, objectives: Vector, duals: Vector) -> Vector:
        """Weak duality: multipliers of the right signs, from any solve, bound every objective."""
        program, count = self._program, len(self.lower)
        limits = np.where(duals > 0, program.limits[1], program.limits[0])
        duals = np.where(np.isfinite(limits), duals, 0.0)
        left = -program.combination(duals)
        rest = np.where(np.abs(left[count:]) > SIMPLEX * np.abs(left).max(), left[count:], 0.0)
        ends = np.where(rest > 0, program.upper[count:], program.lower[count:])
        constant = duals[duals != 0] @ limits[duals != 0] + rest[rest != 0] @ ends[rest != 0]
        return constant + self.greatest(objectives + left[:count])
