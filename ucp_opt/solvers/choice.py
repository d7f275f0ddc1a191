"""From a solver's name to the solver."""

from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

from ucp_opt.base.errors import SolverError
from ucp_opt.solvers.protocol import Solver

IN_PROCESS = {"glpk": "swiglpk", "highs": "highspy"}

# Pyomo's names for common LP solvers, and how to get each.
_THROUGH_PYOMO = {
    "glpk": "install glpsol (apt install glpk-utils, or brew install glpk)",
    "cbc": "install cbc (apt install coinor-cbc, or brew install cbc)",
    "appsi_highs": "run pip install highspy",
    "gurobi": "run pip install gurobipy",
    "cplex_direct": "run pip install cplex",
    "xpress": "run pip install xpress",
}


def make_solver(choice: Any, options: Mapping[str, Any]) -> Solver:
    """A new solver, from a name or from one of Pyomo's solver objects."""
    if isinstance(choice, str) and (name := choice.lower()) in IN_PROCESS:
        if not find_spec(IN_PROCESS[name]):
            raise _missing(choice, f"run pip install {IN_PROCESS[name]}")
        if name == "glpk":
            from ucp_opt.solvers.glpk import Glpk

            return Glpk(options)
        from ucp_opt.solvers.highs import Highs

        return Highs(options)

    from ucp_opt.solvers.external import External, from_factory

    if not isinstance(choice, str):
        if not hasattr(choice, "solve"):
            raise SolverError(f"a solver is a name or a Pyomo solver object, not {choice!r}")
        return External(choice, getattr(choice, "name", None) or type(choice).__name__, options)
    name = choice.removeprefix("pyomo:")
    solver = from_factory(name)
    if solver is None:
        advice = "check the name against `pyomo help --solvers`, then install it and put it on PATH"
        raise _missing(choice, _THROUGH_PYOMO.get(name, advice))
    return External(solver, name, options)


def _missing(name: str, advice: str) -> SolverError:
    from ucp_opt.solvers.external import from_factory

    found = [known for known, module in IN_PROCESS.items() if find_spec(module)]
    for known in filter(from_factory, _THROUGH_PYOMO):
        found.append(f"pyomo:{known}" if known in IN_PROCESS else known)
    return SolverError(
        f'the solver "{name}" is not available. To use it, {advice}. '
        f"Available here: {', '.join(found) or 'none'}"
    )
