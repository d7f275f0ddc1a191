"""GeNIe's formats: XDSL, and the older DSL. They hold the same kinds of node."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.definition.levels import is_whole, rescaled
from ucp_opt.io.bayes_nets.builder import NetBuilder, first_parent_fastest, numbers, require_count
from ucp_opt.io.bayes_nets.source import Block, Source, words

# Each kind of node that is read, and the XDSL element that defines it.
_KINDS = {"cpt": "probabilities", "deterministic": "resultingstates", "noisymax": "parameters"}
_DSL_KINDS = {"CPT": "cpt", "TRUTHTABLE": "deterministic", "NOISY_MAX": "noisymax"}
_AGRUM = re.compile(r"(?:py)?aGrUM\D*([0-9]{1,9})?\.?([0-9]{1,9})?", re.IGNORECASE)
_LAST_AGRUM_TRIED = (3, 3)


@dataclass(frozen=True)
class _Node:
    name: str
    kind: str
    states: list[str]
    parents: list[str]
    definition: list[str]
    strengths: list[str]
    start: int | None = None


def read_xdsl(source: Source, builder: NetBuilder) -> None:
    tree = source.xml("smile")
    if tree.find("dynamic") is not None:
        raise ProblemError("it is a dynamic net. Unroll it in GeNIe, and save the result")
    nodes = [
        _Node(
            node.get("id", ""),
            node.tag,
            [state.get("id", "") for state in node.findall("state")],
            node.findtext("parents", "").split(),
            node.findtext(_KINDS.get(node.tag, node.tag), "").split(),
            node.findtext("strengths", "").split(),
        )
        for node in tree.findall("nodes/*")
    ]
    for shown in tree.iterfind("extensions//node"):
        builder.titles[shown.get("id", "")] = " ".join(shown.findtext("name", "").split())
    # aGrUM lists the parents in the opposite order to its tables', and signs its files.
    agrum = _AGRUM.match("".join(genie.get("app", "") for genie in tree.iter("genie")))
    untried = agrum and (not agrum[2] or (int(agrum[1]), int(agrum[2])) > _LAST_AGRUM_TRIED)
    if untried and any(len(node.parents) > 1 for node in nodes):
        builder.cautions.append(
            "aGrUM wrote it, so it is read with the first parent changing fastest, as aGrUM "
            "writes up to version 3.3. Other versions may differ. To be sure, save the net as .bif"
        )
    _build(source, builder, nodes, reversed_parents=bool(agrum))


def read_dsl(source: Source, builder: NetBuilder) -> None:
    _build(source, builder, list(_dsl_nodes(source.block())), reversed_parents=False)


def _dsl_nodes(block: Block) -> Iterator[_Node]:
    for child in block.children:
        if words(child.header)[:1] != ["node"]:  # the net, or one of its submodels
            yield from _dsl_nodes(child)
            continue
        kind = child.values.get("TYPE", "CPT")
        fields = child.parts["DEFINITION"].values if "DEFINITION" in child.parts else {}
        yield _Node(
            " ".join(words(child.header)[1:]),
            _DSL_KINDS.get(kind, kind),
            words(fields.get("NAMESTATES", "")),
            words(child.values.get("PARENTS", "")),
            words(fields.get("RESULTINGSTATES" if kind == "TRUTHTABLE" else "PROBABILITIES", "")),
            words(fields.get("STRENGTHS", "")),
            child.start,
        )


def _build(
    source: Source, builder: NetBuilder, nodes: Sequence[_Node], reversed_parents: bool
) -> None:
    for node in nodes:
        source.mark = node.start
        if node.kind in _KINDS:
            builder.declare(node.name, node.states)
        else:
            builder.leave_out(node.name, node.kind)
    for node in (node for node in nodes if node.kind in _KINDS):
        source.mark = node.start
        shape = builder.shape(node.name, node.parents)
        if node.kind == "deterministic":
            table = _deterministic(node, shape)
        elif node.kind == "noisymax":
            table = _noisy_max(node, shape)
        else:
            table = numbers(node.definition, f'the table of "{node.name}"')
            table = first_parent_fastest(table, shape, node.name) if reversed_parents else table
        builder.define(node.name, node.parents, table)


def _deterministic(node: _Node, shape: Sequence[int]) -> Vector:
    """The definition names the resulting state for each context of the parents."""
    what, contexts = f'deterministic node "{node.name}"', math.prod(shape[:-1])
    require_count(len(node.definition), contexts, what, "resulting states")
    positions = {state: n for n, state in enumerate(node.states)}
    if (stray := next((s for s in node.definition if s not in positions), None)) is not None:
        raise ProblemError(f'{what} has no state "{stray}" {hint(stray, node.states, "state")}')
    table = np.zeros((contexts, shape[-1]))
    table[np.arange(contexts), [positions[state] for state in node.definition]] = 1.0
    return table


def _noisy_max(node: _Node, shape: Sequence[int]) -> Vector:
    """Each parent, and a leak, cause a state independently. The first-listed of those results.

    So P(state n or a later one) is the product of that chance over the causes. The definition has
    a row for each state of each parent, in the order that `strengths` gives, and then the leak's.
    A parent's last state in that order causes nothing, which is the node's own last state.
    """
    what, (*sizes, count) = f'noisy-MAX node "{node.name}"', shape
    rows = numbers(node.definition, what)
    require_count(len(rows), (sum(sizes) + 1) * count, what)
    rows = rows.reshape(-1, count)
    if (rows < 0).any() or not is_whole(rows.sum(axis=1)).all():
        raise ProblemError(
            f"{what} has a row of probabilities that is negative, or does not add up"
        )
    strengths = node.strengths or [str(n) for size in sizes for n in range(size)]
    require_count(len(strengths), sum(sizes), what, "strengths")
    tails = np.cumsum(rescaled(rows)[:, ::-1], axis=1)[:, ::-1]
    product, start = tails[-1], 0
    for parent, size in zip(node.parents, sizes, strict=True):
        order, own = strengths[start : start + size], tails[start : start + size]
        if set(order) != set(map(str, range(size))) or own[-1, -1] != own[-1, 0]:
            raise ProblemError(
                f'{what}: the strengths must list each state of "{parent}" once, and the last '
                f'must leave "{node.name}" at "{node.states[-1]}"'
            )
        product = product[..., None, :] * own[np.argsort([int(n) for n in order])]
        start += size
    return -np.diff(product, append=0.0) + 0.0
