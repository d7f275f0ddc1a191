"""Reading a problem's actions. Outcomes are read one attribute at a time, as whole columns."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import listing
from ucp_opt.base.values import is_list, number, shown, text
from ucp_opt.definition import levels
from ucp_opt.definition.actions import Actions, InferredAction, enforce_size
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.network.attribute import Attribute
from ucp_opt.network.network import Network

_UNREAD = object()  # stands for a cell whose mistake is already recorded


def read_actions(network: Network, document: Section, errors: ErrorList) -> Actions:
    """The actions written in the problem, and then those of its catalogue."""
    place, value = document.at("actions"), document.get("actions")
    catalogs = [key for key in ("catalog",) if key in document]
    if hasattr(value, "columns"):  # a DataFrame
        catalogs.insert(0, "actions")
        value = None
    if catalogs and "bayes_net" in document:
        raise document.at(catalogs[0]).error(
            'with "bayes_net" every action is an intervention, so none can come from a table. '
            'Write them under "actions"'
        )
    written = entries(value, place, '"actions"')
    enforce_size(network, sum(len(v) if is_list(v) else 1 for v in written.values()))

    interventions = _read_interventions(network, document, written, errors)
    reader = _LotteryReader(network, place, errors)
    counts = [0 if name in interventions else reader.add(name, v) for name, v in written.items()]
    names, chances, probabilities = list(written), reader.chances, reader.probabilities()
    inferred = {row: interventions[name] for row, name in enumerate(names) if name in interventions}

    for key in catalogs:
        from ucp_opt.io.catalogs.reader import read_catalog

        listed, columns = read_catalog(network, document.get(key), document.at(key))
        if repeated := sorted(set(names).intersection(listed)):
            raise document.at(key).error(
                f'the catalogue and "actions" both have {listing(repeated)}. Rename one of each'
            )
        enforce_size(network, len(chances) + len(listed))
        stacked = zip(probabilities, columns, strict=True)
        probabilities = [np.vstack(pair) for pair in stacked] if chances else list(columns)
        names += listed
        counts += [1] * len(listed)
        chances += [1.0] * len(listed)
    return Actions(
        network, names, np.array(counts, np.intp), np.array(chances), probabilities, inferred
    )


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
        self.owners: list[tuple[str, Location | None]] = []

    def add(self, name: str, action: Any) -> int:
        """Take in one action, and return its number of branches."""
        if not is_list(action):
            self._add_branch(name, None, action)
            self.chances.append(1.0)
            return 1
        place, subject = self.place / name, f'action "{name}"'
        chances = [self._read_branch(name, place / n, branch) for n, branch in enumerate(action)]
        total = math.fsum(chances)
        if levels.is_whole(total):
            self.chances += levels.rescaled(np.array(chances)).tolist()
            return len(chances)
        if not math.isnan(total):
            self.errors.add(place, f"{subject}: {levels.wrong_total('its branches', total)}")
        if not chances:
            self._add_branch(name, None, _UNREAD)
        count = max(len(chances), 1)
        self.chances += [1 / count] * count
        return count

    def _read_branch(self, name: str, place: Location, branch: Any) -> float:
        """Take in one `{p, outcome}`, and return its probability, or NaN if it is at fault."""
        chance, outcome = math.nan, _UNREAD
        with self.errors.at(place, f'action "{name}"'):
            what = f'a branch of action "{name}"'
            section = Section(branch, place, what, ("p", "outcome"), self.errors)
            if "p" not in section or "outcome" not in section:
                raise ProblemError('each branch needs both "p" and "outcome"')
            place, outcome = section.at("outcome"), section.get("outcome")
            stated = number(section.get("p"), '"p"')
            if not 0 <= stated <= 1:
                raise ProblemError(levels.impossible('"p"', stated))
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
        cells = dict.fromkeys(self.names, _UNREAD)
        if outcome is _UNREAD:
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
                if cells[name] is not _UNREAD:
                    raise ProblemError(f"it names {name} twice")
                cells[name] = cell
            except ProblemError as error:
                self._record(-1, key, str(error))
                strays = True
        missing = [name for name, cell in cells.items() if cell is _UNREAD]
        if missing and not strays:
            self._record(-1, None, f"it gives no level to {listing(missing)}. Name every attribute")
        return cells

    def _record(self, branch: int, key: Any, message: str) -> None:
        name, place = self.owners[branch]
        place = self.place / name if place is None else place
        self.errors.add(place if key is None else place / key, f'action "{name}": {message}')

    def probabilities(self) -> list[Vector]:
        columns = []
        faults = []
        for attribute in self.network.attributes:
            cells = [outcome[attribute.name] for outcome in self.outcomes]
            column, own = _read_column(attribute, cells)
            columns.append(column)
            faults += [(branch, attribute.name, message) for branch, message in own.items()]
        for fault in sorted(faults):
            self._record(*fault)
        return columns


def _read_column(attribute: Attribute, cells: Sequence[Any]) -> tuple[Vector, levels.Faults]:
    """One attribute's distribution in each branch."""
    reader = _CellReader(attribute)
    positions = reader.positions
    sure = np.array([positions.get(c, -1) if type(c) is str else -1 for c in cells], np.intp)
    numbers: dict[int, float] = {}
    stated: dict[int, list[float]] = {}
    faults: levels.Faults = {}
    for row in np.flatnonzero(sure < 0).tolist():
        if cells[row] is _UNREAD:
            continue
        try:
            found = reader.read(cells[row])
        except ProblemError as error:
            faults[row] = str(error)
            if len(faults) > limits.REPORTED_ERRORS:
                break
        else:
            if isinstance(found, list):
                stated[row] = found
            elif isinstance(found, float):
                numbers[row] = found
            else:
                sure[row] = found

    column = np.zeros((len(cells), len(positions)))
    column[np.arange(len(cells)), sure] = 1.0
    # Every level stays possible in a cell at fault, so that no condition on it is blamed too.
    column[sure < 0] = 1 / len(positions)
    for rule, found_in in ((levels.interpolate, numbers), (levels.complete, stated)):
        if rows := list(found_in):
            column[rows], refused = rule(attribute, np.array(list(found_in.values())))
            faults.update({rows[n]: message for n, message in refused.items()})
    column[list(faults)] = 1 / len(positions)
    return column, faults


