"""Options, solver objects and threads."""

import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.contrib.appsi.solvers import Highs as AppsiHighs
from pytest import approx

import ucp_opt as ucp
from tests.solvers.test_integers import PAIR, fixed_charge, program
from ucp_opt.solvers import glpk
from ucp_opt.solvers.lp import LP

SQUARE = program([0, 0], [1, 1], [0, 0], ([1, 1], "<=", 1.5))


def contrib_highs():
    factory = pytest.importorskip("pyomo.contrib.solver.common.factory")
    return factory.SolverFactory("highs")


@pytest.mark.parametrize("make", [AppsiHighs, contrib_highs])
def test_native_solver_objects(make):
    lp = LP(make())
    found = lp.optimum(SQUARE, np.array([2.0, 1.0]), duals=True)
    assert (found.value, *found.duals) == approx((2.5, 1))
    assert lp.optimum(*fixed_charge(10)).value == approx(0)
    assert not lp.feasible(program([0], [1], [0], ([1], ">=", 2)))


def test_a_solver_object_keeps_its_own_options():
    solver = pyo.SolverFactory("appsi_highs")
    solver.options["random_seed"] = 7
    LP(solver, {"presolve": "off"}).optimum(*fixed_charge(10))
    assert dict(solver.options) == {"random_seed": 7}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("glpk", {"tol_dj": 0.01}),
        ("highs", {"mip_rel_gap": 0.01}),
        ("appsi_highs", {"mip_abs_gap": 1}),
    ],
)
def test_a_loosened_tolerance_warns_once(name, options):
    with pytest.warns(ucp.UCPWarning, match=f"{next(iter(options))}.*no longer proved") as caught:
        ucp.RegretModel(ucp.Problem(**PAIR), name, options).explain()
    assert len(caught) == 1


def test_a_gap_set_on_the_object_warns_too():
    solver = AppsiHighs()
    solver.config.mip_gap = 0.05
    with pytest.warns(ucp.UCPWarning, match="mip_gap=0.05"):
        LP(solver)


def test_other_options_do_not_warn():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        LP("highs", {"time_limit": 5, "mip_rel_gap": 0, "primal_feasibility_tolerance": 1e-10})


def test_highs_has_its_time_limit_for_each_lp():
    rng = np.random.default_rng(0)
    rows = ((row, "<=", 1) for row in rng.random((20, 20)))
    dense, lp = program([0] * 20, [1] * 20, [0] * 20, *rows), LP("highs", {"time_limit": 0.2})
    while lp._loaded.solver._lp.getRunTime() < 0.3:
        assert lp.optimum(dense, rng.random(20)).value > 0


@pytest.mark.parametrize("name", ["highs", "appsi_highs"])
def test_highs_takes_a_second_number_of_threads(name):
    for threads in (1, 2, 1):
        assert LP(name, {"threads": threads}).optimum(SQUARE, np.ones(2)).value == approx(1.5)


def test_glpk_with_memory_by_thread_touches_a_problem_only_in_its_own_thread(monkeypatch):
    monkeypatch.setattr(glpk, "_MEMORY_BY_THREAD", True)
    freed, delete = [], glpk.glp.glp_delete_prob
    lp = LP("glpk")
    first = lp._loaded.solver._lp
    monkeypatch.setattr(glpk.glp, "glp_delete_prob", lambda p: (freed.append(p), delete(p)))
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(lp.optimum, SQUARE, np.ones(2)).result().value == approx(1.5)
    assert lp._loaded.solver._lp is not first
    assert not any(each is first for each in freed)
    assert lp.optimum(SQUARE, np.ones(2)).value == approx(1.5)
    assert any(each is first for each in freed)


def test_an_unbounded_lp_names_a_column(solver):
    lp = LP(solver)
    lp.column_name = ["x", "y"].__getitem__
    with pytest.raises(ucp.SolverError, match='nothing limits "y"'):
        lp.optimum(program([0, 0], [1, np.inf], [0, 0], ([1, -1], "<=", 1)), np.ones(2))


@pytest.mark.parametrize(("name", "expected"), [("HiGHS", True), ("appsi_highs", False)])
def test_in_process_in_any_letter_case(name, expected):
    assert LP(name).in_process is expected
