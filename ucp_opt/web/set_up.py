"""From a table to a problem file, by way of a form that shows every guess."""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import count, islice
from pathlib import Path
from typing import Any

from ucp_opt.base.errors import ConflictError, ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.io.starter.draft import Draft, DraftColumn
from ucp_opt.io.starter.init import write_problem
from ucp_opt.io.starter.understanding import understand
from ucp_opt.io.text.files import read_bytes
from ucp_opt.web.pages import Page

Form = Mapping[str, str]

_SHOWN_ROWS = 8  # of the table, and again of the rows left out
_CHANGED = "the table has changed since that page was made. Please look it over again"


class SetUp:
    """`keys` are those of a problem's `catalog`, which settle how the table is read.

    A field of the form ends in its attribute's position and then, for a level, that level's.
    """

    def __init__(self, table: Path, keys: Mapping[str, Any]) -> None:
        self.table, self._keys = table, keys
        self._stamp = ""
        self._read()

    def _read(self) -> None:
        """The owner may mend the spreadsheet, and load the page again."""
        stamp = hashlib.sha256(read_bytes(self.table) + ascii(self._keys).encode()).hexdigest()
        if stamp != self._stamp:
            self._draft = understand(self.table, **self._keys)
            self._stamp = stamp

    def output(self) -> Path:
        """A name that no file has, and under which nobody has answered another problem."""
        stems = (self.table.stem + f"-{n}" * (n > 1) for n in count(1))
        taken = [path.name.lower() for path in self.table.parent.iterdir()]
        return next(
            self.table.with_name(f"{stem}.yaml")
            for stem in stems
            if f"{stem}.yaml".lower() not in taken
            and not any(f".{name}".endswith(f".{stem}.answers.yaml".lower()) for name in taken)
        )

    def page(self, form: Form | None = None, error: str = "") -> Page:
        """The form with its guesses or, after an error, as the owner filled it in."""
        self._read()
        draft = self._draft
        kept = (at for at in range(len(draft.rows)) if at not in draft.gaps)
        usual = self.table.with_suffix(".yaml")
        context = {
            "draft": draft,
            "form": {**_guesses(draft), **(form or {})},
            "levels": levels_of,
            "preview": list(islice(kept, _SHOWN_ROWS)),
            "most": _SHOWN_ROWS,
            "output": self.output().name,
            "existing": usual.name if usual.exists() else "",
            "stamp": self._stamp,
            "error": error,
        }
        return Page("set_up", context)

    def write(self, form: Form) -> Path | Page:
        """The new problem file or, if the form is at fault, the page that says how."""
        self._read()
        if form.get("stamp") != self._stamp:
            return self.page(None, _CHANGED)
        output = self.output()
        try:
            write_problem(_overruled(self._draft, form), output)
        except ConflictError as conflict:
            names = " and ".join(conflict.constraints)
            return self.page(form, f"no option is within your limits ({names}). Loosen one")
        except ProblemError as error:
            return self.page(form, str(error))
        return output


def levels_of(column: DraftColumn) -> list[str]:
    return [level for tie in column.order for level in tie]


def _guesses(draft: Draft) -> dict[str, str]:
    form = {"title": draft.title}
    for at, column in enumerate(draft.attributes):
        form[f"use-{at}"] = column.direction or "keep"
        ranks = (rank for rank, tie in enumerate(column.order, 1) for _ in tie)
        form |= {f"rank-{at}-{level}": str(rank) for level, rank in enumerate(ranks)}
    return form


def _overruled(draft: Draft, given: Form) -> Draft:
    form = {**_guesses(draft), **given}
    directions, orders, dropped, units = {}, {}, [], {}
    require: dict[str, str] = {}
    for at, column in enumerate(draft.attributes):
        use = form[f"use-{at}"]
        if use == "drop":
            dropped.append(column.name)
        elif column.kind == "numbers":
            directions[column.name] = use
            units[column.name] = form.get(f"unit-{at}", "").strip()
        else:
            order = _order(column, at, form)
            orders[column.name] = order[::-1] if use == "reverse" else order
        require |= _limits(column, at, form)
    columns = (replace(each, unit=each.unit or units.get(each.name, "")) for each in draft.columns)
    draft = replace(draft, columns=tuple(columns))
    return draft.overruled(directions, orders, dropped, require, form["title"])


def _order(column: DraftColumn, at: int, form: Form) -> list[list[str]]:
    ties: dict[float, list[str]] = {}
    for position, level in enumerate(levels_of(column)):
        rank = _number(form[f"rank-{at}-{position}"], f'the place of "{level}" in {column.name}')
        ties.setdefault(rank, []).append(level)
    return [ties[rank] for rank in sorted(ties)]


def _limits(column: DraftColumn, at: int, form: Form) -> dict[str, str]:
    """The column's requirements, by name."""
    name, label, found = _quoted(column.name), column.label or column.name, {}
    for side, sign, end in (("least", ">=", "lower"), ("most", "<=", "upper")):
        if typed := form.get(f"{side}-{at}", "").strip():
            limit = exact(_number(typed, f"the limit on {label}")) + "%" * column.is_percent
            found[f"{end} limit on {column.name}"] = f"{name} {sign} {limit}"
    levels = enumerate(levels_of(column))
    if barred := [_quoted(level) for position, level in levels if f"bar-{at}-{position}" in form]:
        found[f"{column.name} ruled out"] = f"{name} not in ({', '.join(barred)})"
    return found


def _quoted(name: str) -> str:
    """A requirement has more words of its own than a statement, so only a lone word goes bare."""
    bare = name.isidentifier() and name.lower() not in ("and", "or", "not", "if", "then", "in")
    return name if bare else '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _number(typed: str, subject: str) -> float:
    try:
        number = float(typed)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ProblemError(f'{subject} is "{typed[:40]}". Write a plain number, such as 2 or 1.5')
    return number
