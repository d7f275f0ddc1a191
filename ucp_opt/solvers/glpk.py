"""GLPK in this process. It aborts on a bad argument, so nothing reaches it unchecked."""

import ctypes
import math
import threading
import weakref
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import swiglpk as glp

from ucp_opt.base.arrays import Mask, Vector
from ucp_opt.base.errors import ProblemError, SolverError
from ucp_opt.base.names import Names
from ucp_opt.base.tolerances import SIMPLEX
from ucp_opt.solvers.effort import Effort
from ucp_opt.solvers.program import Row
from ucp_opt.solvers.protocol import Status

_Option = tuple[str, Callable[[Any], bool]]
_FRACTION: _Option = ("a number between 0 and 1", lambda v: isinstance(v, float) and 0 < v < 1)
_COUNT: _Option = ("a whole number, 0 or more", lambda v: type(v) is int and 0 <= v < 2**31)


def _one_of(*values: int) -> _Option:
    return f"one of {values}", lambda value: type(value) is int and value in values


# The fields of GLPK's `glp_smcp` that may be set, with the values that it accepts.
_OPTIONS = {
    "it_lim": _COUNT,
    "meth": _one_of(glp.GLP_PRIMAL, glp.GLP_DUALP, glp.GLP_DUAL),
    "msg_lev": _one_of(glp.GLP_MSG_OFF, glp.GLP_MSG_ERR, glp.GLP_MSG_ON, glp.GLP_MSG_ALL),
    "pricing": _one_of(glp.GLP_PT_STD, glp.GLP_PT_PSE),
    "r_test": _one_of(glp.GLP_RT_STD, glp.GLP_RT_HAR, glp.GLP_RT_FLIP),
    "tm_lim": _COUNT,
    "tol_bnd": _FRACTION,
    "tol_dj": _FRACTION,
    "tol_piv": _FRACTION,
}
_STATUSES = {
    glp.GLP_OPT: Status.OPTIMAL,
    glp.GLP_NOFEAS: Status.INFEASIBLE,
    glp.GLP_UNBND: Status.UNBOUNDED,
}
_FAILURES = {
    glp.GLP_EITLIM: "it reached its iteration limit",
    glp.GLP_ETMLIM: "it reached its time limit",
}

# Such a build, as Debian's is, ends the process if a problem is touched from a second thread.
_MEMORY_BY_THREAD = glp.glp_config("TLS") is not None


class _Thread(threading.local):
    def __init__(self) -> None:
        self.orphans: list[Any] = []  # its problems that another thread dropped


_thread = _Thread()
_Callback = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)


class _SearchSettings(ctypes.Structure):
    """The start of `glp_iocp`, since swiglpk has no way to set its callback."""

    _fields_ = (
        *((name, ctypes.c_int) for name in ("msg_lev", "br_tech", "bt_tech")),
        *((name, ctypes.c_double) for name in ("tol_int", "tol_obj")),
        *((name, ctypes.c_int) for name in ("tm_lim", "out_frq", "out_dly")),
        ("cb_func", _Callback),
    )


