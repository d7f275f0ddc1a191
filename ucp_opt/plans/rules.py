"""Requirements without `not`, strict signs or equalities, and as the rows of a MILP."""

import itertools
import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.tolerances import FEASIBLE, ROUNDING
from ucp_opt.definition.requirements import AtLevel, Limit, Requirement, Rule
from ucp_opt.language.conditions import And, Not, Operator, Or, Tally, Total, leaves
from ucp_opt.language.requirements import parse_requirement
from ucp_opt.plans.encoding import Builder, grid_of

_OPPOSITE: dict[Operator, Operator] = {
    **{"<": ">=", "<=": ">", "==": "!="},
    **{">=": "<", ">": "<=", "!=": "=="},
}


@dataclass(frozen=True, eq=False)
class AtMost:
    """`coefficients @ selection <= limit`."""

    coefficients: Vector
    limit: float


@dataclass(frozen=True, eq=False)
class All:
    parts: "tuple[Clause, ...]"


@dataclass(frozen=True, eq=False)
class Some:
    parts: "tuple[Clause, ...]"


Clause = AtMost | All | Some


def clause_of(rule: Rule, size: int, negated: bool = False) -> Clause:
    """The same condition on a selection of `size` entries, from `and`, `or` and `<=` alone."""
    if isinstance(rule, Not):
        return clause_of(rule.part, size, not negated)
    if isinstance(rule, And | Or):
        join = All if isinstance(rule, And) != negated else Some
        parts = (clause_of(part, size, negated) for part in rule.parts)
        flat = (part.parts if isinstance(part, join) else (part,) for part in parts)
        return join(tuple(itertools.chain.from_iterable(flat)))
    if isinstance(rule, AtLevel):
        chosen = np.zeros(size)
        chosen[[rule.start + level for level in rule.levels]] = 1.0
        rule = Limit(chosen, ">=", 1.0)
    operator = _OPPOSITE[rule.operator] if negated else rule.operator
    strict = operator in ("<", ">", "!=")
    under = _at_most(rule.coefficients, rule.limit, strict)
    over = _at_most(-rule.coefficients, -rule.limit, strict)
    if operator in ("==", "!="):
        return Some((under, over)) if strict else All((under, over))
    return under if operator in ("<", "<=") else over


def _at_most(coefficients: Vector, limit: float, strict: bool) -> AtMost:
    """In whole numbers where possible, so that a strict limit is exactly one less."""
    if not (grid := grid_of(coefficients)):
        return AtMost(coefficients, limit - strict * FEASIBLE * np.abs(coefficients).max())
    steps = limit / grid
    reached = abs(steps - round(steps)) <= ROUNDING * abs(steps)
    whole = round(steps) - strict if reached else math.floor(steps)
    return AtMost((coefficients / grid).round(), float(whole))


def add_rows(builder: Builder, name: str, clause: Clause, switch: int | None = None) -> None:
    """Make the clause hold on the first columns, or hold whenever the binary `switch` is 1."""
    if isinstance(clause, All):
        for part in clause.parts:
            add_rows(builder, name, part, switch)
    elif isinstance(clause, Some):
        holding: dict[int, float] = {} if switch is None else {switch: -1.0}
        needed = float(switch is None)
        for part in clause.parts:
            if (single := _single_column(part)) is None:
                add_rows(builder, name, part, own := builder.binary())
                single = own, 1.0
            holding[single[0]] = holding.get(single[0], 0.0) + single[1]
            needed -= single[1] < 0
        builder.row(name, holding, lower=needed)
    else:
        used = np.flatnonzero(clause.coefficients)
        terms = dict(zip(used.tolist(), clause.coefficients[used].tolist(), strict=True))
        if (excess := float(clause.coefficients.clip(0).sum()) - clause.limit) <= 0:
            return
        if switch is None:
            builder.row(name, terms, upper=clause.limit)
        else:
            builder.row(name, {**terms, switch: excess}, upper=clause.limit + excess)


def _single_column(clause: Clause) -> tuple[int, float] | None:
    """The column and 1 if the clause says that it is 1, or -1 if it says that it is 0."""
    if isinstance(clause, AtMost) and len(used := np.flatnonzero(clause.coefficients)) == 1:
        said = clause.coefficients.item(used[0]), clause.limit
        if said in ((-1, -1), (1, 0)):
            return int(used[0]), -said[0]
    return None


def slacks(requirements: Mapping[str, Requirement], selection: Vector) -> dict[str, float | None]:
    """How far each requirement is from its nearest limit. Only a total or a count has a slack."""

    def slack(rule: Rule) -> float | None:
        if isinstance(rule, And):
            own = [slack(part) for part in rule.parts]
            return None if None in own else min(each for each in own if each is not None)
        if not isinstance(rule, Limit) or rule.operator == "!=":
            return None
        return float(f"{abs(selection @ rule.coefficients - rule.limit):.12g}")

    return {name: slack(r.rule) if _adds_up(r) else None for name, r in requirements.items()}


def _adds_up(requirement: Requirement) -> bool:
    return all(
        isinstance(leaf, Tally) and any(isinstance(term, Total) for _, term in leaf.terms)
        for leaf in leaves(parse_requirement(requirement.text))
    )
