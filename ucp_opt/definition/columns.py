"""What a requirement compares: a number or a word for each action, or for each level."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import fold, hint
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.values import is_absent, number, shown, text
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.levels import level_or_number
from ucp_opt.definition.requirements import compare
from ucp_opt.language.conditions import Operator
from ucp_opt.network.attribute import Attribute

Value = float | str | None  # a number, words, or an empty cell

_SAME_WORDS = {"true": "yes", "false": "no"}  # a spreadsheet and Python spell these their own way


def read_value(cell: Any, what: str) -> Value:
    if is_absent(cell) or (isinstance(cell, float) and np.isnan(cell)):
        return None
    words = text(cell, what).strip()
    # As with levels, a slash is more likely part of a season or a date than of a fraction.
    found = None if "/" in words else parse_number(words)
    return words if found is None else found


def _key(word: str) -> str:
    return _SAME_WORDS.get(fold(word), fold(word))


def _certain(actions: Actions, x: int) -> tuple[Indices, Vector]:
    """The level that each action is sure of, or -1, and its number between levels, or NaN."""
    probabilities, count = actions.probabilities[x], len(actions)
    sure = ((probabilities > 0).sum(axis=1) == 1) & (actions.sample_sizes.get(x, 0) == 0)
    codes = np.where(sure, probabilities.argmax(axis=1), -1)
    numbers = actions.numbers.get(x, np.full(len(codes), np.nan))
    owners = np.repeat(np.arange(count), actions.counts)
    # A branch of no chance does not matter, unless that chance is only a count.
    real = (actions.chances > 0) | np.isin(owners, list(actions.branch_sample_sizes))
    owners, codes, numbers = owners[real], codes[real], numbers[real]
    levels, between = np.full(count, -1), np.full(count, np.nan)
    levels[owners], between[owners] = codes, numbers
    differ = (levels[owners] != codes) | ((codes < 0) & (between[owners] != numbers))
    levels[owners[differ]], between[owners[differ]] = -1, np.nan
    for row, action in actions.inferred.items():
        reached = np.flatnonzero(action.marginal(x, {}).sum(axis=0))
        levels[row] = reached[0] if len(reached) == 1 else -1
    return levels, between


@dataclass(frozen=True, eq=False)
class Column:
    """The values of an attribute or of another column.

    Entry `i` belongs to `owners[i]`. It is the word `words[codes[i]]` unless its code is -1, and
    the number `numbers[i]` unless that is NaN. A numeric level is both.
    """

    name: str
    owners: Sequence[str]
    words: Sequence[str]
    codes: Indices
    numbers: Vector
    attribute: Attribute | None = None

    @classmethod
    def of_values(cls, name: str, owners: Sequence[str], values: Sequence[Value]) -> "Column":
        words = list(dict.fromkeys(value for value in values if isinstance(value, str)))
        code: dict[Value, int] = {word: at for at, word in enumerate(words)}
        codes = np.array([code.get(value, -1) for value in values], np.intp)
        numbers = np.array([v if isinstance(v, float) else np.nan for v in values], float)
        return cls(name, owners, words, codes, numbers)

    @classmethod
    def of_levels(cls, attribute: Attribute) -> "Column":
        points, levels = attribute.numeric_levels
        codes, numbers = np.arange(len(attribute.levels)), np.full(len(attribute.levels), np.nan)
        numbers[levels] = points
        return cls(attribute.name, attribute.levels, attribute.levels, codes, numbers, attribute)

    @classmethod
    def of_actions(cls, actions: Actions, x: int) -> "Column":
        """Each action's level of attribute `x`, or its number. Every action must be sure of it."""
        attribute = actions.network.attributes[x]
        codes, between = _certain(actions, x)
        if len(unsure := np.flatnonzero((codes < 0) & np.isnan(between))):
            raise ProblemError(
                f'action "{actions.names[unsure[0]]}" gives {attribute.name} as probabilities, so '
                'it has no one value to compare. Put a figure for each action under "columns" or '
                "in the catalogue, and compare that"
            )
        numbers = np.where(codes < 0, between, cls.of_levels(attribute).numbers[codes])
        return cls(attribute.name, actions.names, attribute.levels, codes, numbers, attribute)

    def equal_to(self, value: str, caution: Callable[[str], None]) -> Mask:
        value = self._without_unit(value)
        if self.attribute is None:
            found = read_value(value, "the value")
        elif isinstance(level := level_or_number(self.attribute, value), int):
            return np.asarray(self.codes == level)
        else:
            found = level
        if isinstance(found, float):
            equal = compare(self.numbers, "==", found)
        elif self.words or not len(self.codes):
            wanted = _key(value)
            equal = np.isin(self.codes, [n for n, w in enumerate(self.words) if _key(w) == wanted])
        else:
            raise ProblemError(
                f"{self.name} holds numbers, and {shown(value)} is not one. Write a plain number"
            )
        if len(equal) and not equal.any():
            others = f" {hint(value, self.words, 'value')}" if self.words else ""
            caution(f"{self.name} is never {shown(value)}{others}")
        return equal

    def compared(self, operator: Operator, value: str, caution: Callable[[str], None]) -> Mask:
        value = self._without_unit(value)
        if parse_number(value) is None and self.words and np.isnan(self.numbers).all():
            raise ProblemError(
                f"{operator} compares numbers, and {self.name} holds words. List those that are "
                f'allowed, as in "in ({self.words[0]}, ...)"'
            )
        limit, numbers = number(value, f"what {self.name} is compared with"), self.amounts()
        met = compare(numbers, operator, limit)
        if len(met) and (met.all() or not met.any()):
            shares = np.abs(numbers).max() <= 1
            if ("%" in value and not shares) or ("%" not in value and shares and 1 < limit <= 100):
                caution(
                    f"{self.name} runs from {exact(numbers.min())} to {exact(numbers.max())}, and "
                    f"is compared with {exact(limit)}. Write a percent sign on both or on neither"
                )
        return met

    def _without_unit(self, value: str) -> str:
        """A number may carry its attribute's unit, as in €1500 or 16 GB."""
        if not self.attribute or self.attribute.level_names.get(value) is not None:
            return value
        bare = value.removeprefix(self.attribute.unit).removesuffix(self.attribute.unit).strip()
        return value if parse_number(bare) is None else bare

    def amounts(self) -> Vector:
        """The numbers, if every entry is one."""
        if len(wordy := np.flatnonzero(np.isnan(self.numbers))):
            word, owner = self.words[self.codes[wordy[0]]], self.owners[wordy[0]]
            whose = "" if self.owners is self.words else f' for action "{owner}"'
            raise ProblemError(
                f"{self.name} is {shown(word)}{whose}, which is not a number. Change that, or "
                'compare with ==, != or "in (...)"'
            )
        return self.numbers
