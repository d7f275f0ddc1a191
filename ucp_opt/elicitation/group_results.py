"""What a group should choose, and how each of its members stands."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ucp_opt.base.formatting import amount, counted
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.belief.recommendation import rounded_up
from ucp_opt.elicitation.disagreements import Disagreement
from ucp_opt.plans.space import Content
from ucp_opt.regret.results import units

_SHOWN_ACTIONS = 10
_SHOWN_ITEMS = 30  # of a plan


@dataclass(frozen=True)
class Member:
    """One respondent of a group.

    Attributes:
        action: Their own action of minimax regret.
        minimax_regret: Its max regret to them.
        answers: How many of their answers count.
        group_regret: The max regret to them of the group's action.
        recommended: With mistakes, their action of least expected loss. Otherwise None.
        likely_loss: With mistakes, what its loss stays within nine times in ten.
        worst_loss: With mistakes, its max regret.
        group_expected_loss: With mistakes, the expected loss to them of the group's action.
    """

    action: str
    minimax_regret: float
    answers: int
    group_regret: float
    recommended: str | None = None
    likely_loss: float | None = None
    worst_loss: float | None = None
    group_expected_loss: float | None = None


@dataclass(frozen=True)
class Group(Result):
    """The action that asks the least of whoever likes it least.

    Attributes:
        action: The action whose `max_regret` is least. Of tied ones, the first that no other
            dominates.
        max_regret: Each action's greatest max regret to any respondent, from least to greatest.
        respondents: Each respondent's own result, by name.
        disagreements: The attributes on which they really disagree, the widest first.
        tied: The other actions whose `max_regret` is as low.
        expected_loss: With mistakes, each action's expected loss as a mean over the respondents,
            from least to greatest. Otherwise None.
        plan: Among plans, what the group's consists of. `max_regret` then holds the plans that
            were tried. Otherwise None.
        plans: Among plans, what each that is named here consists of. Otherwise None.
        lower_bound: Among plans, a regret that none stays under. It equals the least
            `max_regret` if that is proved to be the least of all.
    """

    action: str
    max_regret: Mapping[str, float]
    respondents: Mapping[str, Member]
    disagreements: tuple[Disagreement, ...]
    tied: tuple[str, ...]
    expected_loss: Mapping[str, float] | None
    plan: Content | None
    plans: Mapping[str, Content] | None
    lower_bound: float | None
    _normalized: bool = field(repr=False)
    _unranked: int = field(repr=False)
    _counts: bool = field(repr=False)  # whether any chances were counted from cases
    _doubted: tuple[str, ...] = field(repr=False)  # who has answers that are likelier wrong
    _lapsed: tuple[str, ...] = field(repr=False)  # who has answers that no longer apply

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, with the keys that `--json` prints. None is left out."""
        fields = _given(super().to_dict())
        return fields | {"respondents": {n: _given(m) for n, m in fields["respondents"].items()}}

    def sentences(self, with_units: bool = True) -> list[str]:
        """Say how much the group's action may cost anyone, and what that rests on.

        Args:
            with_units: Whether to say what the figures are a share of.

        Returns:
            The sentences, of which the first gives the worst case.
        """
        normalized, regret = self._normalized, self.max_regret[self.action]
        premise = f"If every answer{' kept' * (self.expected_loss is not None)} is right"
        premise += " and the counts give the true chances" * self._counts
        said = [f"{premise}, nothing is better for anyone."]
        if regret:
            most = amount(regret, normalized) + f" {self._units()}" * with_units
            floor = ""
            if self.lower_bound is not None and self.lower_bound < regret:
                floor = (
                    f" than {amount(self.lower_bound, normalized)}, but this may not be the best"
                )
            said = [f"{premise}, nobody loses more than {most}.", f"No choice risks less{floor}."]
        if self.tied:
            said.append(f"It ties with {listing(self.tied, 4)}.")
        if self.expected_loss is not None:
            kindest, least = next(iter(self.expected_loss.items()))
            mean = self.expected_loss[self.action]
            said.append(f"On average, a respondent can expect to lose {self._rough(mean)}.")
            if mean > regret:
                said.append("That exceeds the worst case, since it takes less for granted.")
            if self._rough(least) != self._rough(mean):
                said.append(f"By that average, {kindest} does better, with {self._rough(least)}.")
        if self._doubted:
            said.append(
                f"Some answers from {listing(self._doubted)} do not fit the rest of theirs, so the "
                "worst case may be too low."
            )
        if self._lapsed:
            said.append(f"Not every answer from {listing(self._lapsed)} could be used as saved.")
        if silent := [name for name, member in self.respondents.items() if not member.answers]:
            said.append(
                f"With no answer from {listing(silent)}, it allows for any taste of theirs."
            )
        return said

    def _units(self) -> str:
        several = self._normalized and self.plan is not None and not isinstance(self.plan, Mapping)
        return "of one action's utility range" if several else units(self._normalized)

    def _rough(self, loss: float) -> str:
        return roughly(loss, self._normalized)

    def _table(self) -> Table:
        if self.expected_loss is None:
            return Table(("action", "max regret"), list(self.max_regret.items()))
        rows = [(name, most, self.expected_loss[name]) for name, most in self.max_regret.items()]
        return Table(("action", "max regret", "mean expected loss"), rows)

    def _parts(self) -> Sequence[Part]:
        table = self._table()
        rows = [
            (name, amount(most, self._normalized), *map(self._rough, mean))
            for name, most, *mean in table.rows[:_SHOWN_ACTIONS]
        ]
        parts: list[Part] = [f"The group's action: {self.action}", *self.sentences()]
        if self.plan is not None:
            parts.append(f"It takes: {listing(plan_in_words(self.plan), _SHOWN_ITEMS)}.")
        things = "action" if self.plan is None else "plan that was tried"
        parts += ["", f"The most that anyone can lose by each {things}:", Table(table.header, rows)]
        if more := len(table.rows) - len(rows):
            parts.append(f"{more:,} more are in --json and to_frame().")
        if self._unranked:
            parts.append(f"Not ranked, and no better: {counted(self._unranked, 'more action')}.")
        parts += ["", "Each respondent, and what they can lose:", self._members()]
        shown = [name for name, *_ in rows]
        return [*parts, *self._other_plans(shown), "", *self._disputes()]

    def _other_plans(self, shown: Sequence[str]) -> list[Part]:
        if self.plan is None or self.plans is None:
            return []
        own = (member.recommended or member.action for member in self.respondents.values())
        names = [name for name in dict.fromkeys([*shown, *own]) if name != self.action]
        lines = [f"  {name} {changes_in_words(self.plans[name], self.plan)}." for name in names]
        return ["", "Beside the group's plan:", *lines] if lines else []

    def _members(self) -> Table:
        rows = []
        for name, m in self.respondents.items():
            losses = [m.minimax_regret, m.group_regret]
            if m.likely_loss is not None and m.worst_loss is not None:
                losses[:1] = rounded_up(m.likely_loss), m.worst_loss
            figures = (amount(loss, self._normalized) for loss in losses)
            rows.append((name, m.answers, m.recommended or m.action, *figures))
        likely = ("likely loss",) * (self.expected_loss is not None)
        header = "respondent", "answers", "own choice", *likely, "max regret", "by the group's"
        return Table(header, rows)

    def _disputes(self) -> list[Part]:
        if not self.disagreements:
            return ["The answers show no attribute on which they really disagree."]

        def side(each: Disagreement, name: str) -> str:
            low, high = map(self._rough, each.worth[name])
            return f"{name}: {low} to {high}"

        rows = [(d.label, side(d, d.more), side(d, d.less)) for d in self.disagreements]
        header = "attribute", "is worth more to", "than to"
        return ["Where they really disagree:", Table(header, rows)]


def roughly(utility: float, normalized: bool) -> str:
    """To two digits, since sampling gives no more."""
    return amount(float(f"{utility:.2g}"), normalized)


def plan_in_words(plan: Content) -> list[str]:
    """The actions that a plan takes, or each of its settings."""
    if isinstance(plan, Mapping):
        return [f"{name}: {value}" for name, value in plan.items()]
    return list(plan) or ["nothing"]


def changes_in_words(plan: Content, other: Content) -> str:
    """How a plan differs from another: `adds bridge and drops library`, or `has tyres: wide`."""
    own, theirs = (plan_in_words(each) if each else [] for each in (plan, other))
    added = [item for item in own if item not in theirs]
    dropped = [] if isinstance(plan, Mapping) else [item for item in theirs if item not in own]
    changes = ("has" if isinstance(plan, Mapping) else "adds", added), ("drops", dropped)
    said = [f"{verb} {listing(items, _SHOWN_ITEMS)}" for verb, items in changes if items]
    return " and ".join(said) or "is the same"


def _given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
