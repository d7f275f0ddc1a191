"""Reading a problem's actions. Outcomes are read one attribute at a time, as whole columns."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import listing
from ucp_opt.base.values import is_list, shown, text
from ucp_opt.definition import levels
from ucp_opt.definition.actions import Actions, InferredAction, enforce_size
from ucp_opt.definition.counts import Chance, as_counted, read_chance, sample_size
from ucp_opt.io.catalogs.catalog import Catalog
from ucp_opt.io.problem_files.read_cells import UNREAD, Cells, read_cells
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.network.network import Network


def read_actions(
    network: Network, document: Section, errors: ErrorList
) -> tuple[Actions, list[Catalog]]:
    """The actions written in the problem and then those of its catalogues, and the catalogues."""
    place, value = document.at("actions"), document.get("actions")
    tables = [key for key in ("catalog",) if key in document]
    if hasattr(value, "columns"):  # a DataFrame
        tables.insert(0, "actions")
        value = None
    if tables and "bayes_net" in document:
        raise document.at(tables[0]).error(
            'with "bayes_net" every action is an intervention, so none can come from a table. '
            'Write them under "actions"'
        )
    written = entries(value, place, '"actions"')
    enforce_size(network, sum(len(v) if is_list(v) else 1 for v in written.values()))

    interventions = _read_interventions(network, document, written, errors)
    reader = _LotteryReader(network, place, errors)
    counts = [0 if name in interventions else reader.add(name, v) for name, v in written.items()]
    names, chances, parts = list(written), reader.chances, [reader.cells()]
    inferred = {row: interventions[name] for row, name in enumerate(names) if name in interventions}

    catalogs = []
    for key in tables:
        from ucp_opt.io.catalogs.reader import load_catalog

        catalog = load_catalog(network, document.get(key), document.at(key))
        if repeated := sorted(set(names).intersection(catalog.names)):
            raise document.at(key).error(
                f'the catalogue and "actions" both have {listing(repeated)}. Rename one of each'
            )
        enforce_size(network, len(chances) + len(catalog.names))
        catalogs.append(catalog)
        parts.append(_catalog_cells(network, catalog))
        names += catalog.names
        counts += [1] * len(catalog.names)
        chances += [1.0] * len(catalog.names)

    columns = [_stacked(own) for own in zip(*parts, strict=True)]
    actions = Actions(
        network,
        names,
        np.array(counts, np.intp),
        np.array(chances),
        [own.probabilities for own in columns],
        inferred,
        {x: own.numbers for x, own in enumerate(columns) if not np.isnan(own.numbers).all()},
        {x: own.sample_sizes for x, own in enumerate(columns) if own.sample_sizes.any()},
        {row: n for row, name in enumerate(written) if (n := reader.sample_sizes.get(name))},
    )
    return actions, catalogs


def _catalog_cells(network: Network, catalog: Catalog) -> list[Cells]:
    no_numbers, no_sizes = np.full(len(catalog.names), np.nan), np.zeros(len(catalog.names))
    return [
        Cells(
            own, catalog.numbers.get(a.name, no_numbers), catalog.sample_sizes.get(a.name, no_sizes)
        )
        for a, own in zip(network.attributes, catalog.probabilities, strict=True)
    ]


def _stacked(parts: Sequence[Cells]) -> Cells:
    """One attribute's cells from every source, the same however they were written."""
    filled = [part.probabilities for part in parts if len(part.probabilities)]
    probabilities = filled[0] if len(filled) == 1 else np.vstack([p.probabilities for p in parts])
    numbers = np.concatenate([part.numbers for part in parts])
    sizes = np.concatenate([part.sample_sizes for part in parts])
    numbers[np.count_nonzero(probabilities, axis=1) == 1] = np.nan  # at a level, not between two
    if sizes.any():
        probabilities = as_counted(probabilities, sizes[:, None])
    return Cells(probabilities, numbers, sizes)


def _read_interventions(
    network: Network, document: Section, written: dict[str, Any], errors: ErrorList
) -> dict[str, InferredAction]:
    def is_net(action: Any) -> bool:
        if isinstance(action, Mapping):
            return "bayes_net" in action and network.names.get("bayes_net") is None
        return type(action).__module__.lower().startswith("pyagrum")

    if "bayes_net" not in document and not any(map(is_net, written.values())):
        return {}
    from ucp_opt.io.bayes_nets.interventions import read_interventions

    shared = document.get("bayes_net")
    interventions = read_interventions(network, shared, written, document.place, errors)
    errors.raise_any()  # an action that it refused must not be read again as a lottery
    return dict(interventions)


