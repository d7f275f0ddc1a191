"""With two attributes and w = pi(x), an action at (x, y) is worth w * x + (1 - w) * y."""

import itertools
import random

import pytest
import yaml

import ucp_opt as ucp
from tests.test_manual import assert_shown, blocks
from ucp_opt.elicitation.groups import file_of, group

ATTRIBUTES = {name: {"values": {0: 0, 1: 1}} for name in "xy"}
ACTIONS = {"east": (1, 0), "north": (0, 1), "lesser": (0.6, 0.5), "middle": (0.6, 0.6)}


def about(number):
    return pytest.approx(number, abs=1e-7)


def problem_of(actions, **keys):
    levels = {name: {"x": x, "y": y} for name, (x, y) in actions.items()}
    return ucp.Problem(attributes=ATTRIBUTES, actions=levels, **keys)


def answers(path, *statements):
    entries = [{"name": f"said_{n}", "constraint": each} for n, each in enumerate(statements)]
    path.parent.mkdir(exist_ok=True)
    path.write_text(yaml.safe_dump({"answers": entries}))
    return path


@pytest.fixture
def files(tmp_path):
    return [
        answers(tmp_path / "finance.answers.yaml", "pi(x) >= 0.8"),
        answers(tmp_path / "Asst. Manager.yaml", "pi(x) >= 0.2", "pi(x) <= 0.3"),
    ]


def test_the_group_takes_the_compromise_that_nobody_dominates(files):
    result = group(problem_of(ACTIONS), files)
    # The worst case of finance is w = 1, and the other is w = 0.2, where north is worth 0.8.
    expected = {"middle": 0.4, "lesser": 0.4, "east": 0.6, "north": 1.0}
    assert result.max_regret == pytest.approx(expected)
    assert list(result.max_regret) == list(expected)
    assert (result.action, result.tied) == ("middle", ("lesser",))
    assert result.to_dict()["respondents"] == {
        "finance": {
            "action": "east",
            "minimax_regret": 0,
            "answers": 1,
            "group_regret": about(0.4),
        },
        "Asst. Manager": {
            "action": "north",
            "minimax_regret": 0,
            "answers": 2,
            "group_regret": about(0.2),
        },
    }
    assert "expected_loss" not in result.to_dict()
    assert list(group(problem_of(ACTIONS), files, top=1).max_regret) == ["middle"]


def test_only_ranges_that_do_not_meet_are_a_disagreement(files, tmp_path):
    found = {each.attribute: each for each in group(problem_of(ACTIONS), files).disagreements}
    assert (found["x"].more, found["x"].less, found["y"].more) == (
        "finance",
        "Asst. Manager",
        "Asst. Manager",
    )
    assert found["x"].worth == {"finance": about((0.8, 1)), "Asst. Manager": about((0.2, 0.3))}
    vague = answers(tmp_path / "legal.yaml", "pi(x) <= 0.85")
    assert group(problem_of(ACTIONS), [files[0], vague]).disagreements == ()


def test_an_excluded_action_is_neither_a_choice_nor_a_rival(files):
    result = group(problem_of(ACTIONS, require={"some": "y >= 0.1"}), files)
    assert result.max_regret == about({"middle": 0.2, "lesser": 0.28, "north": 0.6})


def test_with_mistakes_the_mean_expected_loss_stands_beside_the_worst_case(tmp_path):
    # Each pins w so often that little doubt is left: near 0.9 and near 0.1.
    files = [
        answers(tmp_path / f"{name}.yaml", *[f"pi(x) >= {low}", f"pi(x) <= {low + 0.04}"] * 6)
        for name, low in (("finance", 0.88), ("sales", 0.08))
    ]
    result = group(problem_of(ACTIONS), files, mistakes="typical")
    expected = {"middle": 0.3, "lesser": 0.35, "east": 0.4, "north": 0.4}
    assert result.expected_loss == pytest.approx(expected, abs=0.02)
    assert result.max_regret["middle"] == about(0.32)
    finance = result.to_dict()["respondents"]["finance"]
    assert (finance["recommended"], finance["likely_loss"], finance["worst_loss"]) == ("east", 0, 0)
    assert finance["group_expected_loss"] == pytest.approx(0.3, abs=0.02)
    assert {(d.attribute, d.more) for d in result.disagreements} == {
        ("x", "finance"),
        ("y", "sales"),
    }
    assert "mean expected loss" in str(result)


def test_with_mistakes_one_vague_answer_each_is_no_disagreement(tmp_path):
    files = [
        answers(tmp_path / "a.yaml", "pi(x) >= 0.3"),
        answers(tmp_path / "b.yaml", "pi(x) <= 0.7"),
    ]
    assert group(problem_of(ACTIONS), files, mistakes="typical").disagreements == ()


