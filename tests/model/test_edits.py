"""Edits made directly on `model.pyomo`. Here "a" can lose pi(y) - pi(x) = 2 pi(y) - 1."""

import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from ucp_opt.regret_model import search_of


def two_attributes(solver="glpk"):
    problem = ucp.Problem(
        attributes={x: {"values": {"good": 1, "bad": 0}} for x in "xy"},
        actions={"a": {"x": "good", "y": "bad"}, "b": {"x": "bad", "y": "good"}},
        constraints={"cap": "pi(y) <= 0.9"},
    )
    model = ucp.RegretModel(problem, solver)
    assert greatest_y(model) == approx(0.9)  # and now there is something to go stale
    return model, model.pyomo


def greatest_y(model):
    return (model.max_regret("a").regret + 1) / 2


def test_bounds_and_fixed_values():
    model, m = two_attributes()
    m.pi["y"].setub(0.7)
    assert greatest_y(model) == approx(0.7)
    m.pi["y"].setub(None)
    assert greatest_y(model) == approx(0.9)
    m.pi["x"].fix(0.4)
    assert greatest_y(model) == approx(0.6)
    m.pi["x"].set_value(0.25)
    assert greatest_y(model) == approx(0.75)
    explanation = model.explain("a")
    assert sum(c.dual * c.limit for c in explanation.constraints) == approx(0.5)
    m.pi["x"].unfix()
    assert greatest_y(model) == approx(0.9)


def test_a_variable_fixed_before_the_first_solve_can_be_freed(examples):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    model.pyomo.pi["wine", "fish"].fix(0)
    assert model.minimax_regret().regret == 0
    model.pyomo.pi["wine", "fish"].unfix()
    assert model.minimax_regret().regret == approx(0.5)


def test_constraints_added_changed_deactivated_and_deleted():
    model, m = two_attributes()
    m.stated["cap"].deactivate()
    assert greatest_y(model) == approx(1)
    m.stated["cap"].activate()
    m.extra = pyo.Block()
    m.extra.own = pyo.Constraint(expr=pyo.inequality(0.2, m.pi["x"], 0.9))
    assert greatest_y(model) == approx(0.8)
    assert [c.name for c in model.explain("a").constraints if c.kind == "stated"] == [
        *("cap", "extra.own.1", "extra.own.2")
    ]
    m.extra.own.set_value(m.pi["y"] <= 3 * m.pi["x"])
    assert greatest_y(model) == approx(0.75)
    m.extra.deactivate()
    assert greatest_y(model) == approx(0.9)
    del m.stated["cap"]
    assert greatest_y(model) == approx(1)


def test_parameters_and_named_expressions():
    model, m = two_attributes()
    m.p = pyo.Param(initialize=0.8, mutable=True)
    m.e = pyo.Expression(expr=m.pi["y"])
    for edit in (
        lambda: m.add_component("own", pyo.Constraint(expr=m.e <= m.p)),
        lambda: m.own.set_value(m.pi["y"] / m.p <= 1),
        lambda: m.own.set_value(m.pi["y"] - m.p + 0 * m.pi["x"] <= 0),
        lambda: (m.own.deactivate(), m.pi["y"].setub(m.p)),
    ):
        edit()
        for value in (0.6, 0.85, 0.7):
            m.p = value
            assert greatest_y(model) == approx(value)
    m.pi["y"].setub(1)
    model.add("named", m.e <= 0.6)
    m.e.set_value(0.75 * m.pi["y"])
    assert greatest_y(model) == approx(0.8)


def test_new_variables():
    model, m = two_attributes()
    m.t = pyo.Var(bounds=(0, 0.3))
    model.add("link", m.pi["y"] <= 0.5 + m.t)
    assert greatest_y(model) == approx(0.8)
    assert "t upper bound" in [c.name for c in model.explain("a").constraints]
    assert model.range(m.t).high == approx(0.3)
    m.t.fix(0.25)
    m.product = pyo.Constraint(expr=m.t * m.pi["y"] <= 0.15)
    assert greatest_y(model) == approx(0.6)
    m.t.unfix()
    with pytest.raises(ucp.ProblemError, match=r'"product".*not linear'):
        model.minimax_regret()


def test_integer_variables_are_never_relaxed(solver):
    model, m = two_attributes(solver)
    m.steps = pyo.Var(domain=pyo.NonNegativeIntegers)
    m.grid = pyo.Constraint(expr=m.pi["y"] == 0.25 * m.steps)
    assert greatest_y(model) == approx(0.75)
    with pytest.raises(ucp.ProblemError, match="integer"):
        model.explain()
    with pytest.raises(ucp.ConflictError):
        model.add("between", "0.55 <= pi(y) <= 0.7")
    m.steps.domain = pyo.NonNegativeReals
    assert greatest_y(model) == approx(0.9)


