"""What the result page says: the recommendation, how sure it is, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ucp_opt.base.results import Table, main_table
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.standing import Standing, standing_of
from ucp_opt.plans.search import PlanSearch
from ucp_opt.plans.space import Content
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.report.profile import Contrast, contrasts, money_in_words, profile
from ucp_opt.web.served import without_folder

_CHARTED = 5  # actions in the chart of chances
_NEGLIGIBLE = 0.005  # a chance that would be shown as 0 in 100
_DOUBTED = "Your answers do not all fit together, so it could lose more."
_ROUGH = "These figures come from sampling that did not settle down, so they may be off."


@dataclass(frozen=True)
class Verdict:
    """`contrasts` are with `runner_up`. `chances` are the leaders' chances of being best.

    `sureness` are the sentences to go by, and `caveats` say where they may not hold. Among plans,
    `plan` and `rival_plan` are what the two consist of, and `spare` is the room in each limit.
    """

    recommendation: Recommendation
    standing: Standing
    sureness: Sequence[str]
    caveats: Sequence[str]
    plan: Content | None
    rival_plan: Content | None
    spare: Mapping[str, float]
    runner_up: str
    contrasts: Mapping[str, Sequence[Contrast]]
    profile: Table
    chances: Mapping[str, float]
    notices: Sequence[str]


def verdict_of(interview: Interview) -> Verdict:
    model = interview.model
    recommendation = model.recommendation()
    action, best, rivals = recommendation.recommended, {}, None
    rough = False
    if model.mistakes:
        chances = model.chances()
        every, rough = chances.best, not chances.converged
        likeliest = sorted(every, key=every.__getitem__, reverse=True)[:_CHARTED]
        best = {name: every[name] for name in likeliest if every[name] >= _NEGLIGIBLE}
        rivals = [name for name in best if name != action][:2] or None
    shown = profile(model, action, rivals)
    runner_up = next((name for name in shown.levels if name != action), "")
    plan, rival_plan, spare = _plans(model, action, runner_up or action)
    subject = recommendation if plan is None else replace(recommendation, recommended="this choice")
    sureness, caveats = _sureness(subject, money_in_words(shown))
    return Verdict(
        recommendation,
        standing_of(model, interview.threshold),
        sureness,
        caveats + [_ROUGH] * rough,
        plan,
        rival_plan,
        spare,
        runner_up,
        contrasts(model, action, runner_up) if runner_up else {},
        main_table(shown),
        {} if search_of(model).choices.is_pool else best,  # a chart of codes would tell nothing
        [without_folder(notice, model.problem.source) for notice in model.problem.notices],
    )


def _sureness(advice: Recommendation, money: str) -> tuple[list[str], list[str]]:
    """The worst case trusts the answers. Where there is cause not to, it is no promise."""
    *likely, worst = advice.sentences()
    if advice.likely_loss is not None and advice.worst_loss < advice.likely_loss:
        return likely, [f"{worst} But that is a big “if”, so go by what it says above."]
    doubted = bool(advice.doubtful or advice.set_aside)
    return [*likely, worst, *filter(None, [money, _DOUBTED * doubted])], []


def _plans(
    model: RegretModel, action: str, rival: str
) -> tuple[Content | None, Content | None, dict[str, float]]:
    search = search_of(model)
    if not isinstance(search, PlanSearch):
        return None, None, {}
    own, other = (search.pool.plans[search.pool.position(name)] for name in (action, rival))
    slacks = search.pool.space.slacks(own)
    return own.content, other.content, {n: room for n, room in slacks.items() if room is not None}
