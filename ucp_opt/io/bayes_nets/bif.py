"""The Bayesian Interchange Format: its text form BIF 0.15, and its XML form XMLBIF 0.3."""

import math
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.base.values import shown
from ucp_opt.io.bayes_nets.builder import NetBuilder, numbers, require_count
from ucp_opt.io.bayes_nets.source import STRING, Source, unquoted, words

_PROPERTY = rf"property\b(?:(?:{STRING}|[^;\"])*+|[^;]*+);"
_TYPE = re.compile(r"type\s+discrete\s*\[\s*([0-9]{1,9})\s*\]\s*\{(.*)\}", re.DOTALL)
_ENTRY = re.compile(r"(?:(table|default)\b|\((.*)\))(.*)", re.DOTALL)
_NAME = re.compile(rf"{STRING}|[^\s,]+")

_Statements = list[tuple[int | None, str]]  # each with its position


def read_bif(source: Source, builder: NetBuilder) -> None:
    tables = []
    while source.peek():
        kind = source.take(r"(network|variable|probability)\b")
        if not kind:
            source.fail('"network", "variable" or "probability"')
        header, start = source.until("{")[0], source.mark
        statements = list(_statements(source))
        source.mark = start
        if kind[1] == "variable":
            builder.declare(unquoted(header), _states(header, statements))
        elif kind[1] == "probability":
            tables.append((start, words(header), statements))
    for source.mark, family, statements in tables:
        if not family:
            raise ProblemError('"probability" names no variable')
        _define(source, builder, family[0], family[1:], statements)


def _statements(source: Source) -> Iterator[tuple[int | None, str]]:
    while not source.take("};?"):
        if not source.take(_PROPERTY) and (statement := source.until(";")[0]):
            yield source.mark, statement


def _states(name: str, statements: _Statements) -> list[str]:
    found = _TYPE.fullmatch(statements[0][1]) if len(statements) == 1 else None
    if not found:
        raise ProblemError(f'variable {shown(name)} needs one "type discrete [ 2 ] {{ a, b }};"')
    return _names(found[2], int(found[1]), f"variable {shown(name)}")


def _names(text: str, count: int, what: str) -> list[str]:
    """States may hold any sign, and also spaces if commas separate them."""
    names = [unquoted(name) for name in _NAME.findall(text)]
    if len(names) != count and '"' not in text and text.count(",") == count - 1:
        names = [" ".join(name.split()) for name in text.split(",")]
    require_count(len(names), count, what, "states")
    return names


def _define(
    source: Source, builder: NetBuilder, name: str, parents: list[str], statements: _Statements
) -> None:
    shape, start = builder.shape(name, parents), source.mark
    table, default = np.full(shape, np.nan), np.zeros(shape[-1])
    positions = [{state: n for n, state in enumerate(builder.states[p])} for p in parents]
    seen = set()
    for source.mark, statement in statements:
        entry = _ENTRY.fullmatch(statement)
        if not entry:
            raise ProblemError(f'expected "table", "default" or a row at {shown(statement)}')
        what = f'the {entry[1] or f"row ({entry[2].strip()})"} of "{name}"'
        row = numbers(words(entry[3]), what)
        require_count(len(row), math.prod(shape) if entry[1] == "table" else shape[-1], what)
        states = () if entry[1] else tuple(_names(entry[2], len(parents), what))
        if (entry[1], states) in seen:
            raise ProblemError(f"{what} is given twice")
        seen.add((entry[1], states))
        if entry[1] == "default":
            default = row
        elif entry[1] == "table":  # here the variable's own state changes slowest
            table = np.moveaxis(row.reshape(shape[-1], *shape[:-1]), 0, -1)
        else:
            table[tuple(map(_index, states, parents, positions))] = row
    source.mark = start
    builder.define(name, parents, np.where(np.isnan(table), default, table))


def _index(state: str, parent: str, positions: dict[str, int]) -> int | slice:
    if state in positions:
        return positions[state]
    if state == "*":  # aGrUM's way to say every state
        return slice(None)
    raise ProblemError(f'{parent} has no state "{state}" {hint(state, [*positions], "state")}')


def read_xmlbif(source: Source, builder: NetBuilder) -> None:
    tree = source.xml("bif")
    for variable in tree.iter("variable"):
        name = "".join(_texts(variable, "name"))
        kind = variable.get("TYPE", variable.get("type", "nature")).lower()
        if kind in ("decision", "utility"):
            builder.leave_out(name, kind)
        else:
            builder.declare(name, _texts(variable, "outcome"))
    for definition in tree.iter("definition"):
        name = "".join(_texts(definition, "for"))
        if name not in builder.left_out:
            written = words(" ".join(_texts(definition, "table")))
            table = numbers(written, f'the table of "{name}"')
            builder.define(name, _texts(definition, "given"), table)


def _texts(element: Element, tag: str) -> list[str]:
    return [(child.text or "").strip() for child in element.findall(tag)]
