"""The CP-net that a network induces: the order of the levels in each context."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import assignment
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.known.violations import violation_of
from ucp_opt.network.validity import Conditions
from ucp_opt.problem import Problem, require_problem


@dataclass(frozen=True)
class Preference:
    """One line of a CP-net. `order` runs from best to worst, with tied levels together."""

    attribute: str
    context: dict[str, str]
    order: list[list[str]]


@dataclass(frozen=True)
class CPNet(Result):
    """A network's preferences with no numbers: the order of the levels in each context.

    Attributes:
        parents: Each attribute's parents.
        preferences: For each `attribute` and `context`, the `order` from best to worst, with tied
            levels together.
    """

    parents: dict[str, list[str]]
    preferences: list[Preference]

    def _table(self) -> Table:
        rows = [
            [p.attribute, assignment(p.context) or None, " > ".join(map(" = ".join, p.order))]
            for p in self.preferences
        ]
        return Table(["attribute", "context", "preference"], rows)

    def _parts(self) -> Sequence[Part]:
        return [self._table()]


def cp_net(problem: Problem) -> CPNet:
    """Find the preference over each attribute with all else equal.

    Args:
        problem: The problem.

    Returns:
        The CP-net that its network induces.

    Raises:
        ProblemError: Its known utilities make an invalid network, which has none.

    Examples:
        >>> ucp.cp_net(ucp.load("examples/dinner.yaml")).preferences[0].order
        [['fish'], ['steak']]
    """
    require_problem(problem)
    network, preferences = problem.network, []
    conditions = Conditions(network)
    for x, attribute in enumerate(network.attributes):
        scores, tolerance = attribute.values, 0.0
        if network.quantified:
            around = conditions.neighbourhood(x)
            if reversal := around.reversal():
                reason = violation_of(network, x, reversal).summary()
                raise ProblemError(f"the network is not valid, so it has no CP-net: {reason}")
            # Without domination the attribute's own factor can rank its levels wrongly.
            scores, tolerance = around.mean_utilities(), around.tolerance
        for context, row in zip(network.contexts(x), scores, strict=True):
            order = _ranked(attribute.levels, row, tolerance)
            preferences.append(Preference(attribute.name, context, order))
    return CPNet({a.name: list(a.parents) for a in network.attributes}, preferences)


def _ranked(levels: Sequence[str], scores: Vector, tolerance: float) -> list[list[str]]:
    order = np.argsort(-scores, kind="stable")
    groups = np.split(order, np.flatnonzero(-np.diff(scores[order]) > tolerance) + 1)
    return [[levels[level] for level in sorted(group)] for group in groups]
