"""Ways to choose the next question."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.improvement import mean_gain
from ucp_opt.elicitation.situation import Situation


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
        stated = situation.stated()
        if stated:
            ranking = situation.rank(stated)
            gains = {q.name: mean_gain(q, ranking.minimax_regret) for q in ranking.questions}
            if max(gains.values()) > 0:
                return max(stated, key=lambda question: gains[question.name])
        for question in situation.generated():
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
        candidates = {question.name: question for question in situation.candidates()}
        ranking, tie = situation.rank(candidates.values()), situation.tolerance
        gains = {question.name: question.improvement for question in ranking.questions}
        if self.lookahead:
            for name in gains:
                others = [question for question in candidates.values() if question.name != name]
                following = situation.after(candidates[name]).values()
                left = max(_after_one_more(each, others) for each in following)
                gains[name] = ranking.minimax_regret - left
        worthwhile = [name for name, gain in gains.items() if gain > candidates[name].cost + tie]
        if not worthwhile:
            return Stop.COST if candidates else Stop.EXHAUSTED
        return candidates[max(worthwhile, key=lambda name: round(gains[name] / tie))]


def _after_one_more(situation: Situation, questions: list[Question]) -> float:
    """The least regret, plus cost, that at most one of the questions can guarantee."""
    gains = (each.improvement - each.cost for each in situation.rank(questions).questions)
    return situation.minimax_regret - max([0.0, *gains])


class AtRandom:
    """Any question with two possible answers, for comparison."""

    def choose(self, situation: Situation) -> Question | str:
        if stated := situation.stated():
            return stated[situation.rng.integers(len(stated))]
        return next(situation.generated(at_random=True), Stop.EXHAUSTED)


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
