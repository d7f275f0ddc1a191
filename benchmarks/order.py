"""Interviews on the cars when the respondents' values curve: orders against straight lines."""

import statistics
import warnings
from typing import Any

import numpy as np
from vega_datasets import local_data

import ucp_opt as ucp
from ucp_opt.elicitation.respondents import reply

RESPONDENTS = 40
# Each attribute's five levels, from worst to best.
LEVELS = {
    "Miles_per_Gallon": np.linspace(9, 47, 5),
    "Horsepower": np.linspace(46, 230, 5),
    "Weight_in_lbs": np.linspace(5200, 1600, 5),
    "Acceleration": np.linspace(25, 8, 5),
}


def cars(attributes: dict[str, Any]) -> ucp.Problem:
    catalog = {"file": local_data.cars(), "name": "Name", "missing": "skip"}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ucp.UCPWarning)  # of the rows with an empty cell
        return ucp.Problem(attributes=attributes, catalog=catalog)


def respondent(seed: int) -> tuple[ucp.Problem, np.ndarray]:
    """The true problem, whose values are powers from 0.4 to 2.5, and its true weights."""
    rng = np.random.default_rng(seed)
    powers = np.exp(rng.uniform(np.log(0.4), np.log(2.5), len(LEVELS)))
    truth = cars(
        {
            name: {"values": dict(zip(levels.tolist(), np.linspace(0, 1, 5) ** power, strict=True))}
            for (name, levels), power in zip(LEVELS.items(), powers, strict=True)
        }
    )
    weights = np.zeros(truth.network.weight_count)
    weights[truth.network.layout.columns("pi")] = rng.dirichlet(np.ones(len(LEVELS)))
    return truth, weights


def interview(problem: ucp.Problem, kinds: str | None, seed: int) -> tuple[int, bool, bool]:
    """The questions asked, whether they reached 1%, and whether the loss passed its bound."""
    (truth, weights), model = respondent(seed), ucp.RegretModel(problem)
    talk = ucp.Interview(model, kinds, max_questions=80)
    while question := talk.next_question():
        talk.answer(question, str(reply(truth, question, weights)))
    result, values = model.minimax_regret(), truth.expected_values @ weights
    loss = values.max() - values[truth.actions.position(result.action)]
    return len(talk.history), talk.stop_reason == ucp.Stop.THRESHOLD, loss > result.regret + 1e-9


def run(respondents: int = RESPONDENTS, first_seed: int = 1000) -> None:
    by_order = cars({name: {"order": levels[::-1].tolist()} for name, levels in LEVELS.items()})
    straight = cars({name: {"values": {n[0]: 0, n[-1]: 1}} for name, n in LEVELS.items()})
    print("| Model | Kinds | Reached 1% | Mean questions | Loss > bound |\n|---|---|---|---|---|")
    for label, problem, kinds in (
        ("order", by_order, None),
        ("order", by_order, "tradeoff"),
        ("straight lines", straight, None),
    ):
        seeds = range(first_seed, first_seed + respondents)
        asked, reached, over = zip(*(interview(problem, kinds, s) for s in seeds), strict=True)
        print(
            f"| {label} | {kinds or 'default'} | {sum(reached)} of {respondents} "
            f"| {statistics.fmean(asked):.1f} | {sum(over)} |",
            flush=True,
        )


if __name__ == "__main__":
    run()
