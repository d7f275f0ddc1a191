import json

import pytest

import ucp_opt as ucp
from tests.enumeration import pair
from ucp_opt.cli.main import main

ACTIONS = {"actions": {"one": {"A": "a", "B": "b"}, "two": {"A": "not_a", "B": {"b": 0.5}}}}


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, data, *flags):
        ucp.Problem.from_dict(data).save(tmp_path / "problem.yaml")
        code = main([command, str(tmp_path / "problem.yaml"), "--json", *flags])
        out, err = capsys.readouterr()
        return code, json.loads(out) if out else err

    return run


def test_check_exits_with_1_only_for_an_invalid_network(run):
    code, result = run("check", pair([1, 0], [1.5, 2.5]))
    assert (code, result["valid"], len(result["violations"][0]["pairs"])) == (1, False, 2)
    code, result = run("check", pair([0.1, 0], [5.1, 5]))
    assert (code, result["valid"], result["dominates"]) == (0, True, False)


@pytest.mark.parametrize(
    "given", [["A=a", "B=not_b"], ["A=a", "--given", "B=not_b"], ["A=a, B=not_b"]]
)
def test_best_takes_given_levels(run, given):
    _, result = run("best", pair([0.1, 0], [5.1, 5]), "--given", *given)
    assert (result["outcome"], result["utility"]) == ({"A": "a", "B": "not_b"}, 1)


@pytest.mark.parametrize("given", ["x=y=(low)", '"x=y"="(low)"'])
def test_given_names_may_hold_any_sign(run, given):
    data = {"attributes": {"x=y": {"values": {"high": 1, "(low)": 0}}}}
    assert run("best", data, "--given", given)[1]["outcome"] == {"x=y": "(low)"}


@pytest.mark.parametrize(
    ("given", "message"),
    [(["A"], 'no "="'), (["A=c"], 'no level "c"'), (["A=a", "A=not_a"], "both")],
)
def test_bad_given_levels_exit_with_2(run, given, message):
    code, said = run("best", pair([0, 0], [0, 0]), "--given", *given)
    assert code == 2 and message in said


def test_decide(run):
    _, result = run("decide", pair([0.1, 0], [5.1, 5]) | ACTIONS, "--all")
    assert (result["action"], len(result["stages"])) == ("two", 2)
    assert result["expected_utility"] == pytest.approx({"one": 1.1, "two": 5.05})


def test_decide_points_to_solve_while_weights_are_unknown(run):
    code, said = run("decide", {"attributes": {"A": {"values": {"a": 1, "b": 0}}}})
    assert code == 2 and "ucp-opt solve" in said
