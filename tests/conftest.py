import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from ucp_opt.cli.main import main

PROGRAMS = {"glpk": None, "highs": None, "pyomo:glpk": "glpsol", "cbc": "cbc"}


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    """A copy of the examples in which answers are certain, with the manual beside it."""
    root, copy = Path(__file__).parents[1], tmp_path_factory.mktemp("project")
    shutil.copytree(root / "examples", copy / "examples", ignore=shutil.ignore_patterns(".*"))
    shutil.copytree(root / "docs", copy / "docs")
    for path in (copy / "examples").glob("*.answers.yaml"):
        path.unlink()
    for path in (copy / "examples").glob("*.yaml"):
        path.write_text(path.read_text("utf-8").replace("mistakes: typical\n", ""), "utf-8")
    return copy / "examples"


@pytest.fixture(params=PROGRAMS)
def solver(request):
    program = PROGRAMS[request.param]
    if program and not shutil.which(program):
        pytest.skip(f"the program {program} is not installed")
    return request.param


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    """Runs the command in this process."""

    def run(*arguments):
        capsys.readouterr()
        return Run(main([str(argument) for argument in arguments]), *capsys.readouterr())

    return run
