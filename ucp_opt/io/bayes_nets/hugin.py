"""Hugin's NET language."""

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import shown
from ucp_opt.io.bayes_nets.builder import NetBuilder, numbers
from ucp_opt.io.bayes_nets.source import C_COMMENT, Block, Source, words

_KINDS = {"discrete", "continuous", "node", "decision", "utility", "function"}


def read_hugin(source: Source, builder: NetBuilder) -> None:
    source.use_comments(rf"%[^\n]*+|{C_COMMENT}")
    blocks = source.block().children
    if len(blocks) == 1 and words(blocks[0].header)[:1] == ["class"]:
        blocks = blocks[0].children
    potentials = []
    for block in blocks:
        source.mark = block.start
        match words(block.header):
            case ["net", *_]:
                pass
            case ["potential", name, *parents]:
                potentials.append((name, parents, block))
            case ["node", name] | ["discrete", "node", name]:
                builder.declare(name, _states(block))
            case [*kind, name] if kind and _KINDS.issuperset(kind):
                builder.leave_out(name, " ".join(kind).removesuffix(" node"))
            case _:
                raise ProblemError(
                    f'expected "net", "node" or "potential" at {shown(block.header)}'
                )
    for name, parents, block in potentials:
        source.mark = block.start
        if name in builder.left_out:
            continue
        if "data" not in block.values:
            raise ProblemError(f'the potential of "{name}" has no "data". Generate its table first')
        table = numbers(words(block.values["data"]), f'the table of "{name}"')
        builder.define(name, parents, table)


def _states(block: Block) -> list[str]:
    """A numbered node may leave its states' labels empty."""
    labels, values = (words(block.values.get(key, "")) for key in ("states", "state_values"))
    return values if not any(labels) and len(values) == len(labels) else labels
