"""The best and worst outcomes of a network in which every attribute dominates its children."""

from collections.abc import Mapping

from ucp_opt.network.network import Network


def sweep(network: Network, given: Mapping[int, int], best: bool = True) -> tuple[int, ...]:
    """Give each free attribute, parents first, its best or worst level in its context."""
    outcome = [0] * len(network.attributes)
    for x in network.order:
        if x in given:
            outcome[x] = given[x]
        else:
            row = network.attributes[x].table[network.context(x, outcome)]
            outcome[x] = int(row.argmax() if best else row.argmin())
    return tuple(outcome)
