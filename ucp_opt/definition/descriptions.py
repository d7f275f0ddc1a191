"""Outcomes and actions as options that a person can read."""

import math
from collections.abc import Mapping, Sequence
from weakref import WeakKeyDictionary

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.options import Branch, Detail, Option
from ucp_opt.network.network import Network

# Finding an attribute's amounts reads its whole column.
_AMOUNTS: WeakKeyDictionary[Actions, dict[int, list[float]]] = WeakKeyDictionary()


def amounts_of(actions: Actions, x: int) -> list[float]:
    """The numbers that the attribute's levels spell, if the actions use amounts between them.

    Otherwise nothing: 0.4 is no amount of something that is 0 or 1, or that is left to chance.
    """
    known = _AMOUNTS.setdefault(actions, {})
    if x not in known:
        known[x] = _amounts(actions, x)
    return known[x]


def _amounts(actions: Actions, x: int) -> list[float]:
    attribute = actions.network.attributes[x]
    numbers, levels = attribute.numeric_levels
    if not attribute.is_numeric or numbers.tolist() == [0, 1]:
        return []
    used = actions.probabilities[x][:, levels] > 0
    counts, neighbours = used.sum(axis=1), (used[:, 1:] & used[:, :-1]).sum(axis=1)
    if counts.max(initial=0) != 2 or (neighbours < counts - 1).any():
        return []
    return numbers[np.argsort(levels)].tolist()


def describe_outcome(network: Network, outcome: Sequence[int]) -> Option:
    pairs = zip(network.attributes, outcome, strict=True)
    return Option((Branch(tuple(Detail.sure(a, a.levels[level]) for a, level in pairs)),))


def describe_action(actions: Actions, row: int, given: Mapping[int, int] | None = None) -> Option:
    """The action by all its attributes or, supposing the levels `given`, by the others."""
    given = given or {}
    free = [x for x in range(len(actions.network.sizes)) if x not in given]
    lottery = [
        (p * math.prod(own[x][level] for x, level in given.items()), [own[x] for x in free])
        for p, own in actions.branches(row)
    ] or [(1.0, [actions.marginals(x, [row], given)[0].sum(axis=0) for x in free])]
    total = sum(p for p, _ in lottery)
    branches = []
    for branch, (p, own) in enumerate(lottery, start=int(actions.starts[row])):
        listed = branch if actions.counts[row] else None
        details = (
            _detail(actions, x, chances, listed) for x, chances in zip(free, own, strict=True)
        )
        if p:
            branches.append(Branch(tuple(details), float(p / total)))
    return Option(tuple(branches), actions.names[row])


def _detail(actions: Actions, x: int, chances: Vector, branch: int | None) -> Detail:
    attribute, possible = actions.network.attributes[x], np.flatnonzero(chances).tolist()
    written = len(possible) > 1 and branch is not None and x in actions.numbers
    if written and not math.isnan(number := actions.numbers[x].item(branch or 0)):
        return Detail.sure(attribute, number)
    return Detail.of(attribute, ((attribute.levels[n], chances.item(n)) for n in possible))
