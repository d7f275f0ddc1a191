import json
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft7Validator

import ucp_opt
from tests.random_problems import random_known_problem, random_problem
from ucp_opt.cli.main import main
from ucp_opt.io.catalogs.options import CATALOG_KEYS
from ucp_opt.io.problem_files.reader import KEYS

SCHEMA = json.loads((Path(ucp_opt.__file__).parent / "problem.schema.json").read_text("utf-8"))
VALIDATOR = Draft7Validator(SCHEMA)
EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.yaml"))
DISH = {"attributes": {"dish": {"values": {"fish": 1, "steak": "35%"}}}}


def test_the_command_prints_a_valid_schema(capsys):
    assert main(["schema"]) == 0
    assert json.loads(capsys.readouterr().out) == SCHEMA
    Draft7Validator.check_schema(SCHEMA)


def test_the_schema_has_the_readers_keys():
    assert set(SCHEMA["properties"]) == set(KEYS)
    assert set(SCHEMA["definitions"]["catalog"]["properties"]) == set(CATALOG_KEYS)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_the_examples_fit(path):
    # An editor's YAML parser gives scalars their types, as this one does.
    VALIDATOR.validate(json.loads(json.dumps(yaml.safe_load(path.read_text("utf-8")))))


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("generate", [random_problem, random_known_problem])
def test_saved_problems_fit(generate):
    for seed in range(10):
        VALIDATOR.validate(ucp_opt.Problem.from_dict(generate(seed)).to_dict())


@pytest.mark.parametrize(
    "change",
    [
        {"format": 2},
        {"constrains": {}},
        {"attributes": {"dish": {"value": {"fish": 1}}}},
        {"attributes": {"dish": {"values": {"fish": "nice"}}}},
        {"weights": {"pi": [0, 1, 2]}},
        {"actions": {"a": [{"outcome": {"dish": "fish"}}]}},
        {"catalog": {"file": "t.csv", "missing": "drop"}},
        {"questions": {"q": {"text": "?"}}},
    ],
)
def test_the_schema_and_the_reader_refuse_alike(change):
    assert VALIDATOR.is_valid(DISH)
    assert not VALIDATOR.is_valid(DISH | change)
    with pytest.raises(ucp_opt.ProblemError):
        ucp_opt.Problem.from_dict(DISH | change)