class _LotteryReader:
    """Gathers the branches of all actions, and then reads each attribute's column."""

    def __init__(self, network: Network, place: Location, errors: ErrorList) -> None:
        self.network, self.place, self.errors = network, place, errors
        self.names = dict.fromkeys(attribute.name for attribute in network.attributes)
        self.chances: list[float] = []
        self.outcomes: list[Mapping[str, Any]] = []
        self.sample_sizes: dict[str, int] = {}
        self.owners: list[tuple[str, Location | None]] = []

    def add(self, name: str, action: Any) -> int:
        """Take in one action, and return its number of branches."""
        if not is_list(action):
            self._add_branch(name, None, action)
            self.chances.append(1.0)
            return 1
        place, subject = self.place / name, f'action "{name}"'
        stated = [self._read_branch(name, place / n, branch) for n, branch in enumerate(action)]
        chances = [chance.probability for chance in stated]
        total = math.fsum(chances)
        if not math.isnan(total):
            try:
                self.sample_sizes[name] = sample_size(stated, "its branches")
            except ProblemError as error:
                self.errors.add(place, f"{subject}: {error}")
                total = math.nan
        if levels.is_whole(total):
            self.chances += levels.rescaled(np.array(chances)).tolist()
            return len(chances)
        if not math.isnan(total):
            self.errors.add(place, f"{subject}: {levels.wrong_total('its branches', total)}")
        if not chances:
            self._add_branch(name, None, UNREAD)
        count = max(len(chances), 1)
        self.chances += [1 / count] * count
        return count

    def _read_branch(self, name: str, place: Location, branch: Any) -> Chance:
        """Take in one `{p, outcome}`, and return its probability, or NaN if it is at fault."""
        chance, outcome = Chance(math.nan), UNREAD
        with self.errors.at(place, f'action "{name}"'):
            what = f'a branch of action "{name}"'
            section = Section(branch, place, what, ("p", "outcome"), self.errors)
            if "p" not in section or "outcome" not in section:
                raise ProblemError('each branch needs both "p" and "outcome"')
            place, outcome = section.at("outcome"), section.get("outcome")
            stated = read_chance(section.get("p"), '"p"')
            if not 0 <= stated.probability <= 1:
                raise ProblemError(levels.impossible('"p"', stated.probability))
            chance = stated
        self._add_branch(name, place, outcome)
        return chance

    def _add_branch(self, name: str, place: Location | None, outcome: Any) -> None:
        self.owners.append((name, place))
        if type(outcome) is not dict or outcome.keys() != self.names.keys():
            outcome = self._respelled(outcome)
        self.outcomes.append(outcome)

    def _respelled(self, outcome: Any) -> dict[str, Any]:
        """The latest outcome, under the attributes' own names."""
        cells = dict.fromkeys(self.names, UNREAD)
        if outcome is UNREAD:
            return cells
        if not isinstance(outcome, Mapping):
            self._record(-1, None, f"it must give each attribute a level, but is {shown(outcome)}")
            return cells
        strays = False
        for key, cell in outcome.items():
            try:
                name = self.network.attributes[
                    self.network.position(text(key, "an attribute"))
                ].name
                if cells[name] is not UNREAD:
                    raise ProblemError(f"it names {name} twice")
                cells[name] = cell
            except ProblemError as error:
                self._record(-1, key, str(error))
                strays = True
        missing = [name for name, cell in cells.items() if cell is UNREAD]
        if missing and not strays:
            self._record(-1, None, f"it gives no level to {listing(missing)}. Name every attribute")
        return cells

    def _record(self, branch: int, key: Any, message: str) -> None:
        name, place = self.owners[branch]
        place = self.place / name if place is None else place
        self.errors.add(place if key is None else place / key, f'action "{name}": {message}')

    def cells(self) -> list[Cells]:
        columns = []
        faults = []
        for attribute in self.network.attributes:
            cells = [outcome[attribute.name] for outcome in self.outcomes]
            column, own = read_cells(attribute, cells)
            columns.append(column)
            faults += [(branch, attribute.name, message) for branch, message in own.items()]
        for fault in sorted(faults):
            self._record(*fault)
        return columns
