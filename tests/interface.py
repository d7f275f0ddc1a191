"""The public interface as lines of text. `python -m tests.interface` pins the new ones."""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import shutil
import tempfile
import typing
from importlib import import_module
from pathlib import Path
from unittest import mock

import ucp_opt as ucp
from ucp_opt.cli.main import COMMANDS, main

PINS = Path(__file__).with_name("interface.txt")
EXAMPLES = Path(__file__).parents[1] / "examples"
BUILT_BY_USERS = (
    "Answer",
    "AnswerFile",
    "Interview",
    "Mistakes",
    "Plans",
    "Problem",
    "Question",
    "RegretModel",
)
# Arguments under which each command prints all the JSON keys that it has.
RUNS = {
    "solve": "dinner.yaml --all",
    "compare": "dinner.yaml",
    "range": "dinner.yaml pi(dish)",
    "explain": "dinner.yaml --curve pi(dish)>=0.5",
    "questions": "antidepressants.yaml",
    "chances": "dinner.yaml",
    "ask": "dinner.yaml --mistakes typical --max-questions 0",
    "simulate": "dinner.yaml --respondents 1 --strategies random --max-questions 1",
    "check": "dinner.yaml",
    "best": "dinner.yaml",
    "export": "dinner.yaml -o pair.lp",
    "group": "dinner.yaml empty.yaml",
    "report": "dinner.yaml --mistakes typical -o page.html",
    "init": "flats.csv -o new.yaml",
}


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


def nested(path, hint):
    """The keys that `to_dict` gives a value of this type, to any depth."""
    if dataclasses.is_dataclass(hint):
        hints = typing.get_type_hints(hint)
        for field in (field for field in dataclasses.fields(hint) if field.repr):
            yield f"{path}/{field.name}"
            yield from nested(f"{path}/{field.name}", hints[field.name])
    for inner in typing.get_args(hint):
        yield from nested(path, inner)


def python_names():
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
        if hasattr(value, "to_dict"):
            yield from (key for key in nested(name, value) if key.count("/") > 1)


def flags():
    for command in COMMANDS:
        parser = argparse.ArgumentParser(add_help=False)
        import_module(f"ucp_opt.cli.{command}").configure(parser)
        for action in parser._actions:
            yield f"ucp-opt {command} {' '.join(action.option_strings) or action.dest.upper()}"


def json_keys():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in ("dinner.yaml", "antidepressants.yaml", "flats.csv"):
            shutil.copy(EXAMPLES / name, name)
        Path("empty.yaml").write_text("answers: []", "utf-8")
        for command, arguments in RUNS.items():
            with mock.patch("sys.stdout", io.StringIO()) as out, mock.patch("sys.stderr"):
                main([command, *arguments.split(), "--json"])
            yield from (f"ucp-opt {command} --json /{key}" for key in json.loads(out.getvalue()))


def interface():
    return list(dict.fromkeys([*python_names(), *flags(), *json_keys()]))


if __name__ == "__main__":
    lines = {*PINS.read_text("utf-8").splitlines(), *interface()}
    PINS.write_text("".join(f"{line}\n" for line in sorted(lines)), "utf-8")
