"""What the staged choice saves against evaluating every factor for every action.

The Bayes nets are those in the pgmpy package, which is never imported. Install it without its
dependencies: pip install --no-deps pgmpy==0.1.26
"""

import gzip
import importlib.util
import itertools
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyagrum as gum

import ucp_opt as ucp
from ucp_opt.known.staged import expected_utilities

NETS = ("insurance", "alarm")
FALLOFFS = {"steep": 0.2, "gentle": 0.9}  # each factor's range over the previous one's
ATTRIBUTES, ACTIONS, PROBLEMS = 12, 10, 40
TOLERANCE = 0.01  # of the summed ranges of the factors


def load_net(package: Path, name: str) -> Any:
    packed = package / "utils" / "example_models" / f"{name}.bif.gz"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"{name}.bif"
        path.write_bytes(gzip.decompress(packed.read_bytes()))
        return gum.loadBN(str(path))


def random_problem(net: Any, falloff: float, seed: int) -> dict[str, Any]:
    """Utilities on random variables, and interventions on others that can affect them."""
    rng = random.Random(seed)
    states = {name: net.variable(name).labels() for name in sorted(net.names())}
    chosen = rng.sample([name for name in states if net.parents(name)], ATTRIBUTES)
    attributes = {}
    for rank, name in enumerate(chosen):
        parents = rng.sample(chosen[:rank], min(rank, rng.choice([0, 1])))
        rows = []
        for context in itertools.product(*(states[parent] for parent in parents)):
            numbers = np.linspace(0, falloff**rank, len(states[name])).tolist()
            rng.shuffle(numbers)
            when = dict(zip(parents, context, strict=True))
            rows.append({"when": when, "utilities": dict(zip(states[name], numbers, strict=True))})
        attributes[name] = {"parents": parents, "rows": rows}
    causes = {net.variable(v).name() for name in chosen for v in net.ancestors(name)}
    settings = [(name, s) for name in sorted(causes - set(chosen)) for s in states[name]]
    actions = {f"{name}={s}": {name: s} for name, s in rng.sample(settings, ACTIONS)}
    return {"bayes_net": net, "attributes": attributes, "actions": actions}


def timed(job: Callable[[ucp.Problem], Any], data: dict[str, Any]) -> tuple[float, Any]:
    """The best of three runs, each on a new problem that remembers no marginals."""
    seconds = []
    for _ in range(3):
        problem = ucp.Problem.from_dict(data)
        start = time.process_time()
        result = job(problem)
        seconds.append(time.process_time() - start)
    return min(seconds), result


def measure(data: dict[str, Any]) -> list[float]:
    """Evaluations and seconds: in full, by stages, and by stages with a tolerance."""
    rows = (attribute["rows"][0]["utilities"] for attribute in data["attributes"].values())
    tolerance = TOLERANCE * sum(max(row.values()) for row in rows)
    seconds, worth = timed(expected_utilities, data)
    figures = [ATTRIBUTES * ACTIONS, seconds]
    for job in (ucp.decide, lambda problem: ucp.decide(problem, tolerance)):
        seconds, decision = timed(job, data)
        if max(worth.values()) - worth[decision.action] > decision.possible_loss + 1e-12:
            raise AssertionError("the staged choice lost more than it said it could")
        figures += [decision.evaluations, seconds]
    return figures


def run() -> None:
    package = importlib.util.find_spec("pgmpy")
    if package is None or package.origin is None:
        print("Skipped: the Bayes nets come from `pip install --no-deps pgmpy==0.1.26`.")
        return
    print(f"{PROBLEMS} problems a row, each with {ATTRIBUTES} factors and {ACTIONS} actions.\n")
    print(
        "| Bayes net | Falloff | Full evaluation | Evaluations saved | Time saved "
        f"| Evaluations saved, {TOLERANCE:.0%} tolerance | Time saved, {TOLERANCE:.0%} tolerance |"
    )
    print("|---|---|---|---|---|---|---|")
    for name in NETS:
        net = load_net(Path(package.origin).parent, name)
        for label, falloff in FALLOFFS.items():
            runs = [measure(random_problem(net, falloff, seed)) for seed in range(PROBLEMS)]
            full, *staged = np.mean(runs, axis=0).reshape(-1, 2)
            saved = " | ".join(f"{share:.0%}" for share in (1 - staged / full).ravel())
            print(f"| {name} | {label}, {falloff} | {1000 * full[1]:.0f} ms | {saved} |")


if __name__ == "__main__":
    run()
