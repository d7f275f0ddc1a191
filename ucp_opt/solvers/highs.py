"""HiGHS in this process."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import highspy
import numpy as np

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.solvers.accuracy import EXACT
from ucp_opt.solvers.effort import Effort
from ucp_opt.solvers.program import Row
from ucp_opt.solvers.protocol import Status

_SETTINGS = {
    "output_flag": False,
    "presolve": "off",  # it discards the basis, and has called feasible models infeasible
    "simplex_strategy": 4,  # primal, since a new objective leaves the basis feasible
    **EXACT["highs"],
    "small_matrix_value": 1e-12,
}
# An integer search has no basis to keep. Its bounds change, which suits the dual simplex method.
_INTEGER_SETTINGS = {"simplex_strategy": 1}
_FIRST_POINT = "mip_heuristic_run_feasibility_jump"  # half the time of a small search
_EARLY = 0.05  # seconds by which HiGHS's clock may run out before ours
_STOPS = highspy.HighsModelStatus.kTimeLimit, highspy.HighsModelStatus.kInterrupt
_STATUSES = {
    highspy.HighsModelStatus.kOptimal: Status.OPTIMAL,
    highspy.HighsModelStatus.kInfeasible: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnboundedOrInfeasible: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnknown: Status.DOUBTFUL,
    highspy.HighsModelStatus.kUnbounded: Status.UNBOUNDED,
}


class Highs:
    def __init__(self, options: Mapping[str, Any]) -> None:
        self.settings = options
        self._lp = _configured({**_SETTINGS, **options})
        self.description = f"HiGHS {self._lp.version()}"
        self._tolerances = {f"{x}_feasibility_tolerance" for x in ("primal", "dual")} - {*options}
        self._seconds = float(options.get("time_limit", math.inf))
        self._solved = self._lp

    def usable(self) -> bool:
        return True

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

    def maximize(self, objective: Vector, tolerance: float, effort: Effort | None) -> Status:
        _checked(self._lp.changeColsCost(len(objective), self._columns, objective))
        self._solved = lp = self._lp if effort is None else self._integer_search(effort)
        for name in self._tolerances:
            lp.setOptionValue(name, tolerance)
        if effort is None and self._seconds < math.inf:  # its clock runs on from solve to solve
            lp.setOptionValue("time_limit", lp.getRunTime() + self._seconds)
        if lp.run() == highspy.HighsStatus.kError and "threads" in self.settings:
            highspy.Highs.resetGlobalScheduler(True)  # it keeps the first number of threads
            lp.run()
        status = lp.getModelStatus()
        if status in _STOPS and effort and effort.clock.left <= _EARLY:
            return Status.STOPPED
        if status not in _STATUSES:
            raise SolverError(f"HiGHS found no optimum: {lp.modelStatusToString(status)}")
        return _STATUSES[status]

    def _integer_search(self, effort: Effort) -> highspy.Highs:
        """A copy for one search. Releases differ on whether its clock would start again."""
        seconds = min(self._seconds, effort.clock.left)
        wishes = {**_SETTINGS, **_INTEGER_SETTINGS, "mip_abs_gap": effort.gap}
        lp = _configured({**wishes, **self.settings, "time_limit": seconds})
        _checked(lp.passModel(self._lp.getLp()))
        if effort.start is not None:
            lp.setSolution(len(self._columns), self._columns, effort.start)
            if _FIRST_POINT not in self.settings:  # older releases lack it, and ignore this
                lp.setOptionValue(_FIRST_POINT, False)

        def heed(event: Any) -> None:  # Python sees Ctrl-C only while it runs some code
            if effort.clock.interrupted:
                event.data_in.user_interrupt = True  # older releases lack event.interrupt()

        lp.cbMipInterrupt.subscribe(heed)
        return lp

    def point(self) -> Vector:
        return np.array(self._solved.getSolution().col_value)

    def progress(self) -> tuple[Vector | None, float | None]:
        info = self._solved.getInfo()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        bounded = info.valid and info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound)
        return self.point() if found else None, info.mip_dual_bound if bounded else None

    def duals(self) -> Vector | None:
        solution = self._solved.getSolution()
        return np.array(solution.row_dual) if solution.dual_valid else None


def _configured(options: Mapping[str, Any]) -> highspy.Highs:
    lp = highspy.Highs()
    for name, value in options.items():
        text = str(value).lower() if isinstance(value, bool) else str(value)
        if lp.setOptionValue(name, text) == highspy.HighsStatus.kError:
            raise ProblemError(f'HiGHS has no option "{name}" that takes the value {value!r}')
    return lp


def _checked(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model. Look for extreme numbers in the constraints")
