"""Minimax regret against the literal formulation, and what the other analyses cost beside it."""

import os
import random
import resource
import shutil
import statistics
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from typing import Any

import ucp_opt as ucp
from benchmarks import problems
from formulations.literal import LiteralModel
from ucp_opt.elicitation.respondents import draw_weights, reply

# Sizes vary hugely by seed. These are the first with about 160 weights and 7,000 literal rows, and
# with about 300 weights and 17,000 rows.
MEDIUM_SEEDS, LARGE_SEEDS = (11, 18, 49, 61, 81), (51, 76, 87, 96, 212)
SAMPLED_PAIRS = {"highs": 40, "glpsol": 8}
ANSWERS = 25


def seconds(job: Callable[[], Any]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


def table(header: str, rows: list[str]) -> None:
    rule = " | ".join("---" for _ in header.split("|"))
    print(*(f"| {line} |" for line in (header, rule, *rows)), "", sep="\n", flush=True)


def cold_solve(data: problems.Data, solver: str, repeats: int = 3) -> tuple[float, int]:
    """The median time from a problem that has been read to its minimax regret, and the LPs."""
    times = []
    for _ in range(repeats):
        problem, start = ucp.Problem.from_dict(data), time.perf_counter()
        result = ucp.RegretModel(problem, solver).minimax_regret()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result.lp_solves


def every_pair(data: problems.Data, solver: str) -> float:
    """The literal formulation's time, projected from a sample of pairs."""
    problem, rng = ucp.Problem.from_dict(data), random.Random(0)
    start = time.perf_counter()
    model = LiteralModel(problem, solver=solver)
    model.pairwise_regret(*model.actions[:2])  # this loads a persistent solver
    setup, action = time.perf_counter() - start, rng.choice(model.actions)
    # One action against many rivals, in the order that the full loop would take.
    rivals = rng.sample(model.actions, SAMPLED_PAIRS[solver])
    each = statistics.mean(seconds(partial(model.pairwise_regret, action, b)) for b in rivals)
    return setup + each * len(model.actions) * (len(model.actions) - 1)


def against_every_pair() -> float:
    """Returns the median time of a medium problem on GLPK."""
    rows, times = [], []
    for seed in MEDIUM_SEEDS:
        data = problems.medium(seed)
        (glpk, count), (highs, _) = cold_solve(data, "glpk"), cold_solve(data, "highs")
        persistent = every_pair(data, "highs")
        glpsol = (
            f"{every_pair(data, 'glpsol'):,.0f} s" if shutil.which("glpsol") else "not installed"
        )
        times.append(glpk)
        rows.append(
            f"{seed} | {count} | {glpk:.3f} s | {highs:.3f} s | {persistent:,.0f} s | {glpsol} | "
            f"{persistent / glpk:,.0f} times"
        )
    table("Seed | LPs | GLPK | HiGHS | Literal, HiGHS | Literal, glpsol | GLPK is faster by", rows)
    return statistics.median(times)


def large_solve(seed: int) -> tuple[float, int, float]:
    took, count = cold_solve(problems.large(seed), "glpk", repeats=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return took, count, peak / (2**20 if sys.platform == "darwin" else 2**10)


def growth(medium: float) -> None:
    rows = []
    for seed in LARGE_SEEDS:
        with ProcessPoolExecutor(1, get_context("forkserver")) as pool:  # for its own peak memory
            took, count, megabytes = pool.submit(large_solve, seed).result()
        rows.append(
            f"{seed} | {count:,} | {took:.2f} s | {took / medium:.0f} times | {megabytes:.0f} MB"
        )
    table("Seed | LPs | GLPK | Against the median medium problem | Peak memory", rows)


def sure_actions() -> None:
    cars = problems.cars()
    counts = [cold_solve(problems.additive(10_000, 8, seed), "glpk", 1)[1] for seed in range(10)]
    rows = [
        f"{len(cars.actions)} cars | {ucp.RegretModel(cars).minimax_regret().lp_solves}",
        f"10,000 random actions on 8 attributes, 10 seeds | {min(counts)} to {max(counts)}",
    ]
    table("Sure actions | LPs", rows)


def interview(problem: ucp.Problem, kind: str) -> dict[str, str]:
    model = ucp.RegretModel(problem)
    truth = draw_weights(model, 1, seed=0)[0]
    session = ucp.Interview(model, [kind], max_questions=ANSWERS)
    while question := session.next_question():
        session.answer(question, reply(problem, question, truth))
    return model.constraints


def after_an_answer() -> None:
    data, rows = problems.medium(), []
    problem = ucp.Problem.from_dict(data)
    for kind in ("actions", "tradeoff"):
        answers, first = interview(problem, kind), cold_solve(data, "glpk")[0]
        model, warm, ratios = ucp.RegretModel(problem), [], []
        model.minimax_regret()
        for name, statement in answers.items():
            warm.append(
                seconds(partial(model.add, name, statement)) + seconds(model.minimax_regret)
            )
            cold, _ = cold_solve(data | {"constraints": model.constraints}, "glpk", repeats=1)
            ratios.append(cold / warm[-1])
        median = statistics.median(warm)
        rows.append(
            f"{kind} | {len(warm)} | {1000 * median:.0f} ms | 1/{statistics.median(ratios):.0f} | "
            f"1/{first / median:.0f}"
        )
    header = (
        "Questions | Answers | Median | Of a cold solve with the same answers | Of the first solve"
    )
    table(header, rows)


def explaining() -> None:
    rows = []
    for seed in MEDIUM_SEEDS:
        data = problems.medium(seed)
        problem = ucp.Problem.from_dict(data)
        took = seconds(lambda problem=problem: ucp.RegretModel(problem).explain())
        rows.append(f"{seed} | {took:.2f} s | {took / cold_solve(data, 'glpk')[0]:.1f} times")
    table("Seed | `explain` | Against `solve`", rows)


def start_up() -> None:
    solve = ["-m", "ucp_opt", "solve", "antidepressants.yaml", "--mistakes"]
    commands = (["-c", "import pyomo.environ"], [*solve, "none"], [*solve, "typical"])
    # An installed package has its bytecode cached.
    env = {**os.environ, "PYTHONDONTWRITEBYTECODE": ""}
    run = partial(subprocess.run, cwd=problems.EXAMPLES, env=env, check=True, capture_output=True)
    rounds = [[seconds(partial(run, [sys.executable, *c])) for c in commands] for _ in range(15)]
    pyomo, *solves = map(statistics.median, zip(*rounds, strict=True))
    rows = [
        f"`{mistakes}` | {pyomo:.2f} s | {own:.2f} s | {own / pyomo:.2f}"
        for mistakes, own in zip(("none", "typical"), solves, strict=True)
    ]
    table("Mistakes | `import pyomo.environ` | `ucp-opt solve` | Ratio", rows)


def run() -> None:
    warnings.simplefilter("ignore", ucp.UCPWarning)
    growth(against_every_pair())
    sure_actions()
    after_an_answer()
    explaining()
    start_up()


if __name__ == "__main__":
    run()
