"""Limits, Ctrl-C and the counts of MILPs."""

import os
import signal
from contextlib import contextmanager

import pytest
from pytest import approx

import ucp_opt as ucp
from benchmarks.plans import knapsack
from tests.plans import enumerated
from ucp_opt.base import progress
from ucp_opt.plans import budget
from ucp_opt.plans.optima import Optima
from ucp_opt.regret_model import engine_of

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

CASES = [
    (lambda: enumerated.sets(2), "vertices"),
    (lambda: enumerated.sets(2), "one MILP"),
    (lambda: enumerated.outcomes_under_rules(2, 5), "sweeps"),
    (lambda: enumerated.integer_model(0), "vertices"),
]


def assert_true_bounds(case, model, found):
    listed = case.search(model)
    assert found.lower_bound <= listed.least_regret() + 1e-9
    assert found.regret >= listed.max_regret(case.row(found.plan)).regret - 1e-9


@pytest.mark.parametrize(("make", "method"), CASES)
def test_no_time_at_all_still_gives_a_plan_with_true_bounds(make, method):
    case = make()
    model = case.model(method)
    found = model.minimax_regret(time_limit=0)
    assert_true_bounds(case, model, found)
    assert found.lower_bound < found.regret
    assert "The bounds differ because the time limit" in str(found)
    case.check(model)


@pytest.mark.parametrize(("make", "method"), CASES)
def test_a_gap(make, method):
    case = make()
    model = case.model(method)
    found = model.minimax_regret(gap="60%")
    assert_true_bounds(case, model, found)
    assert found.regret - found.lower_bound <= 0.6 * found.regret
    case.check(model)


def test_milps_that_are_cut_short_get_longer(monkeypatch):
    monkeypatch.setattr(budget, "_FIRST_SLICE", 1e-4)
    case = enumerated.integer_model(0)
    case.check(case.model())


@pytest.fixture
def ctrl_c_after_one_milp(monkeypatch):
    first = Optima.first

    def interrupted(*arguments):
        first(*arguments)
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    monkeypatch.setattr(Optima, "first", interrupted)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


def test_ctrl_c_gives_the_best_plan_so_far(ctrl_c_after_one_milp):
    case = enumerated.sets(2)
    model = case.model("vertices")
    found = model.minimax_regret()
    assert "Ctrl-C" in found.unproved
    assert_true_bounds(case, model, found)


def test_ctrl_c_stops_an_analysis_that_has_no_use_for_bounds(ctrl_c_after_one_milp):
    with pytest.raises(KeyboardInterrupt):
        enumerated.sets(2).model("vertices").explain()


def test_the_bar_shows_both_bounds():
    notes = []

    @contextmanager
    def listen(label, total):
        yield lambda done, note="": notes.append((done, note))

    token = progress.listener.set(listen)
    try:
        enumerated.outcomes_under_rules(2, 5).model("sweeps").minimax_regret()
    finally:
        progress.listener.reset(token)
    assert notes and all(" to " in note for _, note in notes)
    assert [done for done, _ in notes] == sorted(done for done, _ in notes)


@pytest.mark.parametrize("keys", [{"time_limit": -1}, {"gap": 1}, {"gap": "soon"}])
def test_bad_limits(keys):
    with pytest.raises(ucp.ProblemError, match=r"time limit|gap"):
        enumerated.sets(2).model().minimax_regret(**keys)


def test_one_milp_for_each_objective_and_no_optimum_is_solved_twice():
    model = ucp.RegretModel(ucp.Problem.from_dict(knapsack(30, 4, 0)))
    first = model.minimax_regret()
    assert first.milp_solves == 5
    with model.assuming("pi(f0) >= pi(f1)"):
        assert model.minimax_regret().regret < first.regret
    before = engine_of(model).planner.solves
    assert model.minimax_regret().regret == approx(first.regret)
    assert engine_of(model).planner.solves <= before + 1
