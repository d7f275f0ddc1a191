import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from formulations.dual import dual_of
from formulations.literal import LiteralModel
from tests.models import constrained, quietly
from ucp_opt.regret_model import engine_of

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def moved(data, explanation, entry, limit):
    """The pair's regret in a new model, with one limit edited on the Pyomo side."""
    model = ucp.RegretModel(quietly(data))
    if entry.kind == "bound":
        (weight,) = model.expression(entry.terms).linear_vars
        if entry.sense != "<=":
            weight.setlb(limit)
        if entry.sense != ">=":
            weight.setub(limit)
    else:
        rows = model.pyomo.component_data_objects(pyo.Constraint)
        row = next(row for row in rows if engine_of(model).formulation.label(row)[0] == entry.name)
        ends = None if entry.sense == "<=" else limit, None if entry.sense == ">=" else limit
        row.set_value((ends[0], row.body, ends[1]))
    return model.pairwise_regret(explanation.action, explanation.adversary).regret


def explained(seed, solver="glpk"):
    """The explanation of the worst action, whose regret is seldom 0."""
    data = constrained(seed, statements=5)
    model = ucp.RegretModel(quietly(data), solver)
    return data, model.explain([*model.max_regrets().max_regret][-1])


@pytest.mark.parametrize("seed", range(24))
def test_duals_hold_over_their_ranges_and_no_further(seed):
    data, explanation = explained(seed, ["glpk", "highs"][seed % 2])
    regret = explanation.regret
    assert sum(c.dual * c.limit for c in explanation.constraints) == approx(regret, abs=1e-7)
    for entry in explanation.constraints:
        assert {"<=": entry.dual >= 0, ">=": entry.dual <= 0, "==": True}[entry.sense]
        assert entry.dual == 0 or entry.slack == 0
        for end, outward in zip(entry.range, (-1, 1), strict=True):
            limit = entry.limit + 5 * outward if end is None else end
            promised = regret + entry.dual * (limit - entry.limit)
            assert moved(data, explanation, entry, limit) == approx(promised, abs=1e-7)
            if end is not None and (entry.kind != "bound" or end > 0):
                try:
                    beyond = moved(data, explanation, entry, end + outward)
                except ucp.ConflictError:
                    continue
                assert beyond < promised + entry.dual * outward - 1e-9


@pytest.mark.parametrize("seed", range(24))
def test_tightening_is_the_first_slope(seed):
    data, explanation = explained(seed)
    for entry in explanation.constraints:
        if entry.sense == "==" or entry.kind == "domination":
            assert entry.tightening is None
            continue
        limit = entry.limit + (1e-5 if entry.sense == ">=" else -1e-5)
        if entry.tightening is None:
            with pytest.raises(ucp.ConflictError):
                moved(data, explanation, entry, limit)
        else:
            slope = (explanation.regret - moved(data, explanation, entry, limit)) / 1e-5
            assert entry.tightening == approx(slope, abs=1e-5)


@pytest.mark.parametrize("seed", range(10))
def test_suggestions_match_a_cold_solve(seed):
    data, explanation = explained(seed)
    assert explanation.suggestions or explanation.regret == 0 or fixed_lead(data, explanation)
    for suggestion in explanation.suggestions:
        regrets = LiteralModel(data, [suggestion.constraint]).max_regrets()
        assert suggestion.minimax_regret == approx(min(regrets.values()), abs=1e-7)
        assert regrets[suggestion.action] == approx(suggestion.minimax_regret, abs=1e-7)


def fixed_lead(data, explanation):
    low, high = LiteralModel(data).range(f"ev({explanation.adversary}) - ev({explanation.action})")
    return low == approx(high)


@pytest.mark.parametrize("seed", range(4))
def test_the_dual_formulation_finds_the_same_regret(seed):
    data, explanation = explained(seed)
    bound, _ = dual_of(LiteralModel(data), explanation.action, explanation.adversary)
    assert bound == approx(explanation.regret, abs=1e-7)


def test_a_dual_of_zero_hides_nothing(examples):
    explanation = ucp.RegretModel(ucp.load(examples / "antidepressants.yaml")).explain()
    entry = next(c for c in explanation.constraints if c.name.startswith("anxiety_is_worse"))
    # Forcing anxiety above insomnia moves weight from response, where venlafaxine leads by
    # 51/96 - 45/100, to anxiety, where it trails by 10/100 - 7/102.
    assert entry.tightening == approx(51 / 96 - 45 / 100 + 10 / 100 - 7 / 102)
    assert entry.degenerate


