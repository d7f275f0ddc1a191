"""Of tied actions, the first that no other dominates."""

import itertools

import numpy as np
import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests.models import quietly
from tests.random_problems import random_problem
from ucp_opt.regret.dominance import undominated
from ucp_opt.regret_model import search_of

SCORE = {"values": {1: 0, 5: 1}}


def scored(rows, **keys):
    names = "abcd"[: len(next(iter(rows.values())))]
    actions = {name: dict(zip(names, row, strict=True)) for name, row in rows.items()}
    return ucp.Problem(attributes=dict.fromkeys(names, SCORE), actions=actions, **keys)


def test_a_dominated_action_does_not_win_a_tie(solver):
    model = ucp.RegretModel(scored({"Ash": (1, 1), "Beech": (1, 5), "Cedar": (5, 1)}), solver)
    result = model.minimax_regret()
    assert (result.action, result.tied) == ("Beech", ("Ash", "Cedar"))
    assert "It ties with Ash, Cedar" in str(result)
    assert list(model.max_regrets().max_regret) == ["Beech", "Cedar", "Ash"]


def test_dominance_may_rest_on_a_constraint():
    # All three can lose 1. With pi(b) >= pi(a), the second is never behind the first.
    rows = {"first": (5, 1, 1), "second": (1, 5, 1), "third": (1, 1, 5)}
    problem = scored(rows, constraints={"b_first": "pi(b) >= pi(a)"})
    assert list(ucp.RegretModel(problem).max_regrets().max_regret) == ["second", "first", "third"]


def test_a_clear_winner_has_no_tie():
    result = ucp.RegretModel(scored({"P": (5, 1), "Q": (3, 3), "R": (1, 5)})).minimax_regret()
    assert (result.action, result.tied) == ("Q", ())


@pytest.mark.parametrize("seed", range(12))
def test_the_ranking_follows_the_rule_on_the_literal_table(seed):
    data, rng = random_problem(seed, attributes=3), np.random.default_rng(seed)
    attributes = quietly(data).network.attributes
    data["actions"] = {
        f"n{n}": {a.name: str(rng.choice(a.levels)) for a in attributes} for n in range(7)
    }
    problem = quietly(data)
    table = LiteralModel(problem).pairwise_regrets()
    left, expected = list(table), []
    while left:
        regrets = {a: max(table[a].values()) for a in left}
        tied = [a for a in left if regrets[a] <= min(regrets.values()) + 1e-8]
        beaten = {a for a in tied for b in tied if table[b][a] <= 1e-8 < table[a][b]}
        expected.append(next(a for a in tied if a not in beaten))
        left.remove(expected[-1])
    model = ucp.RegretModel(problem)
    result = model.minimax_regret()
    assert list(model.max_regrets().max_regret) == expected
    assert all(max(table[a].values()) == pytest.approx(result.regret) for a in result.tied)


def test_only_beaten_rows_are_sifted_out():
    scores = np.random.default_rng(0).integers(1, 6, (400, 4))
    search = search_of(ucp.RegretModel(scored({str(n): r for n, r in enumerate(scores.tolist())})))
    kept = undominated(search.program, search.expected_values)
    beaten = {
        a
        for a, b in itertools.permutations(range(400), 2)
        if (scores[b] >= scores[a]).all() and (scores[b] > scores[a]).any()
    }
    assert set(range(400)) - beaten <= set(kept.tolist())
    assert len(kept) < 100
