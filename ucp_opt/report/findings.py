"""Everything that the page shows, as plain results."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ucp_opt.base.results import Part, Result, Table
from ucp_opt.belief.chances import Chances
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.checks.spacing import Spacing
from ucp_opt.elicitation.improvement import RankedQuestion
from ucp_opt.elicitation.standing import Standing
from ucp_opt.problem import Problem
from ucp_opt.regret.results import tie_in_words
from ucp_opt.report import wording
from ucp_opt.report.analyses import AnswerEffect, Doubt
from ucp_opt.report.profile import Profile
from ucp_opt.report.wording import TAKEN_AS_RIGHT
from ucp_opt.sensitivity.curve import RegretCurve
from ucp_opt.sensitivity.explanation import Explanation
from ucp_opt.sensitivity.worth import Band, Worth


@dataclass(frozen=True)
class Findings(Result):
    """The figures of a report.

    Attributes:
        action: The action of minimax regret.
        minimax_regret: Its max regret.
        adversary: The action to which it can lose most.
        witness: The weights under which it does.
        max_regret: Each leader's max regret, the least first.
        adversaries: Each leader's adversary.
        pairwise_regret: The most that each of the first leaders can lose to each other one.
        possibly_optimal: The actions that are best, or tied for best, under some weights.
        questions: The open questions, by minimax improvement.
        regret_before_answers: The minimax regret without any answer.
        answers: Each answer, with the recommendation after it.
        explanation: The duals and suggestions.
        curve: The regret as the leading constraint's limit moves.
        worth: The range of what each attribute is worth.
        utility_range: The least and greatest gap between the best and the worst outcome.
        solver: The solver's name and version.
        left_out: For each field that is incomplete, the sentence by which the page says so.
        tied: Other actions that were shown to have the minimax regret.
        status: `settled`, `close enough` or `open`.
        threshold: The regret that is close enough.
        profile: The recommended action's levels, beside its closest rivals'.
        bands: For each attribute with an `order`, the range of what each level is worth.
        spacing: The spacing of levels that is taken as given, and how much rests on it.
        notices: Sentences on the rows, actions and answers that were left out.
        recommended: With mistakes, the action of least expected loss. Otherwise `action`.
        likely_loss: With mistakes, what its loss stays within nine times in ten.
        worst_loss: Its max regret, if every answer kept is right.
        set_aside: The answers left out of the exact figures, for contradicting likelier ones.
    """

    action: str
    minimax_regret: float
    adversary: str
    witness: Mapping[str, float]
    max_regret: Mapping[str, float]
    adversaries: Mapping[str, str]
    pairwise_regret: Mapping[str, Mapping[str, float]]
    possibly_optimal: list[str]
    questions: tuple[RankedQuestion, ...]
    regret_before_answers: float | None
    answers: tuple[AnswerEffect, ...]
    explanation: Explanation | None
    curve: RegretCurve | None
    worth: tuple[Worth, ...]
    utility_range: tuple[float, float]
    solver: str
    left_out: Mapping[str, str]
    tied: tuple[str, ...]
    status: str
    threshold: float
    profile: Profile
    bands: tuple[Band, ...]
    spacing: Spacing
    notices: tuple[str, ...]
    recommended: str
    likely_loss: float | None
    worst_loss: float
    set_aside: tuple[str, ...]
    _recommendation: Recommendation = field(repr=False)
    _chances: Chances | None = field(repr=False)
    _doubts: tuple[Doubt, ...] = field(repr=False)
    _standing: Standing = field(repr=False)
    _starred: list[str] = field(repr=False)
    _assumed: str = field(repr=False)
    _count: int | None = field(repr=False)  # of the options, unless they are too many to list
    _problem: Problem = field(repr=False)
    _constraints: Mapping[str, str] = field(repr=False)

    @property
    def _settled(self) -> bool:
        return self.adversary == self.action

    def _parts(self) -> Sequence[Part]:
        if self._chances:
            said = [wording.likely_verdict(self.recommended, self._standing)]
            said += self._recommendation.sentences()
        else:
            said = [wording.verdict(self.action, self.adversary, self._standing)]
            said += [tie_in_words(self.action, self.tied)] * bool(self.tied)
            said += [TAKEN_AS_RIGHT] * bool(self.answers)
        return [*filter(None, (*said, self._standing.advice())), *self.left_out.values()]

    def _table(self) -> Table:
        rows = [(name, regret, self.adversaries[name]) for name, regret in self.max_regret.items()]
        return Table(("action", "max regret", "adversary"), rows)
