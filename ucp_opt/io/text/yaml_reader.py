"""YAML as plain data. It is built from the parser's events, so that no scalar changes type,
no repeated key is lost, and nesting and aliases are measured before they cost anything."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import yaml

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.io.text.lines import yaml_events
from ucp_opt.io.text.locations import ErrorList, LocatedError

_PLAIN_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{kind}" for kind in ("str", "int", "float", "bool", "null", "map", "seq")
}
_QUOTE_IT = "Put the whole name or statement in quotes"


@dataclass(slots=True)
class _Node:
    """A value, with the size and depth that it has once its aliases are expanded."""

    value: Any
    event: Any
    size: int = 1
    depth: int = 0


@dataclass(slots=True)
class _Collection(_Node):
    """A list or mapping that is still being read."""

    key: _Node | None = None
    key_lines: dict[str, int] = field(default_factory=dict)
    merged: list[dict[str, Any]] = field(default_factory=list)


def read_yaml(text: str, name: str) -> Any:
    """The one document in the text of the file `name`, or "" if it holds none."""
    return _Reader(text, name).read()


class _Reader:
    def __init__(self, text: str, name: str) -> None:
        self._text = text
        self._name = name
        self._mistakes = ErrorList()
        self._anchors: dict[str, _Node] = {}
        self._aliased: set[str] = set()
        self._open: list[_Collection] = []
        self._expanded = 0
        self._document: Any = ""

    def read(self) -> Any:
        line = 1
        try:
            for event in yaml_events(self._text):
                line = event.start_mark.line + 1
                self._take(event)
        except yaml.MarkedYAMLError as error:
            self._explain(error)
        except yaml.YAMLError:
            self._explain_character()
        except LocatedError:
            raise
        except ProblemError as error:
            self._report(line, str(error))
        self._mistakes.raise_any()
        self._warn_of_anchors()
        return self._document

    def _take(self, event: Any) -> None:
        if getattr(event, "tag", None) not in _PLAIN_TAGS:
            raise ProblemError(f'YAML reads "{event.tag}" as a tag, and none is used. {_QUOTE_IT}')
        if isinstance(event, yaml.ScalarEvent):
            self._finish(_Node(event.value, event))
        elif isinstance(event, yaml.CollectionStartEvent):
            empty: Any = {} if isinstance(event, yaml.MappingStartEvent) else []
            self._open.append(_Collection(empty, event, depth=1))
            self._limit_depth(0)
        elif isinstance(event, yaml.CollectionEndEvent):
            node = self._open.pop()
            for mapping in node.merged:
                for key, value in mapping.items():
                    node.value.setdefault(key, value)
            self._finish(node)
        elif isinstance(event, yaml.AliasEvent):
            self._attach(self._alias(event))

    def _alias(self, event: Any) -> _Node:
        node = self._anchors.get(event.anchor)
        if node is None:
            raise ProblemError(
                f'"*{event.anchor}" is an alias, but no finished entry above it is marked '
                f'"&{event.anchor}". If it is a name, put it in quotes'
            )
        self._aliased.add(event.anchor)
        self._expanded += node.size
        subject = f'with the alias "*{event.anchor}"{self._under()}, the file'
        limits.enforce(self._expanded, limits.ALIASED_VALUES, subject, "values from aliases")
        self._limit_depth(node.depth)
        return _Node(node.value, event, node.size, node.depth)

    def _warn_of_anchors(self) -> None:
        """A name such as `&Other Stories` loses its first word, and nothing else would tell."""
        for anchor, node in self._anchors.items():
            if anchor not in self._aliased and isinstance(node.value, str):
                warn(
                    f'{self._name}:{node.event.start_mark.line + 1}: YAML reads "&{anchor}" as an '
                    f'anchor, which leaves "{node.value}". If it is part of a name, add quotes'
                )

    def _limit_depth(self, below: int) -> None:
        if (depth := len(self._open) + below) > limits.NESTING:
            limits.enforce(depth, limits.NESTING, f"the entry{self._under()}", "levels of nesting")

    def _under(self) -> str:
        key = self._open[0].key if self._open else None
        return f' under "{key.value}"' if key else ""

    def _finish(self, node: _Node) -> None:
        if node.event.anchor:
            self._anchors[node.event.anchor] = node
        self._attach(node)

    def _attach(self, node: _Node) -> None:
        if not self._open:
            if node.value != "" and self._document != "":
                raise ProblemError('a second document begins at the "---" above. Remove that line')
            self._document = self._document if node.value == "" else node.value
            return
        parent = self._open[-1]
        parent.size += node.size
        parent.depth = max(parent.depth, node.depth + 1)
        if isinstance(parent.value, list):
            parent.value.append(node.value)
        elif parent.key is not None:
            self._pair(parent, parent.key, node)
            parent.key = None
        elif isinstance(node.value, str):
            parent.key = node
        else:
            raise ProblemError(f"a name is wanted here, not a list or mapping. {_QUOTE_IT}")

    def _pair(self, parent: _Collection, key: _Node, node: _Node) -> None:
        line = key.event.start_mark.line + 1
        if node.value == "" and parent.event.flow_style and self._lacks_colon(key):
            return
        if key.value == "<<" and not getattr(key.event, "style", None):
            mappings = node.value if isinstance(node.value, list) else [node.value]
            if not all(isinstance(mapping, dict) for mapping in mappings):
                raise ProblemError('"<<" merges mappings, as in "<<: *other"')
            parent.merged += mappings
        elif key.value in parent.key_lines:
            self._report(line, repeated_key(key.value, parent.key_lines[key.value]))
        else:
            parent.key_lines[key.value] = line
            parent.value[key.value] = node.value

    def _lacks_colon(self, key: _Node) -> bool:
        """Report a key in braces that stands alone: a comma has cut something in two."""
        start, end = key.event.start_mark, key.event.end_mark
        before = self._line(start.line)[max(start.column - 40, 0) : start.column]
        after = self._line(end.line)[end.column : end.column + 40]
        if after.lstrip().startswith(":"):
            return False
        left, right = re.search(r"\d+,$", before), re.match(r",\d+", after)
        if left and key.value[:1].isdigit():
            message = _decimal_comma(left.group() + key.value)
        elif right and key.value[-1:].isdigit():
            message = _decimal_comma(key.value + right.group())
        elif ":" in key.value:
            message = f'"{key.value}" needs a space after its colon'
        else:
            message = (
                f'"{key.value}" has no value. Inside braces a comma ends an entry, so put a name '
                "or statement that holds a comma in quotes"
            )
        self._report(start.line + 1, message)
        return True

    def _explain(self, error: yaml.MarkedYAMLError) -> None:
        at = error.problem_mark.line if error.problem_mark else 0
        opened = error.context_mark.line if error.context_mark else at
        context, problem, line = error.context or "", error.problem or "", self._line(at)
        if "\t" in line[: len(line) - len(line.lstrip())] or "tab" in problem:
            message = "this line is indented with a tab, which YAML forbids. Use spaces"
        elif "nesting" in problem:  # some builds of libyaml look ahead, and meet it first
            message = (
                f"this entry has too many levels of nesting, and the limit is {limits.NESTING}"
            )
        elif "flow" in context or "quoted" in context:
            at = opened
            message = (
                f"not valid YAML: {problem}. Check that each bracket, brace and quote from here "
                "on is closed, and that commas separate the entries"
            )
        elif "simple key" in context:
            at, message = opened, "this line needs a colon and a space after its name"
        elif "mapping values" in problem:
            message = (
                "a colon is out of place. Check this line's indentation and that the line above "
                "has its colon and space, and put text that holds a colon in quotes"
            )
        else:
            message = (
                f"not valid YAML: {problem}. Check the indentation, and put quotes around the "
                "whole of any text that starts with a quote or a sign"
            )
        self._report(min(at + 1, len(self._lines)), message)

    def _explain_character(self) -> None:
        found = yaml.reader.Reader.NON_PRINTABLE.search(self._text)
        line = self._text.count("\n", 0, found.start() if found else 0) + 1
        self._report(line, "this line holds a control character, which YAML forbids. Remove it")

    @cached_property
    def _lines(self) -> list[str]:
        return re.split("[\n\x85\u2028\u2029]", self._text)  # YAML's own line breaks

    def _line(self, index: int) -> str:
        return self._lines[index] if index < len(self._lines) else ""

    def _report(self, line: int, message: str) -> None:
        self._mistakes.record(f"{self._name}:{line}: {message}")


def repeated_key(key: str | int, first_line: int) -> str:
    return f'"{key}" is given twice, first on line {first_line}. Rename or remove one'


def _decimal_comma(number: str) -> str:
    return (
        f'"{number}" has a decimal comma or a thousands separator, but inside braces a comma '
        f"ends an entry. Write {number.replace(',', '.')} or {number.replace(',', '')}"
    )
