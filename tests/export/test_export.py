"""Other programs read the exported files, and find the same regret and the same names."""

import json
import re
import shutil
import subprocess
from xml.etree import ElementTree

import highspy
import pyomo.core as pyo
import pytest

import ucp_opt as ucp
from tests.random_problems import random_known_problem, random_problem
from ucp_opt.cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

NAMES = [
    *("lead time", "lead_time", "Lead Time", "café", "cafe", "日本語", "end", "info", "1e5", "\\"),
    *('5" <b>&amp; \\N', "a:b=c|(d)", "100% $_#{^~}--", "two\nlines\x1b", "x" * 300, "x" * 301),
]


def awkward():
    attributes = {name: {"values": {name: 1, "other": 0}} for name in NAMES}
    for child, parent in zip(NAMES[1::2], NAMES[::2], strict=True):
        attributes[child]["parents"] = [parent]
    return ucp.Problem(
        title=NAMES[12] + NAMES[13],
        attributes=attributes,
        actions={name: {x: {x: 0.9 if x == name else 0.3} for x in NAMES} for name in NAMES[10:14]},
        constraints={name: f"0.01 <= pi(end) <= 0.{50 + n}" for n, name in enumerate(NAMES)},
    )


def run(program, *arguments, folder=None):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    command = [program, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read_with_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def highs(path):
    solver = read_with_highs(path)
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue()


def glpsol(path):
    report = path.with_suffix(".txt")
    run("glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o", report)
    return float(re.search(r"OPTIMAL\nObjective: .* = (\S+)", report.read_text())[1])


def cbc(path):
    report = path.with_suffix(".txt")
    run("cbc", path, "solve", "solution", report)
    return float(re.match(r"Optimal - objective value (\S+)", report.read_text())[1])


@pytest.fixture(params=[highs, glpsol, cbc])
def reader(request):
    return request.param


@pytest.fixture(params=["lp", "mps"])
def regret_in_file(request, reader, tmp_path):
    suffix = request.param

    def regret(model, *pair):
        ucp.export_model(model, tmp_path / f"pair.{suffix}", *pair)
        (tmp_path / "pair.txt").unlink(missing_ok=True)
        optimum = reader(tmp_path / f"pair.{suffix}")
        return pytest.approx(optimum if suffix == "lp" else -optimum, abs=1e-6, rel=1e-6)

    return regret


def test_random_problems(regret_in_file):
    for seed in range(10):
        data = (random_problem if seed % 4 else random_known_problem)(seed)
        model = ucp.RegretModel(ucp.Problem.from_dict(data))
        assert regret_in_file(model) == model.minimax_regret().regret
        assert regret_in_file(model, "a1") == model.max_regret("a1").regret
        assert regret_in_file(model, "a2", "a0") == model.pairwise_regret("a2", "a0").regret


def test_awkward_names(regret_in_file):
    model = ucp.RegretModel(awkward())
    assert regret_in_file(model) == model.minimax_regret().regret > 0.01


def test_edits_to_the_pyomo_model_are_exported(regret_in_file):
    two = {"values": {"good": 1, "bad": 0}}
    actions = {"a": {"x": "bad", "y": "good"}, "b": {"x": "good", "y": "bad"}}
    model = ucp.RegretModel(ucp.Problem(attributes={"x": two, "y": two}, actions=actions))
    m = model.pyomo
    m.normalization.deactivate()
    m.tenths = pyo.Var(domain=pyo.NonNegativeIntegers)
    m.free, m.negative = pyo.Var(), pyo.Var(bounds=(None, -1))
    m.steps = pyo.Constraint(expr=10 * m.pi["x"] == m.tenths)
    m.between = pyo.Constraint(expr=(-3, m.free - m.negative, -0.25))
    m.cap = pyo.Constraint(expr=m.pi["x"] <= m.free + 2)
    m.pi["y"].fix(0.2)
    # pi(x) is at most -1 - 0.25 + 2, and a whole number of tenths.
    assert regret_in_file(model, "a", "b") == 0.7 - 0.2


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_labels_are_unique_and_the_legend_gives_the_names(suffix, tmp_path):
    problem, path = awkward(), tmp_path / f"pair.{suffix}"
    ucp.export_model(problem, path)
    lp = read_with_highs(path).getLp()
    labels = [*lp.col_names_, *lp.row_names_]
    assert len({label.lower() for label in labels}) == len(labels) > 80
    assert "pi(lead_time)" in labels
    assert "stated(end.2)" in labels
    assert "pi(cafe,Lead_Time.other) is pi(café | Lead Time=other)" in path.read_text("utf-8")


def test_graphviz_draws_every_name_and_edge(tmp_path):
    ucp.export_model(awkward(), tmp_path / "net.dot")
    drawing = ElementTree.fromstring(run("dot", "-Tsvg", tmp_path / "net.dot"))
    texts = {text.text for text in drawing.iterfind(".//{*}text")}
    assert {name for name in NAMES if name.isprintable()} <= texts
    assert {r"two\nlines\x1b", "café ≻ other"} <= texts
    assert len(drawing.findall(".//{*}g[@class='edge']")) == len(NAMES) // 2


def test_latex_compiles_whatever_the_names_hold(tmp_path):
    ucp.export_model(awkward(), tmp_path / "model.tex")
    run("pdflatex", "-interaction=nonstopmode", "-draftmode", "model.tex", folder=tmp_path)
    assert "Missing character" not in (tmp_path / "model.log").read_text(errors="replace")


@pytest.fixture
def dinner(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def save(**constraints):
        ucp.Problem(
            attributes={"dish": {"values": {"fish": 3, "soup": 2.5, "steak": 1}}},
            actions={"grill": {"dish": "steak"}, "harbour": {"dish": "fish"}},
            constraints=constraints,
        ).save("dinner.yaml")
        return ["export", "dinner.yaml", "-o"]

    return save


def test_latex_states_the_model(dinner, tmp_path):
    assert main([*dinner(at_most="2 * pi(dish) <= 3"), "model.tex"]) == 0
    text = (tmp_path / "model.tex").read_text()
    assert r"$\text{soup} \mapsto 0.75$" in text
    assert r"$\text{at}\_\text{most}$:\quad $2\,\pi_{\text{dish}} \le 3$" in text
    assert r"$\mathrm{EV}(\text{harbour}) = \pi_{\text{dish}}$" in text


def test_the_command_names_the_pair(dinner, capsys):
    assert main([*dinner(), "pair.LP", "--action", "Grill", "--json"]) == 0
    written = {"file": "pair.LP", "format": "lp", "action": "grill", "rival": "harbour"}
    assert json.loads(capsys.readouterr().out) == written


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["dinner.yaml"], "must end in .lp"),
        (["net.dot", "--action", "grill"], "only to .lp"),
        (["pair.lp", "--rival", "gril"], 'did you mean "grill"'),
        (["nowhere/pair.lp"], "folder does not exist"),
    ],
)
def test_refusals_write_nothing(dinner, arguments, says, capsys, tmp_path):
    assert main([*dinner(), *arguments]) == 2
    assert says in capsys.readouterr().err
    assert [path.name for path in tmp_path.iterdir()] == ["dinner.yaml"]


def test_a_contradiction_can_be_exported_for_a_named_pair(dinner):
    command = dinner(never="pi(dish) <= 0.5")
    assert main([*command, "pair.lp"]) == 3
    assert main([*command, "pair.lp", "--action", "grill", "--rival", "harbour"]) == 0
    assert main([*command, "net.dot"]) == 0
