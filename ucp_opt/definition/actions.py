"""Actions, and the probabilities that they give each attribute's family."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment
from ucp_opt.network.network import Network

NO_ACTIONS = 'the problem has no actions. Add "actions" or a "catalog"'

Rows = Sequence[int] | Indices | None
Given = Mapping[int, int]


class InferredAction(Protocol):
    """An action whose probabilities come from inference in a Bayes net."""

    def marginal(self, x: int, given: Given) -> Vector:
        """The joint probability of each context and level of attribute `x`."""

    def written(self) -> tuple[Any, Any]:
        """The problem's `bayes_net` entry, or None, and this action's own entry."""


def enforce_size(network: Network, count: int) -> None:
    """Refuse `count` actions or branches before any memory is spent on them."""
    limits.enforce(count, limits.ACTIONS, "the problem", "actions and branches")
    cells = count * sum(network.sizes)
    things = "probabilities (actions times levels)"
    limits.enforce(cells, limits.ACTION_CELLS, "the table of actions", things)


class Actions:
    """A problem's actions, each a lottery over branches or else a belief.

    Within a branch the attributes are independent. `counts` gives each action's number of
    branches, `chances` each branch's probability, and `probabilities[x]` has a row for each
    branch and a column for each level of attribute `x`. A belief has no branches.
    """

    def __init__(
        self,
        network: Network,
        names: Sequence[str],
        counts: Indices,
        chances: Vector,
        probabilities: Sequence[Vector],
        inferred: Mapping[int, InferredAction],
    ) -> None:
        self.network = network
        self.names = tuple(names)
        self.counts = counts
        self.chances = chances
        self.probabilities = tuple(probabilities)
        self.inferred = dict(inferred)
        self._starts = np.cumsum(counts) - counts
        for array in (counts, chances, *probabilities):
            array.setflags(write=False)

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def lookup(self) -> Names:
        return Names(self.names)

    def position(self, name: str) -> int:
        return self.lookup.find(str(name), "the problem", "action")

    def branches(self, row: int) -> list[tuple[float, tuple[Vector, ...]]]:
        """Each branch's probability, and its distribution of each attribute."""
        own = range(self._starts[row], self._starts[row] + self.counts[row])
        return [(float(self.chances[b]), tuple(p[b] for p in self.probabilities)) for b in own]

    def marginals(self, x: int, rows: Rows = None, given: Given | None = None) -> Vector:
        """The probability of each context and level of attribute `x`, under each action."""
        chosen = _Selection(self, rows, given or {})
        shape = self.network.attributes[x].table.shape
        self._enforce(chosen.size * shape[0] * shape[1], x)
        result = chosen.total(chosen.contexts(x)[:, :, None] * chosen.levels(x)[:, None, :])
        for at, belief in chosen.inferred:
            result[at] = belief.marginal(x, chosen.given)
        return result

    def expected(self, rows: Rows = None, given: Given | None = None) -> Vector:
        """Each action's plain expected utility, as one coefficient for each weight."""
        network, chosen = self.network, _Selection(self, rows, given or {})
        things = "coefficients (actions times weights)"
        cells = len(chosen.rows) * network.weight_count
        limits.enforce(cells, limits.ACTION_CELLS, "the table of actions", things)
        result = np.zeros((len(chosen.rows), network.weight_count))
        for x, attribute in enumerate(network.attributes):
            self._enforce(chosen.size * len(attribute.table), x)
            contexts, levels = chosen.contexts(x), chosen.levels(x)
            network.layout.fill_independent(result, x, contexts, levels, chosen.total)
            for at, action in chosen.inferred:
                network.layout.fill_joint(result[at], x, action.marginal(x, chosen.given))
        return result

    def _enforce(self, cells: int, x: int) -> None:
        subject = f'attribute "{self.network.attributes[x].name}"'
        limits.enforce(cells, limits.ACTION_CELLS, subject, "probabilities over all the actions")


class _Selection:
    """The branches of some actions, conditioned on some levels."""

    def __init__(self, actions: Actions, rows: Rows, given: Given) -> None:
        self.actions, self.given = actions, given
        self.rows = np.arange(len(actions)) if rows is None else np.asarray(rows, np.intp)
        self.counts = actions.counts[self.rows]
        self.firsts = np.cumsum(self.counts) - self.counts
        self.size = int(self.counts.sum())
        self.one_each = bool((self.counts == 1).all())
        self.branches: slice | Indices = slice(None)
        if rows is not None:
            shifts = np.repeat(actions._starts[self.rows] - self.firsts, self.counts)
            self.branches = shifts + np.arange(self.size)
        unlisted = np.flatnonzero(self.counts == 0)
        self.inferred = [(at, actions.inferred[int(self.rows[at])]) for at in unlisted]
        self.chances = actions.chances[self.branches]
        for x, level in given.items():
            self._condition(x, level)

    def _condition(self, x: int, level: int) -> None:
        chances = self.chances * self.actions.probabilities[x][self.branches, level]
        totals = self.total(chances)
        never = np.flatnonzero((totals == 0) & (self.counts > 0))
        if len(never):
            attributes = self.actions.network.attributes
            levels = {attributes[y].name: attributes[y].levels[n] for y, n in self.given.items()}
            raise ProblemError(
                f'action "{self.actions.names[self.rows[never[0]]]}" never leads to '
                f"{assignment(levels)}, so it has no expected utility under that condition"
            )
        self.chances = chances / np.repeat(totals, self.counts)

    def levels(self, x: int) -> Vector:
        """Each branch's distribution of attribute `x`."""
        if x not in self.given:
            return self.actions.probabilities[x][self.branches]
        sure = np.eye(1, self.actions.network.sizes[x], self.given[x])
        return np.repeat(sure, self.size, axis=0)

    def contexts(self, x: int) -> Vector:
        """The joint probability of each branch and each context of attribute `x`."""
        joint = self.chances[:, None]
        for parent in self.actions.network.parents[x]:
            product = joint[:, :, None] * self.levels(parent)[:, None, :]
            joint = product.reshape(self.size, product.shape[1] * product.shape[2])
        return joint

    def total(self, by_branch: Vector) -> Vector:
        """Sums over each action's branches."""
        if self.one_each:
            return by_branch
        result = np.zeros((len(self.rows), *by_branch.shape[1:]))
        lotteries = self.counts > 0
        if self.size:
            result[lotteries] = np.add.reduceat(by_branch, self.firsts[lotteries], axis=0)
        return result
