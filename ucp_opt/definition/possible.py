"""Which outcomes can happen, when some actions come from a Bayes net."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector

_REMEMBERED = 100_000  # outcomes; an interview weighs the same few hundred again and again
_AT_ONCE = 64  # outcomes; each adds a slice to every table that the inference needs


class Support(Protocol):
    """The outcomes that one Bayes net allows under one intervention. Equal ones hash alike."""

    def allows(self, outcomes: Indices) -> Mask: ...


class PossibleOutcomes:
    """Tells whether a net or an ordinary branch leads to an outcome, and remembers it."""

    def __init__(self, supports: Iterable[Support], probabilities: Sequence[Vector]) -> None:
        self._supports = list(dict.fromkeys(supports))
        self._reached = [own > 0 for own in probabilities]  # attribute -> branch -> level
        self._known: dict[tuple[int, ...], bool] = {}

    def __call__(self, outcomes: Indices) -> Mask:
        if len(self._known) > _REMEMBERED:
            self._known.clear()
        keys = list(map(tuple, outcomes.tolist()))
        alike: dict[tuple[bool, ...], list[tuple[int, ...]]] = {}
        for key in dict.fromkeys(key for key in keys if key not in self._known):
            alike.setdefault(tuple(level < 0 for level in key), []).append(key)
        for group in alike.values():
            for start in range(0, len(group), _AT_ONCE):
                some = group[start : start + _AT_ONCE]
                self._known.update(zip(some, self._decide(np.array(some)).tolist(), strict=True))
        return np.array([self._known[key] for key in keys], bool)

    def _decide(self, outcomes: Indices) -> Mask:
        """All of these outcomes leave the same attributes open."""
        by_branch = np.ones((len(self._reached[0]), len(outcomes)), bool)
        for x in np.flatnonzero(outcomes[0] >= 0):
            by_branch &= self._reached[x][:, outcomes[:, x]]
        possible = np.asarray(by_branch.any(axis=0))
        for support in self._supports:
            if not len(open_ := np.flatnonzero(~possible)):
                break
            possible[open_] = support.allows(outcomes[open_])
        return possible
