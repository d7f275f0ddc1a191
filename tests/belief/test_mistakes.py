"""Answers as evidence: the posterior, and the answers that are set aside."""

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.belief import evidence, posterior

ATTRIBUTES = {name: {"values": {"0": 0, "1": 1}} for name in "xyz"}
ACTIONS = {name.upper(): {each: int(each == name) for each in "xyz"} for name in "xyz"}
PROBLEM = ucp.Problem(attributes=ATTRIBUTES, actions=ACTIONS, mistakes="typical")
X, Y, Z = SIMPLEX = np.random.default_rng(0).dirichlet(np.ones(3), 300_000).T


def answered(*statements, problem=PROBLEM, **keywords):
    model = ucp.RegretModel(problem, **keywords)
    for number, statement in enumerate(statements):
        model.add(f"a{number}", statement, kind="answer")
    return model


def logistic(lead, blur=0.03):
    return 0.5 + 0.5 * np.tanh(lead / blur / 2)


def said(lead, blur=0.03, slips=0.05):
    return slips / 2 + (1 - slips) * logistic(lead, blur)


def pis(result):
    return np.array([result.draws[f"pi({name})"] for name in "xyz"])


def assert_posterior(result, likelihood, points=SIMPLEX):
    weights = likelihood / likelihood.sum()
    mean = points @ weights
    spread = np.sqrt(np.square(points - mean[:, None]) @ weights)
    assert (np.abs(pis(result).mean(axis=1) - mean) < 0.1 * spread).all()
    assert pis(result).std(axis=1) == pytest.approx(spread, rel=0.12)


def many_answers(count):
    """Noisy answers of someone whose weights are 0.5, 0.3 and 0.2."""
    rng = np.random.default_rng(1)
    forms = rng.uniform(-1, 1, (count, 3)).round(2)
    forms[rng.random(count) > said(forms @ [0.5, 0.3, 0.2])] *= -1
    terms = [" + ".join(f"({c}) * pi({x})" for c, x in zip(f, "xyz", strict=True)) for f in forms]
    return forms, [f"{each} >= 0" for each in terms]


@pytest.mark.parametrize(
    ("statement", "mistakes", "likelihood"),
    [
        ("pi(x) >= pi(y) + 0.3", "typical", said(X - Y - 0.3)),
        ("0.1 * pi(x) <= 0.1 * pi(y)", "typical", said(0.1 * (Y - X))),
        ("pi(x) >= 0.9", {"blur": 0, "slips": 0.05}, 0.025 + 0.95 * (X >= 0.9)),
        ("pi(x) >= 0.95", {"blur": 0.01, "slips": 0}, logistic(X - 0.95, 0.01)),
        ("pi(x) >= pi(y) >= pi(z)", "typical", 0.025 + 0.95 * logistic(X - Y) * logistic(Y - Z)),
        ("pi(x) == 0.6", "typical", 0.025 + 0.95 * 4 * logistic(X - 0.6) * logistic(0.6 - X)),
    ],
    ids=["plain", "as written", "no blur", "no slips", "chain", "equality"],
)
def test_the_chance_of_an_answer(statement, mistakes, likelihood):
    assert_posterior(answered(statement, mistakes=mistakes).chances("uniform"), likelihood)


def test_without_normalization_blur_is_a_share_of_the_widest_range():
    problem = ucp.Problem(attributes=ATTRIBUTES, actions=ACTIONS, normalize=False)
    model = answered("pi(x) >= 0.9", problem=problem, mistakes={"blur": 0.05, "slips": 0})
    cube = np.random.default_rng(0).random((3, 100_000))
    assert_posterior(model.chances("uniform"), logistic(cube[0] - 0.9, 0.05 * 3), cube)


@pytest.mark.parametrize("prior", ["uniform", "wide"])
@pytest.mark.parametrize("few", [100, 0], ids=["kept values", "long evidence"])
def test_draws_that_were_moved_many_times_agree_with_plain_weighting(prior, few, monkeypatch):
    monkeypatch.setattr(evidence, "_FEW", few)
    forms, statements = many_answers(40)
    points = SIMPLEX
    if prior == "wide":
        points = np.hstack([pis(answered().chances(seed=seed)) for seed in range(1, 7)])
    likelihood = np.prod([said(form @ points) for form in forms], axis=0)
    result = answered(*statements).chances(prior)
    assert_posterior(result, likelihood, points)
    assert result.converged and len(np.unique(result.draws["pi(x)"])) > 2000


