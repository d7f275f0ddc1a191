"""The pages on catalogues and limits, and the cars example, say what the product does."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from ucp_opt.base import limits
from ucp_opt.cli.main import main

ROOT = Path(__file__).parents[2]


def block(language):
    page = (ROOT / "docs" / "catalogues.md").read_text("utf-8")
    return re.search(rf"```{language}\n(.*?)```", page, re.DOTALL)[1]


@pytest.fixture(autouse=True)
def bikes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("bikes.csv").write_text(block("csv"), "utf-8")


def test_the_commands_write_the_file_shown():
    assert [main(shlex.split(line)[1:]) for line in block("sh").splitlines()] == [0, 0]
    assert block("yaml") in Path("bikes.yaml").read_text("utf-8")


def test_the_python_example_runs():
    with pytest.warns(ucp.UCPWarning, match="left out 1 of 2"):
        exec(block("python"), names := {})
    assert list(names["problem"].actions.names) == ["Alder"]


def test_the_refusal_is_quoted_truly():
    Path("bikes.csv").write_text("model;price\nAlder;1,249")
    with pytest.raises(ucp.ProblemError) as caught:
        ucp.Problem(attributes={"price": {"values": {0: 1, 2000: 0}}}, catalog="bikes.csv")
    assert str(caught.value) == block("text").strip()


def test_every_limit_is_documented():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    rows = re.findall(r"\| ([\d,]+) \| `(\w+)` \|", page)
    documented = {name: int(figure.replace(",", "")) for figure, name in rows}
    assert documented == {name: value for name, value in vars(limits).items() if name.isupper()}


@pytest.mark.filterwarnings("ignore:The 'convert_dates' keyword")
def test_the_cars_example_agrees_with_the_literal_model():
    with pytest.warns(ucp.UCPWarning, match="left out 14 of 406"):
        example = runpy.run_path(str(ROOT / "examples" / "cars.py"))
    result = example["result"]
    literal = LiteralModel(example["problem"]).pairwise_regret(result.action, result.adversary)
    assert result.regret == pytest.approx(literal)
