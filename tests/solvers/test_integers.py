"""Integer programs: big Ms, gaps, limits and Ctrl-C."""

import itertools
import math
import os
import signal
import threading

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import ucp_opt as ucp
from ucp_opt.solvers import lp as lp_module
from ucp_opt.solvers.effort import Clock, Effort
from ucp_opt.solvers.integers import with_small_m
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program, Row

UP = {"values": {0: 0, 1: 1}}
PAIR = {"attributes": {"a": UP, "b": UP}, "actions": {"A": {"a": 1, "b": 0}, "B": {"a": 0, "b": 1}}}


def program(lower, upper, integer, *rows):
    rows = (Row.of(f"row {k}", np.array(a, float), *rest) for k, (a, *rest) in enumerate(rows))
    return Program(
        np.array(lower, float), np.array(upper, float), np.array(integer, bool), (*rows,)
    )


@pytest.mark.parametrize("big", [1, 1e4, 1e7, 1e9])
def test_an_either_or_is_the_worse_of_its_cases(solver, big):
    model = ucp.RegretModel(ucp.Problem(**PAIR), solver)
    m = model.pyomo
    m.z = pyo.Var(domain=pyo.Binary)
    m.either = pyo.Constraint(expr=m.pi["a"] >= 0.3 - big * m.z)
    m.other = pyo.Constraint(expr=m.pi["a"] >= 0.4 - big * (1 - m.z))
    # A loses pi(b) - pi(a) = 1 - 2 pi(a).
    assert model.max_regret("A").regret == approx(0.4, abs=1e-6)


def fixed_charge(big):
    """Gain x - 3 z - 2 y, where x needs the switch z, and y pays for any x over 1."""
    rows = ([1, -big, 0], "<=", 0), ([1, 0, -1], "<=", 1)
    return program([0, 0, 0], [math.inf, 1, math.inf], [0, 1, 0], *rows), np.array([1.0, -3, -2])


@pytest.mark.parametrize("big", [1e6, 1e10, 1e12])
def test_a_big_m_that_no_bound_can_shrink_gives_the_right_number(solver, big):
    found = LP(solver).optimum(*fixed_charge(big))
    assert (found.value, *found.point) == approx((0, 0, 0, 0), abs=1e-9)


def test_a_big_m_that_cannot_be_repaired_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(lp_module, "_REPAIRS", 1)
    with pytest.raises(ucp.SolverError, match=r'"row 0".*big M'):
        LP("glpk").optimum(*fixed_charge(1e12))


@pytest.mark.parametrize("name", ["glpk", "highs"])
def test_a_budget_is_kept_to_the_last_unit(name):
    costs = [6e10, 4e10 + 1, 3e10]
    found = LP(name).optimum(
        program([0] * 3, [1] * 3, [1] * 3, (costs, "<=", 1e11)), np.array([5.0, 4, 1])
    )
    assert found.point.tolist() == [1, 0, 1]


@pytest.mark.parametrize("seed", range(20))
def test_smaller_ms_keep_the_feasible_set(seed):
    rng = np.random.default_rng(seed)
    rows = []
    for _ in range(2):
        switches = rng.choice([0, 1e6, -1e6], 2)
        limit = switches.clip(0).sum() + rng.integers(-1, 3)
        sign = rng.choice([1, -1])
        dense = sign * np.append(rng.integers(-2, 3, 2), switches)
        rows.append((dense, "<=" if sign > 0 else ">=", sign * limit))
    before = program([0, 0, 0, 0], [3, 3, 1, 1], [0, seed % 2, 1, 1], *rows)
    points = np.array([*itertools.product(np.arange(0, 3.5, 0.5), range(4), (0, 1), (0, 1))])
    after = with_small_m(before)
    assert after.satisfied_by(points).tolist() == before.satisfied_by(points).tolist()


@pytest.mark.parametrize("name", ["appsi_highs", "pyomo:highs", "cbc"])
def test_pyomos_solvers_close_their_gap(name):
    if not pyo.SolverFactory(name.removeprefix("pyomo:")).available(exception_flag=False):
        pytest.skip(f"{name} is not installed")
    rng = np.random.default_rng(1)
    sizes = rng.integers(10_000, 90_000, 14)
    gains, room = sizes + rng.integers(0, 5, 14), sizes.sum() * 0.6
    sets = np.array([*itertools.product((0, 1), repeat=14)])
    knapsack = program([0] * 14, [1] * 14, [1] * 14, (sizes, "<=", room))
    best = (sets @ gains)[sets @ sizes <= room].max()
    assert LP(name).optimum(knapsack, gains.astype(float)).value == best


def market_split():
    """Too hard for any solver to finish: meet five sums of forty numbers as nearly as possible."""
    sizes = np.random.default_rng(0).integers(0, 100, (5, 40))
    rows = ((row, "<=", row.sum() // 2) for row in sizes)
    return program([0] * 40, [1] * 40, [1] * 40, *rows), sizes.sum(axis=0).astype(float)


def test_a_stopped_search_gives_a_true_bound(solver):
    hard, gains = market_split()
    found = LP(solver).incumbent(hard, gains, Effort(Clock(0.2)))
    assert found.bound == approx(hard.limits[1].sum(), abs=1)
    if found.best is not None:
        assert hard.satisfied_by(found.best.point[None]).all()
        assert found.best.value < found.bound


@pytest.mark.parametrize("name", ["glpk", "highs"])
def test_ctrl_c_reaches_an_integer_search(name):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    lp, timer = LP(name), threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            lp.optimum(*market_split())
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert lp.optimum(*fixed_charge(10)).value == 0


@pytest.mark.parametrize(
    ("name", "options", "limit"),
    [
        ("glpk", {"it_lim": 200}, "iteration limit"),
        ("glpk", {"tm_lim": 50}, "time limit"),
        ("highs", {"time_limit": 0.05}, "Time limit"),
    ],
)
def test_the_users_limits_reach_an_integer_search(name, options, limit):
    with pytest.raises(ucp.SolverError, match=limit):
        LP(name, options).optimum(*market_split())
