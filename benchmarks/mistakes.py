"""Interviews of respondents who err: their true loss, the questions, and the wait for each."""

import itertools
import statistics
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import ucp_opt as ucp
from benchmarks import problems
from ucp_opt.base.arrays import Vector
from ucp_opt.belief.evidence import Noise
from ucp_opt.elicitation.respondents import draw_weights, reply
from ucp_opt.regret_model import search_of

# Problems, and the respondents of each taste on each. A mean of rare large losses needs many.
MANY, FEW = (200, 2), (50, 1)
FIRST_SEED = 20_000  # the interview was tuned on lower seeds only
MOST = 60  # questions, after which an interview is cut off
THRESHOLD = 0.01
TASTES = ("middle", "vertices", "worst case")
TYPICAL, NOISIER = Noise(0.03, 0.05), Noise(0.06, 0.1)


def additive(seed: int) -> problems.Data:
    """30 sure actions, none dominated, on 6 attributes whose order of importance is known."""
    rng = np.random.default_rng(seed)
    points = np.abs(rng.standard_normal((30, 6)))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    names = [f"x{i}" for i in range(6)]
    order = {f"{x}_over_{y}": f"pi({x}) >= pi({y})" for x, y in itertools.pairwise(names)}
    return {
        "attributes": {name: {"values": {"0": 0, "1": 1}} for name in names},
        "constraints": {**order, "spread": "pi(x5) <= 0.5 * pi(x0)"},
        "actions": {
            f"a{i}": dict(zip(names, point.round(3).tolist(), strict=True))
            for i, point in enumerate(points)
        },
    }


def conditional(seed: int) -> problems.Data:
    """20 lotteries on 6 attributes of 2 or 3 levels, with up to 2 parents each."""
    return problems.conditional(6, 20, seed, most_levels=3)


SETS: dict[str, Callable[[int], problems.Data]] = {"additive": additive, "conditional": conditional}


def respondents(problem: ucp.Problem, each: int, seed: int) -> Iterator[tuple[str, Vector]]:
    """Hidden weights of each taste. None of them is a draw that the interview has seen."""
    model, rng = ucp.RegretModel(problem), np.random.default_rng(seed)
    search, count = search_of(model), problem.network.weight_count
    middles = draw_weights(model, 2 * each, seed)
    for middle, start in zip(middles[:each], middles[each:], strict=True):
        yield "middle", middle
        vertices = [search.maximize(rng.standard_normal(count))[1][:count] for _ in range(3)]
        yield "vertices", rng.dirichlet(np.ones(3)) @ vertices
        pair = rng.choice(len(problem.actions), 2, replace=False).tolist()
        yield "worst case", 0.3 * start + 0.7 * search.pair(*pair).point[:count]


@dataclass(frozen=True)
class Outcome:
    taste: str
    loss: float
    waits: list[float]
    reached: bool


def interview(
    problem: ucp.Problem, mistakes: str, taste: str, weights: Vector, noise: Noise | None, seed: int
) -> Outcome:
    model, rng = ucp.RegretModel(problem, mistakes=mistakes), np.random.default_rng(seed)
    asking, waits = ucp.Interview(model, threshold=THRESHOLD, max_questions=MOST), []
    start = time.process_time()
    while question := asking.next_question():
        waits.append(time.process_time() - start)
        answer = str(reply(problem, question, weights, noise, rng))
        start = time.process_time()
        asking.answer(question, answer)
    values = problem.expected_values @ weights
    loss = values.max() - values[problem.actions.position(model.recommendation().recommended)]
    return Outcome(taste, float(loss), waits, asking.stop_reason == ucp.Stop.THRESHOLD)


def outcomes(
    name: str, mistakes: str, noise: Noise | None, seeds: range, each: int
) -> list[Outcome]:
    found = []
    for seed in seeds:
        problem = ucp.Problem.from_dict(SETS[name](seed))
        for number, (taste, weights) in enumerate(respondents(problem, each, seed)):
            found.append(interview(problem, mistakes, taste, weights, noise, 100 * seed + number))
    return found


def row(found: list[Outcome]) -> str:
    def failed(some: list[Outcome]) -> str:
        return f"{statistics.fmean(each.loss > THRESHOLD for each in some):.0%}"

    by_taste = ", ".join(failed([o for o in found if o.taste == taste]) for taste in TASTES)
    return (
        f"{statistics.fmean(len(each.waits) for each in found):.1f} "
        f"| {statistics.fmean(each.loss for each in found):.2%} "
        f"| {max(each.loss for each in found):.0%} "
        f"| {statistics.fmean(each.loss > THRESHOLD for each in found):.1%} | {by_taste} "
        f"| {sum(not each.reached for each in found)} of {len(found)} |"
    )


def run() -> None:
    warnings.filterwarnings("ignore", "The choice is still open")  # it began within the threshold
    print("| Problems | Interview | Respondents | Questions | Mean loss | Worst ", end="")
    print("| Loss over 1% | By taste | Unfinished |")
    print("|---|---|---|---|---|---|---|---|---|")
    for name in SETS:
        for mistakes, who, noise, (count, each) in (
            ("typical", "typical", TYPICAL, MANY),
            ("typical", "flawless", None, FEW),
            ("typical", "twice as noisy", NOISIER, FEW),
            ("none", "typical", TYPICAL, FEW),
        ):
            found = outcomes(name, mistakes, noise, range(FIRST_SEED, FIRST_SEED + count), each)
            print(f"| {name} | `{mistakes}` | {who} | {row(found)}", flush=True)
    print(f"\nThe tastes are: {', '.join(TASTES)}.\n")
    waits()


def waits() -> None:
    """From one answer to the next question, in processor time."""
    problem = ucp.Problem.from_dict(problems.additive(400, 6))
    people = list(respondents(problem, 1, FIRST_SEED))
    print("| Interview, 400 actions | Questions timed | Median wait | Mean wait | Longest wait |")
    print("|---|---|---|---|---|")
    for mistakes in ("typical", "none"):
        found = [interview(problem, mistakes, *each, TYPICAL, n) for n, each in enumerate(people)]
        times = [wait for each in found for wait in each.waits]
        figures = (statistics.median(times), statistics.fmean(times), max(times))
        print(f"| `{mistakes}` | {len(times)} | {' | '.join(f'{t:.2f} s' for t in figures)} |")


if __name__ == "__main__":
    run()