def two_attributes(**keys):
    return ucp.Problem(
        attributes={x: {"values": {"good": 1, "bad": 0}} for x in "xy"},
        actions={"a": {"x": "good", "y": "bad"}, "b": {"x": "bad", "y": "good"}},
        **keys,
    )


def test_a_fresh_problem_gets_suggestions_that_help():
    explanation = ucp.RegretModel(two_attributes()).explain()
    assert explanation.minimax_regret == approx(1)
    assert explanation.suggestions[0].minimax_regret == approx(0)


def test_no_room_to_tighten_is_no_suggestion():
    model = ucp.RegretModel(two_attributes(constraints={"pinned": "0.7 <= pi(y) <= 0.7"}))
    explanation = model.explain("a")
    assert [c.name for c in explanation.constraints[:2]] == ["pinned.1", "pinned.2"]
    assert [c.tightening for c in explanation.constraints[:2]] == [None, None]
    assert explanation.suggestions == ()


def test_default_bounds_are_pointed_out_only_when_they_matter():
    assert ucp.RegretModel(two_attributes()).explain().regret_with_wider_bounds is None
    chosen = two_attributes(normalize=False, weights={"pi": [0, 1], "sigma": [0, 1]})
    assert ucp.RegretModel(chosen).explain().regret_with_wider_bounds is None
    explanation = ucp.RegretModel(two_attributes(normalize=False)).explain()
    assert explanation.regret_with_wider_bounds == approx(100)
    assert "default bounds" in str(explanation)


def test_curve_by_hand():
    # With 0.2 <= pi(y) <= t, "a" can lose 2t - 1, and "b" can lose 0.6. They cross at t = 0.8.
    model = ucp.RegretModel(two_attributes(constraints={"y": "0.2 <= pi(y) <= 0.9"}))
    curve = model.regret_curve("y.2")
    assert (curve.points[0].limit, curve.points[-1].limit) == approx((0.2, 1))
    for point in curve.points:
        assert point.minimax_regret == approx(min(max(2 * point.limit - 1, 0), 0.6), abs=1e-8)
    (change,) = curve.breakpoints
    assert (change.limit, change.below, change.above) == (approx(0.8, abs=1e-6), "a", "b")
    assert model.minimax_regret().regret == approx(0.6)
    with pytest.raises(ucp.ProblemError, match=r"y\.1"):
        model.regret_curve("y")


@pytest.mark.parametrize("seed", range(5))
def test_each_point_of_the_curve_matches_a_cold_solve(seed):
    data = constrained(seed, attributes=3, actions=3)
    sense = ["<=", ">=", "=="][seed % 3]
    curve = ucp.RegretModel(quietly(data)).regret_curve(f"ev(a0) - ev(a1) {sense} 0", steps=3)
    assert curve.points
    for point in curve.points[:: max(1, len(curve.points) // 6)]:
        regrets = LiteralModel(data, [f"ev(a0) - ev(a1) {sense} {point.limit!r}"]).max_regrets()
        assert point.minimax_regret == approx(min(regrets.values()), abs=1e-7)
        assert regrets[point.action] == approx(point.minimax_regret, abs=1e-7)


@pytest.mark.parametrize("seed", range(6))
def test_what_one_point_of_a_curve_lends_another_changes_no_regret(seed):
    problem = quietly(constrained(seed, attributes=4, actions=25))
    terms = problem.network.weight_names[0] if seed % 2 else "ev(a0) - ev(a1)"
    sense = ["<=", ">=", "=="][seed % 3]
    for point in ucp.RegretModel(problem).regret_curve(f"{terms} {sense} 0", 6).points[1:-1:2]:
        cold = ucp.RegretModel(problem)
        cold.add("moved", f"{terms} {sense} {point.limit!r}")
        assert point.minimax_regret == approx(cold.minimax_regret().regret, abs=1e-7)


@pytest.mark.parametrize("seed", range(12))
def test_loose_bounds_beside_small_limits_leave_the_solvers_agreeing(seed):
    wide = {"weights": {"pi": [0, 1e6], "sigma": [-1e6, 1e6]}}
    problem = quietly(constrained(seed, statements=6, attributes=6) | wide)
    first, second = (ucp.RegretModel(problem, solver).explain("a0") for solver in ("glpk", "highs"))
    assert first.regret == approx(second.regret, abs=1e-7)
    for pair in zip(first.constraints, second.constraints, strict=False):
        if pair[0].kind == "stated":
            assert pair[0].tightening == approx(pair[1].tightening, abs=1e-6)
