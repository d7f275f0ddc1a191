"""Reading problems: what each key means, and what is said about each kind of mistake."""

import copy
import random
import tracemalloc
import warnings

import numpy as np
import pytest

import ucp_opt as ucp
from tests.random_problems import random_problem, random_statement
from ucp_opt.base import limits

DINNER = """\
attributes:
  dish:
    values: {fish: 1, steak: 0}
  wine:
    parents: [dish]
    rows:
      - {when: {dish: fish}, values: {white: 1, red: 0}}
      - {when: {dish: steak}, values: {red: 1, white: 0}}
  price:
    values: {10: 1, 30: 0.5, 90: 0}
actions:
  harbour: {dish: fish, wine: red, price: 30}
  surprise:
    - {p: 0.5, outcome: {dish: fish, wine: white, price: 15}}
    - {p: 1/2, outcome: {dish: steak, wine: {white: 25%}, price: {10: 0.4, 90: 0.6}}}
constraints:
  mine: pi(dish) >= 0.2
"""


@pytest.fixture
def load(tmp_path):
    def load(*edits):
        text = DINNER
        for old, new in edits:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "dinner.yaml").write_text(text, encoding="utf-8")
        return ucp.load(tmp_path / "dinner.yaml")

    return load


def test_every_form_of_action(load):
    (p, first), (q, second) = load().actions.branches(1)
    assert (p, q) == (0.5, 0.5)
    assert [v.tolist() for v in first] == [[1, 0], [1, 0], [0.75, 0.25, 0]]
    assert [v.tolist() for v in second] == [[0, 1], [0.25, 0.75], [0.4, 0, 0.6]]


def test_case_and_spaces_do_not_matter(load):
    edits = [("wine: red,", '" Wine": RED,'), ("parents: [dish]", "Parents: [DISH]")]
    assert load(*edits, ("price: 30}", "price: 30.0}")) == load()


def test_totals_near_one_are_rescaled(load):
    problem = load(("price: 30}", "price: {10: 0.33, 30: 0.33, 90: 0.33}}"))
    assert problem.actions.branches(0)[0][1][2] == pytest.approx([1 / 3] * 3)


def test_first_row_wins_and_own_values_cover_the_rest():
    two = {"values": {"0": 0, "1": 1}}
    rows = [
        {"when": {"b": 1}, "values": {"y": 2, "x": 1}},
        {"when": {"a": 1}, "values": {"x": 3, "y": 4}},
    ]
    child = {"parents": ["a", "b"], "values": {"x": 5, "y": 6}, "rows": rows}
    problem = ucp.Problem(attributes={"c": child, "a": two, "b": two})
    assert problem.network.attributes[0].table.tolist() == [[5, 6], [1, 2], [3, 4], [1, 2]]


def test_own_bounds_override_only_the_weight_that_they_name():
    own = {"values": {"x": 1, "y": 0}, "weights": {"sigma": [0, 0]}}
    problem = ucp.Problem(attributes={"a": own}, weights={"pi": [1, 9], "sigma": [-2, 2]})
    assert np.array(problem.network.layout.bounds()).tolist() == [[1, 0], [9, 0]]


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("wine: red,", "wine: rose,", 12, r'"harbour": wine has no level "rose" .*white, red'),
        ("wine: red,", "", 12, "no level to wine"),
        ("wine: red,", "wien: red,", 12, 'did you mean "wine"'),
        ("wine: red,", "wine: red, WINE: white,", 12, "names wine twice"),
        ("wine: red,", "wine: [red],", 12, "wine must be text"),
        ("price: 30}", "price: 300}", 12, "300, outside .* 10 to 90"),
        ("price: 30}", "price: 2000%}", 12, "no percent sign"),
        ("price: 30}", "price: {10: 0.5}}", 12, "add up to 0.5"),
        ("price: 30}", "price: {10: 0.5, 10.0: 0.5}}", 12, "price=10 is given twice"),
        ("price: 30}", "price: {10: 1.5, 30: -0.5}}", 12, "between 0 and 1"),
        ("white: 25%", "white: 25", 15, "write 25%"),
        ("white: 25%", "", 15, "add up to 0"),
        ("p: 0.5", "p: 0.4", 13, "add up to 0.9"),
        ("p: 0.5", "p: -0.5", 14, "between 0 and 1"),
        ("p: 0.5", "p: 0.5, note: x", 14, 'no key "note"'),
        ("p: 0.5, ", "", 14, 'needs both "p" and "outcome"'),
        ("fish: 1,", "fish: .inf,", 3, "must be a number"),
        ("fish: 1,", 'fish: "0,5",', 3, "decimal point"),
        ("[dish]", "[dsih]", 5, 'did you mean "dish"'),
        ("[dish]", "dish, price", 5, "in brackets"),
        ("[dish]", "[dish, dish]", 5, "listed twice"),
        ("0}\n  wine", "0}\n    parents: [wine]\n  wine", 4, "cycle: dish -> wine -> dish"),
        ("{dish: steak}, values", "{price: 10}, values", 8, 'no parent "price"'),
        ("{dish: steak}, values", "{dish: fish}, values", 6, "no row for dish=steak"),
        ("{red: 1, white: 0}", "{red: 1}", 8, "leaves out white"),
        ("{red: 1, white: 0}", "{red: 1, whit: 0}", 8, 'did you mean "white"'),
        ("values: {10", "utilities: {10", 10, 'began with "values"'),
        ("constraints:", "constraint:", 16, 'did you mean "constraints"'),
        ("constraints:", "weights: {pi: [-1, 1]}\nconstraints:", 16, "pi cannot be negative"),
        ("constraints:", "weights: {pi: [2, 1]}\nconstraints:", 16, "Swap"),
        ("constraints:", "weights: {pi: [0, 0,5]}\nconstraints:", 16, "comma"),
        ("constraints:", "normalize: maybe\nconstraints:", 16, "true or false"),
        ("constraints:", "format: 2\nnovelty: 1\nconstraints:", 16, "format 2 is newer"),
        ("constraints:", "questions: {q: {text: Why}}\nconstraints:", 16, 'needs "answers"'),
        ("pi(dish)", "ev(harbour | dish=steak)", 17, "never leads to dish=steak"),
        ("pi(dish)", "ev(surprise | price=15)", 17, 'no level "15"'),
    ],
)
def test_one_mistake_gives_one_line(load, old, new, line, says):
    with pytest.raises(ucp.ProblemError, match=rf"dinner\.yaml:{line}: .*{says}") as caught:
        load((old, new))
    assert "\n" not in str(caught.value)


