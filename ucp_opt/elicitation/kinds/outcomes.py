"""Searching the outcomes for ones worth asking about, and putting them into words."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import assignment
from ucp_opt.definition.options import Branch, Detail, Option
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.network.network import Network

Levels = NDArray[np.int64]
Prospect = tuple[Option, str]  # an option, and the expression for its utility

_BROOD = 800  # rows tried in each generation
_GENERATIONS = 5  # and more for longer rows


class Utilities:
    """The mean and the spread of many outcomes' utilities, by looking up each factor."""

    def __init__(self, scorer: Scorer) -> None:
        self._network = scorer.problem.network
        self._columns = np.column_stack([scorer.mean, scorer.spread])
        self._tables = {
            x: self._network.layout.table(x, self._columns).reshape(attribute.table.size, -1)
            for x, attribute in enumerate(self._network.attributes)
            if attribute.table.size <= _BROOD  # a larger one is worked out only where it is read
        }

    def of(self, outcomes: Levels) -> Vector:
        """For each row of levels, the mean utility and then its spread."""
        total = np.zeros((len(outcomes), self._columns.shape[1]))
        network = self._network
        for x, size in enumerate(network.sizes):
            cells = np.zeros(len(outcomes), np.intp)
            for y in network.family(x):
                cells = cells * network.sizes[y] + outcomes[:, y]
            if (table := self._tables.get(x)) is None:
                used, cells = np.unique(cells, return_inverse=True)
                table = network.layout.factors(x, self._columns, *np.divmod(used, size))
            total += table.take(cells, axis=0)
        return total


def breed(sizes: Sequence[int], fitness: Callable[[Levels], Vector], rng: Generator) -> Levels:
    """Rows of genes, each gene below its size, the fittest first. The unfit score below 0.

    There are too many outcomes to list, so each generation varies the best found so far.
    """
    genes = np.empty((0, len(sizes)), dtype=np.int64)
    scores = np.empty(0)
    for _ in range(_GENERATIONS + len(sizes) // 8):
        young = rng.integers(sizes, size=(_BROOD, len(sizes)))
        if len(genes):
            parents = genes[rng.integers(min(len(genes), _BROOD // 8), size=(2, _BROOD))]
            crossed = (rng.random(young.shape) < 0.5) & (rng.random((len(young), 1)) < 0.3)
            inherited = np.where(crossed, parents[1], parents[0])
            young = np.where(rng.random(young.shape) < 2 / (len(sizes) + 2), young, inherited)
        genes, scores = np.vstack([genes, young]), np.concatenate([scores, fitness(young)])
        # Rows that score alike ask the same thing, and would crowd out the others.
        _, order = np.unique(-scores.round(9), return_index=True)
        order = order[scores[order] >= 0][:_BROOD]
        genes, scores = genes[order], scores[order]
    return genes


def named(network: Network, outcome: Sequence[int]) -> dict[str, str]:
    return {a.name: a.levels[level] for a, level in zip(network.attributes, outcome, strict=True)}


def neighbours(network: Network, varied: Sequence[int]) -> list[int]:
    """The other attributes on which a preference over `varied` can depend."""
    factors = {y for x in varied for y in (x, *network.children[x])}
    return sorted({z for y in factors for z in network.family(y)}.difference(varied))


def utility(outcome: Mapping[str, str]) -> str:
    return f"u({assignment(outcome)})"


def prospect(
    network: Network, outcome: Mapping[str, str], shown: Iterable[str], name: str = ""
) -> Prospect:
    """A complete outcome, described by the attributes `shown`."""
    return Option((Branch(details(network, outcome, shown), name=name),)), utility(outcome)


def details(
    network: Network, outcome: Mapping[str, str], shown: Iterable[str]
) -> tuple[Detail, ...]:
    return tuple(Detail.sure(network.attributes[network.position(x)], outcome[x]) for x in shown)


def for_sure(outcome: Prospect) -> Prospect:
    return replace(outcome[0], sure=True), outcome[1]


def gamble(percent: float, win: Prospect, lose: Prospect) -> Prospect:
    """A chance of one sure outcome, and otherwise another."""
    if percent in (0, 100):
        return win if percent else lose
    chance = Decimal(exact(percent)) / 100  # so that the constraint holds the very figure shown
    branches = (
        replace(option.branches[0], chance=float(p))
        for (option, _), p in ((win, chance), (lose, 1 - chance))
    )
    return Option(tuple(branches)), f"{chance:f} * {win[1]} + {1 - chance:f} * {lose[1]}"


def odds(subject: Vector, yardstick: Vector) -> tuple[Vector, Vector]:
    """The chance that makes a gamble about as good as a sure outcome, and the choice's spread.

    Each row is a mean and then a spread: of the sure outcome and of the win, above the loss.
    """
    chance = np.clip(subject[:, 0] / np.maximum(yardstick[:, 0], 1e-300), 0, 1)
    return chance, subject[:, 1:] - chance[:, None] * yardstick[:, 1:]
