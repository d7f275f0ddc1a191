import re
import subprocess
import sys

import pytest
from pytest import approx

import ucp_opt as ucp
from benchmarks import problems
from tests.terminals import spawn
from ucp_opt.cli.main import COMMANDS


def test_solve_tells_a_person_what_is_at_stake(cli, examples):
    out = cli("solve", examples / "antidepressants.yaml").out
    assert "Recommended action: fluoxetine" in out
    assert "6.97% of the utility range" in out
    assert "venlafaxine" in out and "pi(response)" in out
    assert "200.4 in the problem's own units" in cli("solve", examples / "supplier.yaml").out


def test_json_keys(cli, examples):
    dinner = examples / "dinner.yaml"
    solved = cli("solve", dinner, "--all", "--json").json
    assert list(solved) == [
        *("action", "minimax_regret", "adversary", "witness", "lp_solves", "tied"),
        *("max_regret", "adversaries", "levels", "regret_in_money"),
    ]
    assert solved["max_regret"] == approx({"harbour": 0.5, "grill": 1, "surprise": 0.5})
    assert list(cli("compare", dinner, "--json").json) == [
        *("pairwise_regret", "at_least_as_good", "possibly_optimal", "necessarily_optimal"),
        "pool",
    ]
    assert cli("range", dinner, "ev(surprise)", "--json").json == {
        "expression": "ev(surprise)",
        "low": approx(0.5),
        "high": approx(0.5),
    }
    assert cli("range", dinner, "--json").json["high"]["pi(wine | dish=fish)"] == approx(1)
    explained = cli("explain", dinner, "--json", "--curve", "ev(harbour) >= 0").json
    assert list(explained) == [
        *("action", "adversary", "regret", "constraints", "suggestions"),
        *("recommended", "minimax_regret", "regret_with_wider_bounds", "curve"),
    ]
    assert list(explained["constraints"][0]) == [
        *("name", "kind", "sense", "limit", "slack", "dual", "range", "tightening"),
        *("degenerate", "terms"),
    ]
    assert list(explained["suggestions"][0]) == [
        *("constraint", "promised", "minimax_regret", "action", "tightens")
    ]


def test_exit_codes(cli, examples, tmp_path):
    dinner, clash = examples / "dinner.yaml", tmp_path / "clash.yaml"
    clash.write_text(dinner.read_text() + "constraints: {odd: u(best) <= 0.5}\n")
    for arguments, code, words in [
        (["solve", tmp_path / "absent.yaml"], 2, "absent.yaml"),
        (["explain", dinner, "--action", "gril"], 2, 'did you mean "grill"'),
        (["solve", dinner, "--answers", tmp_path / "typo.yaml"], 2, "no such answer file"),
        (["solve", clash], 3, "odd"),
        (["solve", dinner, "--solver", "cbk"], 4, "Available here: glpk, highs"),
        (["solve", dinner, "--solver-option", "it_lim=0"], 4, "iteration limit"),
    ]:
        run = cli(*arguments)
        assert (run.code, run.out) == (code, "")
        assert words in run.err


def modules_after(*arguments):
    script = (
        "import sys\nfrom ucp_opt.cli.main import main\n"
        "try: main(sys.argv[1:])\nexcept SystemExit: pass\nprint(*sys.modules, file=sys.stderr)"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_help_imports_no_solver(command):
    loaded = modules_after(*command, "--help")
    assert "argparse" in loaded
    assert not loaded & {"swiglpk", "highspy", "pyomo", "numpy"}


def test_solve_imports_nothing_heavy(examples):
    loaded = modules_after("solve", examples / "dinner.yaml")
    assert "swiglpk" in loaded
    assert not loaded & {"pyomo.environ", "scipy", "sympy", "pandas", "matplotlib", "rich"}


def test_long_work_shows_a_bar_and_stops_cleanly_on_ctrl_c(tmp_path):
    ucp.Problem.from_dict(problems.medium()).save(path := tmp_path / "medium.json")
    child = spawn("compare", path, "--json")
    child.expect(re.compile(r"Comparing pairs.*%", re.DOTALL))
    child.sendintr()
    rest = child.read()
    child.close()
    assert child.exitstatus == 130
    assert "Interrupted" in rest and "Traceback" not in rest
