import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests import enumeration
from tests.random_problems import levels_of, random_known_problem, random_problem

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


@pytest.mark.parametrize("seed", range(25))
def test_the_round_trip_keeps_every_utility(seed):
    data = random_known_problem(seed, attributes=3)
    problem = ucp.Problem.from_dict(data)
    normalized, weights = ucp.to_normalized(problem)
    back = ucp.to_quantified(normalized, weights)
    for outcome in enumeration.outcomes(levels_of(data["attributes"])):
        assert ucp.utility(back, outcome) == pytest.approx(enumeration.utility(data, outcome))
    assert back.to_dict()["actions"] == problem.to_dict()["actions"]
    dominates = all(enumeration.conditions(data, name)[1] for name in data["attributes"])
    assert (LiteralModel(normalized).violation(weights) < 1e-12) == dominates


@pytest.mark.parametrize("seed", range(25))
def test_a_witness_gives_a_valid_network_that_attains_the_regret(seed):
    problem = ucp.Problem.from_dict(random_problem(seed))
    worst = ucp.RegretModel(problem).minimax_regret()
    known = ucp.to_quantified(problem, worst.witness)
    worth = ucp.decide(known, all_actions=True).expected_utility
    assert max(worth.values()) - worth[worst.action] == pytest.approx(worst.regret, abs=1e-9)
    assert ucp.check(known).valid
    if problem.normalized:
        assert ucp.best_outcome(known).utility == pytest.approx(1)


def test_weights_without_domination_get_a_warning():
    with pytest.warns(ucp.UCPWarning, match="not feasible"):
        ucp.to_normalized(ucp.Problem.from_dict(enumeration.pair([0.1, 0], [5.1, 5])))


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ({"pi(A)": 1}, r"leave out sigma\(A\)"),
        ({"pi(B)": 1}, "did you mean"),
        ({"pi(A)": -1, "sigma(A)": 0}, "cannot be negative"),
        ({"pi(A)": float("nan"), "sigma(A)": 0}, "must be a number"),
        ([1, 0], "map names to numbers"),
    ],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(ucp.ProblemError, match=message):
        ucp.to_quantified(ucp.Problem(attributes={"A": {"values": {"a": 1, "b": 0}}}), weights)
