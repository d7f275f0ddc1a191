"""HiGHS in this process."""

from collections.abc import Mapping, Sequence
from typing import Any

import highspy
import numpy as np

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.base.tolerances import SIMPLEX
from ucp_opt.solvers.program import Row
from ucp_opt.solvers.protocol import Status

_SETTINGS = {
    "output_flag": False,
    "presolve": "off",  # it discards the basis, and has called feasible models infeasible
    "simplex_strategy": 4,  # primal, since a new objective leaves the basis feasible
    "mip_feasibility_tolerance": SIMPLEX,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "small_matrix_value": 1e-12,
}
_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnknown: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
}


class Highs:
    def __init__(self, options: Mapping[str, Any]) -> None:
        self._lp = highspy.Highs()
        self.description = f"HiGHS {self._lp.version()}"
        self._tolerances = {f"{x}_feasibility_tolerance" for x in ("primal", "dual")} - {*options}
        for name, value in {**_SETTINGS, **options}.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            if self._lp.setOptionValue(name, text) == highspy.HighsStatus.kError:
                raise ProblemError(f'HiGHS has no option "{name}" that takes the value {value!r}')

    def reset(self, integer: Mask) -> None:
        self._lp.clearModel()
        self._lp.changeObjectiveSense(highspy.ObjSense.kMaximize)
        self._columns = np.arange(len(integer), dtype=np.int32)
        _checked(self._lp.addVars(len(integer), np.zeros(len(integer)), np.zeros(len(integer))))
        for column in np.flatnonzero(integer).tolist():
            _checked(self._lp.changeColIntegrality(column, highspy.HighsVarType.kInteger))

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        _checked(self._lp.changeColBounds(column, lower, upper))

    def add_rows(self, rows: Sequence[Row]) -> None:
        for row in rows:
            columns = row.columns.astype(np.int32)
            _checked(self._lp.addRow(row.lower, row.upper, len(columns), columns, row.coefficients))

    def set_limits(self, row: int, lower: float, upper: float) -> None:
        _checked(self._lp.changeRowBounds(row, lower, upper))

    def drop_rows(self, rows: Sequence[int]) -> Sequence[int]:
        basis = self._lp.getBasis()
        if basis.valid:
            status = basis.row_status
            rows = [row for row in rows if status[row] == highspy.HighsBasisStatus.kBasic]
        if rows:
            _checked(self._lp.deleteRows(len(rows), np.array(rows, dtype=np.int32)))
            if basis.valid and not self._lp.getBasis().valid:  # older releases forget it
                gone = set(rows)
                basis.row_status = [each for row, each in enumerate(status) if row not in gone]
                self._lp.setBasis(basis)
        return rows

    def maximize(self, objective: Vector, tolerance: float) -> Status:
        for name in self._tolerances:
            self._lp.setOptionValue(name, tolerance)
        _checked(self._lp.changeColsCost(len(objective), self._columns, objective))
        self._lp.run()
        status = self._lp.getModelStatus()
        if status not in _STATUSES:
            raise SolverError(f"HiGHS found no optimum: {self._lp.modelStatusToString(status)}")
        return _STATUSES[status]

    def point(self) -> Vector:
        return np.array(self._lp.getSolution().col_value)

    def duals(self) -> Vector | None:
        solution = self._lp.getSolution()
        return np.array(solution.row_dual) if solution.dual_valid else None


def _checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model. Look for extreme numbers in the constraints")
