"""A whole problem as a pyAgrum influence diagram."""

from collections import defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, optional_module
from ucp_opt.definition.actions import NO_ACTIONS
from ucp_opt.io.bayes_nets.interventions import Intervention, Setting
from ucp_opt.known.outcomes import require_known
from ucp_opt.network.bayes_net import ancestors, logarithm
from ucp_opt.network.elimination import (
    Factor,
    add,
    eliminate,
    factor_of,
    reduce_over,
    variables_of,
)
from ucp_opt.problem import Problem


def influence_diagram(problem: Problem) -> Any:
    """The problem as a pyAgrum influence diagram, to check or to work on with that library.

    It has the decision `action`, among the actions that meet the requirements, the chance
    variables, and a utility node `u(X)` for each attribute. Evidence is worked into the tables, so
    solve the diagram without setting any.

    Args:
        problem: A problem with known utilities, in which one action is chosen.

    Returns:
        A `pyagrum.InfluenceDiagram`.

    Raises:
        ProblemError: The utilities are not known, there is no single action to choose, a table
            would be too large, or pyAgrum is not installed.
    """
    require_known(problem, "Fix the weights first, with to_quantified(problem, witness)")
    if problem.choose != "one":
        raise ProblemError(
            f'an influence diagram chooses one action, so it cannot hold "choose: {problem.choose}"'
        )
    if not len(problem.actions):
        raise ProblemError(NO_ACTIONS)
    gum = optional_module("pyagrum", "bayes", "an influence diagram")
    chance, diagram = _ChanceModel(problem), gum.InfluenceDiagram()
    names = chance.names
    for v, states in enumerate(chance.states):
        add_node = diagram.addDecisionNode if v == chance.decision else diagram.addChanceNode
        add_node(gum.LabelizedVariable(names[v], names[v], list(states)))

    def fill(name: str, parents: Sequence[int], tensor: Any, table: Vector) -> None:
        for parent in reversed(parents):  # pyAgrum's first variable is the array's last axis
            diagram.addArc(names[parent], name)
        tensor(name).fillWith(table.ravel().tolist())

    for v, factor in chance.tables().items():
        fill(names[v], factor.scope[:-1], diagram.cpt, factor.table)
    for x, attribute in enumerate(problem.network.attributes):
        name = _unused(f"u({attribute.name})", diagram.names())
        diagram.addUtilityNode(gum.LabelizedVariable(name, name, 1))
        factor = factor_of(problem.network, x)
        fill(name, factor.scope, diagram.utility, factor.table)
    return diagram


def _unused(name: str, taken: Any) -> str:
    while name in taken:
        name += "_"
    return name


