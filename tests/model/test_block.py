import io

import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from benchmarks import problems


def test_two_blocks_in_one_model_are_independent(examples):
    problem = ucp.load(examples / "dinner.yaml")
    m = pyo.ConcreteModel()
    m.host, m.guest = ucp.UCPBlock(problem), ucp.UCPBlock(problem)
    m.guest.add("fussy", "ev(harbour) <= 0.25")
    m.total = pyo.Objective(
        expr=m.host.expression("ev(grill)") + m.guest.expression("ev(grill) + 2"),
        sense=pyo.maximize,
    )
    for model in (m, m.clone()):
        pyo.SolverFactory("appsi_highs").solve(model)
        # By domination the grill is worth no more than the harbour.
        assert pyo.value(model.total) == approx(1 + 0.25 + 2)
        assert pyo.value(model.guest.expression("ev(grill)")) == approx(0.25)
    m.guest.remove("fussy")
    assert len(m.guest.stated) == 0


def test_every_constraint_has_a_readable_name(examples):
    m = ucp.RegretModel(ucp.load(examples / "dinner.yaml")).pyomo
    names = {row.name for row in m.component_data_objects(pyo.Constraint)}
    assert names == {"domination[dish,fish,steak]", "normalization"}
    printed = io.StringIO()
    ucp.RegretModel(ucp.load(examples / "supplier.yaml")).pyomo.pprint(printed)
    assert "price_floor" in printed.getvalue()
    assert "pi[lead time,high,none]" in printed.getvalue()


def test_a_parent_of_many_children_needs_few_rows():
    m = ucp.RegretModel(ucp.Problem.from_dict(problems.hub(children=20))).pyomo
    assert len(m.domination) == 2
    assert len(m.excess_floor) <= 2 * 20 * 2


def test_too_many_rows_are_refused_before_they_are_made():
    levels = {"values": {"a": 2, "b": 1, "c": 0}}
    others = [f"z{n}" for n in range(16)]
    attributes = dict.fromkeys(["hub", *others], levels)
    attributes |= {
        y + z: levels | {"parents": ["hub", y, z]} for y in others for z in others if y < z
    }
    with pytest.raises(ucp.ProblemError, match=r'"hub".*limit'):
        ucp.RegretModel(ucp.Problem(attributes=attributes))
