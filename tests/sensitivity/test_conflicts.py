import pickle
import random

import pytest
from pytest import approx

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests.models import quietly
from tests.random_problems import random_problem, random_statement

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def conflict_of(problem):
    with pytest.raises(ucp.ConflictError) as caught:
        ucp.RegretModel(problem).minimax_regret()
    return caught.value


@pytest.mark.parametrize("seed", range(14))
def test_a_conflict_is_irreducible_and_its_repair_mends_it(seed):
    data, rng = random_problem(seed, attributes=3, normalize=True), random.Random(seed)
    statements = {}
    while LiteralModel(data, statements.values()).feasible():
        statements |= {f"c{len(statements) + n}": random_statement(rng, data) for n in range(6)}
    problem = quietly(data | {"constraints": statements})
    error = conflict_of(problem)
    blamed = [statements[name] for name in error.constraints]
    assert not LiteralModel(data, blamed).feasible()
    for spared in range(len(blamed)):
        assert LiteralModel(data, blamed[:spared] + blamed[spared + 1 :]).feasible()

    mended = []
    for name, statement in statements.items():
        links = problem.relations(statement)
        for number, link in enumerate(links, start=1):
            limit = error.repair.get(f"{name}.{number}" if len(links) > 1 else name, link.limit)
            mended.append(f"{link.terms} {link.sense} {limit!r}")
    assert LiteralModel(data, mended).feasible()


def test_a_contradicting_add_changes_nothing(examples):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    model.add("bystander", "pi(dish) >= 0.1")
    model.add("low", "2 * ev(harbour) <= 0.8")
    before = model.minimax_regret()
    with pytest.raises(ucp.ConflictError) as caught:
        model.add("high", "ev(harbour) >= 0.5")
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.constraints, error.structure) == (["low", "high"], [])
    assert error.repair == approx({"high": 0.4})  # a change of 0.1, against 0.2 for "low"
    assert list(model.constraints) == ["bystander", "low"] == list(model.pyomo.stated)
    assert model.minimax_regret().regret == approx(before.regret)


@pytest.mark.parametrize(
    ("statement", "structure"),
    [
        ("ev(grill) >= ev(harbour) + 0.2", ["domination"]),
        ("u(best) <= 0.5", ["normalization"]),
        ("sigma(dish) >= 2", ["bound"]),
        ("pi(dish) - pi(dish) >= 1", []),
    ],
)
def test_the_structure_that_takes_part_is_named(examples, statement, structure):
    data = ucp.load(examples / "dinner.yaml").to_dict() | {"constraints": {"mine": statement}}
    error = conflict_of(quietly(data))
    assert (error.constraints, error.structure) == (["mine"], structure)


def test_weights_in_money_point_to_normalize_false():
    attributes = {x: {"values": {"good": 1, "bad": 0}} for x in "xy"}
    actions = {"a": {"x": "good", "y": "bad"}}
    error = conflict_of(
        ucp.Problem(attributes=attributes, actions=actions, weights={"pi": [10, 90]})
    )
    assert (error.constraints, error.structure) == ([], ["normalization", "bound"])
    assert "normalize: false" in str(error)


def test_removing_the_culprit_from_a_contradictory_file_mends_the_model(examples):
    data = ucp.load(examples / "dinner.yaml").to_dict() | {"constraints": {"odd": "u(best) <= 0"}}
    model = ucp.RegretModel(quietly(data))
    with pytest.raises(ucp.ConflictError):
        model.minimax_regret()
    model.remove("odd")
    assert model.minimax_regret().regret == approx(0.5)


def test_a_problem_in_which_nothing_matters_says_so():
    flat = ucp.Problem(attributes={"x": {"values": {"a": 1, "b": 1}}}, actions={"a": {"x": "a"}})
    assert "all are alike" in str(conflict_of(flat))
