import json
import pickle
import re
import shutil

import matplotlib
import pyomo.core as pyo
import pytest

import ucp_opt as ucp
from benchmarks import problems
from formulations.literal import LiteralModel
from tests.random_problems import random_problem
from ucp_opt.regret.possible import possibly_optimal
from ucp_opt.regret_model import search_of
from ucp_opt.report import budget

# u = p * price + q * quality with p + q = 1, so each figure can be worked by hand.
FLATS = {
    "attributes": {
        "price": {"values": {"low": 1, "high": 0}},
        "quality": {"values": {"good": 1, "poor": 0}},
    },
    "actions": {
        "cheap": {"price": "low", "quality": "poor"},
        "fine": {"price": "high", "quality": "good"},
        "mixed": {"price": {"low": 0.45}, "quality": {"good": 0.45}},
    },
    "constraints": {"floor": "pi(price) >= 0.2", "ceiling": "pi(price) <= 0.9"},
}
QUESTION = {"q": {"answers": {"yes": "pi(price) >= 0.5", "no": "pi(price) <= 0.5"}}}


def model_of(data=FLATS, **changes):
    return ucp.RegretModel(ucp.Problem.from_dict(data | changes))


def words(report):
    body = report.html().partition("<body>")[2]
    return " ".join(re.sub(r"<[^>]*>", "", body).split())


def test_a_problem_worked_by_hand():
    report = ucp.make_report(model_of())
    assert (report.action, report.adversary) == ("mixed", "cheap")
    assert report.max_regret == pytest.approx({"mixed": 0.45, "cheap": 0.6, "fine": 0.8})
    assert report.pairwise_regret["mixed"] == pytest.approx({"cheap": 0.45, "fine": 0.35})
    assert report.possibly_optimal == ["cheap", "fine"]
    price, quality = report.worth
    assert (price.best, price.worst) == ("low", "high")
    assert (price.low, price.high, price.worst_case) == pytest.approx((0.2, 0.9, 0.9))
    assert (quality.low, quality.high, quality.worst_case) == pytest.approx((0.1, 0.8, 0.1))
    assert report.curve.constraint == "ceiling"
    assert report.left_out == {}
    assert "mixed is not among them. It is a compromise" in words(report)


def test_the_regret_after_each_answer():
    model = model_of()
    model.add("first", "0.3 <= pi(price) <= 0.6", kind="answer")
    model.add("second", "pi(price) >= 0.55", kind="answer")
    before = model.constraints
    report = ucp.make_report(model)
    assert report.regret_before_answers == pytest.approx(0.45)
    assert [(step.name, step.action, step.minimax_regret) for step in report.answers] == [
        ("first", "fine", pytest.approx(0.2)),
        ("second", "cheap", 0),
    ]
    assert model.constraints == before
    assert "Choose cheap. The choice is settled" in words(report)
    assert list(report.figures()["answers"].axes[0].lines[0].get_ydata()) == pytest.approx(
        [0.45, 0.2, 0]
    )


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("seed", range(4))
def test_against_the_literal_model(seed):
    data = random_problem(seed)
    report, literal = ucp.make_report(model_of(data)), LiteralModel(data)
    assert report.max_regret == pytest.approx(literal.max_regrets(), abs=1e-6)
    for worth in report.worth:
        assert (worth.low, worth.high) == pytest.approx(literal.range(worth.expression), abs=1e-6)
        assert worth.low - 1e-6 <= worth.worst_case <= worth.high + 1e-6


def test_known_utilities_without_domination():
    # By its own row A prefers "a", yet the best outcome has "not a": 0 + 5 against 1 + 1.
    rows = [
        {"when": {"A": "a"}, "utilities": {"b": 1, "not b": 0}},
        {"when": {"A": "not a"}, "utilities": {"b": 5, "not b": 0}},
    ]
    attributes = {"A": {"utilities": {"a": 1, "not a": 0}}, "B": {"parents": ["A"], "rows": rows}}
    actions = {"x": {"A": "a", "B": "b"}, "y": {"A": "not a", "B": "b"}}
    actions["z"] = actions["y"]
    report = ucp.make_report(model_of({"attributes": attributes, "actions": actions}))
    assert [(w.best, w.worst, w.low, w.high) for w in report.worth] == [
        ("not a", "a", 3, 3),
        ("b", "not b", 4, 4),
    ]
    assert (report.questions, report.explanation) == ((), None)
    assert "Choose y." in words(report)
    assert "Exactly as good: z." in words(report)


def test_one_action():
    report = ucp.make_report(model_of(actions={"only": FLATS["actions"]["cheap"]}))
    assert list(report.figures()) == ["max_regret", "worth", "network"]
    assert "It is the only option" in words(report)


