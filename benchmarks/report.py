"""The cost of `ucp-opt report`, as a multiple of one `ucp-opt solve` on the same file."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import ucp_opt as ucp
from benchmarks import problems


def command(repeats: int, *arguments: object) -> tuple[float, dict]:
    """The least time of a whole process, start-up included, and the JSON that it prints."""
    line, times = [sys.executable, "-m", "ucp_opt", *map(str, arguments), "--json"], []
    for _ in range(repeats):
        start = time.perf_counter()
        done = subprocess.run(line, capture_output=True, check=True)
        times.append(time.perf_counter() - start)
    return min(times), json.loads(done.stdout)


def run() -> None:
    cases = [
        ("Antidepressants", ucp.load(problems.EXAMPLES / "antidepressants.yaml"), 3),
        ("Cars", problems.cars(), 3),
        ("Additive", ucp.Problem.from_dict(problems.additive(10_000)), 1),
        ("Medium", ucp.Problem.from_dict(problems.medium()), 1),
    ]
    print("| Problem | Actions | `solve` | `report` | Ratio | Page | Incomplete |")
    print("|---|--:|--:|--:|--:|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        file, page = Path(folder) / "problem.json", Path(folder) / "report.html"
        for label, problem, repeats in cases:
            problem.save(file)
            solve, _ = command(3, "solve", file)
            report, figures = command(repeats, "report", file, "-o", page)
            incomplete = ", ".join(f"`{part}`" for part in figures["left_out"]) or "nothing"
            print(
                f"| {label} | {len(problem.actions):,} | {solve:.2f} s | {report:.2f} s "
                f"| {report / solve:.1f} | {page.stat().st_size / 1000:.0f} kB | {incomplete} |"
            )


if __name__ == "__main__":
    run()
