"""Problem files with plans, through every command."""

import re
from pathlib import Path

import highspy
import pytest
from pytest import approx

import ucp_opt as ucp
from tests.test_manual import assert_shown, blocks
from ucp_opt.elicitation.respondents import draw_weights, reply
from ucp_opt.report.profile import contrasts

UP = {"values": {0: 0, 10: 1}}
TRIO = {
    "choose": "several",
    "attributes": {"a": UP, "b": UP},
    "actions": {"P": {"a": 10, "b": 0}, "Q": {"a": 0, "b": 9}, "R": {"a": 6, "b": 3}},
    "columns": {"cost": {"P": 4, "Q": 4, "R": 3}},
    "require": {"budget": "total(cost) <= 8.5", "liked": "not chosen(P) or count() > 1"},
}


@pytest.fixture
def trio(tmp_path):
    ucp.Problem(**TRIO).save(path := tmp_path / "trio.yaml")
    return path


def test_solve(cli, trio):
    """P + Q is (10, 9), P + R is (16, 3) and Q + R is (6, 12)."""
    found = cli("solve", trio, "--json").json
    assert (found["plan"], found["adversary_plan"]) == (["P", "Q"], ["P", "R"])
    assert (found["minimax_regret"], found["lower_bound"]) == approx((0.6, 0.6))
    assert (found["action"], found["slack"]) == ("P + Q", {"budget": 0.5, "liked": None})
    printed = cli("solve", trio).out
    assert "Its adversary drops Q, and adds R." in printed
    assert re.search(r"a +10 in all +16 in all", printed)


def test_the_other_exact_commands(cli, trio):
    ranking = cli("solve", trio, "--all", "--json").json["max_regret"]
    assert ranking == approx({"P + Q": 0.6, "P + R": 0.9, "Q + R": 1.0})
    explained = cli("explain", trio, "--action", "Q + R", "--json").json
    assert sum(c["dual"] * c["limit"] for c in explained["constraints"]) == approx(1.0)
    assert cli("compare", trio, "--json").json["pairwise_regret"]["P + R"]["P + Q"] == approx(0.6)
    assert cli("range", trio, "ev(P) + ev(R)", "--json").json["low"] == approx(0.3)


def test_what_covers_only_a_pool_says_so(cli, trio):
    assert "pool" in cli("compare", trio).out
    assert cli("compare", trio, "--json").json["pool"] is True
    with pytest.raises(ucp.ProblemError, match="too many to write out"):
        ucp.load(trio).symbolic_regret("P")


def test_the_ranking_has_a_heading_for_each_column(cli, trio):
    assert cli("solve", trio, "--csv").out.splitlines() == [
        "rank,action,max regret,adversary,a,b,count()",
        "1,P + Q,0.6,P + R,10,9,2",
    ]


def test_a_suggestion_leaves_out_what_both_plans_share(cli, trio):
    suggested = [s["constraint"] for s in cli("explain", trio, "--json").json["suggestions"]]
    assert any(text.startswith("ev(R) - ev(Q) <=") for text in suggested)


def test_an_exported_pair_of_plans_has_their_regret(cli, trio, tmp_path):
    run = cli("export", trio, "-o", path := tmp_path / "pair.lp", "--action", "Q + R", "--json")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(path))
    solver.run()
    assert (run.json["rival"], solver.getObjectiveValue()) == ("P + R", approx(1.0))


def test_sets_of_different_sizes_are_contrasted_by_their_attributes():
    model = ucp.RegretModel(ucp.Problem(**TRIO))
    found = contrasts(model, ["P", "R"], ["Q"])
    assert {verdict: [each.label for each in own] for verdict, own in found.items()} == {
        "gains": ["a"],
        "gives up": ["b"],
        "differs": [],
    }