def test_constraints_written_in_pyomo():
    model = model_of()
    m = model.pyomo
    model.add("cap", m.pi["price"] <= 0.8)
    m.by_hand = pyo.Constraint(expr=m.pi["quality"] <= 0.75)
    text = words(ucp.make_report(model))
    assert "pi[price] &lt;= 0.8" in text
    assert "by_hand" in text

    m.pick = pyo.Var(domain=pyo.Binary)
    m.either = pyo.Constraint(expr=m.pi["price"] >= 0.7 * m.pick)
    assert "integer variables has no dual values" in words(ucp.make_report(model))


def test_many_actions_show_their_leaders_and_never_every_pair():
    model = model_of(problems.additive(300, attributes=4))
    report = ucp.make_report(model)
    assert model.lp_solves < 300 * 299 / 20
    everyone = model.max_regrets().max_regret
    assert report.max_regret == pytest.approx(dict(list(everyone.items())[:10]))
    assert report.adversary in report.pairwise_regret
    assert "Of the 300 options, 290 are left out" in words(report)
    assert len(ucp.make_report(model, top=3).max_regret) == 3


@pytest.mark.parametrize(
    ("work", "missing"),
    [(1, {"explanation", "questions", "possibly_optimal"}), (1.5e7, {"curve", "questions"})],
)
def test_a_small_budget_says_what_it_left_out(work, missing, monkeypatch):
    monkeypatch.setattr(budget, "_WORK", work)
    model = model_of(problems.conditional(5, 30))
    for number in range(4):
        model.add(f"answer {number}", f"ev(a{number}) <= 0.9", kind="answer")
    report, whole = ucp.make_report(model), ucp.make_report(model, full=True)
    assert set(report.left_out) == {"max_regret", "answers", *missing}
    text = words(report)
    assert all(sentence in text for sentence in report.left_out.values())
    assert set(whole.left_out) == {"max_regret"}
    for part, full in zip(report.answers, whole.answers, strict=True):
        assert part.minimax_regret in (None, pytest.approx(full.minimax_regret))


def test_one_action_at_a_time_finds_the_same_possibly_optimal_ones():
    names = list(problems.additive(40, attributes=3)["actions"])
    model = model_of(problems.additive(40, attributes=3))
    found = [name for a, name in enumerate(names) if possibly_optimal(search_of(model), [a])]
    assert found == model.compare(top=1).possibly_optimal
    assert 1 < len(found) < len(names)


def test_figures_hold_the_data(tmp_path):
    figures = ucp.make_report(model_of()).figures()
    assert list(figures) == ["max_regret", "pairwise_regret", "curve", "worth", "network"]
    bars = figures["max_regret"].axes[0].patches
    assert [bar.get_width() for bar in bars] == pytest.approx([0.45, 0.6, 0.8])
    for name, figure in figures.items():
        figure.savefig(tmp_path / f"{name}.png")
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_the_page_survives_pickling_and_ignores_the_users_style():
    report = ucp.make_report(model_of())
    with matplotlib.rc_context({"text.usetex": True, "axes.grid": True, "savefig.bbox": "tight"}):
        styled = pickle.loads(pickle.dumps(report)).html()
    assert styled == report.html()


def test_every_solver_gives_the_same_leaders(solver):
    model = ucp.RegretModel(ucp.Problem.from_dict(FLATS | {"questions": QUESTION}), solver)
    report = ucp.make_report(model)
    assert report.max_regret == pytest.approx({"mixed": 0.45, "cheap": 0.6, "fine": 0.8})
    assert report.questions[0].improvement == pytest.approx(0.45)


def test_the_command_prints_json(examples, cli, tmp_path):
    run = cli("report", examples / "dinner.yaml", "-o", tmp_path / "page.html", "--json")
    assert json.loads(run.out)["minimax_regret"] == pytest.approx(0.5)
    assert (tmp_path / "page.html").read_text("utf-8").startswith("<!doctype html>")


@pytest.mark.parametrize(
    ("output", "extra", "message"),
    [
        ("dinner.yaml", [], "is an input"),
        ("data.csv", [], "name it"),
        ("page.pdf", [], "print it from a browser"),
        ("nowhere/page.html", [], "folder does not exist"),
        (".", [], "is a folder"),
        ("page.html", ["--top", "0"], "1 or more"),
    ],
)
def test_the_command_refuses_a_slip(output, extra, message, examples, cli, tmp_path):
    file = shutil.copy(examples / "dinner.yaml", tmp_path)
    run = cli("report", file, "-o", tmp_path / output, *extra)
    assert (run.code, message in run.err) == (2, True)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [
        (examples / "dinner.yaml").read_bytes()
    ]


def test_a_page_names_a_table_without_its_folder(tmp_path):
    (tmp_path / "t.csv").write_text("name,x\nfirst,1\nsecond,\nthird,0\n", "utf-8")
    path = tmp_path / "p.yaml"
    path.write_text("attributes: {x: {order: [1, 0]}}\ncatalog: {file: t.csv, missing: skip}\n")
    with pytest.warns(ucp.UCPWarning):
        (notice,) = ucp.make_report(ucp.RegretModel(ucp.load(path))).notices
    assert " of t.csv " in notice
