"""Actions or plans by their greatest max regret to any of several respondents."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.master import Master
from ucp_opt.plans.scenarios import Scenarios
from ucp_opt.plans.search import PlanSearch
from ucp_opt.regret.search import Search

_PROPOSALS = 100  # of the master; a few usually close the gap, and each takes a MILP


@dataclass(frozen=True)
class Candidate:
    """An action or a plan, with its position and its max regret in each respondent's search."""

    name: str
    rows: tuple[int, ...]
    regrets: tuple[float, ...]

    @classmethod
    def at(cls, searches: Sequence[Search], rows: Sequence[int]) -> "Candidate":
        regrets = (s.max_regret(row).regret + 0.0 for s, row in zip(searches, rows, strict=True))
        return cls(searches[0].choices.names[rows[0]], tuple(rows), tuple(regrets))

    @property
    def regret(self) -> float:
        return max(self.regrets)


def ranked_actions(searches: Sequence[Search]) -> Iterator[list[Candidate]]:
    """The actions from best to worst, with tied ones together. Each is proved only when needed."""
    taken, proved = np.zeros(len(searches[0].lower)), {}
    while not taken.all():
        lower = np.max([search.lower for search in searches], axis=0) + taken
        tied = np.flatnonzero(lower <= lower.min() + searches[0].tie(lower.min())).tolist()
        if unproved := [row for row in tied if row not in proved]:
            proved[unproved[0]] = Candidate.at(searches, unproved[:1] * len(searches))
        else:
            taken[tied] = np.inf
            yield _undominated_first(searches, [proved[row] for row in tied])


def ranked_plans(searches: Sequence[PlanSearch]) -> tuple[list[Candidate], int, float]:
    """The plans tried from best to worst, how many tie for best, and a regret none stays under.

    It starts from each respondent's own plan. The master then proposes the plan that does best
    in everyone's worst cases so far, and each respondent's search attacks it.
    """
    pool, tried = searches[0].pool, {}
    scenarios = Scenarios(pool)
    master = Master(searches[0].methods.optima, scenarios)

    def attack(plan: int) -> None:
        rows = [plan, *(search.pool.adopt(pool, plan) for search in searches[1:])]
        tried[plan] = Candidate.at(searches, rows)
        for search, row in zip(searches, rows, strict=True):
            worst = search.max_regret(row)
            scenarios.add(worst.point)
            pool.adopt(search.pool, worst.adversary)

    for plan in dict.fromkeys(pool.adopt(s.pool, s.minimax().action) for s in searches):
        attack(plan)
    lower = 0.0
    for _ in range(_PROPOSALS):
        proposal = master.solve(Budget())
        lower = max(lower, proposal.lower_bound)
        plan = pool.adopt(pool, proposal.plan)  # its first position, if the pool has it twice
        if plan in tried:
            break
        attack(plan)
    ranking = sorted(tried.values(), key=lambda candidate: candidate.regret)
    least = ranking[0].regret
    tied = [each for each in ranking if each.regret <= least + searches[0].tie(least)]
    ranking[: len(tied)] = _undominated_first(searches, tied)
    closed = least - lower <= 10 * FEASIBLE * max(least, searches[0].program.unit)
    return ranking, len(tied), ranking[0].regret if closed else lower


def _undominated_first(searches: Sequence[Search], tied: list[Candidate]) -> list[Candidate]:
    """What dominates a candidate risks no more, so one of the tied is undominated."""
    undominated = (a for a in tied if not any(_dominates(searches, b, a) for b in tied))
    first = next(undominated, tied[0])
    return [first, *(each for each in tied if each is not first)]


def _dominates(searches: Sequence[Search], one: Candidate, other: Candidate) -> bool:
    """Whether `one` is never worse than `other` for anyone, and may be better for someone."""
    zero, lead = searches[0].tie(0.0), searches[0].lead(one.rows[0], other.rows[0])
    if not lead.any() or any((s.witnesses[:, : len(lead)] @ lead).max() > zero for s in searches):
        return False
    lows, highs = zip(*(search.span(lead) for search in searches), strict=True)
    return bool(max(highs) <= zero and min(lows) < -zero)
