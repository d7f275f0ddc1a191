"""The line of each entry in a document. Only a message needs it, so it is found on demand."""

import json
import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import yaml

Keys = tuple[str | int, ...]

# A token is a bracket or a scalar's text, with its line. The flag tells the two apart.
_Token = tuple[bool, str, int]
_JSON_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"?|[{}\[\]\n]|[^\s,:{}\[\]"]+')


def yaml_events(text: str) -> Iterator[Any]:
    """The parser's events, from libyaml where PyYAML was built with it."""
    return yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))


class Lines:
    """Finds entries in the text of a document that is known to be well formed."""

    def __init__(self, text: str, is_json: bool) -> None:
        self._text = text
        self._is_json = is_json

    def find(self, keys: Keys) -> int:
        while keys and keys not in self._index:
            keys = keys[:-1]
        return self._index.get(keys, 1)

    @cached_property
    def _index(self) -> dict[Keys, int]:
        return dict(self.entries())

    def entries(self) -> Iterator[tuple[Keys, int]]:
        """The keys and line of every entry, in the order written."""
        # For each open collection: its keys, and a list's next index or a mapping's pending key.
        trail: list[tuple[Keys, str | int | None]] = []
        for is_bracket, text, line in self._json_tokens() if self._is_json else self._yaml_tokens():
            if is_bracket and text in "]}":
                trail.pop()
                continue
            keys: Keys = ()
            if trail:
                parent, step = trail[-1]
                keys = (*parent, text if step is None else step)
                if isinstance(step, str):
                    trail[-1] = parent, None
                else:
                    trail[-1] = parent, text if step is None else step + 1
                    yield keys, line
            if is_bracket:
                trail.append((keys, 0 if text == "[" else None))

    def _json_tokens(self) -> Iterator[_Token]:
        line = 1
        for match in _JSON_TOKEN.finditer(self._text):
            token = match.group()
            if token == "\n":
                line += 1
            elif token[0] == '"':
                yield False, json.loads(token) if "\\" in token else token[1:-1], line
            else:
                yield token in "{}[]", token, line

    def _yaml_tokens(self) -> Iterator[_Token]:
        for event in yaml_events(self._text):
            line = event.start_mark.line + 1
            if isinstance(event, yaml.CollectionStartEvent):
                yield True, "{" if isinstance(event, yaml.MappingStartEvent) else "[", line
            elif isinstance(event, yaml.CollectionEndEvent):
                yield True, "]", line
            elif isinstance(event, yaml.NodeEvent):
                yield False, getattr(event, "value", ""), line
