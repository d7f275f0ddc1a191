"""Units for a user's continuous variables, in which solvers' tolerances mean the same for all."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import SolverError
from ucp_opt.plans.encoding import Encoding
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

_LEAST = 64  # a smaller unit would change nothing that matters


def units_of(encoding: Encoding, weights: Vector, lp: LP) -> Vector:
    """For each column, a power of two near the size at which it starts to matter.

    A euro of a cost in millions adds 1e-7 to utility, and a solver takes so little for nothing.
    The sizes come from the rows at one good fractional plan, since bounds are often loose.
    """
    program, units = encoding.program, np.ones(encoding.program.width)
    with suppress(SolverError):
        if found := lp.maximize(encoding.relaxed(), encoding.objective(weights)):
            rows, columns, coefficients = program.entries
            activity = np.bincount(rows, np.abs(coefficients * found.point[columns]))[rows]
            sizes = np.maximum(np.abs(program.lower), np.abs(program.upper))
            np.minimum.at(
                sizes, columns[activity > 0], (activity / np.abs(coefficients))[activity > 0]
            )
            np.minimum.at(sizes, encoding.features.columns, 1 / np.abs(encoding.features.sizes))
            scaled = ~program.integer & (sizes >= _LEAST) & np.isfinite(sizes)
            units[scaled] = 2.0 ** np.floor(np.log2(sizes[scaled]))
    return units


def in_units(encoding: Encoding, units: Vector) -> Encoding:
    if (units == 1).all():
        return encoding
    old = encoding.program
    rows = tuple(
        replace(row, coefficients=row.coefficients * units[row.columns]) for row in old.rows
    )
    program = Program(old.lower / units, old.upper / units, old.integer, rows)
    features = replace(
        encoding.features, sizes=encoding.features.sizes * units[encoding.features.columns]
    )
    return replace(encoding, program=program, features=features, grain=encoding.grain / units)
