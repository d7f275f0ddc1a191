"""Why an action's max regret is what it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ucp_opt.base import progress
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.model.compiler import Compiler
from ucp_opt.model.named import USER_KINDS
from ucp_opt.regret.results import units
from ucp_opt.regret.search import Search, WorstCase
from ucp_opt.sensitivity.constraint_limits import ConstraintLimit, limits_of
from ucp_opt.sensitivity.default_bounds import WIDER, rise, with_wider_bounds
from ucp_opt.sensitivity.duals import Duals
from ucp_opt.sensitivity.suggestions import Suggestion, suggest

_SHOWN = 8  # of each kind of built-in constraint
_SHAPES_LISTED = 24  # rows of shape; with more, only those that have a dual are ranged


@dataclass(frozen=True)
class Sensitivity:
    """One constraint's part in a pairwise regret.

    `dual` is the change in regret for each unit added to `limit`, and holds within `range`, where
    None is no end. `degenerate` says that the range stops at the limit itself: "one-sided" or
    "empty". `tightening` is the drop for each unit by which an inequality is first tightened.
    """

    name: str
    kind: str
    sense: str
    limit: float
    slack: float
    dual: float
    range: tuple[float | None, float | None]
    tightening: float | None
    degenerate: str | None
    terms: str | None


@dataclass(frozen=True)
class Explanation(Result):
    """The duals of an action's regret against its adversary, and what would lower it.

    Attributes:
        action: The action that is explained.
        adversary: The rival to which it can lose most.
        regret: Its max regret.
        constraints: Each constraint's `slack`, `dual`, `range` and `tightening`.
        suggestions: Tighter statements, each with the result of solving again.
        recommended: The action of minimax regret.
        minimax_regret: Its max regret.
        regret_with_wider_bounds: None unless the default bounds hold the max regret down.
    """

    action: str
    adversary: str
    regret: float
    constraints: tuple[Sensitivity, ...]
    suggestions: tuple[Suggestion, ...]
    recommended: str
    minimax_regret: float
    regret_with_wider_bounds: float | None
    _normalized: bool = field(repr=False)

    def _table(self) -> Table:
        header = ("name", "kind", "sense", "limit", "slack", "dual", "low", "high", "tightening")
        rows = [
            (c.name, c.kind, c.sense, c.limit, c.slack, c.dual, *c.range, c.tightening)
            for c in self.constraints
        ]
        return Table(header, rows)

    def _parts(self) -> Sequence[Part]:
        loss = f"{amount(self.regret, self._normalized)} {units(self._normalized)}"
        if self.adversary == self.action:
            parts: list[Part] = [f"No action can beat {self.action}: its max regret is 0."]
        else:
            parts = [f"At worst, {self.action} loses {loss}, to {self.adversary}.", ""]
            parts += self._dual_parts()
        if self.regret_with_wider_bounds is not None:
            wider = amount(self.regret_with_wider_bounds, self._normalized)
            parts += [
                "",
                f"The default bounds hold this regret down: with [0, {WIDER:g}] it is {wider}.",
                'Set "weights" in the problem if larger weights are possible.',
            ]
        return parts + self._suggestion_parts()

    def _dual_parts(self) -> list[Part]:
        shown: list[Sensitivity] = []
        hidden = 0
        for kinds in (USER_KINDS, ("normalization",), ("shape",), ("bound",)):
            own = [c for c in self.constraints if c.kind in kinds]
            room = len(own) if kinds == USER_KINDS else _SHOWN
            shown, hidden = shown + own[:room], hidden + len(own[room:])
        rows = [
            (c.name, f"{c.sense} {figure(c.limit)}", c.slack, c.dual, range_text(c), c.tightening)
            for c in shown
        ]
        parts: list[Part] = [
            "A dual is the change in this regret for each unit added to a limit.",
            Table(("constraint", "limit", "slack", "dual", "dual holds", "tightening"), rows),
        ]
        if any(c.degenerate for c in shown):
            parts.append("* The range stops at the limit itself, as at a degenerate vertex.")
            parts.append('  "tightening" is the true drop for each unit first tightened.')
        domination = [c for c in self.constraints if c.kind == "domination"]
        if domination:
            duals = [(c.name, c.dual) for c in domination[:_SHOWN]]
            parts += ["", "The network's own structure also binds:"]
            parts.append(Table(("domination", "dual"), duals))
        if hidden := hidden + len(domination[_SHOWN:]):
            parts.append(f"{hidden} more built-in constraints are in --json and to_frame().")
        return parts

    def _suggestion_parts(self) -> list[Part]:
        if not self.suggestions:
            return []
        rows = [
            (
                each.constraint,
                amount(each.promised, self._normalized),
                amount(self.minimax_regret - each.minimax_regret, self._normalized),
                amount(each.minimax_regret, self._normalized),
                "same" if each.action == self.recommended else f"changes to {each.action}",
            )
            for each in self.suggestions
        ]
        header = ("if it were true that", "promised drop", "real drop", "minimax regret", "choice")
        return ["", "Worth asking about, each checked by solving again:", Table(header, rows)]


def range_text(entry: Sensitivity) -> str:
    """The range in words, with a star if it is degenerate."""
    low, high = entry.range
    if low is None:
        text = "always" if high is None else f"up to {figure(high)}"
    elif high is None:
        text = f"from {figure(low)}"
    else:
        text = f"only at {figure(low)}" if low == high else f"{figure(low)} to {figure(high)}"
    return f"{text} *" if entry.degenerate else text


def explain(compiler: Compiler, search: Search, worst: WorstCase) -> Explanation:
    problem, best = compiler.formulation.problem, search.minimax()
    duals = Duals(search, search.lead(worst.action, worst.adversary))
    sides = limits_of(compiler, search.program)
    few_shapes = sum(side.kind == "shape" for side in sides) <= _SHAPES_LISTED
    listed = (*USER_KINDS, "shape") if few_shapes else USER_KINDS
    sides = [side for side in sides if side.kind in listed or duals.dual(side)]
    # The user's own keep their order. The others follow, by how much of the regret they carry.
    sides.sort(key=lambda s: (0, 0, 0) if s.kind in USER_KINDS else _importance(s, duals.dual(s)))
    entries = [_sensitivity(duals, side) for side in progress.track(sides, "Ranging the duals")]
    binding = [(s, e.tightening) for s, e in zip(sides, entries, strict=True) if e.tightening]
    names = search.choices.names
    return Explanation(
        names[worst.action],
        names[worst.adversary],
        worst.regret,
        tuple(entries),
        tuple(suggest(problem, search, worst, duals, binding)),
        names[best.action],
        best.regret,
        rise(search, with_wider_bounds(problem, search), worst.action),
        problem.normalized,
    )


def _importance(side: ConstraintLimit, dual: float) -> tuple[int, float, float]:
    return 1, -abs(dual * side.limit), -abs(dual)


def _sensitivity(duals: Duals, side: ConstraintLimit) -> Sensitivity:
    dual, (low, high) = duals.dual(side), duals.range(side)
    tightening: float | None
    if side.sense == "==" or side.kind == "domination":
        tightening = None
    elif (high if side.sense == ">=" else low) != side.limit:
        tightening = abs(dual)  # the dual holds in that direction, so it is the rate
    else:
        tightening = duals.tightening(side)
    stops = (low == side.limit != side.floor) + (high == side.limit)
    return Sensitivity(
        side.name,
        side.kind,
        side.sense,
        side.limit + 0.0,
        duals.slack(side),
        dual,
        (low if math.isfinite(low) else None, high if math.isfinite(high) else None),
        tightening,
        "empty" if low == high else "one-sided" if stops else None,
        side.terms,
    )