class _CellReader:
    """Reads one attribute's cells. A long column repeats itself, so each text is read once."""

    def __init__(self, attribute: Attribute) -> None:
        self.attribute = attribute
        self.positions = {name: level for level, name in enumerate(attribute.levels)}
        self._cells: dict[Any, int | float] = {}
        self._chances: dict[Any, float] = {}

    def read(self, cell: Any) -> int | float | list[float]:
        """A level's position, a number, or probabilities with NaN for the levels left out."""
        if type(cell) is not str and isinstance(cell, Mapping):
            return self._probabilities(cell)
        name = text(cell, f"the level of {self.attribute.name}")
        if name not in self._cells:
            self._cells[name] = levels.level_or_number(self.attribute, name)
        return self._cells[name]

    def _probabilities(self, cell: Mapping[Any, Any]) -> list[float]:
        attribute, chances = self.attribute, [math.nan] * len(self.positions)
        for name, written in cell.items():
            level = self.positions.get(name)
            if level is None:
                level = levels.exact_level(attribute, name)
            if not math.isnan(chances[level]):
                raise ProblemError(f"{attribute.name}={attribute.levels[level]} is given twice")
            chance = self._chances.get(written) if type(written) is str else None
            if chance is None:
                what = f"the probability of {attribute.name}={attribute.levels[level]}"
                chance = self._chances[written] = number(written, what)
            chances[level] = chance
        return chances
