"""What is promised to last. Lines may be added to interface.txt, and never taken away."""

import inspect
from pathlib import Path

import pytest

import ucp_opt as ucp
from tests.interface import PINS, interface

HERE = Path(__file__).parent


def parameters(line):
    return inspect.signature(eval(f"lambda {line.partition('(')[2][:-1]}: None")).parameters


def extends(new, old):
    """Whether every call that fits the old signature fits the new one."""
    before, now = parameters(old), parameters(new)
    by_position = [name for name, each in before.items() if each.kind <= each.POSITIONAL_OR_KEYWORD]
    return (
        list(now)[: len(by_position)] == by_position
        and all(name in now and now[name].kind == each.kind for name, each in before.items())
        and all(now[name].default in (each.default, None) for name, each in before.items())
        and all(each.default is not each.empty for name, each in now.items() if name not in before)
    )


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("f(a, b=1, c=2, *, d=3)", True),
        ("f(a, b=None)", True),
        ("f(a, b=2)", False),
        ("f(a, c=2, b=1)", False),
        ("f(a, *, b=1)", False),
        ("f(a, b=1, *, d)", False),
        ("f(a)", False),
    ],
)
def test_a_signature_may_only_gain_optional_keywords(new, fits):
    assert extends(new, "f(a, b=1)") == fits


def test_the_public_names_are_pinned():
    present, pinned = interface(), PINS.read_text("utf-8").splitlines()
    assert [line for line in present if line not in pinned] == [], "run python -m tests.interface"
    signatures = {line.partition("(")[0]: line for line in present if "(" in line}
    for line in set(pinned) - set(present):
        assert extends(signatures[line.partition("(")[0]], line), line


def test_files_of_format_1_open_whole():
    path = HERE / "released" / "format1.yaml"
    model = ucp.RegretModel(ucp.load(path))
    assert model.minimax_regret().regret == pytest.approx(200.38666667)
    answers = ucp.AnswerFile.beside(path)
    statuses = [entry.status for entry in answers.entries()]
    assert set(statuses) == {"answered", "same", "skipped", "undone"}
    assert len(answers.apply(model)) == statuses.count("answered") + statuses.count("same")


@pytest.mark.filterwarnings("error::ucp_opt.UCPWarning")
@pytest.mark.parametrize(
    ("name", "action", "regret", "answers"),
    [
        # With pi(price) = 0.95 and the rest on step(memory=16), Used leads by 0.475 - 0.025.
        ("laptops", "Alder 15", 0.45, 5),
        # P + Q is (10, 9), and P + R is (16, 3).
        ("sets", "P + Q", 0.6, 1),
        # Carbon with rim brakes is worth pi(frame), and steel with discs at most 0.6.
        ("outcomes", "carbon/rim", 0.2, 1),
    ],
)
def test_files_with_the_later_keys_of_format_1_open_whole(name, action, regret, answers):
    path = HERE / "released" / f"{name}.yaml"
    model = ucp.RegretModel(ucp.load(path))
    found = model.minimax_regret()
    assert (found.action, found.regret) == (action, pytest.approx(regret))
    assert len(ucp.AnswerFile.beside(path).apply(model)) == answers
    assert model.minimax_regret().regret < regret
