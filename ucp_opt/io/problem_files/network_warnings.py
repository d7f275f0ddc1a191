"""Warnings about a network that is sound, but may not mean what its author thinks."""

from collections.abc import Callable

import numpy as np

from ucp_opt.base.names import assignment, listing
from ucp_opt.definition.translator import absorbed_spacing
from ucp_opt.io.text.locations import Location
from ucp_opt.network.network import Network

_TIES_REPORTED = 5  # more warnings of one kind would bury the result

Caution = Callable[[Location, str], None]


def warn_of_network(network: Network, place: Location, caution: Caution) -> None:
    """`place` is that of the problem's `attributes`."""
    if not network.quantified:
        _warn_of_ties(network, place, caution)
    for x, attribute in enumerate(network.attributes):
        if attribute.shape and (warning := absorbed_spacing(network, x, '"shape"')):
            caution(place / attribute.name / "shape", warning)


def _warn_of_ties(network: Network, place: Location, caution: Caution) -> None:
    reported = 0
    for x, attribute in enumerate(network.attributes):
        if not network.children[x] or reported == _TIES_REPORTED:
            continue
        ranked = np.sort(attribute.values, axis=1)
        for context, rank in np.argwhere(np.diff(ranked, axis=1) == 0)[:1]:
            tied = np.flatnonzero(attribute.values[context] == ranked[context, rank])
            when = assignment(network.contexts(x)[context])
            children = [network.attributes[child].name for child in network.children[x]]
            caution(
                place / attribute.name,
                f'attribute "{attribute.name}" has tied levels '
                f"({listing([attribute.levels[level] for level in tied])})"
                f"{f' when {when}' if when else ''}. Its children ({listing(children)}) must "
                "then be worth the same under each, which can force their weights to 0. "
                "If you do not mean that, make the values differ",
            )
            reported += 1
