"""One pair's LP in the CPLEX LP format and in free MPS."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.names import printable
from ucp_opt.export.labels import Labels
from ucp_opt.language.sums import Term
from ucp_opt.model.named import USER_KINDS
from ucp_opt.solvers.program import Program, Row

_WIDTH = 100  # some readers cut lines at 255 bytes
_Form = list[tuple[int, float]]


@dataclass(frozen=True)
class _Line:
    """A row with one sense, since not every reader takes a row with two limits."""

    label: str
    form: _Form
    sense: str
    limit: float


class LinearProgram:
    """A program with an objective to maximize, and labels for its columns and rows."""

    def __init__(
        self,
        program: Program,
        objective: Vector,
        columns: Sequence[Term],
        notes: Sequence[str],
    ) -> None:
        labels = Labels()
        self._program, self._notes = program, notes
        self._objective = program.padded(objective).tolist()
        self._columns = [labels.new(c.kind, str(c).removeprefix(c.kind)) for c in columns]
        named = zip(self._columns, map(str, columns), strict=True)
        self._legend = [f"{label} is {name}" for label, name in named if label != name]
        self._lines: list[_Line] = []
        for row in program.rows:
            form = list(zip(row.columns.tolist(), row.coefficients.tolist(), strict=True))
            for sense, limit in _senses(row):
                label = labels.new(row.kind, _short_name(row))
                self._lines.append(_Line(label, form, sense, limit))
                if row.kind in USER_KINDS and label != f"{row.kind}({row.name})":
                    self._legend.append(f"{label} is {row.name}")
        if not self._lines:  # glpsol refuses a program without rows
            self._lines.append(_Line("placeholder", [], ">=", 0.0))

    def _ends(self) -> Iterator[tuple[str, float, float]]:
        lower, upper = self._program.lower.tolist(), self._program.upper.tolist()
        return zip(self._columns, lower, upper, strict=True)

    def as_lp(self) -> str:
        # CBC cannot read a file in which many columns have only bounds, so those appear with 0.
        used = {column for line in self._lines for column, c in line.form if c}
        objective = [(at, c) for at, c in enumerate(self._objective) if c or at not in used]
        lines = [*_comments("\\", self._notes), "", "Maximize", *self._sum("regret", objective)]
        lines += ["", "Subject To"]
        for line in self._lines:
            lines += self._sum(line.label, line.form, f"{line.sense} {_number(line.limit)}")
        lines += ["", "Bounds", *(_lp_bounds(*ends) for ends in self._ends())]
        if integers := np.flatnonzero(self._program.integer).tolist():
            lines += ["", "Generals", *(f" {self._columns[column]}" for column in integers)]
        return "\n".join([*lines, "", *_comments("\\", self._legend), "End", ""])

    def _sum(self, label: str, form: _Form, *end: str) -> list[str]:
        terms = [
            f"{'-' if c < 0 else '+'} {'' if abs(c) == 1 else f'{_number(abs(c))} '}"
            + self._columns[column]
            for column, c in form or [(0, 0.0)]
        ]
        lines = [f" {label}:"]
        for part in (*terms, *end):
            if len(lines[-1]) + len(part) >= _WIDTH:
                lines.append("   ")
            lines[-1] += f" {part}"
        return lines

    def as_mps(self) -> str:
        # GLPK refuses the OBJSENSE section, so the one portable objective is a minimum.
        note = "Free MPS. It minimizes, so the optimum is MINUS the regret."
        lines = [*_comments("*", [*self._notes, note]), "NAME pairwise_regret FREE"]
        lines += ["ROWS", " N minus_regret"]
        senses = {"<=": "L", ">=": "G", "=": "E"}
        lines += [f" {senses[line.sense]} {line.label}" for line in self._lines]

        entries = [[("minus_regret", -c)] for c in self._objective]
        for line in self._lines:
            for column, c in line.form:
                entries[column].append((line.label, c))
        lines.append("COLUMNS")
        for label, own, integer in zip(self._columns, entries, self._program.integer, strict=True):
            cells = [f" {label} {row} {_number(c)}" for row, c in own if c or len(own) == 1]
            start, end = " MARKER 'MARKER' 'INTORG'", " MARKER 'MARKER' 'INTEND'"
            lines += [start, *cells, end] if integer else cells

        lines.append("RHS")
        lines += [f" RHS {line.label} {_number(line.limit)}" for line in self._lines if line.limit]
        lines.append("BOUNDS")
        for label, low, high in self._ends():
            lines += _mps_bounds(label, low, high)
        return "\n".join([*lines, *_comments("*", self._legend), "ENDATA", ""])


def _comments(mark: str, notes: Sequence[str]) -> Iterator[str]:
    for note in notes:
        width = _WIDTH if note.isascii() else _WIDTH * 3 // 5  # a character takes up to 4 bytes
        lines = textwrap.wrap(printable(note), width, subsequent_indent="    ")
        yield from (f"{mark} {line}" for line in lines)


def _short_name(row: Row) -> str:
    """The row's name, without what its kind already says."""
    if row.kind == "normalization":
        return "range"
    return row.owner if row.kind == "helper" else row.name.replace(" dominates its children", "")


def _number(value: float) -> str:
    """All the digits but the last two, which hold only rounding error."""
    return f"{value + 0.0:.15g}"


def _senses(row: Row) -> list[tuple[str, float]]:
    if row.lower == row.upper:
        return [("=", row.lower)]
    return [end for end in ((">=", row.lower), ("<=", row.upper)) if math.isfinite(end[1])]


def _lp_bounds(label: str, low: float, high: float) -> str:
    if low == high:
        return f" {label} = {_number(low)}"
    if math.isinf(high):
        return f" {label} free" if math.isinf(low) else f" {label} >= {_number(low)}"
    return f" {_number(low)} <= {label} <= {_number(high)}"


def _mps_bounds(label: str, low: float, high: float) -> list[str]:
    if low == high:
        return [f" FX BOUND {label} {_number(low)}"]
    if math.isinf(low) and math.isinf(high):
        return [f" FR BOUND {label}"]
    return [
        f" MI BOUND {label}" if math.isinf(low) else f" LO BOUND {label} {_number(low)}",
        f" PL BOUND {label}" if math.isinf(high) else f" UP BOUND {label} {_number(high)}",
    ]
