"""Interviews with simulated respondents, to compare strategies before anyone's time is spent."""

import contextlib
import dataclasses
import multiprocessing
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from ucp_opt.base import limits, progress
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.values import whole
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.respondents import draw_weights, read_weights, reply
from ucp_opt.elicitation.situation import Kinds
from ucp_opt.elicitation.strategies import Stop, Strategy, read_strategy
from ucp_opt.io.text.locations import Location
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel, model_of, search_of
from ucp_opt.solvers.program import Program

Weights = Mapping[str, Any]


@dataclass(frozen=True)
class Run:
    """One interview. `regret` is the bound that it ended with, and `loss` the true regret."""

    strategy: str
    respondent: int
    questions: int
    action: str
    regret: float
    loss: float
    stop_reason: str


@dataclass(frozen=True)
class Summary:
    """One strategy's runs. `reached` counts those that ended within the threshold."""

    strategy: str
    runs: int
    reached: int
    mean_questions: float
    max_questions: int
    mean_regret: float
    max_regret: float
    mean_loss: float
    max_loss: float


@dataclass(frozen=True)
class Simulation(Result):
    """Every run, a summary of each strategy, and each respondent's hidden weights."""

    strategies: tuple[Summary, ...]
    runs: tuple[Run, ...]
    respondents: tuple[Mapping[str, float], ...]
    normalized: bool = field(repr=False)

    def _parts(self) -> Sequence[Part]:
        header = ["strategy", "reached", "questions", "most", "regret", "worst", "loss", "worst"]
        rows = [
            [s.strategy, f"{s.reached} of {s.runs}", f"{s.mean_questions:.1f}", s.max_questions]
            + [
                amount(utility, self.normalized)
                for utility in (s.mean_regret, s.max_regret, s.mean_loss, s.max_loss)
            ]
            for s in self.strategies
        ]
        return [
            Table(header, rows),
            "",
            "Reached: interviews that ended within the threshold. The rest are means and maxima.",
            "Regret is the bound at the end, and loss what the choice truly cost the respondent.",
        ]

    def _table(self) -> Table:
        header = [column.name for column in dataclasses.fields(Run)]
        return Table(header, [dataclasses.astuple(run) for run in self.runs])


@dataclass(frozen=True)
class _Recipe:
    """What another process needs to build the model again."""

    problem: Problem
    constraints: Mapping[str, str]
    solver: Any
    options: Mapping[str, Any] | None

    def build(self) -> RegretModel:
        model = RegretModel(self.problem, self.solver, self.options)
        for name, statement in list(model.constraints.items()):
            if self.constraints.get(name) != statement:
                model.remove(name)
        for name, statement in self.constraints.items():
            if name not in model.constraints:
                model.add(name, statement)
        return model


def simulate(
    model: RegretModel | Problem,
    respondents: int | Weights | Sequence[Weights] = 10,
    *,
    strategies: str | Sequence[str] | Mapping[str, Strategy] = ("sampling", "greedy", "random"),
    kinds: Kinds | None = None,
    threshold: float | str = "1%",
    max_questions: int = 100,
    seed: int = 0,
    workers: int = 1,
    executor: Executor | None = None,
) -> Simulation:
    """Interview each respondent with each strategy, starting from what `model` knows.

    `respondents` is how many to draw from the feasible set, or their weights by name. The runs
    go to `executor` or to `workers` processes, and the result is the same either way.
    """
    model = model_of(model)
    settings = {
        "kinds": kinds,
        "threshold": threshold,
        "max_questions": max_questions,
        "seed": seed,
    }
    Interview(model, **settings)  # type: ignore[arg-type]  # reports bad settings before any work
    search_of(model).minimax()
    if isinstance(strategies, str):
        strategies = [name.strip() for name in strategies.split(",")]
    named = strategies if isinstance(strategies, Mapping) else {_label(s): s for s in strategies}
    chosen = {name: read_strategy(strategy) for name, strategy in named.items()}
    whole(workers, "the number of workers", 1)

    recipe = _recipe(model)
    hidden = _hidden_weights(recipe.build(), respondents, seed)
    jobs = [
        (recipe, settings, name, strategy, number, weights)
        for name, strategy in chosen.items()
        for number, weights in enumerate(hidden, 1)
    ]
    if executor is not None:
        runs = _spread(executor, jobs)
    elif min(workers, len(jobs)) > 1:
        # A forked child would inherit the solvers' threads and locks in whatever state they are.
        context = multiprocessing.get_context("spawn")
        with ProcessPoolExecutor(min(workers, len(jobs)), context) as pool:
            runs = _spread(pool, jobs)
    else:
        runs = [_run(*job) for job in progress.track(jobs, "Interviewing")]

    names = model.problem.network.weight_names
    return Simulation(
        tuple(_summary(name, [run for run in runs if run.strategy == name]) for name in chosen),
        tuple(runs),
        tuple(dict(zip(names, weights.tolist(), strict=True)) for weights in hidden),
        model.problem.normalized,
    )


