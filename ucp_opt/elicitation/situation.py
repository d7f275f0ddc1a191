"""The questions that could be put next, and their ranking for an analyst."""

import copy
import itertools
import numbers
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.generation import Proposal, propose
from ucp_opt.elicitation.improvement import QuestionRanking, is_open, ranked, relations_of, what_ifs
from ucp_opt.elicitation.kinds import STATED, default_kinds, read_kinds
from ucp_opt.elicitation.kinds.cuts import in_turn
from ucp_opt.elicitation.scorer import BlindScorer, Scorer
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, model_of, search_of
from ucp_opt.solvers.lp import LP

Questions = Iterable[Question] | Mapping[str, Question]
Kinds = str | Iterable[str]

_LISTED = 10  # generated questions, where a finite set of them is wanted


class Situation:
    """What a strategy chooses from. The built-in strategies use nothing else.

    Attributes:
        model: The model, with the answers so far.
        threshold: The regret at which the interview stops.
        rng: A NumPy generator, seeded so that an interview can be repeated.
    """

    model: RegretModel
    threshold: float
    rng: np.random.Generator

    def __init__(
        self,
        model: RegretModel,
        stated: Sequence[Question],
        kinds: Sequence[str],
        threshold: float = 0.0,
        seed: Sequence[int] = (0,),
        barred: Collection[str] = (),
        unlike: Sequence[Vector] = (),
        margin: float = 0.0,
    ) -> None:
        self.model, self.threshold = model, threshold
        self.rng = np.random.default_rng(seed)
        self._search = search_of(model)
        self._stated, self._kinds = stated, kinds
        self._barred, self._unlike, self._margin = barred, unlike, margin

    @property
    def minimax_regret(self) -> float:
        """The minimax regret in this situation."""
        return self._search.least_regret()

    @property
    def tolerance(self) -> float:
        """How close two regrets must be to count as equal."""
        return self._search.tie(self.minimax_regret)

    def candidates(self) -> list[Question]:
        """List the stated questions that can still be put or, with none, some generated ones."""
        return self.stated() or self._generated()

    def stated(self) -> list[Question]:
        """List the stated questions that have two possible answers and have not been put."""
        return list(filter(self._is_open, self._stated))

    def generated(self, at_random: bool = False) -> Iterator[Question]:
        """Generate questions that have two possible answers, each only when it is asked for.

        Args:
            at_random: Take them in any order, and not by the work that their answers would save.

        Yields:
            The questions, the most promising first.
        """
        for scorer, proposals in self._rounds(BlindScorer if at_random else Scorer):
            if at_random:
                proposals = [proposals[n] for n in self.rng.permutation(len(proposals))]
            else:
                solved = scorer.effort.solved
                proposals[:solved] = sorted(proposals[:solved], key=lambda p: p.solved_work(scorer))
            yield from filter(self._is_open, (proposal.question for proposal in proposals))

    def rank(self, questions: Iterable[Question]) -> QuestionRanking:
        """Rank questions by minimax improvement.

        Args:
            questions: The questions to score.

        Returns:
            The questions, the best first, with the regret after each answer.
        """
        return ranked(self.model.problem, self._search, questions)

    def after(self, question: Question) -> dict[str, "Situation"]:
        """Suppose each possible answer in turn, without changing the model.

        Args:
            question: The question whose answers are supposed.

        Returns:
            By the answer's name, the situation that would follow. Its `model` lacks the answer.
        """
        following = {}
        for name, search in what_ifs(self.model.problem, self._search, question).items():
            if search:
                following[name] = situation = copy.copy(self)
                situation._search, situation._barred = search, {*self._barred, question.name}
        return following

    def _is_open(self, question: Question) -> bool:
        return question.name not in self._barred and is_open(
            self.model.problem, self._search, question
        )

    def _generated(self) -> list[Question]:
        """The most promising questions on different topics, with the kinds taking turns."""
        for _, proposals in self._rounds():
            by_kind: dict[str, dict[str, Proposal]] = {}
            for proposal in proposals:
                by_kind.setdefault(proposal.cut.kind, {}).setdefault(proposal.cut.name, proposal)
            questions = (p.question for p in in_turn(*(own.values() for own in by_kind.values())))
            if found := list(itertools.islice(filter(self._is_open, questions), _LISTED)):
                return found
        return []

    def _rounds(self, view: type[Scorer] = Scorer) -> Iterator[tuple[Scorer, list[Proposal]]]:
        """Proposals from samples, and then a last resort that owes nothing to sampling.

        While there is regret, the LP's witnesses disagree about which action is best. The last
        resort cuts between them, with figures as fine as that takes.
        """
        if not self._kinds or not self._search.minimax().regret:
            return
        search = self._search.listed()
        if not search.lp.in_process:
            # Steering takes hundreds of LPs, too many for a solver that is a program of its own.
            search = Search(LP("glpk"), search.program, search.choices)
            search.feasible()
        for sampled in (True, False):
            scorer = view(self.model.problem, search, self.threshold, self.rng, sampled)
            unlike = self._unlike if sampled else ()
            yield scorer, propose(scorer, self._kinds, self._barred, unlike, self._margin)


def sources(
    problem: Problem, questions: Questions | None, kinds: Kinds | None
) -> tuple[list[Question], tuple[str, ...]]:
    """The stated questions and the kinds to generate. With neither given: the file's, and more."""
    default = default_kinds(problem) if questions is None else ()
    chosen = default if kinds is None else read_kinds(kinds)
    if questions is None:
        questions = problem.questions if STATED in chosen else ()
    if isinstance(questions, Question):
        questions = [questions]
    stated = list(questions.values() if isinstance(questions, Mapping) else questions)
    names: set[str] = set()
    for question in stated:
        if not isinstance(question, Question):
            raise ProblemError(
                f"{question!r} is not a question. Make one with Question(name, text, answers)"
            )
        if question.name in names:
            raise ProblemError(f'two questions are named "{question.name}". Rename one')
        if not question.answers:
            raise ProblemError(f'question "{question.name}" has no answers. Give it two or more')
        if not isinstance(question.cost, numbers.Real) or not question.cost >= 0:
            raise ProblemError(f'the cost of question "{question.name}" must be 0 or more')
        names.add(question.name)
        relations_of(problem, question)
    return stated, tuple(kind for kind in chosen if kind != STATED)


def rank_questions(
    model: RegretModel | Problem, questions: Questions | None = None, kinds: Kinds | None = None
) -> QuestionRanking:
    """Rank questions by minimax improvement, and leave the model as it was.

    They are `questions`, with generated ones of `kinds`. With neither, they are the problem's
    own or, if it has none, generated ones about outcomes and actions.
    """
    model = model_of(model)
    stated, generated = sources(model.problem, questions, kinds)
    if kinds is not None or not stated:
        stated += Situation(model, (), generated)._generated()
    return ranked(model.problem, search_of(model), stated)
