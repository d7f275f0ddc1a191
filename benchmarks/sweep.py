"""How the time of `best` grows with the number of attributes, on a chain."""

import time
import timeit
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import ucp_opt as ucp
from ucp_opt.network.elimination import extreme_outcome
from ucp_opt.network.sweep import sweep

SIZES = (1_000, 2_000, 5_000, 10_000)


def chain(length: int, word: str) -> dict[str, Any]:
    """Each attribute is the next one's parent.

    With `word` "utilities", domination holds but the span test fails, so the exact test runs.
    """
    attributes: dict[str, Any] = {"x0": {word: {"high": 1, "low": 0}}}
    for n in range(1, length):
        rows = [{"when": {f"x{n - 1}": "high"}, word: {"high": 1.5, "low": 0.5}}]
        attributes[f"x{n}"] = {"parents": [f"x{n - 1}"], word: {"high": 1, "low": 0}, "rows": rows}
    return {"attributes": dict(reversed(attributes.items()))}


def jobs(size: int) -> list[Callable[[], Any]]:
    unknown, known = (ucp.Problem.from_dict(chain(size, word)) for word in ("values", "utilities"))
    if (method := ucp.best_outcome(known).method) != "sweep":
        raise AssertionError(f"the chain should have domination, but `best` used {method}")
    return [
        partial(sweep, unknown.network, {}),
        partial(ucp.best_outcome, known),
        partial(extreme_outcome, known.network, {}),
    ]


def run() -> None:
    table = [jobs(size) for size in SIZES]
    columns = []
    for column, rounds in zip(zip(*table, strict=True), (101, 5, 5), strict=True):
        # The sizes take turns, so that a busy spell of the machine slows them all alike.
        times = [
            [timeit.timeit(job, timer=time.process_time, number=1) for job in column]
            for _ in range(rounds)
        ]
        columns.append(np.median(times, axis=0))
    print("| Attributes | Sweep | `best`: exact test of domination, then sweep | Elimination |")
    print("|---|---|---|---|")
    for size, *seconds in zip(SIZES, *columns, strict=True):
        print(f"| {size:,} | {' | '.join(f'{1000 * s:,.1f} ms' for s in seconds)} |")
    growth = " | ".join(f"{column[-1] / column[0]:.1f}" for column in columns)
    print(f"| Growth (linear is {SIZES[-1] // SIZES[0]}) | {growth} |")


if __name__ == "__main__":
    run()
