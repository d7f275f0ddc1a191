"""What to tighten, each suggestion verified by solving again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import exact, round_between
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.definition.translator import loss_from_best
from ucp_opt.language.statements import parse_expression
from ucp_opt.language.sums import Sum
from ucp_opt.problem import Problem
from ucp_opt.regret.choices import Choices
from ucp_opt.regret.search import Search, WorstCase
from ucp_opt.sensitivity.constraint_limits import ConstraintLimit
from ucp_opt.sensitivity.duals import Duals

_SCREENED = 8  # of each sort of candidate, at three LPs apiece
_VERIFIED = 5  # each can cost as much as the first solve


@dataclass(frozen=True)
class Suggestion:
    """A tighter statement, the drop that its dual promises, and the result of solving again.

    `tightens` names the constraint that it replaces, and is None for a new one.
    """

    constraint: str
    promised: float
    minimax_regret: float
    action: str
    tightens: str | None


@dataclass(frozen=True)
class _Candidate:
    terms: str
    sense: str
    start: float
    rate: float
    tightens: str | None = None


def suggest(
    problem: Problem,
    search: Search,
    worst: WorstCase,
    duals: Duals,
    binding: Sequence[tuple[ConstraintLimit, float]],
) -> list[Suggestion]:
    """Suggestions for one worst case, best first. `binding` pairs sides with their tightening."""
    if worst.adversary == worst.action:
        return []
    steepest = sorted(binding, key=lambda pair: (pair[0].kind == "bound", -pair[1]))
    candidates = [
        _Candidate(side.terms, side.sense, side.limit, rate, side.name)
        for side, rate in steepest[:_SCREENED]
        if side.terms and side.kind != "shape"
    ]
    for terms in _new_terms(problem, search.choices, worst, duals):
        vector = search.program.padded(problem.linear(terms).coefficients)
        if (rate := duals.rate_of_cut(vector)) is not None:
            candidates.append(_Candidate(terms, "<=", float(vector @ duals.point), rate))

    screened, seen = [], set()
    for candidate in candidates:
        vector = problem.linear(candidate.terms).coefficients
        limit = _halfway(search, vector, candidate)
        if limit is None or (key := (vector.tobytes(), candidate.sense)) in seen:
            continue
        seen.add(key)
        text = f"{candidate.terms} {candidate.sense} {exact(limit)}"
        if tighter := search.given(problem.relations(text)):
            left = tighter.pair(worst.action, worst.adversary).regret
            if left < worst.regret - search.tie(worst.regret):
                promised = candidate.rate * abs(limit - candidate.start)
                screened.append((left, text, promised, tighter, candidate.tightens))

    # What the user has stated already is the easiest to ask about again, so it gets a place.
    screened.sort(key=lambda entry: entry[0])
    chosen = [entry for entry in screened if entry[-1]][: _VERIFIED - 2]
    chosen += [entry for entry in screened if not entry[-1]][: _VERIFIED - len(chosen)]
    found = []
    for _, text, promised, tighter, tightens in chosen:
        best = tighter.minimax()
        action = tighter.choices.names[best.action]
        found.append(Suggestion(text, promised, best.regret, action, tightens))
    return sorted(found, key=lambda each: (float(f"{each.minimax_regret:.9g}"), -each.promised))


def _halfway(search: Search, vector: Vector, candidate: _Candidate) -> float | None:
    """A round limit about halfway to the tightest that is feasible, or None if there is no room."""
    sign = 1.0 if candidate.sense == ">=" else -1.0
    start, end = candidate.start, sign * search.maximize(sign * vector)[0]
    if sign * (end - start) <= 10 * FEASIBLE * (abs(start) + search.program.unit):
        return None
    middle, margin = (start + end) / 2, abs(end - start) / 8
    return round_between(middle - margin, middle + margin, middle)


def _new_terms(problem: Problem, choices: Choices, worst: WorstCase, duals: Duals) -> Iterator[str]:
    """What the worst case makes large: the rival's lead, and the worth of the leading attributes.

    They serve where nothing binds but normalization, which is not the user's to tighten.
    """
    network = problem.network
    rival, chosen = (
        parse_expression(choices.expression(a)) for a in (worst.adversary, worst.action)
    )
    terms = Sum().add(rival, 1).add(chosen, -1).terms
    yield str(Sum({term: times for term, times in terms.items() if times}))
    weights = duals.point[: network.weight_count]
    lead = duals.objective[: network.weight_count] * weights
    shares = np.bincount(network.layout.owners, lead)
    for x in np.argsort(-shares, kind="stable")[: _SCREENED // 2].tolist():
        attribute = network.attributes[x]
        if shares[x] <= 0:
            break
        swings = (loss_from_best(attribute.name, level) for level in attribute.levels)
        yield max(swings, key=lambda terms: problem.linear(terms).at(weights))
        if not network.children[x]:  # only then does a weight mean something by itself
            own = np.flatnonzero((network.layout.owners == x) & network.layout.nonnegative)
            yield network.weight_names[own[lead[own].argmax()]]
