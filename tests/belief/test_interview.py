"""The interview that expects mistakes."""

import io

import numpy as np
import pytest

import ucp_opt as ucp
from benchmarks import mistakes, problems
from ucp_opt.elicitation.respondents import draw_weights, reply


def erring(data):
    return ucp.RegretModel(ucp.Problem.from_dict(data), mistakes="typical")


def converse(interview, weights):
    asked = []
    while question := interview.next_question():
        asked.append(question)
        interview.answer(question, reply(interview.model.problem, question, weights))
    return asked


def details(question):
    options = [answer.option for answer in question.answers.values()]
    return [detail for option in options for b in option.branches for detail in b.details]


@pytest.fixture(scope="module")
def catalogue():
    return mistakes.additive(0)


def test_it_stops_as_soon_as_the_likely_loss_is_within_the_threshold(catalogue):
    model = erring(catalogue)
    interview, weights = ucp.Interview(model, threshold="0.5%"), draw_weights(model, 1, 2)[0]
    while question := interview.next_question():
        assert model.chances().likely_loss == interview.loss > 0.005
        interview.answer(question, reply(model.problem, question, weights))
    assert interview.stop_reason == ucp.Stop.THRESHOLD and interview.history
    assert model.chances().likely_loss <= 0.005


def test_a_question_that_would_end_it_with_a_large_loss_in_doubt_is_put_off():
    """One slip in 40 leaves a loss of about 60%, so the expected loss is about 1.5 thresholds."""
    levels = {"order": ["good", "bad"]}
    actions = {"X": {"x": "good", "y": "bad"}, "Y": {"x": "bad", "y": "good"}}
    model = erring({"attributes": {"x": levels, "y": levels}, "actions": actions})
    forms = [model.problem.linear(text).coefficients for text in ("ev(X) - ev(Y)", "sigma(x)")]
    information = ucp.Situation(model, (), (), threshold=0.01)._information
    scores, factors = information.scores(np.array(forms), np.array([0, 0.5]))
    assert scores[0] > 10 * scores[1]
    assert 1 / (1 + 10 * 2.3) ** 2 < factors[0] < 1 / (1 + 10 * 0.8) ** 2
    assert factors[1] == 1


def test_an_option_that_is_better_in_every_way_makes_no_question():
    """How often it is chosen would tell by how much it is better, but nobody could be asked."""
    attributes = {name: {"values": {"0": 0, "100": 1}} for name in "xy"}
    actions = {"A": {"x": 90, "y": 10}, "B": {"x": 20, "y": 85}}
    model = erring({"attributes": attributes, "actions": actions})
    leads = ("u(x=30, y=11) - u(x=20, y=10)", "u(x=20, y=10) - u(x=30, y=10)", "ev(A) - ev(B)")
    forms = np.array([model.problem.linear(text).coefficients for text in leads])
    scores, _ = ucp.Situation(model, (), (), threshold=0.01)._information.scores(forms, np.zeros(3))
    assert scores[0] == scores[1] == 0 < scores[2]


def test_the_default_threshold_is_the_lesser_of_1_percent_and_a_tenth_of_the_start():
    assert ucp.Interview(erring(problems.additive(5, 6))).threshold == 0.01
    rare = {
        "attributes": {name: {"order": ["no", "yes"]} for name in ("stroke", "bleeding")},
        "actions": {
            "aspirin": {"stroke": {"yes": 0.015}, "bleeding": {"yes": 0.027}},
            "warfarin": {"stroke": {"yes": 0.011}, "bleeding": {"yes": 0.032}},
        },
    }
    model = erring(rare)
    start, interview = model.chances().likely_loss, ucp.Interview(model)
    asked = converse(interview, np.array([0.9, 0, 0.1, 0, 0.9, 0.1]))
    assert interview.threshold == pytest.approx(start / 10)
    assert asked and all(question.kind == "tradeoff" for question in asked)
    assert model.recommendation().recommended == "warfarin"
    with pytest.warns(ucp.UCPWarning, match="The likely loss started under the threshold"):
        assert ucp.Interview(erring(rare), threshold="1%").next_question() is None


@pytest.mark.parametrize("attributes", [4, 14])
def test_sure_actions_get_short_sure_questions_at_real_amounts(attributes):
    data = problems.additive(8, attributes, seed=1)
    model = erring(data)
    asked = converse(
        ucp.Interview(model, threshold=0, max_questions=5), draw_weights(model, 1, 0)[0]
    )
    assert asked
    for question in asked:
        amounts = np.array([d.possibilities[0].level for d in details(question)]).reshape(2, -1)
        assert set(np.sign(amounts[0] - amounts[1])) == {-1, 1}  # neither is better in every way
        assert len({detail.attribute for detail in details(question)}) in (2, 4)
        assert all(len(answer.option.branches) == 1 for answer in question.answers.values())
        for detail in details(question):
            (amount,) = detail.possibilities
            assert amount.level in [own[detail.attribute] for own in data["actions"].values()]


