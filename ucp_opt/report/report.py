"""Gathering a report's findings, within a budget."""

import html
import math
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import whole
from ucp_opt.checks.spacing import assumed_spacing
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.replies import SavedAnswer
from ucp_opt.elicitation.standing import standing_of, threshold_of
from ucp_opt.io.text.files import PathLike, write_atomically
from ucp_opt.problem import Problem
from ucp_opt.regret.comparison import pairwise_regrets
from ucp_opt.regret.possible import possibly_optimal
from ucp_opt.regret_model import RegretModel, engine_of, search_of
from ucp_opt.report import analyses
from ucp_opt.report.budget import Budget
from ucp_opt.report.findings import Findings
from ucp_opt.report.profile import profile
from ucp_opt.sensitivity.worth import bands, worths

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLUMNS = 8  # of the heat map; more would not fit on a phone
_ROOMY_COLUMNS = 6  # where some actions are left out anyway
_CURVE_STEPS = 12


@dataclass(frozen=True)
class Report(Findings):
    """A page for the decision maker, with its figures as fields. A notebook shows the page."""

    def html(self) -> str:
        """Render the whole page, which needs no other file and no network."""
        from ucp_opt.report.page import page  # Jinja and Matplotlib are slow to import

        return page(self)

    def save(self, path: PathLike) -> None:
        """Write the page.

        Args:
            path: The file, which is replaced if it exists.

        Raises:
            ProblemError: The file cannot be written.
        """
        write_atomically(path, self.html())

    def figures(self) -> dict[str, "Figure"]:
        """Draw the page's charts again, and return them by name as Matplotlib figures."""
        from ucp_opt.report.charts import charts

        return charts(self)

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
    threshold: float | str | None = None,
) -> Report:
    """Analyse the model as it stands, and leave its constraints as they were.

    Args:
        model: The model, with any answers already applied.
        top: How many leaders to rank.
        full: Leave out no analysis, however long it takes.
        answers: The file that has the wording of the model's answers. By default it is the one
            beside the problem's.
        threshold: The regret that is close enough. By default it is the last interview's.

    Returns:
        The report, which `save` writes as a page.

    Raises:
        ProblemError: An argument is at fault, or the problem has no actions.

    Examples:
        >>> ucp.make_report(ucp.RegretModel(ucp.load("examples/antidepressants.yaml"))).status
        'open'
    """
    if not isinstance(model, RegretModel):
        raise ProblemError("a report is made from a model: write make_report(RegretModel(problem))")
    top = None if top is None else whole(top, "top", 1)
    problem, left_out = model.problem, {}
    engine, best = engine_of(model), model.minimax_regret()
    given = engine.threshold if threshold is None else threshold
    standing = standing_of(model, threshold_of(model, given))
    budget = Budget(math.inf) if full else Budget.of(model)
    search, settled = search_of(model), best.adversary == best.action
    advice, saved = model.recommendation(), _saved(model, answers)
    choices, names = search.choices, search.choices.names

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
    regrets, adversaries = dict(ranking.max_regret), dict(ranking.adversaries)
    if advice.recommended not in regrets:
        own = model.max_regret(advice.recommended)
        regrets[own.action], adversaries[own.action] = own.regret, own.adversary
    leaders = list(regrets)
    rest = len(names) - len(leaders)
    if choices.is_pool:
        left_out["max_regret"] = "The plans are too many to list. These are some of the good ones."
    elif rest:
        left_out["max_regret"] = (
            f"Of the {len(names):,} options, {rest:,} {'is' if rest == 1 else 'are'} left out of "
            "the ranking. None of those risks less than the ones shown"
            + (
                ", apart from the recommended one."
                if len(regrets) > len(ranking.max_regret)
                else "."
            )
        )
    columns = _COLUMNS if len(names) <= _COLUMNS else _ROOMY_COLUMNS
    compared = leaders[:columns]
    if best.adversary not in compared:
        compared = [*compared[: columns - 1], best.adversary]
    pairwise = pairwise_regrets(search, choices.names, [*map(choices.position, compared)])

    questions, unscored = ([], 0) if settled else analyses.next_questions(model, budget)
    if unscored:
        left_out["questions"] = _too_slow(f"The effects of {unscored:,} of the candidate questions")
    before, steps = analyses.history(model, saved, budget)
    if steps and (before is None or any(step.action is None for step in steps)):
        left_out["answers"] = _too_slow("The regrets after some of the earlier answers")
    worth = worths(problem, search)

    among = None
    if rest and not budget.sifts(len(names)):
        among = [*map(choices.position, leaders)]
        left_out["possibly_optimal"] = "Only the options shown were tested for being possibly best."
    listed = search.listed()
    possible = possibly_optimal(listed, among)
    spacing = assumed_spacing(model, advice.recommended if budget.fair else None)
    drawn = bands(problem, search, worth)
    if len(drawn) < sum(bool(attribute.ordered) for attribute in problem.network.attributes):
        left_out["bands"] = f"Only the {len(drawn)} attributes that may be worth most are drawn."
    return Report(
        best.action,
        best.regret,
        best.adversary,
        best.witness,
        regrets,
        adversaries,
        pairwise,
        [listed.choices.names[action] for action in possible],
        tuple(questions),
        before,
        tuple(steps),
        explanation,
        curve,
        tuple(worth),
        search.span(problem.utility_range().coefficients),
        model.solver,
        left_out,
        best.tied,
        "settled" if standing.settled else "close enough" if standing.close_enough else "open",
        standing.threshold,
        profile(model, advice.recommended),
        tuple(drawn),
        spacing,
        (*_without_folder(problem), *engine.notices),
        advice.recommended,
        advice.likely_loss,
        advice.worst_loss,
        advice.set_aside,
        advice,
        model.chances() if model.mistakes else None,
        tuple(analyses.doubts(model, saved)),
        standing,
        # An action that can only tie with one that dominates it is no candidate.
        [listed.choices.names[action] for action in possible if listed.dominator(action) is None],
        spacing.in_words(model),
        None if choices.is_pool else len(names),
        problem,
        analyses.constraints_of(model, "stated") | analyses.constraints_of(model, "answer"),
    )


def _without_folder(problem: Problem) -> list[str]:
    """The problem's notices, fit for a page that is passed on to others."""
    folder = f" {Path(problem.source or '').parent}{os.sep}"
    return [notice.replace(folder, " ") for notice in problem.notices]


def _too_slow(things: str) -> str:
    return f"{things} are left out, since they take long on a problem of this size."


def _saved(model: RegretModel, answers: AnswerFile | PathLike | None) -> list[SavedAnswer]:
    if not analyses.constraints_of(model, "answer") and not model.set_aside:
        return []
    if answers is None:
        source = model.problem.source
        return AnswerFile.beside(source).entries() if source else []
    return (answers if isinstance(answers, AnswerFile) else AnswerFile(answers)).entries()
