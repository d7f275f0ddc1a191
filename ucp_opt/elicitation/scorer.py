"""A picture of what is still unknown, against which many questions can be judged at once."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ucp_opt.base.algebra import svd
from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.elicitation.sampling import hit_and_run, mixtures, spanning_vertices
from ucp_opt.language.linear import Relation
from ucp_opt.problem import Problem
from ucp_opt.regret.search import Search

_TINY = 1e-100  # stands in for 0 as a divisor
_BLOCK = 1_000_000  # utilities computed at once, so that a long catalogue takes little memory
_LIKELIEST = 100  # actions, from which the kinds of question choose


class Effort(NamedTuple):
    """How much goes into choosing one question."""

    vertices: int
    samples: int
    rounds: int  # of hit-and-run; with none, the samples are mixtures of witnesses
    axes: int | None  # of the samples' spread, the longest first
    leaders: int
    rivals: int  # of each leader
    solved: int  # proposals whose answers go to the LP


# More than the first hardly shortens an interview. On a large LP it would keep a person waiting,
# and the second lowers the regret about as fast there.
_THOROUGH = Effort(vertices=100, samples=600, rounds=10, axes=None, leaders=5, rivals=9, solved=10)
_BRISK = Effort(vertices=10, samples=300, rounds=0, axes=48, leaders=3, rivals=4, solved=0)


class Scorer:
    """Feasible weights, and the work that each would leave before an action is proved safe.

    `samples` say how likely an answer is, and `points` add the vertices at which regret is worst.
    They only steer the choice of questions: no reported regret depends on them. Without
    `sampled`, witnesses of regret take the samples' place.

    `pairs` holds the leaders, the actions likeliest to win, each with the rivals that are hardest
    to rule out. A pair's ceiling is its pairwise regret. The interview ends when one leader's
    ceilings are all within the threshold.
    """

    def __init__(
        self, problem: Problem, search: Search, threshold: float, rng: Generator, sampled: bool
    ) -> None:
        self.problem, self.search, self.rng, self.sampled = problem, search, rng, sampled
        self.effort = _BRISK if search.is_large else _THOROUGH
        self.worst = search.minimax()
        self._threshold = max(threshold, self.worst.regret / 100)
        weights = problem.network.weight_count
        corners, self.samples = (points[:, :weights] for points in self._draw())
        self.mean = self.samples.mean(axis=0)
        _, lengths, axes = svd(self.samples - self.mean)
        keep = np.flatnonzero(lengths >= lengths[0] * 1e-6)[: self.effort.axes]
        # `coefficients @ spread` is as long as that form's standard deviation.
        self.spread = axes[keep].T * lengths[keep] / np.sqrt(len(self.samples))

        actions = search.expected_values
        self.likeliest: list[int] = _greatest(actions @ self.mean, _LIKELIEST)
        self.pairs = self._pairs(self.samples)
        worsts = [search.pair(*pair) for pair in self.pairs]
        self._upper_bounds = np.array([worst.regret for worst in worsts])
        self._witnesses = np.array([worst.point[:weights] for worst in worsts])
        self.points = np.vstack([self.samples, corners, self._witnesses])

        leaders, rivals = np.array(self.pairs).T
        self._leads = self.samples @ (actions[rivals] - actions[leaders]).T
        self._corners = self.points[len(self.samples) :]
        self._corner_leads = self._corners @ (actions[rivals] - actions[leaders]).T
        self._margins = np.maximum(-self._leads, 0)
        self._deviations = (self._upper_bounds - self._leads.mean(axis=0)) / np.maximum(
            self._leads.std(axis=0), _TINY
        )
        self._pairs_of = leaders == np.unique(leaders)[:, None]
        # What each sample would have to prove: the pairs of the leader that is best there.
        self._to_prove = self._pairs_of[_winners(actions[np.unique(leaders)], self.samples)]
        self._aims = self._weigh(actions[rivals] - actions[leaders])

    def _draw(self) -> tuple[Vector, Vector]:
        """Vertices, and the samples between them."""
        search, effort, weights = self.search, self.effort, self.problem.network.weight_count
        if self.sampled and not effort.rounds:
            for _ in range(effort.vertices):
                search.maximize(self.rng.standard_normal(weights))
            corners = search.witnesses
            return corners, mixtures(corners, effort.samples, self.rng)
        corners = np.array([self.worst.point, search.max_regret(self.worst.adversary).point])
        if not self.sampled:
            pairs = self._pairs(corners[:, :weights])
            return corners, np.vstack([corners, *(search.pair(*pair).point for pair in pairs)])
        spanning = spanning_vertices(search, weights, effort.vertices, self.rng)
        corners = np.vstack([corners, spanning, search.witnesses[-effort.vertices :]])
        return corners, hit_and_run(
            search.program, corners, effort.samples, effort.rounds, self.rng
        )

    def _pairs(self, samples: Vector) -> list[tuple[int, int]]:
        actions, mean = self.search.expected_values, samples.mean(axis=0)
        wins = np.bincount(_winners(actions, samples))
        winners = _greatest(wins, min(int(np.count_nonzero(wins)), self.effort.leaders))
        covariance = (samples - mean).T @ (samples - mean) / len(samples)
        pairs = [(self.worst.action, self.worst.adversary)]
        for leader in dict.fromkeys([self.worst.action, *winners]):
            leads = actions - actions[leader]
            variances = np.maximum(np.einsum("ij,ij->i", leads @ covariance, leads), 0)
            strongest = _greatest(leads @ mean + 4 * np.sqrt(variances), self.effort.rivals + 1)
            rivals = [rival for rival in strongest if rival != leader][: self.effort.rivals]
            pairs += [(leader, rival) for rival in rivals]
        return list(dict.fromkeys(pairs))

    def _halvings(self, samples: Mask, upper_bounds: Vector) -> Vector:
        """If a sample is the truth, how often each ceiling's height above it has to be halved."""
        margins = self._margins[samples]
        excess = (upper_bounds + margins) / (self._threshold + margins)
        return np.log2(
            excess, out=np.zeros_like(excess), where=self._to_prove[samples] & (excess > 1)
        )

    def _work(self, samples: Mask, upper_bounds: Vector) -> float:
        """A guess at the questions still to come among these samples, times their share of all.

        One answer lowers several ceilings, so their halvings add as the sides of a box do to
        its diagonal. Unlike minimax regret, this falls with every useful answer.
        """
        if np.where(self._pairs_of, upper_bounds, -np.inf).max(axis=1).min() <= self._threshold:
            return 0.0
        left = np.linalg.norm(self._halvings(samples, upper_bounds), axis=1)
        return float(left.sum() + np.count_nonzero(left)) / len(samples)

    def likely_work(self, answer: Relation) -> float:
        """The work after a `>=` answer, if each ceiling stays as many deviations above its mean."""
        samples = self._agree(self.samples, answer)
        if not samples.any():
            return 0.0
        leads = self._leads[samples]
        ceilings = leads.mean(axis=0) + self._deviations * leads.std(axis=0)
        if not self.effort.solved:  # no LP will correct the guess, so the witnesses do
            left = self._corner_leads[self._agree(self._corners, answer)]
            ceilings = np.clip(ceilings, left.max(axis=0, initial=-np.inf), self._upper_bounds)
        return self._work(samples, ceilings)

    def solved_work(self, answer: Relation) -> float:
        """The work after an answer, with each ceiling whose witness it rules out solved again."""
        after, upper_bounds = self.search.given([answer]) or self.search, self._upper_bounds.copy()
        moved = ~self._agree(self._witnesses, answer) & (upper_bounds > self._threshold)
        for pair in np.flatnonzero(moved):
            upper_bounds[pair] = after.pair(*self.pairs[pair]).regret
        return self._work(self._agree(self.samples, answer), upper_bounds)

    @staticmethod
    def _agree(points: Vector, answer: Relation) -> Mask:
        return points @ answer.coefficients >= answer.limit

    def _weigh(self, leads: Vector) -> Vector:
        """The rivals' leads as directions, each as long as its share of the work."""
        halvings = self._halvings(np.ones(len(self.samples), dtype=bool), self._upper_bounds)
        totals = np.linalg.norm(halvings, axis=1, keepdims=True)
        urgency = (halvings / np.maximum(totals, _TINY)).mean(axis=0)
        urgency[0] += 0.02  # the pair behind the minimax regret always counts
        spreads = leads @ self.spread
        aims = spreads.T * np.sqrt(urgency) / np.maximum(np.linalg.norm(spreads, axis=1), _TINY)
        return aims / max(float(np.linalg.norm(aims)), _TINY)

    def relevance(self, spreads: Vector) -> Vector:
        """The share of the urgent leads' variance that each form explains. A constant gets -1.

        A form is given as its coefficients times `spread`.
        """
        variance = np.einsum("ij,ij->i", spreads, spreads)
        varies = variance > (1e-6 * self.worst.regret) ** 2
        explained = np.square(spreads @ self._aims).sum(axis=1)
        return np.where(varies, explained / np.where(varies, variance, 1), -1.0)


def _winners(actions: Vector, samples: Vector) -> Indices:
    """The best action at each sample."""
    blocks = np.array_split(samples, min(1 + len(actions) * len(samples) // _BLOCK, len(samples)))
    return np.concatenate([(block @ actions.T).argmax(axis=1) for block in blocks])


def _greatest(values: Vector | Indices, count: int) -> list[int]:
    """Where the greatest values are, in order. Of equal ones, the first comes first."""
    contenders = np.flatnonzero(values >= np.sort(values)[-min(count, len(values))])
    return contenders[np.argsort(-values[contenders], kind="stable")[:count]].tolist()


class BlindScorer(Scorer):
    """Finds every form that can vary as relevant as any other."""

    def relevance(self, spreads: Vector) -> Vector:
        return np.where(super().relevance(spreads) < 0, -1.0, self.rng.random(len(spreads)))
