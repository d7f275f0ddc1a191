"""One choice for several respondents: the action whose greatest max regret to any is least."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from statistics import fmean
from typing import Any
from urllib.parse import unquote

import numpy as np

from ucp_opt.base import limits, progress
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.values import shown, whole
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.disagreements import disagreements
from ucp_opt.elicitation.group_ranking import Candidate, ranked_actions, ranked_plans
from ucp_opt.elicitation.group_results import Group, Member
from ucp_opt.io.text.files import PathLike
from ucp_opt.plans.search import PlanSearch
from ucp_opt.plans.space import Content
from ucp_opt.problem import Problem, require_problem
from ucp_opt.regret_model import RegretModel, engine_of, search_of

Source = AnswerFile | PathLike

_ALL_RANKED = 2_000  # actions; each takes several LPs for each respondent
_LEADERS = 20  # ranked where there are more than that
_UNFIT_FOR_FILES = re.compile(r'^\.|[\x00-\x1f/\\:*?"<>|%]')


def group(
    problem: Problem,
    answers: Iterable[Source] | Mapping[str, Source],
    *,
    top: int | None = None,
    solver: Any = None,
    options: Mapping[str, Any] | None = None,
    mistakes: Any = None,
) -> Group:
    """Find the action that asks the least of whoever likes it least.

    Args:
        problem: The problem that everyone was asked about.
        answers: An answers file for each respondent, who is named by the file without its
            extensions. A mapping gives other names.
        top: How many leading actions to rank. By default it is all, or 20 of more than 2,000.
        solver: As for `RegretModel`.
        options: Options for that solver.
        mistakes: How everyone errs, in place of the problem's `mistakes`.

    Returns:
        The group's action, each respondent's own, and where they disagree.

    Raises:
        ProblemError: A file is missing, given twice or not a sound answers file.
        ConflictError: No weights satisfy the problem's own constraints.

    Examples:
        >>> files = ["examples/group/tenant.yaml", "examples/group/partner.yaml"]
        >>> list(ucp.group(ucp.load("examples/flats.yaml"), files).respondents)
        ['tenant', 'partner']
    """
    require_problem(problem)
    top = None if top is None else whole(top, "top", 1)
    models = {}
    for name, file in progress.track(_named(problem, answers).items(), "Reading the answers"):
        models[name] = RegretModel(problem, solver, options, mistakes=mistakes)
        file.apply(models[name])
    return combine(models, top)


def combine(models: Mapping[str, RegretModel], top: int | None = None) -> Group:
    """The group of these models, which are of one problem and hold each respondent's answers."""
    first, searches = next(iter(models.values())), [*map(search_of, models.values())]
    lower_bound = None
    if pools := [search for search in searches if isinstance(search, PlanSearch)]:
        tried, best, lower_bound = ranked_plans(pools)
        ranking, tied, total = tried[:top], tried[:best], len(tried)
    else:
        total, ties = len(first.problem.actions), ranked_actions(searches)
        count = min(top or (total if total <= _ALL_RANKED else _LEADERS), total)
        in_order = chain(tied := next(ties), chain.from_iterable(ties))
        ranking = [next(in_order) for _ in progress.track(range(count), "Ranking the actions")]
    chosen, actions = ranking[0], first.problem.actions
    members = [*map(_member, models.values(), chosen.rows, chosen.regrets)]
    plans = _plans(pools, [*ranking, *tied], members) if pools else None
    return Group(
        action=chosen.name,
        max_regret={each.name: each.regret for each in ranking},
        respondents=dict(zip(models, members, strict=True)),
        disagreements=disagreements(models),
        tied=tuple(each.name for each in tied[1:]),
        expected_loss=_mean_losses([*models.values()], ranking) if first.mistakes else None,
        plan=None if plans is None else plans[chosen.name],
        plans=plans,
        lower_bound=lower_bound,
        _normalized=first.problem.normalized,
        _unranked=total - len(ranking),
        _counts=bool(actions.sample_sizes or actions.branch_sample_sizes),
        _doubted=tuple(name for name, m in models.items() if m.set_aside or m.doubtful),
        _lapsed=tuple(name for name, model in models.items() if engine_of(model).notices),
    )


