"""Everything that the page shows, gathered once and kept as plain results."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.values import whole
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.improvement import RankedQuestion
from ucp_opt.elicitation.replies import SavedAnswer
from ucp_opt.io.text.files import PathLike, write_atomically
from ucp_opt.problem import Problem
from ucp_opt.regret.comparison import pairwise_regrets, possibly_optimal
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.report import analyses, wording
from ucp_opt.report.analyses import AnswerEffect, Worth
from ucp_opt.report.budget import Budget
from ucp_opt.sensitivity.curve import RegretCurve
from ucp_opt.sensitivity.explanation import Explanation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = 8  # of the heat map; more would not fit on a phone
_ROOMY_COLUMNS = 6  # where some actions are left out anyway
_CURVE_STEPS = 12


@dataclass(frozen=True)
class Report(Result):
    """A page for the decision maker, and the figures on it.

    `max_regret` and `pairwise_regret` cover the leaders. `left_out` maps the name of each field
    that is incomplete to the sentence by which the page says so.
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
    _problem: Problem = field(repr=False)
    _constraints: Mapping[str, str] = field(repr=False)

    def html(self) -> str:
        """The whole page. It needs no other file and no network."""
        from ucp_opt.report.page import page  # Jinja and Matplotlib are slow to import

        return page(self)

    def save(self, path: PathLike) -> None:
        write_atomically(path, self.html())

    def figures(self) -> dict[str, "Figure"]:
        """The page's charts by name, as new Matplotlib figures."""
        from ucp_opt.report.charts import charts

        return charts(self)

    @property
    def _settled(self) -> bool:
        return self.adversary == self.action

    def _parts(self) -> Sequence[Part]:
        verdict = wording.verdict(self.action, self.adversary, self.minimax_regret, self._problem)
        return [verdict, *self.left_out.values()]

    def _table(self) -> Table:
        rows = [(name, regret, self.adversaries[name]) for name, regret in self.max_regret.items()]
        return Table(("action", "max regret", "adversary"), rows)

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        style = "width:100%;height:40rem;border:0"
        return f'<iframe sandbox style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'


def make_report(
    model: RegretModel,
    *,
    top: int | None = None,
    full: bool = False,
    answers: AnswerFile | PathLike | None = None,
) -> Report:
    """Analyse the model as it stands, and leave its constraints as they were.

    `top` is the number of leaders to show. `full` leaves out no analysis, however long it takes.
    `answers` supplies the wording of the answers that the model holds. By default it is the file
    beside the problem's.
    """
    if not isinstance(model, RegretModel):
        raise ProblemError("a report is made from a model: write make_report(RegretModel(problem))")
    top = None if top is None else whole(top, "top", 1)
    problem, left_out = model.problem, {}
    names, best = problem.actions.names, model.minimax_regret()
    budget = Budget(math.inf) if full else Budget.of(model)
    search, settled = search_of(model), best.adversary == best.action

    # Duals come first. At a degenerate vertex they depend on the basis, and so they are the same
    # as those of `ucp-opt explain`.
    explanation = curve = None
    if not settled and search.program.integer.any():
        left_out["explanation"] = "A model with integer variables has no dual values."
    elif not settled and not budget.fair:
        left_out["explanation"] = _too_slow("The dual values and suggestions")
    elif not settled:
        explanation = model.explain()
    if explanation and (leading := analyses.leading_constraint(explanation)):
        if budget.ample:
            curve = model.regret_curve(leading, _CURVE_STEPS)
        else:
            left_out["curve"] = _too_slow("The regret curve and its points")

    ranking = model.max_regrets(top or budget.leaders(len(names)))
    leaders = list(ranking.max_regret)
    if rest := len(names) - len(leaders):
        left_out["max_regret"] = (
            f"Of the {len(names):,} options, {rest:,} {'is' if rest == 1 else 'are'} left out of "
            "the ranking. None of those risks less than the ones shown."
        )
    columns = _COLUMNS if len(names) <= _COLUMNS else _ROOMY_COLUMNS
    compared = leaders[:columns]
    if best.adversary not in compared:
        compared = [*compared[: columns - 1], best.adversary]
    pairwise = pairwise_regrets(search, names, [*map(problem.actions.position, compared)])

    questions, unscored = ([], 0) if settled else analyses.next_questions(model, budget)
    if unscored:
        left_out["questions"] = _too_slow(f"The effects of {unscored:,} of the candidate questions")
    before, steps = analyses.history(model, _saved(model, answers), budget)
    if steps and (before is None or any(step.action is None for step in steps)):
        left_out["answers"] = _too_slow("The regrets after some of the earlier answers")
    worth = analyses.worths(model)

    among = None
    if rest and not budget.sifts(len(names)):
        among = [*map(problem.actions.position, leaders)]
        left_out["possibly_optimal"] = "Only the options shown were tested for being possibly best."
    return Report(
        best.action,
        best.regret,
        best.adversary,
        best.witness,
        ranking.max_regret,
        ranking.adversaries,
        pairwise,
        [names[action] for action in possibly_optimal(search, among)],
        tuple(questions),
        before,
        tuple(steps),
        explanation,
        curve,
        tuple(worth),
        search.span(problem.utility_range().coefficients),
        model.solver,
        left_out,
        problem,
        analyses.constraints_of(model, "stated") | analyses.constraints_of(model, "answer"),
    )


def _too_slow(things: str) -> str:
    return f"{things} are left out, since they take long on a problem of this size."


def _saved(model: RegretModel, answers: AnswerFile | PathLike | None) -> list[SavedAnswer]:
    if not analyses.constraints_of(model, "answer"):
        return []
    if answers is None:
        source = model.problem.source
        return AnswerFile.beside(source).entries() if source else []
    return (answers if isinstance(answers, AnswerFile) else AnswerFile(answers)).entries()