def test_a_profile_says_which_actions_each_plan_takes():
    model = ucp.RegretModel(ucp.Problem(**TRIO))
    table = ucp.profile(model, ["P", "Q"], [["P", "R"]]).to_frame().set_index("")
    assert table.loc[["P", "Q", "R"]].to_numpy().tolist() == [
        ["taken", "taken"],
        ["taken", "-"],
        ["-", "taken"],
    ]


def test_minimax_improvement_is_among_all_plans():
    """With pi(a) at 0.5 or more, P + R never loses. Below that, P + Q loses 0.3 and Q + R 0.05."""
    half = ucp.Question("half", "Which?", {"a": "pi(a) >= 0.5", "b": "pi(a) <= 0.5"})
    (ranked,) = ucp.rank_questions(ucp.Problem(**TRIO), [half]).questions
    assert [a.minimax_regret for a in ranked.answers.values()] == approx([0, 0.05])
    assert ranked.improvement == approx(0.55)


def test_a_plan_that_breaks_a_requirement_has_no_regret(cli, trio):
    run = cli("explain", trio, "--action", "P")
    assert (run.code, "does not meet liked" in run.err) == (2, True)


@pytest.mark.parametrize(
    ("keys", "at_fault"),
    [
        (
            TRIO
            | {
                "require": {
                    "x": "chosen(P)",
                    "y": "chosen(Q)",
                    "z": "count() < 2",
                    "w": "count() > 1",
                }
            },
            ["z", "w"],
        ),
        (
            {
                "choose": "outcome",
                "attributes": {"a": UP, "b": UP},
                "require": {"x": "a == 10", "idle": "b == 0 or a == 10", "y": "a < 10"},
            },
            ["x", "y"],
        ),
    ],
)
def test_no_plan_names_a_smallest_set(cli, tmp_path, keys, at_fault):
    ucp.Problem(**keys).save(path := tmp_path / "none.yaml")
    run = cli("solve", path)
    assert (run.code, re.findall(r"^ +(\w+):", run.err, re.MULTILINE)) == (3, at_fault)


@pytest.mark.parametrize("mistakes", ["none", "typical"])
@pytest.mark.parametrize("name", ["projects.yaml", "bicycle.yaml"])
def test_an_interview_and_its_saved_answers(cli, examples, tmp_path, name, mistakes):
    problem, answers = ucp.load(examples / name), tmp_path / "answers.yaml"
    model = ucp.RegretModel(problem, mistakes=mistakes)
    truth, before = draw_weights(model, 1, 0)[0], model.minimax_regret().regret
    interview = ucp.Interview(model, answers=answers, max_questions=3)
    while question := interview.next_question():
        interview.answer(question, reply(problem, question, truth))
    after = model.minimax_regret().regret
    assert after < before
    found = cli("solve", examples / name, "--answers", answers, "--json").json
    assert found["minimax_regret"] == approx(after)


def test_chances_cover_the_best_plans(cli, trio):
    """pi(a) is uniform. P + R is best over 1/2, Q + R under 3/7, and P + Q between."""
    found = cli("chances", trio, "--prior", "uniform", "--json").json
    assert found["best"] == approx({"P + R": 0.5, "Q + R": 3 / 7, "P + Q": 1 / 14}, abs=0.03)
    assert "pool" in cli("chances", trio).out


def test_simulate_and_report(cli, trio, tmp_path):
    runs = ucp.simulate(ucp.load(trio), 2, threshold="5%").runs
    assert all(run.loss <= run.regret + 1e-9 <= 0.06 for run in runs if run.strategy == "sampling")
    assert cli("report", trio, "-o", tmp_path / "page.html").code == 0
    assert "P + Q" in (tmp_path / "page.html").read_text("utf-8")


def test_the_manual(cli, monkeypatch, capsys):
    monkeypatch.chdir(Path(__file__).parents[2])
    for block in blocks("docs/plans.md", "console"):
        assert_shown(cli, block)
    exec("\n".join(blocks("docs/plans.md", "python")), {})
    assert "Recommended plan" in capsys.readouterr().out
