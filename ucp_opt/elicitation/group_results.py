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
    """

    action: str
    minimax_regret: float
    answers: int
    group_regret: float
    recommended: str | None = None
    likely_loss: float | None = None
    worst_loss: float | None = None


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
    lower_bound: float | None
    _normalized: bool = field(repr=False)
    _unranked: int = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain data, with the keys that `--json` prints. None is left out."""
        fields = _given(super().to_dict())
        return fields | {"respondents": {n: _given(m) for n, m in fields["respondents"].items()}}

    def sentences(self) -> list[str]:
        """Say how much the group's action may cost anyone, and what that rests on.

        Returns:
            The sentences, of which the first gives the worst case.
        """
        normalized, regret = self._normalized, self.max_regret[self.action]
        premise = f"If every answer{' kept' * (self.expected_loss is not None)} is right"
        said = [f"{premise}, nothing is better for anyone."]
        if regret:
            most = f"{amount(regret, normalized)} {units(normalized)}"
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
            if self._rough(least) != self._rough(mean):
                said.append(f"By that average, {kindest} does better, with {self._rough(least)}.")
        if silent := [name for name, member in self.respondents.items() if not member.answers]:
            said.append(
                f"With no answer from {listing(silent)}, it allows for any taste of theirs."
            )
        return said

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
        return [*parts, "", "Each respondent:", self._members(), "", *self._disputes()]

    def _members(self) -> Table:
        rows = []
        for name, m in self.respondents.items():
            losses = [m.minimax_regret, m.group_regret]
            if m.likely_loss is not None and m.worst_loss is not None:
                losses[:1] = rounded_up(m.likely_loss), m.worst_loss
            figures = (amount(loss, self._normalized) for loss in losses)
            rows.append((name, m.answers, m.recommended or m.action, *figures))
        likely = ("likely loss",) * (self.expected_loss is not None)
        header = "respondent", "answers", "own choice", *likely, "max regret", "of the group's"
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


def _given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
