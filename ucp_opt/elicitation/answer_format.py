"""The text of an answers file, read and written."""

import dataclasses
import json
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import fold, listing
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.values import is_empty, shown, text
from ucp_opt.elicitation.replies import STATUSES, SavedAnswer
from ucp_opt.elicitation.standing import Threshold
from ucp_opt.io.text.documents import dump_document, read_document, yaml_scalar
from ucp_opt.io.text.files import write_atomically
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section
from ucp_opt.io.text.sections import entries as named_entries

FORMAT = 1
_HEADER = "# Written by ucp-opt. To withdraw an answer, set its status to undone.\n"
_KEYS = [field.name for field in dataclasses.fields(SavedAnswer)]


def read_answers(path: Path) -> tuple[list[tuple[SavedAnswer, Location]], str]:
    """The replies, and the threshold of the last interview if it had one of its own."""
    if not path.exists():
        return [], ""
    data, place = read_document(path)
    if is_empty(data):
        return [], ""
    if not isinstance(data, dict) or "answers" not in map(fold, data):
        raise place.error('this is not an answers file: it has no "answers". Name another')
    errors = ErrorList()
    document = Section(data, place, "an answers file", ["format", "threshold", "answers"], errors)
    if parse_number(version := document.get("format", FORMAT)) != FORMAT:
        raise document.at("format").error(
            f"the format is {shown(version)}, and this ucp-opt reads answers in format "
            f"{FORMAT}. Upgrade ucp-opt"
        )
    items, place = document.get("answers") or [], document.at("answers")
    if not isinstance(items, list):
        raise place.error(f'"answers" must be a list, but it is {shown(items)}')
    entries = []
    for position, item in enumerate(items):
        with errors.at(place / position):
            entries.append((_entry(item, place / position, errors), place / position))
    threshold = ""
    if not is_empty(written := document.get("threshold")):
        with errors.at(document.at("threshold")):
            threshold = str(Threshold.read(written, normalized=False))
    errors.raise_any()
    return entries, threshold


def write_answers(path: Path, entries: Iterable[SavedAnswer], threshold: str) -> None:
    write = _as_json if path.suffix.lower() == ".json" else _as_yaml
    write_atomically(path, write(entries, threshold))


def _as_json(entries: Iterable[SavedAnswer], threshold: str) -> str:
    head = {"format": FORMAT} | ({"threshold": threshold} if threshold else {})
    return dump_document(head | {"answers": [*map(_filled, entries)]}, json=True)


def _as_yaml(entries: Iterable[SavedAnswer], threshold: str) -> str:
    own = f"threshold: {yaml_scalar(threshold)}\n" if threshold else ""
    items = "".join(_as_item(json.dumps(_filled(entry))) for entry in entries)
    return f"{_HEADER}format: {FORMAT}\n{own}answers:\n{items}"


@lru_cache(maxsize=2_000)
def _as_item(fields: str) -> str:
    """One reply, given in JSON. Writing them all again would be most of the wait for a page."""
    return dump_document({"answers": [json.loads(fields)]}).removeprefix("answers:\n")


def _filled(entry: SavedAnswer) -> dict[str, Any]:
    return {key: value for key, value in vars(entry).items() if value}


def _entry(item: Any, place: Location, errors: ErrorList) -> SavedAnswer:
    section = Section(item, place, "an answer", _KEYS, errors)
    given = [key for key in _KEYS if key == "name" or not is_empty(section.get(key))]
    options = named_entries(section.get("options"), section.at("options"), '"options"')
    fields: dict[str, Any] = {
        key: text(section.get(key), f'an answer\'s "{key}"') for key in given if key != "options"
    }
    saved = SavedAnswer(**fields, options={n: text(v, f'option "{n}"') for n, v in options.items()})
    saved = dataclasses.replace(saved, kind=fold(saved.kind), status=fold(saved.status))
    if saved.status not in STATUSES:
        raise section.at("status").error(
            f"the status is {shown(saved.status)}. Write one of: {listing(STATUSES)}"
        )
    if saved.constrains and not saved.constraint:
        raise ProblemError(
            f'the answer "{saved.name}" has no constraint. Add it, or the status skipped'
        )
    return saved
