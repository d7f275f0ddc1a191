import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests.random_nets import random_bayes_problem
from tests.random_problems import random_known_problem
from ucp_opt.io.bayes_nets.interventions import Intervention


@pytest.mark.parametrize("seed", range(40))
def test_the_choice_is_optimal_or_within_its_stated_loss(seed):
    problem = ucp.Problem.from_dict(random_known_problem(seed, actions=8))
    literal = LiteralModel(problem)
    worth = literal.expected_utilities(
        {literal.names[w]: literal.bounds(w)[0] for w in literal.weights}
    )
    best = max(worth.values())
    exact = ucp.decide(problem, all_actions=True)
    assert exact.expected_utility == pytest.approx(worth)
    assert exact.action == next(name for name in worth if worth[name] > best - 1e-12)
    assert exact.possible_loss == 0
    for tolerance in (0.5, 5, 1000):
        rough = ucp.decide(problem, tolerance)
        assert best - worth[rough.action] - 1e-12 <= rough.possible_loss < tolerance
        assert rough.evaluations <= exact.evaluations


@pytest.mark.parametrize("seed", range(30))
@pytest.mark.parametrize("generator", [random_bayes_problem, random_known_problem])
def test_the_choice_equals_pyagrums_solution_of_the_influence_diagram(generator, seed):
    gum = pytest.importorskip("pyagrum")
    problem = ucp.Problem.from_dict(generator(seed))
    diagram = ucp.influence_diagram(problem)
    solver = gum.ShaferShenoyLIMIDInference(diagram)
    solver.makeInference()
    decision = ucp.decide(problem, all_actions=True)
    theirs = problem.actions.names[solver.optimalDecision("action").toarray().argmax()]
    assert decision.expected_utility[decision.action] == pytest.approx(solver.MEU()["mean"])
    assert decision.expected_utility[theirs] == pytest.approx(solver.MEU()["mean"])
    worth = solver.posteriorUtility("action").toarray()
    assert worth == pytest.approx(list(decision.expected_utility.values()))


def scored(**actions):
    attributes = {
        name: {"utilities": {0: 0, 1: top}} for name, top in [("C", 1), ("A", 10), ("B", 3)]
    }
    written = {name: dict(zip("ABC", levels, strict=True)) for name, levels in actions.items()}
    return ucp.Problem(attributes=attributes, actions=written)


def test_stages_worked_by_hand():
    decision = ucp.decide(scored(poor=(0.5, 1, 1), fair=(1, 0, 1), good=(0.9, 1, 0)))
    stages = [(s.attribute, s.leader, s.lead, s.remaining, s.dropped) for s in decision.stages]
    assert stages == [("A", "fair", 1, 4, ["poor"]), ("B", "good", 2, 1, ["fair"])]
    assert (decision.action, decision.evaluations, decision.full_evaluations) == ("good", 5, 9)


def test_an_action_that_can_still_tie_is_kept_and_the_first_wins():
    decision = ucp.decide(scored(first=(0.6, 1, 1), second=(1, 0, 0)))
    assert decision.action == "first"
    assert "ties with second" in str(decision)


def test_dropped_actions_and_later_factors_get_no_inference(monkeypatch):
    problem, asked = ucp.Problem.from_dict(random_bayes_problem(3)), []
    marginal = Intervention.marginal
    monkeypatch.setattr(Intervention, "marginal", lambda *a: asked.append(a) or marginal(*a))
    decision = ucp.decide(problem)
    assert len(asked) == decision.evaluations < decision.full_evaluations


@pytest.mark.parametrize("tolerance", [-1, float("nan"), "small"])
def test_a_bad_tolerance_is_refused(tolerance):
    with pytest.raises(ucp.ProblemError, match="tolerance"):
        ucp.decide(scored(only=(1, 1, 1)), tolerance)
