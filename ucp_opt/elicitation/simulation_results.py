"""What a simulation found: each interview, and a summary of each strategy."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from ucp_opt.base.formatting import amount
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.elicitation.strategies import Stop


@dataclass(frozen=True)
class Run:
    """One interview.

    Attributes:
        strategy: The strategy's name.
        respondent: The respondent's number, from 1.
        questions: How many were put.
        action: The action of minimax regret at the end.
        regret: That regret.
        loss: What `recommended` truly costs the respondent.
        stop_reason: Why the interview ended.
        recommended: The action recommended. Without mistakes it is `action`.
        bound: What its loss was said to stay within: `regret` or, with mistakes, the likely loss.
        bound_failed: Whether `loss` is over `bound`.
        over_threshold: Whether `loss` is over the threshold.
    """

    strategy: str
    respondent: int
    questions: int
    action: str
    regret: float
    loss: float
    stop_reason: str
    recommended: str
    bound: float
    bound_failed: bool
    over_threshold: bool


@dataclass(frozen=True)
class Summary:
    """One strategy's runs.

    `reached` counts those that ended within the threshold. `bound_failed` and `over_threshold`
    count those whose true loss was over the stated bound, and over the threshold.
    """

    strategy: str
    runs: int
    reached: int
    mean_questions: float
    max_questions: int
    mean_regret: float
    max_regret: float
    mean_loss: float
    max_loss: float
    bound_failed: int
    over_threshold: int

    @classmethod
    def of(cls, strategy: str, runs: Sequence[Run]) -> "Summary":
        questions = [run.questions for run in runs]
        regrets, losses = [run.regret for run in runs], [run.loss for run in runs]
        return cls(
            strategy,
            len(runs),
            sum(run.stop_reason == Stop.THRESHOLD for run in runs),
            fmean(questions),
            max(questions),
            fmean(regrets),
            max(regrets),
            fmean(losses),
            max(losses),
            sum(run.bound_failed for run in runs),
            sum(run.over_threshold for run in runs),
        )


@dataclass(frozen=True)
class Simulation(Result):
    """The result of `simulate`.

    Attributes:
        strategies: A summary of each strategy.
        runs: Every interview.
        respondents: Each respondent's hidden weights, by name.
    """

    strategies: tuple[Summary, ...]
    runs: tuple[Run, ...]
    respondents: tuple[Mapping[str, float], ...]
    normalized: bool = field(repr=False)
    _likely: bool = field(default=False, repr=False)

    def _parts(self) -> Sequence[Part]:
        bound = "likely loss" if self._likely else "regret"
        header = ["strategy", "reached", "questions", "most", bound, "worst", "loss", "worst"]
        rows = []
        for s in self.strategies:
            bounds = [run.bound for run in self.runs if run.strategy == s.strategy]
            utilities = (fmean(bounds), max(bounds), s.mean_loss, s.max_loss)
            rows.append(
                [s.strategy, f"{s.reached} of {s.runs}", f"{s.mean_questions:.1f}", s.max_questions]
                + [amount(utility, self.normalized) for utility in utilities]
                + [f"{s.bound_failed} of {s.runs}"]
            )
        expected = " It is meant to fail at most one time in ten." * self._likely
        return [
            Table([*header, "bound failed"], rows),
            "",
            "Reached: interviews that ended within the threshold. The rest are means and maxima.",
            f"{bound.capitalize()} is the bound at the end, and loss what the choice truly cost "
            "the respondent.",
            f"The bound failed where the loss was greater.{expected}",
        ]

    def _table(self) -> Table:
        header = [column.name for column in dataclasses.fields(Run)]
        return Table(header, [dataclasses.astuple(run) for run in self.runs])