def _plans(
    searches: Sequence[PlanSearch], ranking: Sequence[Candidate], members: Sequence[Member]
) -> dict[str, Content]:
    """What each plan that the result names consists of."""
    plans = {each.name: searches[0].pool.plans[each.rows[0]].content for each in ranking}
    for search, member in zip(searches, members, strict=True):
        for name in filter(None, (member.action, member.recommended)):
            plans.setdefault(name, search.pool.plans[search.pool.position(name)].content)
    return plans


def _member(model: RegretModel, row: int, group_regret: float) -> Member:
    """`row` is the position of the group's action in this model."""
    own = model.minimax_regret()
    answers = {each.owner for each in search_of(model).program.rows if each.kind == "answer"}
    member = Member(own.action, own.regret, len(answers.union(model.set_aside)), group_regret)
    if not model.mistakes:
        return member
    advice = model.recommendation()
    return replace(
        member,
        recommended=advice.recommended,
        likely_loss=advice.likely_loss,
        worst_loss=advice.worst_loss,
        group_expected_loss=float(engine_of(model).judge.losses(search_of(model)).expected[row]),
    )


def _mean_losses(models: Sequence[RegretModel], ranking: Sequence[Candidate]) -> dict[str, float]:
    """Of every action, ranked or not, or of the plans in the ranking."""
    each = [engine_of(model).judge.losses(search_of(model)).expected for model in models]
    choices = search_of(models[0]).choices
    if choices.is_pool:
        means = {
            plan.name: fmean(own[row] for own, row in zip(each, plan.rows, strict=True))
            for plan in ranking
        }
    else:
        means = dict(zip(choices.names, np.mean(each, axis=0).tolist(), strict=True))
    return dict(sorted(means.items(), key=lambda pair: pair[1]))


def file_of(respondent: str, problem_path: Path) -> AnswerFile:
    """Where a respondent's answers are kept: `tenant.flats.answers.yaml`, beside `flats.yaml`."""
    name = _UNFIT_FOR_FILES.sub(lambda found: f"%{ord(found[0]):02X}", respondent)
    return AnswerFile(problem_path.with_name(f"{name}.{AnswerFile.beside(problem_path).path.name}"))


def _name_of(path: Path, problem: Problem) -> str:
    ending = f".{AnswerFile.beside(problem.source).path.name}" if problem.source else None
    if ending and path.name.endswith(ending):
        return unquote(path.name.removesuffix(ending))
    return re.split(r"(?<=.)\.(?! )", path.name)[0]  # "Asst. Manager" has no extension


def _named(
    problem: Problem, answers: Iterable[Source] | Mapping[str, Source]
) -> dict[str, AnswerFile]:
    if isinstance(answers, str | os.PathLike | AnswerFile):
        answers = [answers]
    if not isinstance(answers, Iterable):
        raise ProblemError(f"give a list of answers files, but this is {shown(answers)}")
    files = [*map(_existing, answers.values() if isinstance(answers, Mapping) else answers)]
    if not files:
        raise ProblemError("a group needs at least one answers file")
    limits.enforce(len(files), limits.COMMITTEE, "the group", "respondents")
    if isinstance(answers, Mapping):
        return dict(zip(map(str, answers), files, strict=True))
    path, times = Counter(file.path.resolve() for file in files).most_common(1)[0]
    if times > 1:
        raise ProblemError(f"{path.name} is given {times} times. Give each respondent's file once")
    names = [_name_of(file.path, problem) for file in files]
    # Files of one name, as in two folders, are told apart by their paths.
    pairs = zip(names, files, strict=True)
    return {name if names.count(name) == 1 else str(file.path): file for name, file in pairs}


def _existing(source: Source) -> AnswerFile:
    if not isinstance(source, str | os.PathLike | AnswerFile):
        raise ProblemError(f"an answers file is given by its path, but this is {shown(source)}")
    file = source if isinstance(source, AnswerFile) else AnswerFile(source)
    if not file.path.exists():
        raise ProblemError(
            f"{file.path}: there is no such answers file. `ucp-opt ask` or `serve` starts one"
        )
    return file
