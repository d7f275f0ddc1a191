import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import ucp_opt as ucp
from benchmarks.problems import additive
from formulations.literal import LiteralModel
from tests.random_problems import random_problem
from ucp_opt.elicitation.respondents import draw_weights

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
SETTINGS = {"strategies": ["sampling", "random"], "kinds": "tradeoff", "threshold": 0.05}


@pytest.fixture(scope="module")
def dinner(examples):
    return ucp.load(examples / "dinner.yaml")


@pytest.fixture(scope="module")
def serial(dinner):
    return ucp.simulate(dinner, 2, **SETTINGS)


def test_drawn_weights_are_uniform_on_a_simplex():
    weights = draw_weights(ucp.RegretModel(ucp.Problem.from_dict(additive(2, 3))), 1000, 0)[:, ::2]
    assert weights.sum(axis=1) == pytest.approx(1)
    # Each of three uniform shares is over a half with probability 1/4.
    assert (weights > 0.5).mean(axis=0) == pytest.approx(0.25, abs=0.05)


@pytest.mark.parametrize("seed", range(4))
def test_drawn_weights_are_feasible_despite_ties_and_equalities(seed):
    data = random_problem(seed, attributes=3)
    model = ucp.RegretModel(ucp.Problem.from_dict(data))
    names = model.problem.network.weight_names
    equality = f"{names[0]} == {draw_weights(model, 1, 1)[0, 0]:.9f}"
    model.add("fixed", equality)
    drawn, literal = draw_weights(model, 5, seed), LiteralModel(data, [equality])
    assert len(np.unique(drawn, axis=0)) == 5
    assert all(literal.violation(dict(zip(names, row, strict=True))) < 1e-7 for row in drawn)


def test_the_loss_is_the_true_regret_and_within_the_bound(dinner, serial):
    for run in serial.runs:
        values = LiteralModel(dinner).expected_utilities(serial.respondents[run.respondent - 1])
        assert run.loss == pytest.approx(max(values.values()) - values[run.action])
        assert run.loss <= run.regret + 1e-9 <= 0.05 + 2e-9
    assert [(s.strategy, s.reached) for s in serial.strategies] == [("sampling", 2), ("random", 2)]


def test_processes_and_threads_give_the_same_result(dinner, serial):
    assert ucp.simulate(dinner, 2, workers=2, **SETTINGS) == serial
    with ThreadPoolExecutor(2) as pool:
        assert ucp.simulate(dinner, 2, executor=pool, **SETTINGS) == serial


def test_a_dask_cluster_gives_the_same_result(dinner, serial):
    distributed = pytest.importorskip("dask.distributed")
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=1, dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert ucp.simulate(dinner, 2, executor=client.get_executor(), **SETTINGS) == serial


def test_added_statements_count_and_pyomo_edits_are_refused(dinner):
    model = ucp.RegretModel(dinner)
    model.add("plain", "pi(wine | dish=fish) <= 0.05")
    result = ucp.simulate(model, 3, strategies="greedy", max_questions=0)
    assert all(weights["pi(wine | dish=fish)"] <= 0.05 for weights in result.respondents)
    model.pyomo.pi["dish"].setub(0.9)
    with pytest.raises(ucp.ProblemError, match="Pyomo"):
        ucp.simulate(model)


def test_the_command_takes_given_weights_and_writes_csv(cli, examples, serial, tmp_path):
    file, weights = tmp_path / "weights.json", dict(serial.respondents[0])
    command = ["simulate", examples / "dinner.yaml", "--weights", file, "--kinds", "tradeoff"]
    command += ["--strategies", "sampling", "--threshold", "5%"]
    file.write_text(json.dumps(weights))
    (row,) = csv.DictReader(io.StringIO(cli(*command, "--csv").out))
    assert (int(row["questions"]), row["action"]) == (
        serial.runs[0].questions,
        serial.runs[0].action,
    )

    file.write_text(json.dumps([weights, weights | {"pi(dish)": 7}], indent=1))
    assert "weights.json:10: the respondent's weights break" in cli(*command).err
    file.write_text('{"pi(dish)": 1}')
    assert "no value for sigma(dish)" in cli(*command).err
