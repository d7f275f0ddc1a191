"""The sampler against exact draws, and against rejection sampling written from the definitions."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest

import ucp_opt as ucp
from benchmarks.problems import additive
from ucp_opt.belief import inequalities, moves, uniform

RNG = np.random.default_rng


def model_of(**data):
    return ucp.RegretModel(ucp.Problem.from_dict(data))


def drawn(model, names, prior="uniform", seed=0):
    draws = model.chances(prior, seed=seed).draws
    return np.column_stack([draws[name] for name in names])


def assert_alike(sample, exact, within=0.04):
    """Each column's distribution function agrees at the other's deciles, as do its correlations."""
    deciles = np.linspace(0.1, 0.9, 9)
    below = (sample[:, None] <= np.quantile(exact, deciles, axis=0)).mean(axis=0)
    assert np.abs(below - deciles[:, None]).max() < within
    assert np.abs(np.corrcoef(sample.T) - np.corrcoef(exact.T)).max() < 2.5 * within


@pytest.mark.parametrize("count", [2, 5, 20, 50])
def test_additive_weights_are_uniform_on_the_simplex(count):
    sample = drawn(model_of(**additive(2, count)), [f"pi(x{i})" for i in range(count)])
    exact = RNG(0).dirichlet(np.ones(count), 20_000)
    assert sample.sum(axis=1) == pytest.approx(1, abs=1e-9)
    assert_alike(sample, exact)
    assert sample.std() == pytest.approx(exact.std(), rel=0.03)


def test_ranked_weights_are_sorted_uniform_ones():
    names = [f"pi(x{i})" for i in range(15)]
    model = model_of(**additive(2, 15), constraints={"ranked": " >= ".join(names)})
    assert_alike(drawn(model, names), -np.sort(-RNG(0).dirichlet(np.ones(15), 20_000)))


@pytest.mark.parametrize(
    "constraints",
    [
        {"same": "pi(x0) == pi(x1)"},
        {"implied": "pi(x0) >= pi(x1)", "by_both": "pi(x1) >= pi(x0)"},
        {"thin": "0 <= pi(x0) - pi(x1) <= 0.00001"},
    ],
)
def test_equalities_hold_and_leave_the_rest_uniform(constraints):
    sample = drawn(
        model_of(**additive(2, 4), constraints=constraints), [f"pi(x{i})" for i in range(4)]
    )
    assert np.abs(sample[:, 0] - sample[:, 1]).max() < (1.001e-5 if "thin" in constraints else 1e-9)
    assert_alike(sample[:, 1:] * [2, 1, 1], RNG(0).dirichlet(np.ones(3), 20_000))


VALUES = {"y": [[1, 0.3, 0], [0, 1, 0.6]], "z": [[0, 1], [1, 0]]}
FORK = {"x": {"values": {"0": 1, "1": 0}}} | {
    child: {
        "parents": ["x"],
        "rows": [{"when": {"x": n}, "values": dict(enumerate(row))} for n, row in enumerate(rows)],
    }
    for child, rows in VALUES.items()
}
FORK_WEIGHTS = ["pi(x)"] + [
    f"{kind}({child} | x={n})" for child in "yz" for n in (0, 1) for kind in ("pi", "sigma")
]


def fork_by_rejection(normalize):
    """With the children's levels held, the better level of x is never the worse outcome."""
    weights = RNG(0).random((9, 200_000))
    (pi_y, sigma_y), (pi_z, sigma_z) = weights[1:].reshape(2, 2, 2, -1).transpose(0, 2, 1, 3)

    def children(x, y, z):
        return pi_y[x] * VALUES["y"][x][y] + sigma_y[x] + pi_z[x] * VALUES["z"][x][z] + sigma_z[x]

    if normalize:  # the best outcome is (0, 0, 1), and the worst (1, 0, 1)
        weights[0] = 1 - children(0, 0, 1) + children(1, 0, 1)
    feasible = (weights[0] >= 0) & (weights[0] <= 1)
    for y, z in itertools.product(range(3), range(2)):
        feasible &= weights[0] + children(0, y, z) >= children(1, y, z)
    return weights[:, feasible].T


