"""Every solver gives the same answers."""

import gc
from concurrent.futures import ThreadPoolExecutor

import pyomo.environ as pyo
import pytest
import swiglpk
from pytest import approx

import ucp_opt as ucp
from benchmarks import problems
from formulations.literal import LiteralModel
from tests.models import constrained, quietly
from ucp_opt.solvers.external import External

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def assert_valid_duals(explanation, reference):
    assert (explanation.action, explanation.adversary) == (reference.action, reference.adversary)
    total = sum(entry.dual * entry.limit for entry in explanation.constraints)
    assert total == approx(reference.regret, rel=1e-6, abs=1e-6)
    known = {entry.name: entry for entry in reference.constraints}
    for entry in explanation.constraints:
        assert {"<=": entry.dual >= 0, ">=": entry.dual <= 0, "==": True}[entry.sense]
        if entry.name in known:
            assert entry.tightening == approx(known[entry.name].tightening, abs=1e-6)
            if entry.degenerate is None and known[entry.name].degenerate is None:
                assert entry.range == approx(known[entry.name].range, abs=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_same_regrets_and_valid_duals(solver, seed):
    problem = quietly(constrained(seed))
    model, reference = ucp.RegretModel(problem, solver), ucp.RegretModel(problem)
    assert model.max_regrets().max_regret == approx(LiteralModel(problem).max_regrets(), abs=1e-6)
    assert model.compare().possibly_optimal == reference.compare().possibly_optimal
    assert_valid_duals(model.explain("a0"), reference.explain("a0"))


def test_the_supplier_problem(solver, examples):
    problem = ucp.load(examples / "supplier.yaml")
    model = ucp.RegretModel(problem, solver)
    assert_valid_duals(model.explain(), ucp.RegretModel(problem).explain())
    assert model.regret_curve("price_floor", steps=1).points[0].action == "Northfield"


def test_same_verdict_on_contradictions(solver, examples):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"), solver)
    model.add("edge", "ev(grill) >= ev(harbour)")  # feasible, with no room to spare
    model.add("low", "ev(grill) <= 0.3")
    with pytest.raises(ucp.ConflictError) as caught:
        model.add("high", "ev(harbour) >= 0.3001")
    assert caught.value.constraints == ["edge", "low", "high"]
    assert model.minimax_regret().regret == approx(0, abs=1e-6)


def test_an_unbounded_regret_is_an_error(solver, examples):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"), solver)
    model.pyomo.normalization.deactivate()
    model.pyomo.pi["dish"].setub(None)
    with pytest.raises(ucp.SolverError, match="unbounded"):
        model.max_regret("grill")


@pytest.mark.parametrize("name", ["appsi_highs", "highs", "glpk"])
def test_a_solver_object(name, examples):
    if not pyo.SolverFactory(name).available(exception_flag=False):
        pytest.skip(f"this Pyomo has no working solver {name}")
    problem = ucp.load(examples / "antidepressants.yaml")
    model = ucp.RegretModel(problem, pyo.SolverFactory(name))
    assert_valid_duals(model.explain(), ucp.RegretModel(problem).explain())


def test_duals_are_found_for_a_solver_that_reports_none(examples, monkeypatch):
    monkeypatch.setattr(External, "duals", lambda self: None)
    problem = ucp.load(examples / "supplier.yaml")
    found = ucp.RegretModel(problem, "appsi_highs").explain()
    assert_valid_duals(found, ucp.RegretModel(problem).explain())


def test_a_wrong_point_is_never_reported(examples, monkeypatch):
    point = External.point
    monkeypatch.setattr(External, "point", lambda self: point(self) / 2)
    with pytest.raises(ucp.SolverError, match="breaks a constraint"):
        ucp.RegretModel(ucp.load(examples / "dinner.yaml"), "appsi_highs").minimax_regret()


def test_options_reach_the_solver_and_a_stopped_solve_gives_no_number(solver):
    options = {
        "glpk": {"it_lim": 1},
        "highs": {"simplex_iteration_limit": 1},
        "pyomo:glpk": {"no-such-flag": 1},
        "cbc": {"maxIterations": 1, "presolve": "off"},
    }
    model = ucp.RegretModel(quietly(problems.conditional(10, 5)), solver, options[solver])
    with pytest.raises(ucp.SolverError):
        model.minimax_regret()


@pytest.mark.parametrize(
    ("solver", "options"),
    [("glpk", {"meth": 99}), ("glpk", {"tol_bnd": 0}), ("glpk", {"x": 1}), ("highs", {"x": 1})],
)
def test_bad_options_are_refused_before_the_solver_aborts(solver, options, examples):
    with pytest.raises(ucp.ProblemError, match="option"):
        ucp.RegretModel(ucp.load(examples / "dinner.yaml"), solver, options)


def test_models_in_two_threads_do_not_disturb_each_other(solver):
    cases = [quietly(constrained(seed)) for seed in range(4)]
    expected = [LiteralModel(problem).minimax_regret() for problem in cases]
    models = [ucp.RegretModel(problem, solver) for problem in cases]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda model: model.minimax_regret().regret, models))
    assert found == approx(expected, abs=1e-6)


def test_a_dropped_model_frees_its_solver(examples):
    def blocks():
        gc.collect()
        count = swiglpk.intArray(1)
        swiglpk.glp_mem_usage(count, None, None, None)
        return count[0]

    problem = ucp.load(examples / "supplier.yaml")
    ucp.RegretModel(problem).minimax_regret()
    before, model = blocks(), ucp.RegretModel(problem)
    model.compare()
    assert blocks() > before
    del model
    assert blocks() == before
