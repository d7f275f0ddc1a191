"""The analyses that only a report needs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from ucp_opt.base import progress
from ucp_opt.base.errors import ProblemError
from ucp_opt.elicitation.improvement import RankedQuestion
from ucp_opt.elicitation.kinds import KINDS
from ucp_opt.elicitation.replies import SAME, SavedAnswer, as_meant
from ucp_opt.elicitation.situation import Situation, rank_questions, sources
from ucp_opt.model.named import USER_KINDS
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, afresh, search_of
from ucp_opt.report.budget import Budget
from ucp_opt.sensitivity.explanation import Explanation


@dataclass(frozen=True)
class AnswerEffect:
    """A saved answer and the recommendation after it, which is None if it was not worked out."""

    name: str
    question: str
    answer: str
    constraint: str
    action: str | None
    minimax_regret: float | None
    saved: SavedAnswer | None = field(repr=False)


@dataclass(frozen=True)
class Doubt:
    """An answer that is likelier wrong than right, or that was `set_aside` for a likelier one."""

    question: str
    answer: str
    saved: SavedAnswer | None
    set_aside: bool


def doubts(model: RegretModel, saved: Sequence[SavedAnswer]) -> list[Doubt]:
    texts, aside = model.constraints, model.set_aside
    return [
        Doubt(*_wording(model.problem, saved, name, texts.get(name, "")), name in aside)
        for name in dict.fromkeys([*aside, *model.doubtful])
    ]


def constraints_of(model: RegretModel, kind: str) -> dict[str, str]:
    """The constraints of one kind that are in force. One written in Pyomo alone has no text."""
    texts = model.constraints
    rows = (row for row in search_of(model).program.rows if row.kind == kind)
    return {row.owner: texts.get(row.owner, "") for row in rows}


def history(
    model: RegretModel, saved: Sequence[SavedAnswer], budget: Budget
) -> tuple[float | None, list[AnswerEffect]]:
    """The minimax regret before any answer, and the state after each.

    Within a small budget, the states that are solved lie evenly between the first and the last.
    """
    answers = constraints_of(model, "answer")
    if not answers:
        return None, []
    names, now = list(answers), search_of(model)
    solved = budget.answers(len(names))
    states = {len(names): now.minimax()}
    looser: list[Search] = []
    for count in progress.track([n * len(names) // solved for n in range(solved)], "Replaying"):
        later = set(names[count:])
        rows = (row for row in now.program.rows if row.kind != "answer" or row.owner not in later)
        search = now.under(now.program.with_rows(rows), *looser)
        assert search is not None  # the witnesses are still feasible
        states[count], looser = search.minimax(), [search]

    steps = []
    for count, (name, constraint) in enumerate(answers.items(), start=1):
        state = states.get(count)
        action = now.choices.names[state.action] if state else None
        question, reply, entry = _wording(model.problem, saved, name, constraint)
        steps.append(
            AnswerEffect(
                name, question, reply, constraint, action, state.regret if state else None, entry
            )
        )
    return states[0].regret if 0 in states else None, steps


def _wording(
    problem: Problem, saved: Sequence[SavedAnswer], name: str, constraint: str
) -> tuple[str, str, SavedAnswer | None]:
    """The question and the reply behind a constraint, as far as they are on record."""
    for entry in reversed(saved):
        if entry.name == name and entry.constrains:
            with suppress(ProblemError):
                entry = as_meant(problem, entry)
        if entry.constrains and entry.constraint == constraint:
            reply = "about the same" if entry.status == SAME else entry.answer
            return entry.text or entry.question or name, reply, entry
    for question in problem.questions.values():
        for reply, answer in question.answers.items():
            if answer.constraint == constraint:
                return question.text or question.name, reply, None
    return name, "", None


def next_questions(model: RegretModel, budget: Budget) -> tuple[list[RankedQuestion], int]:
    """The open questions, best first, and how many more were not scored.

    They are the problem's own or, when none of those is open, generated ones.
    """
    if budget.ample:
        # Generated questions depend on the witnesses at hand, and the page should list the same
        # ones as `ucp-opt questions`.
        model = afresh(model)
    candidates = Situation(model, *sources(model.problem, None, None)).candidates()
    generated = all(question.kind in KINDS for question in candidates)
    scored = candidates[: budget.questions(len(candidates), generated)]
    return list(rank_questions(model, scored).questions), len(candidates) - len(scored)


def leading_constraint(explanation: Explanation) -> str | None:
    """The user's constraint that most holds the regret up, or else the best suggestion's."""
    rates = {
        entry.name: abs(entry.dual) if entry.sense == "==" else entry.tightening or 0.0
        for entry in explanation.constraints
        if entry.kind in USER_KINDS
    }
    if any(rates.values()):
        return max(rates, key=rates.__getitem__)
    return next((each.tightens or each.constraint for each in explanation.suggestions), None)
