"""Ways in which a problem with unknown weights may not mean what its author thinks."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import assignment, listing
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.checks.spacing import Spacing, absorbed, with_free_sigma
from ucp_opt.language.statements import parse_statement, strict_links
from ucp_opt.model.named import USER_KINDS
from ucp_opt.network.network import Network
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.sensitivity.default_bounds import WIDER, rise, with_wider_bounds

_TIES_EXAMINED = 5  # attributes; more notes of one kind would bury the others
_WEIGHTS_EXAMINED = 200  # for each of them, at one LP each
_ACTIONS_EXAMINED = 20  # with more, only the minimax regret is tried under wider bounds


@dataclass(frozen=True)
class Note:
    """`kind` is "ties", "strict", "assumed", "spacing", "unobservable" or "bounds"."""

    kind: str
    text: str


def find_notes(model: RegretModel, spacing: Spacing) -> list[Note]:
    problem, search, assumed = model.problem, search_of(model), spacing.in_words(model)
    network = problem.network
    floating = with_free_sigma(network, search)
    return [
        *islice(_ties(network, search), _TIES_EXAMINED),
        *strict_signs(model),
        *([Note("assumed", assumed)] if assumed else []),
        *_spacing(network, floating),
        *_unobservable(problem, floating),
        *_default_bounds(problem, search),
    ]


def _ties(network: Network, search: Search) -> Iterator[Note]:
    for x, attribute in enumerate(network.attributes):
        tied = (np.diff(np.sort(attribute.values, axis=1), axis=1) == 0).any(axis=1)
        if not network.children[x] or not tied.any():
            continue
        context = assignment(network.contexts(x)[int(tied.argmax())])
        forced = _forced_to_zero(network, x, search)
        yield Note(
            "ties",
            f"{attribute.name} has tied levels{f' when {context}' if context else ''}, so its "
            "children must be worth the same under each. "
            + (f"These weights can only be 0: {listing(forced, 4)}. " if forced else "")
            + "If you do not mean that, make the values differ.",
        )


def strict_signs(model: RegretModel) -> Iterator[Note]:
    """A note if some < or > can hold only as an equality, as in A > B with B > A."""
    search, equal = search_of(model), []
    in_force = {row.owner for row in search.program.rows if row.kind in USER_KINDS}
    for name, text in model.constraints.items():
        try:
            links = zip(strict_links(text), model.problem.relations(text), strict=True)
        except ProblemError:  # it was written in Pyomo
            continue
        for relation in (relation for strict, relation in links if strict and name in in_force):
            sign = 1.0 if relation.sense == ">=" else -1.0
            room = search.maximize(sign * relation.coefficients)[0] - sign * relation.limit
            if room <= search.tie(relation.limit):
                equal.append(name)
                break
    if equal:
        yield Note(
            "strict",
            f"In a statement, > means >= and < means <=. The two sides of {listing(equal)} can "
            "only be equal, so if you mean a strict preference, the constraints contradict each "
            "other. To state one, add a margin, as in ev(a) >= ev(b) + 0.01.",
        )


def _forced_to_zero(network: Network, x: int, search: Search) -> list[str]:
    columns = (
        network.layout.pi(child, int(context))
        for child in network.children[x]
        for context in np.flatnonzero(network.attributes[child].values.any(axis=1))
    )
    forced = []
    for column in islice(columns, _WEIGHTS_EXAMINED):
        most, _ = search.maximize(np.eye(1, network.weight_count, column)[0])
        if most <= FEASIBLE * min(search.program.upper[column], 1.0):
            forced.append(network.weight_names[column])
    return forced


def _spacing(network: Network, floating: set[int]) -> Iterator[Note]:
    if roots := absorbed(network, floating):
        children = sorted(floating.intersection(y for x in roots for y in network.children[x]))
        yield Note(
            "spacing",
            f"Only the order of the values of {_names(network, roots)} counts, because a child's "
            "free sigma absorbs their spacing. Write `order` in place of `values` to say just "
            "that. To make the spacing count, give "
            f"{_names(network, children)} `weights: {{sigma: [0, 0]}}`.",
        )


def _unobservable(problem: Problem, floating: set[int]) -> Iterator[Note]:
    network = problem.network

    def is_unobservable(kind: str, subject: str | None) -> bool:
        x = network.names.get(subject or "")
        if kind not in ("pi", "sigma") or x is None:
            return False
        return x in floating if kind == "sigma" else not floating.isdisjoint(network.children[x])

    uses = {
        f"{term} in {name}": None
        for name, statement in problem.constraints.items()
        for link, _ in parse_statement(statement)
        for term in link.terms
        if is_unobservable(term.kind, term.subject)
    }
    if uses:
        yield Note(
            "unobservable",
            f"Some constraints limit weights that mean nothing by themselves: {listing([*uses], 4)}"
            ". Utility can move between a sigma and a parent's pi without changing any "
            "preference. Statements about outcomes, with u(...), say what they seem to say.",
        )


def _default_bounds(problem: Problem, search: Search) -> Iterator[Note]:
    names = search.choices.names
    if len(names) < 2 or search.choices.is_pool:
        return
    widened = with_wider_bounds(problem, search)
    for action in [None, *range(len(names) if len(names) <= _ACTIONS_EXAMINED else 0)]:
        wider = rise(search, widened, action)
        if wider is None:
            continue
        if action is None:
            subject, regret = "the minimax regret", search.least_regret()
        else:
            subject, regret = f"the max regret of {names[action]}", search.max_regret(action).regret
        yield Note(
            "bounds",
            f"Wider bounds on the weights would raise {subject}: it is "
            f"{amount(regret, problem.normalized)} with the default [0, 1], and "
            f"{amount(wider, problem.normalized)} with [0, {figure(WIDER)}]. "
            + ("" if action is None else "The minimax regret stays the same. ")
            + "Set `weights` to the bounds that you mean.",
        )
        return


def _names(network: Network, attributes: list[int]) -> str:
    return listing([network.attributes[x].name for x in attributes])
