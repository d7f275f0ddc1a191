"""`Plans` and `from_objectives`, with values worked out by hand."""

import runpy

import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from ucp_opt.plans import methods

UP = {"values": {0: 0, 10: 1}}
TWO = ucp.Problem(attributes={"a": UP, "b": UP})


def split(scale=1.0):
    """Ten units between a and b."""
    m = pyo.ConcreteModel()
    m.a, m.b = pyo.Var(domain=pyo.NonNegativeReals), pyo.Var(domain=pyo.NonNegativeReals)
    m.room = pyo.Param(initialize=10 * scale, mutable=True)
    m.shared = pyo.Constraint(expr=m.a + m.b <= m.room)
    return m


def model_of(m, problem=TWO, **given):
    return ucp.RegretModel(problem, plans=ucp.Plans(m, {"a": m.a, "b": m.b} | given))


def test_an_even_split_and_only_load_changes_the_model():
    m = split()
    plans = ucp.Plans(m, {"a": m.a, "b": m.b})
    found = ucp.RegretModel(TWO, plans=plans).minimax_regret()
    assert (found.regret, found.lower_bound) == approx((0.5, 0.5))
    assert sorted(found.adversary_plan.values()) == approx([0, 10])
    assert (m.a.value, [c.name for c in m.component_objects()]) == (
        None,
        ["a", "b", "room", "shared"],
    )
    plans.load(found.plan)
    assert (m.a.value, m.b.value) == approx((5, 5))


def test_every_edit_is_honoured():
    m = split()
    model = model_of(m)
    assert model.minimax_regret().regret == approx(0.5)
    m.room = 30  # past the levels, value goes on along the line
    assert model.minimax_regret().regret == approx(1.5)
    m.a.setub(10)  # a loses 1 - a / 10, and b loses a / 10
    assert model.minimax_regret().plan == approx({"a": 5, "b": 25})
    m.a.domain, m.cap = pyo.Integers, pyo.Constraint(expr=m.a <= 1.5)
    m.a.setlb(0)
    assert model.minimax_regret().regret == approx(0.1)
    m.a.fix(1)
    assert model.minimax_regret().regret == 0


@pytest.mark.parametrize(
    ("middle", "regret"),
    # Concave: 1 - v(5). Convex: v(5) is still the most that both can have.
    [({"values": {0: 0, 5: 0.8, 10: 1}}, 0.2), ({"values": {0: 0, 5: 0.1, 10: 1}}, 0.9)],
)
def test_values_that_bend(middle, regret):
    problem = ucp.Problem(attributes={"a": middle, "b": middle})
    assert model_of(split(), problem).minimax_regret().regret == approx(regret)


def test_an_order_with_a_shape():
    """A concave value is at least the straight one, which is therefore the worst case."""
    concave = {"order": [10, 5, 0], "shape": "concave"}
    found = model_of(split(), ucp.Problem(attributes={"a": concave, "b": concave})).minimax_regret()
    assert (found.regret, found.unproved) == (approx(0.5), None)


def test_amounts_in_billions_beside_a_binary():
    m = split(1e8)
    m.open = pyo.Var(domain=pyo.Binary)
    m.gate = pyo.Constraint(expr=m.a <= 1e9 * m.open)
    wide = {"values": {0: 0, 1e9: 1}}
    problem = ucp.Problem(
        attributes={"a": wide, "b": wide, "site": {"values": {"open": 0, "shut": 1}}},
        constraints={"slight": "pi(site) <= 0.1"},
    )
    found = model_of(m, problem, site={"open": m.open}).minimax_regret()
    # With b's weight at 0.9 the loss is 0.1 + 0.9 x, and with a's at 1 it is 1 - x.
    assert (found.regret, found.plan["a"]) == approx((10 / 19, 9e9 / 19))


def test_continuous_plans_without_vertices_get_true_bounds(monkeypatch):
    monkeypatch.setattr(methods, "_BEFORE_BOUNDS", 0)
    model = model_of(split())
    found = model.minimax_regret()
    assert found.lower_bound <= 0.5 + 1e-9 <= found.regret + 2e-9 < 0.51
    assert (found.unproved is None) == (found.lower_bound == found.regret)


def test_no_dominated_plan_is_recommended():
    m = split()
    m.c = pyo.Var(bounds=(0, 1))
    problem = ucp.Problem(attributes=dict.fromkeys("abc", UP))
    found = model_of(m, problem, c=m.c).minimax_regret()
    assert found.plan == approx({"a": 5, "b": 5, "c": 1})
    assert found.adversary_plan["c"] == approx(1)


def test_the_regret_of_a_plan_of_ones_own():
    model = model_of(split())
    assert model.max_regret({"a": 7, "b": 1}).regret == approx(0.9)
    assert model.pairwise_regret({"a": 7, "b": 1}, {"a": 7, "b": 3}).regret == approx(0.2)
    with pytest.raises(ucp.ProblemError, match='breaks the constraint "shared"'):
        model.max_regret({"a": 7, "b": 4})


def test_from_objectives_uses_efficient_optima():
    m = split()
    m.first = pyo.Objective(expr=m.a + 100, sense=pyo.maximize, doc="The first aim")
    m.second = pyo.Objective(expr=-m.b)
    m.second.deactivate()
    m.a.setub(6)
    problem, plans = ucp.from_objectives(m, constraints={"even": "pi(first) == pi(second)"})
    first, second = problem.network.attributes
    assert (first.levels, first.description) == (("100", "106"), "The first aim")
    assert second.levels == ("-4", "-10")
    assert ucp.RegretModel(problem, plans=plans).minimax_regret().regret == approx(0, abs=1e-9)


