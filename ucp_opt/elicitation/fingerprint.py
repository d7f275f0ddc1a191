"""What a statement was about, so that an edit to the problem cannot quietly change an answer."""

import hashlib
import itertools
from collections.abc import Mapping
from typing import Any

import numpy as np

from ucp_opt.base.names import fold
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.definition.levels import distribution, exact_level
from ucp_opt.definition.translator import depends_on_zero
from ucp_opt.language.statements import Term, parse_statement
from ucp_opt.network.network import Network
from ucp_opt.network.sweep import sweep
from ucp_opt.problem import Problem, definition_of


def fingerprint(problem: Problem, statement: str) -> str:
    """A digest of the outcomes, actions and weights that the statement names.

    It goes by names, so reordering the file changes nothing. Nor does an edit that leaves the
    respondent's choice the same choice, such as a new action or other spacing of local values.
    """
    problem.relations(statement)  # for its errors
    facts: list[Any] = []
    for link, _ in parse_statement(statement):
        facts += [_about(problem, term) for term in link.terms]
        if link.constant or depends_on_zero(link):
            facts.append(_scale(problem))
    return hashlib.sha256(ascii(facts).encode()).hexdigest()[:16]


def _scale(problem: Problem) -> Any:
    """What a plain number is a number of."""
    network = problem.network
    return [_extreme(network, {}, best) for best in (True, False)] if problem.normalized else None


def _about(problem: Problem, term: Term) -> Any:
    network = problem.network
    if term.is_weight:
        return _about_weight(problem, term)
    written = {network.position(name): level for name, level in term.levels}
    if term.kind == "ev":
        given = {x: exact_level(network.attributes[x], level) for x, level in written.items()}
        return _prospects(problem, problem.all_actions.position(term.subject or ""), given)
    if len(written) == len(network.attributes):
        return "as written"
    neighbours = [
        np.flatnonzero(distribution(network.attributes[x], v)).tolist() for x, v in written.items()
    ]
    best = fold(term.subject or "") == "best"
    return sorted(
        _extreme(network, dict(zip(written, levels, strict=True)), best)
        for levels in itertools.product(*neighbours)
    )


def _about_weight(problem: Problem, term: Term) -> Any:
    network, layout = problem.network, problem.network.layout
    column = definition_of(problem).terms.weight(term)
    attribute, context = network.attributes[layout.owners[column]], int(layout.contexts[column])
    if context not in attribute.ordered:
        return sorted(zip(attribute.levels, map(_rounded, attribute.values[context]), strict=True))
    order = [sorted(attribute.levels[n] for n in tied) for tied in attribute.ranking(context)]
    if term.kind != "step":
        return order[0], order[-1]
    rank = layout.steps(int(layout.owners[column]), context).index(column)
    return order[rank : rank + 2]


def _extreme(network: Network, given: Mapping[int, int], best: bool) -> list[tuple[str, str]]:
    outcome = sweep(network, given, best)
    return sorted((a.name, a.levels[n]) for a, n in zip(network.attributes, outcome, strict=True))


def _prospects(problem: Problem, row: int, given: Mapping[int, int]) -> list[Any]:
    """The action's probabilities, as far as its expected utility can depend on them."""
    network, chances = problem.network, []
    for x, attribute in enumerate(network.attributes):
        joint, contexts = problem.all_actions.marginals(x, [row], given)[0], network.contexts(x)
        for context, level in np.argwhere(joint > ROUNDING):
            levels = attribute.name, attribute.levels[level], sorted(contexts[context].items())
            chances.append((levels, _rounded(joint[context, level])))
    return sorted(chances)


def _rounded(number: float) -> str:
    # The offset keeps typed decimals away from the rounding boundary, where noise would tell.
    return f"{number + 1.234e-10:.9f}"
