"""The questions that could be put next, and their ranking for an analyst."""

import copy
import itertools
import numbers
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.generation import Proposal, propose
from ucp_opt.elicitation.improvement import QuestionRanking, is_open, ranked, relations_of, what_ifs
from ucp_opt.elicitation.kinds import STATED, default_kinds, read_kinds
from ucp_opt.elicitation.kinds.cuts import in_turn
from ucp_opt.elicitation.noisy.information import Information
from ucp_opt.elicitation.noisy.selection import ranked_questions, worth_asking
from ucp_opt.elicitation.scorer import BlindScorer, Scorer
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, engine_of, model_of, search_of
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
        again: Sequence[Question] = (),
        plain: bool = False,
    ) -> None:
        self.model, self.threshold = model, threshold
        self.rng = np.random.default_rng(seed)
        self._search = search_of(model)
        self._stated, self._kinds = stated, kinds
        self._barred, self._unlike, self._margin = barred, unlike, margin
        self._again, self._plain = again, plain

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
        if self.model.mistakes:  # any answer is possible
            return [q for q in self._stated if q.name not in self._barred and len(q.answers) > 1]
        return list(filter(self._is_open, self._stated))

    def doubtful(self) -> list[Question]:
        """List the questions whose answers are likelier wrong than right, and were given once."""
        return list(self._again)

    def teaches(self, question: Question) -> float:
        """Estimate how much an answer would teach, allowing for the model's mistakes.

        Args:
            question: Any question.

        Returns:
            The share, from 0 to 1, that the answer is expected to remove of the doubt about which
            actions are good enough.
        """
        return self._information.score(relations_of(self.model.problem, question).values())

    @property
    def worth_asking(self) -> float:
        """The least that a question should teach. It rises as the respondent's answers add up."""
        return worth_asking(len(engine_of(self.model).belief.answers()))

    @property
    def likely_loss(self) -> float:
        """The likely loss of the action of least expected loss."""
        return engine_of(self.model).judge.losses(self._search).likely()

    @cached_property
    def _information(self) -> Information:
        engine = engine_of(self.model)
        losses, listed = engine.judge.losses_of_tastes(self._search), self._search.listed()
        noise = engine.belief.noise()
        return Information(self.model.problem, listed, losses, noise, self.threshold, self.rng)

    def generated(self, at_random: bool = False) -> Iterator[Question]:
        """Generate questions that have two possible answers, each only when it is asked for.

        Args:
            at_random: Take them in any order, and not by the work that their answers would save
                or, with mistakes, by what they would teach.

        Yields:
            The questions, the most promising first.
        """
        if self.model.mistakes and not at_random:
            unlike = [*self._unlike, *(a.forms[0] for a in engine_of(self.model).belief.answers())]
            questions = ranked_questions(
                self._information, self._kinds, self._plain, unlike, self.worth_asking
            )
            yield from (question for question in questions if question.name not in self._barred)
            return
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
    problem: Problem, questions: Questions | None, kinds: Kinds | None, mistakes: bool = False
) -> tuple[list[Question], tuple[str, ...]]:
    """The stated questions and the kinds to generate. With neither given: the file's, and more."""
    default = default_kinds(problem, mistakes) if questions is None else ()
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

    With neither `questions` nor `kinds`, they are the problem's own or, if it has none, generated
    ones about outcomes and actions.

    Args:
        model: A model, or a problem to build one from.
        questions: Questions to rank.
        kinds: The kinds of question to generate and rank with them.

    Returns:
        The questions, the best first, with the minimax regret after each answer.

    Raises:
        ProblemError: A question or a kind is at fault.
    """
    model = model_of(model)
    stated, generated = sources(model.problem, questions, kinds)
    if kinds is not None or not stated:
        stated += Situation(model, (), generated)._generated()
    return ranked(model.problem, search_of(model), stated)
