"""Edited, changed and withdrawn answers, and when a choice counts as close enough."""

import io

import pytest
import yaml

import ucp_opt as ucp

UP = {"values": {0: 0, 1: 1}}
# With p = pi(a), P is worth p and Q is worth 1 - p. So "P is better" means p >= 0.5.
PAIR = {"attributes": {"a": UP, "b": UP}, "actions": {"P": {"a": 1, "b": 0}, "Q": {"a": 0, "b": 1}}}
EVENT = {"values": {"no": 1, "yes": 0}}
RARE = {
    "attributes": {"stroke": EVENT, "bleeding": EVENT},
    "actions": {
        "older": {"stroke": {"yes": 0.015}, "bleeding": {"yes": 0.027}},
        "newer": {"stroke": {"yes": 0.011}, "bleeding": {"yes": 0.032}},
    },
}


def model(data=PAIR):
    return ucp.RegretModel(ucp.Problem.from_dict(data))


def weight_of_a(path):
    restored = model()
    ucp.AnswerFile(path).apply(restored)
    found = restored.range("pi(a)")
    return found.low, found.high


def edit(path, **changes):
    data = yaml.safe_load(path.read_text("utf-8"))
    data["answers"][0] |= changes
    path.write_text(yaml.safe_dump(data), "utf-8")


@pytest.fixture
def answered(tmp_path):
    path = tmp_path / "pair.answers.yaml"
    interview = ucp.Interview(model(), "actions", answers=path)
    interview.answer(interview.next_question(), "A")
    assert weight_of_a(path) == pytest.approx((0.5, 1))
    return path


@pytest.mark.parametrize("answer", ["B", "b"])
def test_an_edited_answer_counts(answered, answer):
    edit(answered, answer=answer)
    with pytest.warns(ucp.UCPWarning, match='"actions_1" is taken as "B"'):
        assert weight_of_a(answered) == pytest.approx((0, 0.5))


@pytest.mark.parametrize(
    "changes", [{"answer": "C"}, {"answer": "about the same"}, {"status": "same"}]
)
def test_an_edit_that_cannot_be_followed_leaves_the_answer_out(answered, changes):
    edit(answered, **changes)
    with pytest.warns(ucp.UCPWarning, match='"actions_1" no longer applies'):
        assert weight_of_a(answered) == pytest.approx((0, 1))


def test_an_edit_to_a_question_from_python_leaves_the_answer_out(tmp_path):
    path = tmp_path / "pair.answers.yaml"
    question = ucp.Question("q", "?", {"yes": "pi(a) >= 0.7", "no": "pi(a) <= 0.7"})
    ucp.Interview(model(), questions=[question], answers=path).answer(question, "yes")
    edit(path, answer="no")
    with pytest.warns(ucp.UCPWarning, match='written for "yes"'):
        assert weight_of_a(path) == pytest.approx((0, 1))


def test_a_saved_answer_can_be_changed_back_and_forth_and_withdrawn(answered):
    for answer, span in [("B", (0, 0.5)), ("about the same", (0.4975, 0.5025)), ("A", (0.5, 1))]:
        interview = ucp.Interview(model(), answers=answered)
        (saved,) = interview.history
        assert interview.question_of(saved.name).answers["B"].text == "Q (a: 0, b: 1)"
        interview.change(saved.name, answer)
        assert weight_of_a(answered) == pytest.approx(span)
    interview.withdraw(interview.history[0].name)
    assert weight_of_a(answered) == pytest.approx((0, 1))
    assert [entry.status for entry in ucp.AnswerFile(answered).entries()] == ["undone"] * 4


def test_a_change_that_contradicts_the_others_changes_nothing(tmp_path):
    path = tmp_path / "pair.answers.yaml"
    interview = ucp.Interview(model(), answers=path)
    for name, limit in [("low", 0.3), ("high", 0.6)]:
        answers = {"yes": f"pi(a) >= {limit}", "no": f"pi(a) <= {limit}"}
        interview.answer(ucp.Question(name, "?", answers), "yes")
    with pytest.raises(ucp.ConflictError):
        interview.change("low", "no")
    assert set(interview.model.constraints) == {"low", "high"}
    assert weight_of_a(path) == pytest.approx((0.6, 1))


def test_review_in_the_terminal(cli, answered, monkeypatch):
    path = answered.with_name("pair.yaml")
    ucp.Problem.from_dict(PAIR).save(path)
    monkeypatch.setattr("sys.stdin", io.StringIO("1\nb\n"))
    run = cli("ask", path, "--review")
    assert "You said: A" in run.out
    assert "Recommended: Q" in run.out
    monkeypatch.setattr("sys.stdin", io.StringIO("1\nw\n?\nq\n"))
    assert "Skip a question" in cli("ask", path, "--review").out
    assert weight_of_a(answered) == pytest.approx((0, 1))


def test_rare_events_leave_the_choice_open_and_name_a_threshold():
    # The older drug can lose 1.5% - 1.1%, and a tenth of that is 0.04%.
    with pytest.warns(ucp.UCPWarning, match=r"still open.*fits is 0\.04%"):
        assert ucp.Interview(model(RARE)).next_question() is None
    assert ucp.Interview(model(RARE), threshold="0.04%").next_question()


def favourite(drawback):
    """P leads on 29 attributes, and Q by `drawback` on the last, which seldom outweighs them."""
    names = [f"x{i}" for i in range(29)]
    return {
        "mistakes": "typical",
        "attributes": dict.fromkeys([*names, "last"], UP),
        "actions": {
            "P": {**dict.fromkeys(names, 1), "last": 1 - drawback},
            "Q": {**dict.fromkeys(names, 0), "last": 1},
        },
    }


@pytest.mark.parametrize("threshold", [None, "1%"])
def test_a_favourite_that_fails_rare_tastes_comes_with_a_warning(threshold):
    with pytest.warns(ucp.UCPWarning, match=r"nine tastes in ten.*loses about \d\d%"):
        assert ucp.Interview(model(favourite(1)), threshold=threshold).next_question() is None
    assert ucp.Interview(model({**favourite(1), "mistakes": "none"})).next_question()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("drawback", [0, 0.005])
def test_a_favourite_that_can_lose_little_needs_no_warning(drawback):
    assert ucp.Interview(model(favourite(drawback))).next_question() is None


def test_a_pair_is_never_split_across_lines(cli, tmp_path, monkeypatch):
    rent = {"values": {900: 1, 1700: 0}, "label": "Monthly rent", "unit": "€"}
    size = {"values": {40: 0, 90: 1}, "label": "Floor area", "unit": "m²"}
    actions = {"Canal Street": {"rent": 1450, "size": 80}, "Old Mill": {"rent": 950, "size": 45}}
    ucp.Problem(attributes={"rent": rent, "size": size}, actions=actions).save(tmp_path / "p.yaml")
    monkeypatch.setenv("COLUMNS", "34")
    monkeypatch.setattr("sys.stdin", io.StringIO("q\n"))
    shown = cli("ask", tmp_path / "p.yaml", "--kinds", "actions").out
    assert "Monthly rent: €1,450" in shown
    assert "Floor area: 45 m²" in shown
