"""Known utilities by brute force, straight from a problem's dict: the oracle for small networks."""

import itertools

from tests.random_problems import levels_of

SLACK = 1e-12


def outcomes(levels):
    return [dict(zip(levels, each, strict=True)) for each in itertools.product(*levels.values())]


def own_factor(attribute, name, outcome):
    rows = attribute.get("rows", [attribute])
    row = next(row for row in rows if row.get("when", {}).items() <= outcome.items())
    return row["utilities"][outcome[name]]


def utility(data, outcome):
    return sum(own_factor(a, name, outcome) for name, a in data["attributes"].items())


def gains(data, name):
    """(context, old, new) -> (the gain in the attribute's own factor, every gain in utility)."""
    levels, attribute, found = levels_of(data["attributes"]), data["attributes"][name], {}
    for before in outcomes(levels):
        context = tuple(before[parent] for parent in attribute.get("parents", []))
        for new in levels[name]:
            after = before | {name: new}
            own = own_factor(attribute, name, after) - own_factor(attribute, name, before)
            entry = found.setdefault((context, before[name], new), (own, []))
            entry[1].append(utility(data, after) - utility(data, before))
    return found


def conditions(data, name):
    """Whether the attribute is valid, and whether it dominates its children."""
    changes = gains(data, name).values()
    valid = not any(min(total) < -SLACK and max(total) > SLACK for _, total in changes)
    return valid, all(min(total) >= -SLACK for own, total in changes if own >= 0)


def pair(first, second):
    """A with its child B, from B's two rows of utilities. A's own are 1 and 0."""
    rows = [
        {"when": {"A": level}, "utilities": dict(zip(["b", "not_b"], row, strict=True))}
        for level, row in (("a", first), ("not_a", second))
    ]
    a = {"utilities": {"a": 1, "not_a": 0}}
    return {"attributes": {"A": a, "B": {"parents": ["A"], "rows": rows}}}
