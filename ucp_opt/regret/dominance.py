"""Actions that another beats whatever the weights, found from the weights' signs alone."""

import numpy as np

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.solvers.program import Program

_SAMPLED = 2_000  # rows on which the strongest eliminators are chosen
_FRUITLESS = 8  # eliminators in a row that remove almost nothing, after which the rest stay
_WORTHWHILE = 0.002  # the share of the remaining rows that an eliminator should remove


def undominated(program: Program, expected_values: Vector) -> Indices:
    """In order, every action that can be strictly best, and some that cannot.

    Each action left out is no better than one that is kept, under any feasible weights. Actions
    that are exactly alike are kept or left out together.
    """
    count = expected_values.shape[1]
    if len(expected_values) < 2:
        return np.arange(len(expected_values))
    idle = (program.lower[:count] == 0) & (program.upper[:count] == 0)
    varied = np.flatnonzero((np.ptp(expected_values, axis=0) > ROUNDING) & ~idle)
    if (program.lower[varied] < 0).any() or not len(varied):
        return np.arange(len(expected_values))
    columns = np.ascontiguousarray(expected_values[:, varied].T)
    kept = np.arange(columns.shape[1])
    # A row's share of rows below it in every column is about the product of its shares in each.
    sample = np.sort(columns[:, :: max(1, len(kept) // _SAMPLED)], axis=1)
    reach = sum(
        np.log1p(np.searchsorted(s, c, "right")) for s, c in zip(sample, columns, strict=True)
    )
    reach, fruitless = np.asarray(reach, float), 0
    while fruitless < _FRUITLESS and reach.max() > -np.inf:
        strongest = int(reach.argmax())
        reach[strongest] = -np.inf
        own = columns[:, [strongest]]
        below = np.flatnonzero((columns <= own).all(axis=0))
        beaten = below[(columns[:, below] < own).any(axis=0)]
        fruitless = fruitless + 1 if len(beaten) <= _WORTHWHILE * len(kept) else 0
        if len(beaten):
            kept, reach = np.delete(kept, beaten), np.delete(reach, beaten)
            columns = np.delete(columns, beaten, axis=1)
    return kept
