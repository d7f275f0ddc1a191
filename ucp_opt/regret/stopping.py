"""When a search for minimax regret may stop before its proof."""

import math
from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import number, shown


def read_stopping(time_limit: Any, gap: Any) -> tuple[float, float]:
    """Seconds, and the share of the upper bound by which the bounds may differ."""
    seconds = math.inf if time_limit in (None, math.inf) else number(time_limit, "the time limit")
    share = 0.0 if gap is None else number(gap, "the gap")
    if seconds < 0:
        raise ProblemError(f"the time limit is {shown(time_limit)}. Give seconds, 0 or more")
    if not 0 <= share < 1:
        raise ProblemError(
            f"the gap is {shown(gap)}, but it must be a share of the regret, such as 0.05 or 5%"
        )
    return seconds, share
