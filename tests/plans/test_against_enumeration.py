"""Every method against a list of all the plans, before and after answers."""

import itertools

import numpy as np
import pytest
from pytest import approx

from benchmarks.plans import configuration
from formulations import plans as single_milp
from tests.plans import enumerated
from ucp_opt import RegretModel
from ucp_opt.plans import by_sweeps, sweep_tree
from ucp_opt.plans.vertices import vertices
from ucp_opt.regret_model import search_of
from ucp_opt.solvers.program import Program, Row

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

SPACES = {
    "sets": (enumerated.sets, 8),
    "outcomes": (lambda seed: enumerated.outcomes_under_rules(seed, 3), 2),
    "amounts": (enumerated.integer_model, 3),
    "conditional": (lambda seed: enumerated.integer_model(seed, conditional=True), 1),
    "lots": (enumerated.lots, 2),
}


@pytest.mark.parametrize("method", ["vertices", "one MILP"])
@pytest.mark.parametrize(
    ("space", "seed"),
    [(name, seed) for name, (_, count) in SPACES.items() for seed in range(count)],
)
def test_general_methods(space, seed, method):
    case = SPACES[space][0](seed)
    model = case.model(method)
    case.check_through_answers(model)
    assert search_of(model).method.name == method


@pytest.mark.parametrize("seed", range(20))
def test_sweeps(seed):
    case = enumerated.outcomes_under_rules(seed, 5)
    model = case.model("sweeps")
    case.check_through_answers(model)
    assert search_of(model).method.name == "sweeps"


@pytest.mark.parametrize(
    ("module", "limit", "method"),
    [(by_sweeps, "_OPENED", "sweeps"), (sweep_tree, "_BOXES", "one MILP")],
)
def test_a_tree_that_grows_too_wide_hands_over(module, limit, method, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    case = enumerated.outcomes_under_rules(1)
    model = case.model("sweeps")
    case.check_through_answers(model)
    assert search_of(model).method.name == method


def test_sweeps_are_not_trusted_without_domination():
    case = enumerated.outcomes_under_rules(1, 3)
    model = case.model()
    model.pyomo.domination.deactivate()
    case.check(model)
    assert search_of(model).method.name != "sweeps"


def test_every_solver(solver):
    case = enumerated.integer_model(1)
    case.check(case.model(solver=solver))


def test_the_single_milp_as_it_is_usually_written_agrees():
    problem, banned = configuration(0, attributes=5, rules=4, answers=4)
    found = RegretModel(problem).minimax_regret()
    bounds = single_milp.max_regret(problem, found.plan, banned)
    assert found.regret > 0.01
    assert (bounds.low, bounds.high) == approx((found.regret, found.regret), abs=1e-6)


@pytest.mark.parametrize("seed", range(15))
def test_vertices_against_every_choice_of_binding_rows(seed):
    """Small whole coefficients make most of these polytopes degenerate."""
    rng = np.random.default_rng(seed)
    inside = np.full(4, 0.25)
    normals = np.vstack([rng.integers(-1, 2, (4, 4)), np.eye(4), -np.eye(4)]).astype(float)
    limits = np.append(np.ceil(2 * normals[:4] @ inside) / 2, [0.5] * 4 + [0] * 4)
    rows = [Row.of("", a, "<=", b) for a, b in zip(normals[:4], limits, strict=False)]
    rows.append(Row.of("", np.ones(4), "==", 1))
    program = Program(np.zeros(4), np.full(4, 0.5), np.zeros(4, bool), tuple(rows))
    right = set()
    for binding in map(list, itertools.combinations(range(len(normals)), 3)):
        if abs(np.linalg.det(matrix := np.vstack([normals[binding], np.ones(4)]))) > 0.5:
            point = np.linalg.solve(matrix, np.append(limits[binding], 1))
            if (normals @ point <= limits + 1e-9).all():
                right.add(tuple(point.round(9)))
    found = vertices(program, np.arange(4), inside, 100)
    assert sorted(map(tuple, found.round(9))) == sorted(right)
