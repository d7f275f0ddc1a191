"""The README, the manual and the examples do what they show."""

import itertools
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

import ucp_opt as ucp

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *ROOT.glob("formulations/*.md")]

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    ignored = shutil.ignore_patterns("*.answers.yaml")
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=ignored)
    monkeypatch.chdir(tmp_path)


def assert_shown(cli, block):
    command, *shown = block.splitlines()
    run = cli(*shlex.split(command)[2:])
    assert run.code == 0
    printed = [line.split() for line in run.out.splitlines()]
    for line in shown:
        assert line == "..." or line.split() in printed


@pytest.mark.parametrize(
    "page", ["README.md", "docs/commands.md", "docs/duals.md", "docs/solvers.md"]
)
def test_commands_print_what_is_shown(cli, page):
    assert blocks(page, "console")
    for block in blocks(page, "console"):
        assert_shown(cli, block)


def test_the_tutorial(cli):
    page = "docs/tutorial.md"
    assert blocks(page, "csv") == [Path("examples/flats.csv").read_text("utf-8")]
    assert Path("examples/flats.yaml").read_text("utf-8").endswith(blocks(page, "yaml")[0])
    shutil.copy("examples/flats.csv", ".")
    start, *rest = blocks(page, "console")
    assert_shown(cli, start)
    shutil.copy("examples/flats.yaml", ".")
    for block in rest:
        assert_shown(cli, block)
    assert "Station Road" in Path("flats.html").read_text("utf-8")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_examples_run(page, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert "At worst" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("choose_a_drug.py", ["action: fluoxetine", "action: placebo"]),
        ("swap_solvers.py", ["GLPK", "HiGHS", "Northfield, regret 200.386667"]),
    ],
)
def test_scripts_run(script, words, capsys):
    runpy.run_path(f"examples/{script}")
    printed = capsys.readouterr().out
    assert all(word in printed for word in words)


def test_the_purchasing_example_finds_the_regret_of_its_order():
    found = runpy.run_path("examples/purchasing.py")
    price, order, model = found["PRICE"], found["order"], ucp.RegretModel(found["problem"])
    assert sum(price[s] * order[s] for s in price) <= found["BUDGET"]
    leads = [
        model.range(
            " + ".join(f"{n - order[s]} * ev({s})" for s, n in zip(price, lots, strict=True))
        )
        for lots in itertools.product(range(found["LOTS"] + 1), repeat=len(price))
        if sum(lots) == found["LOTS"]
        and sum(n * p for n, p in zip(lots, price.values(), strict=True)) <= found["BUDGET"]
    ]
    assert found["regret"] == pytest.approx(max(lead.high for lead in leads), rel=1e-3)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
