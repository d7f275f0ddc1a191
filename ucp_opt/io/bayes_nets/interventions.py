"""Actions whose probabilities come from a Bayes net: interventions, or nets of their own."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, listing
from ucp_opt.base.values import is_list, shown, text
from ucp_opt.io.bayes_nets import reader as read_bayes_net
from ucp_opt.io.text.files import typed_path
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.network.bayes_net import BayesNet, States
from ucp_opt.network.network import Attribute, Network

_KEY = "bayes_net"


@dataclass(frozen=True, eq=False)
class Setting:
    """A Bayes net and what has been observed in it.

    Attribute `x` is the net's variable `variables[x]`, and its level `n` the state `states[x][n]`.
    """

    net: BayesNet
    file: Path | None
    variables: tuple[int, ...]
    states: tuple[list[int], ...]
    evidence: States

    @cached_property
    def written(self) -> dict[str, Any]:
        if self.file:
            return {"file": str(self.file), "evidence": self.net.spell(self.evidence)}
        return {
            "variables": read_bayes_net.to_data(self.net),
            "evidence": self.net.spell(self.evidence),
        }


@dataclass(frozen=True)
class Support:
    """The outcomes that a setting allows once some variables are set."""

    setting: Setting
    states: frozenset[tuple[int, int]] = frozenset()

    def allows(self, outcomes: Indices) -> Mask:
        """A level of -1 leaves an attribute open. All the outcomes leave the same ones open."""
        setting, given = self.setting, np.flatnonzero(outcomes[0] >= 0).tolist()
        rows = np.empty((len(outcomes), len(given)), np.intp)
        for at, x in enumerate(given):
            rows[:, at] = np.take(setting.states[x], outcomes[:, x])
        targets = [setting.variables[x] for x in given]
        return setting.net.possible(targets, rows, dict(self.states), setting.evidence)


@dataclass(frozen=True, eq=False)
class Intervention:
    """An action that sets some variables. `shared` is the problem's own setting, if it has one."""

    name: str
    network: Network
    setting: Setting
    shared: Setting | None
    states: States

    def marginal(self, x: int, given: Mapping[int, int]) -> Vector:
        setting, family = self.setting, self.network.family(x)
        condition = {setting.variables[y]: setting.states[y][n] for y, n in given.items()}
        evidence = {**condition, **setting.evidence}
        joint = setting.net.marginal([setting.variables[y] for y in family], self.states, evidence)
        if joint is None or not condition.items() <= evidence.items():
            raise ProblemError(
                f'action "{self.name}" never leads to {setting.net.describe(condition)}, '
                "so it has no expected utility under that condition"
            )
        by_level = joint[np.ix_(*(setting.states[y] for y in family))]
        return by_level.reshape(-1, self.network.sizes[x])

    def supports(self) -> list[Support]:
        alone = Support(self.setting)
        # Setting a variable makes nothing new possible, unless its table rules something out.
        if self.setting.net.restrictive.isdisjoint(self.states):
            return [alone]
        return [alone, Support(self.setting, frozenset(self.states.items()))]

    def written(self) -> tuple[Any, Any]:
        own = {} if self.setting is self.shared else {_KEY: self.setting.written}
        return self.shared and self.shared.written, own | self.setting.net.spell(self.states)


def read_interventions(
    network: Network, bayes_net: Any, actions: Mapping[str, Any], place: Location, errors: ErrorList
) -> dict[str, Intervention]:
    """Every action if the problem has a Bayes net, and otherwise those that bring their own."""
    reader = _Reader(network, errors)
    if bayes_net is not None:
        with errors.at(place / _KEY, _KEY):
            reader.shared = reader.setting(bayes_net, place / _KEY)
        if reader.shared is None:
            return {}
    inferred = {}
    for name, action in actions.items():
        action = {_KEY: action} if read_bayes_net.is_pyagrum(action) else action
        if reader.shared or (isinstance(action, Mapping) and _KEY in action):
            with errors.at(place / "actions" / name, f'action "{name}"'):
                inferred[name] = reader.action(name, action, place / "actions" / name)
    _refuse_impossible_evidence(inferred, place, errors)
    return inferred