@pytest.mark.parametrize("normalize", [True, False])
@pytest.mark.parametrize("helpers_stay", [False, True])
def test_a_conditional_net_is_flat_over_its_weights_alone(normalize, helpers_stay, monkeypatch):
    if helpers_stay:
        monkeypatch.setattr(inequalities, "_WRITTEN_OUT", 0)
    model = model_of(attributes=FORK, actions={"a": {"x": 0, "y": 0, "z": 0}}, normalize=normalize)
    assert len(model.pyomo.excess)
    assert_alike(drawn(model, FORK_WEIGHTS, seed=helpers_stay), fork_by_rejection(normalize))


def test_a_variable_of_the_users_own_does_not_tilt_the_weights():
    model = model_of(**additive(2, 2))
    block = model.pyomo
    block.gap = pyo.Var()  # it has more room under a large pi(x0), which must not count
    block.under = pyo.Constraint(expr=block.gap <= block.pi["x0"])
    block.over = pyo.Constraint(expr=block.gap >= 0.2)
    assert_alike(drawn(model, ["pi(x0)"]), RNG(0).uniform(0.2, 1, (20_000, 1)))


def ordered(**b):
    attributes = {"a": {"order": ["hi", "lo"]}, "b": {"order": [5, 4, 3, 2, 1], **b}}
    actions = {"A": {"a": "hi", "b": 1}, "B": {"a": "lo", "b": 5}}
    return {"attributes": attributes, "actions": actions}


STEPS = [f"step(b={level})" for level in (5, 4, 3, 2)]
SHAPES = pytest.mark.parametrize("shape", [{}, {"shape": "concave"}])


@SHAPES
def test_steps_are_flat_over_pi_and_its_shares(shape):
    shares = RNG(0).dirichlet(np.ones(4), 20_000)
    shares = np.sort(shares) if shape else shares
    pi = RNG(1).random((20_000, 1))
    sample = drawn(model_of(**ordered(**shape)), ["pi(b)", *STEPS])
    assert_alike(sample, np.hstack([pi, pi * shares]))


def test_a_step_tied_to_another_attribute_is_the_limit_of_a_narrow_band():
    model = model_of(**ordered(), constraints={"tie": "step(b=5) == 0.5 * pi(a)"})
    pi = RNG(1).random((1_500_000, 1))
    exact = np.hstack([pi, pi * RNG(0).dirichlet(np.ones(4), len(pi))])
    exact = exact[np.abs(exact[:, 1] - 0.5 * (1 - exact[:, 0])) < 0.004]
    assert_alike(drawn(model, ["pi(b)", *STEPS]), exact)


@SHAPES
def test_more_levels_make_an_attribute_no_likelier_to_matter_under_the_wide_prior(shape):
    assert model_of(**ordered(**shape)).chances().best["B"] == pytest.approx(0.5, abs=0.03)


def test_the_wide_prior_is_feasible_and_allows_for_strong_tastes():
    model, names = model_of(**additive(2, 10)), [f"pi(x{i})" for i in range(10)]
    wide = drawn(model, names, "wide")
    assert wide.min() >= 0 and wide.sum(axis=1) == pytest.approx(1)
    # Uniformly, one of ten weights is over a half with the chance 10 / 2 ** 9.
    assert (wide.max(axis=1) > 0.5).mean() > 10 * 10 / 2**9
    assert wide.mean(axis=0) == pytest.approx(0.1, abs=0.03)


def test_weights_of_very_different_sizes():
    bounds = {"pi(x0)": (0, 5000), "pi(x1)": (0.001, 0.002)}
    model = model_of(**additive(2, 2), normalize=False)
    model.pyomo.pi["x0"].bounds, model.pyomo.pi["x1"].bounds = bounds.values()
    assert_alike(drawn(model, bounds), RNG(0).uniform([0, 0.001], [5000, 0.002], (20_000, 2)))


def test_chains_that_are_cut_short_bring_a_warning(monkeypatch):
    monkeypatch.setattr(uniform, "_MOST_SWEEPS", 2)
    with pytest.warns(ucp.UCPWarning, match="convergence"):
        assert not model_of(**additive(2, 31)).chances().converged


@pytest.mark.parametrize("seed", range(5))
def test_a_very_thin_region_still_gets_a_whole_basis_of_moves(seed):
    rng = RNG(seed)
    left, right = (np.linalg.qr(rng.standard_normal((rows, 40)))[0] for rows in (60, 40))
    forms = left * np.logspace(0, -7, 40) @ right
    chosen = moves._independent(np.vstack([forms, forms]), rng.permutation(120))
    assert len({row % 60 for row in chosen}) == 40
