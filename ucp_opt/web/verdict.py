"""What the result page says: the recommendation, how sure it is, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ucp_opt.base.results import Table, main_table
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.standing import Standing, standing_of
from ucp_opt.plans.search import PlanSearch
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.report.profile import Contrast, contrasts, money_in_words, profile

_CHARTED = 5  # actions in the chart of chances
_NEGLIGIBLE = 0.005  # a chance that would be shown as 0 in 100


@dataclass(frozen=True)
class Verdict:
    """`contrasts` are with `runner_up`. `chances` are the leaders' chances of being best.

    Where several actions are chosen, `items` lists them, and `swaps` are those that only this plan
    takes and those that only the runner-up takes.
    """

    recommendation: Recommendation
    standing: Standing
    items: Sequence[str] | None
    swaps: tuple[Sequence[str], Sequence[str]]
    money: str
    runner_up: str
    contrasts: Mapping[str, Sequence[Contrast]]
    profile: Table
    chances: Mapping[str, float]
    notices: Sequence[str]


def verdict_of(interview: Interview) -> Verdict:
    model = interview.model
    recommendation = model.recommendation()
    action, best, rivals = recommendation.recommended, {}, None
    if model.mistakes:
        every = model.chances().best
        likeliest = sorted(every, key=every.__getitem__, reverse=True)[:_CHARTED]
        best = {name: every[name] for name in likeliest if every[name] >= _NEGLIGIBLE}
        rivals = [name for name in best if name != action][:2] or None
    shown = profile(model, action, rivals)
    runner_up = next((name for name in shown.levels if name != action), "")
    items = _items(model, action)
    own, other = items or [], _items(model, runner_up or action) or []
    return Verdict(
        recommendation,
        standing_of(model, interview.threshold),
        items,
        ([each for each in own if each not in other], [each for each in other if each not in own]),
        money_in_words(shown),
        runner_up,
        contrasts(model, action, runner_up) if runner_up else {},
        main_table(shown),
        {} if search_of(model).choices.is_pool else best,  # a chart of codes would tell nothing
        model.problem.notices,
    )


def _items(model: RegretModel, plan: str) -> list[str] | None:
    search = search_of(model)
    if not isinstance(search, PlanSearch):
        return None
    content = search.pool.plans[search.pool.position(plan)].content
    return None if isinstance(content, Mapping) else list(content)
