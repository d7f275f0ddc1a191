"""Reading an `order` of levels, and the `shape` that may go with it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import assignment, fold, listing
from ucp_opt.base.values import is_list, shown, text
from ucp_opt.definition.levels import exact_level
from ucp_opt.network.attribute import SHAPES, Attribute
from ucp_opt.network.shape import misfit


def order_groups(value: Any) -> list[list[str]]:
    """The levels as written, from best to worst, with tied ones together."""
    if not is_list(value) or not value:
        raise ProblemError(
            '"order" must list the levels from best to worst, such as [good, fair, poor], '
            f"but it is {'empty' if is_list(value) else shown(value)}"
        )
    groups = [list(item) if is_list(item) else [item] for item in value]
    if not all(groups):
        raise ProblemError('"order" has an empty tie, []. Remove it')
    return [[text(level, 'each level in "order"') for level in group] for group in groups]


def ranks(attribute: Attribute, value: Any) -> Vector:
    """Each level's rank in the order, with 0 for the worst."""
    row = np.full(len(attribute.levels), np.nan)
    for rank, group in enumerate(reversed(order_groups(value))):
        for level in (exact_level(attribute, name) for name in group):
            if not np.isnan(row[level]):
                raise ProblemError(f'"order" lists "{attribute.levels[level]}" twice. Keep one')
            row[level] = rank
    if missing := [attribute.levels[level] for level in np.flatnonzero(np.isnan(row))]:
        raise ProblemError(f'"order" leaves out {listing(missing)}. Each level needs a place')
    return row


def shaped(attribute: Attribute, value: Any, parents: list[Attribute]) -> Attribute:
    """The attribute with this shape, which each of its rows must be able to have."""
    shape = fold(text(value, '"shape"'))
    if shape not in SHAPES:
        raise ProblemError(f'"shape" is {shown(value)}. Write concave or convex')
    if not attribute.is_numeric:
        raise ProblemError(
            '"shape" is about the slope against an amount, so each level must be a number of its '
            f"own, unlike {listing(attribute.levels)}. Remove it, or compare steps in a constraint"
        )
    attribute = replace(attribute, shape=shape)
    for context, row in enumerate(attribute.table):
        ordered = context in attribute.ordered
        if (level := misfit(attribute, row, ordered)) is None:
            continue
        index = np.unravel_index(context, [len(parent.levels) for parent in parents])
        when = assignment({p.name: p.levels[n] for p, n in zip(parents, index, strict=True)})
        where = f"at {attribute.levels[level]}" + (f" when {when}" if when else "")
        raise ProblemError(
            f'its order bends the other way {where}, so "shape: {shape}" would force a step to 0. '
            "Change the shape or the order"
            if ordered
            else f'its numbers are not {shape} {where}. Change them, or remove "shape"'
        )
    return attribute
