"""Levels known only by their order, against the literal formulation and hand working."""

import copy
import itertools
import random

import numpy as np
import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests.models import quietly
from tests.random_problems import random_problem, random_statement
from ucp_opt.elicitation.respondents import draw_weights, reply

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

FLATS = {
    "attributes": {
        "rent": {"order": [900, 1200, 1800], "shape": "concave", "unit": "€", "label": "Rent"},
        "floor": {"order": ["upper", ["middle", "attic"], "ground"]},
    },
    "actions": {
        "cheap": {"rent": 900, "floor": "ground"},
        "fair": {"rent": 1200, "floor": "attic"},
        "dear": {"rent": 1500, "floor": "upper"},
    },
}


def ordered(data, rng, share=0.7):
    """The problem with some rows' values replaced by their order."""
    data = copy.deepcopy(data)
    for attribute in data["attributes"].values():
        for row in attribute.get("rows", [attribute]):
            if rng.random() < share:
                values = row.pop("values")
                ranks = sorted(set(values.values()), reverse=True)
                row["order"] = [[n for n in values if values[n] == rank] for rank in ranks]
    return data


def regrets(data, solver="glpk"):
    return dict(ucp.RegretModel(quietly(data), solver).max_regrets().max_regret)


@pytest.mark.parametrize("seed", range(14))
def test_regrets_equal_the_literal_formulations(seed):
    rng, scored = random.Random(seed), random_problem(seed)
    data = ordered(scored, rng) | {"constraints": {"c": random_statement(rng, scored)}}
    literal = LiteralModel(quietly(data))
    if not literal.feasible():
        with pytest.raises(ucp.ConflictError):
            regrets(data)
        return
    model = ucp.RegretModel(quietly(data), ["glpk", "highs"][seed % 2])
    assert dict(model.max_regrets().max_regret) == pytest.approx(literal.max_regrets(), abs=1e-6)
    assert literal.violation(model.minimax_regret().witness) < 1e-6


@pytest.mark.parametrize("seed", range(10))
def test_an_order_risks_no_less_than_values_that_follow_it(seed):
    scored = random_problem(seed, ties=False)
    by_values, by_order = regrets(scored), regrets(ordered(scored, random.Random(seed), 1))
    assert all(by_order[action] >= by_values[action] - 1e-7 for action in by_values)


@pytest.mark.parametrize("seed", range(8))
def test_shapes_on_a_child_against_the_literal_formulation_and_power_curves(seed):
    rng, amounts = random.Random(seed), [0, 10, 25, 70, 100]
    shape, power = [("concave", rng.uniform(0.3, 1)), ("convex", rng.uniform(1, 3))][seed % 2]
    actions = {
        f"a{n}": {"p": {"on": rng.random()}, "x": rng.uniform(0, 100), "y": rng.uniform(0, 1)}
        for n in range(4)
    }

    def problem(x):
        two = {"values": {"on": 1, "off": 0}}
        attributes = {"p": two, "x": {"parents": ["p"], **x}, "y": {"values": {0: 0, 1: 1}}}
        return {"attributes": attributes, "actions": actions}

    data = problem({"order": amounts[::-1], "shape": shape})
    by_order = regrets(data)
    assert by_order == pytest.approx(LiteralModel(data).max_regrets(), abs=1e-6)
    by_values = regrets(problem({"values": {n: n**power for n in amounts}}))
    assert all(by_order[action] >= by_values[action] - 1e-7 for action in actions)


def test_with_two_levels_an_order_is_as_good_as_values():
    problems = (random_problem(seed, attributes=3, ties=False) for seed in itertools.count())
    binary = (p for p in problems if set(quietly(p).network.sizes) == {2})
    for scored in itertools.islice(binary, 4):
        assert regrets(ordered(scored, random.Random(0), 1)) == pytest.approx(regrets(scored))


def test_steps_ties_and_shape_by_hand(solver):
    model = ucp.RegretModel(ucp.Problem.from_dict(FLATS), solver)
    # The first 300 cost no more a euro than the next 600, so at most a third of all the rent.
    assert model.range("step(rent=900)").high == pytest.approx(1 / 3)
    assert model.range("step(floor=attic) - step(floor=middle)").high == 0
    model.pyomo.pi["rent"].setub(0.6)
    assert model.range(model.pyomo.step["rent", "900"]).high == pytest.approx(0.2)


def test_a_shape_has_a_dual_and_takes_its_part_in_a_conflict():
    actions = {"low": {"rent": 900, "floor": "ground"}, "mid": {"rent": 1200, "floor": "ground"}}
    model = ucp.RegretModel(ucp.Problem.from_dict(FLATS | {"actions": actions}))
    # The row is step(1200) / 3 - 2 step(900) / 3 >= t with steps that add up to 1: 1/3 - t.
    (shape,) = (c for c in model.explain("mid").constraints if c.kind == "shape")
    assert (shape.name, shape.dual) == ("rent is concave at 1200", pytest.approx(-1))
    with pytest.raises(ucp.ConflictError, match="the shape of rent") as caught:
        model.add("steep", "step(rent=900) >= 0.5")
    assert caught.value.constraints == ["steep"]


@pytest.mark.parametrize("seed", range(8))
def test_an_order_survives_save(seed, tmp_path):
    problem = quietly(ordered(random_problem(seed), random.Random(seed)) if seed else FLATS)
    problem.save(tmp_path / "saved.yaml")
    assert ucp.load(tmp_path / "saved.yaml") == problem


