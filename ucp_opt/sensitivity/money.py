"""Regret as a sum of money: the discount that would make an action best whatever the weights."""

from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import is_money, with_unit
from ucp_opt.base.tolerances import FEASIBLE, TIE
from ucp_opt.network.network import Network
from ucp_opt.problem import Problem
from ucp_opt.regret.choices import ListedActions
from ucp_opt.regret.search import Search

_ROUNDS = 30  # each moves to a better vertex, and a handful is usual


@dataclass(frozen=True)
class Money:
    """An action's max regret as an `amount` of one attribute, which is in `unit`."""

    attribute: str
    amount: float
    unit: str

    def __str__(self) -> str:
        return with_unit(float(f"{self.amount:.3g}"), self.unit)


@dataclass(frozen=True)
class _Discounted(ListedActions):
    """The actions, of which one has `gain` added to its utility."""

    row: int
    gain: Vector

    @property
    def expected_values(self) -> Vector:
        values = self.problem.expected_values.copy()
        values[self.row] += self.gain
        return values


def regret_in_money(problem: Problem, search: Search, action: int) -> Money | None:
    """None unless utility is linear in some money, and what is known bounds the regret in it."""
    network = problem.network
    x = next((x for x in range(len(network.sizes)) if _is_linear_money(network, x)), None)
    if x is None or not search.max_regret(action).regret:
        return None
    share = _greatest_ratio(problem, search, action, network.layout.pi(x, 0))
    if share is None:
        return None
    attribute = network.attributes[x]
    return Money(attribute.name, share * float(np.ptp(attribute.numeric_levels[0])), attribute.unit)


def _is_linear_money(network: Network, x: int) -> bool:
    attribute = network.attributes[x]
    if not is_money(attribute.unit) or not attribute.is_numeric or len(attribute.levels) < 2:
        return False
    if (
        attribute.parents
        or network.children[x]
        or (attribute.ordered and len(attribute.levels) > 2)
    ):
        return False
    amounts, levels = attribute.numeric_levels
    line, values = (amounts - amounts[0]) / np.ptp(amounts), attribute.values[0, levels]
    return any(np.allclose(values, each, rtol=0, atol=TIE) for each in (line, 1 - line))


def _greatest_ratio(problem: Problem, search: Search, action: int, pi: int) -> float | None:
    """The greatest regret divided by the weight in column `pi`, by Dinkelbach's method.

    Each round credits the action with the ratio so far. What regret is left shows a greater one.
    """
    unit, worst = np.eye(1, problem.network.weight_count, pi)[0], search.max_regret(action)
    negligible = FEASIBLE * search.program.unit
    if search.choices.is_pool:  # a discounted plan is no plan, so this is only a bound
        least = -search.maximize(-unit)[0]
        return worst.regret / least if least > negligible else None
    ratio = 0.0
    for _ in range(_ROUNDS):
        if not worst.regret:
            return ratio
        if worst.point[pi] <= negligible:
            return None
        ratio += worst.regret / worst.point.item(pi)
        discounted = Search(search.lp, search.program, _Discounted(problem, action, ratio * unit))
        discounted.feasible()
        worst = discounted.max_regret(action)
    return None
