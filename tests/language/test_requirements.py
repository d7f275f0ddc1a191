"""The parser of requirements, against trees written by hand."""

import random

import pytest

from ucp_opt import ProblemError
from ucp_opt.language.conditions import And, Chosen, Not, OneOf, Or, Tally, Threshold, Total
from ucp_opt.language.requirements import parse_requirement

A, B, C = (OneOf(name, ("1",)) for name in "abc")
COUNT, COST = Total(None), Total("cost")


def chosen(action):
    return Tally(((1, Chosen(action)),), ">=", 1)


TREES = {
    "price <= 4000": Threshold("price", "<=", "4000"),
    "price<-1e3": Threshold("price", "<", "-1e3"),
    "4000 ≥ price": Threshold("price", "<=", "4000"),
    "1 < rooms <= 3": And((Threshold("rooms", ">", "1"), Threshold("rooms", "<=", "3"))),
    "fuel != diesel": Not(OneOf("fuel", ("diesel",))),
    "class in (suv, small van)": OneOf("class", ("suv", "small van")),
    "class not in(rock and roll)": Not(OneOf("class", ("rock and roll",))),
    "Weight in lbs > 5": Threshold("Weight in lbs", ">", "5"),
    "status = in stock": OneOf("status", ("in stock",)),
    "dose == <5": OneOf("dose", ("<5",)),
    "state == OR or a == 1": Or((OneOf("state", ("OR",)), A)),
    '"Price (€)" < 5': Threshold("Price (€)", "<", "5"),
    "kind == “this and that”": OneOf("kind", ("this and that",)),
    "notes == 1 and order == android": And((OneOf("notes", ("1",)), OneOf("order", ("android",)))),
    "Monthly\n  rent < 5": Threshold("Monthly rent", "<", "5"),
    "count > 3": Threshold("count", ">", "3"),
    "not a == 1 and b == 1 or c == 1": Or((And((Not(A), B)), C)),
    "a == 1 OR b == 1 AND c == 1": Or((A, And((B, C)))),
    "not (a == 1 or b == 1)": Not(Or((A, B))),
    "not not a == 1": A,
    "if a == 1 or b == 1 then c == 1 and a == 1": Or((Not(Or((A, B))), And((C, A)))),
    "if a == 1 then if b == 1 then c == 1": Or((Not(A), Or((Not(B), C)))),
    "total(cost) <= 6e4": Tally(((1, COST),), "<=", 60000),
    "1e3 > total(cost)": Tally(((1, COST),), "<", 1000),
    "2 <= count() <= 4": And((Tally(((1, COUNT),), ">=", 2), Tally(((1, COUNT),), "<=", 4))),
    "count(a == 1) >= 50% * count()": Tally(((1, Total(None, A)), (-0.5, COUNT)), ">=", 0),
    "total(cost, a == 1) / 4 + 1 != 3": Tally(((0.25, Total("cost", A)),), "!=", 2),
    "chosen(a) + chosen(b) <= 1": Tally(((1, Chosen("a")), (1, Chosen("b"))), "<=", 1),
    "if chosen(new bridge) then not chosen(b)": Or((Not(chosen("new bridge")), Not(chosen("b")))),
    "a == 1 and (chosen(b))": And((A, chosen("b"))),
}


@pytest.mark.parametrize("text", TREES)
def test_tree(text):
    assert parse_requirement(text) == TREES[text]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "it is empty"),
        ("lift", "compared with nothing"),
        ("rock and roll == 1", "compared with nothing.*double quotes"),
        ("price <=", "expected a number at the end"),
        ("price <= 4,000", "no comma"),
        ("Price (€) < 5", "double quotes"),
        ('"price < 5', "not closed"),
        ("a == 1 && b == 1", 'Join conditions with "and"'),
        ("if a == 1", 'expected "then"'),
        ("a == 1 and if b == 1 then c == 1", "in brackets"),
        ("(a == 1", r'expected "\)"'),
        ("a in ()", "expected a value"),
        ("1 < a == 2", "a chain cannot hold =="),
        ("total(cost)", "expected an operator"),
        ("total() < 1", "what to add up"),
        ("total(a) * total(b) < 1", "not linear"),
        ("1 / count() < 1", "not linear"),
        ("count() / 0 < 1", "divides by 0"),
        ("count() < 1e999", "too large"),
        ("1 < 2 < count()", "two numbers"),
        ("(" * 2000, "nested brackets"),
        ("if a == 1 then " * 2000, "nested brackets"),
        ("count(" * 2000, "nested brackets"),
    ],
    ids=lambda value: value[:30],
)
def test_refusal(text, message):
    with pytest.raises(ProblemError, match=message):
        parse_requirement(text)


def test_damaged_text_is_parsed_or_refused():
    rng = random.Random(0)
    pieces = [*'()",<>=!-*/% 0e“', " and ", " or ", "not ", "if ", " then ", " in (", "count("]
    parsed = 0
    for _ in range(4000):
        text = rng.choice(list(TREES))
        for _ in range(rng.randint(1, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.randint(0, 3) :]
        try:
            hash(parse_requirement(text))
            parsed += 1
        except ProblemError:
            pass
    assert 400 < parsed < 3600
