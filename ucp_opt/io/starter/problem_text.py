"""A draft as a commented problem file."""

import os
from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import listing, printable, quote
from ucp_opt.io.problem_files.reader import FORMAT
from ucp_opt.io.starter.curves import round_levels
from ucp_opt.io.starter.draft import Draft, DraftColumn
from ucp_opt.io.text.documents import yaml_scalar

_INTRODUCTION = """\
# Each line marked GUESS is only a guess about your table or what you prefer. Check every one.
#
# "order" lists an attribute's levels from best to worst. "values" scores them on any scale, and
# more is better. A number between two levels is interpolated, so add a level wherever the score
# should bend. Delete any attribute that does not matter to you. How much each one matters is left
# open: "ucp-opt ask" finds out.
"""
_MISTAKES = "mistakes: typical  # an answer may be a slip. With none, every answer is certain"


def problem_text(draft: Draft, folder: Path, curves: bool = False) -> str:
    """The text of a problem file that is to lie in `folder`.

    With `curves`, numbers are known only by their order too, at a few round levels.
    """
    table = Path(draft.options.file)
    lines = [_INTRODUCTION, f"format: {FORMAT}", f"title: {yaml_scalar(draft.title)}", _MISTAKES]
    lines += ["", "catalog:", *_catalog(draft, _path_from(folder, table)), "", "attributes:"]
    for column in draft.attributes:
        lines += _attribute(column, curves)
    if draft.require:
        lines += ["", "require:"]
        lines += [f"  {yaml_scalar(k)}: {yaml_scalar(v)}" for k, v in draft.require.items()]
    left_out = [f"{c.name}: {c.reason}" for c in draft.columns if c.role == "left out"]
    lines += _remarks("Columns left out:", left_out)
    alike = groupby(draft.asides, key=lambda each: each.reason)
    asides = [
        f"{draft.row_word} {listing([str(r.row) for r in rows])}: {why}" for why, rows in alike
    ]
    lines += _remarks("No actions:", asides)
    lines += _remarks("In doubt:", draft.doubts)
    return "\n".join([*lines, *_constraints(draft.attributes)]) + "\n"


def _path_from(folder: Path, table: Path) -> str:
    if not folder.is_dir():
        raise ProblemError(f"there is no folder {folder} to write in")
    folder, table = folder.resolve(), table.parent.resolve() / table.name
    same_drive = folder.anchor == table.anchor
    return (Path(os.path.relpath(table, folder)) if same_drive else table).as_posix()


def _catalog(draft: Draft, path: str) -> list[str]:
    options, notes = draft.options, dict(draft.notes)
    header = options.header
    empty = ", ".join(f"{yaml_scalar(k)}: {yaml_scalar(v)}" for k, v in options.empty.items())
    # A requirement may compare a column that is no attribute, and whose cells are empty.
    has_gaps = draft.gaps or (draft.require and any(None in c.cells for c in draft.columns))
    keys = {
        "file": yaml_scalar(path),
        "sheet": options.sheet and yaml_scalar(options.sheet),
        "encoding": options.encoding and yaml_scalar(options.encoding),
        "header": None if header is None else _one_or_list([*map(str, header)] or ["none"]),
        "transpose": None if options.transpose is None else str(options.transpose).lower(),
        "merged": options.merged,
        "name": _one_or_list(options.name or ()),
        "ignore_rows": options.ignore_rows and _list(options.ignore_rows),
        "keep_rows": options.keep_rows and _list(options.keep_rows),
        "empty": empty and f"{{{empty}}}",
        "missing": has_gaps and "skip",
        "decimal": options.decimal,
    }
    count = f": {len(draft.gaps):,} of {len(draft.rows):,}" if draft.gaps else ""
    notes["missing"] = f"leaves out the {draft.row_word}s with an empty cell{count}"
    return [_noted(f"  {key}: {value}", notes.get(key)) for key, value in keys.items() if value]


def _attribute(column: DraftColumn, curves: bool) -> list[str]:
    lines = [f"  {yaml_scalar(column.name)}:"]
    if column.label not in ("", column.name):
        lines.append(f"    label: {yaml_scalar(column.label)}")
    if column.unit:
        lines.append(f"    unit: {yaml_scalar(column.unit)}")
    if column.direction is None:
        scale = f"order: [{', '.join(map(_one_or_list, column.order))}]"
    elif curves:
        levels = [_level(column, number) for number in round_levels(column.numbers)]
        scale = f"order: {_list(levels[::-1] if column.direction == 'more' else levels)}"
    else:
        low, high = (yaml_scalar(_level(column, end(column.numbers))) for end in (min, max))
        is_more = int(column.direction == "more")
        scale = f"values: {{{low}: {1 - is_more}, {high}: {is_more}}}"
    note = {"chosen": column.guess, "stated": f"{column.guess}: {column.reason}"}
    return [*lines, _noted(f"    {scale}", note.get(column.sureness, f"GUESS: {column.guess}"))]


def _level(column: DraftColumn, number: float) -> str:
    return f"{100 * number:.15g}%" if column.is_percent else exact(number)


def _constraints(attributes: Sequence[DraftColumn]) -> list[str]:
    """Comments that offer the table's weights as constraints, or else an example."""
    weighted = [(quote(c.name), c.weight) for c in attributes if c.weight is not None]
    weighted = sorted((each for each in weighted if each[1] >= 0), key=lambda each: -each[1])
    if len(weighted) > 1 and weighted[0][1] > 0:
        (top, most), *others = weighted
        opening = [
            "# The table states weights. Here x's weight, pi(x), is the worth of its best level",
            '# over its worst. If they mean that, remove the "# " before the lines below.',
        ]
        statements = {
            f"stated_weight_{n}": f"{most:.12g} * pi({name}) == {weight:.12g} * pi({top})"
            for n, (name, weight) in enumerate(others, 1)
        }
    elif len(attributes) > 1:
        first, second = (quote(column.name) for column in attributes[:2])
        opening = ["# State what you know. pi(x) is the worth of x's best level over its worst."]
        statements = {"matters_more": f"pi({first}) >= pi({second})"}
    else:
        return []
    listed = (_comment(f"  {name}: {yaml_scalar(text)}") for name, text in statements.items())
    return ["", *opening, "# constraints:", *listed]


def _list(texts: Iterable[str]) -> str:
    return f"[{', '.join(map(yaml_scalar, texts))}]"


def _one_or_list(texts: Sequence[str]) -> str:
    return yaml_scalar(texts[0]) if len(texts) == 1 else _list(texts)


def _remarks(title: str, remarks: Sequence[str]) -> list[str]:
    return ["", _comment(title), *(_comment(f"  {each}") for each in remarks)] if remarks else []


def _noted(line: str, note: str | None) -> str:
    return f"{line}  {_comment(note)}" if note else line


def _comment(text: str) -> str:
    return f"# {printable(text)}"