@pytest.mark.parametrize(
    ("attribute", "cause"),
    [
        ("order: [a, b, a]", 'lists "a" twice'),
        ("order: a", "must list the levels"),
        ("order: [a, [], b]", "empty tie"),
        ("order: [a, b], values: {a: 1, b: 0}", 'both "values" and "order"'),
        ("order: [a, b, c], parents: [p], rows: [{when: {p: x}, order: [b, a]}]", "leaves out c"),
        ("order: [a, b, c], shape: concave", "each level must be a number"),
        ("order: [1, 2, 3], shape: round", "concave or convex"),
        ("order: [1, 3, 2], shape: concave", "at 2, so .* would force a step to 0"),
        ("order: [3, [1, 2]], shape: concave", "would force a step to 0"),
        ("values: {1: 0, 2: 0.1, 3: 1}, shape: concave", "not concave at 2"),
    ],
)
def test_a_slip_is_refused_with_its_line(tmp_path, attribute, cause):
    path = tmp_path / "p.yaml"
    path.write_text(f"attributes:\n  p: {{order: [x, y]}}\n  q: {{{attribute}}}\n", "utf-8")
    with pytest.raises(ucp.ProblemError, match=f"p.yaml:3: .*{cause}"):
        ucp.load(path)


@pytest.mark.parametrize(
    ("term", "cause"), [("step(floor=ground)", "worst level"), ("step(floor)", "attribute=level")]
)
def test_a_step_that_is_none_is_refused(term, cause):
    with pytest.raises(ucp.ProblemError, match=cause):
        ucp.Problem.from_dict(FLATS).linear(term)


def test_a_free_sigma_under_a_shape_or_a_step_is_warned_of():
    attributes = {"size": {"order": [3, 2, 1]}, "view": {"parents": ["size"], "order": ["a", "b"]}}
    with pytest.warns(ucp.UCPWarning, match='constraint "c" says little about size'):
        ucp.Problem(attributes=attributes, constraints={"c": "step(size=3) <= 0.1"})
    attributes["size"]["shape"] = "concave"
    with pytest.warns(ucp.UCPWarning, match='"shape" says little about size'):
        ucp.Problem(attributes=attributes)


@pytest.mark.parametrize("kind", ["tradeoff", "gamble", "actions", "bound", "ratio"])
def test_every_kind_of_question_reaches_the_threshold(kind, tmp_path):
    problem, path = ucp.Problem.from_dict(FLATS), tmp_path / "answers.yaml"
    weights = draw_weights(ucp.RegretModel(problem), 1, 3)[0]
    interview = ucp.Interview(ucp.RegretModel(problem), kind, "5%", answers=path, max_questions=40)
    while question := interview.next_question():
        interview.answer(question, reply(problem, question, weights))
    restored = ucp.RegretModel(problem)
    ucp.AnswerFile(path).apply(restored)
    result, values = restored.minimax_regret(), problem.expected_values @ weights
    assert values.max() - values[problem.actions.position(result.action)] <= result.regret <= 0.05


def test_conversions_and_sympy_use_the_steps():
    problem = ucp.Problem.from_dict(FLATS)
    names = ["step(rent=900)", "step(rent=1200)", "step(floor=upper)", "step(floor=middle)"]
    weights = dict(zip(names, [0.1, 0.4, 0.2, 0.3], strict=True))
    known = ucp.to_quantified(problem, weights | {"sigma(rent)": 0, "sigma(floor)": 0})
    assert ucp.utility(known, {"rent": 1500, "floor": "attic"}) == pytest.approx(0.2 + 0.3)
    assert float(problem.symbolic("ev(dear)").subs(problem_symbols(problem, weights))) == 0.2 + 0.5
    assert ucp.cp_net(problem).preferences[1].order == [["upper"], ["middle", "attic"], ["ground"]]


def problem_symbols(problem, weights):
    return {problem.symbolic_weights()[name]: value for name, value in weights.items()}


def test_an_exported_lp_has_the_same_optimum(tmp_path):
    import highspy

    model, lp = ucp.RegretModel(ucp.Problem.from_dict(FLATS)), highspy.Highs()
    ucp.export_model(model, tmp_path / "pair.lp", "fair", "cheap")
    lp.setOptionValue("output_flag", False)
    lp.readModel(str(tmp_path / "pair.lp"))
    lp.run()
    assert lp.getInfo().objective_function_value == pytest.approx(1 / 3)
    ucp.export_model(model, tmp_path / "model.tex")
    assert r"\text{middle} \sim \text{attic}" in (tmp_path / "model.tex").read_text("utf-8")


def test_the_report_draws_the_feasible_values():
    report = ucp.make_report(
        ucp.RegretModel(ucp.Problem.from_dict(FLATS | {"constraints": {"c": "pi(rent) == 0.6"}}))
    )
    rent = next(band for band in report.bands if band.attribute == "rent")
    assert np.array([rent.low, rent.high]) == pytest.approx(
        np.array([[0.6, 0.4, 0], [0.6, 0.6, 0]])
    )
    assert {"band_1", "band_2"} <= set(report.figures())


def test_check_says_what_rests_on_the_spacing():
    size = {"values": {"large": 1, "medium": 0.9, "small": 0}}
    price = {"values": {"low": 1, "high": 0}}
    actions = {"A": {"size": "medium", "price": "low"}, "B": {"size": "large", "price": "high"}}
    found = ucp.check(ucp.Problem(attributes={"size": size, "price": price}, actions=actions))
    # With all the weight on size, A loses 0.1, or everything if medium is hardly above small.
    assert (found.spacing.attributes, found.spacing.regret_by_order) == (["size"], pytest.approx(1))
    assert "A could lose 100%, and not just 10%" in str(found)
