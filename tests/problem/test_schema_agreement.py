"""The schema and the reader agree on files that differ from a sound one in one place.

What the reader takes, the schema must take. What the schema takes, the reader may refuse only for
what no schema can see: how one entry relates to another, or what a statement says. The one
exception is that the reader keeps values as typed, so it takes null as a name and "" as nothing.
"""

import copy
import json
import random
import re

import pytest

import ucp_opt as ucp
from tests.problem.test_schema import VALIDATOR

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

SURE = {"dish": "fish", "price": 20}
SOUND = {
    "listed": {
        "format": 1,
        "title": "Dinner",
        "normalize": True,
        "choose": "one",
        "mistakes": {"blur": "3%", "slips": 0.05},
        "weights": {"pi": [0, 1], "sigma": [0, 1]},
        "attributes": {
            "dish": {"order": ["fish", ["steak"]], "amounts": {"cost": {"fish": 1, "steak": 2}}},
            "price": {
                "label": "Price",
                "unit": "€",
                "description": "For two",
                "parents": ["dish"],
                "order": [20, 90],
                "shape": "concave",
                "rows": [{"when": {"dish": "fish"}, "values": {"20": 1, "90": 0}}],
            },
        },
        "actions": {
            "a": {"dish": {"fish": "37 of 101"}, "price": 50},
            "b": [{"p": 1, "outcome": SURE}],
        },
        "columns": {"km": {"a": 1, "b": 2}},
        "require": {"near": "km < 5"},
        "constraints": {"minor": "pi(dish) <= 0.9"},
        "questions": {
            "q": {
                "text": "Which?",
                "cost": 0.01,
                "answers": {
                    "a": "ev(a) >= ev(b)",
                    "b": {"constraint": "u(best) >= 0", "text": "B"},
                },
            }
        },
    },
    "net": {
        "attributes": {"dish": {"utilities": {"fish": 1, "steak": 0}}},
        "bayes_net": {
            "variables": {
                "cook": {"states": ["in", "out"], "table": [0.5, 0.5]},
                "dish": {
                    "states": ["fish", "steak"],
                    "parents": ["cook"],
                    "table": [[1, 0], [0, 1]],
                },
            },
            "evidence": {"cook": "in"},
        },
        "actions": {"wait": {}, "order": {"dish": "fish"}},
    },
    "catalog": {
        "attributes": {"dish": {"values": {"fish": 1, "steak": 0}}},
        "catalog": {
            "file": "dishes.csv",
            "name": "place",
            "missing": "skip",
            "decimal": "point",
            "encoding": "utf-8",
            "header": [1],
            "transpose": False,
            "merged": "fill",
            "ignore_rows": ["grill"],
            "keep_rows": "harbour",
            "empty": {"dish": "steak"},
        },
    },
}
REMOVED = object()
VALUES = [
    *(REMOVED, None, True, False, 0, 1, -1, 0.5, 2, 1e20),
    *("", "word", "1", "0.5", "-0.5", "35%", "-5%", "150%", "1/20", "1/0", "1.2.3", "3 of 4"),
    *("typical", "several", "convex", "no", "pi(dish) >= 0", "price > 0"),
    *([], [0, 1], [-1, 1], ["a", "a"], [[]], [None], {}, {"word": 1}, {"word": None}),
]
RELATIONAL = re.compile(
    r"has no (level|attribute|action|parent|variable|state|column|row|value|sheet)\b"
    r"|add up to|leaves out|gives no level|outside its levels|twice|Swap the two|are not its states"
    r"|no such file|must end in one of|no encoding|needs a row for each context|has probability 0"
    r"|no percent sign|not a number\. |no numeric levels|each level must be a number"
    r"|expected .* at |no column is named|is not a weight|has no place|not (concave|convex)"
)


def places(value, path=()):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))
    if isinstance(value, dict):
        yield (*path, "stray")


def changed(data, path, value):
    data = owner = copy.deepcopy(data)
    for key in path[:-1]:
        owner = owner[key]
    if value is not REMOVED:
        owner[path[-1]] = value
    elif path[-1] != "stray":
        del owner[path[-1]]
    return data


def refusal(data, file):
    file.write_text(json.dumps(data))
    try:
        ucp.load(file)
    except ucp.ConflictError:
        return ""
    except ucp.ProblemError as error:
        return str(error)
    return ""


def disagreements(name, folder, tries):
    (folder / "dishes.csv").write_text("place,street,dish\nharbour,Quay,fish\ngrill,Mill,steak\n")
    sound, file, rng = SOUND[name], folder / "problem.json", random.Random(name)
    assert VALIDATOR.is_valid(sound) and not refusal(sound, file)
    for path in places(sound):
        for value in rng.sample(VALUES, tries):
            data = changed(sound, path, value)
            valid, message = VALIDATOR.is_valid(data), refusal(data, file)
            if valid and message and not RELATIONAL.search(message):
                yield path, value, message
            if not valid and not message and value not in (None, [None], ""):
                yield path, value, "only the schema refuses it"


@pytest.mark.parametrize("name", SOUND)
def test_the_schema_agrees_with_the_reader(name, tmp_path):
    assert list(disagreements(name, tmp_path, tries=6)) == []


@pytest.mark.parametrize("cost", [-1, "-0.5", "-5%"])
def test_neither_takes_a_negative_cost(cost, tmp_path):
    data = changed(SOUND["listed"], ("questions", "q", "cost"), cost)
    assert not VALIDATOR.is_valid(data)
    assert "cannot be negative" in refusal(data, tmp_path / "problem.json")
