"""A Bayes net as plain arrays, and exact marginals under interventions and evidence.

pyAgrum reads and writes the nets. Holding them as arrays makes a problem immutable and
picklable, and puts inference under the same limit on table sizes as everything else.
"""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ucp_opt.base.arrays import Vector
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
    """Variables with named states. Each table's scope is the variable's parents and then itself."""

    def __init__(
        self, names: Sequence[str], states: Sequence[Sequence[str]], tables: Sequence[Factor]
    ) -> None:
        self.names, self.states, self.tables = tuple(names), tuple(states), tuple(tables)
        self.sizes = tuple(map(len, states))
        self.lookup = Names(names)
        # With logarithms, much evidence cannot underflow and so pass for impossible.
        self._logs = [Factor(table.scope, logarithm(table.table)) for table in tables]
        self._known: dict[object, Vector | None] = {}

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

    def sure(self, v: int, state: int) -> Vector:
        """The distribution of a variable that is certain to be in this state."""
        return np.eye(1, self.sizes[v], state)[0]
