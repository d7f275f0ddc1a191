import pickle
import random

import pytest
from pytest import approx

import ucp_opt as ucp
from benchmarks import problems
from formulations.literal import LiteralModel
from tests.models import constrained, quietly
from tests.random_problems import random_known_problem, random_problem, random_statement

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def assert_attained(result, literal):
    assert literal.violation(result.witness) < 1e-7
    utilities = literal.expected_utilities(result.witness)
    assert utilities[result.adversary] - utilities[result.action] == approx(result.regret, abs=1e-7)


def test_dinner_by_hand(examples):
    # Utilities run 1 = (fish, white) >= (fish, red) >= (steak, red) >= (steak, white) = 0,
    # so the surprise is worth exactly a half, and the other two anything in that order.
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    assert model.max_regrets().max_regret == approx({"harbour": 0.5, "surprise": 0.5, "grill": 1})
    assert model.minimax_regret().action == "harbour"
    assert model.pairwise_regret("harbour", "grill").regret == approx(0)
    with model.assuming("ev(harbour) >= 0.6"):
        best = model.minimax_regret()
        assert (best.action, best.adversary, best.regret) == ("harbour", "harbour", 0)
        assert model.pairwise_regret("harbour", "surprise").regret == approx(-0.1)
    assert model.minimax_regret().regret == approx(0.5)
    assert model.constraints == {}


@pytest.mark.parametrize("seed", range(40))
def test_regrets_agree_with_the_literal_formulation(seed):
    problem = quietly(constrained(seed) if seed % 8 else random_known_problem(seed))
    literal = LiteralModel(problem)
    expected = literal.max_regrets()
    best = ucp.RegretModel(problem).minimax_regret()
    assert best.regret == approx(min(expected.values()), abs=1e-7)
    assert best.action == next(a for a in expected if expected[a] <= best.regret + 1e-7)
    assert_attained(best, literal)
    model = ucp.RegretModel(problem)
    for action, regret in expected.items():
        result = model.max_regret(action)
        assert result.regret == approx(regret, abs=1e-7)
        assert_attained(result, literal)


@pytest.mark.parametrize("seed", range(14))
def test_any_sequence_of_add_and_remove(seed):
    data, rng = random_problem(seed, attributes=3, actions=5), random.Random(seed)
    model = ucp.RegretModel(quietly(data), ["glpk", "highs"][seed % 2])
    held = {}
    for step in range(8):
        if held and rng.random() < 0.4:
            model.remove(name := rng.choice(list(held)))
            del held[name]
        else:
            statement = random_statement(rng, data)
            try:
                model.add(f"s{step}", statement)
                held[f"s{step}"] = statement
            except ucp.ConflictError:
                assert not LiteralModel(data, [*held.values(), statement]).feasible()
        literal, best = LiteralModel(data, held.values()), model.minimax_regret()
        assert model.constraints == held
        assert best.regret == approx(literal.minimax_regret(), abs=1e-7)
        assert_attained(best, literal)


@pytest.mark.parametrize("seed", range(8))
def test_pruning_among_many_actions_never_changes_the_regret(seed):
    data = problems.additive(30, 4, seed) if seed % 2 else problems.conditional(5, 30, seed)
    problem = quietly(data)
    every_pair = ucp.RegretModel(problem).compare().pairwise_regret
    expected = {action: max(0, *row.values()) for action, row in every_pair.items()}
    assert ucp.RegretModel(problem).minimax_regret().regret == approx(min(expected.values()))
    assert ucp.RegretModel(problem).max_regrets().max_regret == approx(expected, abs=1e-9)
    leaders = ucp.RegretModel(problem).max_regrets(top=3).max_regret
    assert list(leaders.values()) == approx(sorted(expected.values())[:3])


@pytest.mark.parametrize("solver", ["glpk", "highs"])
@pytest.mark.parametrize("scale", [1e-9, 1e-3, 1e6, 1e12])
@pytest.mark.parametrize("seed", range(4))
def test_regret_scales_with_the_weights(seed, scale, solver):
    data = random_problem(seed, attributes=4, normalize=False)
    scaled = {name: [scale * end for end in ends] for name, ends in data["weights"].items()}
    expected = {a: scale * regret for a, regret in LiteralModel(data).max_regrets().items()}
    found = ucp.RegretModel(quietly(data | {"weights": scaled}), solver).max_regrets()
    assert found.max_regret == approx(expected, abs=1e-8 * scale)


