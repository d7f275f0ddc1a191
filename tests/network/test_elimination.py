import itertools

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.network.elimination import Factor, elimination_order, maximize, reduce_onto


@pytest.mark.parametrize("seed", range(30))
def test_maxima_equal_those_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 4, 6).tolist()
    scopes = [tuple(rng.permutation(6)[: rng.integers(1, 4)].tolist()) for _ in range(7)]
    factors = [Factor(scope, rng.normal(size=[sizes[x] for x in scope])) for scope in scopes]

    def total(levels):
        return sum(f.table[tuple(levels[x] for x in f.scope)] for f in factors)

    table = np.reshape([total(each) for each in itertools.product(*map(range, sizes))], sizes)
    value, levels = maximize(factors, sizes)
    assert value == pytest.approx(table.max())
    assert total(levels) == pytest.approx(table.max())
    assert reduce_onto([4, 1], factors, sizes) == pytest.approx(table.max(axis=(0, 2, 3, 5)).T)


def test_the_leaves_of_a_star_go_before_its_hub():
    order = elimination_order([(0, leaf) for leaf in range(1, 9)], range(9), [3] * 9)
    assert sorted(order) == list(range(9))
    assert order.index(0) >= 7


def test_many_variables_of_one_level_do_not_exhaust_the_axes():
    factors = [Factor((0, x), np.array([[0.0], [1.0]])) for x in range(1, 100)]
    assert maximize(factors, [2] + [1] * 99)[0] == 99


def test_a_table_too_large_is_refused_before_it_is_made():
    factors = [Factor(scope, np.eye(2)) for scope in itertools.combinations(range(40), 2)]
    with pytest.raises(ucp.ProblemError, match="remove some parents"):
        maximize(factors, [2] * 40)
