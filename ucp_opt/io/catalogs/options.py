"""The keys of a problem's `catalog`, which say how its table is to be read."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, fold
from ucp_opt.base.values import is_list, shown, text
from ucp_opt.io.tables.grids import is_frame
from ucp_opt.io.tables.spelling import MARKS
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries

_CHOICES = {"missing": ("refuse", "skip"), "decimal": tuple(MARKS), "merged": ("fill", "first")}
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_HEADER_ROWS = 10


@dataclass(frozen=True)
class Options:
    """A field for each key. None leaves the choice to the reader."""

    file: Any = None
    name: tuple[str, ...] | None = None
    missing: str = "refuse"
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    header: tuple[int, ...] | None = None
    transpose: bool | None = None
    merged: str | None = None
    ignore_rows: tuple[str, ...] = ()
    keep_rows: tuple[str, ...] = ()
    empty: Mapping[str, str] = field(default_factory=dict)


CATALOG_KEYS = tuple(each.name for each in fields(Options))


def read_options(spec: Any, place: Location) -> Options:
    """`spec` is a path, a DataFrame or a mapping of keys."""
    errors = ErrorList()
    written = spec if isinstance(spec, Mapping) else {"file": spec}
    section = Section(written, place, '"catalog"', CATALOG_KEYS, errors)
    if "file" not in section:
        errors.add(place, '"catalog" needs "file", the path of its table')
    options = {}
    for key in filter(section.__contains__, CATALOG_KEYS):
        with errors.at(section.at(key)):
            options[key] = _option(key, section.get(key), section.at(key))
    errors.raise_any()
    return Options(**options)


def _option(key: str, value: Any, place: Location) -> Any:
    what = f'the catalogue\'s "{key}"'
    if key == "file" and (is_frame(value) or isinstance(value, os.PathLike)):
        return value
    if key == "empty":
        return {
            column: text(meaning, f'what an empty cell of "{column}" means').strip()
            for column, meaning in entries(value, place, what).items()
        }
    if key in ("name", "ignore_rows", "keep_rows", "header"):
        listed = tuple(text(each, what).strip() for each in (value if is_list(value) else [value]))
        return _header(listed, what) if key == "header" else listed
    word = text(value, what).strip()
    if key == "transpose":
        if fold(word) not in _TRUTHS:
            raise ProblemError(f"{what} is {shown(word)}. Write true or false")
        return _TRUTHS[fold(word)]
    if key not in _CHOICES:
        return word
    choices = _CHOICES[key]
    word = {mark: name for name, mark in MARKS.items()}.get(word, word)
    return choices[Names(choices).find(word, what, "choice")]


def _header(listed: tuple[str, ...], what: str) -> tuple[int, ...]:
    if [*map(fold, listed)] == ["none"]:
        return ()
    for each in listed:
        if not (each.isdecimal() and len(each) < 10 and int(each)):
            raise ProblemError(
                f"{what} is {shown(each)}. Write its row's number, a list of such numbers, or none"
            )
    if len(listed) > _HEADER_ROWS:
        raise ProblemError(f"{what} lists {len(listed)} rows, and the limit is {_HEADER_ROWS}")
    return tuple(sorted({int(each) for each in listed}))