def test_without_domination_the_best_outcome_bounds_nothing():
    levels = {"values": {"good": 1, "bad": 0}}
    actions = {f"a{n}": {"x": {"good": n / 10}, "y": "good"} for n in range(11)}
    problem = ucp.Problem(
        attributes={"x": levels, "y": levels | {"parents": ["x"]}}, actions=actions, normalize=False
    )
    model = ucp.RegretModel(problem)
    assert model.max_regret("a10").regret == 0
    model.pyomo.domination.deactivate()
    assert model.max_regret("a10").regret == approx(2)  # pi and sigma of y, given a bad x
    assert search_of(model).ideal is None


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda m: pyo.Constraint(expr=m.pi["x"] ** 2 <= 1), "not linear"),
        (lambda m: pyo.Constraint(expr=1e300 * m.pi["x"] <= 1), "limit"),
        (lambda m: pyo.Constraint(expr=m.pi["x"] <= float("nan")), "nan"),
        (lambda m: pyo.SOSConstraint(var=m.pi, sos=1), "SOSConstraint"),
        (lambda m: pyo.Constraint(expr=two_attributes()[1].pi["x"] <= m.pi["x"]), "another"),
    ],
)
def test_what_an_lp_cannot_hold_is_refused(edit, words):
    model, m = two_attributes()
    m.odd = edit(m)
    with pytest.raises(ucp.ProblemError, match=words):
        model.minimax_regret()
    m.del_component("odd")
    assert greatest_y(model) == approx(0.9)


def test_crossed_bounds_are_a_conflict_and_a_negative_pi_a_mistake():
    model, m = two_attributes()
    m.sigma["x"].bounds = 2, 1
    with pytest.raises(ucp.ConflictError, match="bounds, for x"):
        model.minimax_regret()
    m.sigma["x"].bounds = 0, 1
    m.pi["x"].fix(-1, skip_validation=True)
    with pytest.raises(ucp.ProblemError, match="never negative"):
        model.minimax_regret()


def test_a_constraint_added_to_a_deactivated_or_deleted_container_counts():
    model, m = two_attributes()
    m.stated.deactivate()
    with model.assuming("pi(y) <= 0.95"):
        assert greatest_y(model) == approx(0.95)
    assert greatest_y(model) == approx(1)
    m.del_component("stated")
    model.add("cap", m.pi["y"] < 0.6)
    assert greatest_y(model) == approx(0.6)


def test_a_variable_that_nothing_uses_any_more_is_forgotten():
    model, m = two_attributes()
    m.whole, m.crossed, m.t = (
        pyo.Var(domain=pyo.Binary),
        pyo.Var(bounds=(2, 1)),
        pyo.Var(bounds=(0, 0.8)),
    )
    with model.assuming(m.pi["y"] <= 0.7 * m.whole):
        model.add("link", m.pi["y"] <= m.t)
        assert greatest_y(model) == approx(0.7)
    with pytest.raises(ucp.ConflictError):
        model.add("odd", m.pi["y"] <= m.crossed)
    assert model.range(3 * m.whole - m.t).high == approx(3)
    assert model.explain("a").regret == approx(0.6)


def test_the_named_constraints_follow_edits():
    model, m = two_attributes()
    m.stated["cap"].set_value(m.pi["x"] >= 3)
    with pytest.raises(ucp.ConflictError) as caught:
        model.minimax_regret()
    assert "pi(y) <= 0.9" not in str(caught.value)
    del m.stated["cap"]
    assert model.constraints == {}
    model.add("cap", "pi(y) <= 0.8")
    with pytest.raises(ucp.ProblemError, match='no constraint "CAP"'):
        model.remove("CAP")
    assert greatest_y(model) == approx(0.8)


def test_constraints_of_one_name_are_kept_apart():
    model, m = two_attributes()
    m.cap = pyo.Constraint(expr=m.pi["x"] >= 0.3)
    m.own = pyo.Constraint(expr=m.pi["x"] >= 0.2)
    with pytest.raises(ucp.ProblemError, match="already"):
        model.add("own", "pi(y) <= 1")
    model.add("normalization", "pi(x) <= 2")
    assert {(c.name, c.kind, c.terms) for c in model.explain("a").constraints} == {
        ("cap", "stated", "pi(y)"),
        ("cap (Pyomo)", "stated", "pi(x)"),
        ("own", "stated", "pi(x)"),
        ("normalization", "stated", "pi(x)"),
        ("normalization", "normalization", "u(best)"),
    }
