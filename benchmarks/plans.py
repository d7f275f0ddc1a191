"""Plans: the MILPs of a first solve and of an interview, and sweeps against the single MILP."""

import random
import statistics
import time

import numpy as np

import ucp_opt as ucp
from benchmarks import problems
from formulations import plans as single_milp
from ucp_opt.elicitation.respondents import draw_weights, reply
from ucp_opt.regret_model import engine_of

KNAPSACKS = ((750, 2), (150, 3), (80, 4), (50, 6))  # items and objectives
SEEDS = range(100, 105)  # none of them was used in tuning
CUT_OFF = 120  # seconds for the single MILP


def knapsack(items: int, objectives: int, seed: int) -> problems.Data:
    """Sizes and gains from 1 to 300, room for half, and each scale up to about its optimum."""
    table = np.random.default_rng(seed).integers(1, 301, (items, objectives + 1))
    sizes, gains, room = table[:, 0], table[:, 1:], int(table[:, 0].sum()) // 2
    attributes = {}
    for k, own in enumerate(gains.T):
        order = np.argsort(-own / sizes)
        greedy = int(own[order][sizes[order].cumsum() <= room].sum())
        attributes[f"f{k}"] = {"values": {0: 0, greedy: 1}}
    names = [f"i{n}" for n in range(items)]
    rows = (dict(zip(attributes, row, strict=True)) for row in gains.tolist())
    return {
        "choose": "several",
        "attributes": attributes,
        "actions": dict(zip(names, rows, strict=True)),
        "columns": {"size": dict(zip(names, sizes.tolist(), strict=True))},
        "require": {"room": f"total(size) <= {room}"},
    }


def configuration(seed: int, attributes: int = 20, rules: int = 16, answers: int = 30) -> tuple:
    """A conditional network, banned pairs of levels, and outcomes' utilities known within 0.05.

    Every other rule bans a pair from the best outcome that is left, so that the rules bind.
    """
    rng, data = random.Random(seed), problems.conditional(attributes, 1, seed)
    del data["actions"]
    problem = ucp.Problem.from_dict(data)
    levels = {attribute.name: attribute.levels for attribute in problem.network.attributes}
    truth = draw_weights(ucp.RegretModel(problem), 1, seed)[0]
    data |= {"choose": "outcome", "constraints": {}, "require": {}}
    for number in range(answers):
        outcome = ", ".join(f"{x}={rng.choice(own)}" for x, own in levels.items())
        utility = problem.linear(f"u({outcome})").at(truth)
        statement = f"{utility - 0.05:.3f} <= u({outcome}) <= {utility + 0.05:.3f}"
        data["constraints"][f"said{number}"] = statement
    best = ucp.RegretModel(ucp.Problem(attributes=data["attributes"], choose="outcome"))
    ideal, banned = best.minimax_regret().plan, []
    for number in range(rules):
        pair = rng.sample(list(levels), 2)
        banned.append({x: rng.choice(levels[x]) if number % 2 else ideal[x] for x in pair})
        both = " and ".join(f"{x} == {level}" for x, level in banned[-1].items())
        data["require"][f"rule{number}"] = f"not ({both})"
    return ucp.Problem.from_dict(data), banned


def interview(problem: ucp.Problem, seed: int) -> tuple[int, int, float, bool]:
    """Questions, MILPs in all, the median wait, and whether the true loss is within the bound."""
    model, layout = ucp.RegretModel(problem), problem.network.layout
    truth = np.zeros(layout.count)
    truth[layout.columns("pi")] = np.random.default_rng(seed).dirichlet(
        np.ones(len(problem.network.attributes))
    )
    asking, waits, start = ucp.Interview(model, threshold="0.1%"), [], time.process_time()
    while question := asking.next_question():
        waits.append(time.process_time() - start)
        start = time.process_time()
        asking.answer(question, str(reply(problem, question, truth)))
    result, engine = model.minimax_regret(), engine_of(model)
    assert engine.planner is not None and result.regret <= 0.001 + 1e-9
    milps, search = engine.planner.solves, engine.search()
    loss = search.lead(search.position(result.action), search.best_at(truth)) @ truth
    return len(waits), milps, statistics.median(waits), bool(loss <= result.regret + 1e-9)


def first_solves() -> None:
    print("| Knapsack | MILPs in the first solve, at most | Median time |\n|---|--:|--:|")
    for items, objectives in KNAPSACKS:
        counts, times = [], []
        for seed in SEEDS:
            problem = ucp.Problem.from_dict(knapsack(items, objectives, seed))
            start = time.process_time()
            counts.append(ucp.RegretModel(problem).minimax_regret().milp_solves)
            times.append(time.process_time() - start)
        label = f"{items} items, {objectives} objectives"
        print(f"| {label} | {max(counts)} | {statistics.median(times):.1f} s |", flush=True)


def interviews() -> None:
    print("| Knapsack | Questions: mean, most | MILPs: mean, most | Median wait | Loss > bound |")
    print("|---|--:|--:|--:|--:|")
    for items, objectives in KNAPSACKS[2:]:
        made = (ucp.Problem.from_dict(knapsack(items, objectives, seed)) for seed in SEEDS)
        questions, milps, waits, kept = zip(*map(interview, made, SEEDS), strict=True)
        print(
            f"| {items} items, {objectives} objectives "
            f"| {statistics.fmean(questions):.1f}, {max(questions)} "
            f"| {statistics.fmean(milps):.0f}, {max(milps)} "
            f"| {statistics.median(waits):.1f} s | {kept.count(False)} |",
            flush=True,
        )


def outcomes() -> None:
    print("| Seed | Minimax regret | Sweeps | One max regret by the single MILP | Ratio |")
    print("|--:|--:|--:|--:|--:|")
    for seed in SEEDS[:3]:
        problem, banned = configuration(seed)
        start = time.process_time()
        result = ucp.RegretModel(problem).minimax_regret()
        ours = time.process_time() - start
        found = single_milp.max_regret(problem, result.plan, banned, CUT_OFF)
        theirs = time.process_time() - start - ours
        assert found.low - 1e-5 <= result.regret <= found.high + 1e-5
        cut = found.high > found.low + 1e-5
        state = f"cut off at {theirs:.0f} s, between {found.low:.1%} and {found.high:.1%}"
        state = state if cut else f"{theirs:.1f} s"
        print(
            f"| {seed} | {result.regret:.1%} | {ours:.2f} s | {state} "
            f"| {'over ' * cut}{theirs / ours:.0f} |",
            flush=True,
        )


def run() -> None:
    for part in (first_solves, interviews, outcomes):
        part()
        print()


if __name__ == "__main__":
    run()
