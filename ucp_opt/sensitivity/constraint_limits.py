"""Rows and bounds seen alike, as single inequalities or equalities that have a name and a limit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.formatting import exact
from ucp_opt.language.linear import Relation, Sense
from ucp_opt.model.compiler import Compiler
from ucp_opt.solvers.program import Program, Row

_BOUND_WORDS = {"<=": "upper bound", ">=": "lower bound", "==": "fixed value"}


@dataclass(frozen=True, eq=False)
class ConstraintLimit:
    """One end of a row or of a column's bounds, or both if they are equal.

    `place` counts through the program's rows and then its columns. `terms` is the left side as
    statement text, where there is one. `floor` is the least that the terms could ever be.
    """

    name: str
    kind: str
    sense: Sense
    limit: float
    place: int
    columns: Indices
    coefficients: Vector
    terms: str | None
    floor: float = -math.inf

    @property
    def direction(self) -> float:
        """The sign of a change of limit that tightens."""
        return 1.0 if self.sense == ">=" else -1.0

    def dense(self, program: Program) -> Vector:
        vector = np.zeros(program.width)
        vector[self.columns] = self.coefficients
        return vector

    def statement(self) -> str:
        return f"{self.terms} {self.sense} {exact(self.limit)}" if self.terms else exact(self.limit)

    def as_row(self) -> Row:
        row = Row(self.name, self.columns, self.coefficients.copy(), -math.inf, math.inf)
        return row.limited(*self._ends(row.lower, row.upper, self.limit, self.limit))

    def moved(self, program: Program, limit: float) -> Program:
        return self._changed(program, limit, limit)

    def released(self, program: Program) -> Program:
        return self._changed(program, self.floor, math.inf)

    def _ends(self, lower: float, upper: float, low: float, high: float) -> tuple[float, float]:
        return lower if self.sense == "<=" else low, upper if self.sense == ">=" else high

    def _changed(self, program: Program, low: float, high: float) -> Program:
        column = self.place - len(program.rows)
        if column < 0:
            rows = list(program.rows)
            row = rows[self.place]
            rows[self.place] = row.limited(*self._ends(row.lower, row.upper, low, high))
            return program.with_rows(rows)
        lower, upper = program.lower.copy(), program.upper.copy()
        lower[column], upper[column] = self._ends(lower[column], upper[column], low, high)
        return replace(program, lower=lower, upper=upper)


def limits_of(compiler: Compiler, program: Program) -> list[ConstraintLimit]:
    """Every side that a user may see. Those that only define a variable are left out."""
    sides, spelled = [], compiler.formulation.named.terms()
    layout = compiler.formulation.problem.network.layout
    weights = layout.names
    for place, row in enumerate(program.rows):
        if row.kind in ("helper", "total"):
            continue
        terms = "u(best)" if row.kind == "normalization" else spelled.get((row.kind, row.name))
        if terms is None and row.kind != "domination" and (row.columns < len(weights)).all():
            terms = _spell(weights, row)
        ends = list(_ends(row.lower, row.upper))
        for number, (sense, limit) in enumerate(ends, start=1):
            name = f"{row.name}.{number}" if len(ends) > 1 else row.name
            sides.append(
                ConstraintLimit(
                    name, row.kind, sense, limit, place, row.columns, row.coefficients, terms
                )
            )
    for column in range(program.width):
        if compiler.is_helper(column):
            continue
        name, place = compiler.column_name(column), len(program.rows) + column
        terms = name if column < len(weights) else None
        floor = 0.0 if terms and layout.nonnegative[column] else -math.inf
        for sense, limit in _ends(program.lower.item(column), program.upper.item(column)):
            label, columns = f"{name} {_BOUND_WORDS[sense]}", np.array([column])
            sides.append(
                ConstraintLimit(
                    label, "bound", sense, limit, place, columns, np.ones(1), terms, floor
                )
            )
    return sides


def appended(program: Program, relation: Relation) -> tuple[Program, ConstraintLimit]:
    """The program with one more row, and that row as a side."""
    row = Row.of(relation.terms, relation.coefficients, relation.sense, relation.limit)
    side = ConstraintLimit(
        f"{relation.terms} {relation.sense} {exact(relation.limit)}",
        "stated",
        relation.sense,
        relation.limit,
        len(program.rows),
        row.columns,
        row.coefficients,
        relation.terms,
    )
    return program.with_rows((*program.rows, row)), side


def _ends(lower: float, upper: float) -> Iterator[tuple[Sense, float]]:
    if lower == upper:
        yield "==", upper
        return
    if lower > -math.inf:
        yield ">=", lower
    if upper < math.inf:
        yield "<=", upper


def _spell(weights: tuple[str, ...], row: Row) -> str:
    terms = zip(row.columns.tolist(), row.coefficients.tolist(), strict=True)
    parts = [
        ("- " if c < 0 else "+ ") + ("" if abs(c) == 1 else f"{exact(abs(c))} * ") + weights[column]
        for column, c in terms
    ]
    return " ".join(parts).removeprefix("+ ") or "0"
