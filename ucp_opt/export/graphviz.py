"""The network as a Graphviz drawing, with each attribute's order of levels."""

import html
import itertools

from ucp_opt.base.formatting import figure
from ucp_opt.base.names import printable
from ucp_opt.network.network import Network
from ucp_opt.problem import Problem

_ROWS_DRAWN = 12  # of one attribute; more would make its box taller than the page
_LEVELS_DRAWN = 12


def as_dot(problem: Problem) -> str:
    network = problem.network
    lines = ["digraph network {", '  graph [fontname="Helvetica", labelloc=t];']
    lines.append('  node [fontname="Helvetica", fontsize=11, shape=plain];')
    if problem.title:
        lines.append(f"  label=<{_markup(problem.title)}>;")
    nodes = [_identifier(attribute.name) for attribute in network.attributes]
    lines += [f"  {node} [label=<{_box(network, x)}>];" for x, node in enumerate(nodes)]
    for child, parents in enumerate(network.parents):
        lines += [f"  {nodes[parent]} -> {nodes[child]};" for parent in parents]
    return "\n".join([*lines, "}", ""])


def _identifier(name: str) -> str:
    return '"' + printable(name.replace("\\", "\\\\")).replace('"', '\\"') + '"'


def _markup(text: str) -> str:
    # Graphviz expands \N and its like even in markup, and knows no &#x27;.
    return html.escape(printable(text), quote=False).replace("\\", "\\\\")


def _box(network: Network, x: int) -> str:
    attribute = network.attributes[x]
    orders = [_order(network, x, row) for row in range(len(attribute.table))]
    if len(set(orders)) == 1:
        rows = orders[:1]
    else:
        contexts = (", ".join(map("=".join, each.items())) for each in network.contexts(x))
        rows = [f"{context}:  {order}" for context, order in zip(contexts, orders, strict=True)]
    if len(rows) > _ROWS_DRAWN:
        rows[_ROWS_DRAWN:] = [f"and {len(rows) - _ROWS_DRAWN:,} more contexts"]
    cells = [f'<td bgcolor="#e8eef7"><b>{_markup(attribute.name)}</b></td>']
    cells += [f'<td align="left">{_markup(row)}</td>' for row in rows]
    body = "".join(f"\n    <tr>{cell}</tr>" for cell in cells)
    return f'<table border="1" cellborder="0" cellspacing="0" cellpadding="4">{body}\n  </table>'


def _order(network: Network, x: int, context: int) -> str:
    """The levels from best to worst, with their utilities if those are known."""
    attribute = network.attributes[x]
    ranked = sorted(zip(attribute.table[context], attribute.levels, strict=True), key=_highest)
    groups = [
        " ~ ".join(level for _, level in tied)
        + (f" ({figure(-key)})" if network.quantified else "")
        for key, tied in itertools.groupby(ranked[:_LEVELS_DRAWN], key=_highest)
    ]
    return " ≻ ".join(groups) + (" ..." if len(ranked) > _LEVELS_DRAWN else "")


def _highest(entry: tuple[float, str]) -> float:
    return -entry[0]
