"""What each action loses to the best one, draw by draw."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.tolerances import TIE
from ucp_opt.belief.posterior import Sample
from ucp_opt.definition.actions import Actions

CONFIDENCE = 0.9
_BLOCK = 500_000  # utilities computed at once; more would not stay in the processor's cache
_REDRAWN_CELLS = 10_000_000  # draws of the counts, times their actions, times the weights
_REDRAWS = 50, 8_000  # the least and the most


@dataclass(frozen=True, eq=False)
class Counts:
    """How the coefficients of the actions in `rows` may differ from those that their counts give.

    `changes` has a table for each draw of the probabilities.
    """

    rows: Indices
    changes: Vector

    @classmethod
    def draw(cls, actions: Actions, seed: int) -> "Counts | None":
        counted = np.zeros(len(actions), dtype=bool)
        owners = np.repeat(np.arange(len(actions)), actions.counts)
        for sizes in actions.sample_sizes.values():
            counted[owners[sizes > 0]] = True
        counted[list(actions.branch_sample_sizes)] = True
        if not counted.any():
            return None
        own = actions.subset(counted)
        exact = own.expected()
        times = int(np.clip(_REDRAWN_CELLS // exact.size, *_REDRAWS))
        drawn = _repeated(own, times).redrawn(np.random.default_rng([seed, 0])).expected()
        return cls(np.flatnonzero(counted), drawn.reshape(times, *exact.shape) - exact)

    def effects(self, points: Vector) -> Vector:
        """The change in each of these actions' utility, with one draw of the counts a point."""
        size = len(self.changes)
        blocks = (points[:, start : start + size] for start in range(0, points.shape[1], size))
        return np.hstack([np.einsum("naw,wn->an", self.changes[: b.shape[1]], b) for b in blocks])


def _repeated(actions: Actions, times: int) -> Actions:
    sizes = actions.branch_sample_sizes.items()
    return replace(
        actions,
        names=[""] * (len(actions) * times),
        counts=np.tile(actions.counts, times),
        chances=np.tile(actions.chances, times),
        probabilities=[np.tile(own, (times, 1)) for own in actions.probabilities],
        numbers={},
        sample_sizes={x: np.tile(own, times) for x, own in actions.sample_sizes.items()},
        branch_sample_sizes={n * len(actions) + a: s for n in range(times) for a, s in sizes},
    )


class Losses:
    """The actions under one sample. Only the `contenders`, in order, can be best."""

    def __init__(
        self, sample: Sample, expected_values: Vector, contenders: Indices, counts: Counts | None
    ) -> None:
        self.sample, self.expected_values, self.contenders = sample, expected_values, contenders
        self._counted = counts.rows if counts else np.empty(0, np.intp)
        self._effects = counts.effects(sample.points) if counts else sample.points[:0]
        self.tie = TIE * (float(np.abs(sample.points).sum(axis=0).max()) or 1.0)

    def values(self, rows: Indices, draws: slice = slice(None)) -> Vector:
        """These actions' utilities: a row for each, and a column for each draw."""
        values = self.expected_values[rows] @ self.sample.points[:, draws]
        if len(self._counted):
            counted = np.isin(rows, self._counted)
            values[counted] += self._effects[np.searchsorted(self._counted, rows[counted]), draws]
        return values

    def blocks(self, rows: Indices, draws: slice = slice(None)) -> Iterator[tuple[Indices, Vector]]:
        """The same, a few actions at a time."""
        size = max(_BLOCK // self.sample.points[:, draws].shape[1], 1)
        for start in range(0, len(rows), size):
            yield rows[start : start + size], self.values(rows[start : start + size], draws)

    @cached_property
    def top(self) -> Vector:
        """The best action's utility in each draw."""
        return np.max([values.max(axis=0) for _, values in self.blocks(self.contenders)], axis=0)

    @cached_property
    def expected(self) -> Vector:
        """Every action's mean loss. Utility is linear, so this needs only the mean weights."""
        means = self.expected_values @ self.sample.points.mean(axis=1)
        means[self._counted] += self._effects.mean(axis=1)
        losses = self.top.mean() - means
        return np.where(losses > self.tie, losses, 0.0)

    @cached_property
    def action(self) -> int:
        """The first contender of least expected loss."""
        own = self.expected[self.contenders]
        return int(self.contenders[np.argmax(own <= own.min() + self.tie)])

    def of(self, action: int) -> Vector:
        """The action's loss in each draw."""
        losses = self.top - self.values(np.array([action]))[0]
        return np.where(losses > self.tie, losses, 0.0)

    def likely(self, confidence: float = CONFIDENCE) -> float:
        """What the loss of `action` stays within, with this chance."""
        return float(np.quantile(self.of(self.action), confidence, method="inverted_cdf"))
