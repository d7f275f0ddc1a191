"""An outcome's max regret as the usual single MILP, over the weights and the rival together.

plans.md, beside this file, has the mathematics. The feasible weights come from a `UCPBlock`.
"""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo
from pyomo.contrib.appsi.solvers import Highs

import ucp_opt as ucp

Levels = Mapping[str, str]  # attribute -> level


@dataclass(frozen=True)
class Bounds:
    """The two are equal unless the time ran out."""

    low: float
    high: float


def max_regret(
    problem: ucp.Problem, outcome: Levels, banned: Sequence[Levels], seconds: float = math.inf
) -> Bounds:
    """The most by which a rival beats `outcome`, if it has no `banned` combination of levels.

    The attributes have `values`, and their weights the default bounds of 0 and 1.
    """
    attributes = {attribute.name: attribute for attribute in problem.network.attributes}
    m = pyo.ConcreteModel()
    m.taste = ucp.UCPBlock(problem)
    m.at = pyo.Var([(x, n) for x, a in attributes.items() for n in a.levels], domain=pyo.Binary)
    m.gets = pyo.VarList(domain=pyo.NonNegativeReals)
    m.rules = pyo.ConstraintList()
    for combination in banned:
        m.rules.add(sum(m.at[pair] for pair in combination.items()) <= len(combination) - 1)

    own: Any = 0
    for x, attribute in attributes.items():
        m.rules.add(sum(m.at[x, level] for level in attribute.levels) == 1)
        contexts = itertools.product(*(attributes[y].levels for y in attribute.parents))
        for context, values in zip(contexts, attribute.values.tolist(), strict=True):
            pi, sigma = m.taste.pi[x, *context], m.taste.sigma[x, *context]
            for level, value in zip(attribute.levels, values, strict=True):
                cell = [*zip(attribute.parents, context, strict=True), (x, level)]
                factor, big = value * pi + sigma, value + 1
                gets = m.gets.add()  # the factor if the rival is in this cell, and otherwise 0
                m.rules.add(gets <= factor)
                for member in cell:
                    m.rules.add(gets <= big * m.at[member])
                if all(outcome[y] == n for y, n in cell):
                    own += factor
    m.regret = pyo.Objective(expr=sum(m.gets.values()) - own, sense=pyo.maximize)

    solver = Highs()
    solver.config.mip_gap, solver.config.load_solution = 0, False
    solver.config.time_limit = None if seconds == math.inf else seconds
    results = solver.solve(m)
    return Bounds(results.best_feasible_objective or 0.0, results.best_objective_bound)