def _label(strategy: str | Strategy) -> str:
    return strategy if isinstance(strategy, str) else type(strategy).__name__


def _recipe(model: RegretModel) -> _Recipe:
    search = search_of(model)
    recipe = _Recipe(model.problem, model.constraints, search.lp.choice, search.lp.options)
    with contextlib.suppress(ProblemError):  # a Pyomo constraint's text is no statement
        if _contents(search_of(recipe.build()).program) == _contents(search.program):
            return recipe
    raise ProblemError(
        "each simulated interview builds the model again from its problem and statements, which "
        "would lose what was done to it in Pyomo. Add those changes as text, with model.add"
    )


def _contents(program: Program) -> tuple[Any, ...]:
    rows = {(*row.columns, *row.coefficients, row.lower, row.upper) for row in program.rows}
    return program.lower.tolist(), program.upper.tolist(), program.integer.tolist(), rows


def _hidden_weights(
    model: RegretModel, respondents: int | Weights | Sequence[Weights], seed: int
) -> Sequence[Vector]:
    if isinstance(respondents, Mapping):
        respondents = [respondents]
    if isinstance(respondents, list | tuple) and respondents:
        return [read_weights(model, given, Location()) for given in respondents]
    count = whole(respondents, "the number of respondents", 1)
    limits.enforce(count, limits.RESPONDENTS, "the simulation", "respondents")
    return list(draw_weights(model, count, seed))


def _spread(executor: Executor, jobs: Sequence[tuple[Any, ...]]) -> list[Run]:
    futures = [executor.submit(_run, *job) for job in jobs]
    try:
        return [future.result() for future in progress.track(futures, "Interviewing")]
    finally:
        for future in futures:
            future.cancel()


def _run(
    recipe: _Recipe,
    settings: Mapping[str, Any],
    name: str,
    strategy: Strategy,
    respondent: int,
    weights: Vector,
) -> Run:
    """One interview on a model of its own, so that it cannot depend on what ran before."""
    model, problem = recipe.build(), recipe.problem
    interview = Interview(model, strategy=strategy, **settings)
    while question := interview.next_question():
        answer = reply(problem, question, weights)
        if answer is None:
            interview.skip(question)
        else:
            interview.answer(question, answer)
    worst, values = search_of(model).minimax(), problem.expected_values @ weights
    return Run(
        name,
        respondent,
        len(interview.history),
        problem.actions.names[worst.action],
        worst.regret,
        float(values.max() - values[worst.action]),
        str(interview.stop_reason),
    )


def _summary(strategy: str, runs: Sequence[Run]) -> Summary:
    questions = [run.questions for run in runs]
    regrets, losses = [run.regret for run in runs], [run.loss for run in runs]
    return Summary(
        strategy,
        len(runs),
        sum(run.stop_reason == Stop.THRESHOLD for run in runs),
        fmean(questions),
        max(questions),
        fmean(regrets),
        max(regrets),
        fmean(losses),
        max(losses),
    )
