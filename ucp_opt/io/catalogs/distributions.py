"""From the columns of one attribute to the probabilities of its levels."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.definition.counts import Chance, as_counted, sample_size
from ucp_opt.definition.levels import Faults, complete, interpolate
from ucp_opt.io.catalogs.columns import Column
from ucp_opt.io.text.locations import ErrorList


class Distributions(NamedTuple):
    """An array of actions by levels, and each action's number and sample size, if any has one."""

    probabilities: Vector
    numbers: Vector | None = None
    sizes: Vector | None = None


def attribute_distributions(
    columns: Sequence[Column], marks: Sequence[str], kept: Sequence[int]
) -> Distributions:
    errors = ErrorList()
    if columns[0].level is None:
        found, faults = _from_levels(columns[0], marks[0], kept)
    else:
        found, faults = _from_chances(columns, marks, kept, errors)
    columns[0].report(faults, kept, errors)
    errors.raise_any()
    return found


def _from_levels(column: Column, mark: str, kept: Sequence[int]) -> tuple[Distributions, Faults]:
    probabilities = np.zeros((len(kept), len(column.attribute.levels)))
    values, faults = column.values(mark, kept)
    numeric = np.flatnonzero(~np.isnan(values))
    named = np.flatnonzero(np.isnan(values)).tolist()
    probabilities[named, [column.named.get(column.cells[kept[row]], 0) for row in named]] = 1.0
    probabilities[numeric], outside = interpolate(column.attribute, values[numeric])
    faults |= {int(numeric[at]): message for at, message in outside.items()}
    return Distributions(probabilities, values if len(numeric) else None), faults


def _from_chances(
    columns: Sequence[Column], marks: Sequence[str], kept: Sequence[int], errors: ErrorList
) -> tuple[Distributions, Faults]:
    attribute = columns[0].attribute
    stated = np.full((len(kept), len(attribute.levels)), np.nan)
    for column, mark in zip(columns, marks, strict=True):
        stated[:, column.level], faults = column.values(mark, kept)
        column.report(faults, kept, errors)
    errors.raise_any()
    probabilities, faults = complete(attribute, stated)
    if not any(column.counts for column in columns):
        return Distributions(probabilities), faults
    sizes = np.zeros(len(kept))
    is_whole = len(columns) > 1 or len(attribute.levels) != 2
    for row, i in enumerate(kept):
        chances = [c.counts.get(c.cells[i], Chance(float(stated[row, c.level]))) for c in columns]
        try:
            sizes[row] = sample_size(chances, f"the probabilities of {attribute.name}", is_whole)
        except ProblemError as error:
            faults[row] = str(error)
    return Distributions(as_counted(probabilities, sizes[:, None]), sizes=sizes), faults
