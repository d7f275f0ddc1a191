"""Reading a Bayes net from a file, from a pyAgrum object, or from the problem's own data."""

import math
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, optional_module, warn
from ucp_opt.base.names import Names, listing
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.base.values import is_empty, is_list, number, shown, text
from ucp_opt.io.bayes_nets import pyagrum_reader
from ucp_opt.io.bayes_nets.bif import read_bif, read_xmlbif
from ucp_opt.io.bayes_nets.builder import NetBuilder, checked
from ucp_opt.io.bayes_nets.genie import read_dsl, read_xdsl
from ucp_opt.io.bayes_nets.hugin import read_hugin
from ucp_opt.io.bayes_nets.source import Source
from ucp_opt.io.bayes_nets.uai import read_uai
from ucp_opt.io.text.files import read_bytes
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.network.bayes_net import BayesNet
from ucp_opt.network.elimination import Factor

# pyAgrum's own readers of these formats drop nodes, letters and surplus numbers, and those of
# XDSL and UAI reverse the parents.
_READERS = {
    ".bif": read_bif,
    **dict.fromkeys((".bifxml", ".xmlbif", ".xml"), read_xmlbif),
    ".net": read_hugin,
    ".dsl": read_dsl,
    ".xdsl": read_xdsl,
    ".uai": read_uai,
}
# aGrUM's own formats. It also reads .pkl, but unpickling a file runs whatever code it holds.
_AGRUM_SUFFIXES = (".o3prm", ".jgum", ".bgum")


def is_pyagrum(value: Any) -> bool:
    return any(kind.__module__.lower().startswith("pyagrum") for kind in type(value).__mro__)


def from_file(path: Path) -> BayesNet:
    suffix = path.suffix.lower()
    if suffix in _AGRUM_SUFFIXES:
        return _through_pyagrum(path)
    if suffix not in _READERS:
        raise ProblemError(
            f"{path} is not a kind of Bayes net that can be read. "
            f"Its name must end in one of {listing([*_READERS, *_AGRUM_SUFFIXES])}"
        )
    source, builder = Source.of(path), NetBuilder()
    try:
        _READERS[suffix](source, builder)
        source.mark = None
        net = builder.net()
    except ProblemError as error:
        raise ProblemError(f"{source.where()}: {error}") from None
    if builder.left_out:
        nodes = listing([f"{name} ({kind})" for name, kind in builder.left_out.items()])
        warn(f"{path}: only discrete chance nodes are read, so these are left out: {nodes}")
    for caution in builder.cautions:
        warn(f"{path}: {caution}")
    return net


def _through_pyagrum(path: Path) -> BayesNet:
    seconds = limits.BAYES_NET_SECONDS * (1 + len(read_bytes(path)) / 1e6)
    optional_module("pyagrum", "bayes", f"a {path.suffix} file")
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "variables"
        # -P keeps the script's folder, with its own module names, off the import path.
        command: list[str | Path] = [
            sys.executable,
            "-P",
            pyagrum_reader.__file__,
            path.absolute(),
            result,
        ]
        try:
            subprocess.run(command, capture_output=True, timeout=seconds, check=True)
            found = pickle.loads(result.read_bytes())
        except subprocess.TimeoutExpired:
            found = f"its reader had not finished after {seconds:.0f} seconds. Look for damage"
        except (subprocess.CalledProcessError, OSError):
            found = "its reader stopped without a result. Look for damage"
    if isinstance(found, str):
        raise ProblemError(f"pyAgrum cannot read {path}: {found}")
    return _from_variables(found)


def from_pyagrum(net: Any) -> BayesNet:
    if not isinstance(net, optional_module("pyagrum", "bayes", "a Bayes net").BayesNet):
        raise ProblemError(f"it must be a pyAgrum BayesNet, but it is {shown(net)}")
    return _from_variables(pyagrum_reader.variables_in(net))


def _from_variables(variables: Sequence[pyagrum_reader.Variable]) -> BayesNet:
    position = {name: v for v, (name, *_) in enumerate(variables)}
    tables = [
        Factor(tuple(position[name] for name in family), _as_typed(np.array(table, float)))
        for _, _, family, table in variables
    ]
    return checked(list(position), [states for _, states, *_ in variables], tables)


def _as_typed(table: Vector) -> Vector:
    """Undo the single precision of pyAgrum's readers, which turn 0.7 into 0.699999988."""
    if not (np.abs(table) <= 1).all() or (table.astype(np.float32) != table).any():
        return table
    distinct, where = np.unique(table.astype(np.float32), return_inverse=True)
    typed = distinct.astype(str).astype(float)[where].reshape(table.shape)
    before, after = (np.abs(each.sum(axis=-1) - 1).max() for each in (table, typed))
    # A table that already adds up, when the shorter figures would not, holds exact fractions.
    return table if before <= ROUNDING < after else typed


def from_data(value: Any, place: Location) -> BayesNet:
    """Variables written as name -> `{states, parents, table}`."""
    errors, keys = ErrorList(), ("states", "parents", "table")
    sections = {
        name: Section(entry, place / name, f'variable "{name}"', keys, errors)
        for name, entry in entries(value, place, '"variables"').items()
    }
    states, tables, lookup = [], [], Names(sections)
    for name, section in sections.items():
        with errors.at(section.at("states"), f'variable "{name}"'):
            states.append(_names(section.get("states"), "states"))
            if not states[-1]:
                raise ProblemError('it needs "states", such as [dry, wet]')
    errors.raise_any()
    for v, (name, section) in enumerate(sections.items()):
        with errors.at(section.place, f'variable "{name}"'):
            parents = _names(section.get("parents"), "parents")
            scope = (*(lookup.find(parent, "the Bayes net", "variable") for parent in parents), v)
            shape = [len(states[member]) for member in scope]
            tables.append(Factor(scope, _table(section.get("table"), shape)))
    errors.raise_any()
    return checked(list(sections), states, tables)


def to_data(net: BayesNet) -> dict[str, Any]:
    """What `from_data` reads."""
    return {
        name: {
            "states": list(states),
            "parents": [net.names[parent] for parent in factor.scope[:-1]],
            "table": factor.table.reshape(-1, len(states)).tolist(),
        }
        for name, states, factor in zip(net.names, net.states, net.tables, strict=True)
    }


def _names(value: Any, key: str) -> tuple[str, ...]:
    listed = [] if is_empty(value) else value if is_list(value) else [value]
    names = tuple(text(name, f'each of "{key}"') for name in listed)
    if len(set(names)) < len(names):
        raise ProblemError(f'"{key}" repeats a name: {listing(names)}')
    return names


def _table(value: Any, shape: list[int]) -> Vector:
    rows = value if is_list(value) and all(map(is_list, value)) else [value]
    count = math.prod(shape[:-1])
    if len(rows) != count or any(not is_list(row) or len(row) != shape[-1] for row in rows):
        raise ProblemError(
            f'"table" needs a row for each context of the parents ({count:,} in all), '
            f"and in each row a probability for each state ({shape[-1]})"
        )
    return np.array([[number(p, "a probability") for p in row] for row in rows]).reshape(shape)
