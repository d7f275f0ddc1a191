"""Putting a Bayes net together from what a file declares, whatever its format."""

import math
from collections import Counter
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint, listing
from ucp_opt.base.values import shown
from ucp_opt.definition import levels
from ucp_opt.network.bayes_net import BayesNet
from ucp_opt.network.elimination import Factor


class NetBuilder:
    """Takes every variable's states, and then every variable's table."""

    def __init__(self) -> None:
        self.states: dict[str, tuple[str, ...]] = {}
        self.left_out: dict[str, str] = {}
        self.titles: dict[str, str] = {}  # names for display, where a format has them
        self.cautions: list[str] = []
        self._tables: dict[str, tuple[Sequence[str], Vector]] = {}
        self._cells = 0

    def declare(self, name: str, states: Sequence[str]) -> None:
        if not name:
            raise ProblemError("a variable has no name")
        if name in self.states:
            raise ProblemError(f'variable "{name}" is declared twice')
        if not states or not all(states):
            raise ProblemError(f'variable "{name}" needs states, each with a name')
        if len(set(states)) < len(states):
            raise ProblemError(f'variable "{name}" repeats a state: {listing(states)}')
        self.states[name] = tuple(states)

    def leave_out(self, name: str, kind: str) -> None:
        """Pass over a node that is no discrete chance variable. No variable may depend on it."""
        self.left_out[name] = kind

    def shape(self, name: str, parents: Sequence[str]) -> list[int]:
        """The shape of the variable's table: an axis for each parent, and then its own."""
        for member in (name, *parents):
            if member in self.left_out:
                raise ProblemError(
                    f'"{name}" depends on "{member}", and a {self.left_out[member]} node cannot '
                    "be read. Make it a chance node with a table, which an action can still set"
                )
            if member not in self.states:
                others = hint(member, list(self.states), "variable")
                raise ProblemError(f'the net declares no variable "{member}" {others}')
        if len({name, *parents}) <= len(parents):
            raise ProblemError(f'"{name}" has itself or a repeat as a parent: {listing(parents)}')
        limits.enforce(len(parents), limits.PARENTS, f'variable "{name}"', "parents")
        shape = [len(self.states[member]) for member in (*parents, name)]
        cells = self._cells + math.prod(shape)
        limits.enforce(cells, limits.TABLE_CELLS, f'with "{name}", the net', "probabilities")
        return shape

    def define(self, name: str, parents: Sequence[str], table: Vector) -> None:
        """In `table` the variable's own state changes fastest, and then its last parent's."""
        shape = self.shape(name, parents)
        if name in self._tables:
            raise ProblemError(f'variable "{name}" has two tables')
        require_count(table.size, math.prod(shape), f'the table of "{name}"')
        self._tables[name] = parents, table.reshape(shape)
        self._cells += table.size

    def net(self) -> BayesNet:
        if not self.states:
            raise ProblemError("it declares no variable")
        if missing := [name for name in self.states if name not in self._tables]:
            raise ProblemError(f"it gives no probabilities for {listing(missing)}")
        position = {name: v for v, name in enumerate(self.states)}
        tables = [
            Factor(
                tuple(position[m] for m in (*self._tables[name][0], name)), self._tables[name][1]
            )
            for name in self.states
        ]
        titles = [self.titles.get(name) or name for name in self.states]
        uses = Counter([*titles, *(n for n, t in zip(self.states, titles, strict=True) if n != t)])
        names = [t if uses[t] == 1 else n for n, t in zip(self.states, titles, strict=True)]
        return checked(names, list(self.states.values()), tables, list(self.states))


def numbers(words: Sequence[str], what: str) -> Vector:
    found = np.empty(len(words))
    for at, word in enumerate(words):
        try:
            found[at] = value = float(word)
        except ValueError:
            value = math.nan
        if not abs(value) <= limits.MAGNITUDE:
            raise ProblemError(f"{what} holds {shown(word)}, which is not a probability")
    return found


def require_count(found: int, needed: int, what: str, things: str = "probabilities") -> None:
    if found != needed:
        fault = "too many" if found > needed else "too few"
        raise ProblemError(f"{what} has {fault} {things}: {found:,}, and it needs {needed:,}")


def first_parent_fastest(table: Vector, shape: Sequence[int], name: str) -> Vector:
    """A table that aGrUM wrote with its parents' axes reversed, put in the usual order."""
    require_count(table.size, math.prod(shape), f'the table of "{name}"')
    count = len(shape) - 1
    return table.reshape(*shape[-2::-1], shape[-1]).transpose(*reversed(range(count)), count)


def checked(
    names: Sequence[str],
    states: Sequence[Sequence[str]],
    tables: Sequence[Factor],
    identifiers: Sequence[str] = (),
) -> BayesNet:
    """The net, if it has no cycle and each row of each table is a distribution."""
    try:
        TopologicalSorter({v: table.scope[:-1] for v, table in enumerate(tables)}).prepare()
    except CycleError as error:
        cycle = " -> ".join(names[v] for v in error.args[1])
        raise ProblemError(f"its variables form a cycle: {cycle}. Remove one parent") from None
    for name, factor in zip(names, tables, strict=True):
        table = factor.table
        faulty = ~(levels.is_whole(table.sum(axis=-1)) & (table >= 0).all(axis=-1))
        if faulty.any():
            context = np.unravel_index(faulty.argmax(), faulty.shape)
            pairs = zip(factor.scope[:-1], context, strict=True)
            when = ", ".join(f"{names[v]}={states[v][state]}" for v, state in pairs)
            what = f"the probabilities of {name}{f' given {when}' if when else ''}"
            if (table[context] < 0).any():
                raise ProblemError(levels.impossible(f"one of {what}", table[context].min()))
            raise ProblemError(levels.wrong_total(what, table[context].sum()))
    rescaled = [Factor(factor.scope, levels.rescaled(factor.table)) for factor in tables]
    return BayesNet(names, states, rescaled, identifiers)
