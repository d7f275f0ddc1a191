"""More of one attribute against more of another, at amounts that the options really have."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.options import Branch, Detail, Option
from ucp_opt.definition.questions import Question, choice
from ucp_opt.elicitation.kinds.cuts import question_name
from ucp_opt.elicitation.kinds.outcomes import Levels, breed, utility
from ucp_opt.elicitation.noisy.candidates import MOST_DIFFERENCES, Candidate
from ucp_opt.elicitation.noisy.information import Information
from ucp_opt.elicitation.noisy.menus import Menu, as_text
from ucp_opt.network.network import Network

_SHORTLIST = 100
_ANY_ENTRY = 1 << 30  # a gene that is read modulo the length of whichever menu it falls to


def swaps(information: Information, menus: Sequence[Menu]) -> Iterator[Candidate]:
    """Two sure outcomes that differ in two attributes.

    The genes are the first outcome, the two attributes, and their entries in the second.
    """
    actions, network = information.problem.actions, information.problem.network
    count, sizes = len(menus), np.array([len(menu.entries) for menu in menus])
    related = _related(network)

    def outcomes(genes: Levels) -> tuple[Levels, Levels]:
        first, second = genes[:, :count], genes[:, :count].copy()
        for x, entry in ((genes[:, -4], genes[:, -2]), (genes[:, -3], genes[:, -1])):
            second[np.arange(len(genes)), x] = entry % sizes[x]
        return first, second

    def forms(genes: Levels) -> Vector:
        first, second = (_coefficients(network, menus, each) for each in outcomes(genes))
        return first - second

    def fitness(genes: Levels) -> Vector:
        first, second = outcomes(genes)
        told = related[genes[:, -4]] | related[genes[:, -3]]
        fit = ((first != second).sum(axis=1) == 2) & (told.sum(axis=1) <= MOST_DIFFERENCES)
        if actions.inferred:  # then a menu's entries are the levels
            for each in (first, second):
                fit &= actions.possible(np.where(told, each, -1))
        return np.where(fit, information.estimates(forms(genes)), -1.0)

    genes = breed([*sizes, count, count, _ANY_ENTRY, _ANY_ENTRY], fitness, information.rng)
    if len(genes := genes[:_SHORTLIST]):
        for form, first, second in zip(forms(genes), *outcomes(genes), strict=True):
            told = related[first != second].any(axis=0)
            yield Candidate(form, 0.0, partial(_question, network, menus, first, second, told))


def _related(network: Network) -> Mask:
    """For each attribute, itself and the others on which a preference over it can depend."""
    related = np.zeros((len(network.sizes),) * 2, dtype=bool)
    for x in range(len(related)):
        related[np.ix_(network.family(x), network.family(x))] = True
    return related


def _coefficients(network: Network, menus: Sequence[Menu], outcomes: Levels) -> Vector:
    chances = [menu.chances[entries] for menu, entries in zip(menus, outcomes.T, strict=True)]
    ones = np.ones(len(outcomes), np.intp)
    return Actions(network, [""] * len(ones), ones, ones.astype(float), chances, {}).expected()


def _question(
    network: Network, menus: Sequence[Menu], first: Indices, second: Indices, told: Mask
) -> Question:
    attributes, varied = network.attributes, first != second

    def details(outcome: Indices, shown: Mask) -> tuple[Detail, ...]:
        chosen = np.flatnonzero(shown).tolist()
        return tuple(Detail.sure(attributes[x], menus[x].entries[outcome[x]]) for x in chosen)

    def option(outcome: Indices) -> tuple[Option, str]:
        levels = {a.name: as_text(menus[x].entries[outcome[x]]) for x, a in enumerate(attributes)}
        return Option((Branch(details(outcome, varied)),)), utility(levels)

    # Someone who cannot weigh these two attributes at one amount cannot at another.
    topic = str(sorted(attributes[x].name for x in np.flatnonzero(varied)))
    prompt = "Which do you prefer?" if told.all() else "Which do you prefer, all else being equal?"
    name, supposed = question_name("tradeoff", topic), details(first, told & ~varied)
    return choice(name, "tradeoff", prompt, option(first), option(second), supposed)
