"""Edits that Pyomo itself reports badly: cleared rows, and domains with gaps."""

import itertools
import random

import pyomo.environ as pyo
import pytest

import ucp_opt as ucp
from ucp_opt.regret_model import engine_of

UP = {"values": {0: 0, 1: 1}}
EDITS = {
    "clear": lambda m: m.domination.clear(),
    "delete": lambda m: m.del_component("domination"),
    "delete one": lambda m: m.domination.__delitem__(next(iter(m.domination))),
}


def child(parent):
    rows = [{"when": {parent: n}, "values": {n: 1, 1 - n: 0}} for n in (1, 0)]
    return {"parents": [parent], "rows": rows}


@pytest.mark.parametrize("edit", EDITS)
def test_without_domination_pruning_agrees_with_every_pairs_own_lp(edit):
    attributes = {"a": UP, "b": child("a"), "c": UP, "d": child("c")}
    for seed in range(25):
        outcomes = random.Random(seed).sample(list(itertools.product((1, 0), repeat=4)), 8)
        actions = {str(each): dict(zip("abcd", each, strict=True)) for each in outcomes}
        model = ucp.RegretModel(ucp.Problem(attributes=attributes, actions=actions))
        EDITS[edit](model.pyomo)
        model.pyomo.pi["a"].setub(0.1)
        assert engine_of(model).search().ideal is None
        found = [model.max_regret(a).regret for a in actions]
        pairs = [max(model.pairwise_regret(a, b).regret for b in actions) for a in actions]
        assert found == pytest.approx(pairs, abs=1e-7)


def with_variable(**keys):
    model = ucp.RegretModel(ucp.Problem(attributes={"a": UP, "b": UP}))
    m = model.pyomo
    m.k = pyo.Var(**keys)
    m.tied = pyo.Constraint(expr=m.pi["a"] == 0.5 + 0.1 * m.k)
    return model


@pytest.mark.parametrize(
    ("keys", "ends"),
    [
        ({"domain": pyo.Integers, "bounds": (-0.3 / 0.1, 0.3 / 0.1)}, (-3, 3)),
        ({"domain": pyo.Integers, "bounds": (0.5, 2.9)}, (1, 2)),
        ({"domain": pyo.RangeSet(-1, 2)}, (-1, 2)),
    ],
)
def test_whole_numbers_keep_their_bounds(keys, ends):
    model = with_variable(**keys)
    found = model.range(model.pyomo.k)
    assert (found.low, found.high) == pytest.approx(ends)


@pytest.mark.parametrize("members", [[0.5, 1.5, 2.5], [0, 2, 4], [0, 1, 3]])
def test_other_discrete_domains_are_refused(members):
    model = with_variable(domain=pyo.Set(initialize=members))
    with pytest.raises(ucp.ProblemError, match='"k" has a domain with gaps or fractions'):
        model.range("pi(a)")
