"""With `choose: one`, requirements screen the actions: one that fails is no choice and no rival."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ucp_opt.base.arrays import Mask
from ucp_opt.base.errors import ConflictError
from ucp_opt.base.names import listing
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.requirements import Limit, Requirement

# Sets of requirements tried in the search for a smallest one at fault, which is a set cover and
# so has no quick method. This many take about a second, and people's files need a handful.
_SETS_TRIED = 20_000


@dataclass(frozen=True)
class Excluded:
    """The actions that the requirements rule out.

    Attributes:
        total: How many actions fail at least one requirement.
        among: How many actions there are, excluded or not.
        by_requirement: Each requirement's name, and how many actions fail it.
    """

    total: int = 0
    among: int = 0
    by_requirement: Mapping[str, int] = field(default_factory=dict)

    def sentence(self) -> str:
        """What to tell the user, which is nothing if no requirement screens any action."""
        if not self.total:
            return (
                "The requirements exclude no action." if self.by_requirement and self.among else ""
            )
        counts = [f"{count:,} by {name}" for name, count in self.by_requirement.items() if count]
        return (
            f"The requirements exclude {self.total:,} of {self.among:,} actions: {listing(counts)}."
        )


def screen(actions: Actions, requirements: Sequence[Requirement]) -> tuple[Actions, Excluded]:
    """The actions that meet every requirement, and a count of the others."""
    fails = np.zeros((len(requirements), len(actions)), bool)
    for own, requirement in zip(fails, requirements, strict=True):
        assert isinstance(requirement.rule, Limit)
        own[:] = requirement.rule.coefficients > 0
    out = np.asarray(fails.any(axis=0))
    if len(actions) and out.all():
        raise _conflict(requirements, fails)
    counts = {r.name: int(own.sum()) for r, own in zip(requirements, fails, strict=True)}
    excluded = Excluded(int(out.sum()), len(actions), counts)
    if not excluded.total:
        return actions, excluded
    reasons = [f'the requirement "{r.name}" ({r.text})' for r in requirements]
    firsts = zip(np.flatnonzero(out).tolist(), fails[:, out].argmax(axis=0).tolist(), strict=True)
    why = {actions.names[row]: reasons[first] for row, first in firsts}
    return actions.subset(~out, why), excluded


def _conflict(requirements: Sequence[Requirement], fails: Mask) -> ConflictError:
    guilty, count = _smallest_cover(fails), fails.shape[1]
    lines = [
        f"  {requirements[r].name}: {requirements[r].text} "
        f"(met by {count - fails[r].sum():,} of {count:,})"
        for r in guilty
    ]
    if len(guilty) == 1:
        first, last = "no action meets this requirement:", "Loosen it, or remove it."
    else:
        first, last = "no action meets these requirements together:", "Loosen or remove one."
    return ConflictError("\n".join([first, *lines, last]), [requirements[r].name for r in guilty])


def _smallest_cover(fails: Mask) -> list[int]:
    """The fewest rows that between them are true in every column.

    If the search runs out of tries, the rows are at least all needed.
    """
    best, covering = [], fails.sum(axis=0)
    for row in reversed(range(len(fails))):
        if (covering[fails[row]] > 1).all():
            covering -= fails[row]
        else:
            best.append(row)

    # Every cover has a row for the first open column, so put those with the fewest rows first.
    fails = fails[:, np.argsort(fails.sum(axis=0), kind="stable")]
    bits = [
        int.from_bytes(np.packbits(row, bitorder="little").tobytes(), "little") for row in fails
    ]

    def extensions(rows: list[int], open_: int) -> Iterator[tuple[list[int], int]]:
        column = (open_ & -open_).bit_length() - 1
        return (([*rows, r], open_ & ~bits[r]) for r in np.flatnonzero(fails[:, column]).tolist())

    stack = [extensions([], (1 << fails.shape[1]) - 1)]
    for _ in range(_SETS_TRIED):
        if not stack:
            break
        rows, open_ = next(stack[-1], (None, 0))
        if rows is None:
            stack.pop()
        elif not open_:
            best = min(best, rows, key=len)
        elif len(rows) + 1 < len(best):
            stack.append(extensions(rows, open_))
    return sorted(best)