class _ChanceModel:
    """All the actions' distributions as one Bayes net, with the decision as a parent.

    The attributes come first, in their own positions.
    """

    def __init__(self, problem: Problem) -> None:
        self.actions = problem.actions
        self.names = [attribute.name for attribute in problem.network.attributes]
        self.states: list[Sequence[str]] = [a.levels for a in problem.network.attributes]
        self._others: dict[tuple[str, tuple[str, ...]], int] = {}
        self._settings: dict[Setting, list[Factor]] = {}
        self.decision = self._variable("action", self.actions.names)
        self._own: dict[int, dict[int, Factor]] = defaultdict(dict)  # variable -> action -> table
        self._observed: dict[int, dict[int, int]] = defaultdict(dict)  # variable -> action -> state
        for row in range(len(self.actions)):
            action = self.actions.inferred.get(row)
            if isinstance(action, Intervention):
                self._add_intervention(row, action)
            else:
                self._add_lottery(row)
        self.sizes = [len(states) for states in self.states]

    def _variable(self, name: str, states: Sequence[str]) -> int:
        self.names.append(_unused(name, self.names))
        self.states.append(states)
        return len(self.names) - 1

    def _other(self, name: str, states: Sequence[str]) -> int:
        """A variable without utility. Nets share it if they agree on its name and states."""
        key = (name, tuple(states))
        if key not in self._others:
            self._others[key] = self._variable(name, states)
        return self._others[key]

    def _sure(self, v: int, state: int) -> Factor:
        return Factor((v,), np.eye(1, len(self.states[v]), state)[0])

    def _add_lottery(self, row: int) -> None:
        chances, outcomes = zip(*self.actions.branches(row), strict=True)
        if len(chances) == 1:
            for x, own in enumerate(outcomes[0]):
                self._own[x][row] = Factor((x,), own)
            return
        count = int(self.actions.counts.max())
        branch = self._other("branch", [str(n + 1) for n in range(count)])
        spare = count - len(chances)
        self._own[branch][row] = Factor((branch,), np.array([*chances, *[0.0] * spare]))
        for x, own in enumerate(zip(*outcomes, *[outcomes[0]] * spare, strict=True)):
            self._own[x][row] = Factor((branch, x), np.array(own))

    def _add_intervention(self, row: int, action: Intervention) -> None:
        setting = action.setting
        if setting not in self._settings:
            self._settings[setting] = self._translated(setting)
        for v, table in enumerate(self._settings[setting]):
            own = table.scope[-1]
            order = setting.states[own] if own < self.decision else range(len(self.states[own]))
            if v in action.states:
                table = self._sure(own, order.index(action.states[v]))
            if v in setting.evidence:
                self._observed[own][row] = order.index(setting.evidence[v])
            self._own[own][row] = table

    def _translated(self, setting: Setting) -> list[Factor]:
        """The net's tables over these variables, with each attribute's states in level order."""
        net, attributes = setting.net, {v: x for x, v in enumerate(setting.variables)}
        moved, orders = [], []
        for v, states in enumerate(net.states):
            x = attributes.get(v)
            moved.append(self._other(net.names[v], states) if x is None else x)
            orders.append(list(range(len(states))) if x is None else setting.states[x])
        return [
            Factor(tuple(moved[v] for v in f.scope), f.table[np.ix_(*(orders[v] for v in f.scope))])
            for f in net.tables
        ]

    def tables(self) -> dict[int, Factor]:
        """Each chance variable's table, given the evidence."""
        tables = {v: self._merged(v) for v in self._own}
        try:
            TopologicalSorter({v: table.scope[:-1] for v, table in tables.items()}).prepare()
        except CycleError:  # the actions' own nets disagree on the direction of some arcs
            return self._refactored(tables)
        changed = ancestors(self._observed, tables) - {self.decision}
        return tables | self._refactored({v: tables[v] for v in changed})

    def _merged(self, v: int) -> Factor:
        absent = self._sure(v, 0)
        own = [self._own[v].get(row, absent) for row in range(len(self.actions))]
        if len(set(own)) == 1:
            return own[0]
        scope = (*sorted(variables_of(own) - {v}), v)
        table = add([], (self.decision, *scope), self.sizes)
        for row, factor in enumerate(own):
            table[row] = factor.spread(scope)
        return Factor((self.decision, *scope), table)

    def _refactored(self, tables: dict[int, Factor]) -> dict[int, Factor]:
        """Tables whose product is that of `tables` given the evidence, and that form no cycle.

        Each eliminated variable leaves its distribution given those that go later.
        """
        factors = [Factor(table.scope, logarithm(table.table)) for table in tables.values()]
        for v, observed in self._observed.items():
            fits = np.ones((len(self.actions), self.sizes[v]))
            for row, state in observed.items():
                fits[row] = self._sure(v, state).table
            alike = (fits == fits[0]).all()
            scope, fits = ((v,), fits[0]) if alike else ((self.decision, v), fits)
            factors.append(Factor(scope, logarithm(fits)))
        refactored = {}

        def remove(v: int, bucket: list[Factor]) -> Factor:
            scope = (*sorted(variables_of(bucket) - {v}), v)
            logs = add(bucket, scope, self.sizes)
            logs[logs.max(axis=-1) == -np.inf] = 0.0  # any row will do where the parents never are
            total = np.logaddexp.reduce(logs, axis=-1, keepdims=True)
            refactored[v] = Factor(scope, np.exp(logs - total))
            return reduce_over(v, bucket, self.sizes, np.logaddexp)

        eliminate(factors, tables, self.sizes, remove)
        return refactored
