"""Minimax regret as one constraint's limit moves."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ucp_opt.base import progress
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import Names, hint
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.language.notations import statement_text
from ucp_opt.model.compiler import Compiler
from ucp_opt.model.named import USER_KINDS
from ucp_opt.regret.search import Search
from ucp_opt.regret.tangents import Tangents
from ucp_opt.sensitivity.constraint_limits import ConstraintLimit, appended, limits_of
from ucp_opt.solvers.program import Program

_PRECISION = 1e-7  # of a breakpoint, as a share of the span
_BEND = 1e-3  # a stretch is split if its middle is off the straight line by this share of regret
_FINEST = 1 / 128  # of the span, when following bends
_SHOWN = 11
_KEPT_ACTIONS = 100_000  # in all the searches that are kept, since each takes memory by its actions


@dataclass(frozen=True)
class CurvePoint:
    limit: float
    minimax_regret: float
    action: str


@dataclass(frozen=True)
class Breakpoint:
    """The recommended action is `below` under this limit, and `above` over it."""

    limit: float
    minimax_regret: float
    below: str
    above: str


@dataclass(frozen=True)
class RegretCurve(Result):
    """Minimax regret over all the limits at which one constraint is feasible and matters.

    Attributes:
        constraint: Its name.
        terms: Its left side as statement text, if it has any.
        sense: `<=`, `>=` or `==`.
        limit: Its present limit.
        points: Exact solves, each with its `limit`, `minimax_regret` and `action`.
        breakpoints: The limits at which the action changes from `below` to `above`. Among plans
            there are none, since the plan can change at every limit.
    """

    constraint: str
    terms: str | None
    sense: str
    limit: float
    points: tuple[CurvePoint, ...]
    breakpoints: tuple[Breakpoint, ...]
    _normalized: bool = field(repr=False)
    _of_plans: bool = field(repr=False, default=False)

    def _table(self) -> Table:
        rows = [(point.limit, point.minimax_regret, point.action) for point in self.points]
        return Table(("limit", "minimax regret", "action"), rows)

    def _parts(self) -> Sequence[Part]:
        limits = np.array([point.limit for point in self.points])
        even = np.linspace(limits[0], limits[-1], _SHOWN)
        shown = [self.points[at] for at in sorted({int(np.abs(limits - x).argmin()) for x in even})]
        rows = [(p.limit, amount(p.minimax_regret, self._normalized), p.action) for p in shown]
        changes = [
            f"At a limit of {figure(b.limit)} the choice changes from {b.below} to {b.above}."
            for b in self.breakpoints
        ]
        if self._of_plans:
            changes = ["The plan is found at these limits only, and may change between them."]
        return [
            f"Minimax regret as the limit of {self.constraint} moves "
            f"(now {self.terms or 'its terms'} {self.sense} {figure(self.limit)}):",
            Table(self._table().header, rows),
            *(changes or ["The choice is the same throughout."]),
        ]


def regret_curve(compiler: Compiler, search: Search, constraint: Any, steps: int) -> RegretCurve:
    problem = compiler.formulation.problem
    program, side = _find(compiler, search.program, statement_text(constraint))
    tracer = _Tracer(search, program, side)
    tracer.trace(steps)
    names = search.choices.names
    points = [
        CurvePoint(limit, tracer.regret(limit), names[tracer.action(limit)])
        for limit in sorted(tracer.kept)
    ]
    breakpoints = [
        Breakpoint(above, tracer.regret(above), *(names[tracer.action(x)] for x in (below, above)))
        for below, above in sorted(tracer.changes)
    ]
    return RegretCurve(
        side.name,
        side.terms,
        side.sense,
        side.limit,
        tuple(points),
        tuple(breakpoints),
        problem.normalized,
        search.choices.is_pool,
    )


def _find(compiler: Compiler, program: Program, constraint: str) -> tuple[Program, ConstraintLimit]:
    """A constraint or bound by its name in `explain`, or else a new statement."""
    sides = [side for side in limits_of(compiler, program) if side.kind in (*USER_KINDS, "bound")]
    names = [side.name for side in sides]
    if (position := Names(names).get(constraint)) is not None:
        return program, sides[position]
    if f"{constraint}.1" in names:
        raise ProblemError(f'"{constraint}" has several limits. Name one, such as "{constraint}.1"')
    if not set(constraint) & set("<>=≤≥"):
        raise ProblemError(
            f'the model has no constraint "{constraint}" {hint(constraint, names, "constraint")}'
        )
    relations = compiler.formulation.problem.relations(constraint)
    if len(relations) > 1:
        raise ProblemError("a curve moves one limit, so give one link of the chain")
    return appended(program, relations[0])


class _Tracer:
    """Solves on an even grid, then closes in on bends and on changes of action."""

    def __init__(self, search: Search, program: Program, side: ConstraintLimit) -> None:
        loose = search.under(side.released(program))
        assert loose is not None  # the witnesses are still feasible
        self._loose, self._program, self._side = loose, program, side
        self._low, self._high = loose.span(side.dense(program))
        self._span = self._high - self._low
        self._tangents = Tangents(side.place, side.sense)
        self._solved: dict[float, tuple[float, int]] = {}  # by limit, the regret and the action
        self._searches: dict[float, Search] = {}
        self._room = max(_KEPT_ACTIONS // max(len(loose.expected_values), 1), 2)
        self.kept: set[float] = set()
        self.changes: list[tuple[float, float]] = []

    def _solve(self, limit: float) -> tuple[float, int]:
        if limit not in self._solved:
            search = self._searches[limit] = self._search(limit)
            best = search.minimax()
            self._solved[limit] = best.regret, best.action
            if len(self._searches) > self._room:
                del self._searches[max(self._searches, key=lambda other: abs(other - limit))]
        return self._solved[limit]

    def _search(self, limit: float) -> Search:
        """It starts from the nearest solves on each side, whose bounds and witnesses help most."""
        below = max((x for x in self._searches if x < limit), default=None)
        above = min((x for x in self._searches if x > limit), default=None)
        near = [self._searches[x] for x in (below, above) if x is not None]
        first, *others = near if len(near) == 2 else [self._loose, *near]
        search = first.under(self._side.moved(self._program, limit), *others)
        if search is None:
            raise ProblemError(f"no weights fit when the limit is {limit}, so there is no curve")
        search.tangents = self._tangents
        if below is not None and above is not None and not search.choices.is_pool:
            search.blend(near[0], near[1], (limit - below) / (above - below))
        return search

    def regret(self, limit: float) -> float:
        return self._solve(limit)[0]

    def action(self, limit: float) -> int:
        return self._solve(limit)[1]

    def trace(self, steps: int) -> None:
        flat = self._span <= _PRECISION * max(abs(self._low), abs(self._high))
        grid = [self._low] if flat else np.linspace(self._low, self._high, steps + 1).tolist()
        loosest_first = grid if self._side.sense == ">=" else grid[::-1]
        with progress.task("Tracing the regret curve", 2 * len(grid)) as update:
            for done, limit in enumerate(loosest_first):
                self.regret(limit)
                update(done)
            self.kept.update(grid)
            if self._loose.choices.is_pool:  # with continuous variables, the changes have no end
                return
            tallest = max(map(self.regret, grid))
            for done, (low, high) in enumerate(itertools.pairwise(grid), start=len(grid)):
                self._refine(low, high, tallest)
                update(done)

    def _refine(self, low: float, high: float, tallest: float) -> None:
        if self.action(low) != self.action(high):
            below, above = self._change(low, high)
            self.changes.append((below, above))
            self.kept.update((below, above))
            self._refine(low, below, tallest)
            self._refine(above, high, tallest)
        elif high - low > 2 * _FINEST * self._span:
            middle = (low + high) / 2
            bend = abs(self.regret(middle) - (self.regret(low) + self.regret(high)) / 2)
            if bend > _BEND * tallest or self.action(middle) != self.action(low):
                self.kept.add(middle)
                self._refine(low, middle, tallest)
                self._refine(middle, high, tallest)

    def _change(self, low: float, high: float) -> tuple[float, float]:
        """Two limits a hair apart: the last with the action at `low`, and the first without."""
        while high - low > _PRECISION * self._span:
            middle = (low + high) / 2
            low, high = (middle, high) if self.action(middle) == self.action(low) else (low, middle)
        return low, high
