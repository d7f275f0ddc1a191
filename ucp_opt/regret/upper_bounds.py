"""Upper bounds on many objectives at once, at the cost of no LP."""

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import SIMPLEX
from ucp_opt.solvers.program import Program

_FAR = 1e100  # stands in for a missing bound, since 0 times infinity is no number


def over_bounds(program: Program, objectives: Vector) -> Vector:
    """The greatest value of each objective, one to a line, over the columns' bounds alone."""
    lower = np.maximum(program.lower[: objectives.shape[1]], -_FAR)
    upper = np.minimum(program.upper[: objectives.shape[1]], _FAR)
    return np.maximum(objectives, 0) @ upper + np.minimum(objectives, 0) @ lower


def by_duality(program: Program, objectives: Vector, duals: Vector) -> Vector:
    """Weak duality: multipliers of the right signs, from any solve, bound every objective."""
    count = objectives.shape[1]
    limits = np.where(duals > 0, program.limits[1], program.limits[0])
    duals = np.where(np.isfinite(limits), duals, 0.0)
    left = -program.combination(duals)
    rest = np.where(np.abs(left[count:]) > SIMPLEX * np.abs(left).max(), left[count:], 0.0)
    ends = np.where(rest > 0, program.upper[count:], program.lower[count:])
    constant = duals[duals != 0] @ limits[duals != 0] + rest[rest != 0] @ ends[rest != 0]
    return constant + over_bounds(program, objectives + left[:count])
