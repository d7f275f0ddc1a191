"""A problem as the plain data of a file that reads back equal."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ucp_opt.definition.actions import Actions
from ucp_opt.definition.columns import Value
from ucp_opt.definition.counts import write_count
from ucp_opt.definition.definition import Definition
from ucp_opt.definition.mistakes import write_mistakes
from ucp_opt.definition.questions import Question
from ucp_opt.io.problem_files.reader import FORMAT
from ucp_opt.network.attribute import Attribute
from ucp_opt.network.network import Network


def write_problem(contents: Definition, folder: Path | None = None) -> dict[str, Any]:
    """The file's keys. A catalogue's rows become actions, so that the data stands alone.

    Paths of Bayes nets are relative to `folder`, or absolute without one.
    """
    network, actions = contents.terms.network, contents.terms.actions
    weights = [_weights(attribute) for attribute in network.attributes]
    shared = weights[0] if all(own == weights[0] for own in weights) else {}
    attributes = {
        attribute.name: write_attribute(network, x) | ({"weights": own} if own != shared else {})
        for x, (attribute, own) in enumerate(zip(network.attributes, weights, strict=True))
    }
    data = {"format": FORMAT, "title": contents.title, "weights": shared}
    if not contents.terms.normalized and not network.quantified:
        data["normalize"] = False
    if contents.choose != "one":
        data["choose"] = contents.choose
    if contents.mistakes:
        data["mistakes"] = write_mistakes(contents.mistakes)
    nets = (action.written()[0] for action in actions.inferred.values())
    data |= {
        "bayes_net": _relocated(next(filter(None, nets), {}), folder),
        "attributes": attributes,
        "actions": _actions(actions, folder),
        "columns": {name: _cells(actions, values) for name, values in contents.columns.items()},
        "require": {name: own.text for name, own in contents.requirements.items()},
        "constraints": dict(contents.constraints),
        "questions": {name: _question(question) for name, question in contents.questions.items()},
    }
    return {key: value for key, value in data.items() if value not in ("", {})}


def _number(value: float) -> int | float:
    return int(value) if float(value).is_integer() else float(value)


def _weights(attribute: Attribute) -> dict[str, Any]:
    bounds = {"pi": attribute.pi_bounds, "sigma": attribute.sigma_bounds}
    return {key: [_number(end) for end in ends] for key, ends in bounds.items() if ends}


def write_attribute(network: Network, x: int) -> dict[str, Any]:
    """The commonest row stands as the attribute's own, and the others are listed."""
    attribute = network.attributes[x]
    word = "utilities" if network.quantified else "values"

    def by_level(row: Sequence[float]) -> dict[str, Any]:
        return dict(zip(attribute.levels, map(_number, row), strict=True))

    def numbers(row: tuple[bool, tuple[float, ...]]) -> dict[str, Any]:
        ordered, values = row
        if not ordered:
            return {word: by_level(values)}
        ties = ([attribute.levels[n] for n in tied] for tied in attribute.ranking(context_of[row]))
        return {"order": [tied if len(tied) > 1 else tied[0] for tied in ties]}

    table = [(c in attribute.ordered, tuple(row)) for c, row in enumerate(attribute.table.tolist())]
    context_of = {row: context for context, row in enumerate(table)}
    usual, count = Counter(table).most_common(1)[0]
    has_usual = count > 1 or len(table) == 1
    rows = [
        {"when": context, **numbers(row)}
        for context, row in zip(network.contexts(x), table, strict=True)
        if not has_usual or row != usual
    ]
    own = numbers(usual) if has_usual else {}
    # The first row that is read sets the order of the levels, on which equality rests.
    first = table[0] if not has_usual else usual
    if first[0] and [n for tied in attribute.ranking(context_of[first]) for n in tied] != [
        *range(len(attribute.levels))
    ]:
        own, rows = _naming_levels(attribute, network.contexts(x), [*map(numbers, table)])
    keys = {
        **{key: getattr(attribute, key) for key in ("label", "unit", "description")},
        "parents": list(attribute.parents),
        **own,
        "rows": rows,
        "shape": attribute.shape,
        "amounts": {name: by_level(row) for name, row in attribute.amounts.items()},
    }
    return {key: value for key, value in keys.items() if value}


def _naming_levels(
    attribute: Attribute, contexts: list[dict[str, str]], written: list[dict[str, Any]]
) -> tuple[dict[str, Any], list[dict[str, Any]]]:
    """A row for every context, under an order that is never used and only names the levels."""
    rows = [{"when": when, **row} for when, row in zip(contexts, written, strict=True)]
    return {"order": list(attribute.levels)}, rows


def _actions(actions: Actions, folder: Path | None) -> dict[str, Any]:
    names = [attribute.name for attribute in actions.network.attributes]
    columns = [_column(actions, x) for x in range(len(names))]
    outcomes = (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))
    branches = zip(actions.chances.tolist(), outcomes, strict=True)
    written = {}
    for row, (name, count) in enumerate(zip(actions.names, actions.counts, strict=True)):
        own = [next(branches) for _ in range(count)]
        if not own:
            written[name] = _relocated(actions.inferred[row].written()[1], folder)
        elif size := actions.branch_sample_sizes.get(row):
            written[name] = [{"p": write_count(p, size), "outcome": outcome} for p, outcome in own]
        elif len(own) == 1:
            written[name] = own[0][1]
        else:
            written[name] = [{"p": _number(p), "outcome": outcome} for p, outcome in own]
    return written


def _column(actions: Actions, x: int) -> list[Any]:
    """What each branch says of attribute `x`: a level, a number, probabilities or counts."""
    levels, probabilities = actions.network.attributes[x].levels, actions.probabilities[x]
    numbers = actions.numbers.get(x, np.full(len(probabilities), np.nan))
    sizes = actions.sample_sizes.get(x, np.zeros(len(probabilities)))
    cells: list[Any] = [levels[level] for level in probabilities.argmax(axis=1)]
    for row in np.flatnonzero((np.count_nonzero(probabilities, axis=1) > 1) | (sizes > 0)):
        if not np.isnan(numbers[row]):
            cells[row] = _number(numbers[row])
            continue
        size, pairs = sizes[row], zip(levels, probabilities[row].tolist(), strict=True)
        cells[row] = {
            level: write_count(p, size) if size else _number(p) for level, p in pairs if p
        }
    return cells


def _cells(actions: Actions, values: Sequence[Value]) -> dict[str, Any]:
    pairs = zip(actions.names, values, strict=True)
    return {name: v if isinstance(v, str) else _number(v) for name, v in pairs if v is not None}


def _question(question: Question) -> dict[str, Any]:
    answers = {
        name: {"constraint": a.constraint, "text": a.text} if a.text else a.constraint
        for name, a in question.answers.items()
    }
    cost = {"cost": _number(question.cost)} if question.cost else {}
    return {"text": question.text, **cost, "answers": answers}


def _relocated(entry: Any, folder: Path | None) -> Any:
    """A Bayes net's entry, with the path of its file as seen from `folder`."""
    if not isinstance(entry, dict):
        return entry
    moved = {key: _relocated(value, folder) for key, value in entry.items()}
    path = entry.get("file")
    same_drive = folder and isinstance(path, str) and Path(path).anchor == folder.anchor
    if same_drive:
        moved["file"] = Path(os.path.relpath(entry["file"], folder)).as_posix()
    return moved
