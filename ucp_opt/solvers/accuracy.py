"""Solver options that trade accuracy for speed."""

import re
from collections.abc import Mapping
from typing import Any

from ucp_opt.base.errors import warn
from ucp_opt.base.tolerances import SIMPLEX, SIMPLEX_LOOSE

# For each family of Pyomo's solvers, the options that make its integer search exact.
EXACT: dict[str, dict[str, float]] = {
    "highs": {"mip_rel_gap": 0.0, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": SIMPLEX},
    "cbc": {"ratioGap": 0.0, "allowableGap": 0.0, "increment": SIMPLEX, "integerT": SIMPLEX},
    "glpk": {"mipgap": 0.0},
    "gurobi": {"MIPGap": 0.0, "MIPGapAbs": 0.0, "IntFeasTol": SIMPLEX},
    "cplex": {"mip_tolerances_mipgap": 0.0, "mip_tolerances_absmipgap": 0.0},
    "xpress": {"miprelstop": 0.0, "mipabsstop": 0.0},
    "scip": {"limits/gap": 0.0, "limits/absgap": 0.0},
    "mosek": {"dparam.mio_tol_rel_gap": 0.0, "dparam.mio_tol_abs_gap": 0.0},
}

_GAP = re.compile(r"gap|mip(rel|abs)stop|^ratio|^allow|^increment", re.IGNORECASE)
_TOLERANCE = re.compile(r"tol(?!_piv)|^(primal|dual|integer)t", re.IGNORECASE)


def is_gap(name: str) -> bool:
    return bool(_GAP.search(name))


def warn_if_loose(solver: str, options: Mapping[str, Any], in_process: bool) -> None:
    """Warn of each gap or tolerance that is wider than it would be without the option."""
    for name, value in options.items():
        if not (is_gap(str(name)) or _TOLERANCE.search(str(name))):
            continue
        try:
            loose = float(value) > (SIMPLEX if in_process or is_gap(str(name)) else SIMPLEX_LOOSE)
        except (TypeError, ValueError):
            continue
        if loose:
            warn(
                f"the option {name}={value} lets {solver} stop short of the optimum, so a regret "
                "may be too low by about that much, and is no longer proved. "
                "Remove the option for exact results"
            )
