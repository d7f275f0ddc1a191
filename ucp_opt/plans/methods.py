"""What is kept from one answer to the next, and the choice of method for each."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from ucp_opt.plans.by_products import ByProducts
from ucp_opt.plans.by_sweeps import BySweeps
from ucp_opt.plans.by_vertices import ByVertices
from ucp_opt.plans.method import Method, TooLarge
from ucp_opt.plans.optima import Optima
from ucp_opt.plans.pool import Pool
from ucp_opt.plans.required import Outcomes
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.plans.space import Space
from ucp_opt.plans.sweep_tree import SweepTree
from ucp_opt.regret.search import Search
from ucp_opt.solvers.lp import LP

# The most vertices that are tried, by what would take over.
_BEFORE_A_PROOF = 2_000
_BEFORE_BOUNDS = 10_000


class Methods:
    """One space's pool, optima and tree. `only` may name the one method to use."""

    def __init__(self, space: Space, lp: LP) -> None:
        self.space, self.pool = space, Pool(space)
        self.optima = Optima(self.pool, lp)
        self.among_outcomes = isinstance(space, Outcomes)
        self.only: str | None = None

    @cached_property
    def _tree(self) -> SweepTree:
        assert isinstance(self.space, Outcomes)
        return SweepTree(self.space)

    def in_order(self, search: Search, scenarios: Scenarios) -> Iterator[Method]:
        """The methods that apply, the quickest first. The last never gives up."""
        parts = search, self.optima, scenarios

        conditional = any(self.space.problem.network.parents)
        sweeps = self.among_outcomes and search.ideal is not None
        sweeps = sweeps and self.only in (None, BySweeps.name)
        if sweeps and (conditional or not self._tree.is_wide):
            yield BySweeps(*parts, self._tree)
        if self.only in (None, ByVertices.name):
            most = _BEFORE_A_PROOF if self.space.encoding.grain.all() else _BEFORE_BOUNDS
            with suppress(TooLarge):
                yield ByVertices(*parts, most)
        yield ByProducts(*parts)
