"""How the time of `best` grows with the number of attributes, on a chain."""

import timeit
from functools import partial
from typing import Any

import ucp_opt as ucp
from ucp_opt.network.elimination import extreme_outcome
from ucp_opt.network.sweep import sweep

SIZES = (1_000, 2_000, 5_000, 10_000)


def chain(length: int, word: str) -> dict[str, Any]:
    """Each attribute is the next one's parent, and the best level alternates down the chain.

    With `word` "utilities", domination holds but the span test fails, so the exact test runs.
    """
    attributes: dict[str, Any] = {"x0": {word: {"high": 1, "low": 0}}}
    for n in range(1, length):
        rows = [{"when": {f"x{n - 1}": "high"}, word: {"high": 0.1, "low": 1.1}}]
        attributes[f"x{n}"] = {"parents": [f"x{n - 1}"], word: {"high": 1, "low": 0}, "rows": rows}
    return {"attributes": dict(reversed(attributes.items()))}


def run() -> None:
    print("| Attributes | Sweep | `best`, unknown weights | `best`, known | Elimination |")
    print("|---|---|---|---|---|")
    seconds = []
    for size in SIZES:
        unknown, known = (ucp.Problem.from_dict(chain(size, w)) for w in ("values", "utilities"))
        if (method := ucp.best_outcome(known).method) != "sweep":
            raise AssertionError(f"the chain should have domination, but `best` used {method}")
        jobs: list[partial[Any]] = [
            partial(sweep, unknown.network, {}),
            partial(ucp.best_outcome, unknown),
            partial(ucp.best_outcome, known),
            partial(extreme_outcome, known.network, {}),
        ]
        seconds.append([min(timeit.repeat(job, number=1, repeat=3)) for job in jobs])
        print(f"| {size:,} | {' | '.join(f'{1000 * s:,.1f} ms' for s in seconds[-1])} |")
    ratios = (f"{last / first:.1f}" for first, last in zip(seconds[0], seconds[-1], strict=True))
    print(f"| Growth (linear is {SIZES[-1] // SIZES[0]}) | {' | '.join(ratios)} |")
    print("\nWith known utilities, `best` first runs the exact test of domination.")


if __name__ == "__main__":
    run()
