"""Questions about outcomes: what one is worth, which of two is better, and which is best."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.formatting import figure
from ucp_opt.base.names import assignment, listing
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.base.values import shown, text
from ucp_opt.definition.descriptions import describe_outcome
from ucp_opt.definition.levels import exact_level
from ucp_opt.definition.options import Detail
from ucp_opt.network.elimination import extreme_outcome
from ucp_opt.network.network import Network
from ucp_opt.network.sweep import sweep
from ucp_opt.network.validity import Conditions
from ucp_opt.problem import Problem, require_problem

Outcome = Mapping[str, Any]  # attribute -> level


@dataclass(frozen=True)
class BestOutcome(Result):
    """The best outcome that has some given levels.

    Attributes:
        outcome: Each attribute's level.
        utility: Its utility, or None while the weights are unknown.
        method: `sweep`, or `elimination` if some attribute does not dominate its children.
        given: The levels that it had to have.
    """

    outcome: dict[str, str]
    utility: float | None
    method: str
    given: dict[str, str] = field(default_factory=dict)
    _words: tuple[Detail, ...] = field(default=(), repr=False)

    def _table(self) -> Table:
        return Table(["attribute", "level"], list(self.outcome.items()))

    def _parts(self) -> Sequence[Part]:
        condition = f" with {assignment(self.given)}" if self.given else ""
        table = Table(self._table().header, [(each.label, each.words) for each in self._words])
        parts: list[Part] = [f"The best outcome{condition}:", table, ""]
        if self.utility is None:
            return [*parts, "It is best whatever the weights are. Its utility depends on them."]
        parts.append(f"Its utility is {figure(self.utility, 10)}.")
        if self.method == "elimination":
            parts.append(
                "Found by exact variable elimination, because some attribute does not dominate "
                "its children and a sweep could go wrong."
            )
        return parts


def best_outcome(problem: Problem, given: Outcome | None = None) -> BestOutcome:
    """Find the best outcome. It is the same whatever the weights are.

    Args:
        problem: The problem.
        given: Levels that the outcome must have, by attribute.

    Returns:
        The outcome.

    Raises:
        ProblemError: There is no such attribute or level.

    Examples:
        >>> ucp.best_outcome(ucp.load("examples/dinner.yaml"), {"dish": "steak"}).outcome
        {'dish': 'steak', 'wine': 'red'}
    """
    require_problem(problem)
    network = problem.network
    if problem.require:
        warn('this is the best outcome imaginable, which need not meet "require". See solve')
    fixed = _positions(network, {} if given is None else given)
    # Unknown weights are held to domination, so there the sweep is always right.
    can_sweep = not network.quantified or Conditions(network).dominates()
    levels = sweep(network, fixed) if can_sweep else extreme_outcome(network, fixed)
    return BestOutcome(
        outcome=spell(network, dict(enumerate(levels))),
        utility=total_utility(network, levels) if network.quantified else None,
        method="sweep" if can_sweep else "elimination",
        given=spell(network, fixed),
        _words=describe_outcome(network, levels).branches[0].details,
    )


def utility(problem: Problem, outcome: Outcome) -> float:
    """Work out an outcome's known utility.

    Args:
        problem: A problem with `utilities`.
        outcome: A level for every attribute. A number between two levels interpolates.

    Returns:
        The sum of the factors.

    Raises:
        ProblemError: The utilities are not known, or the outcome is incomplete.

    Examples:
        >>> problem = ucp.Problem(attributes={"price": {"utilities": {10: 8, 20: 0}}})
        >>> ucp.utility(problem, {"price": 15})
        4.0
    """
    require_known(problem, "Ask a RegretModel for its range")
    named = _named(problem.network, outcome)
    if missing := [a.name for x, a in enumerate(problem.network.attributes) if x not in named]:
        raise ProblemError(
            f"the outcome gives no level to {listing(missing)}. Name every attribute"
        )
    attributes = problem.network.attributes
    levels = {
        attributes[x].name: text(v, f"the level of {attributes[x].name}") for x, v in named.items()
    }
    return problem.linear(f"u({assignment(levels)})").at(problem.network.layout.bounds()[0])


def better_outcome(problem: Problem, first: Outcome, second: Outcome) -> Outcome | None:
    """Compare two outcomes by their known utility.

    Args:
        problem: A problem with `utilities`.
        first: A level for every attribute.
        second: Another.

    Returns:
        Whichever is better, or None for a tie.

    Raises:
        ProblemError: The utilities are not known, or an outcome is incomplete.
    """
    worth = utility(problem, first), utility(problem, second)
    largest = max(float(abs(attribute.table).max()) for attribute in problem.network.attributes)
    if abs(worth[0] - worth[1]) <= ROUNDING * largest:
        return None
    return first if worth[0] > worth[1] else second


def require_known(problem: Problem, advice: str) -> None:
    require_problem(problem)
    if not problem.network.quantified:
        where = f"{problem.source}: " if problem.source else ""
        raise ProblemError(
            f'{where}this needs known "utilities", but the problem has "values" and unknown '
            f"weights. {advice}"
        )


def total_utility(network: Network, levels: Sequence[int]) -> float:
    tables = (attribute.table for attribute in network.attributes)
    return math.fsum(table[network.context(x, levels), levels[x]] for x, table in enumerate(tables))


def spell(network: Network, levels: Mapping[int, int]) -> dict[str, str]:
    """Positions as the names of attributes and levels, in the order of the file."""
    attributes = network.attributes
    return {attributes[x].name: attributes[x].levels[levels[x]] for x in sorted(levels)}


def _named(network: Network, outcome: Outcome) -> dict[int, Any]:
    if not isinstance(outcome, Mapping):
        raise ProblemError(f"levels are given as attribute: level, but this is {shown(outcome)}")
    named = {}
    for name, level in outcome.items():
        x = network.position(text(name, "an attribute's name"))
        if x in named:
            raise ProblemError(f"{network.attributes[x].name} is given twice")
        named[x] = level
    return named


def _positions(network: Network, outcome: Outcome) -> dict[int, int]:
    return {x: exact_level(network.attributes[x], v) for x, v in _named(network, outcome).items()}
