"""Questions needed to reach a regret of 1%, for each strategy."""

import itertools
import random
import statistics

import ucp_opt as ucp
from benchmarks import problems

MOST = 40  # questions, after which an interview counts as unfinished
STRATEGIES = ("sampling", "greedy", "random")


def ranked_additive(seed: int) -> problems.Data:
    """30 sure actions, none dominated, on 6 attributes whose order of importance is known."""
    rng, data = random.Random(seed), problems.additive(30, 6, seed)
    names = list(data["attributes"])
    for action in data["actions"].values():
        point = [abs(rng.gauss(0, 1)) for _ in names]
        length = sum(x * x for x in point) ** 0.5
        action.update((x, round(100 * v / length, 1)) for x, v in zip(names, point, strict=True))
    order = {f"{x}_over_{y}": f"pi({x}) >= pi({y})" for x, y in itertools.pairwise(names)}
    return {**data, "constraints": order}


def conditional(seed: int) -> problems.Data:
    return problems.conditional(4, 15, seed)


def run() -> None:
    print(
        "| Problems | Kind | Strategy | Reached 1% | Mean questions | Mean regret | Loss > bound |"
    )
    print("|---|---|---|---|---|---|---|")
    for label, make, count, kinds in (
        ("additive", ranked_additive, 6, ("tradeoff", "actions")),
        ("conditional", conditional, 3, ("tradeoff", "gamble", "actions")),
    ):
        models = [ucp.RegretModel(ucp.Problem.from_dict(make(seed))) for seed in range(count)]
        for kind in kinds:
            results = [ucp.simulate(model, 1, kinds=kind, max_questions=MOST) for model in models]
            for strategy in STRATEGIES:
                runs = [
                    run for result in results for run in result.runs if run.strategy == strategy
                ]
                print(
                    f"| {label} | {kind} | {strategy} "
                    f"| {sum(run.stop_reason == ucp.Stop.THRESHOLD for run in runs)} of {count} "
                    f"| {statistics.fmean(run.questions for run in runs):.1f} "
                    f"| {statistics.fmean(run.regret for run in runs):.1%} "
                    f"| {sum(run.loss > run.regret + 1e-9 for run in runs)} |",
                    flush=True,
                )
    print(f"\nAn interview is cut off after {MOST} questions.")


if __name__ == "__main__":
    run()
