"""The staged choice under known utilities: add one factor at a time until the winner is sure."""

import heapq
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Real

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import figure
from ucp_opt.base.names import listing
from ucp_opt.base.progress import track
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.definition.actions import NO_ACTIONS, Rows
from ucp_opt.known.outcomes import require_known
from ucp_opt.network.network import Network
from ucp_opt.problem import Problem

_NAMED = 3  # dropped actions in one line of the table


@dataclass(frozen=True)
class Stage:
    """The state of the choice once one more attribute's factor is added.

    `lead` is the leader's margin over the runner-up so far, and `remaining` the most that the
    later factors can move it.
    """

    attribute: str
    evaluated: int
    leader: str
    lead: float
    remaining: float
    dropped: list[str]


@dataclass(frozen=True)
class Decision(Result):
    """The action of highest expected utility, found by adding one factor at a time.

    Attributes:
        action: The chosen action.
        possible_loss: The most by which it falls short of the best. It is 0 without a tolerance.
        stages: The leader, its lead and the actions dropped, after each factor.
        evaluations: How many times a factor was evaluated for an action.
        full_evaluations: How many that would have taken without stages.
        expected_utility: Every action's expected utility, if that was asked for.
        tied: The actions that are exactly as good.
    """

    action: str
    possible_loss: float
    stages: list[Stage]
    evaluations: int
    full_evaluations: int
    expected_utility: dict[str, float] | None
    tied: list[str] = field(default_factory=list, repr=False)

    def _table(self) -> Table:
        header = ["attribute", "evaluated", "leader", "lead", "remaining", "dropped"]
        return Table(header, [[getattr(stage, key) for key in header] for stage in self.stages])

    def _parts(self) -> Sequence[Part]:
        parts: list[Part] = [f"Choose {self.action}.", self._verdict()]
        if self.stages:
            header = ["factor added", "actions", "leader", "lead", "still to add", "dropped"]
            rows = [[*row[:-1], listing(row[-1], _NAMED) or None] for row in self._table().rows]
            parts += [
                "",
                Table(header, rows),
                "",
                "An action is dropped once it trails by more than all that is still to add.",
                f"The choice took {self.evaluations:,} of {self.full_evaluations:,} evaluations of "
                "a factor for an action.",
            ]
        if self.expected_utility is not None:
            ranked = sorted(self.expected_utility.items(), key=lambda item: -item[1])
            rows = [[name, figure(value, 7)] for name, value in ranked]
            parts += ["", Table(["action", "expected utility"], rows)]
        return parts

    def _verdict(self) -> str:
        if self.possible_loss:
            return f"It is within {figure(self.possible_loss)} of the highest expected utility."
        tie = f", and ties with {listing(self.tied)}" if self.tied else ""
        return f"It has the highest expected utility{tie}."


def decide(problem: Problem, tolerance: float = 0.0, all_actions: bool = False) -> Decision:
    """Choose an action under known utilities.

    Args:
        problem: A problem with `utilities`.
        tolerance: Stop once the possible loss is under this much utility.
        all_actions: Also work out every action's expected utility.

    Returns:
        The action, and the stages that led to it.

    Raises:
        ProblemError: The utilities are not known, or the problem has no list of actions.

    Examples:
        >>> attributes = {"dish": {"utilities": {"fish": 5, "steak": 2}}}
        >>> actions = {"grill": {"dish": "steak"}, "harbour": {"dish": {"fish": 0.5}}}
        >>> ucp.decide(ucp.Problem(attributes=attributes, actions=actions)).action
        'harbour'
    """
    require_known(problem, "Use `ucp-opt solve`, or RegretModel in Python, to choose by regret")
    if not isinstance(tolerance, Real) or not 0 <= tolerance < math.inf:
        raise ProblemError(f"the tolerance must be a number of at least 0, but it is {tolerance!r}")
    if problem.choose != "one":
        raise ProblemError(
            f'decide picks one action, but the problem has "choose: {problem.choose}". '
            "Use `ucp-opt solve`, whose regret is 0 under known utilities"
        )
    network, names = problem.network, problem.actions.names
    if not names:
        where = f"{problem.source}: " if problem.source else ""
        raise ProblemError(where + NO_ACTIONS)

    ranges = [float(np.ptp(attribute.table)) for attribute in network.attributes]
    order = [x for x in _widest_first(network, ranges) if ranges[x] > 0]
    # Summed from the small end, so that the last bounds are not lost in the first ones' rounding.
    *later, loss = itertools.accumulate((ranges[x] for x in reversed(order)), initial=0.0)
    noise = ROUNDING * loss

    alive, partial, leader = np.arange(len(names)), np.zeros(len(names)), 0
    stages = []
    for x in track(order, "Adding factors"):
        if len(alive) == 1 or loss < tolerance:
            break
        partial[alive] += _expected_factor(problem, x, alive)
        remaining, behind = later.pop(), partial[alive].max() - partial[alive]
        leader = int(alive[np.argmax(behind <= noise)])  # of tied actions, the first in the file
        lead = float(np.partition(behind, 1)[1])
        loss = remaining - lead
        hopeless = behind > remaining + noise
        dropped = [names[row] for row in alive[hopeless]]
        attribute = network.attributes[x].name
        stages.append(Stage(attribute, len(alive), names[leader], lead, remaining, dropped))
        alive = alive[~hopeless]

    return Decision(
        action=names[leader],
        possible_loss=loss if len(alive) > 1 and loss > noise else 0.0,
        stages=stages,
        evaluations=sum(stage.evaluated for stage in stages),
        full_evaluations=len(names) * len(order),
        expected_utility=expected_utilities(problem) if all_actions else None,
        tied=[] if later else [names[row] for row in alive if row != leader],
    )


def expected_utilities(problem: Problem) -> dict[str, float]:
    """Every action's expected utility, with every factor evaluated."""
    attributes = problem.network.attributes
    totals = np.full(len(problem.actions), math.fsum(a.table.min() for a in attributes))
    for x in track(range(len(attributes)), "Evaluating every action"):
        totals += _expected_factor(problem, x, None)
    return dict(zip(problem.actions.names, totals.tolist(), strict=True))


def _expected_factor(problem: Problem, x: int, rows: Rows) -> Vector:
    """Measured from the factor's least entry, so that a large offset cannot drown differences."""
    table = problem.network.attributes[x].table
    return np.tensordot(problem.actions.marginals(x, rows), table - table.min())


def _widest_first(network: Network, ranges: Sequence[float]) -> list[int]:
    """Parents before children and, where that leaves a choice, the factor of the widest range."""
    waiting = [len(parents) for parents in network.parents]
    ready = sorted((-ranges[x], x) for x, count in enumerate(waiting) if not count)
    order = []
    while ready:
        order.append(heapq.heappop(ready)[1])
        for child in network.children[order[-1]]:
            waiting[child] -= 1
            if not waiting[child]:
                heapq.heappush(ready, (-ranges[child], child))
    return order
