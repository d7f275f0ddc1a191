"""A catalogue's layout: as its keys state it, or else as the attributes' names show it.

A table whose columns are found under one row is always read that way, so that its actions keep
their names. Where its cells suggest another layout, it gets a warning.
"""

from dataclasses import replace

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import hint, listing
from ucp_opt.io.catalogs.options import Options
from ucp_opt.io.tables.cells import HEADER_SEARCH, find_header
from ucp_opt.io.tables.grids import Grid, frame_grid, is_frame, read_grid
from ucp_opt.io.tables.headings import read_heading
from ucp_opt.io.tables.layout import Layout, guess_header
from ucp_opt.io.tables.naming import guess_naming
from ucp_opt.io.tables.orientation import guess_transposed
from ucp_opt.io.tables.sheets import Sheet, arrange
from ucp_opt.io.text.files import typed_path
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.network.network import Network

# What a header stands for: an attribute, and the level if the column holds its probability.
Meaning = tuple[int, int | None]


def open_sheet(options: Options, network: Network, place: Location) -> Sheet:
    def wanted(heading: str) -> bool:
        return _meaning(heading, network) is not None

    def is_complete(layout: Layout) -> bool:
        try:
            header = arrange(grid, layout, check=False).header
        except ProblemError:  # too long to be turned
            return False
        return len({x for x, _ in _meanings(header, network).values()}) == len(network.attributes)

    if is_frame(options.file):
        grid = frame_grid(options.file)
    else:
        words = [word for a in network.attributes for word in (a.name, *a.levels)]
        path = typed_path(options.file, place.folder)
        grid = read_grid(path, wanted, options.sheet, options.encoding, words)
    # Filling merged cells would bring back rows that "missing: skip" has always left out.
    fill = options.merged == "fill" if options.merged else options.missing == "refuse"
    by_names = (grid.rows[find_header(grid.rows, wanted).row].number,)
    by_cells = (1,) if is_frame(options.file) else guess_header(grid.rows)
    layouts = [
        Layout(header if options.header is None else options.header, is_turned, fill)
        for header, is_turned in ((by_names, False), (by_cells, False), (by_cells, True))
        if options.transpose in (None, is_turned)
    ]
    layout = next(filter(is_complete, layouts), None)
    sheet = arrange(grid, layout or layouts[0])
    if layout and not layout.transposed:
        _warn_of_layout(grid, sheet, layout, options, has_header=bool(by_cells))
    return sheet


def _warn_of_layout(
    grid: Grid, sheet: Sheet, layout: Layout, options: Options, has_header: bool
) -> None:
    if options.header is None and layout.header and not has_header:
        warn(
            f"{sheet.where()}: row {sheet.top.number} is read as the header, but looks like an "
            f'action. Set "header: none" if it is one, or else "header: {sheet.top.number}"'
        )
    elif options.transpose is None and guess_transposed(sheet):
        warn(
            f"{sheet.source}: each row is read as an action, but the columns look like the "
            'actions. Set "transpose: true" if they are, or else "transpose: false"'
        )
    if options.merged is None and not layout.fill_merged and grid.merges:
        filled = arrange(grid, replace(layout, fill_merged=True), check=False)
        if filled.rows != sheet.rows:
            warn(
                f"{sheet.where()}: a merged cell counts only in its first row and column. Set "
                '"merged: fill" to count it in all that it covers, or else "merged: first"'
            )


def naming_columns(sheet: Sheet, options: Options, used: set[int]) -> tuple[int, ...]:
    """The columns that name the actions. Those that are `used` give attributes."""
    if options.name is not None:
        return tuple(sheet.find(name, " to name the actions") for name in options.name)
    first = sheet.first_column()
    better = guess_naming(replace(sheet, rows=sheet.rows[:HEADER_SEARCH]))
    names = [sheet.header[at] for at in better]
    if better and better != (first,) and all(names) and used.isdisjoint(better):
        key = names[0] if len(names) == 1 else f"[{listing(names)}]"
        warn(
            f"{sheet.source}: the first column names the actions, but "
            f'"name: {key}" may name them better. Set "name" under "catalog" to choose'
        )
    return (first,)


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


def _meanings(header: list[str], network: Network) -> dict[int, tuple[int, str | None]]:
    """By position. An attribute that no header names in full may be `weight` of `weight [kg]`."""
    found = {at: m for at, heading in enumerate(header) if (m := _meaning(heading, network))}
    if absent := set(range(len(network.attributes))) - {x for x, _ in found.values()}:
        for at, heading in enumerate(header):
            if at not in found and (x := network.names.get(read_heading(heading).label)) in absent:
                found[at] = x, None
    return found


def find_columns(sheet: Sheet, network: Network) -> dict[Meaning, int]:
    """The position of each column that is used."""
    found: dict[Meaning, int] = {}
    header, errors = sheet.header, ErrorList()
    meanings = _meanings(header, network)

    def report(message: str) -> None:
        errors.record(f"{sheet.where()}: {message}")

    for position, (x, level) in meanings.items():
        heading = header[position]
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
    seen = {x for x, _ in meanings.values()}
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
