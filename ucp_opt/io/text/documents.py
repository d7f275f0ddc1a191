"""YAML and JSON documents as dictionaries, lists and text."""

import json as jsonlib
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any

import yaml

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.io.text.files import PathLike, read_text
from ucp_opt.io.text.lines import Keys, Lines
from ucp_opt.io.text.locations import ErrorList, LocatedError, Location
from ucp_opt.io.text.yaml_reader import read_yaml, repeated_key

_CONSTANTS = {True: "true", False: "false", None: "null"}
_LINE = 80  # a longer mapping is written with a line for each entry
_QUOTED_OR_NO_BREAK = re.compile(r""""(?:[^"\\\n]|\\.)*+"?|(?<!\w)'[^'\n]*+'?|(\xa0)""")
_SAMPLED_ENTRIES = 50_000  # to tell which key makes a file too large


def read_document(path: PathLike) -> tuple[Any, Location]:
    """The data and its place. Every scalar is the text as typed, so an empty file is empty text."""
    file, text = Path(path), read_text(path)
    if text.lstrip().startswith("```"):
        raise LocatedError(f"{file}:1: the text is inside a Markdown fence. Remove both ``` lines")
    named_json = file.suffix.lower() == ".json"
    like_json = bool(text.strip()) and (named_json or text.lstrip().startswith("{"))
    _limit_entries(text, file, like_json)
    if like_json:
        place = Location(file, lines=Lines(text, is_json=True))
        try:
            return _read_json(text, place), place
        except jsonlib.JSONDecodeError as error:
            if named_json:
                raise LocatedError(f"{file}:{error.lineno}: {_json_fault(error)}") from None
    if (
        "\xa0" in text
    ):  # text pasted from a web page has no-break spaces, which YAML takes for letters
        text = _QUOTED_OR_NO_BREAK.sub(lambda match: " " if match[1] else match[0], text)
    return read_yaml(text, str(file)), Location(file, lines=Lines(text, is_json=False))


def _limit_entries(text: str, file: Path, is_json: bool) -> None:
    """Each entry follows one of a few signs, and counting those costs far less than parsing."""
    count = sum(map(text.count, ",[{" if is_json else ",[{\n"))
    if count <= limits.ENTRIES:
        return
    tops: Counter[str | int] = Counter()
    with suppress(yaml.YAMLError, ValueError, IndexError):  # the text may not be well formed
        for keys, _ in islice(Lines(text, is_json).entries(), _SAMPLED_ENTRIES):
            if len(keys) > limits.NESTING:
                break
            tops[keys[0]] += 1
    key = "".join(f'Many are under "{key}". ' for key, _ in tops.most_common(1))
    advice = f"{key}A long list of actions belongs in a catalogue"
    limits.enforce(count, limits.ENTRIES, str(file), "entries or so", advice)


def _read_json(text: str, place: Location) -> Any:
    repeats = False

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal repeats
        entries = dict(pairs)
        repeats |= len(entries) < len(pairs)
        return entries

    try:
        data = jsonlib.loads(
            text, object_pairs_hook=mapping, parse_int=str, parse_float=str, parse_constant=str
        )
        data = _spell_constants(data, limits.NESTING)
    except RecursionError:
        keys, line = next(e for e in Lines(text, True).entries() if len(e[0]) > limits.NESTING - 1)
        raise LocatedError(
            f'{place.file}:{line}: the entry under "{keys[0]}" has too many levels of nesting, '
            f"and the limit is {limits.NESTING}"
        ) from None
    if repeats:
        _refuse_repeats(text, place)
    return data


def _spell_constants(value: Any, depth_left: int) -> Any:
    if not isinstance(value, dict | list):
        return _CONSTANTS.get(value, value)
    if not depth_left:
        raise RecursionError
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        if not isinstance(item, str):
            value[key] = _spell_constants(item, depth_left - 1)
    return value


def _refuse_repeats(text: str, place: Location) -> None:
    errors = ErrorList()
    first: dict[Keys, int] = {}
    repeated: Keys | None = None
    for keys, line in Lines(text, is_json=True).entries():
        if keys not in first:
            first[keys] = line
        elif repeated is None or keys[: len(repeated)] != repeated or keys == repeated:
            repeated = keys
            errors.record(f"{place.file}:{line}: {repeated_key(keys[-1], first[keys])}")
    errors.raise_any()


def _json_fault(error: jsonlib.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if re.fullmatch(r"\d,\d", before[-2:] + after[:1]):
        advice = "Write a decimal point, not a decimal comma"
    elif re.match(r",\s*[]}]", before[-1:] + after) or "trailing comma" in error.msg:
        advice = "Remove the comma before the closing bracket"
    elif after[:1] in "“”‘’'" and after:
        advice = "Use straight double quotes"
    elif after[:1] in ("/", "#"):
        advice = "JSON has no comments, but a .yaml file may"
    else:
        advice = "Check the commas, quotes and brackets there"
    fault = error.msg.removesuffix(" at").lower()
    return f"not valid JSON at column {error.colno}: {fault}. {advice}"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        # Only double quotes can escape a line break or a control code.
        style = None if text.isprintable() else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)

    def represent_mapping(self, tag: str, mapping: Any, flow_style: bool | None = None) -> Any:
        node = super().represent_mapping(tag, mapping, flow_style)
        if node.flow_style:
            node.flow_style = sum(len(k.value) + len(v.value) + 4 for k, v in node.value) <= _LINE
        return node


_Dumper.add_representer(str, _Dumper.represent_text)


def dump_document(data: Any, json: bool = False) -> str:
    """Text that `read_document` reads as the same data, with its numbers as text."""
    try:
        return jsonlib.dumps(data, indent=2, ensure_ascii=False) + "\n" if json else _as_yaml(data)
    except (TypeError, yaml.YAMLError) as error:
        message = f"only text, numbers, lists and mappings can be saved: {error}"
        raise ProblemError(message) from None


def yaml_scalar(text: str) -> str:
    """The text as one word of YAML, quoted if need be, for a file that is put together by line."""
    if re.fullmatch(r"-?\w(?:[\w .%/()+-]*[\w%)])?", text) and text.isprintable():
        return text
    return _as_yaml(text, default_style='"').removesuffix("\n")


def _as_yaml(data: Any, default_style: str | None = None) -> str:
    text = yaml.dump(
        data,
        Dumper=_Dumper,
        allow_unicode=True,
        default_flow_style=None,
        default_style=default_style,
        sort_keys=False,
        width=1 << 30,
    )
    return text.replace("\xa0", "\\_")  # a bare no-break space may be read as a plain one
