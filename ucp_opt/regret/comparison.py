"""Actions against each other, and the feasible ranges of expressions."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.problem import Problem
from ucp_opt.regret.possible import possibly_optimal
from ucp_opt.regret.results import units
from ucp_opt.regret.search import Search

SHOWN_ACTIONS = 8


@dataclass(frozen=True)
class Comparison(Result):
    """Actions against each other.

    Attributes:
        pairwise_regret: By chosen action and then rival, the most by which the rival can be better.
        at_least_as_good: For each compared action, the compared ones that can never beat it.
        possibly_optimal: Of all actions, those that are best, or tied for best, under some weights.
        necessarily_optimal: Of all actions, those that are best under all weights.
        pool: Whether the actions are only a pool of good plans, out of too many to list.
    """

    pairwise_regret: Mapping[str, Mapping[str, float]]
    at_least_as_good: Mapping[str, list[str]]
    possibly_optimal: list[str]
    necessarily_optimal: list[str]
    _shown: list[str] = field(repr=False)
    _actions: int = field(repr=False)
    _normalized: bool = field(repr=False)
    pool: bool = False

    def _table(self) -> Table:
        names = list(self.pairwise_regret)
        rows = [(a, *(self.pairwise_regret[a].get(b, 0.0) for b in names)) for a in names]
        return Table(("chosen", *names), rows)

    def _parts(self) -> Sequence[Part]:
        table = self.pairwise_regret
        names = self._shown
        # Long names would make the table too wide, so its columns go by number.
        numbered = sum(map(len, names)) > 50
        labels = [f"({n})" for n in range(1, len(names) + 1)] if numbered else names
        rows = [
            (
                f"{label} {a}" if numbered else a,
                *(None if a == b else amount(table[a][b], self._normalized) for b in names),
            )
            for label, a in zip(labels, names, strict=True)
        ]
        measure = "as a share " * self._normalized + units(self._normalized)
        parts: list[Part] = [
            f"The most that the row's action can lose to the column's, {measure}:",
            Table(("chosen", *labels), rows),
        ]
        if self.pool:
            parts.append(
                f"The plans are a pool of {self._actions:,} good ones. One outside may beat "
                "them, so the lists below hold only within the pool."
            )
        elif len(names) < self._actions:
            parts.append(f"These are the {len(names)} leaders of {self._actions:,} actions.")
        parts.append("")
        parts += [
            f"{a} is always at least as good as {listing(self.at_least_as_good[a])}."
            for a in names
            if self.at_least_as_good[a]
        ]
        return [
            *parts,
            f"Possibly optimal: {listing(self.possibly_optimal)}",
            f"Necessarily optimal: {listing(self.necessarily_optimal) or 'none yet'}",
        ]


def compare(problem: Problem, search: Search, top: int | None) -> Comparison:
    search = search.listed()
    names, zero = search.choices.names, search.tie(0.0)
    ranked = search.ranked()
    count = range(max(1, min(len(names), top or SHOWN_ACTIONS)))
    leaders = [next(ranked) for _ in progress.track(count, "Finding the leaders")]
    compared = range(len(names)) if top is None else sorted(worst.action for worst in leaders)
    unbeaten = itertools.takewhile(lambda w: w.regret <= zero, itertools.chain(leaders, ranked))
    necessary = sorted(worst.action for worst in unbeaten)

    table = pairwise_regrets(search, names, compared)
    return Comparison(
        table,
        {a: [b for b, regret in row.items() if regret <= 0] for a, row in table.items()},
        [names[a] for a in possibly_optimal(search)],
        [names[a] for a in necessary],
        [names[worst.action] for worst in leaders],
        len(names),
        problem.normalized,
        search.choices.is_pool,
    )


def pairwise_regrets(
    search: Search, names: Sequence[str], compared: Sequence[int]
) -> dict[str, dict[str, float]]:
    table: dict[str, dict[str, float]] = {names[a]: {} for a in compared}
    with progress.task("Comparing pairs", len(compared) * (len(compared) - 1)) as update:
        for done, (a, b) in enumerate(itertools.permutations(compared, 2)):
            regret = search.pair(a, b).regret
            table[names[a]][names[b]] = regret if abs(regret) > search.tie(0.0) else 0.0
            update(done)
    return table


@dataclass(frozen=True)
class Range(Result):
    """The feasible range of a linear expression.

    Attributes:
        expression: The expression as it was given.
        low: Its least value.
        high: Its greatest value.
    """

    expression: str
    low: float
    high: float

    def _table(self) -> Table:
        return Table(("expression", "low", "high"), [(self.expression, self.low, self.high)])

    def _parts(self) -> Sequence[Part]:
        low, high = figure(self.low, 6), figure(self.high, 6)
        span = f"is {low}" if low == high else f"lies between {low} and {high}"
        return [f"{self.expression} {span}"]


@dataclass(frozen=True)
class WeightRanges(Result):
    """The feasible range of every weight.

    Attributes:
        low: Each weight's least value, by name.
        high: Each weight's greatest value.
    """

    low: Mapping[str, float]
    high: Mapping[str, float]

    def _table(self) -> Table:
        return Table(("weight", "low", "high"), [(w, self.low[w], self.high[w]) for w in self.low])

    def _parts(self) -> Sequence[Part]:
        return [self._table()]


def weight_ranges(problem: Problem, search: Search) -> WeightRanges:
    names, program = problem.network.weight_names, search.program
    low, high = {}, {}
    least, greatest = search.witnesses.min(axis=0), search.witnesses.max(axis=0)
    for column in progress.track(range(len(names)), "Ranging the weights"):
        # A bound that some feasible point has reached needs no LP.
        for sign, seen, bound in ((-1.0, least, program.lower), (1.0, greatest, program.upper)):
            if seen[column] != bound[column]:
                _, point = search.maximize(sign * (np.arange(len(names)) == column))
                np.minimum(least, point, out=least)
                np.maximum(greatest, point, out=greatest)
        low[names[column]], high[names[column]] = least.item(column), greatest.item(column)
    return WeightRanges(low, high)