def test_objectives_that_never_conflict():
    m = pyo.ConcreteModel()
    m.x = pyo.Var(domain=pyo.NonNegativeReals)
    m.aims = pyo.Objective(["cost", "waste"], rule=lambda m, aim: len(aim) * m.x)
    problem, plans = ucp.from_objectives(m)
    found = ucp.RegretModel(problem, plans=plans).minimax_regret()
    assert (found.regret, found.plan) == (0, {"x": 0})


def test_an_infeasible_model_names_its_conflict():
    m = split()
    m.idle, m.greedy = pyo.Constraint(expr=m.b <= 99), pyo.Constraint(expr=m.a >= 11)
    m.aim = pyo.Objective(expr=m.a)
    for attempt in (model_of(m).minimax_regret, lambda: ucp.from_objectives(m)):
        with pytest.raises(ucp.ConflictError, match="infeasible") as caught:
            attempt()
        assert caught.value.constraints == ["shared", "greedy"]


def test_an_unbounded_model_names_a_variable():
    m = split()
    m.shared.set_value(m.b <= 10)
    with pytest.raises(ucp.ProblemError, match=r'unbounded.*"a"'):
        model_of(m).minimax_regret()
    m.aim = pyo.Objective(expr=m.a, sense=pyo.maximize)
    with pytest.raises(ucp.ProblemError, match='objective "aim" improves without end'):
        ucp.from_objectives(m)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (lambda m: {"a": m.a}, "leave out b"),
        (lambda m: {"a": m.a * m.b, "b": m.b}, 'attribute "a": it is not linear'),
        (lambda m: {"a": m.a, "b": "m.b"}, "must be a linear Pyomo expression"),
        (lambda m: {"a": m.a, "b": m.b >= 1}, "must be a linear Pyomo expression"),
        (lambda m: {"a": m.a, "b": m.b, "c": m.b}, 'no attribute "c"'),
        (lambda m: {"a": m.a, "b": split().b}, "another Pyomo model"),
        (lambda m: {"a": m.a, "b": {0: m.a / 10, 10: m.b / 10}}, "exactly one level"),
        (lambda m: {"a": m.a, "b": {10: m.b}}, "exactly one level"),
    ],
)
def test_bad_attributes(given, message):
    m = split()
    with pytest.raises(ucp.ProblemError, match=message):
        ucp.RegretModel(TWO, plans=ucp.Plans(m, given(m))).minimax_regret()


def test_a_nonlinear_constraint_is_named():
    m = split()
    m.round = pyo.Constraint(expr=m.a**2 <= 4)
    with pytest.raises(ucp.ProblemError, match='constraint "round": it is not linear'):
        model_of(m)


def test_a_parent_needs_levels(examples):
    m = split()
    plans = ucp.Plans(m, {"dish": m.a, "wine": m.b})
    with pytest.raises(ucp.ProblemError, match="has parents or children"):
        ucp.RegretModel(ucp.load(examples / "dinner.yaml"), plans=plans)


def test_a_solver_that_ignores_integers_is_refused():
    class Relaxing:
        def solve(self, model, **keys):
            pyo.TransformationFactory("core.relax_integer_vars").apply_to(model)
            return pyo.SolverFactory("appsi_highs").solve(model, **keys)

    m = split(1.05)
    m.a.domain = m.b.domain = pyo.NonNegativeIntegers
    model = ucp.RegretModel(TWO, Relaxing(), plans=ucp.Plans(m, {"a": m.a, "b": m.b}))
    with pytest.warns(ucp.UCPWarning), pytest.raises(ucp.SolverError, match="not take integer"):
        model.minimax_regret()


def test_load_sets_all_or_nothing():
    m = split()
    with pytest.raises(ucp.ProblemError, match='no variable "c"'):
        ucp.Plans(m, {"a": m.a}).load({"a": 1, "c": 2})
    assert m.a.value is None


def test_the_dispatch_example_ends_within_its_bound(examples, capsys):
    found = runpy.run_path(str(examples / "dispatch.py"))
    m, spans = found["m"], {a.name: a.levels for a in found["problem"].network.attributes}
    utility = sum(
        found["manager"][f"pi({name})"] * m.component(name) / (float(best) - float(worst))
        for name, (worst, best) in spans.items()
    )
    chosen = pyo.value(utility)
    for name in spans:
        m.component(name).deactivate()
    m.truth = pyo.Objective(expr=utility, sense=pyo.maximize)
    pyo.SolverFactory("appsi_highs").solve(m, options={"mip_rel_gap": 0})
    assert pyo.value(utility) - chosen <= found["result"].regret + 1e-7 <= 0.01 + 1e-7
    assert "Recommended plan" in capsys.readouterr().out


def test_a_curve_ends_although_the_plan_changes_at_every_limit():
    """With pi(a) from t to 1, (10 - b, b) risks b / 10 and (1 - 2 t) (1 - b / 10)."""
    model = model_of(split())
    curve = model.regret_curve("pi(a) >= 0", steps=4)
    assert [point.minimax_regret for point in curve.points] == approx([1 / 2, 1 / 3, 0, 0, 0])
    assert (curve.breakpoints, "may change between" in str(curve)) == ((), True)
    assert ucp.make_report(model).minimax_regret == approx(0.5)
