"""Split an order between suppliers, within a budget, so that it is hard to regret.

The prices are made up.
"""

from pathlib import Path

import pyomo.environ as pyo

import ucp_opt as ucp

problem = ucp.load(Path(__file__).with_name("supplier.yaml"))
PRICE = {"Northfield": 82, "Vela": 64, "Okto": 45, "Brightline": 70}
LOTS, BUDGET = 10, 680

m = pyo.ConcreteModel()
m.lots = pyo.Var(list(PRICE), domain=pyo.NonNegativeIntegers)
m.demand = pyo.Constraint(expr=sum(m.lots.values()) == LOTS)
m.budget = pyo.Constraint(expr=sum(PRICE[s] * m.lots[s] for s in PRICE) <= BUDGET)

plans = ucp.Plans(m, actions=m.lots)
result = ucp.RegretModel(problem, plans=plans).minimax_regret()
plans.load(result.plan)
order, regret = m.lots.extract_values(), result.regret
print(f"Order: {order}")
print(f"No affordable order can be better by more than {regret:.1f}")
