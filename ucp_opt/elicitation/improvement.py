"""Minimax improvement: what a question is sure to take off the regret, whatever the answer."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ucp_opt.base import progress, tolerances
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.definition.questions import Question
from ucp_opt.language.linear import Relation
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search


@dataclass(frozen=True)
class RankedAnswer:
    """`minimax_regret` is what would remain, or None if the answer contradicts what is known."""

    text: str
    constraint: str
    minimax_regret: float | None


@dataclass(frozen=True)
class RankedQuestion:
    """`improvement` is the drop in minimax regret under the least helpful possible answer."""

    name: str
    kind: str
    text: str
    cost: float
    improvement: float
    answers: Mapping[str, RankedAnswer]
    question: Question = field(repr=False, compare=False)

    @property
    def _regrets(self) -> list[float]:
        return [a.minimax_regret for a in self.answers.values() if a.minimax_regret is not None]


@dataclass(frozen=True)
class QuestionRanking(Result):
    """Questions by minimax improvement, the best first."""

    minimax_regret: float
    questions: tuple[RankedQuestion, ...]
    normalized: bool = field(repr=False)

    def _parts(self) -> Sequence[Part]:
        parts: list[Part] = [f"Minimax regret now: {self._amount(self.minimax_regret)}"]
        if not self.questions:
            why = "No question of these kinds can lower it."
            return [*parts, why if self.minimax_regret else "There is nothing left to ask."]
        for number, question in enumerate(self.questions, 1):
            title = f"{number}. {question.name}: improvement {self._amount(question.improvement)}"
            if question.cost:
                title += f", cost {self._amount(question.cost)}"
            if len(question._regrets) < 2:
                title += f" ({'only one' if question._regrets else 'no'} answer is possible)"
            rows = [(name, self._amount(a.minimax_regret)) for name, a in question.answers.items()]
            parts += ["", title, f"  {question.text}", Table(["answer", "regret after"], rows)]
        return parts

    def _amount(self, regret: float | None) -> str:
        return "impossible" if regret is None else amount(regret, self.normalized)

    def _table(self) -> Table:
        header = [
            "question",
            "kind",
            "text",
            "cost",
            "improvement",
            "answer",
            "constraint",
            "minimax_regret",
        ]
        rows = [
            (q.name, q.kind, q.text, q.cost, q.improvement, name, a.constraint, a.minimax_regret)
            for q in self.questions
            for name, a in q.answers.items()
        ]
        return Table(header, rows)


def relations_of(problem: Problem, question: Question) -> dict[str, tuple[Relation, ...]]:
    """What each answer would add."""
    relations = {}
    for name, answer in question.answers.items():
        try:
            relations[name] = problem.relations(answer.constraint)
        except ProblemError as error:
            raise ProblemError(f'question "{question.name}", answer "{name}": {error}') from None
    return relations


def what_ifs(problem: Problem, search: Search, question: Question) -> dict[str, Search | None]:
    """The search after each answer, or None where the answer is impossible."""
    return {name: search.given(added) for name, added in relations_of(problem, question).items()}


def is_open(problem: Problem, search: Search, question: Question) -> bool:
    """Whether two answers are possible, not counting any that holds only as an exact tie."""

    def has_room(relation: Relation) -> bool:
        if relation.sense == "==":
            return True
        sign = 1.0 if relation.sense == ">=" else -1.0
        greatest, point = search.maximize(sign * relation.coefficients)
        size = abs(relation.coefficients).max() * abs(point[: len(relation.coefficients)]).max()
        return greatest - sign * relation.limit > tolerances.TIE * size

    possible = [
        added
        for added in relations_of(problem, question).values()
        if all(map(has_room, added)) and search.given(added)
    ]
    return len(possible) > 1


def score(problem: Problem, search: Search, question: Question) -> RankedQuestion:
    now = search.least_regret()
    regrets: dict[str, float] = {}
    for name, after in what_ifs(problem, search, question).items():
        if after:
            regret = after.least_regret()
            regrets[name] = now if regret >= now - search.tie(now) else regret
    answers = {
        name: RankedAnswer(answer.text, answer.constraint, regrets.get(name))
        for name, answer in question.answers.items()
    }
    improvement = now - max(regrets.values(), default=now)
    return RankedQuestion(
        question.name, question.kind, question.text, question.cost, improvement, answers, question
    )


def mean_gain(question: RankedQuestion, now: float) -> float:
    """The drop in regret, net of cost, if the possible answers were equally likely."""
    return now - fmean(question._regrets or [now]) - question.cost


def ranked(problem: Problem, search: Search, questions: Iterable[Question]) -> QuestionRanking:
    """Improvements often tie at 0. Real choices then come first, by their mean gain."""
    now = search.least_regret()
    scored = [score(problem, search, q) for q in progress.track([*questions], "Scoring questions")]
    tie = search.tie(now)
    scored.sort(
        key=lambda q: (-round(q.improvement / tie), len(q._regrets) < 2, -mean_gain(q, now))
    )
    return QuestionRanking(now, tuple(scored), problem.normalized)
