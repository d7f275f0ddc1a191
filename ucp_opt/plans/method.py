"""What a way of proving max regret must do, and what all of them share."""

from abc import ABC, abstractmethod
from functools import cached_property

from ucp_opt.base.arrays import Vector
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.master import Master, Proposal
from ucp_opt.plans.optima import Optima
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.regret.search import Search


class TooLarge(Exception):
    """A method gives up, and the next one takes over with all that it found."""


class Method(ABC):
    """Proposes plans and attacks them, under the weights of one search.

    Attributes:
        name: How results call it.
        doubt: Why its bounds may never meet, if that is so.
        replies_cheaply: Whether it finds the best plan for some weights without a MILP.
    """

    name: str
    doubt = ""
    replies_cheaply = False

    def __init__(self, search: Search, optima: Optima, scenarios: Scenarios) -> None:
        self.search, self.optima, self.scenarios = search, optima, scenarios

    @cached_property
    def master(self) -> Master:
        return Master(self.optima, self.scenarios)

    def begin(self, budget: Budget) -> None:
        """Put at least one plan in the pool."""
        self.optima.first(self.scenarios.weights[0], budget)

    def add_best(self, weights: Vector, budget: Budget) -> None:
        """Put the best plan under these weights in the pool."""
        self.optima.solve(weights, budget)

    def bound(self, weights: Vector) -> float:
        """A cheap bound on the best plan's utility under these weights."""
        return self.optima.bound(weights)

    def propose(self, budget: Budget) -> Proposal:
        """The plan that does best in the scenarios so far."""
        return self.master.solve(budget)

    @abstractmethod
    def attack(self, values: Vector, enough: float, budget: Budget) -> float:
        """Find scenarios and rivals against a plan, and return a proved bound on its max regret.

        The bound is the max regret itself, unless the budget ran out or the scenarios now show a
        regret over `enough`. With a spent budget it is quick, and loose.
        """
