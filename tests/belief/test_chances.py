import math

import numpy as np
import pyomo.environ as pyo
import pytest

import ucp_opt as ucp
from benchmarks.problems import additive

TWO = {name: {"values": {"0": 0, "1": 1}} for name in "xy"}
# With p = pi(x), these are worth p, 1 - p, 0.6 and 0.
LINE = {"X": (1, 0), "Y": (0, 1), "even": (0.6, 0.6), "poor": (0, 0)}


def model_of(actions, **keys):
    actions = {name: dict(zip("xy", levels, strict=True)) for name, levels in actions.items()}
    return ucp.RegretModel(ucp.Problem(attributes=TWO, actions=actions, **keys))


def test_chances_worked_by_hand():
    result = model_of(LINE).chances("uniform")
    assert result.best == pytest.approx({"X": 0.4, "Y": 0.4, "even": 0.2, "poor": 0}, abs=0.02)
    # The best action is worth 0.2 * 0.6 + 0.8 * 0.8 = 0.76 on average.
    losses = {"even": 0.16, "X": 0.26, "Y": 0.26, "poor": 0.76}
    assert result.expected_loss == pytest.approx(losses, abs=0.01)
    assert (result.action, result.likely_loss) == ("even", pytest.approx(0.35, abs=0.01))
    assert result.ranks["even"] == pytest.approx([0.2, 0.8, 0, 0], abs=0.02)
    assert result.ranks["X"] == pytest.approx([0.4, 0.1, 0.5, 0], abs=0.02)
    assert result.ranks["poor"] == (0, 0, 0, 1)
    halfway = model_of(LINE).chances("uniform", "50%")
    assert halfway.likely_loss == pytest.approx(0.15, abs=0.01)
    assert "With a chance of 50 in 100, even loses less than" in str(halfway)


def test_tied_actions_share_their_chances_and_ranks():
    result = model_of({"X": (1, 0), "twin": (1, 0), "Y": (0, 0.25)}).chances("uniform")
    assert result.action == "X"
    assert result.best == pytest.approx({"X": 0.4, "twin": 0.4, "Y": 0.2}, abs=0.02)
    assert result.ranks["twin"] == result.ranks["X"] == pytest.approx([0.4, 0.5, 0.1], abs=0.02)


def test_an_action_ties_with_one_that_leads_only_where_the_weight_is_0():
    model = model_of({"plain": (1, 0), "better": (1, 1)}, constraints={"no_y": "pi(y) == 0"})
    assert model.chances().best == {"plain": 0.5, "better": 0.5}


def test_every_figure_follows_from_the_draws_although_most_actions_are_never_sampled():
    problem = ucp.Problem.from_dict(additive(1200, 3))
    result = ucp.RegretModel(problem).chances()
    values = problem.expected_values @ [result.draws[name] for name in problem.network.weight_names]
    losses, names = values.max(axis=0) - values, problem.actions.names
    assert [result.best[name] for name in names] == pytest.approx(
        (losses == 0).mean(axis=1), abs=1e-3
    )
    assert [result.expected_loss[name] for name in names] == pytest.approx(losses.mean(axis=1))
    own = losses[names.index(result.action)]
    assert (own <= result.likely_loss + 1e-12).mean() == pytest.approx(0.9, abs=1e-3)
    ranks = np.bincount((losses < own).sum(axis=0), minlength=1000)[:1000] / len(own)
    assert result.ranks[result.action] == pytest.approx(ranks, abs=1e-3)


@pytest.mark.parametrize("prior", ["wide", "uniform"])
def test_the_stated_error_is_the_spread_between_seeds(prior):
    model = model_of({"X": (1, 0), "Y": (0, 0.6)}, mistakes="typical")
    for number, statement in enumerate(["pi(x) <= 0.5", "pi(x) >= 0.3", "pi(x) <= 0.4"]):
        model.add(f"said_{number}", statement, kind="answer")
    results = [model.chances(prior, seed=seed) for seed in range(6)]
    spread = np.std([result.best["X"] for result in results], ddof=1)
    assert 0.3 < spread / np.mean([result.error for result in results]) < 2


def test_counts_carry_their_uncertainty():
    def best(sure, counted):
        actions = {"sure": {"cure": {"yes": sure}}, "tried": {"cure": {"yes": counted}}}
        problem = ucp.Problem(attributes={"cure": {"order": ["yes", "no"]}}, actions=actions)
        return ucp.RegretModel(problem).chances().best["tried"]

    # Beta(k + 1, n - k + 1) is over p with the chance that n + 1 trials at p have at most k wins.
    exact = sum(math.comb(11, k) * 0.4**k * 0.6 ** (11 - k) for k in range(4))
    assert best(0.4, "3 of 10") == pytest.approx(exact, abs=0.02)
    assert best(0.4, 0.3) == 0


def test_known_utilities_leave_nothing_to_chance():
    attributes = {"x": {"utilities": {"a": 3, "b": 1}}}
    problem = ucp.Problem(attributes=attributes, actions={"A": {"x": "a"}, "B": {"x": "b"}})
    result = ucp.RegretModel(problem).chances()
    assert (result.best, result.expected_loss) == (
        {"A": 1, "B": 0},
        {"A": 0, "B": pytest.approx(2)},
    )


def test_an_edit_in_pyomo_is_never_met_with_old_draws():
    model = model_of(LINE)
    before = model.chances()
    model.pyomo.pi["x"].setlb(0.7)
    assert model.chances().best["X"] == pytest.approx(1)
    model.pyomo.pi["x"].setlb(0)
    assert model.chances() == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"prior": "flat"}, 'no prior "flat"'),
        ({"confidence": 90}, "between 0 and 1"),
        ({"confidence": "sure"}, "must be a number"),
        ({"seed": -1}, "the seed"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(ucp.ProblemError, match=words):
        model_of(LINE).chances(**arguments)


def test_what_cannot_be_sampled_is_refused():
    model = model_of(LINE)
    model.pyomo.sigma["x"].setub(None)
    with pytest.raises(ucp.ProblemError, match="finite bounds"):
        model.chances()
    model = model_of(LINE, mistakes="typical")
    model.pyomo.on = pyo.Var(domain=pyo.Binary)
    model.pyomo.switch = pyo.Constraint(expr=model.pyomo.pi["x"] <= model.pyomo.on)
    with pytest.raises(ucp.ProblemError, match='"on" is an integer variable'):
        model.minimax_regret()
    with pytest.raises(ucp.ProblemError, match="2,002 weights to sample, and the limit is 2,000"):
        ucp.RegretModel(ucp.Problem.from_dict(additive(2, 1001))).chances()


def test_the_command(cli, tmp_path):
    model = model_of(LINE)
    model.problem.save(tmp_path / "line.yaml")
    run = cli("chances", tmp_path / "line.yaml", "--prior", "uniform", "--seed", "3", "--json")
    assert run.json == model.chances("uniform", seed=3).to_dict()
    assert "draws" not in run.json
    assert "Nine times in ten, even loses less than" in cli("chances", tmp_path / "line.yaml").out
