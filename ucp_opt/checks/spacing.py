"""The spacing of levels that a problem takes as given, and how much rests on it."""

import warnings
from dataclasses import dataclass, replace

import numpy as np

from ucp_opt.base.errors import ProblemError, UCPWarning
from ucp_opt.base.formatting import amount
from ucp_opt.base.names import listing
from ucp_opt.model.named import USER_KINDS
from ucp_opt.network.attribute import Attribute
from ucp_opt.network.network import Network
from ucp_opt.problem import with_network
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, engine_of, search_of

_ENOUGH_LEVELS = 5  # with so many, a curve strays little from the lines between them


@dataclass(frozen=True)
class Spacing:
    """What is taken as given.

    `attributes` have scored levels between their best and worst. `regret_by_order` is the max
    regret of `action` if those were known only by order, or None if it was not worked out. The
    `straight` attributes have few levels, and actions have amounts between them.
    """

    attributes: list[str]
    straight: list[str]
    action: str | None
    regret_by_order: float | None

    def in_words(self, model: RegretModel) -> str:
        network, sentences = model.problem.network, []

        def titles(names: list[str]) -> str:
            return listing([network.attributes[network.position(name)].title for name in names])

        if self.attributes:
            sentences.append(
                f"The spacing of the levels of {titles(self.attributes)} is taken as given."
            )
        if self.action is not None and self.regret_by_order is not None:
            now = model.max_regret(self.action).regret
            before, after = (
                amount(r, model.problem.normalized) for r in (now, self.regret_by_order)
            )
            change = "as it can now" if before == after else f"and not just {before}"
            sentences.append(
                f"If only the order were known, {self.action} could lose {after}, {change}."
            )
        if self.straight:
            sentences.append(
                f"Between neighbouring levels of {titles(self.straight)}, value is taken to follow "
                "a straight line. If it curves, the loss can be greater than stated."
            )
        return " ".join(sentences)


def assumed_spacing(model: RegretModel, action: str | None) -> Spacing:
    """With an `action`, this costs about one more solve."""
    problem = model.problem
    if problem.network.quantified:
        return Spacing([], [], None, None)
    attributes = problem.network.attributes
    idle = absorbed(problem.network, with_free_sigma(problem.network, search_of(model)))
    spaced = [a.name for x, a in enumerate(attributes) if _spaced_contexts(a) and x not in idle]
    straight = [
        attribute.name
        for x, attribute in enumerate(attributes)
        if len(attribute.levels) < _ENOUGH_LEVELS and x in problem.actions.numbers
    ]
    relaxed = _by_order(model) if spaced and action is not None else None
    if relaxed is None or action is None:
        return Spacing(spaced, straight, None, None)
    return Spacing(spaced, straight, action, relaxed.max_regret(action).regret)


def with_free_sigma(network: Network, search: Search) -> set[int]:
    """The attributes that have a `sigma` which is not fixed."""
    offsets = network.layout.columns("sigma")
    free = search.program.upper[offsets] > search.program.lower[offsets]
    return set(network.layout.owners[offsets[free]].tolist())


def absorbed(network: Network, floating: set[int]) -> list[int]:
    """The scored roots whose spacing does not count, because a child is among `floating`."""
    return [
        x
        for x, attribute in enumerate(network.attributes)
        if not attribute.parents
        and _spaced_contexts(attribute)
        and floating.intersection(network.children[x])
    ]


def _spaced_contexts(attribute: Attribute) -> set[int]:
    gaps = np.diff(np.sort(attribute.table, axis=1), axis=1) > 0
    return set(np.flatnonzero(gaps.sum(axis=1) > 1).tolist()) - attribute.ordered


def _ordered(attribute: Attribute) -> Attribute:
    table, contexts = attribute.table.copy(), _spaced_contexts(attribute)
    for context in contexts:
        table[context] = np.unique(table[context], return_inverse=True)[1]
    return replace(attribute, table=table, ordered=attribute.ordered | contexts)


def _by_order(model: RegretModel) -> RegretModel | None:
    """The model with orders for values, or None if it holds more than statements can carry over."""
    problem, engine, search = model.problem, engine_of(model), search_of(model)
    program, count = search.program, problem.network.weight_count
    as_written = all(
        map(
            np.array_equal,
            (program.lower[:count], program.upper[:count]),
            problem.network.layout.bounds(),
        )
    )
    normalized = any(row.kind == "normalization" for row in program.rows)
    if search.choices.is_pool or normalized != problem.normalized:
        return None
    if not as_written or not engine.compiler.dominates(program):
        return None
    texts = model.constraints
    in_force = {
        row.owner: texts.get(row.owner, "") for row in program.rows if row.kind in USER_KINDS
    }
    network = Network([_ordered(attribute) for attribute in problem.network.attributes])
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UCPWarning)  # each was given for the model itself
            relaxed = RegretModel(
                with_network(problem, network), engine.solver, engine.lp.options, mistakes="none"
            )
            named = engine_of(relaxed).formulation.named
            for name in relaxed.constraints:
                named.remove(name)
            for name, text in in_force.items():
                named.add(name, text, "stated")
    except ProblemError:  # a constraint was written in Pyomo, or the orders pass a limit
        return None
    return relaxed
