"""One attribute: its levels, how they rank in each context, and how people speak of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.formatting import with_unit
from ucp_opt.base.names import Names
from ucp_opt.base.numbers import parse_number

Bounds = tuple[float, float]
SHAPES = ("concave", "convex")


@dataclass(frozen=True, eq=False)
class Attribute:
    """One node of a network.

    `table` holds the numbers as written: local values on any scale, or utilities. It has a row
    for each context, with the last parent's level changing fastest, and a column for each level.
    The contexts in `ordered` are known only by their order, and their rows hold ranks, with 0
    for the worst. Bounds are None where the user chose none. `amounts` maps a name such as
    "cost" to a number for each level.
    """

    name: str
    levels: tuple[str, ...]
    parents: tuple[str, ...]
    table: Vector
    pi_bounds: Bounds | None = None
    sigma_bounds: Bounds | None = None
    ordered: frozenset[int] = frozenset()
    shape: str = ""
    label: str = ""
    unit: str = ""
    description: str = ""
    amounts: Mapping[str, tuple[float, ...]] = field(default_factory=dict)

    @cached_property
    def values(self) -> Vector:
        """The local values: each row rescaled to run from 0 to 1, or all 0 if it is flat.

        In an ordered context only their order means anything.
        """
        span = np.ptp(self.table, axis=1, keepdims=True)
        return (self.table - self.table.min(axis=1, keepdims=True)) / np.where(span > 0, span, 1)

    @cached_property
    def level_names(self) -> Names:
        return Names(self.levels)

    def level(self, name: str) -> int:
        return self.level_names.find(name, self.name, "level")

    def ranking(self, context: int) -> list[list[int]]:
        """The levels from best to worst, with tied ones together."""
        groups: dict[float, list[int]] = {}
        for level, value in enumerate(self.table[context].tolist()):
            groups.setdefault(value, []).append(level)
        return [groups[value] for value in sorted(groups, reverse=True)]

    @cached_property
    def numeric_levels(self) -> tuple[Vector, Indices]:
        """The numbers that the levels spell, in rising order, and those levels."""
        # A level with a slash is more likely a season or a date, such as 2024/25, than a fraction.
        spelled = [None if "/" in level else parse_number(level) for level in self.levels]
        pairs = sorted((number, at) for at, number in enumerate(spelled) if number is not None)
        return np.array([n for n, _ in pairs], float), np.array([at for _, at in pairs], np.intp)

    @property
    def is_numeric(self) -> bool:
        """Whether every level is a number, and no two are the same one."""
        return len(set(self.numeric_levels[0].tolist())) == len(self.levels)

    @cached_property
    def _is_quantity(self) -> bool:
        """Whether more is always better, or always worse. That is seldom so of codes."""
        rises = np.diff(self.table[0, self.numeric_levels[1]])
        return self.is_numeric and bool((rises > 0).all() or (rises < 0).all())

    @property
    def title(self) -> str:
        """What to call the attribute in front of a person."""
        return self.label or self.name

    def in_words(self, level: str | float) -> str:
        """A level or an amount with the attribute's unit, such as €1,450."""
        if isinstance(level, str):
            number = parse_number(level)
            if number is None or not set(level).isdisjoint("/%"):
                return level
            if not self.unit and not (self._is_quantity and with_unit(number, "").count(",")):
                return level
            return with_unit(number, self.unit)
        percent = all(name.endswith("%") for name in self.levels)
        return with_unit(float(f"{level * 100**percent:.9g}"), "%" if percent else self.unit)
