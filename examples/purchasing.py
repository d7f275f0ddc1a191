"""Split an order between suppliers, within a budget, so that it is hard to regret.

The purchasing model is the user's own. A UCPBlock in a second model plays the adversary: it finds
the weights and the affordable order that beat the present one by most. Each such find becomes
a cut in the purchasing model, until the adversary can do no better. The prices are made up.
"""

from pathlib import Path

import pyomo.environ as pyo

import ucp_opt as ucp

problem = ucp.load(Path(__file__).with_name("supplier.yaml"))
PRICE = {"Northfield": 82, "Vela": 64, "Okto": 45, "Brightline": 70}
LOTS, BUDGET = 10, 680
BIG = 1200  # more than any action's utility can be in this problem


def solve(model: pyo.ConcreteModel) -> float:
    pyo.assert_optimal_termination(pyo.SolverFactory("appsi_highs").solve(model))
    return pyo.value(model.objective)


# The buyer chooses a supplier for each lot.
buyer = pyo.ConcreteModel()
buyer.lots = pyo.Var(list(PRICE), domain=pyo.NonNegativeIntegers)
buyer.regret = pyo.Var(domain=pyo.NonNegativeReals)
buyer.demand = pyo.Constraint(expr=sum(buyer.lots[s] for s in PRICE) == LOTS)
buyer.budget = pyo.Constraint(expr=sum(PRICE[s] * buyer.lots[s] for s in PRICE) <= BUDGET)
buyer.cuts = pyo.ConstraintList()
buyer.objective = pyo.Objective(expr=buyer.regret)

# The adversary chooses the weights, and how many lots a rival order takes from each supplier.
adversary = pyo.ConcreteModel()
adversary.taste = ucp.UCPBlock(problem)
worth = {s: adversary.taste.expression(f"ev({s})") for s in PRICE}
choices = [(s, n) for s in PRICE for n in range(LOTS + 1)]
adversary.takes = pyo.Var(choices, domain=pyo.Binary)
adversary.gets = pyo.Var(choices, domain=pyo.NonNegativeReals)  # worth[s] if taken, else 0
rival = {s: sum(n * adversary.takes[s, n] for n in range(LOTS + 1)) for s in PRICE}
adversary.rules = pyo.ConstraintList()
adversary.rules.add(sum(rival.values()) == LOTS)
adversary.rules.add(sum(PRICE[s] * rival[s] for s in PRICE) <= BUDGET)
for s in PRICE:
    adversary.rules.add(sum(adversary.takes[s, :]) == 1)
    adversary.rules.add(sum(adversary.gets[s, :]) == worth[s])
for choice in choices:
    adversary.rules.add(adversary.gets[choice] <= BIG * adversary.takes[choice])
rival_worth = sum(n * adversary.gets[s, n] for s, n in choices)
adversary.objective = pyo.Objective(sense=pyo.maximize, expr=0)

while True:
    least = solve(buyer)
    order = {s: round(buyer.lots[s].value) for s in PRICE}
    adversary.objective.set_value(rival_worth - sum(order[s] * worth[s] for s in PRICE))
    regret = solve(adversary)
    if regret <= least * 1.001:
        break
    own_worth = sum(pyo.value(worth[s]) * buyer.lots[s] for s in PRICE)
    buyer.cuts.add(buyer.regret >= pyo.value(rival_worth) - own_worth)

print(f"Order: {order}")
print(f"Cost: {sum(PRICE[s] * order[s] for s in PRICE)} of {BUDGET}")
print(f"No affordable order can be better by more than {regret:.1f}")
