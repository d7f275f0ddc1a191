"""The statement language: its grammar, its messages, and that what is printed parses back."""

import random

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.base.names import assignment, printable, quote

# The weights are pi and sigma of: dish, wine given fish, wine given steak, lead time.
PROBLEM = ucp.Problem(
    attributes={
        "dish": {"values": {"fish": 1, "steak": 0}},
        "wine": {
            "parents": ["dish"],
            "values": {"white": 1, "red": 0},
            "rows": [{"when": {"dish": "steak"}, "values": {"red": 1, "white": 0}}],
        },
        "lead time": {"values": {2: 1, 10: 0}},
    },
    actions={"chef's 3-course": {"dish": {"fish": 0.25}, "wine": "red", "lead time": 4}},
)


def rows(statement, problem=PROBLEM):
    return [(r.coefficients.tolist(), r.sense, r.limit) for r in problem.relations(statement)]


@pytest.mark.parametrize(
    ("expression", "coefficients", "constant"),
    [
        ("sigma(wine | dish=steak)", [0, 0, 0, 0, 0, 1, 0, 0], 0),
        ("1 - 2 * (pi(dish) - 3) / 4 - -pi(lead time)", [-0.5, 0, 0, 0, 0, 0, 1, 0], 2.5),
        ("u(worst)", [0] * 8, 0),
        ("u(best)", [1, 0, 1, 1, 0, -1, 1, 0], 0),
        ("u(best, dish=steak, lead time=8)", [0, 0, 0, 0, 1, 0, 0.25, 0], 0),
        ("u(lead time=4, dish=fish, wine=red)", [1, 0, 0, 1, 0, -1, 0.75, 0], 0),
        ("ev(chef's 3-course)", [0.25, 0, 0, 0.25, 0.75, -0.25, 0.75, 0], 0),
        ("ev(chef's 3-course | dish=steak, lead time=10)", [0, 0, 0, 0, 1, 0, 0, 0], 0),
    ],
)
def test_expressions_worked_by_hand(expression, coefficients, constant):
    linear = PROBLEM.linear(expression)
    assert (linear.coefficients.tolist(), linear.constant) == (coefficients, constant)


def test_each_link_is_left_terms_minus_right_terms():
    first, second = PROBLEM.relations("0.25 < pi(dish) + 1 = 2 * pi(lead time) + 4")
    assert (first.terms, first.sense, first.limit) == ("-pi(dish)", "<=", 0.75)
    assert (second.terms, second.sense, second.limit) == ("pi(dish) - 2 * pi(lead time)", "==", 3)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("−0.1 ≤ 2 × pi(dish) ≥ 36.6 %", "-0.1 <= 2 * pi(dish) >= 0.366"),
        ("π(“Lead  Time”) ÷ 2 ⩽ σ(„dish“)", "pi(lead time) / 2 <= sigma(dish)"),
        ("EV(Chef’s 3-course)\n\u00a0> U( Best )", "ev(chef's 3-course) >= u(best)"),
        ("pi(‘dish’) – .5 <= 1e−1", "pi(dish) - 0.5 <= 0.1"),
    ],
)
def test_typographic_forms(typed, plain):
    assert rows(typed) == rows(plain)


@pytest.mark.parametrize(
    ("statement", "says"),
    [
        ("", "empty"),
        ("pi(dish)", "compares nothing"),
        ("0 <= 1 <= pi(dish)", "two numbers"),
        ("pi(dish) * u(best) <= 1", "not linear"),
        ("pi(dish) / u(best) <= 1", "not linear"),
        ("pi(dish) / (1 - 1) <= 1", "divides by 0"),
        ("pi(dish) <= 0,5", "decimal point"),
        ("2 pi(dish) <= 1", r"write \*"),
        ("pi(dish) <= 1 and pi(dish) >= 0", "its own name"),
        ("pi(dish) != 1", "The relations are"),
        ("pi(dish) <= 1e999", "too large"),
        ('pi("dish) <= 1', "not closed"),
        ("ev(pinto (row 3)) <= 1", "double quotes"),
        ("__import__('os').getpid() >= 1", "not a term"),
        ("(" * 5000 + "pi(dish)", "nested brackets"),
        ("pi(wine) <= 1", r"like pi\(wine \| dish=fish\)"),
        ("pi(dish | wine=red) <= 1", "dish has no parents"),
        ("u(dish=fish) <= 1", "no level to wine, lead time"),
        ("u(best, dish=fish, Dish=steak) <= 1", "dish twice"),
        ("u(chef's 3-course) <= 1", r"write ev\("),
        ("u(best, lead time=11) <= 1", "outside its levels"),
        (True, r"Eq\(left, right\)"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(statement, says):
    with pytest.raises(ucp.ProblemError, match=says):
        PROBLEM.relations(statement)


def test_fuzzing_raises_only_the_librarys_errors():
    valid = ["0.1 <= pi(wine | dish=fish) / 2 <= 35%", 'u(best, "lead time"=4) >= -(u(worst) + 1)']
    pieces = [*'()|,="“”\\+-*/%<>≤.e09 \n\0\ud800٣²', "1e308", "1e-320", "u(", "\\U00110000", ""]
    rng = random.Random(0)
    accepted = 0
    for _ in range(8000):
        text = list(rng.choice(valid))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text[at : at + rng.randint(0, 1)] = [rng.choice(pieces)]
        try:
            relations = PROBLEM.relations("".join(text))
        except ucp.ProblemError:
            continue
        accepted += 1
        assert all(np.isfinite([*r.coefficients, r.limit]).all() for r in relations)
    assert 100 < accepted < 4000


@pytest.mark.parametrize("seed", range(150))
def test_printed_statements_parse_back_whatever_the_names_hold(seed):
    rng = random.Random(seed)
    pieces = [*"(),|=\"“”„'’\\ \t\n\x1b\u00a0\u202e-+*<≤%aAnéé日😀1", "best", "\\x41", "pi("]

    def names(count):
        found = {}
        while len(found) < count:
            if (name := "".join(rng.choices(pieces, k=rng.randint(1, 4)))).strip():
                found[name] = len(found)
        return found

    (parent, child), above, below, (action,) = names(2), names(2), names(2), names(1)
    outcome = {parent: list(above)[1], child: list(below)[1]}
    problem = ucp.Problem(
        attributes={parent: {"values": above}, child: {"parents": [parent], "values": below}},
        actions={action: outcome},
    )
    for at, name in enumerate(problem.network.weight_names):
        assert problem.linear(name).coefficients.tolist() == np.eye(6)[at].tolist()
    best = problem.linear("u(best)").coefficients.tolist()
    terms = [f"u({assignment(outcome)})", f"ev({quote(action)} | {assignment(outcome)})"]
    assert [problem.linear(term).coefficients.tolist() for term in terms] == [best, best]

    terms += problem.network.weight_names
    statement = " - ".join(f"{rng.random()} * {term}" for term in terms) + " <= 1/3"
    (relation,) = problem.relations(statement)
    printed = f"{relation.terms} {relation.sense} {relation.limit}"
    assert rows(printed, problem) == rows(printable(printed), problem) == rows(statement, problem)


def test_a_name_that_a_plain_terminal_spelled_out_parses_back():
    problem = ucp.Problem(attributes={"café 日": {"values": {"a": 1, "b": 0}}})
    printed = problem.network.weight_names[0].encode("ascii", "backslashreplace").decode()
    assert problem.linear(printed).coefficients.tolist() == [1, 0]
