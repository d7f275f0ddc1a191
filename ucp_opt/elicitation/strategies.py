"""Ways to choose the next question."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.improvement import mean_gain, ranked, score, what_ifs
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.elicitation.situation import Situation
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search


class Stop(StrEnum):
    """Why an interview ended."""

    THRESHOLD = "the regret is within the threshold"
    COST = "no question promises an improvement worth its cost"
    EXHAUSTED = "no question is left that could lower the regret"
    LIMIT = "the limit on questions is reached"


class Strategy(Protocol):
    """Chooses questions. The interview itself stops at the threshold."""

    def choose(self, situation: Situation) -> Question | str:
        """The next question, or the reason to stop."""


class Sampling:
    """Useful stated questions first, then the generated one that leaves the least work to do.

    It weighs answers by how likely they are, so it goes on where every improvement is 0.
    """

    def choose(self, situation: Situation) -> Question | str:
        problem, search = situation.model.problem, situation._search
        now = search.minimax().regret
        stated = situation._open_stated()
        gains = [mean_gain(score(problem, search, question), now) for question in stated]
        if gains and max(gains) > 0:
            return stated[int(np.argmax(gains))]
        for scorer, proposals in situation._rounds():
            solved = scorer.effort.solved
            best = sorted(proposals[:solved], key=lambda proposal: proposal.solved_work(scorer))
            for proposal in best + proposals[solved:]:
                if situation._is_open(question := proposal.question):
                    return question
        # A free question may be of no use alone, and still prepare the way for another.
        free = (question for question in stated if not question.cost)
        return next(free, Stop.COST if stated else Stop.EXHAUSTED)


@dataclass(frozen=True)
class Greedy:
    """The rule of Boutilier, Bacchus and Brafman: the greatest improvement, if worth its cost.

    With `lookahead`, a question also has the credit for the best one to follow each answer.
    """

    lookahead: bool = False

    def choose(self, situation: Situation) -> Question | str:
        problem, search = situation.model.problem, situation._search
        candidates = {question.name: question for question in situation.candidates()}
        ranking = ranked(problem, search, candidates.values())
        gains = {question.name: question.improvement for question in ranking.questions}
        tie = search.tie(ranking.minimax_regret)
        if self.lookahead:
            for name in gains:
                others = [question for question in candidates.values() if question.name != name]
                afters = filter(None, what_ifs(problem, search, candidates[name]).values())
                left = max(_after_one_more(problem, after, others) for after in afters)
                gains[name] = ranking.minimax_regret - left
        worthwhile = [name for name, gain in gains.items() if gain > candidates[name].cost + tie]
        if not worthwhile:
            return Stop.COST if candidates else Stop.EXHAUSTED
        return candidates[max(worthwhile, key=lambda name: round(gains[name] / tie))]


def _after_one_more(problem: Problem, search: Search, questions: list[Question]) -> float:
    """The least regret, plus cost, that at most one of the questions can guarantee."""
    gains = (score(problem, search, question).improvement - question.cost for question in questions)
    return search.minimax().regret - max([0.0, *gains])


class _Blind(Scorer):
    def relevance(self, spreads: Vector) -> Vector:
        return np.where(super().relevance(spreads) < 0, -1.0, self.rng.random(len(spreads)))


class AtRandom:
    """Any question with two possible answers, for comparison."""

    def choose(self, situation: Situation) -> Question | str:
        if stated := situation._open_stated():
            return stated[situation.rng.integers(len(stated))]
        for _, proposals in situation._rounds(_Blind):
            for position in situation.rng.permutation(len(proposals)):
                if situation._is_open(question := proposals[position].question):
                    return question
        return Stop.EXHAUSTED


STRATEGIES: dict[str, Strategy] = {
    "sampling": Sampling(),
    "greedy": Greedy(),
    "lookahead": Greedy(lookahead=True),
    "random": AtRandom(),
}


def read_strategy(strategy: str | Strategy) -> Strategy:
    if not isinstance(strategy, str) and callable(getattr(strategy, "choose", None)):
        return strategy
    if (name := str(strategy)) not in STRATEGIES:
        raise ProblemError(f'there is no strategy "{name}" {hint(name, [*STRATEGIES], "choice")}')
    return STRATEGIES[name]
