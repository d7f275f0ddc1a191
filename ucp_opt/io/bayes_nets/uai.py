"""The UAI competitions' format. It has no names, so variables and states are numbered from 0."""

import itertools
import re

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.io.bayes_nets.builder import NetBuilder, first_parent_fastest, numbers
from ucp_opt.io.bayes_nets.source import Source

# aGrUM lists the parents in the opposite order to its tables'. It does not sign its files, but
# it ends each scope with three spaces and a comment, which the format does not have.
_AGRUM_SCOPE = re.compile(r"^[0-9]++(?: [0-9]++)++   # \S", re.MULTILINE)
_COMMENT = r"#[^\n]*+"


def read_uai(source: Source, builder: NetBuilder) -> None:
    source.use_comments(_COMMENT)
    if source.take("MARKOV"):
        raise ProblemError("it is a Markov net, in which nothing is a cause that an action can set")
    if not source.take("BAYES"):
        source.fail('"BAYES"')
    sizes = [_whole(source, "a number of states") for _ in range(_whole(source, "a count"))]
    # Each state needs a probability, so no honest file has more states than characters.
    limits.enforce(sum(sizes), min(len(source.text), limits.TABLE_CELLS), "the net", "states")
    for v, size in enumerate(sizes):
        builder.declare(str(v), [str(state) for state in range(size)])
    scopes = [
        [str(_whole(source, "a variable")) for _ in range(_whole(source, "the size of a scope"))]
        for _ in range(_whole(source, "the number of tables"))
    ]
    if not all(scopes):
        raise ProblemError("a table's scope has no variable")
    by_agrum = len(_AGRUM_SCOPE.findall(source.text)) == len(scopes)
    if by_agrum and any(len(scope) > 2 for scope in scopes):
        builder.cautions.append(
            "its comments are like aGrUM's, so it is read as aGrUM writes, with the first parent "
            "changing fastest. If another program wrote it, remove the comments. Otherwise save "
            "the net as .bif, which leaves no doubt"
        )
    for *parents, name in scopes:
        count, start = _whole(source, f'the size of the table of "{name}"'), source.mark
        found = itertools.islice(iter(lambda: source.take(r"[^\s#]+"), None), count)
        written = [word[0] for word in found]
        source.mark = start
        table = numbers(written, f'the table of "{name}"')
        if by_agrum:
            table = first_parent_fastest(table, builder.shape(name, parents), name)
        builder.define(name, parents, table)
    if source.peek():
        raise ProblemError("it has too many probabilities: some follow the last table")


def _whole(source: Source, what: str) -> int:
    found = source.take(r"[0-9]{1,9}(?![^\s#])") or source.fail(what)
    return int(found[0])