def test_mistakes_in_every_part_are_reported_together(load):
    edits = [("fish: 1,", "fish: x,"), ("wine: red,", "wine: rose,"), ("p: 0.5", "p: 0.1")]
    with pytest.raises(ucp.ProblemError) as caught:
        load(*edits, ("pi(dish)", "ev(harbour | wine=red) + pi(dsh)"))
    lines = [int(line.split("yaml:")[1].split(":")[0]) for line in str(caught.value).split("\n")]
    assert sorted(lines) == [3, 12, 13, 17]


def test_a_mistake_in_python_data_names_its_subject_once():
    with pytest.raises(ucp.ProblemError) as caught:
        ucp.Problem(attributes={"dish": {"rows": 3}})
    assert str(caught.value).count("dish") == 1


@pytest.mark.parametrize(
    ("old", "new", "says"),
    [
        ("fish: 1, steak: 0", "fish: 1, steak: 1", r":2: .*tied levels \(fish, steak\).*wine"),
        (
            "  price:",
            "      - {when: {}, values: {red: 1, white: 0}}\n  price:",
            ":9: .*never used",
        ),
        ("pi(dish) >= 0.2", "ev(harbour) >= 0.2\nnormalize: false", ":17: .*zero lies"),
    ],
)
def test_warnings(load, old, new, says):
    with pytest.warns(ucp.UCPWarning, match=says) as caught:
        problem = load((old, new))
        problem.relations(problem.constraints["mine"])
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_harmless_ties_and_differences_of_utilities_get_no_warning(load):
    statement = "ev(harbour) >= 0.7 * u(best) + 0.3 * u(worst)\nnormalize: false"
    assert not load(("30: 0.5", "30: 1"), ("pi(dish) >= 0.2", statement)).normalized


def test_known_utilities_warn_of_the_keys_that_do_not_apply():
    known = {"a": {"utilities": {"x": 7, "y": 2}}}
    with pytest.warns(ucp.UCPWarning, match="does not apply") as caught:
        problem = ucp.Problem(attributes=known, normalize=True, weights={"pi": [0, 1]})
    assert len(caught) == 2
    assert problem.linear("u(best)").at(problem.network.layout.bounds()[0]) == 7


def test_limits_are_enforced_before_memory_is_spent():
    two = {"values": {"a": 1, "b": 0}}
    attributes = {f"p{i}": two for i in range(24)}
    crowded = attributes | {"crowded": two | {"parents": list(attributes)}}
    wide = {"level": {"values": dict.fromkeys(range(20_000), 0)}}
    tracemalloc.start()
    with pytest.raises(ucp.ProblemError, match=f'"crowded".*limit is {limits.CONTEXTS:,}'):
        ucp.Problem(attributes=crowded)
    with pytest.raises(ucp.ProblemError, match=f"actions.*limit is {limits.ACTION_CELLS:,}"):
        ucp.Problem(attributes=wide, actions={n: {"level": 0} for n in range(6_000)})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def _slots(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from _slots(data[key])


def test_damaged_data_raises_only_the_librarys_errors():
    junk = [
        None,
        "",
        " ",
        [],
        {},
        [[]],
        {"": ""},
        {None: 1},
        {(1, 2): 3},
        True,
        -1,
        1e300,
        10**5000,
    ]
    junk += [float("nan"), "x0", "l0", "1/0", "\n", b"x", {1, 2}, np.ones(3), object(), [{"p": 1}]]
    rng = random.Random(0)
    refused = 0
    for seed in range(1500):
        data = random_problem(seed % 40, actions=2)
        statement = random_statement(rng, data)
        data |= {"format": 1, "title": "t", "constraints": {"c": statement}}
        data["questions"] = {"q": {"text": "t", "cost": 0, "answers": {"a": statement}}}
        slots = list(_slots(data))
        owner, key = rng.choice(slots if seed % 2 else slots[:3] + slots[-16:])
        damage = rng.choice([*junk, copy.deepcopy(owner)])
        if isinstance(owner, dict) and damage.__hash__ and rng.random() < 0.3:
            owner[damage] = owner.pop(key)
        else:
            owner[key] = damage
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", ucp.UCPWarning)
            try:
                assert np.isfinite(ucp.Problem.from_dict(data).expected_values).all()
            except ucp.ProblemError:
                refused += 1
    assert 1000 < refused < 1500
