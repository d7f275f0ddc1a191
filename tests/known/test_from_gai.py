import itertools
import random

import pytest

import ucp_opt as ucp
from tests.enumeration import outcomes

KNOT = {("A", "B"): {("a", "b"): 9, ("a", "nb"): 1, ("na", "b"): 2, ("na", "nb"): 8}}
LEVELS = {name: ["0", "1"] for name in "ABCD"}


def test_the_papers_example_is_refused_with_an_offer():
    with pytest.raises(ucp.ProblemError) as refusal:
        ucp.from_gai(KNOT)
    assert 'A is better at "na" than at "a" when B=nb, and worse when B=b' in str(refusal.value)
    assert "cluster=[['A', 'B']]" in str(refusal.value)


@pytest.mark.parametrize("cluster", [True, [["A", "B"]]])
def test_the_papers_example_is_accepted_once_clustered(cluster):
    actions = {"sure": {"A": "na", "B": "nb"}, "toss": {"A": {"a": 0.5}, "B": {"b": 0.9}}}
    problem = ucp.from_gai(KNOT, cluster=cluster, actions=actions)
    utilities = {"a+b": 9, "a+nb": 1, "na+b": 2, "na+nb": 8}
    assert problem.to_dict()["attributes"] == {"A+B": {"utilities": utilities}}
    worth = ucp.decide(problem, all_actions=True).expected_utility
    assert worth == pytest.approx({"sure": 8, "toss": 0.45 * 11 + 0.05 * 9})


def test_each_factor_gets_its_own_last_attribute():
    agree = {(x, y): float(x == y) for x in "01" for y in "01"}
    problem = ucp.from_gai([(("C", "B"), agree), (("B", "A"), agree), ("B", {"0": 0, "1": 5})])
    assert ucp.cp_net(problem).parents == {"B": [], "C": ["B"], "A": ["B"]}
    assert ucp.check(problem).dominates


def total(factors, outcome):
    return sum(table[tuple(outcome[x] for x in scope)] for scope, table in factors)


def has_valid_order(factors):
    """By brute force: in some order, no preference reverses once all earlier levels are fixed."""

    def settled(x, earlier):
        signs = {}
        for o in outcomes(LEVELS):
            gain = total(factors, o | {x: "1"}) - total(factors, o | {x: "0"})
            signs.setdefault(tuple(o[y] for y in earlier), []).append(gain)
        return not any(min(gains) < 0 < max(gains) for gains in signs.values())

    orders = itertools.permutations(LEVELS)
    return any(all(settled(x, order[:n]) for n, x in enumerate(order)) for order in orders)


def test_a_network_is_found_exactly_when_one_exists():
    found = 0
    for seed in range(100):
        rng = random.Random(seed)
        scopes = [
            *((x,) for x in LEVELS),
            *(rng.sample("ABCD", rng.choice([2, 2, 3])) for _ in "123"),
        ]
        factors = []
        for scope in scopes:
            most = 20 if len(scope) == 1 else 6
            keys = itertools.product("01", repeat=len(scope))
            factors.append((scope, {key: rng.randint(0, most) for key in keys}))
        if has_valid_order(factors):
            problem, found = ucp.from_gai(factors), found + 1
        else:
            with pytest.raises(ucp.ProblemError, match="no valid network"):
                ucp.from_gai(factors)
            problem = ucp.from_gai(factors, cluster=True)
        assert ucp.check(problem).valid, seed
        names = [attribute.name for attribute in problem.network.attributes]
        for outcome in outcomes(LEVELS):
            joined = {name: "+".join(outcome[x] for x in name.split("+")) for name in names}
            assert ucp.utility(problem, joined) == pytest.approx(total(factors, outcome))
    assert 20 < found < 90


@pytest.mark.parametrize(
    ("factors", "cluster", "message"),
    [
        ({}, False, "each factor pairs"),
        ({("A", "B"): {("a", "b"): 1, ("na", "nb"): 1}}, False, "no utility for A=a, B=nb"),
        ({("A", "B"): {"a": 1}}, False, "Give each attribute a level"),
        ({("A", "A"): {("a", "a"): 1}}, False, "only once"),
        ({"A": {"a": "much"}}, False, "must be a number"),
        (KNOT, ["A", "B"], "lists of names"),
        (KNOT, [["A", "C"]], 'no attribute "C"'),
        (KNOT, [["A", "B"], ["B", "A"]], "only one"),
    ],
)
def test_bad_input_is_refused(factors, cluster, message):
    with pytest.raises(ucp.ProblemError, match=message):
        ucp.from_gai(factors, cluster=cluster)
