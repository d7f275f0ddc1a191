"""Interviews with simulated respondents, to compare strategies before anyone's time is spent."""

import contextlib
import multiprocessing
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np

from ucp_opt.base import limits, progress
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ConflictError, ProblemError
from ucp_opt.base.values import whole
from ucp_opt.belief.evidence import Noise
from ucp_opt.belief.priors import UNIFORM, WIDE
from ucp_opt.definition.mistakes import Mistakes, read_mistakes
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.respondents import draw_weights, read_weights, reply
from ucp_opt.elicitation.simulation_results import Run, Simulation, Summary
from ucp_opt.elicitation.situation import Kinds
from ucp_opt.elicitation.standing import widest_range
from ucp_opt.elicitation.strategies import Strategy, read_strategy
from ucp_opt.io.text.locations import Location
from ucp_opt.model.named import USER_KINDS
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel, engine_of, model_of, search_of
from ucp_opt.solvers.program import Program

Weights = Mapping[str, Any]

_MISTAKES_STREAM = 2  # keeps the seeds of the mistakes apart from those of the questions


@dataclass(frozen=True)
class _Recipe:
    """What another process needs to build the model again. A constraint has a text and a kind."""

    problem: Problem
    constraints: Mapping[str, tuple[str, str]]
    solver: Any
    options: Mapping[str, Any] | None
    mistakes: Mistakes | None
    plans: Any

    def build(self) -> RegretModel:
        mistakes = self.mistakes or "none"
        model = RegretModel(
            self.problem, self.solver, self.options, mistakes=mistakes, plans=self.plans
        )
        for name, statement in list(model.constraints.items()):
            if self.constraints.get(name) != (statement, "stated"):
                model.remove(name)
        new = [
            (name, *own) for name, own in self.constraints.items() if name not in model.constraints
        ]
        for kind in USER_KINDS:
            engine_of(model).add([(name, text) for name, text, own in new if own == kind], kind)
        return model


@dataclass(frozen=True)
class _Respondent:
    number: int
    weights: Vector
    noise: Noise | None


def simulate(
    model: RegretModel | Problem,
    respondents: int | Weights | Sequence[Weights] = 10,
    *,
    strategies: str | Sequence[str] | Mapping[str, Strategy] = ("sampling", "greedy", "random"),
    kinds: Kinds | None = None,
    threshold: float | str | None = None,
    max_questions: int = 100,
    seed: int = 0,
    workers: int = 1,
    executor: Executor | None = None,
    errs: Any = None,
) -> Simulation:
    """Interview each respondent with each strategy, starting from what `model` knows.

    Args:
        model: A model, or a problem to build one from. It is not changed.
        respondents: How many to draw from the feasible set, or their weights by name. They come
            from the uniform prior or, on a model with mistakes, the wide one.
        strategies: Names of strategies, or a mapping from names to your own.
        kinds: The kinds of question, as for `Interview`.
        threshold: Where to stop, as for `Interview`.
        max_questions: The most in one interview.
        seed: Seeds the respondents, their mistakes and the questions.
        workers: How many processes share the runs. The result is the same for any number.
        executor: An executor to use in their place.
        errs: How the respondents really err: "none", "typical", or `blur` and `slips`. By default
            they err as the model expects.

    Returns:
        Every run, and for each strategy its questions, losses and how often its bound failed.

    Raises:
        ProblemError: An argument is at fault, or the model was edited in Pyomo.

    Examples:
        >>> dinner = ucp.load("examples/dinner.yaml")
        >>> ucp.simulate(dinner, 1, strategies="sampling", errs="none").strategies[0].runs
        1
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
    erring = model.mistakes if errs is None else read_mistakes(errs)
    if isinstance(strategies, str):
        strategies = [name.strip() for name in strategies.split(",")]
    named = strategies if isinstance(strategies, Mapping) else {_label(s): s for s in strategies}
    chosen = {name: read_strategy(strategy) for name, strategy in named.items()}
    whole(workers, "the number of workers", 1)

    recipe = _recipe(model)
    hidden = _hidden_weights(recipe.build(), respondents, seed)
    noise = Noise.of(erring.blur, erring.slips, widest_range(model)) if erring else None
    jobs = [
        (recipe, settings, name, strategy, _Respondent(number, weights, noise))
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
        tuple(Summary.of(name, [run for run in runs if run.strategy == name]) for name in chosen),
        tuple(runs),
        tuple(dict(zip(names, weights.tolist(), strict=True)) for weights in hidden),
        model.problem.normalized,
        bool(model.mistakes),
    )


def _label(strategy: str | Strategy) -> str:
    return strategy if isinstance(strategy, str) else type(strategy).__name__


def _recipe(model: RegretModel) -> _Recipe:
    search, engine = search_of(model), engine_of(model)
    answers = {row.owner for row in search.program.rows if row.kind == "answer"}
    kinds = dict.fromkeys([*answers, *model.set_aside], "answer")
    constraints = {
        name: (text, kinds.get(name, "stated")) for name, text in model.constraints.items()
    }
    recipe = _Recipe(
        model.problem, constraints, engine.solver, engine.lp.options, model.mistakes, engine.plans
    )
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
    return list(draw_weights(model, count, seed, WIDE if model.mistakes else UNIFORM))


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
    respondent: _Respondent,
) -> Run:
    """One interview on a model of its own, so that it cannot depend on what ran before."""
    model, weights = recipe.build(), respondent.weights
    interview = Interview(model, strategy=strategy, **settings)
    rng = np.random.default_rng([settings["seed"], respondent.number, _MISTAKES_STREAM])
    while question := interview.next_question():
        answer = reply(model.problem, question, weights, respondent.noise, rng)
        try:
            if answer is None:
                interview.skip(question)
            else:
                interview.answer(question, answer)
        except ConflictError:  # a mistake that a model without mistakes happens to catch
            interview.skip(question)
    search, result = search_of(model), model.recommendation()
    worst, listed = search.minimax(), search.listed(weights[None])
    values = listed.expected_values @ weights
    loss = float(values.max() - values[listed.choices.position(result.recommended)])
    bound = result.worst_loss if result.likely_loss is None else result.likely_loss
    return Run(
        name,
        respondent.number,
        len(interview.history),
        search.choices.names[worst.action],
        worst.regret,
        loss,
        str(interview.stop_reason),
        result.recommended,
        bound,
        bool(loss > bound + search.tie(bound)),
        bool(loss > interview.threshold + search.tie(bound)),
    )
