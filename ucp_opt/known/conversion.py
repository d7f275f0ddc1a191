"""Between known utilities and the normalized form, which is local values and weights."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.formatting import exact
from ucp_opt.base.names import Names, listing
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.base.values import number, shown
from ucp_opt.io.problem_files.writer import write_attribute
from ucp_opt.known.outcomes import require_known
from ucp_opt.network.network import Network
from ucp_opt.network.sweep import sweep
from ucp_opt.network.validity import Conditions
from ucp_opt.problem import Problem, require_problem


def to_normalized(problem: Problem) -> tuple[Problem, dict[str, float]]:
    """Split known utilities into local values and weights.

    Args:
        problem: A problem with `utilities`.

    Returns:
        The problem with `values` and unknown weights, and the weights that give its utilities.
        The new problem keeps the units of the utilities, and its bounds hold those weights.

    Raises:
        ProblemError: The utilities are not known.
    """
    require_known(problem, "It is in the normalized form already")
    network = problem.network
    if not Conditions(network).dominates():
        warn(
            "some attribute does not dominate its children, so the weights give the same "
            "utilities but are not feasible in the normalized problem"
        )
    weights = network.layout.bounds()[0]
    pi = weights[network.layout.columns("pi")].tolist()
    sigma = [0.0, *weights[network.layout.columns("sigma")].tolist()]
    data = problem.to_dict() | {
        "attributes": attribute_data(_other_form(network, [a.values for a in network.attributes])),
        "weights": {"pi": [0, max(pi)], "sigma": [min(sigma), max(sigma)]},
        "normalize": False,
    }
    return Problem.from_dict(data), dict(zip(network.weight_names, weights.tolist(), strict=True))


def to_quantified(problem: Problem, weights: Mapping[str, float]) -> Problem:
    """Fix the weights, and so make the utilities known.

    Args:
        problem: A problem with unknown weights.
        weights: A number for each weight by name, such as a result's `witness`.

    Returns:
        The problem with `utilities`. Constraints and questions are about unknown weights, so they
        are left behind.

    Raises:
        ProblemError: A weight is missing or cannot have its value.

    Examples:
        >>> problem = ucp.load("examples/dinner.yaml")
        >>> witness = ucp.RegretModel(problem).max_regret("grill").witness
        >>> ucp.decide(ucp.to_quantified(problem, witness)).action
        'harbour'
    """
    require_problem(problem)
    network = problem.network
    if network.quantified:
        raise ProblemError("the problem's utilities are known already, so it takes no weights")
    vector = _weight_vector(network, weights)
    tables = [network.layout.table(x, vector) for x in range(len(network.attributes))]
    if problem.normalized:  # there, utility is measured from the worst outcome
        tables[network.order[0]] -= network.coefficients(sweep(network, {}, best=False)) @ vector
    unknown = ("weights", "normalize", "constraints", "questions", "mistakes")
    data = {key: value for key, value in problem.to_dict().items() if key not in unknown}
    return Problem.from_dict(data | {"attributes": attribute_data(_other_form(network, tables))})


def attribute_data(network: Network) -> dict[str, Any]:
    """The network as a problem's `attributes`."""
    return {a.name: write_attribute(network, x) for x, a in enumerate(network.attributes)}


def _other_form(network: Network, tables: Sequence[Vector]) -> Network:
    attributes = [
        replace(attribute, table=table, ordered=frozenset(), shape="")
        for attribute, table in zip(network.attributes, tables, strict=True)
    ]
    return Network(attributes, quantified=not network.quantified)


def _weight_vector(network: Network, weights: Mapping[str, float]) -> Vector:
    if not isinstance(weights, Mapping):
        raise ProblemError(
            f"the weights must map names to numbers, as a witness does, but are {shown(weights)}"
        )
    names = Names(network.weight_names)
    vector = np.full(network.weight_count, np.nan)
    for name, value in weights.items():
        position = names.find(str(name), "the problem", "weight")
        if not np.isnan(vector[position]):
            raise ProblemError(f"{network.weight_names[position]} is given twice")
        vector[position] = number(value, str(name))
    vector = network.layout.completed(vector)
    if missing := [network.weight_names[at] for at in np.flatnonzero(np.isnan(vector))]:
        raise ProblemError(f"the weights leave out {listing(missing)}. Give each a number")
    negative = np.where(network.layout.nonnegative, np.minimum(vector, 0), 0)
    if negative.min() < -FEASIBLE * np.abs(vector).max():
        weight = network.layout.weights[negative.argmin()]
        raise ProblemError(
            f"{weight} is {exact(negative.min())}, and a {weight.kind} cannot be negative"
        )
    room = FEASIBLE * np.abs(vector).max()
    for pi, steps in network.layout.totals():
        if abs(vector[pi] - vector[steps].sum()) > room:
            raise ProblemError(
                f"{network.weight_names[pi]} is not the sum of its steps. Leave it out"
            )
    return vector - negative  # a solver's rounding must not turn a row upside down
