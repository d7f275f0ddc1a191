"""The kinds of generated question. Each offers its cuts, the most promising first."""

from collections.abc import Callable, Iterable, Iterator

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, hint
from ucp_opt.elicitation.kinds.actions import action_cuts
from ucp_opt.elicitation.kinds.cuts import Cut
from ucp_opt.elicitation.kinds.gamble import gamble_cuts
from ucp_opt.elicitation.kinds.tradeoff import tradeoff_cuts
from ucp_opt.elicitation.kinds.weights import bound_cuts, ratio_cuts
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.problem import Problem

KINDS: dict[str, Callable[[Scorer], Iterator[Cut]]] = {
    "tradeoff": tradeoff_cuts,
    "gamble": gamble_cuts,
    "actions": action_cuts,
    "bound": bound_cuts,
    "ratio": ratio_cuts,
}
# Most weights cannot be observed, so only an analyst who wants them is asked about them.
PLAIN_KINDS = ("tradeoff", "gamble", "actions")
STATED = "stated"  # the kind of the problem's own questions
_READABLE = 10  # attributes; a gamble spells out three whole outcomes


def default_kinds(problem: Problem, mistakes: bool = False) -> tuple[str, ...]:
    """With mistakes, only what a layperson can judge: no gamble between whole outcomes."""
    gambles = not mistakes and len(problem.network.attributes) <= _READABLE
    return STATED, *(kind for kind in PLAIN_KINDS if gambles or kind != "gamble")


def read_kinds(kinds: str | Iterable[str]) -> tuple[str, ...]:
    """The kinds named in a list, or in text with commas between them."""
    valid = [*KINDS, STATED]
    positions = set()
    for kind in kinds.split(",") if isinstance(kinds, str) else kinds:
        position = Names(valid).get(str(kind))
        if position is None:
            raise ProblemError(
                f'there is no question kind "{kind}" {hint(str(kind), valid, "kind")}'
            )
        positions.add(position)
    return tuple(valid[position] for position in sorted(positions))
