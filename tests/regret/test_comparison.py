import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests.models import constrained, quietly

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


@pytest.mark.parametrize("seed", range(12))
def test_comparison_agrees_with_the_literal_formulation(seed):
    data = constrained(seed, attributes=3, actions=6)
    names, table = list(data["actions"]), LiteralModel(data).pairwise_regrets()
    found = ucp.RegretModel(quietly(data)).compare()
    for a in names:
        others = [b for b in names if b != a]
        assert found.pairwise_regret[a] == approx({b: table[a][b] for b in others}, abs=1e-7)
        assert found.at_least_as_good[a] == [b for b in others if table[a][b] < 1e-9]
    assert found.necessarily_optimal == [a for a in names if max(table[a].values()) < 1e-9]
    assert found.possibly_optimal == [
        a for a in names if LiteralModel(data, [f"ev({a}) >= ev({b})" for b in names]).feasible()
    ]


def test_an_action_that_no_one_action_beats_may_still_never_be_best():
    levels = {"values": {0: 0, 10: 1}}
    points = {"left": (10, 0), "right": (0, 10), "tied": (5, 5), "under": (6, 3.9)}
    actions = {name: {"x": x, "y": y} for name, (x, y) in points.items()}
    model = ucp.RegretModel(ucp.Problem(attributes={"x": levels, "y": levels}, actions=actions))
    assert model.compare().possibly_optimal == ["left", "right", "tied"]
    assert all("under" not in beaten for beaten in model.compare().at_least_as_good.values())
    leaders = model.compare(top=2)
    assert list(leaders.pairwise_regret) == ["tied", "under"]
    assert leaders.possibly_optimal == ["left", "right", "tied"]
    assert "2 leaders of 4" in str(leaders)


@pytest.mark.parametrize("seed", range(3))
def test_a_long_list_has_the_possibly_optimal_actions_of_one_lp_each(seed):
    rng, names = np.random.default_rng(seed), list("vwxyz")
    points = rng.random((350, 5))
    points[:200] /= np.linalg.norm(points[:200], axis=1, keepdims=True)  # many that can win
    points = (points * rng.choice([1, 1, 0.97], (350, 1))).round(2) * 100
    points[200:] *= 0.6
    points[-1] = points[0]
    problem = ucp.Problem(
        attributes={name: {"values": {0: 0, 100: 1}} for name in names},
        constraints={"order": "pi(v) >= 0.2 * pi(w)"},
        actions={f"a{n}": dict(zip(names, p.tolist(), strict=True)) for n, p in enumerate(points)},
    )

    def can_win(point):
        rows = np.vstack([points - point, [-1, 0.2, 0, 0, 0]])
        return linprog(np.zeros(5), rows, np.zeros(len(rows)), np.ones((1, 5)), [1]).success

    expected = [f"a{n}" for n, point in enumerate(points) if can_win(point)]
    assert 30 < len(expected) < 200
    assert ucp.RegretModel(problem).compare(top=2).possibly_optimal == expected


@pytest.mark.parametrize("seed", range(6))
def test_ranges_agree_with_the_literal_formulation(seed):
    problem = quietly(constrained(seed))
    model, literal = ucp.RegretModel(problem), LiteralModel(problem)
    ranges = model.weight_ranges()
    for name in problem.network.weight_names:
        assert (ranges.low[name], ranges.high[name]) == approx(literal.range(name), abs=1e-7)
    text = "2 * ev(a0) - u(best) + 3"
    for given in (text, model.expression(text), problem.symbolic(text)):
        found = model.range(given)
        assert (found.low, found.high) == approx(literal.range(text), abs=1e-7)
