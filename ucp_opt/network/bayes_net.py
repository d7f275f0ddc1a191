"""A Bayes net as plain arrays, and exact marginals under interventions and evidence.

Holding a net as arrays makes a problem immutable and picklable, and
puts inference under the same limit on table sizes as everything else.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.names import Names, assignment
from ucp_opt.network.elimination import Factor, reduce_onto

States = Mapping[int, int]  # variable -> state

_REMEMBERED = 10_000  # marginals; a long interview conditions on ever new levels


def logarithm(table: Vector) -> Vector:
    with np.errstate(divide="ignore"):
        return np.log(table)


def ancestors(variables: Iterable[int], tables: Mapping[int, Factor]) -> set[int]:
    """The variables and all that lead to them. One that has no table has no parents."""
    found = set(variables)
    unexplored = list(found)
    while unexplored:
        if table := tables.get(unexplored.pop()):
            new = set(table.scope) - found
            found |= new
            unexplored += new
    return found


class BayesNet:
    """Variables with named states. Each table's scope is the variable's parents and then itself.

    Some formats give each variable an identifier beside its name. Either finds it.
    """

    def __init__(
        self,
        names: Sequence[str],
        states: Sequence[Sequence[str]],
        tables: Sequence[Factor],
        identifiers: Sequence[str] = (),
    ) -> None:
        self.names, self.states, self.tables = tuple(names), tuple(states), tuple(tables)
        self.sizes = tuple(map(len, states))
        self._names, self._identifiers = Names(names), Names(identifiers)
        # With logarithms, much evidence cannot underflow and so pass for impossible.
        self._logs = [Factor(table.scope, logarithm(table.table)) for table in tables]
        self._known: dict[object, Vector | None] = {}

    def variable(self, name: str) -> int:
        if self._names.get(name) is None and (v := self._identifiers.get(name)) is not None:
            return v
        return self._names.find(name, "the Bayes net", "variable")

    def spell(self, states: States) -> dict[str, str]:
        return {self.names[v]: self.states[v][state] for v, state in states.items()}

    def describe(self, states: States) -> str:
        return assignment(self.spell(states))

    def marginal(
        self, targets: Sequence[int], interventions: States, evidence: States
    ) -> Vector | None:
        """P(targets | do(interventions), evidence), or None if the evidence is impossible.

        Only ancestors matter, so actions that differ elsewhere share one calculation.
        """
        uncut = {v: table for v, table in enumerate(self.tables) if v not in interventions}
        relevant = ancestors([*targets, *evidence], uncut)
        acting = {v: state for v, state in interventions.items() if v in relevant}
        key = (tuple(targets), frozenset(acting.items()), frozenset(evidence.items()))
        if key not in self._known:
            if len(self._known) == _REMEMBERED:
                self._known.clear()
            self._known[key] = self._infer(targets, relevant, acting, evidence)
        return self._known[key]

    def _infer(
        self, targets: Sequence[int], relevant: set[int], acting: States, evidence: States
    ) -> Vector | None:
        if any(evidence.get(v, state) != state for v, state in acting.items()):
            return None
        fixed = {**acting, **evidence}
        factors = [self._logs[v].given(fixed) for v in sorted(relevant) if v not in acting]
        factors += [Factor((v,), logarithm(self.sure(v, fixed[v]))) for v in targets if v in fixed]
        logs = reduce_onto(targets, factors, self.sizes, np.logaddexp)
        if logs.max() == -np.inf:
            return None
        joint = np.exp(logs - logs.max())
        return joint / joint.sum()

    def possible(
        self, targets: Sequence[int], rows: Indices, interventions: States, evidence: States
    ) -> Mask:
        """Which rows of states of `targets` have a probability above 0, with the evidence."""
        uncut = {v: table for v, table in enumerate(self.tables) if v not in interventions}
        relevant = ancestors([*targets, *evidence], uncut)
        fixed = {**interventions, **evidence}
        columns = dict(zip(targets, rows.T, strict=True))
        agrees = np.full(len(rows), all(fixed[v] == state for v, state in interventions.items()))
        for v in columns.keys() & fixed.keys():
            agrees &= columns[v] == fixed[v]
        # The row is one more variable, on which the targets' states depend.
        row, factors = len(self.sizes), []
        for v in sorted(relevant & uncut.keys() & self.restrictive):
            factor = self._logs[v].given(fixed)
            known = [y for y in factor.scope if y in columns]
            hidden = [y for y in factor.scope if y not in columns]
            table = factor.spread([*known, *hidden])[tuple(columns[y] for y in known)]
            factors.append(Factor((row, *hidden) if known else tuple(hidden), table))
        return agrees & (reduce_onto([row], factors, (*self.sizes, len(rows))) > -np.inf)

    @cached_property
    def restrictive(self) -> set[int]:
        """The variables whose tables hold a 0. The others rule nothing out."""
        return {v for v, factor in enumerate(self.tables) if not factor.table.all()}

    def sure(self, v: int, state: int) -> Vector:
        """The distribution of a variable that is certain to be in this state."""
        return np.eye(1, self.sizes[v], state)[0]
