"""Small plan spaces, and their regrets by listing every plan."""

import itertools
import operator
import random
from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo
from pytest import approx

import ucp_opt as ucp
from tests.enumeration import outcomes
from tests.models import quietly
from tests.random_problems import levels_of, random_problem
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import engine_of, search_of
from ucp_opt.solvers.lp import LP


@dataclass
class Case:
    """`listed` pairs each plan's content with its utility, which is written here as text."""

    problem: ucp.Problem
    listed: list
    plans: ucp.Plans | None = None

    def __post_init__(self):
        self.names = [text for _, text in self.listed]
        self.expected_values = np.array([self.problem.linear(t).coefficients for t in self.names])

    def model(self, method=None, solver=None):
        model = ucp.RegretModel(self.problem, solver, plans=self.plans)
        engine_of(model).planner.methods.only = method
        return model

    def row(self, content):
        return [own for own, _ in self.listed].index(content)

    def search(self, model):
        """The search among listed actions, which other tests hold to the literal formulation."""
        search = Search(LP("glpk"), search_of(model).program, self)
        assert search.feasible()
        return search

    def check(self, model):
        found, listed = model.minimax_regret(), self.search(model)
        own, rival = self.row(found.plan), self.row(found.adversary_plan)
        assert (found.unproved, found.lower_bound) == (None, found.regret)
        assert found.regret == approx(listed.least_regret(), rel=1e-6, abs=1e-7)
        assert found.regret == approx(listed.max_regret(own).regret, rel=1e-6, abs=1e-7)
        lead = listed.lead(own, rival) @ [*found.witness.values()]
        assert found.regret == approx(lead, rel=1e-6, abs=1e-7)
        return found

    def check_through_answers(self, model, answers=2):
        """Also checks the text that stands for each plan, since the answers are made of it."""
        found = self.check(model)
        for number in range(answers):
            if not found.regret:
                break
            search = search_of(model)
            own, rival = map(search.position, (found.action, found.adversary))
            text = f"({search.choices.expression(rival)}) - ({search.choices.expression(own)})"
            lead = self.search(model).lead(self.row(found.plan), self.row(found.adversary_plan))
            assert self.problem.linear(text).coefficients == approx(lead, abs=1e-9)
            span = model.range(text)
            model.add(f"a{number}", f"{text} <= {(span.low + span.high) / 2 + 1e-3:.9f}", "answer")
            found = self.check(model)
        content, _ = self.listed[len(self.listed) // 2]
        right = self.search(model).max_regret(self.row(content)).regret
        assert model.max_regret(content).regret == approx(right, rel=1e-6, abs=1e-7)


def _with_orders(rng, attributes):
    """Some rows without ties are known only by their order."""
    for attribute in attributes.values():
        for row in attribute.get("rows", [attribute]):
            values = row["values"]
            if len(set(values.values())) == len(values) and rng.random() < 0.3:
                row["order"] = sorted(row.pop("values"), key=values.get, reverse=True)


def sets(seed, attributes=2):
    rng, data = random.Random(seed), random_problem(seed, attributes, actions=7)
    _with_orders(rng, data["attributes"])
    cost = {name: rng.randint(10, 99) / 10 for name in data["actions"]}
    budget = round(sum(rng.sample(list(cost.values()), 3)), 1)

    def total(taken):
        return round(sum(map(cost.get, taken)), 6)

    rules = {
        "count() != 2": lambda s: len(s) != 2,
        "if chosen(a0) then chosen(a1)": lambda s: "a0" not in s or "a1" in s,
        "not (chosen(a2) and count() > 2)": lambda s: not ("a2" in s and len(s) > 2),
        "count() == 1 or total(cost) >= 9": lambda s: len(s) == 1 or total(s) >= 9,
        "cost < 8": lambda s: all(cost[a] < 8 for a in s),
    }
    rules = dict(rng.sample(list(rules.items()), 2))
    if seed % 2:
        rules[f"total(cost) < {budget}"] = lambda s: total(s) < budget
    else:
        rules[f"total(cost) <= {budget}"] = lambda s: total(s) <= budget
    require = {f"r{n}": text for n, text in enumerate(rules)}
    listed = [
        (list(taken), "".join(f"ev({a}) + " for a in taken) + f"0 - {len(taken)} * u(worst)")
        for size in range(8)
        for taken in itertools.combinations(cost, size)
        if all(rule(taken) for rule in rules.values())
    ]
    keys = {"choose": "several", "columns": {"cost": cost}, "require": require}
    return Case(quietly(data | keys), listed)


def _u(outcome):
    return f"u({', '.join(f'{name}={level}' for name, level in outcome.items())})"


def outcomes_under_rules(seed, attributes=4):
    rng, data = random.Random(seed), random_problem(seed, attributes)
    levels = levels_of(data["attributes"])
    _with_orders(rng, data["attributes"])
    cost = {x: {level: rng.randint(0, 9) for level in own} for x, own in levels.items()}
    for x, attribute in data["attributes"].items():
        attribute["amounts"] = {"cost": cost[x]}
    banned = [{x: rng.choice(levels[x]) for x in rng.sample(list(levels), 2)} for _ in range(3)]
    allowed = [o for o in outcomes(levels) if not any(b.items() <= o.items() for b in banned)]
    totals = [sum(cost[x][level] for x, level in o.items()) for o in allowed]
    budget, avoided = sorted(totals)[len(totals) // 2], rng.choice(totals)
    avoided = -1 if avoided == min(totals) else avoided
    require = {"budget": f"total(cost) <= {budget} and total(cost) != {avoided}"}
    for number, pair in enumerate(banned):
        (x, one), (y, other) = pair.items()
        require[f"r{number}"] = rng.choice(
            [f"not ({x} == {one} and {y} == {other})", f"if {x} == {one} then {y} != {other}"]
        )
    kept = [o for o, total in zip(allowed, totals, strict=True) if budget >= total != avoided]
    del data["actions"]
    problem = quietly(data | {"choose": "outcome", "require": require})
    return Case(problem, [(outcome, _u(outcome)) for outcome in kept])


def _amount(name, levels, amount):
    """The lead of an amount over the worst level, by the line through the nearest two levels."""
    pairs = itertools.pairwise(levels)
    low, high = next((pair for pair in pairs if amount <= pair[1]), levels[-2:])
    share = (amount - low) / (high - low)
    ends = f"({1 - share}) * u(worst, {name}={low}) + ({share}) * u(worst, {name}={high})"
    return f"{ends} - u(worst)"


def integer_model(seed, conditional=False):
    """Two amounts that bend and pass their levels, a site, and perhaps a child of the site."""
    rng, m = random.Random(seed), pyo.ConcreteModel()
    m.x = pyo.Var(range(2), domain=pyo.Integers, bounds=(-1, 3))
    m.north, m.fast = pyo.Var(domain=pyo.Binary), pyo.Var(domain=pyo.Binary)
    m.room = pyo.Constraint(expr=m.x[0] + m.x[1] + m.fast <= 3 + m.north)
    rates = {name: [rng.randint(1, 9) / 2 for _ in range(4)] for name in ("gain", "cost")}
    variables = [m.x[0], m.x[1], m.north, m.fast]
    levels = [0, rng.randint(2, 6), 9]
    attributes = {"site": {"values": {"north": 0, "south": 1}}}
    for name, order in (("gain", levels[::-1]), ("cost", levels)):
        bent = dict(zip(order, (1, rng.randint(1, 9) / 10, 0), strict=True))
        attributes[name] = {"order": order} if rng.random() < 0.4 else {"values": bent}
    given = {name: sum(map(operator.mul, own, variables)) for name, own in rates.items()}
    given["site"] = {"north": m.north, "south": 1 - m.north}
    if conditional:
        rows = [
            {"when": {"site": "north"}, "values": {"fast": 1, "slow": 0}},
            {"when": {"site": "south"}, "values": {"fast": 0, "slow": 1}},
        ]
        attributes["link"], given["link"] = {"parents": ["site"], "rows": rows}, {"fast": m.fast}
    listed = []
    for point in itertools.product(range(-1, 4), range(-1, 4), (0, 1), (0, 1)):
        if point[0] + point[1] + point[3] <= 3 + point[2]:
            where = f"site={'north' if point[2] else 'south'}"
            where += f", link={'fast' if point[3] else 'slow'}" * conditional
            amounts = (_amount(name, levels, np.dot(own, point)) for name, own in rates.items())
            content = dict(zip((v.name for v in variables), point, strict=True))
            listed.append((content, " + ".join([f"u(worst, {where})", *amounts])))
    return Case(quietly({"attributes": attributes}), listed, ucp.Plans(m, given))


def lots(seed):
    """Whole numbers of three actions."""
    rng, m = random.Random(seed), pyo.ConcreteModel()
    problem, price = quietly(random_problem(seed, 2, actions=3)), rng.sample(range(2, 9), 3)
    m.lots = pyo.Var(["a0", "a1", "a2"], domain=pyo.NonNegativeIntegers)
    m.budget = pyo.Constraint(expr=sum(map(operator.mul, price, m.lots.values())) <= 15)
    listed = [
        (
            {f"lots[a{a}]": n for a, n in enumerate(counts)},
            " + ".join(f"{n} * (ev(a{a}) - u(worst))" for a, n in enumerate(counts)),
        )
        for counts in itertools.product(range(8), repeat=3)
        if np.dot(price, counts) <= 15
    ]
    return Case(problem, listed, ucp.Plans(m, actions=m.lots))
