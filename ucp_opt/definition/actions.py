"""Actions, and the probabilities that they give each attribute's family."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment
from ucp_opt.definition.counts import drawn
from ucp_opt.definition.possible import PossibleOutcomes, Support
from ucp_opt.network.network import Network

NO_ACTIONS = 'the problem has no actions. Add "actions" or a "catalog"'

Rows = Sequence[int] | Indices | None
Given = Mapping[int, int]


class InferredAction(Protocol):
    """An action whose probabilities come from inference in a Bayes net."""

    def marginal(self, x: int, given: Given) -> Vector:
        """The joint probability of each context and level of attribute `x`."""

    def supports(self) -> Sequence[Support]:
        """What its net allows when left alone, and what else the action makes possible."""

    def written(self) -> tuple[Any, Any]:
        """The problem's `bayes_net` entry, or None, and this action's own entry."""


def enforce_size(network: Network, count: int) -> None:
    """Refuse `count` actions or branches before any memory is spent on them."""
    limits.enforce(count, limits.ACTIONS, "the problem", "actions and branches")
    cells = count * sum(network.sizes)
    things = "probabilities (actions times levels)"
    limits.enforce(cells, limits.ACTION_CELLS, "the table of actions", things)


@dataclass(frozen=True, eq=False, repr=False)
class Actions:
    """A problem's actions, each a lottery over branches or else inferred from a Bayes net.

    Within a branch the attributes are independent.

    Attributes:
        counts: Each action's number of branches. An inferred action has none.
        chances: Each branch's probability.
        probabilities: For each attribute, a row for each branch and a column for each level.
        inferred: The inferred actions, by position.
        numbers: For each attribute that has numbers between its levels, each branch's number as
            written, or NaN.
        sample_sizes: For each attribute that has counts such as `37 of 101`, each branch's 101,
            or 0.
        branch_sample_sizes: The same for the actions whose branches' `p` are counts, by position.
        exclusions: The names of actions that are not here, and the requirement that each fails.
    """

    network: Network
    names: Sequence[str]
    counts: Indices
    chances: Vector
    probabilities: Sequence[Vector]
    inferred: Mapping[int, InferredAction]
    numbers: Mapping[int, Vector] = field(default_factory=dict)
    sample_sizes: Mapping[int, Vector] = field(default_factory=dict)
    branch_sample_sizes: Mapping[int, int] = field(default_factory=dict)
    exclusions: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        vars(self).update(names=tuple(self.names), probabilities=tuple(self.probabilities))
        for array in (self.counts, self.chances, *self.probabilities, *self.numbers.values()):
            array.setflags(write=False)

    @cached_property
    def starts(self) -> Indices:
        """Each action's first branch."""
        return np.cumsum(self.counts) - self.counts

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def lookup(self) -> Names:
        return Names(self.names)

    def position(self, name: str) -> int:
        name = str(name)
        if self.exclusions and (at := self._known.get(name)) is not None and at >= len(self):
            name, requirement = list(self.exclusions.items())[at - len(self)]
            raise ProblemError(f'action "{name}" cannot be chosen, because it fails {requirement}')
        return self.lookup.find(name, "the problem", "action")

    @cached_property
    def _known(self) -> Names:
        return Names([*self.names, *self.exclusions])

    def subset(self, kept: Mask, exclusions: Mapping[str, str] | None = None) -> "Actions":
        rows, branches = np.flatnonzero(kept).tolist(), np.repeat(kept, self.counts)
        moved = (np.cumsum(kept) - 1).tolist()
        return Actions(
            self.network,
            [self.names[row] for row in rows],
            self.counts[kept],
            self.chances[branches],
            [own[branches] for own in self.probabilities],
            {moved[row]: action for row, action in self.inferred.items() if kept[row]},
            {x: own[branches] for x, own in self.numbers.items()},
            {x: own[branches] for x, own in self.sample_sizes.items() if own[branches].any()},
            {moved[row]: size for row, size in self.branch_sample_sizes.items() if kept[row]},
            exclusions or {},
        )

    def redrawn(self, rng: np.random.Generator) -> "Actions":
        """These actions, with every probability that is a count drawn from its uncertainty."""
        chances, probabilities = self.chances.copy(), list(self.probabilities)
        for x, sizes in self.sample_sizes.items():
            probabilities[x] = drawn(probabilities[x], sizes, rng)
        for row, size in self.branch_sample_sizes.items():
            own = slice(self.starts[row], self.starts[row] + self.counts[row])
            chances[own] = drawn(chances[None, own], np.array([size], float), rng)[0]
        return replace(self, chances=chances, probabilities=probabilities)

    def possible(self, outcomes: Indices | Sequence[Sequence[int]]) -> Mask:
        """Which outcomes can happen. Without a Bayes net, all can.

        Each row has a level for each attribute, or -1 for any level. An outcome can happen if its
        probability, given the evidence, is above 0 under some action or in a net left alone.
        """
        rows = np.asarray(outcomes, np.intp).reshape(-1, len(self.network.sizes))
        return self._possible(rows) if self.inferred else np.ones(len(rows), bool)

    @cached_property
    def _possible(self) -> PossibleOutcomes:
        supports = (support for action in self.inferred.values() for support in action.supports())
        return PossibleOutcomes(supports, [own[self.chances > 0] for own in self.probabilities])

    def branches(self, row: int) -> list[tuple[float, tuple[Vector, ...]]]:
        """Each branch's probability, and its distribution of each attribute."""
        own = range(self.starts[row], self.starts[row] + self.counts[row])
        return [(float(self.chances[b]), tuple(p[b] for p in self.probabilities)) for b in own]

    def marginals(self, x: int, rows: Rows = None, given: Given | None = None) -> Vector:
        """The probability of each context and level of attribute `x`, under each action."""
        chosen = _Selection(self, rows, given or {})
        shape = self.network.attributes[x].table.shape
        self._enforce(chosen.size * shape[0] * shape[1], x)
        result = chosen.total(chosen.contexts(x)[:, :, None] * chosen.levels(x)[:, None, :])
        for at, action in chosen.inferred:
            result[at] = action.marginal(x, chosen.given)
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
            shifts = np.repeat(actions.starts[self.rows] - self.firsts, self.counts)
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
