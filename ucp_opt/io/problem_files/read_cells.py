"""Reading what the written actions say of one attribute, as a whole column."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import text
from ucp_opt.definition import levels
from ucp_opt.definition.counts import Chance, read_chance, sample_size
from ucp_opt.network.attribute import Attribute

UNREAD = object()  # stands for a cell whose mistake is already recorded


@dataclass(frozen=True, eq=False)
class Cells:
    """For each branch: its distribution, its number or NaN, and its sample size or 0."""

    probabilities: Vector
    numbers: Vector
    sample_sizes: Vector


def read_cells(attribute: Attribute, cells: Sequence[Any]) -> tuple[Cells, levels.Faults]:
    reader = _CellReader(attribute)
    positions = reader.positions
    sure = np.array([positions.get(c, -1) if type(c) is str else -1 for c in cells], np.intp)
    numbers: dict[int, float] = {}
    stated: dict[int, list[float]] = {}
    sizes = np.zeros(len(cells))
    faults: levels.Faults = {}
    for row in np.flatnonzero(sure < 0).tolist():
        if cells[row] is UNREAD:
            continue
        try:
            found = reader.read(cells[row])
        except ProblemError as error:
            faults[row] = str(error)
            if len(faults) > limits.REPORTED_ERRORS:
                break
        else:
            if isinstance(found, tuple):
                stated[row], sizes[row] = found
            elif isinstance(found, float):
                numbers[row] = found
            else:
                sure[row] = found

    column = np.zeros((len(cells), len(positions)))
    column[np.arange(len(cells)), sure] = 1.0
    # Every level stays possible in a cell at fault, so that no condition on it is blamed too.
    column[sure < 0] = 1 / len(positions)
    for rule, found_in in ((levels.interpolate, numbers), (levels.complete, stated)):
        if rows := list(found_in):
            column[rows], refused = rule(attribute, np.array(list(found_in.values())))
            faults.update({rows[n]: message for n, message in refused.items()})
    column[list(faults)] = 1 / len(positions)
    written = np.full(len(cells), np.nan)
    written[list(numbers)] = list(numbers.values())
    return Cells(column, written, sizes), faults


class _CellReader:
    """Reads one attribute's cells. A long column repeats itself, so each text is read once."""

    def __init__(self, attribute: Attribute) -> None:
        self.attribute = attribute
        self.positions = {name: level for level, name in enumerate(attribute.levels)}
        self._cells: dict[Any, int | float] = {}
        self._chances: dict[Any, Chance] = {}

    def read(self, cell: Any) -> int | float | tuple[list[float], int]:
        """A level's position, a number, or probabilities (NaN if left out) with a sample size."""
        if type(cell) is not str and isinstance(cell, Mapping):
            return self._probabilities(cell)
        name = text(cell, f"the level of {self.attribute.name}")
        if name not in self._cells:
            self._cells[name] = levels.level_or_number(self.attribute, name)
        return self._cells[name]

    def _probabilities(self, cell: Mapping[Any, Any]) -> tuple[list[float], int]:
        attribute, chances = self.attribute, [math.nan] * len(self.positions)
        stated, counted = [], False
        for name, written in cell.items():
            level = self.positions.get(name)
            if level is None:
                level = levels.exact_level(attribute, name)
            if not math.isnan(chances[level]):
                raise ProblemError(f"{attribute.name}={attribute.levels[level]} is given twice")
            chance = self._chances.get(written) if type(written) is str else None
            if chance is None:
                what = f"the probability of {attribute.name}={attribute.levels[level]}"
                chance = self._chances[written] = read_chance(written, what)
            chances[level] = chance.probability
            stated.append(chance)
            counted = counted or chance.sample_size > 0
        if not counted:
            return chances, 0
        implied = len(chances) == 2 and len(stated) == 1
        return chances, sample_size(stated, f"the probabilities of {attribute.name}", not implied)