class Glpk:
    description = f"GLPK {glp.glp_version()}"

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.settings = options
        self._settings = glp.glp_smcp()
        glp.glp_init_smcp(self._settings)
        self._settings.msg_lev = glp.GLP_MSG_OFF
        self._tolerances = {"tol_bnd", "tol_dj"}
        self._settings.it_lim = 1_000_000  # GLPK can cycle, and Ctrl-C cannot reach it
        for name, value in options.items():
            name = [*_OPTIONS][Names(_OPTIONS).find(name, "GLPK", "option")]
            wanted, accepts = _OPTIONS[name]
            if not accepts(value):
                raise ProblemError(f'GLPK\'s option "{name}" must be {wanted}, not {value!r}')
            setattr(self._settings, name, value)
            self._tolerances.discard(name)
        self._orphans = _thread.orphans
        while self._orphans:
            glp.glp_delete_prob(self._orphans.pop())
        self._lp = glp.glp_create_prob()
        weakref.finalize(self, _free, self._lp, self._orphans)

    def usable(self) -> bool:
        return not _MEMORY_BY_THREAD or self._orphans is _thread.orphans

    def reset(self, integer: Mask) -> None:
        glp.glp_erase_prob(self._lp)
        glp.glp_set_obj_dir(self._lp, glp.GLP_MAX)
        glp.glp_add_cols(self._lp, len(integer))
        for column in np.flatnonzero(integer).tolist():
            glp.glp_set_col_kind(self._lp, column + 1, glp.GLP_IV)
        self._mixed = bool(integer.any())
        self._objective = np.zeros(len(integer))

    def set_bounds(self, column: int, lower: float, upper: float) -> None:
        glp.glp_set_col_bnds(self._lp, column + 1, _bound_type(lower, upper), lower, upper)

    def add_rows(self, rows: Sequence[Row]) -> None:
        room = len(self._objective) + 1
        columns, coefficients = glp.intArray(room), glp.doubleArray(room)
        for row in rows:
            number = glp.glp_add_rows(self._lp, 1)
            entries = zip(row.columns.tolist(), row.coefficients.tolist(), strict=True)
            for at, (column, coefficient) in enumerate(entries, start=1):
                columns[at], coefficients[at] = column + 1, coefficient
            glp.glp_set_mat_row(self._lp, number, len(row.columns), columns, coefficients)
            self.set_limits(number - 1, row.lower, row.upper)

    def set_limits(self, row: int, lower: float, upper: float) -> None:
        glp.glp_set_row_bnds(self._lp, row + 1, _bound_type(lower, upper), lower, upper)

    def drop_rows(self, rows: Sequence[int]) -> Sequence[int]:
        basic = [row for row in rows if glp.glp_get_row_stat(self._lp, row + 1) == glp.GLP_BS]
        if basic:
            numbers = glp.intArray(len(basic) + 1)
            for at, row in enumerate(basic, start=1):
                numbers[at] = row + 1
            glp.glp_del_rows(self._lp, len(basic), numbers)
        return basic

    def maximize(self, objective: Vector, tolerance: float, effort: Effort | None) -> Status:
        for name in self._tolerances:
            setattr(self._settings, name, tolerance)
        changed = np.flatnonzero(objective != self._objective)
        for column, value in zip((changed + 1).tolist(), objective[changed].tolist(), strict=True):
            glp.glp_set_obj_coef(self._lp, column, value)
        self._objective = objective
        status = _status(glp.glp_simplex(self._lp, self._settings), glp.glp_get_status(self._lp))
        return self._branch(effort) if status is Status.OPTIMAL and effort else status

    def _branch(self, effort: Effort) -> Status:
        settings = glp.glp_iocp()
        glp.glp_init_iocp(settings)
        settings.msg_lev, settings.tm_lim = self._settings.msg_lev, self._settings.tm_lim
        settings.tol_int = settings.tol_obj = SIMPLEX
        limited = any(name.lower() == "it_lim" for name in self.settings)
        last = glp.glp_get_it_cnt(self._lp) + self._settings.it_lim if limited else math.inf

        def heed(tree: int, info: int) -> None:  # Python sees Ctrl-C only while it runs some code
            if not effort.clock.left or glp.glp_get_it_cnt(self._lp) > last:
                settings.tm_lim = 0  # the search reads it again at each node

        callback = _Callback(heed)
        mirror = _SearchSettings.from_address(int(settings.this))
        if (mirror.tol_obj, mirror.out_dly) == (settings.tol_obj, settings.out_dly):
            mirror.cb_func = callback
        code = glp.glp_intopt(self._lp, settings)
        if code == glp.GLP_ETMLIM and not effort.clock.left:
            return Status.STOPPED
        if code == glp.GLP_ETMLIM and glp.glp_get_it_cnt(self._lp) > last:
            code = glp.GLP_EITLIM
        return _status(code, glp.glp_mip_status(self._lp))

    def progress(self) -> tuple[Vector | None, float | None]:
        found = glp.glp_mip_status(self._lp) in (glp.GLP_FEAS, glp.GLP_OPT)
        return self.point() if found else None, None

    def point(self) -> Vector:
        if self._mixed:
            columns = range(1, len(self._objective) + 1)
            return np.array([glp.glp_mip_col_val(self._lp, column) for column in columns])
        return np.array(glp.get_col_primals(self._lp))

    def duals(self) -> Vector | None:
        return None if self._mixed else np.array(glp.get_row_duals(self._lp))


def _free(lp: Any, orphans: list[Any]) -> None:
    if _MEMORY_BY_THREAD and orphans is not _thread.orphans:
        orphans.append(lp)
    else:
        glp.glp_delete_prob(lp)


def _status(code: int, status: int) -> Status:
    if code:
        raise SolverError(f"GLPK found no optimum: {_FAILURES.get(code, f'error code {code}')}")
    return _STATUSES.get(status, Status.DOUBTFUL)


def _bound_type(lower: float, upper: float) -> int:
    if lower == -math.inf:
        return glp.GLP_FR if upper == math.inf else glp.GLP_UP
    if upper == math.inf:
        return glp.GLP_LO
    return glp.GLP_FX if lower == upper else glp.GLP_DB
