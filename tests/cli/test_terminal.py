"""Names reach the terminal as text, whatever they hold and whatever its encoding."""

import io
import json
import re
import sys

import pytest

from ucp_opt.cli.main import main

ATTRIBUTE, LEVEL, ACTION = "[bold]p\x1b[31m[/x]\u202e", "=1\x07\x9b", "[/]é価\x1b]0;title\x07\r"


@pytest.mark.parametrize("encoding", ["ascii", "cp437", "utf-8"])
@pytest.mark.parametrize(
    ("command", "level", "code"),
    [
        *((name, LEVEL, 0) for name in ("solve --all", "compare", "explain", "questions", "best")),
        ("solve", "\x1b[5m", 2),
    ],
)
def test_names_stay_text(tmp_path, monkeypatch, encoding, command, level, code):
    problem = {
        "title": "\x1b[2J",
        "attributes": {
            ATTRIBUTE: {"values": {LEVEL: 1, "other": 0}},
            "b": {"values": {"good": 1, "bad": 0}},
        },
        "actions": {
            ACTION: {ATTRIBUTE: level, "b": "bad"},
            "plain": {ATTRIBUTE: "other", "b": "good"},
        },
    }
    (tmp_path / "p.json").write_text(json.dumps(problem))
    terminal = io.TextIOWrapper(screen := io.BytesIO(), encoding, newline="\n", write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    monkeypatch.setattr(sys, "stderr", terminal)
    assert main([*command.split(), str(tmp_path / "p.json")]) == code
    shown = screen.getvalue().decode(encoding)
    assert not re.search("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202e]", shown)
    assert r"[bold]p\x1b[31m[/x]" in shown or r"\x1b]0;title" in shown
