"""A picture of what is still unknown, against which many questions can be judged at once."""

import numpy as np
from numpy.random import Generator

from ucp_opt.analysis.search import Search
from ucp_opt.elicitation.sampling import hit_and_run, spanning_vertices
from ucp_opt.network.network import Vector
from ucp_opt.problem.problem import Problem

T = dict(
    samples=600,
    rounds=6,
    vertices=60,
    leaders=4,
    rivals=6,
    contenders=8,
    power=1.0,
    unit=0.0,
    distinct=24,
    exact=6,
    slope=1.0,
    mix=0.0,
    gens=4,
    pop=1200,
    qs=[0.5, 0.35, 0.65, 0.2, 0.8],
    stage=3,
    per=2,
    rel=0.0,
    flat=0.0,
)


class Outlook:
    """Feasible weights, and what each would mean for the leading actions.

    The first `drawn` of `points` are samples, which say how likely an answer is. The others lie
    on the boundary, where regret is worst. Samples only steer the choice of questions: no
    reported regret depends on them. Without `sampled`, witnesses of regret take their place.
    """

    def __init__(
        self, problem: Problem, search: Search, threshold: float, rng: Generator, sampled: bool
    ) -> None:
        self.problem, self.search, self.threshold, self.rng = problem, search, threshold, rng
        self.sampled = sampled
        self.worst = search.minimax()
        self._weights = problem.network.weight_count
        corners = np.array([self.worst.point, search.max_regret(self.worst.adversary).point])
        if sampled:
            spanning = spanning_vertices(search, self._weights, T["vertices"], rng)
            corners = np.vstack([corners, spanning, search.witnesses[-T["vertices"] :]])
            samples = hit_and_run(search.program, corners, T["samples"], T["rounds"], rng)
        else:
            samples = np.vstack([corners, self._witnesses(self._pairs(corners))])
        self.drawn = len(samples)
        self.samples = samples[:, : self._weights]
        self.mean = self.samples.mean(axis=0)
        _, lengths, axes = np.linalg.svd(self.samples - self.mean, full_matrices=False)
        keep = lengths >= lengths[0] * 1e-6
        #: `coefficients @ spread` has the length of that form's standard deviation.
        self.spread = axes[keep].T * lengths[keep] / np.sqrt(self.drawn)

        self.pairs = pairs = self._pairs(samples)
        corners = np.vstack([corners, self._witnesses(pairs)])[:, : self._weights]
        ends = corners[rng.integers(len(corners), size=(2, self.drawn))]
        edges = ends[0] + rng.random((self.drawn, 1)) * (ends[1] - ends[0])
        self.points = np.vstack([self.samples, corners, edges])
        self.values = problem.expected_values @ self.points.T
        self._regrets = self.values.max(axis=0) - self.values
        order = np.argsort(self._regrets[:, : self.drawn].mean(axis=1), kind="stable")
        self.likeliest: list[int] = order.tolist()
        leaders = [leader for leader, _ in pairs]
        self.contenders = list(dict.fromkeys([*leaders, *self.likeliest[: T["contenders"]]]))
        self._aims = self._aims_of(pairs)

    def _chances(self, values: Vector) -> Vector:
        """Each action's chance of being the one recommended in the end."""
        chances = np.bincount(values.argmax(axis=0), minlength=len(values)) / values.shape[1]
        chances[self.worst.action] += 0.1
        return chances

    def _pairs(self, samples: Vector) -> list[tuple[int, int]]:
        """The likeliest winners, each with the rivals that it would be hardest to prove worse."""
        values = self.problem.expected_values @ samples[:, : self._weights].T
        chances = self._chances(values)
        pairs = [(self.worst.action, self.worst.adversary)]
        for leader in np.argsort(-chances, kind="stable")[: T["leaders"]]:
            if chances[leader] > 0:
                gaps = values - values[leader]
                threat = gaps.mean(axis=1) + 4 * gaps.std(axis=1)
                threat[leader] = -np.inf
                rivals = np.argsort(-threat, kind="stable")[: min(T["rivals"], len(values) - 1)]
                pairs += [(int(leader), int(rival)) for rival in rivals]
        return list(dict.fromkeys(pairs))

    def _witnesses(self, pairs: list[tuple[int, int]]) -> Vector:
        return np.array([self.search.pair(*pair).point for pair in pairs])

    def _aims_of(self, pairs: list[tuple[int, int]]) -> Vector:
        """The differences between actions that are worth learning, each as long as it is urgent."""
        leaders, rivals = np.array(pairs).T
        table = self.problem.expected_values
        gaps = (table[rivals] - table[leaders]) @ self.spread
        regret = (self.values[rivals] - self.values[leaders]).max(axis=1)
        excess = np.maximum(regret - self.threshold, 0) / self.worst.regret
        urgency = (
            self._chances(self.values[:, : self.drawn])[leaders]
            * excess ** T["power"]
            * (excess > 0)
        )
        lengths = np.linalg.norm(gaps, axis=1)
        aims = gaps.T * np.sqrt(urgency) / np.maximum(lengths, 1e-300) ** (1 - T["unit"])
        return aims / max(np.linalg.norm(aims), 1e-300)

    def relevance(self, spreads: Vector) -> Vector:
        """The share of the aims' variance that each form explains. A constant form gets -1.

        A form is given as its coefficients times `spread`.
        """
        variance = np.einsum("ij,ij->i", spreads, spreads)
        varies = variance > (1e-6 * self.worst.regret) ** 2
        explained = np.square(spreads @ self._aims).sum(axis=1)
        return np.where(varies, explained / np.where(varies, variance, 1), -1.0)

    def regret_within(self, chosen: np.ndarray) -> Vector:
        """For each row of flags, the contenders' minimax regret over the flagged points."""
        least = np.full(len(chosen), np.inf)
        for regrets in self._regrets[self.contenders]:
            order = np.argsort(-regrets)
            least = np.minimum(least, regrets[order[chosen[:, order].argmax(axis=1)]])
        return least

    def questions_left(self, regret: Vector) -> Vector:
        """A guess at the work that remains: the regret has to be halved so many times."""
        floor = max(self.threshold, self.worst.regret / 1000)
        halvings = np.log2(np.maximum(regret, floor) / floor)
        return np.where(regret > floor, 1 + T["slope"] * halvings, 0.0)
