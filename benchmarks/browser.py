"""`ucp-opt serve` on loopback: a crowd at once, and the wait of one respondent who reads."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import ucp_opt as ucp
from benchmarks import problems
from tests.web.visitors import Tab
from ucp_opt.elicitation.groups import file_of

CROWD = 20
READING_SECONDS = 5
READERS = 3  # one after another, for enough waits to take a median
MOST_ANSWERS = 8


@contextmanager
def serving(file: Path, names: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    line = [sys.executable, "-m", "ucp_opt", "serve", str(file), "--no-browser", "--json"]
    line += ["--respondents", ",".join(names)]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        try:
            printed = json.loads(server.stdout.readline())
            yield printed["url"], printed["links"]
        finally:
            server.terminate()


def respond(link: str, seed: int, reading: float) -> tuple[list[str], list[float]]:
    """Answers at random. A wait runs from sending an answer to having the whole next page."""
    tab, rng, given, waits = Tab(link), random.Random(seed), [], []
    while tab.asks and len(given) < MOST_ANSWERS:
        time.sleep(reading)
        given.append(rng.choice(tab.values("answer")))
        start = time.perf_counter()
        tab.press(answer=given[-1]).response.raise_for_status()
        waits.append(time.perf_counter() - start)
    return given, waits


def cold_times(problem: ucp.Problem, answers: list[str]) -> list[float]:
    """The time of `next_question` alone after each answer, with nothing worked out ahead."""
    interview, times = ucp.Interview(ucp.RegretModel(problem)), []
    question = interview.next_question()
    for answer in answers:
        interview.answer(question, answer)
        start = time.perf_counter()
        if (question := interview.next_question()) is None:
            break
        times.append(time.perf_counter() - start)
    return times


def crowd(file: Path) -> str:
    names = [f"crowd{n}" for n in range(CROWD)]
    with serving(file, names) as (url, links), ThreadPoolExecutor(CROWD) as pool:
        results = list(pool.map(respond, links.values(), range(CROWD), [0] * CROWD))
        start = time.perf_counter()
        Tab(url).response.raise_for_status()
        overview = time.perf_counter() - start
    saved = [[entry.answer for entry in file_of(name, file).entries()] for name in names]
    whole = sum(own == given for own, (given, _) in zip(saved, results, strict=True))
    waits = [wait for _, own in results for wait in own]
    return (
        f"{len(waits)} | {sum(map(len, saved))} | {whole} of {CROWD} "
        f"| {statistics.median(waits):.1f} s | {overview:.1f} s"
    )


def reader(file: Path) -> str:
    with serving(file, [f"reader{n}" for n in range(READERS)]) as (_, links):
        results = [respond(link, n, READING_SECONDS) for n, link in enumerate(links.values())]
    waits = [wait for _, own in results for wait in own]
    problem = ucp.load(file)
    cold = statistics.median(t for given, _ in results for t in cold_times(problem, given))
    wait = statistics.median(waits)
    met = "yes" if wait < cold / 3 else "no"
    return f"{len(waits)} | {1000 * wait:.0f} ms | {1000 * cold:.0f} ms | {wait / cold:.2f} | {met}"


def run() -> None:
    cars = problems.cars().to_dict()
    tables = {
        reader: ["Answers", "Median wait", "Choosing cold", "Ratio", "Under a third"],
        crowd: ["Sent", "Saved", "Files exactly as sent", "Median wait", "Owner's page"],
    }
    for measure, header in tables.items():
        print(f"| Mistakes | {' | '.join(header)} |\n|---|{'--:|' * len(header)}")
        for mistakes in ("typical", "none"):
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder) / "cars.json"
                ucp.Problem.from_dict(cars | {"mistakes": mistakes}).save(file)
                print(f"| {mistakes} | {measure(file)} |", flush=True)
        print()


if __name__ == "__main__":
    run()
