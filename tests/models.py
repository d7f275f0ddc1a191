"""Random models with a few feasible statements, for comparing with the literal formulation."""

import contextlib
import random
import warnings

import ucp_opt as ucp
from tests.random_problems import random_problem, random_statement


def quietly(data):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ucp.UCPWarning)
        return ucp.Problem.from_dict(data)


def constrained(seed, statements=3, **shape):
    """A problem, as a dict, with up to so many statements that do not contradict each other."""
    data, rng = random_problem(seed, **shape), random.Random(seed)
    model = ucp.RegretModel(quietly(data))
    for number in range(statements):
        with contextlib.suppress(ucp.ConflictError), warnings.catch_warnings():
            warnings.simplefilter("ignore", ucp.UCPWarning)
            model.add(f"c{number}", random_statement(rng, data))
    return data | {"constraints": model.constraints}
