"""Ways to choose the next question."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.definition.questions import Question
from ucp_opt.elicitation.improvement import mean_gain
from ucp_opt.elicitation.situation import Situation

_PREFERRED = (
    0.5  # of the best generated question's score, at which a stated one is put in its place
)


class Stop(StrEnum):
    """Why an interview ended. Each member is also the sentence that says so.

    Attributes:
        THRESHOLD: Minimax regret is within the threshold or, with mistakes, the likely loss is.
        COST: The questions that are left cost more than they promise.
        EXHAUSTED: No question of the kinds allowed would help.
        LIMIT: `max_questions` have been put.
        COUNTS: With mistakes, the rest of the likely loss comes from probabilities that are only
            known from counts, and no answer can remove it.
    """

    THRESHOLD = "the regret is within the threshold"
    COST = "no question promises an improvement worth its cost"
    EXHAUSTED = "no question is left that could lower the regret"
    LIMIT = "the limit on questions is reached"
    COUNTS = "what is still in doubt is the counts, and not the preferences"


class Strategy(Protocol):
    """Chooses questions. The interview itself stops at the threshold."""

    def choose(self, situation: Situation) -> Question | str:
        """Choose what to ask.

        Args:
            situation: The model as it stands, and the questions that could be put.

        Returns:
            The next question, or the reason to stop.
        """


class Sampling:
    """Useful stated questions first, then the generated one that leaves the least work to do.

    It weighs answers by how likely they are, so it goes on where every improvement is 0. With
    mistakes, it asks what teaches most despite them.
    """

    def choose(self, situation: Situation) -> Question | str:
        if situation.model.mistakes:
            return _despite_mistakes(situation)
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


def _despite_mistakes(situation: Situation) -> Question | str:
    """A doubtful answer's question, or a stated one, unless a new one would teach far more."""
    generated = next(situation.generated(), None)
    least = max(
        _PREFERRED * situation.teaches(generated) if generated else 0.0, situation.worth_asking
    )
    too_dear = False
    for questions in (situation.doubtful(), situation.stated()):
        scored = [(situation.teaches(question), question) for question in questions]
        for score, question in sorted(scored, key=lambda pair: -pair[0]):
            if score >= least:
                if not question.cost or question.cost < score * situation.likely_loss:
                    return question
                too_dear = True
    return generated or (Stop.COST if too_dear else Stop.EXHAUSTED)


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
