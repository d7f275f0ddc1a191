"""The levels and amounts from which a tradeoff is made."""

from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import exact, round_between
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.levels import distribution
from ucp_opt.network.attribute import Attribute
from ucp_opt.problem import Problem

Entry = str | float  # a level's name, or an amount

_AMOUNTS = 24  # of one attribute, spread through those that the options have
_FEW_ACTIONS = 3  # so few have too few amounts to weigh, so round ones between theirs are added
_BETWEEN = 9


@dataclass(frozen=True, eq=False)
class Menu:
    """One attribute's entries, each with its distribution over the levels."""

    entries: Sequence[Entry]
    chances: Vector

    @classmethod
    def of(cls, attribute: Attribute, entries: Sequence[Entry]) -> "Menu":
        return cls(entries, np.array([distribution(attribute, as_text(each)) for each in entries]))


# Finding the amounts reads the whole catalogue.
_MENUS: WeakKeyDictionary[Actions, list[Menu]] = WeakKeyDictionary()


def as_text(entry: Entry) -> str:
    return entry if isinstance(entry, str) else exact(entry)


def menus_of(problem: Problem) -> list[Menu]:
    """What the options really have."""
    actions = problem.actions
    if actions.inferred or not len(actions):
        return whole_menus(problem)
    if actions not in _MENUS:
        attributes = enumerate(problem.network.attributes)
        _MENUS[actions] = [Menu.of(attribute, _real(actions, x)) for x, attribute in attributes]
    return _MENUS[actions]


def whole_menus(problem: Problem) -> list[Menu]:
    """Every level and, where an attribute has amounts, round ones across its whole scale."""
    actions, menus = problem.actions, []
    of_own_model = not len(actions) and problem.choose == "one"  # the plans of a user's MILP
    for x, attribute in enumerate(problem.network.attributes):
        numbers = attribute.numeric_levels[0]
        has_amounts = x in actions.numbers or (of_own_model and attribute.is_numeric)
        between = _between(numbers) if has_amounts and not actions.inferred else []
        between = [amount for amount in between if amount not in numbers]
        menus.append(Menu.of(attribute, [*attribute.levels, *between]))
    return menus


def _real(actions: Actions, x: int) -> list[Entry]:
    attribute, chances = actions.network.attributes[x], actions.probabilities[x]
    numbers = actions.numbers.get(x, np.full(len(chances), np.nan))
    used = np.flatnonzero(chances[np.isnan(numbers)].any(axis=0)).tolist()
    amounts = np.unique(numbers[~np.isnan(numbers)])
    if len(amounts) > _AMOUNTS:
        targets = np.linspace(amounts[0], amounts[-1], _AMOUNTS)
        amounts = np.unique(amounts[np.abs(amounts - targets[:, None]).argmin(axis=1)])
    if len(actions) <= _FEW_ACTIONS and len(amounts):
        spelled, levels = attribute.numeric_levels
        amounts = np.union1d(amounts, _between(np.append(amounts, spelled[np.isin(levels, used)])))
    return [*(attribute.levels[level] for level in used), *amounts.tolist()]


def _between(numbers: Vector) -> list[float]:
    """Round amounts, spread evenly between the least of these and the greatest."""
    marks, step = np.linspace(numbers.min(), numbers.max(), _BETWEEN + 2, retstep=True)
    return [round_between(mark - step / 2, mark + step / 2, mark) for mark in marks[1:-1].tolist()]
