"""A solver together with the program that it holds."""

import math

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.solvers.integers import row_sizes
from ucp_opt.solvers.program import Program, Row
from ucp_opt.solvers.protocol import Solver


class Loaded:
    """Keeps a solver in step with one program after another, scaled, and keeps its basis."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        self.program: Program | None = None
        self._held: list[Row] = []  # the solver's rows, with some that no longer have limits
        self._divisors: list[float] = []  # of those rows
        self._places = np.empty(0, dtype=np.intp)  # of the program's rows among those

    def duals(self) -> Vector | None:
        """The duals of the program's rows as they were scaled."""
        raw = self.solver.duals()
        return None if raw is None else raw[self._places]

    def load(self, program: Program) -> None:
        """Tell the solver what differs from the program that it holds."""
        if program is self.program:
            return
        old, self.program = self.program, None  # if interrupted, the next solve starts afresh
        solver, unit = self.solver, program.unit
        if old is None or old.unit != unit or not np.array_equal(old.integer, program.integer):
            solver.reset(program.integer)
            self._held, self._divisors, moved = [], [], np.arange(program.width)
        else:
            moved = np.flatnonzero((old.lower != program.lower) | (old.upper != program.upper))
        bounds = (program.lower[moved] / unit).tolist(), (program.upper[moved] / unit).tolist()
        for column, lower, upper in zip(moved.tolist(), *bounds, strict=True):
            solver.set_bounds(column, lower, upper)

        # Deleting a binding row would void the basis. It loses its limits, and goes once slack.
        wanted = {id(row.coefficients): at for at, row in enumerate(program.rows)}
        unwanted = []
        for place, held in enumerate(self._held):
            if (at := wanted.pop(id(held.coefficients), None)) is None:
                row = held.limited(-math.inf, math.inf)
                unwanted.append(place)
            else:
                row = program.rows[at]
            if row is not held:
                self._held[place], size = row, self._divisors[place] * unit
                solver.set_limits(place, row.lower / size, row.upper / size)
        for place in reversed(solver.drop_rows(unwanted) if unwanted else ()):
            del self._held[place], self._divisors[place]
        sizes = row_sizes(program) if program.mixed else program.sizes
        new = [(program.rows[at], sizes.item(at)) for at in wanted.values()]
        solver.add_rows([_scaled(row, size, unit) for row, size in new])
        self._held += [row for row, _ in new]
        self._divisors += [size for _, size in new]

        places = {id(row.coefficients): place for place, row in enumerate(self._held)}
        self._places = np.array([places[id(r.coefficients)] for r in program.rows], dtype=np.intp)
        self.program = program


def _scaled(row: Row, size: float, unit: float) -> Row:
    lower, upper = row.lower / (size * unit), row.upper / (size * unit)
    return Row(row.name, row.columns, row.coefficients / size, lower, upper)
