"""Catalogues: tables in which each row is an action."""

import gc
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import Names, fold, hint, listing
from ucp_opt.base.values import text
from ucp_opt.definition.actions import enforce_size
from ucp_opt.io.catalogs.catalog import Catalog, SkippedRow, Value
from ucp_opt.io.catalogs.columns import Column, attribute_probabilities
from ucp_opt.io.tables.cells import cell_text, is_blank
from ucp_opt.io.tables.sheets import Sheet, frame_sheet, is_frame, read_sheet
from ucp_opt.io.tables.spelling import MARKS, NumberColumn
from ucp_opt.io.text.files import typed_path
from ucp_opt.io.text.locations import ErrorList, LocatedError, Location
from ucp_opt.io.text.sections import Section
from ucp_opt.network.network import Network

CATALOG_KEYS = ("file", "name", "missing", "sheet", "decimal", "encoding")
_CHOICES = {"missing": ("refuse", "skip"), "decimal": tuple(MARKS)}
_SUMMARIES = frozenset(["total", "totals", "grand total", "sum", "average", "mean", "median"])

# What a header stands for: an attribute, and the level if the column holds its probability.
Meaning = tuple[int, int | None]


def read_catalog(network: Network, spec: Any, place: Location) -> tuple[list[str], list[Vector]]:
    catalog = load_catalog(network, spec, place)
    return catalog.names, catalog.probabilities


def load_catalog(network: Network, spec: Any, place: Location) -> Catalog:
    """The actions of a table.

    `spec` is what the problem gives under `catalog`: a path, a DataFrame or a mapping of options.
    """
    options = _options(spec, place)
    errors = ErrorList()
    with errors.at(place, "catalog"), _collector_paused():
        catalog = _read(_open(options, network, place), network, options)
    errors.raise_any()
    return catalog


