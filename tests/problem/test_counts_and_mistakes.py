import pickle

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.definition.mistakes import Mistakes, read_mistakes

ATTRIBUTES = {"cure": {"order": ["yes", "no"]}, "pain": {"order": ["none", "mild", "bad"]}}


def trial(cure="yes", pain="none", **keys):
    actions = {"drug": {"cure": cure, "pain": pain}, "wait": {"cure": {"yes": 0.2}, "pain": "none"}}
    return ucp.Problem(**{"attributes": ATTRIBUTES, "actions": actions} | keys)


def lottery(*chances):
    outcomes = [{"cure": cure, "pain": "none"} for cure in ("yes", "no")]
    branches = [{"p": p, "outcome": outcome} for p, outcome in zip(chances, outcomes, strict=False)]
    return trial(actions={"drug": branches})


def test_counts_are_exact_fractions_that_keep_their_sample_size():
    actions = trial(
        {"yes": "37 of 101"}, {"none": "900 out of 1,000", "bad": "100 of 1000"}
    ).actions
    assert actions.probabilities[0][0].tolist() == [37 / 101, 64 / 101]
    assert actions.probabilities[1][0].tolist() == [0.9, 0, 0.1]
    assert {x: own.tolist() for x, own in actions.sample_sizes.items()} == {
        0: [101, 0],
        1: [1000, 0],
    }


def test_every_way_of_writing_survives_and_is_told_apart(tmp_path):
    problems = [
        *(trial({"yes": p}) for p in ("1 of 3", "2 of 6", "1/3", "0 of 5", "5 of 5")),
        *(lottery(*ps) for ps in (["1 of 3", "2 of 3"], ["1/3", "2/3"], ["4 of 4"])),
        *(trial(mistakes=m) for m in ("none", "typical", {"blur": 0, "slips": "1/3"})),
    ]
    for problem in problems:
        problem.save(tmp_path / "saved.yaml")
        copy = pickle.loads(pickle.dumps(ucp.load(tmp_path / "saved.yaml")))
        assert [other for other in problems if other == copy] == [problem]


def test_counts_are_drawn_from_their_dirichlet():
    rng = np.random.default_rng(0)
    actions = trial({"yes": "3 of 10"}, {"none": "4 of 5", "mild": "1 of 5"}).actions
    draws = [actions.redrawn(rng).probabilities for _ in range(3000)]
    cure, pain = (np.array([draw[x] for draw in draws]) for x in (0, 1))
    assert cure[:, 0, 0].mean() == pytest.approx(4 / 12, abs=0.01)  # Beta(4, 8)
    assert cure[:, 0, 0].var() == pytest.approx(4 * 8 / (12**2 * 13), rel=0.1)
    assert pain[:, 0].mean(axis=0) == pytest.approx([5 / 8, 2 / 8, 1 / 8], abs=0.01)
    assert (cure[:, 1, 0] == 0.2).all()
    branches = lottery("0 of 2", "2 of 2").actions
    mean = np.mean([branches.redrawn(rng).chances for _ in range(3000)], axis=0)
    assert mean == pytest.approx([1 / 4, 3 / 4], abs=0.015)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: trial({"yes": "5 of 4"}), "no less than the first"),
        (lambda: trial({"yes": "0 of 0"}), "above 0"),
        (lambda: trial({"yes": "1.5 of 4"}), "whole numbers"),
        (lambda: trial({"yes": "1 of 2", "no": 0.5}), "mix counts"),
        (lambda: trial({"yes": "1 of 2", "no": "2 of 4"}), "counts of 2 and of 4"),
        (lambda: trial(pain={"none": "199 of 200"}), "add up to 199 of 200"),
        (lambda: lottery("100 of 200", "99 of 200"), "its branches add up to 199 of 200"),
    ],
)
def test_faulty_counts_are_refused(build, message):
    with pytest.raises(ucp.ProblemError, match=message):
        build()


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("None", None),
        ({"blur": 0, "slips": "0%"}, None),
        ("typical", Mistakes(0.03, 0.05)),
        ({"blur": "3%", "slips": "5%"}, Mistakes(0.03, 0.05)),
        ({"slips": 0.1}, Mistakes(0.03, 0.1)),
        ("blur=6%,slips=1/10", Mistakes(0.06, 0.1)),
        ("{blur: 6%, slips: 0}", Mistakes(0.06, 0)),
        (Mistakes(0.01, 0.02), Mistakes(0.01, 0.02)),
    ],
)
def test_mistakes(value, expected):
    assert read_mistakes(value) == trial(mistakes=value).mistakes == expected


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("some", "Write none, typical or"),
        (True, "Write none, typical or"),
        ({"blur": 3}, "write 3%"),
        ({"slips": -0.1}, "at least 0"),
        ({"slip": 0.1}, 'did you mean "slips"'),
        ("blur=1%, blur=2%", "twice"),
    ],
)
def test_faulty_mistakes_are_refused(value, message):
    with pytest.raises(ucp.ProblemError, match=message):
        trial(mistakes=value)
