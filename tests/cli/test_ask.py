import io
import shutil
import signal
import sys

import pytest

import ucp_opt as ucp
from tests.terminals import spawn

PROMPT = r"q \(quit\): "


@pytest.fixture
def problem(examples, tmp_path):
    return shutil.copy(examples / "antidepressants.yaml", tmp_path / "drugs.yaml")


@pytest.fixture
def terminal(problem):
    children = []

    def start():
        children.append(spawn("ask", problem, "--kinds", "gamble", "--threshold", "0"))
        children[-1].expect(PROMPT)
        return children[-1]

    yield start
    for child in children:
        child.close(force=True)


@pytest.fixture
def ask(cli, problem, monkeypatch):
    def run(typed, *flags):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        return cli("ask", problem, *flags)

    return run


def saved(problem):
    return [(e.answer, e.status) for e in ucp.AnswerFile.beside(problem).entries()]


def send(child, line):
    child.sendline(line)
    child.expect(PROMPT)
    return child.before


def test_an_interview_is_killed_and_resumed_with_nothing_lost(terminal, problem):
    original = problem.read_bytes()
    first = terminal()
    assert "Recommended so far: fluoxetine" in first.before
    assert "at most 6.97%" in first.before
    assert "not one of the answers" in send(first, "perhaps")
    assert "Question 2." in send(first, "a")
    first.kill(signal.SIGKILL)
    first.wait()
    assert saved(problem) == [("A", "answered")]

    second = terminal()
    assert "Resuming with 1 saved answer" in second.before
    assert "Question 3." in send(second, "s")
    assert "Question 2." in send(second, "u")
    second.sendintr()
    second.expect("Stopped after 1 answer: the respondent quit")
    assert second.wait() == 0
    assert saved(problem) == [("A", "answered"), ("", "undone")]
    assert problem.read_bytes() == original


def test_a_whole_interview_and_the_commands_after_it(ask, cli, problem):
    done = ask("1\n" * 30, "--json")
    assert done.json["stop_reason"] == ucp.Stop.THRESHOLD
    assert done.json["minimax_regret"] <= 0.01
    solved = cli("solve", problem, "--json")
    assert f"Using {done.json['answers']} saved answer" in solved.err
    assert solved.json["minimax_regret"] == pytest.approx(done.json["minimax_regret"])
    assert ask("", "--undo", "--json").json["answers"] == done.json["answers"] - 1


def test_about_the_same_and_the_end_of_input(ask, problem):
    assert "again to go on" in ask("=\n", "--kinds", "tradeoff", "--threshold", "0").out
    assert saved(problem) == [("about the same", "same")]


def test_each_respondent_has_a_file(ask, problem, tmp_path):
    ask("1\nq\n", "--answers", tmp_path / "second.yaml")
    ask("1\nq\n", "--no-answers")
    assert len(ucp.AnswerFile(tmp_path / "second.yaml").entries()) == 1
    assert saved(problem) == []


def test_answers_cannot_be_saved_over_the_problem_or_nowhere(ask, problem, tmp_path):
    assert "not an answers file" in ask("1\n", "--answers", problem).err
    assert ask("1\n", "--answers", tmp_path / "missing" / "a.yaml").code == 2


def test_an_answer_named_like_a_command_does_not_hide_it(ask, problem):
    data = ucp.load(problem).to_dict()
    answers = {"q": "ev(placebo) >= ev(venlafaxine)", "s": "ev(placebo) <= ev(venlafaxine)"}
    ucp.Problem.from_dict(data | {"questions": {"which": {"answers": answers}}}).save(problem)
    ask("q\n")
    assert saved(problem) == []
    ask("2\nq\n")
    assert saved(problem) == [("s", "answered")]
