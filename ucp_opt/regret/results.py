"""Regret as users see it: by name, with its worst case spelled out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ucp_opt.base.formatting import amount
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search, WorstCase

_SHOWN_WEIGHTS = 5
_SHOWN_ACTIONS = 20


def units(normalized: bool) -> str:
    """What follows an `amount` in a sentence."""
    return "of the utility range" if normalized else "in the problem's own units"


def tie_in_words(action: str, tied: Sequence[str]) -> str:
    return (
        f"It ties with {listing(tied, 4)}. Of the tied, {action} comes first among those that no "
        "other dominates."
    )


@dataclass(frozen=True)
class Regret(Result):
    """A worst case: under the weights `witness`, `adversary` is better than `action` by `regret`.

    Attributes:
        action: The action that is chosen.
        regret: A share of the utility range or, without normalization, in the problem's units.
        adversary: The rival. An action that nothing can beat is its own.
        witness: Each weight's value, by name.
        lp_solves: How many LPs this call solved.
    """

    action: str
    regret: float
    adversary: str
    witness: Mapping[str, float]
    lp_solves: int
    _normalized: bool = field(repr=False)
    _shares: Mapping[str, float] = field(repr=False)

    def _headline(self) -> list[Part]:
        loss = f"{amount(abs(self.regret), self._normalized)} {units(self._normalized)}"
        if self.adversary == self.action:
            return [f"Whatever the weights, no action is better than {self.action}."]
        if self.regret < 0:
            return [
                f"Whatever the weights, {self.action} beats {self.adversary} by at least {loss}."
            ]
        return [f"At worst, choosing {self.action} loses {loss}, to {self.adversary}."]

    def _parts(self) -> Sequence[Part]:
        if not self._shares:
            return self._headline()
        rows: list[tuple[str, float | None, str]] = [
            (name, self.witness[name], amount(share, self._normalized))
            for name, share in self._shares.items()
        ]
        rest = self.regret - sum(self._shares.values())
        if abs(rest) > 1e-4 * max(map(abs, self._shares.values())):
            rows.append(("all others", None, amount(rest, self._normalized)))
        header = ("weight", "value", f"adds to the lead of {self.adversary}")
        return [
            *self._headline(),
            "",
            "The weights that make this worst case:",
            Table(header, rows),
        ]

    def _table(self) -> Table:
        return Table(("weight", "value"), list(self.witness.items()))


@dataclass(frozen=True)
class MinimaxRegret(Regret):
    """The max regret of the action for which it is least.

    Attributes:
        tied: Other actions that were shown to have the same max regret. On a large problem there
            may be more, since no long search is made for them.
    """

    tied: tuple[str, ...] = field(default=(), kw_only=True)

    def _headline(self) -> list[Part]:
        regret = f"{amount(self.regret, self._normalized)} {units(self._normalized)}"
        lines: list[Part] = [f"Recommended action: {self.action}", f"Minimax regret: {regret}"]
        tie = [tie_in_words(self.action, self.tied)] if self.tied else []
        if self.adversary == self.action:
            return [*lines, *super()._headline(), *tie]
        return [
            *lines,
            f"At worst, {self.adversary} is better by that much. No other action risks less.",
            *tie,
        ]

    def to_dict(self) -> dict[str, Any]:
        fields = super().to_dict()
        return {"minimax_regret" if key == "regret" else key: fields[key] for key in fields}


@dataclass(frozen=True)
class MaxRegrets(Result):
    """A ranking of the actions. Of tied ones, an action comes after any that dominates it.

    Attributes:
        max_regret: Each action's max regret, from the least to the greatest.
        adversaries: The rival to which each can lose that much.
    """

    max_regret: Mapping[str, float]
    adversaries: Mapping[str, str]
    _normalized: bool = field(repr=False)

    def _table(self) -> Table:
        rows = [(name, regret, self.adversaries[name]) for name, regret in self.max_regret.items()]
        return Table(("action", "max regret", "adversary"), rows)

    def _parts(self) -> Sequence[Part]:
        table = self._table()
        rows = [
            (name, amount(regret, self._normalized), None if adversary == name else adversary)
            for name, regret, adversary in table.rows[:_SHOWN_ACTIONS]
        ]
        parts: list[Part] = ["The most that each action can lose:", Table(table.header, rows)]
        if len(rows) < len(table.rows):
            parts.append(f"{len(table.rows) - len(rows):,} more are in --json and to_frame().")
        return parts


def regret_fields(problem: Problem, search: Search, worst: WorstCase) -> dict[str, Any]:
    """A worst case as the fields of a `Regret`, all but `lp_solves`."""
    network, names = problem.network, search.choices.names
    weights = worst.point[: network.weight_count]
    lead, effective = search.lead(worst.action, worst.adversary), weights.copy()
    for x in range(len(network.attributes)):
        # What all of an attribute's offsets have in common cancels between two actions.
        offsets = network.layout.columns("sigma", x)
        if len(used := offsets[lead[offsets] != 0]):
            effective[offsets] -= weights[used].min()
    shares = lead * effective
    largest = np.argsort(-np.abs(shares), kind="stable")[:_SHOWN_WEIGHTS].tolist()
    return {
        "action": names[worst.action],
        "regret": worst.regret + 0.0,
        "adversary": names[worst.adversary],
        "witness": dict(zip(network.weight_names, weights.tolist(), strict=True)),
        "_normalized": problem.normalized,
        "_shares": {
            network.weight_names[j]: shares.item(j)
            for j in largest
            if abs(shares[j]) > search.tie(0)
        },
    }
