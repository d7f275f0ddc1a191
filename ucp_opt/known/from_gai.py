"""A problem from a utility function that is given as a sum of factors."""

import itertools
import math
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment, listing
from ucp_opt.base.values import is_list, number, shown, text
from ucp_opt.known.conversion import attribute_data
from ucp_opt.network.elimination import Factor
from ucp_opt.network.gai import GAIModel
from ucp_opt.problem import Problem

_EXAMPLE = '{("dish", "wine"): {("fish", "white"): 9, ...}}'


def from_gai(
    factors: Mapping[Any, Mapping[Any, float]] | Sequence[tuple[Any, Mapping[Any, float]]],
    *,
    cluster: bool | Sequence[Sequence[str]] = False,
    actions: Mapping[str, Any] | None = None,
    title: str | None = None,
) -> Problem:
    """Build a valid network whose utility is a given sum of factors.

    Args:
        factors: Pairs of some attributes and a table from their levels to utilities.
        cluster: Groups of attributes to join into one each, or True to join those that need it.
        actions: The actions, written with the attributes as they are before any joining.
        title: The problem's title.

    Returns:
        A problem with `utilities`.

    Raises:
        ProblemError: A table is incomplete, or no valid network has this utility function.

    Examples:
        >>> problem = ucp.from_gai({"dish": {"fish": 5, "steak": 2}, "wine": {"red": 1, "none": 0}})
        >>> ucp.best_outcome(problem).utility
        6.0
    """
    original = _read(factors)
    model = original.clustered_until_valid() if cluster is True else _join(original, cluster or [])
    if not model.has_network:
        raise ProblemError(_refusal(original, model))
    if actions is not None and model is not original:
        actions = _joined_actions(actions, original, model)
    return Problem(title=title, attributes=attribute_data(model.network()), actions=actions)


def _read(factors: Any) -> GAIModel:
    pairs = list(factors.items()) if isinstance(factors, Mapping) else factors
    if not is_list(pairs) or not pairs or any(not is_list(p) or len(p) != 2 for p in pairs):
        raise ProblemError(f"each factor pairs attributes with a table, as in {_EXAMPLE}")
    levels: dict[str, dict[str, None]] = {}  # in the order of first mention
    tables = []
    for written, table in pairs:
        scope = _names(written, "an attribute's name")
        tables.append((scope, _cells(scope, table)))
        for name, own in zip(scope, zip(*tables[-1][1], strict=True), strict=True):
            levels.setdefault(name, {}).update(dict.fromkeys(own))
    position = {name: x for x, name in enumerate(levels)}
    read = []
    for scope, cells in tables:
        shape = [len(levels[name]) for name in scope]
        limits.enforce(math.prod(shape), limits.TABLE_CELLS, _subject(scope), "cells")
        keys = list(itertools.product(*(levels[name] for name in scope)))
        if gap := next((key for key in keys if key not in cells), None):
            where = assignment(dict(zip(scope, gap, strict=True)))
            raise ProblemError(f"{_subject(scope)} has no utility for {where}. Add one")
        table = np.array([cells[key] for key in keys]).reshape(shape)
        read.append(Factor(tuple(position[name] for name in scope), table))
    members = [(x,) for x in position.values()]
    return GAIModel(list(levels), [list(own) for own in levels.values()], read, members)


def _cells(scope: tuple[str, ...], table: Any) -> dict[tuple[str, ...], float]:
    subject = _subject(scope)
    if not scope or len(set(scope)) < len(scope):
        raise ProblemError(f"{subject} must name at least one attribute, and each only once")
    if not isinstance(table, Mapping) or not table:
        raise ProblemError(f"{subject} needs a table from levels to utilities, as in {_EXAMPLE}")
    cells = {}
    for written, value in table.items():
        key = _names(written, f"a level in {subject}")
        if len(key) != len(scope):
            raise ProblemError(f"{subject} has the entry {written!r}. Give each attribute a level")
        if key in cells:
            raise ProblemError(f"{subject} has the entry {written!r} twice")
        cells[key] = number(value, f"the entry {written!r} of {subject}")
    return cells


def _names(written: Any, what: str) -> tuple[str, ...]:
    return tuple(text(name, what) for name in (written if is_list(written) else [written]))


def _subject(scope: Sequence[str]) -> str:
    return f"the factor of ({listing(scope)})"


def _join(original: GAIModel, groups: Any) -> GAIModel:
    if not is_list(groups) or not all(map(is_list, groups)):
        raise ProblemError(
            f'cluster must be True or lists of names, as in [["A", "B"]], but it is {shown(groups)}'
        )
    model, lookup = original, Names(original.names)
    for group in groups:
        members = [lookup.find(str(name), "the model", "attribute") for name in group]
        if len(set(members)) < max(len(members), 2) or any(
            (x,) not in model.members for x in members
        ):
            raise ProblemError(
                f"cannot make the cluster {list(group)}. Each takes at least two attributes, and "
                "each attribute can be in only one"
            )
        model = model.clustered([model.members.index((x,)) for x in members])
    return model


def _refusal(original: GAIModel, model: GAIModel) -> str:
    deadlock = model.deadlock()
    reason = (
        f"no valid network has this utility function, because the preferences over "
        f"{listing([model.names[x] for x in deadlock])} depend on each other in a circle: "
        f"{'; '.join(map(model.describe_reversal, deadlock))}"
    )
    try:
        members = model.clustered_until_valid().members
    except ProblemError as error:
        return f"{reason}. Joining attributes does not help: {error}"
    groups = [[original.names[x] for x in group] for group in members if len(group) > 1]
    return f"{reason}. Join attributes into one with cluster={groups}, or pass cluster=True"


def _joined_actions(actions: Any, original: GAIModel, model: GAIModel) -> dict[str, Any]:
    """The actions as lotteries over the clusters' levels."""
    flat = {
        name: {"utilities": dict.fromkeys(levels, 0)}
        for name, levels in zip(original.names, original.levels, strict=True)
    }
    read = Problem(attributes=flat, actions=actions).actions
    if read.inferred:
        raise ProblemError("an action that is a Bayes net cannot be used with clusters")

    def outcome(chances: Sequence[Any]) -> dict[str, Any]:
        joint = (reduce(np.kron, (chances[x] for x in group)) for group in model.members)
        return {
            name: dict(zip(levels, own.tolist(), strict=True))
            for name, levels, own in zip(model.names, model.levels, joint, strict=True)
        }

    return {
        name: [{"p": p, "outcome": outcome(chances)} for p, chances in read.branches(row)]
        for row, name in enumerate(read.names)
    }
