"""What is promised to last. Lines may be added to interface.txt, and never taken away."""

import argparse
import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

import pytest

import ucp_opt as ucp
from ucp_opt.cli.main import COMMANDS

HERE = Path(__file__).parent
BUILT_BY_USERS = ("Answer", "AnswerFile", "Interview", "Problem", "Question", "RegretModel")


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=inspect.Parameter.empty) for each in parameters]
    return str(inspect.Signature([each for each in bare if each.name != "self"]))


def members(cls):
    names = (
        {field.name for field in dataclasses.fields(cls)}
        if dataclasses.is_dataclass(cls)
        else set()
    )
    for base in cls.__mro__:
        if base.__module__.startswith("ucp_opt"):
            names |= {*vars(base), *inspect.get_annotations(base)}
    return sorted(name for name in names if not name.startswith("_"))


def interface():
    for name in sorted(ucp.__all__):
        value = getattr(ucp, name)
        if not inspect.isclass(value):
            yield f"{name}{signature(value)}"
            continue
        yield f"{name}{signature(value.__init__)}" if name in BUILT_BY_USERS else name
        for member in members(value):
            found = getattr(value, member, None)
            called = inspect.isfunction(found) or inspect.ismethod(found)
            yield f"{name}.{member}{signature(found) if called else ''}"
    for command in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"ucp_opt.cli.{command}").configure(parser)
        for action in parser._actions:
            yield f"ucp-opt {command} {' '.join(action.option_strings) or action.dest.upper()}"


def test_the_public_names_are_pinned():
    assert list(interface()) == (HERE / "interface.txt").read_text().splitlines()


def test_files_of_format_1_open_whole():
    path = HERE / "released" / "format1.yaml"
    model = ucp.RegretModel(ucp.load(path))
    assert model.minimax_regret().regret == pytest.approx(200.38666667)
    answers = ucp.AnswerFile.beside(path)
    statuses = [entry.status for entry in answers.entries()]
    assert set(statuses) == {"answered", "same", "skipped", "undone"}
    assert len(answers.apply(model)) == statuses.count("answered") + statuses.count("same")
