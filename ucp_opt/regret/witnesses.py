"""Feasible weights seen so far, and the lower bounds on regret that they give."""

from collections import deque

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector

_KEPT_CELLS = 1_000_000  # of expected utilities kept beside the witnesses


class Witnesses:
    """Any feasible point shows a regret for every action, so each LP informs all of them."""

    def __init__(self, expected_values: Vector) -> None:
        self._expected_values = expected_values
        actions = len(expected_values)
        room = int(np.clip(_KEPT_CELLS // max(actions, 1), 8, 256))
        # Those that raised a bound are kept apart, so that a long proof does not push them out.
        self._strong: deque[tuple[Vector, Vector]] = deque(maxlen=room)
        self._spare: deque[tuple[Vector, Vector]] = deque(maxlen=room)
        self._seen: set[int] = set()
        self.lower = np.zeros(actions)
        self._holder = np.zeros(actions, dtype=np.intp)
        self._holders: list[Vector] = []
        self._cached_profiles: tuple[Vector, Vector] | None = None

    def __bool__(self) -> bool:
        return bool(self._holders)

    def _kept(self) -> list[tuple[Vector, Vector]]:
        return [*self._strong, *self._spare]

    def points(self) -> Vector:
        return np.array([point for point, _ in self._kept()])

    def holder(self, action: int) -> Vector:
        """The point at which the action's regret is `lower[action]`."""
        return self._holders[self._holder[action]]

    def values(self, point: Vector) -> Vector:
        return self._expected_values @ point[: self._expected_values.shape[1]]

    def add(self, point: Vector) -> None:
        """Take in a feasible point."""
        key = hash(point[: self._expected_values.shape[1]].tobytes())
        if key in self._seen:
            return
        self._seen.add(key)
        values = self.values(point)
        regrets = values.max(initial=-np.inf) - values
        raised = regrets > self.lower
        if raised.any() or not self._holders:
            self.lower[raised], self._holder[raised] = regrets[raised], len(self._holders)
            self._holders.append(point)
            self._strong.append((point, values))
            self._cached_profiles = None
        else:
            self._spare.append((point, values))

    def adopt(self, sources: list[tuple["Witnesses", Mask]]) -> None:
        """Start from other collections' points, each with a mask of those still feasible."""
        chosen = {
            id(entry): entry
            for source, mask in sources
            for entry, keep in zip(source._kept(), mask.tolist(), strict=True)
            if keep
        }
        entries = list(chosen.values())
        if not entries:
            return
        values = np.array([own for _, own in entries])
        regrets = values.max(axis=1, initial=-np.inf, keepdims=True) - values
        self.lower, self._holder = regrets.max(axis=0), regrets.argmax(axis=0)
        self._holders = [point for point, _ in entries]
        strong = set(self._holder.tolist())
        for number, entry in enumerate(entries):
            (self._strong if number in strong else self._spare).append(entry)

    def _profiles(self) -> tuple[Vector, Vector]:
        """Each action's leads over the first at the strong witnesses, and their sum of squares."""
        if self._cached_profiles is None:
            values = np.array([values for _, values in self._strong]).T
            profiles = values - values[0]
            self._cached_profiles = profiles, np.einsum("ij,ij->i", profiles, profiles)
        return self._cached_profiles

    def never_behind(self, action: int, rivals: Indices, zero: float) -> Indices:
        """The rivals that no witness shows to be worse than the action."""
        for _, values in self._kept():
            if not len(rivals):
                break
            rivals = rivals[values[rivals] >= values[action] - zero]
        return rivals

    def ever_ahead(self, action: int, rival: int, zero: float) -> bool:
        """Whether some witness shows the rival to be better than the action."""
        return any(values[rival] > values[action] + zero for _, values in self._kept())

    def strongest(self, action: int, rivals: Indices) -> int:
        """The rival most likely to beat the action by much."""
        profiles, _ = self._profiles()
        leads = profiles[rivals] - profiles[action]
        # Many rivals share the greatest lead, so the mean tells more.
        return int(rivals[(leads.max(axis=1) + 3 * leads.mean(axis=1)).argmax()])

    def most_like(self, last: int, rivals: Indices) -> int:
        """The rival whose LP is likely to be fewest pivots from the last one's."""
        profiles, squares = self._profiles()
        distances = squares - 2 * (profiles @ profiles[last])  # squared, less a constant
        return int(rivals[distances[rivals].argmin()])
