"""Features in combination, on every solver. The exact figures come from other formulations."""

import re
from pathlib import Path

import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from formulations.literal import LiteralModel
from ucp_opt.base import limits

RELEASED = Path(__file__).parent / "released"
# Treating cures 90 in 100, against 60, and has a side effect that is worth pi(sore).
CLINIC = {
    "attributes": {"cured": {"order": ["yes", "no"]}, "sore": {"order": ["no", "yes"]}},
    "bayes_net": {
        "variables": {
            "treat": {"states": ["yes", "no"], "table": [0.5, 0.5]},
            "cured": {
                "states": ["yes", "no"],
                "parents": ["treat"],
                "table": [[0.9, 0.1], [0.6, 0.4]],
            },
            "sore": {"states": ["yes", "no"], "parents": ["treat"], "table": [[0.6, 0.4], [0, 1]]},
        }
    },
    "actions": {"treat": {"treat": "yes"}, "wait": {"treat": "no"}},
}


def test_orders_with_mistakes(solver):
    problem = ucp.load(RELEASED / "laptops.yaml")
    model = ucp.RegretModel(problem, solver)
    ucp.AnswerFile(RELEASED / "laptops.answers.yaml").apply(model)
    interview = ucp.Interview(model, threshold=0)
    interview.answer(interview.next_question(), "A")
    assert model.set_aside
    kept = [text for name, text in model.constraints.items() if name not in model.set_aside]
    advice, regrets = model.recommendation(), LiteralModel(problem, kept).max_regrets()
    assert advice.worst_loss == approx(regrets[advice.recommended], abs=1e-6)
    assert model.minimax_regret().regret == approx(min(regrets.values()), abs=1e-6)


def test_a_bayes_net_with_chances(solver):
    """Treating leads by 0.3 - 0.9 pi(sore), which is positive a third of the time."""
    model = ucp.RegretModel(ucp.Problem(**CLINIC), solver)
    chances = model.chances("uniform")
    assert chances.best == approx({"wait": 2 / 3, "treat": 1 / 3}, abs=0.03)
    assert chances.expected_loss == approx({"wait": 0.05, "treat": 0.2}, abs=0.01)
    assert model.minimax_regret().regret == approx(0.3)


def test_plans_with_requirements_and_mistakes(solver):
    """With pi(a) at 0.8 or more, (16, 3) is the best of the sets."""
    model = ucp.RegretModel(ucp.load(RELEASED / "sets.yaml"), solver)
    for name, statement in ("one", ">= 0.8"), ("two", ">= 0.8"), ("slip", "<= 0.1"):
        model.add(name, f"pi(a) {statement}", kind="answer")
    advice = model.recommendation()
    assert (advice.recommended, advice.set_aside) == ("P + R", ("slip",))
    assert advice.worst_loss == approx(0, abs=1e-6)


@pytest.mark.parametrize(
    ("limit", "name", "words"),
    [
        ("CONDITIONS", "sets", r"sets.yaml:\d+: .require. has more than 2 comparisons"),
        ("SET_ACTIONS", "sets", "has 3 actions, and the limit is 2"),
        ("WEIGHED_ANSWERS", "laptops", "laptops.answers.yaml has 5 answers to weigh"),
    ],
)
def test_input_past_a_limit_is_refused(cli, monkeypatch, limit, name, words):
    monkeypatch.setattr(limits, limit, 2)
    run = cli("solve", RELEASED / f"{name}.yaml")
    assert run.code == 2
    assert re.search(words, run.err)


def test_a_model_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "PLAN_VARIABLES", 2)
    own = pyo.ConcreteModel()
    own.x = pyo.Var(range(3), bounds=(0, 1))
    with pytest.raises(ucp.ProblemError, match="has 3 variables"):
        ucp.Plans(own, {"cost": own.x[0]})
