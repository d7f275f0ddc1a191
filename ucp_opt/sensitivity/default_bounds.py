"""Whether the default bounds, which the user never chose, are what holds the regret down."""

from dataclasses import replace

import numpy as np

from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.network.layout import DEFAULT_BOUNDS
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search

WIDER = 100.0  # the upper bound tried in place of the default


def with_wider_bounds(problem: Problem, search: Search) -> Search:
    """The search with every default upper bound raised, which may be this one."""
    upper = search.program.upper.copy()
    own = np.flatnonzero(problem.network.layout.has_default_bounds())
    untouched = (upper[own] == DEFAULT_BOUNDS[1]) & (search.program.lower[own] < 1)
    upper[own[untouched]] = WIDER
    if (upper == search.program.upper).all():
        return search
    wider = search.under(replace(search.program, upper=upper))
    assert wider is not None  # the witnesses are still feasible
    return wider


def rise(search: Search, wider: Search, action: int | None = None) -> float | None:
    """The action's max regret, or the minimax regret, with wider bounds. None if no higher."""
    before, after = (
        each.least_regret() if action is None else each.max_regret(action).regret
        for each in (search, wider)
    )
    return after if after > before + FEASIBLE * max(before, 1.0) else None
