"""Problems for the benchmarks. The seeded ones are dicts for `Problem.from_dict`."""

import contextlib
import io
import itertools
import random
import runpy
import warnings
from pathlib import Path
from typing import Any

from ucp_opt import Problem

Data = dict[str, Any]
EXAMPLES = Path(__file__).parents[1] / "examples"


def conditional(attributes: int, actions: int, seed: int = 0, most_levels: int = 4) -> Data:
    """Attributes of 2 to 4 levels and up to 2 parents. Each action is a lottery on 3 outcomes."""
    rng = random.Random(seed)
    levels: dict[str, list[str]] = {}
    network = {}
    for name in (f"x{i}" for i in range(attributes)):
        parents = rng.sample(list(levels), min(len(levels), rng.choice([0, 1, 1, 2])))
        levels[name] = _levels(rng.randint(2, most_levels))
        network[name] = _attribute(rng, name, parents, levels)
    return {"attributes": network, "actions": _lotteries(rng, levels, actions)}


def medium(seed: int = 11) -> Data:
    """With the default seed, 154 weights and 6,192 literal domination rows."""
    return conditional(20, 200, seed)


def large(seed: int = 76) -> Data:
    """With the default seed, 282 weights and 15,102 literal domination rows."""
    return conditional(30, 2000, seed)


def hub(children: int = 20, actions: int = 30, seed: int = 0) -> Data:
    """One parent of many children, for which the literal domination rows are too many to write."""
    rng = random.Random(seed)
    levels = {name: _levels(3) for name in ["hub", *(f"x{i}" for i in range(children))]}
    network = {x: _attribute(rng, x, [] if x == "hub" else ["hub"], levels) for x in levels}
    return {"attributes": network, "actions": _lotteries(rng, levels, actions)}


def additive(actions: int, attributes: int = 8, seed: int = 0) -> Data:
    """Sure actions drawn uniformly on independent attributes that run from 0 to 100."""
    rng = random.Random(seed)
    names = [f"x{i}" for i in range(attributes)]
    return {
        "attributes": {name: {"values": {"0": 0, "100": 1}} for name in names},
        "actions": {
            f"a{i}": {name: round(rng.uniform(0, 100), 2) for name in names} for i in range(actions)
        },
    }


def cars() -> Problem:
    """The real catalogue of the examples."""
    with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"):
        return runpy.run_path(str(EXAMPLES / "cars.py"))["problem"]


def _levels(count: int) -> list[str]:
    return [f"l{i}" for i in range(count)]


def _attribute(
    rng: random.Random, name: str, parents: list[str], levels: dict[str, list[str]]
) -> Data:
    def values() -> dict[str, float]:
        hundredths = [0, 100, *rng.sample(range(1, 100), len(levels[name]) - 2)]
        rng.shuffle(hundredths)
        return {level: n / 100 for level, n in zip(levels[name], hundredths, strict=True)}

    if not parents:
        return {"values": values()}
    contexts = itertools.product(*(levels[parent] for parent in parents))
    rows = [{"when": dict(zip(parents, u, strict=True)), "values": values()} for u in contexts]
    return {"parents": parents, "rows": rows}


def _lotteries(rng: random.Random, levels: dict[str, list[str]], count: int) -> Data:
    def lottery() -> list[Data]:
        cuts = [0, *sorted(rng.sample(range(1, 100), 2)), 100]
        return [
            {"p": (high - low) / 100, "outcome": {x: rng.choice(own) for x, own in levels.items()}}
            for low, high in itertools.pairwise(cuts)
        ]

    return {f"a{i}": lottery() for i in range(count)}