@contextmanager
def _collector_paused() -> Iterator[None]:
    """The cycle collector would scan the growing rows again and again, and find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _options(spec: Any, place: Location) -> dict[str, Any]:
    errors = ErrorList()
    written = spec if isinstance(spec, Mapping) else {"file": spec}
    section = Section(written, place, '"catalog"', CATALOG_KEYS, errors)
    if "file" not in section:
        errors.add(place, '"catalog" needs "file", the path of its table')
    options = {}
    for key in filter(section.__contains__, CATALOG_KEYS):
        with errors.at(section.at(key)):
            options[key] = _option(key, section.get(key))
    errors.raise_any()
    return options


def _option(key: str, value: Any) -> Any:
    if key == "file" and (is_frame(value) or isinstance(value, os.PathLike)):
        return value
    what = f'the catalogue\'s "{key}"'
    word = text(value, what).strip()
    if key not in _CHOICES:
        return word
    choices = _CHOICES[key]
    word = {mark: name for name, mark in MARKS.items()}.get(word, word)
    return choices[Names(choices).find(word, what, "choice")]


def _open(options: Mapping[str, Any], network: Network, place: Location) -> Sheet:
    def wanted(heading: str) -> bool:
        return _meaning(heading, network) is not None

    file = options["file"]
    if is_frame(file):
        return frame_sheet(file)
    path = typed_path(file, place.folder)
    words = [word for a in network.attributes for word in (a.name, *a.levels)]
    return read_sheet(path, wanted, options.get("sheet"), options.get("encoding"), words)


def _read(sheet: Sheet, network: Network, options: Mapping[str, Any]) -> Catalog:
    enforce_size(network, len(sheet.rows))
    columns = [
        Column(sheet, position, network.attributes[x], level)
        for (x, level), position in _find_columns(sheet, network).items()
    ]
    if not sheet.rows:
        raise LocatedError(f"{sheet.where()}: no rows follow the header. Add one for each action")
    naming = naming_column(sheet, options.get("name"))
    names = _distinct_names(sheet, naming)
    errors = ErrorList()
    kept = _complete_rows(sheet, columns, naming, options.get("missing") == "skip", errors)
    proved = {mark for column in columns for mark in column.numbers.proofs}
    probabilities = []
    for attribute in network.attributes:
        own = [column for column in columns if column.attribute is attribute]
        with errors.at(Location()):
            marks = [column.decimal_mark(options.get("decimal"), proved) for column in own]
            probabilities.append(attribute_probabilities(own, marks, kept))
    errors.raise_any()
    _warn_of_rows(sheet, names, kept)

    def column(name: str) -> list[Value]:
        at = naming_column(sheet, name)
        cells = sheet.column(at)
        numbers = NumberColumn(dict.fromkeys(cells))
        mark = options.get("decimal") or numbers.evident_mark(sheet.delimiter, proved)
        if mark is None:
            raise ProblemError(f'column "{name}": {numbers.doubt("decimal: {}")}')
        values = numbers.values(mark)
        return [
            None if is_blank(cells[i]) else values.get(cells[i], cell_text(cells[i])) for i in kept
        ]

    skipped = sorted(set(range(len(names))).difference(kept))
    return Catalog(
        sheet.source,
        [names[i] for i in kept],
        [sheet.rows[i].number for i in kept],
        probabilities,
        {c.attribute.name: c.amounts for c in columns if c.amounts is not None},
        {},
        options.get("missing", "refuse"),
        tuple(SkippedRow(sheet.rows[i].number, names[i], "it has an empty cell") for i in skipped),
        tuple(filter(None, sheet.header)),
        column,
    )


def _meaning(heading: str, network: Network) -> tuple[int, str | None] | None:
    """The attribute that the header names, and what follows its equals sign, if it has one."""
    if (x := network.names.get(heading)) is not None:
        return x, None
    # An attribute's name may hold an equals sign too, so try the longest name first.
    signs = [at for at, char in enumerate(heading[:1000]) if char in "=＝"]
    for at in reversed(signs):
        if (x := network.names.get(heading[:at].strip())) is not None:
            return x, heading[at + 1 :].strip()
    return None


def _find_columns(sheet: Sheet, network: Network) -> dict[Meaning, int]:
    """The position of each column that is used."""
    found: dict[Meaning, int] = {}
    seen = set()
    header, errors = sheet.header, ErrorList()

    def report(message: str) -> None:
        errors.record(f"{sheet.where()}: {message}")

    for position, heading in enumerate(header):
        if (meaning := _meaning(heading, network)) is None:
            continue
        x, level = meaning
        seen.add(x)
        try:
            key = x, None if level is None else network.attributes[x].level(level)
        except ProblemError as error:
            report(f'column "{heading}": {error}')
            continue
        if (first := found.setdefault(key, position)) != position:
            report(
                f'columns {first + 1} and {position + 1}, "{header[first]}" and "{heading}", both '
                f"give {network.attributes[x].name}. Rename or remove one"
            )
    by_probability = {x for x, level in found if level is not None}
    for x, attribute in enumerate(network.attributes):
        name = attribute.name
        if x not in seen:
            others = hint(name, [heading for heading in header if heading], "column")
            report(f'no column is named "{name}" or "{name}=level" {others}')
        elif x in by_probability and (x, None) in found:
            report(f'{name} has both a column of levels and "{name}=level" columns. Keep one kind')
    errors.raise_any()
    return found


def naming_column(sheet: Sheet, name: str | None) -> int:
    if name is None:
        return sheet.first_column()
    header = sheet.header
    alike = [at for at, heading in enumerate(header) if heading == name] or [
        at for at, heading in enumerate(header) if fold(heading) == fold(name)
    ]
    if not alike:
        others = hint(name, [heading for heading in header if heading], "column")
        raise ProblemError(f'{sheet.source} has no column "{name}" to name the actions {others}')
    if len(alike) > 1:
        raise LocatedError(f'{sheet.where()}: {len(alike)} columns are named "{name}". Rename one')
    return alike[0]


def _distinct_names(sheet: Sheet, naming: int) -> list[str]:
    """Rows that will be skipped count too, so that filling a cell renames no other action."""
    names = [cell_text(cell).replace("\xa0", " ") for cell in sheet.column(naming)]
    while repeated := {name for name, count in Counter(names).items() if name and count > 1}:
        names = [
            f"{name} (row {row.number})" if name in repeated else name
            for name, row in zip(names, sheet.rows, strict=True)
        ]
    return names


def _complete_rows(
    sheet: Sheet, columns: Sequence[Column], naming: int, skip: bool, errors: ErrorList
) -> list[int]:
    """The positions of the rows that have a name and every cell that is used."""
    gaps = {i: naming for i, cell in enumerate(sheet.column(naming)) if cell == ""}
    for column in columns:
        for i in column.gaps():
            gaps.setdefault(i, column.position)
    if not skip or len(gaps) == len(sheet.rows):
        advice = "Every row has such a gap" if skip else 'Fill it in, or set "missing: skip"'
        for i in sorted(gaps):
            row, at = sheet.rows[i], gaps[i]
            mark = row.cells[at] if at < len(row.cells) else ""
            fault = f'"{mark}" stands for an empty cell' if mark else "the cell is empty"
            if at == naming:
                fault += ', and this column names the actions ("name" picks another)'
            errors.record(f"{sheet.at(row, at)}: {fault}. {advice}")
    return [i for i in range(len(sheet.rows)) if i not in gaps]


def _warn_of_rows(sheet: Sheet, names: Sequence[str], kept: Sequence[int]) -> None:
    if left_out := sorted(set(range(len(names))).difference(kept)):
        numbers = listing([str(sheet.rows[i].number) for i in left_out])
        warn(
            f"{sheet.source}: left out {len(left_out):,} of {len(names):,} rows for an empty cell "
            f"({'rows' if len(left_out) > 1 else 'row'} {numbers})"
        )
    for i in kept[-3:]:
        if fold(names[i]).rstrip(":") in _SUMMARIES:
            warn(
                f'{sheet.where(sheet.rows[i])}: row {sheet.rows[i].number}, "{names[i]}", is read '
                "as an action. Remove it if it only sums up the others"
            )
