"""Solve one problem on every solver that is installed, and compare them."""

import time
from pathlib import Path

import ucp_opt as ucp

problem = ucp.load(Path(__file__).with_name("supplier.yaml"))

for name in ("glpk", "highs", "pyomo:glpk", "cbc"):
    try:
        model = ucp.RegretModel(problem, solver=name)
    except ucp.SolverError as error:
        print(f"Skipped: {error}")
        continue
    start = time.perf_counter()
    best = model.minimax_regret()
    milliseconds = 1000 * (time.perf_counter() - start)
    print(
        f"{model.solver:<20} {best.action}, regret {best.regret:.6f}, "
        f"{best.lp_solves} LPs in {milliseconds:.0f} ms"
    )
