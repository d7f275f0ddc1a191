"""The pages on problem files and exports say what the product does."""

import re
import shlex
from pathlib import Path

import pytest

import ucp_opt as ucp
from ucp_opt.cli.main import main

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def dinner(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dinner.yaml").write_text(blocks("problem-files.md", "yaml")[0])


@pytest.mark.parametrize(
    ("page", "written"), [("problem-files.md", "small.yaml"), ("exports.md", "pair.lp")]
)
def test_the_python_examples_run(page, written):
    pytest.importorskip("pandas")
    exec("\n".join(blocks(page, "python")), {})
    assert Path(written).exists()


def test_the_commands_run():
    commands = blocks("exports.md", "sh")[0].splitlines()
    assert [main(shlex.split(command)[1:]) for command in commands] == [0, 0, 0, 0]


def test_the_mistakes_are_quoted_truly():
    text = Path("dinner.yaml").read_text().replace("red, price: 55", "rose, price: 55")
    Path("dinner.yaml").write_text(text.replace("p: 1/2", "p: 0.4", 1))
    with pytest.raises(ucp.ProblemError) as caught:
        ucp.load("dinner.yaml")
    quoted = blocks("problem-files.md", "text")[-1]
    assert sorted(str(caught.value).splitlines()) == quoted.splitlines()


def test_a_free_sigma_absorbs_the_parents_spacing():
    data = ucp.load("dinner.yaml").to_dict() | {"constraints": {}}
    for sigma, ends in ([0, 1], (-0.8, 0.2)), ([0, 0], (0, 0)):
        data["attributes"]["wine"]["weights"] = {"sigma": sigma}
        model = ucp.RegretModel(ucp.Problem.from_dict(data))
        found = model.range("u(worst, dish=pasta) - 0.8 * u(worst, dish=fish)")
        assert (found.low, found.high) == pytest.approx(ends, abs=1e-9)