def test_the_only_two_actions_are_never_set_side_by_side():
    attributes = {name: {"values": {"0": 0, "100": 1}} for name in "xy"}
    actions = {"A": {"x": 90, "y": 10}, "B": {"x": 20, "y": 85}}
    model = erring({"attributes": attributes, "actions": actions})
    asked = converse(ucp.Interview(model), np.array([0.45, 0, 0.55, 0]))
    assert asked and model.recommendation().recommended == "B"
    for question in asked:
        assert {d.possibilities[0].level for d in details(question)} != {90, 10, 20, 85}
    assert ucp.Interview(erring(model.problem.to_dict()), "actions").next_question()


def test_a_doubtful_answer_is_checked_once():
    def question(name, limit):
        answers = {"yes": f"pi(x) >= {limit}", "no": f"pi(x) <= {limit}"}
        return ucp.Question(name, f"Is x over {limit}?", answers)

    attributes = {name: {"values": {"0": 0, "1": 1}} for name in "xy"}
    actions = {"X": {"x": 1, "y": 0}, "Y": {"x": 0, "y": 1}}
    model = erring({"attributes": attributes, "actions": actions})
    high, low = question("high", 0.8), question("low", 0.4)
    interview = ucp.Interview(model, questions=[high, low], threshold=0)
    interview.answer(high, "yes")
    interview.answer(low, "no")
    assert interview.doubtful == interview.set_aside == ("high",)
    assert interview.next_question() == high
    interview.answer(high, "no")
    assert interview.next_question() is None
    assert model.recommendation().recommended == "Y"


def test_answers_cannot_remove_the_uncertainty_of_counts():
    actions = {"old": {"cure": {"yes": "4 of 10"}}, "new": {"cure": {"yes": "5 of 10"}}}
    model = erring({"attributes": {"cure": {"order": ["yes", "no"]}}, "actions": actions})
    interview = ucp.Interview(model)
    assert (interview.next_question(), interview.stop_reason) == (None, ucp.Stop.COUNTS)
    worst = "If the counts give the true chances, it loses nothing."
    assert model.recommendation().sentences()[1] == worst


def test_working_ahead_changes_nothing(catalogue):
    interview = ucp.Interview(erring(catalogue))
    question, before = interview.next_question(), interview.model.chances()
    with interview.supposing(question, "B") as ahead:
        following = ahead.next_question()
    assert (interview.history, interview.model.chances()) == ((), before)
    assert interview.next_question() is question
    interview.answer(question, "B")
    assert interview.next_question() == following


def test_a_conditional_net_and_every_kind_of_question():
    model = erring(problems.conditional(3, 6, 2, most_levels=3))
    weights = draw_weights(model, 1, 0)[0]
    for kind in ("tradeoff", "gamble", "actions", "bound", "ratio"):
        interview = ucp.Interview(model, kind, threshold=0, max_questions=1)
        assert [question.kind for question in converse(interview, weights)] == [kind]
        interview.undo()


def test_ask_chances_and_solve_agree_from_the_saved_answers(catalogue, cli, tmp_path, monkeypatch):
    path = tmp_path / "p.yaml"
    ucp.Problem.from_dict(catalogue | {"mistakes": "typical"}).save(path)
    monkeypatch.setattr("sys.stdin", io.StringIO("a\n=\nq\n"))
    asked, chances = cli("ask", path, "--json"), cli("chances", path, "--json").json
    assert asked.json["answers"] == 2
    assert asked.json["recommended"] == chances["action"]
    assert asked.json["likely_loss"] == chances["likely_loss"]
    exact = cli("solve", path, "--all", "--json").json
    assert asked.json["action"] == exact["action"]
    assert asked.json["worst_loss"] == pytest.approx(exact["max_regret"][chances["action"]])
    assert "Nine times in ten" in asked.err and "If every answer kept is right" in asked.err
    assert "assumes that each is right" in cli("compare", path, "--mistakes", "none").err


def test_simulated_respondents_err_at_the_stated_rate():
    problem = ucp.Problem.from_dict(problems.additive(2, 2))
    question = ucp.Question("q", "?", {"yes": "pi(x0) >= 0.5", "no": "pi(x0) <= 0.5"})
    rng, weights = np.random.default_rng(0), np.array([0.53, 0, 0.47, 0])
    said = [reply(problem, question, weights, mistakes.TYPICAL, rng) for _ in range(400)]
    assert said.count("yes") / 400 == pytest.approx(0.025 + 0.95 / (1 + np.exp(-1)), abs=0.06)


def test_a_simulation_counts_the_bounds_that_failed():
    problem = ucp.Problem.from_dict(problems.additive(6, 3))
    settings = {"strategies": "sampling", "kinds": "actions"}
    assert ucp.simulate(problem, 2, **settings).strategies[0].bound_failed == 0
    result = ucp.simulate(problem, 4, errs={"blur": 0, "slips": 0.9}, **settings)
    failed = sum(run.loss > run.regret + 1e-9 for run in result.runs)
    assert result.strategies[0].bound_failed == failed > 0
    assert str(result).splitlines()[1].endswith(f"{failed} of 4")

    model = ucp.RegretModel(problem, mistakes="typical")
    model.add("one", "pi(x0) >= 0.6", kind="answer")
    model.add("other", "pi(x0) <= 0.3", kind="answer")
    (run,) = ucp.simulate(model, 1, max_questions=0, **settings).runs
    assert (run.recommended, run.bound) == (model.chances().action, model.chances().likely_loss)
