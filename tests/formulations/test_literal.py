import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ucp_opt as ucp
from formulations.literal import Infeasible, LiteralModel

# From the worst outcome up: steak and white 0, steak and red s, fish and red t, fish and white 1.
# Domination leaves 0 <= s <= t <= 1, and the surprise is always worth a half.
DINNER = {
    "attributes": {
        "dish": {"values": {"fish": 1, "steak": 0}},
        "wine": {
            "parents": ["dish"],
            "values": {"white": 1, "red": 0},
            "rows": [{"when": {"dish": "steak"}, "values": {"red": 1, "white": 0}}],
        },
    },
    "actions": {
        "harbour": {"dish": "fish", "wine": "red"},
        "grill": {"dish": "steak", "wine": "red"},
        "surprise": {"dish": {"fish": 0.5}, "wine": "white"},
    },
}
GLPSOL = pytest.param(
    "glpsol", marks=pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpsol")
)


@pytest.mark.parametrize("solver", ["highs", GLPSOL])
def test_regrets_worked_by_hand(solver):
    model = LiteralModel(DINNER, solver=solver)
    assert model.max_regrets() == pytest.approx({"harbour": 0.5, "grill": 1, "surprise": 0.5})
    assert model.pairwise_regret("harbour", "grill") == pytest.approx(0)  # with red, fish is better
    informed = LiteralModel(DINNER, ["ev(harbour) >= 0.4"], solver)
    assert informed.minimax_regret() == pytest.approx(0.1)
    assert informed.range("ev(harbour) + 1") == pytest.approx((1.4, 2))
    with pytest.raises(Infeasible):
        LiteralModel(DINNER, ["ev(grill) >= 2"], solver).minimax_regret()


def test_a_witness_is_held_to_the_rows():
    model = LiteralModel(DINNER)
    witness = dict.fromkeys(model.names.values(), 0.0) | {"pi(dish)": 1.0}
    assert model.violation(witness) == 0
    assert model.expected_utilities(witness) == {"harbour": 1, "grill": 0, "surprise": 0.5}
    assert model.violation(witness | {"pi(dish)": 0.75}) == 0.25
    tipped = {"pi(dish)": 0.5, "pi(wine | dish=fish)": 0.5, "pi(wine | dish=steak)": 0.75}
    assert model.violation(witness | tipped) == 0.25


def test_it_runs_by_itself(tmp_path):
    ucp.Problem.from_dict(DINNER).save(tmp_path / "dinner.yaml")
    command = [sys.executable, "-m", "formulations.literal", tmp_path / "dinner.yaml"]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert "1.0000000  grill" in done.stdout
