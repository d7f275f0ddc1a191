"""Run a day of power plants for cost, carbon and water, without stating their weights.

A simulated manager answers the questions. All figures are made up.
"""

import pyomo.environ as pyo

import ucp_opt as ucp

# Least and most MW when on, euros an hour on, and euros, tonnes of CO2 and m³ of water a MWh.
PLANTS = {
    "coal": (150, 500, 2000, 38, 0.95, 1.9),
    "gas": (100, 450, 1500, 62, 0.37, 0.8),
    "dry_gas": (40, 300, 600, 84, 0.45, 0.05),
    "nuclear": (300, 400, 6000, 45, 0.0, 2.6),
    "biomass": (20, 150, 400, 105, 0.05, 1.4),
    "imports": (0, 250, 0, 130, 0.25, 0.0),
}
LEAST, MOST, RUNNING, PRICE, CARBON, WATER = (
    dict(zip(PLANTS, column, strict=True)) for column in zip(*PLANTS.values(), strict=True)
)
DEMAND = {"night": 620, "morning": 980, "afternoon": 1100, "evening": 1250}  # MW
HOURS = 6  # in each period

m = pyo.ConcreteModel()
m.on = pyo.Var(PLANTS, DEMAND, domain=pyo.Binary)
m.mw = pyo.Var(PLANTS, DEMAND, domain=pyo.NonNegativeReals)
m.least = pyo.Constraint(PLANTS, DEMAND, rule=lambda m, p, t: m.mw[p, t] >= LEAST[p] * m.on[p, t])
m.most = pyo.Constraint(PLANTS, DEMAND, rule=lambda m, p, t: m.mw[p, t] <= MOST[p] * m.on[p, t])
m.demand = pyo.Constraint(DEMAND, rule=lambda m, t: sum(m.mw[:, t]) == DEMAND[t])


def daily(rate: dict[str, float], variable: pyo.Var) -> pyo.Expression:
    return HOURS * sum(rate[p] * variable[p, t] for p, t in variable)


m.cost = pyo.Objective(expr=daily(PRICE, m.mw) + daily(RUNNING, m.on))
m.carbon = pyo.Objective(expr=daily(CARBON, m.mw))
m.water = pyo.Objective(expr=daily(WATER, m.mw))

problem, plans = ucp.from_objectives(m)
model = ucp.RegretModel(problem, plans=plans)
print(model.minimax_regret(), end="\n\n")

manager = {"pi(cost)": 0.5, "pi(carbon)": 0.35, "pi(water)": 0.15}
hidden = [manager.get(name, 0.0) for name in problem.network.weight_names]
interview = ucp.Interview(model, threshold="1%")
while question := interview.next_question():
    (first,) = problem.relations(question.answers["A"].constraint)
    answer = "A" if first.coefficients @ hidden >= first.limit else "B"
    print(f"{question.text} -> {answer}")
    interview.answer(question, answer)

result = model.minimax_regret()
print("", result, sep="\n")
plans.load(result.plan)
print("\nMW in the evening:", {p: round(m.mw[p, "evening"].value) for p in PLANTS})
