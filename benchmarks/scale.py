"""How waits and memory grow with a large network, a long catalogue and many answers."""

import csv
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml

import ucp_opt as ucp
from benchmarks import problems
from benchmarks.speed import MEDIUM_SEEDS, cold_solve, table
from ucp_opt.elicitation.respondents import draw_weights, reply

QUESTIONS = 8  # of each interview on a medium problem
ROWS = 10_000, 100_000
ANSWERS = 100, 1_000
SETTINGS = "none", "typical"  # of mistakes


def waits(problem: ucp.Problem, mistakes: str) -> list[float]:
    """The wait for the first question, and then from each answer to the next question."""
    weights = draw_weights(ucp.RegretModel(problem), 1, seed=1)[0]
    start, found = time.perf_counter(), []
    asking = ucp.Interview(ucp.RegretModel(problem, mistakes=mistakes), max_questions=QUESTIONS)
    while question := asking.next_question():
        found.append(time.perf_counter() - start)
        answer = str(reply(problem, question, weights))
        start = time.perf_counter()
        asking.answer(question, answer)
    return found


def next_question() -> None:
    rows = []
    for seed in MEDIUM_SEEDS:
        data = problems.medium(seed)
        solve, _ = cold_solve(data, "glpk")
        cells = [f"{seed} | {solve:.2f} s"]
        for mistakes in SETTINGS:
            first, *later = waits(ucp.Problem.from_dict(data), mistakes)
            median = statistics.median(later)
            cells.append(f"{first:.2f} s | {median:.2f} s | {median / solve:.1f}")
        rows.append(" | ".join(cells))
    later = "Next | Against the solve"
    table(f"Seed | First solve | First question | {later} | First, with mistakes | {later}", rows)


def catalogue(folder: Path, rows: int) -> Path:
    """A problem file whose actions are in a CSV file."""
    data, path = problems.additive(rows), folder / f"rows{rows}.yaml"
    with path.with_suffix(".csv").open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["name", *data["attributes"]])
        writer.writerows([name, *levels.values()] for name, levels in data["actions"].items())
    catalog = {"file": path.with_suffix(".csv").name, "name": "name"}
    path.write_text(yaml.safe_dump({"attributes": data["attributes"], "catalog": catalog}))
    return path


def process(*arguments: object) -> tuple[float, float]:
    """The seconds and the peak megabytes of one command."""
    start = time.perf_counter()
    # A child's peak starts at its parent's size, so the command gets a small parent of its own.
    line = [sys.executable, "-c", _MEASURE, sys.executable, "-m", "ucp_opt", *map(str, arguments)]
    kilobytes = subprocess.run(line, capture_output=True, check=True).stdout
    return time.perf_counter() - start, int(kilobytes) / 1000


_MEASURE = f"""
import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=open({os.devnull!r}, "w"), check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def long_catalogues(folder: Path) -> None:
    short, long = (catalogue(folder, rows) for rows in ROWS)
    page, rows = folder / "report.html", []
    _, least = process("solve", long)
    for label, *flags in (
        ("solve",),
        ("questions",),
        ("report", "-o", page),
        ("compare", "--top", 8),
        ("chances",),
        ("report --mistakes typical", "-o", page),
    ):
        command, *own = label.split()
        (few, _), (many, peak) = (process(command, file, *own, *flags) for file in (short, long))
        rows.append(
            f"`{label}` | {few:.1f} s | {many:.1f} s | {many / few:.1f} | {peak:.0f} MB | "
            f"{peak / least:.2f}"
        )
    sizes = " | ".join(f"{count:,} rows" for count in ROWS)
    table(f"Command | {sizes} | Ratio | Peak memory | Against `solve`", rows)


def saved_answers(folder: Path) -> None:
    """True comparisons of random pairs among 400 actions."""
    problem = ucp.Problem.from_dict(problems.additive(400, 6))
    values = problem.expected_values @ draw_weights(ucp.RegretModel(problem), 1, seed=1)[0]
    names, rng, files = problem.actions.names, random.Random(0), []
    for count in ANSWERS:
        pairs = (np.array(rng.sample(range(len(names)), 2)) for _ in range(count))
        ordered = (pair[np.argsort(-values[pair])] for pair in pairs)
        answers = [
            {"name": f"answer_{n}", "constraint": f"ev({names[a]}) >= ev({names[b]})"}
            for n, (a, b) in enumerate(ordered)
        ]
        files.append(folder / f"{count}.answers.yaml")
        files[-1].write_text(yaml.safe_dump({"format": 1, "answers": answers}))

    def apply(file: Path, mistakes: str, result: str) -> float:
        model, start = ucp.RegretModel(problem, mistakes=mistakes), time.perf_counter()
        ucp.AnswerFile(file).apply(model)
        getattr(model, result)()
        return time.perf_counter() - start

    rows = []
    for case in [*((each, "minimax_regret") for each in SETTINGS), ("typical", "recommendation")]:
        few, many = (min(apply(file, *case) for _ in range(3)) for file in files)
        rows.append(f"`{case[0]}` | `{case[1]}` | {few:.2f} s | {many:.2f} s | {many / few:.1f}")
    sizes = " | ".join(f"{count:,} answers" for count in ANSWERS)
    table(f"Mistakes | Result | {sizes} | Ratio", rows)


def run() -> None:
    next_question()
    with tempfile.TemporaryDirectory() as folder:
        long_catalogues(Path(folder))
        saved_answers(Path(folder))


if __name__ == "__main__":
    run()