def test_one_loose_bound_does_not_coarsen_small_weights():
    problem = ucp.Problem(
        attributes={x: {"values": {"good": 1, "bad": 0}} for x in "xy"},
        actions={"a": {"x": "good", "y": "bad"}, "b": {"x": "bad", "y": "good"}},
        constraints={"x": "0.002 <= pi(x) <= 0.003", "y": "0.0021 <= pi(y) <= 0.0035"},
        weights={"pi": [0, 1e12]},
        normalize=False,
    )
    assert ucp.RegretModel(problem).max_regrets().max_regret == approx({"b": 0.0009, "a": 0.0015})


@pytest.mark.parametrize("seed", range(8))
def test_order_of_attributes_and_actions_does_not_matter(seed):
    data = constrained(seed)
    turned = data | {key: dict(reversed(data[key].items())) for key in ("attributes", "actions")}
    first, second = (ucp.RegretModel(quietly(d)).max_regrets().max_regret for d in (data, turned))
    assert first == approx(second, abs=1e-9)


def test_lp_counts():
    assert ucp.RegretModel(quietly(problems.medium())).minimax_regret().lp_solves <= 260
    assert ucp.RegretModel(quietly(problems.additive(10_000))).minimax_regret().lp_solves <= 25


def test_what_is_known_survives_add_and_remove():
    model = ucp.RegretModel(quietly(problems.conditional(10, 60, 1)))
    cold = model.minimax_regret()
    assert model.minimax_regret().lp_solves == 0
    with model.assuming(f"ev({cold.adversary}) - ev({cold.action}) <= {cold.regret + 0.01}"):
        assert model.minimax_regret().lp_solves < cold.lp_solves / 4
    assert model.minimax_regret().lp_solves < cold.lp_solves / 4


def test_mistakes_in_calls_are_named(examples):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    model.add("span", "0.1 <= pi(dish) <= 0.9")
    for call, words in [
        (lambda: model.max_regret("gril"), 'did you mean "grill"'),
        (lambda: model.remove("spam"), 'did you mean "span"'),
        (lambda: model.add("span", "pi(dish) <= 1"), "already"),
        (lambda: model.add("span.1", "pi(dish) <= 1"), "already"),
        (lambda: model.add("", "pi(dish) <= 1"), "needs a name"),
        (lambda: model.add("odd", "pi(fish) <= 1"), 'constraint "odd".*"fish"'),
        (lambda: model.max_regrets(top=0), "1 or more"),
        (lambda: ucp.RegretModel("dinner.yaml"), "load"),
    ]:
        with pytest.raises(ucp.ProblemError, match=words):
            call()
    assert list(model.constraints) == ["span"]


def test_a_problem_without_actions_has_ranges_but_no_regret():
    model = ucp.RegretModel(ucp.Problem(attributes={"x": {"values": {"a": 1, "b": 0}}}))
    assert (model.range("pi(x)").low, model.range("pi(x)").high) == (1, 1)
    model.add("offset", "sigma(x) <= 0.5")
    assert model.range("sigma(x)").high == 0.5
    for call in (model.minimax_regret, model.max_regrets, model.compare, model.explain):
        with pytest.raises(ucp.ProblemError, match="no actions"):
            call()


def test_results_pickle_and_convert(examples):
    model = ucp.RegretModel(ucp.load(examples / "supplier.yaml"))
    results = [model.minimax_regret(), model.max_regret("Vela"), model.max_regrets()]
    results += [model.compare(), model.range("pi(price)"), model.weight_ranges()]
    results += [model.explain(), model.regret_curve("price_floor", steps=2)]
    for result in results:
        assert pickle.loads(pickle.dumps(result)) == result
        assert len(result.to_frame()) >= 1
        assert result._repr_html_().startswith("<div")
    assert results[4].to_frame().to_dict("records") == [
        {"expression": "pi(price)", "low": approx(60), "high": approx(200)}
    ]