class _Reader:
    def __init__(self, network: Network, errors: ErrorList) -> None:
        self.network, self.errors = network, errors
        self.shared: Setting | None = None
        self._files: dict[Path, BayesNet] = {}

    def action(self, name: str, action: Any, place: Location) -> Intervention:
        if is_list(action):
            raise ProblemError(
                'with "bayes_net", an action sets variables to states, such as {Airbag: True}, '
                "and cannot be a list of branches"
            )
        written = entries(action, place, f'action "{name}"')
        setting = self.setting(written.pop(_KEY), place / _KEY) if _KEY in written else self.shared
        assert setting
        states = self._states(setting.net, written, place, f'action "{name}"')
        return Intervention(name, self.network, setting, self.shared, states)

    def setting(self, value: Any, place: Location) -> Setting:
        """A `bayes_net` entry. An action's own net inherits the evidence if it states none."""
        value = value if isinstance(value, Mapping) else {"file": value}
        section = Section(value, place, f'"{_KEY}"', ("file", "variables", "evidence"), self.errors)
        net, file = self._net(section)
        inherited = self.shared.written["evidence"] if self.shared else {}
        observed = entries(section.get("evidence", inherited), section.at("evidence"), '"evidence"')
        evidence = self._states(net, observed, section.at("evidence"), "evidence")
        return Setting(net, file, *self._match(net), evidence)

    def _net(self, section: Section) -> tuple[BayesNet, Path | None]:
        if ("file" in section) == ("variables" in section):
            raise ProblemError('it needs either "file", such as roads.bif, or "variables"')
        if "variables" in section:
            return read_bayes_net.from_data(section.get("variables"), section.at("variables")), None
        source = section.get("file")
        if read_bayes_net.is_pyagrum(source):
            return read_bayes_net.from_pyagrum(source), None
        if not isinstance(source, str | os.PathLike) or source == "":
            raise ProblemError(f'"file" must be the path of a Bayes net, but it is {shown(source)}')
        path = typed_path(str(source), section.place.folder)
        if path not in self._files:
            self._files[path] = read_bayes_net.from_file(path)
        return self._files[path], path.resolve()

    def _match(self, net: BayesNet) -> tuple[tuple[int, ...], tuple[list[int], ...]]:
        """Each attribute's variable, and each level's state."""
        variables: dict[int, str] = {}
        states, faults = [], []
        for attribute in self.network.attributes:
            try:
                v = net.variable(attribute.name)
                if variables.setdefault(v, attribute.name) != attribute.name:
                    raise ProblemError(f'{variables[v]} already stands for "{net.names[v]}"')
                states.append(_states_of_levels(attribute, net.states[v]))
            except ProblemError as error:
                faults.append(f'attribute "{attribute.name}": {error}')
        if faults:
            raise ProblemError("\n".join(faults))
        return tuple(variables), tuple(states)

    def _states(
        self, net: BayesNet, written: dict[str, Any], place: Location, subject: str
    ) -> States:
        states: dict[int, int] = {}
        for name, state in written.items():
            with self.errors.at(place / name, subject):
                v = net.variable(name)
                if v in states:
                    raise ProblemError(f"it names {net.names[v]} twice")
                spelled = text(state, f"the state of {name}")
                states[v] = Names(net.states[v]).find(spelled, net.names[v], "state")
        return states


def _states_of_levels(attribute: Attribute, states: Sequence[str]) -> list[int]:
    lookup = Names(states)
    found = [state for level in attribute.levels if (state := lookup.get(level)) is not None]
    if len(found) < len(attribute.levels) or sorted(found) != list(range(len(states))):
        raise ProblemError(
            f"its levels ({listing(attribute.levels)}) are not its states in the Bayes net "
            f"({listing(states)}). Give it one level for each state"
        )
    return found


def _refuse_impossible_evidence(
    inferred: Mapping[str, Intervention], place: Location, errors: ErrorList
) -> None:
    for name, action in inferred.items():
        net, evidence = action.setting.net, action.setting.evidence
        at = place / "actions" / name
        with errors.at(at, f'action "{name}"'):
            if net.marginal([], action.states, evidence) is not None:
                continue
            impossible = f"the evidence {net.describe(evidence)} has probability 0"
            if net.marginal([], {}, evidence) is not None:
                setting = net.describe(action.states)
                raise ProblemError(f"{impossible} once it sets {setting}. Change one of the two")
            at = place if action.setting is action.shared else at
            errors.add(at / _KEY / "evidence", f"{impossible} in the Bayes net. Correct it")
