"""A worst case whose regret may be only bounded."""

from dataclasses import dataclass

from ucp_opt.base.errors import warn
from ucp_opt.regret.search import WorstCase

INTERRUPTED = "Ctrl-C stopped the search"
OUT_OF_TIME = "the time limit stopped the search"
WITHIN_GAP = "the search stopped within the gap that was allowed"
IMPRECISE = "the solver's tolerances kept the bounds apart"


@dataclass(frozen=True, eq=False)
class Bounds(WorstCase):
    """`regret` is a proved bound. `point` and `adversary` are the worst case that was found.

    Attributes:
        lower_bound: A regret that no plan stays under or, for one plan, that it reaches.
        unproved: Why the two bounds differ, or "" if they are equal.
    """

    lower_bound: float
    unproved: str


def finished(found: Bounds) -> Bounds:
    """For callers that cannot show two bounds."""
    if found.unproved == INTERRUPTED:
        raise KeyboardInterrupt
    if found.unproved:
        warn(f"regrets among these plans are upper bounds, and not exact: {found.unproved}")
    return found
