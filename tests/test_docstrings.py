"""Every public name is documented, and the examples in docstrings do what they show."""

import doctest
import inspect
import shutil
from importlib import import_module
from pathlib import Path

import pytest

import ucp_opt as ucp

ROOT = Path(__file__).parents[1]
WITH_EXAMPLES = sorted(
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in (ROOT / "ucp_opt").rglob("*.py")
    if ">>> " in path.read_text("utf-8")
)


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_examples_run(module, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(module), extraglobs={"ucp": ucp})
    assert (failed, attempted > 0) == (0, True)


def public():
    for name in ucp.__all__:
        value = getattr(ucp, name)
        yield name, value
        for key in vars(value) if inspect.isclass(value) else ():
            member = getattr(value, key)
            if key[0] != "_" and (callable(member) or hasattr(member, "__get__")):
                yield f"{name}.{key}", member


def test_every_public_name_explains_its_parameters():
    gaps = []
    for name, value in public():
        text = inspect.getdoc(value) or ""
        takes = (
            inspect.signature(value).parameters
            if callable(value) and not inspect.isclass(value)
            else {}
        )
        gaps += [f"{name}({each})" for each in takes if each != "self" and f"{each}:" not in text]
        gaps += [name] * (not text)
    assert gaps == []
