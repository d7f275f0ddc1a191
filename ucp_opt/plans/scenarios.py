"""Feasible weights at which some plan is known to do well."""

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.plans.pool import Growing, Pool, key_of


class Scenarios:
    """Each scenario shows a regret for every plan, so together they bound regret from below.

    `points` are feasible points of the weights' program, and `weights` their first columns.
    """

    def __init__(self, pool: Pool) -> None:
        self.pool = pool
        self.points: list[Vector] = []
        self._count = pool.expected_values.shape[1]
        self._weights = Growing(self._count)
        self._seen: set[bytes] = set()
        self._best, self._plans = np.empty(0), 0

    @property
    def weights(self) -> Vector:
        return self._weights.rows

    def add(self, point: Vector) -> None:
        if (key := key_of(point[: self._count])) not in self._seen:
            self._seen.add(key)
            self._weights.append(point[: self._count])
            self.points.append(point)

    @property
    def best(self) -> Vector:
        """The utility of the pool's best plan in each scenario."""
        values, old = self.pool.expected_values, len(self._best)
        if (old, self._plans) != (len(self.points), len(values)):
            fresh = (self.weights[:old] @ values[self._plans :].T).max(axis=1, initial=-np.inf)
            added = (self.weights[old:] @ values.T).max(axis=1, initial=-np.inf)
            self._best, self._plans = np.append(np.maximum(self._best, fresh), added), len(values)
        return self._best

    def regrets(self, values: Vector) -> Vector:
        """The regret in each scenario of a plan, or of several that come one to a line."""
        return self.best - values @ self.weights.T

    def regret(self, values: Vector) -> float:
        return float(self.regrets(values).max())

    def worst(self, values: Vector) -> tuple[Vector, int]:
        """The point at which a plan's regret is greatest, and the position of its rival there."""
        at = int(self.regrets(values).argmax())
        return self.points[at], int((self.pool.expected_values @ self.weights[at]).argmax())

    def leader(self) -> int:
        """The plan of the pool whose greatest regret in the scenarios is least."""
        return int(self.regrets(self.pool.expected_values).max(axis=1).argmin())
