"""Why there is no plan."""

import itertools
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ucp_opt.base.errors import ConflictError
from ucp_opt.base.names import listing
from ucp_opt.definition.requirements import Requirement
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program

_SUBSETS = 300  # that are tried in the search for a conflict smaller than the first one found
_DIAGNOSED = 2_000  # constraints; in a larger model the search for a conflict takes too long


def smallest_conflict(names: Sequence[str], possible: Callable[[set[str]], bool]) -> list[str]:
    """Names that are not possible together: none can be left out, and no smaller set was found."""
    needed, size = list(names), max(len(names) // 2, 1)
    while size:  # leave out blocks, of halving size
        start = 0
        while start < len(needed):
            rest = needed[:start] + needed[start + size :]
            needed, start = (needed, start + size) if possible(set(rest)) else (rest, start)
        size //= 2
    smaller = (c for size in range(1, len(needed)) for c in itertools.combinations(names, size))
    tried = itertools.islice(smaller, _SUBSETS if len(names) < _SUBSETS else 0)
    return next((list(each) for each in tried if not possible(set(each))), needed)


def no_plan(
    things: str, requirements: Mapping[str, Requirement], names: list[str]
) -> ConflictError:
    lines = (f"  {name}: {requirements[name].text}" for name in names)
    what = "these requirements together" if len(names) > 1 else "this requirement"
    advice = "Loosen or remove one." if len(names) > 1 else "Loosen it, or remove it."
    return ConflictError("\n".join([f"no {things} meets {what}:", *lines, advice]), names)


def infeasible(program: Program, variables: list[str], lp: LP) -> ConflictError:
    """The error for a model without solutions, with the constraints at fault."""
    opening = "the plans' model is infeasible"
    for column in np.flatnonzero(program.lower > program.upper):
        return ConflictError(f'{opening}: "{variables[column]}" has no value within its bounds')
    if len(program.rows) > _DIAGNOSED:
        return ConflictError(f"{opening}. Solve it by itself to find the constraints at fault")

    def possible(names: set[str]) -> bool:
        return lp.feasible(program.with_rows(r for r in program.rows if r.name in names))

    names = smallest_conflict([row.name for row in program.rows], possible)
    what, advice = (" together", "one") if len(names) > 1 else ("", "it")
    return ConflictError(
        f"{opening}: within the variables' bounds and domains, nothing meets "
        f"{listing(names)}{what}. Loosen or remove {advice}",
        names,
    )