@pytest.mark.parametrize("seed", range(4))
def test_the_groups_plan_is_the_best_of_all_by_enumeration(seed, tmp_path):
    rng = random.Random(seed)
    xs = [round(rng.random(), 2) for _ in range(8)]
    items = {f"i{n}": (x, round(rng.uniform(0.7, 1) * (1 - x), 2)) for n, x in enumerate(xs)}
    spans = [(0.05, 0.3), (0.6, 0.9), (0.4, 0.5)]
    files = [answers(tmp_path / f"{a}.yml", f"{a} <= pi(x) <= {b}") for a, b in spans]
    plans = [plan for size in range(4) for plan in itertools.combinations(items, size)]

    def worth(plan, w):
        return sum(w * items[name][0] + (1 - w) * items[name][1] for name in plan)

    # Regret is convex in w, so it is greatest at an end of someone's span.
    best = {w: max(worth(plan, w) for plan in plans) for w in itertools.chain(*spans)}
    regrets = {plan: max(best[w] - worth(plan, w) for w in best) for plan in plans}
    problem = problem_of(items, choose="several", require={"few": "count() <= 3"})
    result = group(problem, dict(zip("abc", files, strict=True)))
    least = about(min(regrets.values()))
    assert regrets[tuple(result.plan)] == least
    assert (result.max_regret[result.action], result.lower_bound) == (least, least)


def test_every_plan_that_is_named_is_spelled_out_and_ties_are_told(tmp_path):
    files = [answers(tmp_path / f"{a}.yaml", f"pi({a}) >= 0.8") for a in "xy"]
    items = {"east": (1, 0), "north": (0, 1), "both": (0.7, 0.7)}
    result = group(problem_of(items, choose="several", require={"two": "count() == 2"}), files)
    own = [sorted(result.plans[member.action]) for member in result.respondents.values()]
    assert own == [["both", "east"], ["both", "north"]]
    assert set(result.max_regret) <= set(result.plans)
    assert " adds " in str(result)
    assert "of one action's utility range" in str(result)
    del items["both"]
    result = group(problem_of(items, choose="several", require={"one": "count() == 1"}), files)
    assert sorted(result.plans[n] for n in (result.action, *result.tied)) == [["east"], ["north"]]


def test_the_worst_case_says_what_it_takes_for_granted(examples, tmp_path):
    files = [answers(tmp_path / "sales.yaml", "pi(x) >= 0.8", "pi(x) <= 0.1")]
    with pytest.warns(ucp.UCPWarning, match="no longer applies"):
        assert "Not every answer from sales" in str(group(problem_of(ACTIONS), files))
    doubted = str(group(problem_of(ACTIONS), files, mistakes="typical"))
    assert "worst case may be too low" in doubted
    assert "exceeds the worst case" in doubted
    counted = group(ucp.load(examples / "antidepressants.yaml"), [answers(files[0])])
    assert "the counts give the true chances" in str(counted)


def test_respondents_keep_their_names_through_their_files(tmp_path):
    problem_of(ACTIONS).save(path := tmp_path / "my v1.2 choice.yaml")
    names = ["R.D. <b>/100%", ".hidden", "Café"]
    files = [answers(file_of(name, path).path, "pi(x) >= 0.5") for name in names]
    assert {file.parent for file in files} == {tmp_path}
    assert list(group(ucp.load(path), files).respondents) == names


def test_files_of_one_name_stay_apart(tmp_path):
    files = [answers(tmp_path / each / "mine.yaml", "pi(x) >= 0.5") for each in "ab"]
    assert list(group(problem_of(ACTIONS), files).respondents) == [*map(str, files)]


def test_someone_without_answers_is_named(files, tmp_path):
    result = group(problem_of(ACTIONS), [*files, answers(tmp_path / "legal.yaml")])
    assert "no answer from legal" in str(result)


def test_bad_lists_of_files_are_refused(files, tmp_path):
    for given, words in [
        ([], "at least one"),
        ([files[0], files[0]], "given 2 times"),
        ([tmp_path / "nobody.yaml"], "no such answers file"),
        ([3], "by its path"),
        (3, "a list of answers files"),
        (files * 101, "the limit is 200"),
    ]:
        with pytest.raises(ucp.ProblemError, match=words):
            group(problem_of(ACTIONS), given)


def test_the_manual_shows_what_is_printed(cli, examples, monkeypatch):
    monkeypatch.chdir(examples.parent)
    (block,) = blocks("docs/browser.md", "console")
    assert_shown(cli, block)


def test_the_command_gives_the_same(cli, files, tmp_path):
    problem_of(ACTIONS).save(path := tmp_path / "choice.yaml")
    assert cli("group", path, *files, "--json").json == group(ucp.load(path), files).to_dict()
    text = cli("group", path, *files).out
    assert "The group's action: middle" in text
    assert "nobody loses more than 40%" in text
    assert cli("group", path, path).code == 2
