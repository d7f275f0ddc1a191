import random

import pytest

import ucp_opt as ucp
from tests import enumeration
from tests.random_problems import levels_of, random_known_problem


def test_best_outcomes_equal_those_of_enumeration():
    methods = set()
    for seed in range(120):
        data, rng = random_known_problem(seed), random.Random(seed)
        levels = levels_of(data["attributes"])
        given = {name: rng.choice(own) for name, own in levels.items() if rng.random() < 0.3}
        allowed = [o for o in enumeration.outcomes(levels) if given.items() <= o.items()]
        best = ucp.best_outcome(ucp.Problem.from_dict(data), given)
        assert best.outcome in allowed
        assert best.utility == enumeration.utility(data, best.outcome)
        assert best.utility == max(enumeration.utility(data, o) for o in allowed), seed
        methods.add(best.method)
    assert methods == {"sweep", "elimination"}


def test_without_domination_it_says_that_it_did_not_sweep():
    best = ucp.best_outcome(ucp.Problem.from_dict(enumeration.pair([0.1, 0], [5.1, 5])))
    assert (best.outcome, best.utility) == ({"A": "not_a", "B": "b"}, 5.1)
    assert "variable elimination" in str(best)


def test_the_sweep_needs_no_weights():
    rows = [{"when": {"dish": "steak"}, "values": {"red": 1, "white": 0}}]
    wine = {"parents": ["dish"], "values": {"white": 1, "red": 0}, "rows": rows}
    problem = ucp.Problem(attributes={"wine": wine, "dish": {"values": {"fish": 1, "steak": 0}}})
    best = ucp.best_outcome(problem, {"dish": "steak"})
    assert (best.outcome, best.utility) == ({"wine": "red", "dish": "steak"}, None)
    with pytest.raises(ucp.ProblemError, match="unknown weights"):
        ucp.utility(problem, best.outcome)


@pytest.mark.parametrize(("top", "method"), [(1, "sweep"), (2, "elimination")])
def test_a_chain_deeper_than_the_recursion_limit(top, method):
    attributes = {"x0": {"utilities": {"high": 1, "low": 0}}}
    for n in range(1, 1500):
        rows = [{"when": {f"x{n - 1}": "high"}, "utilities": {"high": 0, "low": 1}}]
        usual = {"high": top if n == 1499 else 1, "low": 0}
        attributes[f"x{n}"] = {"parents": [f"x{n - 1}"], "rows": rows, "utilities": usual}
    best = ucp.best_outcome(ucp.Problem(attributes=attributes), {"x1498": "high"})
    assert (list(best.outcome.values()), best.method) == (["high", "low"] * 750, method)


def test_utilities_and_comparisons():
    problem = ucp.Problem(
        attributes={
            "price": {"utilities": {40: 10, 90: 0}},
            "size, in all": {"utilities": {"big": 4, "small": -1}},
        }
    )
    cheap, roomy = {"price": 40, "size, in all": "small"}, {"price": 65, "size, in all": "big"}
    assert ucp.utility(problem, cheap) == ucp.utility(problem, roomy) == 9
    assert ucp.better_outcome(problem, cheap, roomy) is None
    assert ucp.better_outcome(problem, cheap | {"price": 41}, roomy) is roomy
    assert ucp.better_outcome(problem, cheap, roomy | {"price": 66}) is cheap
    with pytest.raises(ucp.ProblemError, match="no level to size, in all"):
        ucp.utility(problem, {"price": 40})


def test_the_cp_net_orders_levels_as_utility_does():
    valid = 0
    for seed in range(60):
        data = random_known_problem(seed)
        problem = ucp.Problem.from_dict(data)
        if not all(enumeration.conditions(data, name)[0] for name in data["attributes"]):
            with pytest.raises(ucp.ProblemError, match="not valid"):
                ucp.cp_net(problem)
            continue
        valid += 1
        gains = {name: enumeration.gains(data, name) for name in data["attributes"]}
        for line in ucp.cp_net(problem).preferences:
            rank = {level: n for n, tied in enumerate(line.order) for level in tied}
            for old in rank:
                for new in rank:
                    _, totals = gains[line.attribute][tuple(line.context.values()), old, new]
                    assert (rank[new] < rank[old]) == (max(totals) > 0), seed
    assert valid > 20
