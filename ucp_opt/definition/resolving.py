"""From a requirement's conditions to a rule on the selection, by looking up its names."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, hint, quote
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.columns import Column, Value
from ucp_opt.definition.requirements import AtLevel, Choose, Limit, Rule, evaluate
from ucp_opt.language.conditions import (
    And,
    Chosen,
    Condition,
    Not,
    OneOf,
    Or,
    Tally,
    Threshold,
    Total,
    leaves,
)

Caution = Callable[[str], None]


class Resolver:
    """Gives conditions their meaning, for one problem's actions and columns."""

    def __init__(
        self, choose: Choose, actions: Actions, columns: Mapping[str, Sequence[Value]]
    ) -> None:
        self.choose, self.actions, self.network = choose, actions, actions.network
        self.values = columns
        self.column_names = Names(columns)
        self._columns: dict[str, Column] = {}
        self._cells = 0

    def rule(self, condition: Condition, caution: Caution) -> Rule:
        size = sum(self.network.sizes) if self.choose == "outcome" else len(self.actions)
        parts = (len(leaf.terms) if isinstance(leaf, Tally) else 1 for leaf in leaves(condition))
        self._cells += size * sum(parts)
        things = "coefficients (comparisons times actions or levels)"
        limits.enforce(self._cells, limits.ACTION_CELLS, '"require"', things)
        if self.choose == "outcome":
            return _mapped(condition, lambda leaf: self._on_outcome(leaf, caution))
        if self.choose == "one" and _has_tally(condition):
            raise ProblemError(
                "total(), count() and chosen() speak of a set of actions, and this problem "
                'chooses one. Add "choose: several", or compare a column, as in cost <= 900'
            )
        return self._on_actions(condition, caution)

    def _on_actions(self, condition: Condition, caution: Caution) -> Rule:
        if not _has_tally(condition):
            # Every chosen action must meet it, so none that fails is chosen.
            return Limit((~self._met(condition, caution)).astype(float), "<=", 0.0)
        if isinstance(condition, And):
            return And(tuple(self._on_actions(part, caution) for part in condition.parts))
        if not all(isinstance(leaf, Tally) for leaf in leaves(condition)):
            raise ProblemError(
                "it is unclear whether its comparison is about some chosen action or every one. "
                "Count them, as in count(region == north) >= 1"
            )
        return _mapped(condition, lambda leaf: _limit(leaf, lambda t: self._per_action(t, caution)))

    def _met(self, condition: Condition, caution: Caution) -> Mask:
        """Which actions meet a condition on their own values."""
        if _has_tally(condition):
            raise ProblemError("total(), count() and chosen() cannot stand inside one another")
        return evaluate(condition, lambda leaf: _test(self._column(leaf.name), leaf, caution))

    def _per_action(self, term: Total | Chosen, caution: Caution) -> Vector:
        count = len(self.actions)
        if isinstance(term, Chosen):
            return np.eye(1, count, self.actions.position(term.action))[0]
        amounts = np.ones(count) if term.name is None else self._column(term.name).amounts()
        return amounts if term.where is None else amounts * self._met(term.where, caution)

    def _column(self, name: str) -> Column:
        if name not in self._columns:
            if (x := self.network.names.get(name)) is not None:
                self._columns[name] = Column.of_actions(self.actions, x)
            else:
                known = list(self.values)[self.column_names.find(name, "the problem", "column")]
                column = Column.of_values(known, self.actions.names, self.values[known])
                self._columns[name] = column
        return self._columns[name]

    def _on_outcome(self, condition: OneOf | Threshold | Tally, caution: Caution) -> Rule:
        if isinstance(condition, Tally):
            return _limit(condition, self._per_level)
        network, name = self.network, condition.name
        if network.names.get(name) is None and Names(self._amount_names()).get(name) is not None:
            raise ProblemError(f"{name} is an amount of several attributes. Write total({name})")
        x = network.position(name)
        met = _test(Column.of_levels(network.attributes[x]), condition, caution)
        return AtLevel(x, tuple(np.flatnonzero(met).tolist()), sum(network.sizes[:x]))

    def _per_level(self, term: Total | Chosen) -> Vector:
        if isinstance(term, Chosen) or term.name is None or term.where is not None:
            raise ProblemError(
                'with "choose: outcome" no actions are chosen or counted. Compare levels, or the '
                'total() of one of the attributes\' "amounts"'
            )
        names, attributes = self._amount_names(), self.network.attributes
        if (at := Names(names).get(term.name)) is None:
            raise ProblemError(
                f'total({quote(term.name)}) adds up "amounts", and the problem has none of that '
                f"name {hint(term.name, names, 'amount')}"
            )
        own = [a.amounts.get(names[at], np.zeros(len(a.levels))) for a in attributes]
        return np.concatenate(own, dtype=float)

    def _amount_names(self) -> list[str]:
        return list(dict.fromkeys(name for a in self.network.attributes for name in a.amounts))


def _has_tally(condition: Condition) -> bool:
    return any(isinstance(leaf, Tally) for leaf in leaves(condition))


def _mapped(condition: Condition, resolve: Callable[[Any], Rule]) -> Rule:
    """The same logic, over resolved leaves."""
    if isinstance(condition, Not):
        return Not(_mapped(condition.part, resolve))
    if isinstance(condition, And | Or):
        parts = tuple(_mapped(part, resolve) for part in condition.parts)
        return And(parts) if isinstance(condition, And) else Or(parts)
    return resolve(condition)


def _limit(tally: Tally, coefficients: Callable[[Any], Vector]) -> Limit:
    total = sum(multiplier * coefficients(term) for multiplier, term in tally.terms)
    return Limit(np.asarray(total), tally.operator, tally.limit)


def _test(column: Column, leaf: OneOf | Threshold, caution: Caution) -> Mask:
    if isinstance(leaf, Threshold):
        return column.compared(leaf.operator, leaf.value, caution)
    met = np.zeros(len(column.codes), bool)
    for value in leaf.values:
        met |= column.equal_to(value, caution)
    return met
