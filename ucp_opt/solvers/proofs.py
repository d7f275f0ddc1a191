"""Checks of what a solver claims, made on the program as it was written."""

import math

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.solvers.program import Program


def feasible(program: Program, point: Vector) -> bool:
    """Whether a point lies within the rows and bounds, up to a solver's tolerance."""
    lower, upper = program.limits
    value, magnitude = program.activity(point)
    outside = np.abs(np.clip(point, program.lower, program.upper) - point)
    return bool(
        (np.maximum(lower - value, value - upper) <= FEASIBLE * magnitude).all()
        and (outside <= FEASIBLE * (program.unit + np.abs(point))).all()
    )


def proves(program: Program, objective: Vector, point: Vector, duals: Vector) -> bool:
    """Whether these duals show that nothing beats the point."""
    rates = np.concatenate([duals, objective - program.combination(duals)])
    lower, upper = program.limits
    limits = np.where(rates > 0, np.append(upper, program.upper), np.append(lower, program.lower))
    noise = 10 * FEASIBLE * np.abs(objective).max()
    matters = np.abs(rates) * np.append(program.sizes, np.ones(program.width)) > noise
    if np.isinf(limits[matters]).any():
        return False
    gap = rates[matters] @ limits[matters] - objective @ point
    return bool(abs(gap) <= noise * (program.unit + np.abs(point).sum()))


def rays(program: Program) -> Program:
    """The directions, at most 1 long in each column, in which a program's points go on for ever."""
    return Program(
        np.where(np.isinf(program.lower), -1.0, 0.0),
        np.where(np.isinf(program.upper), 1.0, 0.0),
        np.zeros_like(program.integer),
        tuple(row.limited(_end(row.lower), _end(row.upper)) for row in program.rows),
    )


def _end(limit: float) -> float:
    return limit if math.isinf(limit) else 0.0
