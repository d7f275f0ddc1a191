"""Catalogues: tables in which each row is an action."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

from ucp_opt.definition.actions import enforce_size
from ucp_opt.io.catalogs.arrangement import find_columns, naming_columns, open_sheet
from ucp_opt.io.catalogs.catalog import Catalog, Value
from ucp_opt.io.catalogs.columns import Column
from ucp_opt.io.catalogs.distributions import attribute_distributions
from ucp_opt.io.catalogs.notation import decimal_mark
from ucp_opt.io.catalogs.options import Options, read_options
from ucp_opt.io.catalogs.rows import incomplete_rows, other_rows, skipped_rows
from ucp_opt.io.tables.cells import Cell, is_blank, is_unmarked, shown_cell
from ucp_opt.io.tables.common_unit import MixedUnitsError, common_unit
from ucp_opt.io.tables.headings import read_heading
from ucp_opt.io.tables.naming import action_names
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.sheets import Sheet
from ucp_opt.io.tables.wording import are_dates, truths
from ucp_opt.io.text.locations import ErrorList, LocatedError, Location
from ucp_opt.network.network import Network


def load_catalog(network: Network, spec: Any, place: Location) -> Catalog:
    """The actions of a table.

    `spec` is what the problem gives under `catalog`: a path, a DataFrame or a mapping of options.
    """
    options = read_options(spec, place)
    errors = ErrorList()
    with errors.at(place, "catalog"), collector_paused():
        catalog = _read(open_sheet(options, network, place), network, options)
    errors.raise_any()
    return catalog


@contextmanager
def collector_paused() -> Iterator[None]:
    """The cycle collector would scan the growing rows again and again, and find nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _read(sheet: Sheet, network: Network, options: Options) -> Catalog:
    enforce_size(network, len(sheet.rows))
    positions = find_columns(sheet, network)
    empty = {sheet.find(name, ' for "empty"'): meaning for name, meaning in options.empty.items()}
    columns = [
        Column(sheet, at, _cells(sheet, at, empty), network.attributes[x], level)
        for (x, level), at in positions.items()
    ]
    if not sheet.rows:
        raise LocatedError(f"{sheet.where()}: no rows follow the header. Add one for each action")
    naming = naming_columns(sheet, options, set(positions.values()))
    names = action_names(sheet, naming)
    others = other_rows(sheet, columns, naming, names, options)
    if len(others) == len(names):
        raise LocatedError(f'{sheet.where()}: no row is left as an action. See "ignore_rows"')
    errors = ErrorList()
    skip = options.missing == "skip"
    gaps = incomplete_rows(sheet, columns, naming, names, others, skip, errors)
    kept = [i for i in range(len(names)) if i not in others and i not in gaps]
    for column in columns:
        column.settle(kept, gaps)
    proved = {mark for column in columns for mark in column.numbers.proofs}
    found = {}
    for attribute in network.attributes:
        own = [column for column in columns if column.attribute is attribute]
        with errors.at(Location()):
            marks = [column.decimal_mark(options.decimal, proved) for column in own]
            found[attribute.name] = attribute_distributions(own, marks, kept)
    errors.raise_any()
    return Catalog(
        source=sheet.source,
        names=[names[i] for i in kept],
        rows=[sheet.rows[i].number for i in kept],
        probabilities=[each.probabilities for each in found.values()],
        numbers={name: each.numbers for name, each in found.items() if each.numbers is not None},
        sample_sizes={name: each.sizes for name, each in found.items() if each.sizes is not None},
        missing=options.missing,
        skipped=skipped_rows(sheet, naming, names, others | gaps),
        headings=tuple(filter(None, sheet.header)),
        column=partial(_other_column, sheet, kept, empty, options.decimal, proved),
    )


def _cells(sheet: Sheet, at: int, empty: dict[int, str]) -> list[Cell]:
    cells = sheet.column(at)
    return [empty[at] if is_unmarked(cell) else cell for cell in cells] if at in empty else cells


def _other_column(
    sheet: Sheet,
    kept: Sequence[int],
    empty: dict[int, str],
    decimal: str | None,
    proved: set[str],
    name: str,
) -> list[Value]:
    """Each action's value in a column that no attribute's levels explain."""
    at = sheet.find(name)
    column = _cells(sheet, at, empty)
    cells = [column[i] for i in kept]
    given = [cell for cell in dict.fromkeys(cells) if not is_blank(cell)]
    values: dict[Cell, Value] = {cell: shown_cell(cell) for cell in given}
    numbers = NumberColumn([] if are_dates(given) else given)
    if len(answers := truths(given)) == len(given) > max(len(numbers.readings), 2):
        values |= {cell: "yes" if answer else "no" for cell, answer in answers.items()}
    elif 2 * len(numbers.readings) > len(given):

        def error(cell: Cell, message: str) -> LocatedError:
            return LocatedError(f"{sheet.at(sheet.rows[column.index(cell)], at)}: {message}")

        mark = decimal_mark(numbers, decimal, sheet.delimiter, proved, error)
        try:
            values |= numbers.values(mark, common_unit(numbers, read_heading(name).unit))
        except MixedUnitsError as mixture:
            raise error(mixture.cell, str(mixture)) from None
    return [values.get(cell) for cell in cells]
