"""Which outcomes a net allows, against enumeration of its whole joint distribution."""

import itertools
import random

import pytest

import ucp_opt as ucp
from tests.random_nets import distribution, random_bayes_problem

SWITCH = {"states": ["on", "off"], "table": [0.5, 0.5]}
LAMP = {"states": ["lit", "dark"], "parents": ["switch"], "table": [[1, 0], [0, 1]]}
ATTRIBUTES = {"switch": {"order": ["off", "on"]}, "lamp": {"order": ["lit", "dark"]}}
OUTCOMES = [[0, 0], [0, 1], [1, 0], [1, 1]]
NET = {"variables": {"switch": SWITCH, "lamp": LAMP}}


def possible(**keys):
    return ucp.Problem(attributes=ATTRIBUTES, **keys).actions.possible(OUTCOMES).tolist()


def test_by_hand():
    magic = {"switch": "off", "lamp": "lit"}
    assert possible(actions={"magic": magic}) == [True] * 4
    assert possible(bayes_net=NET, actions={"flip": {"switch": "on"}}) == [False, True, True, False]
    assert possible(bayes_net=NET, actions={"cut": {"lamp": "dark"}}) == [False, True, True, True]
    assert possible(actions={"net": {"bayes_net": NET}, "magic": magic}) == [
        True,
        True,
        True,
        False,
    ]


def with_zeros(seed):
    """A problem whose tables rule much out, but not its evidence."""
    rng = random.Random(seed)
    while True:
        data = random_bayes_problem(2 * seed)
        for variable in data["bayes_net"]["variables"].values():
            for row in variable["table"]:
                kept = rng.sample(range(len(row)), rng.choice([1, 1, 2]))
                row[:] = [(n in kept) / len(kept) for n in range(len(row))]
        try:
            return data, ucp.Problem.from_dict(data)
        except ucp.ProblemError:
            continue


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("seed", range(15))
def test_against_enumeration(seed):
    data, problem = with_zeros(seed)
    attributes = problem.network.attributes
    reached = {
        tuple(a.levels.index(world[a.name]) for a in attributes)
        for action in data["actions"]
        for p, world in distribution(data, action)
        if p
    }
    rows = list(itertools.product(*(range(-1, len(a.levels)) for a in attributes)))
    expected = [
        any(all(n in (-1, own) for n, own in zip(row, outcome, strict=True)) for outcome in reached)
        for row in rows
    ]
    assert problem.actions.possible(rows[::2]).tolist() == expected[::2]
    assert problem.actions.possible(rows).tolist() == expected
