"""Seeded problems on small Bayes nets, and their probabilities by enumeration."""

import math
import random

from tests.enumeration import outcomes
from tests.random_problems import levels_of, random_known_problem


def random_net(rng, levels):
    """A net's `variables`: the attributes, with their states shuffled, and two others."""
    states = {name: rng.sample(own, len(own)) for name, own in levels.items()}
    states |= {name: ["off", "on"] for name in ("hidden", "seen")}
    variables = {}
    for name in rng.sample(list(states), len(states)):
        parents = rng.sample(list(variables), min(len(variables), rng.randint(1, 2)))
        count = math.prod(len(states[parent]) for parent in parents)
        rows = [[rng.uniform(0.05, 1) for _ in states[name]] for _ in range(count)]
        table = [[p / sum(row) for p in row] for row in rows]
        variables[name] = {"states": states[name], "parents": parents, "table": table}
    return variables


def random_bayes_problem(seed):
    """Known utilities, three interventions and, for odd seeds, an action with its own net."""
    rng = random.Random(seed)
    attributes = random_known_problem(seed, attributes=3)["attributes"]
    levels = levels_of(attributes)
    actions = {
        "wait": {},
        "switch": {"hidden": "on"},
        "force": {"hidden": "off", "x1": rng.choice(levels["x1"])},
    }
    if seed % 2:
        actions["move"] = {"bayes_net": {"variables": random_net(rng, levels)}}
    evidence = rng.choice([{}, {"seen": "on"}, {"seen": "off", "x0": levels["x0"][0]}])
    net = {"variables": random_net(rng, levels), "evidence": evidence}
    return {"attributes": attributes, "bayes_net": net, "actions": actions}


def distribution(data, action, given=None):
    """Each state of the whole net with its probability, by the truncated product of the tables."""
    setting = dict(data["actions"][action])
    variables = setting.pop("bayes_net", data["bayes_net"])["variables"]
    required = [*setting.items(), *data["bayes_net"]["evidence"].items(), *(given or {}).items()]

    def chance(name, world):
        own = variables[name]
        contexts = outcomes({parent: variables[parent]["states"] for parent in own["parents"]})
        row = own["table"][contexts.index({parent: world[parent] for parent in own["parents"]})]
        return row[own["states"].index(world[name])]

    worlds = outcomes({name: own["states"] for name, own in variables.items()})
    worlds = [world for world in worlds if all(world[name] == state for name, state in required)]
    weights = [
        math.prod(chance(v, world) for v in variables if v not in setting) for world in worlds
    ]
    return [(weight / sum(weights), world) for weight, world in zip(weights, worlds, strict=True)]
