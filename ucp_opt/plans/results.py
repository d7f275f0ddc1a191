"""Regret among plans as users see it: what is chosen, and how the adversary's plan differs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ucp_opt.base.formatting import amount, counted, figure
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Table
from ucp_opt.plans.bounds import Bounds
from ucp_opt.plans.search import PlanSearch
from ucp_opt.plans.space import Content
from ucp_opt.regret.results import MinimaxRegret, Regret, regret_fields, units
from ucp_opt.regret.search import Search, WorstCase

_SHOWN_ACTIONS = 30
_SHOWN_VARIABLES = 10
_TABLE_ROWS = 500  # of a page; the result has them all
_ONE_ACTION = "The utility range is that of one action, so a set can lose more than 100%."


@dataclass(frozen=True)
class PlanRegret(Regret):
    """A `Regret` among plans. `action` and `adversary` are short names for the two plans.

    Attributes:
        plan: The names of actions, or attribute to level, or variable to value.
        adversary_plan: The same for the plan that does best under `witness`.
        lower_bound: A regret that the plan can reach. It equals `regret` unless `unproved`.
        unproved: Why `regret` is only an upper bound, or None if it is exact.
        slack: How far each requirement is from its limit. It is None for one without numbers.
        milp_solves: How many times this call solved the plans' model, a master or an adversary.
    """

    plan: Content = field(kw_only=True)
    adversary_plan: Content = field(kw_only=True)
    lower_bound: float = field(kw_only=True)
    unproved: str | None = field(kw_only=True)
    slack: Mapping[str, float | None] = field(kw_only=True)
    milp_solves: int = field(kw_only=True)
    _description: Sequence[Part] = field(kw_only=True, repr=False)

    def _headline(self) -> list[Part]:
        if self.unproved is None and self.adversary != self.action:
            return super()._headline()
        if self.unproved is None:
            return [f"Whatever the weights, no plan is better than {self.action}."]
        return [
            f"At worst, choosing {self.action} loses between {self._range()}.",
            f"The bounds differ because {self.unproved}.",
        ]

    def _range(self) -> str:
        low, high = (amount(end, self._normalized) for end in (self.lower_bound, self.regret))
        return f"{low} and {high} {units(self._normalized)}"

    def _parts(self) -> Sequence[Part]:
        parts, lines = super()._parts(), len(self._headline())
        return [*parts[:lines], *self._description, *(() if self.unproved else parts[lines:])]


@dataclass(frozen=True)
class PlanMinimaxRegret(PlanRegret, MinimaxRegret):
    """The plan whose max regret is least.

    `regret` is always a proved bound on this plan's max regret, and no plan's is under
    `lower_bound`. The two are equal unless `unproved` says why not.
    """

    def _headline(self) -> list[Part]:
        regret = f"{amount(self.regret, self._normalized)} {units(self._normalized)}"
        if self.unproved is not None:
            return [
                f"Best plan so far: {self.action}",
                f"Its max regret: at most {regret}",
                f"The minimax regret lies between {self._range()}.",
                f"The bounds differ because {self.unproved}.",
            ]
        last = f"At worst, {self.adversary} is better by that much. No other plan risks less."
        if self.adversary == self.action:
            last = "Whatever the weights, no plan is better."
        return [f"Recommended plan: {self.action}", f"Minimax regret: {regret}", last]


def plan_fields(search: PlanSearch, worst: WorstCase) -> dict[str, Any]:
    """A worst case as the fields of a `PlanRegret`, all but the counts of solves."""
    space, plans = search.pool.space, search.pool.plans
    own, other = plans[worst.action], plans[worst.adversary]
    lower, why = (
        (worst.lower_bound, worst.unproved) if isinstance(worst, Bounds) else (worst.regret, "")
    )
    return {
        **regret_fields(space.problem, search, worst),
        "plan": _copy(own.content),
        "adversary_plan": _copy(other.content),
        "lower_bound": lower + 0.0,
        "unproved": why or None,
        "slack": space.slacks(own),
        "_description": description(search, worst.action, worst.adversary),
    }


def _copy(content: Content) -> Content:
    return dict(content) if isinstance(content, Mapping) else list(content)


def description(search: PlanSearch, plan: int, rival: int) -> list[Part]:
    """What a plan is, what it leaves of each requirement, and how a rival differs."""
    pool, rows = search.pool, list(dict.fromkeys((plan, rival)))
    own, other, names = pool.plans[plan].content, pool.plans[rival].content, pool.names
    parts: list[Part] = []
    if not isinstance(own, Mapping):
        taken = listing(own, _SHOWN_ACTIONS)
        parts += [_ONE_ACTION] * pool.space.problem.normalized
        parts += ["", f"It takes {counted(len(own), 'action')}{': ' * bool(own)}{taken}."]
        changes = [
            f"{verb} {listing(actions, _SHOWN_ACTIONS)}"
            for verb, first, second in (("drops", own, set(other)), ("adds", other, set(own)))
            if (actions := [action for action in first if action not in second])
        ]
        parts += [f"Its adversary {', and '.join(changes)}."] * bool(changes)
    details = zip(*(pool.option(row).branches[0].details for row in rows), strict=True)
    table = [
        (a.label, a.words, *("same" if b == a else b.words for b in rest)) for a, *rest in details
    ]
    parts += ["", Table(("attribute", *(names[row] for row in rows)), table)]
    if (
        isinstance(own, Mapping)
        and isinstance(other, Mapping)
        and not search.methods.among_outcomes
    ):
        parts += _variables(own, other, names[plan], names[rival])
    if slacks := pool.space.slacks(pool.plans[plan]):
        texts = pool.space.problem.require
        met = [
            (name, texts[name], "met" if s is None else figure(s, 6)) for name, s in slacks.items()
        ]
        parts += ["", Table(("requirement", "condition", "slack"), met)]
    return parts


def _variables(own: Mapping[str, float], other: Mapping[str, float], *names: str) -> list[Part]:
    """The variables that differ most or, with no rival, those in use."""
    if names[0] == names[1]:
        rows, what = [(name, value) for name, value in own.items() if value], "are not 0"
    else:
        apart = {name: abs(value - other[name]) for name, value in own.items()}
        differing = [name for name in own if figure(own[name], 6) != figure(other[name], 6)]
        largest = set(sorted(differing, key=apart.__getitem__, reverse=True)[:_SHOWN_VARIABLES])
        differing.sort(key=lambda name: name not in largest)
        rows, what = [(name, own[name], other[name]) for name in differing], "differ"  # type: ignore[misc]
    parts: list[Part] = ["", Table(("variable", *dict.fromkeys(names)), rows[:_SHOWN_VARIABLES])]
    if len(rows) > _SHOWN_VARIABLES:
        parts.append(
            f"{len(rows) - _SHOWN_VARIABLES:,} more {what}. The result's .plan has them all."
        )
    return parts if rows else []


def content_rows(search: Search, plans: Sequence[int]) -> list[list[str]]:
    """Table rows for the actions or variables that some plans use, with a column for each plan."""
    if not isinstance(search, PlanSearch) or search.methods.among_outcomes:
        return []
    columns = [
        {name: figure(value, 6) for name, value in own.items() if value}
        if isinstance(own := search.pool.plans[plan].content, Mapping)
        else dict.fromkeys(own, "taken")
        for plan in plans
    ]
    names = list(dict.fromkeys(name for column in columns for name in column))
    rows = [[name, *(column.get(name, "-") for column in columns)] for name in names]
    if len(rows) > _TABLE_ROWS:
        rows[_TABLE_ROWS:] = [[f"and {len(rows) - _TABLE_ROWS:,} more", *[""] * len(plans)]]
    return rows
