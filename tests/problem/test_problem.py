"""Expected utilities against enumerated outcomes, and problems as values that can be saved."""

import itertools
import math
import pickle

import numpy as np
import pytest

import ucp_opt as ucp
from tests.random_problems import random_known_problem, random_problem

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def outcomes(problem):
    return list(itertools.product(*map(range, problem.network.sizes)))


def chances(problem, row):
    branches = problem.actions.branches(row)
    return np.array(
        [
            sum(p * math.prod(v[n] for v, n in zip(vs, each, strict=True)) for p, vs in branches)
            for each in outcomes(problem)
        ]
    )


@pytest.mark.parametrize("seed", range(25))
def test_expectations_and_marginals_match_enumeration(seed):
    problem = ucp.Problem.from_dict(random_problem(seed, normalize=False))
    network, every = problem.network, outcomes(problem)
    utilities = np.array([network.coefficients(outcome) for outcome in every])
    for row, name in enumerate(problem.actions.names):
        joint = chances(problem, row)
        assert problem.expected_values[row] == pytest.approx(joint @ utilities)

        given = dict(enumerate(every[joint.argmax()][: 1 + seed % 2]))
        joint *= [all(outcome[x] == level for x, level in given.items()) for outcome in every]
        joint /= joint.sum()
        pairs = zip(network.attributes, given.values(), strict=False)
        condition = ", ".join(f"{a.name}={a.levels[level]}" for a, level in pairs)
        stated = problem.linear(f"ev({name} | {condition})")
        assert stated.coefficients == pytest.approx(joint @ utilities)

        for x, attribute in enumerate(network.attributes):
            marginal = np.zeros(attribute.table.shape)
            for outcome, p in zip(every, joint, strict=True):
                marginal[network.context(x, outcome), outcome[x]] += p
            assert problem.actions.marginals(x, [row, row], given)[1] == pytest.approx(marginal)


@pytest.mark.parametrize("seed", range(15))
def test_best_and_worst_of_known_utilities_need_no_domination(seed):
    problem = ucp.Problem.from_dict(random_known_problem(seed, falloff=1))
    weights = problem.network.layout.bounds()[0]
    utilities = [problem.network.coefficients(outcome) @ weights for outcome in outcomes(problem)]
    assert problem.linear("u(best)").at(weights) == pytest.approx(max(utilities))
    assert problem.linear("u(worst)").at(weights) == pytest.approx(min(utilities))


@pytest.mark.parametrize("seed", range(25))
def test_copies_are_equal(seed, tmp_path):
    problem = ucp.Problem.from_dict((random_problem if seed % 3 else random_known_problem)(seed))
    path = tmp_path / ("saved.json" if seed % 2 else "saved.yaml")
    problem.save(path)
    copies = [ucp.load(path), ucp.Problem(**problem.to_dict()), pickle.loads(pickle.dumps(problem))]
    for other in copies:
        assert other == problem
        assert hash(other) == hash(problem)
        assert np.array_equal(other.expected_values, problem.expected_values)


def awkward():
    return {
        "title": "yes: # no",
        "weights": {"pi": [0, 2.5]},
        "attributes": {
            "NO": {"values": {"007": 1, "null": 0.1, "a: b": 0}, "weights": {"sigma": [-1, 1]}},
            "size": {"parents": ["NO"], "values": {1: 0, 3: 1}},
        },
        "actions": {"café\n日": {"NO": "null", "size": 2.5}},
        "constraints": {"<<": "pi(NO) >= 1/3"},
        "questions": {"q": {"text": "Well?", "cost": 0.5, "answers": {"on": "pi(NO) <= 1"}}},
    }


def test_awkward_names_and_every_key_are_saved(tmp_path):
    problem = ucp.Problem(**awkward())
    problem.save(tmp_path / "saved.yaml")
    assert ucp.load(tmp_path / "saved.yaml") == problem
    assert problem.to_dict()["actions"] == awkward()["actions"]


@pytest.mark.parametrize(
    "change",
    [
        {"title": "other"},
        {"normalize": False},
        {"weights": {"pi": [0, 2]}},
        {"constraints": {}},
        {"questions": {}},
        {"actions": {"café\n日": {"NO": "null", "size": 2.6}}},
    ],
)
def test_any_change_makes_a_problem_unequal(change):
    assert ucp.Problem(**awkward() | change) != ucp.Problem(**awkward())


def test_a_problem_cannot_be_changed():
    data = awkward()
    problem = ucp.Problem.from_dict(data)
    data["constraints"].clear()
    problem.to_dict()["constraints"].clear()
    problem.linear("u(best)").coefficients[:] = 9
    assert problem == ucp.Problem(**awkward())
    assert problem.linear("u(best)").coefficients.max() == 1
    with pytest.raises(AttributeError):
        problem.title = "other"
    with pytest.raises(ValueError, match="read-only"):
        problem.expected_values[0, 0] = 1


def test_questions_may_be_objects():
    question = ucp.Question("q", "Well?", {"on": "pi(NO) <= 1"}, cost=0.5)
    assert ucp.Problem(**awkward() | {"questions": {"q": question}}) == ucp.Problem(**awkward())


def test_actions_from_a_data_frame(tmp_path):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"name": ["a", "b"], "NO": ["007", "null"], "size": [1.0, 2.5]})
    attributes = awkward()["attributes"]
    problem = ucp.Problem(attributes=attributes, actions=frame)
    written = {"a": {"NO": "007", "size": 1}, "b": {"NO": "null", "size": 2.5}}
    assert problem == ucp.Problem(attributes=attributes, actions=written)
    problem.save(tmp_path / "saved.yaml")
    assert ucp.load(tmp_path / "saved.yaml") == problem

    both = ucp.Problem(attributes=attributes, actions={"c": written["a"]}, catalog=frame)
    assert both == ucp.Problem(attributes=attributes, actions={"c": written["a"], **written})
    with pytest.raises(ucp.ProblemError, match="both have a"):
        ucp.Problem(attributes=attributes, actions={"a": written["a"]}, catalog=frame)