def test_the_result_depends_only_on_the_answers_in_order():
    _, statements = many_answers(12)
    wandering = answered(*statements[:5], "pi(z) >= 0.9")
    wandering.chances("uniform"), wandering.chances(), wandering.remove("a5")
    for number, statement in enumerate(statements[5:], 5):
        wandering.add(f"a{number}", statement, kind="answer")
        wandering.recommendation()
    direct = answered(*statements).chances()
    assert wandering.chances() == direct
    other = answered(*statements, solver="highs").chances()
    assert other.best == pytest.approx(direct.best, abs=3 * direct.error + 1e-3)


def test_saved_answers_are_weighed_in_one_pass(tmp_path, monkeypatch):
    _, statements = many_answers(150)
    lines = [f"- {{name: a{n}, constraint: '{text}'}}" for n, text in enumerate(statements)]
    (tmp_path / "a.yaml").write_text("\n".join(["answers:", *lines]))
    calls, move = [], posterior.rejuvenate
    monkeypatch.setattr(posterior, "rejuvenate", lambda *given: calls.append(1) or move(*given))
    model = ucp.RegretModel(PROBLEM)
    assert len(ucp.AnswerFile(tmp_path / "a.yaml").apply(model)) == 150
    assert model.set_aside and model.recommendation().recommended == "X"
    assert 0 < len(calls) < 15


def test_the_less_likely_answer_is_set_aside_and_can_come_back():
    model = answered("pi(x) >= 0.6", "pi(x) <= 0.3")
    assert model.set_aside == model.doubtful == ("a0",)  # few weights put so much on x
    assert not model.pyomo.answer["a0"].active and model.pyomo.answer["a1"].active
    assert model.range("pi(x)").high == pytest.approx(0.3)
    assert "a0" not in str(model.explain())
    for name in ("again", "and again"):
        model.add(name, "pi(x) >= 0.55", kind="answer")
    assert model.chances().set_aside == ("a1",)
    assert model.pyomo.answer["a0"].active and model.range("pi(x)").low == pytest.approx(0.6)
    model.remove("a1")
    assert model.set_aside == ()


def test_answers_that_fit_are_all_kept_even_if_doubtful():
    model = answered("pi(x) >= 0.999")
    assert (model.set_aside, model.doubtful) == ((), ("a0",))
    assert model.minimax_regret().regret == 0 < model.chances().likely_loss


def test_what_is_stated_stays_certain():
    model = answered("0.5 <= pi(x) <= 0.9", "pi(y) >= 2")
    model.add("cap", "pi(x) <= 0.4")
    assert model.set_aside == ("a0", "a1")
    assert not any(link.active for link in model.pyomo.answer.values())
    assert model.chances().draws["pi(x)"].max() <= 0.4 + 1e-12
    with pytest.raises(ucp.ConflictError) as conflict:
        model.add("floor", "pi(x) >= 0.45")
    assert sorted(conflict.value.constraints) == ["cap", "floor"]
    model.remove("cap")
    assert model.pyomo.answer["a0.1"].active and model.set_aside == ("a1",)
    with pytest.raises(ucp.ConflictError):
        answered("pi(y) >= 2", mistakes="none")


def test_an_answer_that_the_user_deactivates_is_no_evidence():
    model = answered("pi(x) >= 0.6", "pi(x) <= 0.3")
    model.pyomo.answer["a1"].deactivate()
    assert model.chances() == answered("pi(x) >= 0.6").chances()
    model.pyomo.answer["a1"].activate()
    assert model.set_aside == ("a0",)
    model.pyomo.answer.deactivate()
    assert model.chances() == answered().chances()


def test_the_two_sentences():
    model = answered("pi(x) >= 0.45", "pi(y) >= pi(z)")
    result, chances = model.recommendation(), model.chances()
    assert (result.recommended, result.likely_loss) == ("X", chances.likely_loss)
    assert result.worst_loss == pytest.approx(0.1)  # at 0.45 against 0.55
    likely, worst = result.sentences()
    assert likely.startswith("Nine times in ten, ")
    assert worst == "If every answer kept is right, it loses at most 10%."
    certain = answered("pi(x) >= 0.45", mistakes="none").recommendation()
    assert certain.sentences() == ["If every answer is right, X loses at most 10%."]
