"""Small seeded problems, as dicts, with the awkward cases made common."""

import itertools
import random


def random_attributes(rng, count, word="values", ties=True):
    """A dense network, in which children are often co-parents, written in a shuffled order."""
    levels, attributes = {}, {}
    for name in (f"x{i}" for i in range(count)):
        parents = rng.sample(list(levels), min(len(levels), rng.choice([0, 1, 1, 2, 2])))
        size = rng.choice([2, 2, 3])
        numeric = rng.random() < 0.3
        levels[name] = [str(10 * (i + 1)) if numeric else f"l{i}" for i in range(size)]
        rows = []
        for context in itertools.product(*(levels[parent] for parent in parents)):
            row = _row(rng, levels[name], ties)
            if rows and rng.random() < 0.2:
                row = dict(rng.choice(rows)[word])
            rows.append({"when": dict(zip(parents, context, strict=True)), word: row})
        attributes[name] = {"parents": parents, "rows": rows} if parents else {word: rows[0][word]}
    return dict(rng.sample(list(attributes.items()), count))


def _row(rng, levels, ties):
    numbers = rng.sample(range(-5, 21), len(levels))
    if ties and rng.random() < 0.12:
        numbers[-1] = numbers[0]  # with two levels, the whole row is flat
    return dict(zip(levels, numbers, strict=True))


def levels_of(attributes):
    """Attribute -> its levels, for attributes made here."""
    first_rows = {name: a["rows"][0] if "rows" in a else a for name, a in attributes.items()}
    return {name: list(row.get("values") or row["utilities"]) for name, row in first_rows.items()}


def random_action(rng, levels):
    """A sure outcome, independent chances, or a list of branches."""
    form = rng.choice(["sure", "independent", "branches"])
    if form == "sure":
        return {name: rng.choice(own) for name, own in levels.items()}
    if form == "independent":
        return _outcome(rng, levels)
    return [{"p": p, "outcome": _outcome(rng, levels)} for p in _chances(rng, rng.choice([2, 3]))]


def _outcome(rng, levels):
    return {name: _entry(rng, own) for name, own in levels.items()}


def _entry(rng, levels):
    form = rng.random()
    if form < 0.3:
        return rng.choice(levels)
    if form < 0.6 and levels[0].isdigit():
        return round(rng.uniform(int(levels[0]), int(levels[-1])), 1)
    if form < 0.6 and len(levels) == 2:
        return {rng.choice(levels): f"{rng.randint(1, 99)}%"}
    named = rng.sample(levels, rng.randint(2, len(levels)))
    return dict(zip(named, _chances(rng, len(named)), strict=True))


def _chances(rng, count):
    cuts = [0, *sorted(rng.sample(range(1, 100), count - 1)), 100]
    return [(high - low) / 100 for low, high in itertools.pairwise(cuts)]


def random_problem(seed, attributes=None, actions=None, normalize=None, ties=True):
    """A feasible problem with unknown weights. What is left as None is drawn from the seed."""
    rng = random.Random(seed)
    count = attributes or rng.randint(2, 4)
    # A root without ties can carry the whole utility range, so normalization is feasible.
    while not _has_strict_root(network := random_attributes(rng, count, ties=ties)):
        pass
    problem = {"attributes": network, "actions": _actions(rng, network, actions)}
    if not (rng.random() < 0.6 if normalize is None else normalize):
        weights = {"pi": [0, rng.choice([1, 5, 40])], "sigma": [0, rng.choice([0, 1, 3])]}
        problem |= {"normalize": False, "weights": weights}
    return problem


def _has_strict_root(attributes):
    rows = (a["values"].values() for a in attributes.values() if "parents" not in a)
    return any(len(set(row)) == len(row) for row in rows)


def _actions(rng, attributes, count):
    levels = levels_of(attributes)
    return {f"a{i}": random_action(rng, levels) for i in range(count or rng.randint(3, 5))}


def random_known_problem(seed, attributes=None, actions=None, falloff=None):
    """A problem with known utilities, where each attribute's are `falloff` times the last one's.

    Over the seeds, some networks are invalid, some valid only, and some have domination.
    """
    rng = random.Random(seed)
    network = random_attributes(rng, attributes or rng.randint(2, 5), "utilities")
    falloff = falloff or rng.choice([1, 0.25, 1 / 64])
    for name, attribute in network.items():
        for row in attribute.get("rows", [attribute]):
            scale = falloff ** int(name[1:])
            row["utilities"] = {level: scale * n for level, n in row["utilities"].items()}
    return {"attributes": network, "actions": _actions(rng, network, actions)}


def random_statement(rng, problem):
    """A statement about a problem made here. It may contradict the others."""
    levels = levels_of(problem["attributes"])

    def outcome():
        return f"u({', '.join(f'{name}={rng.choice(own)}' for name, own in levels.items())})"

    def weight():
        name = rng.choice(list(levels))
        parents = problem["attributes"][name].get("parents", [])
        context = ", ".join(f"{parent}={rng.choice(levels[parent])}" for parent in parents)
        return f"{rng.choice(['pi', 'pi', 'sigma'])}({name}{' | ' if context else ''}{context})"

    first, second = rng.choices(list(problem["actions"]), k=2)
    number = rng.randint(1, 9) / 10
    return rng.choice(
        [
            f"{weight()} <= {number}",
            f"{weight()} >= {number} * {weight()}",
            f"{number / 10:.2f} <= {weight()} <= {number}",
            f"{outcome()} >= {outcome()}",
            f"ev({first}) - ev({second}) <= {number / 5:.2f}",
        ]
    )
