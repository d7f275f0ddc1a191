"""The directions along which the sampler moves.

No one basis suits every region, so three take turns. Each is made from the points as they lie
now, and so fits the region however thin it is.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ucp_opt.base.algebra import eigen, pseudo_inverse
from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.belief.region import OrderedContext, Region

_NEGLIGIBLE = 1e-10  # of a direction's largest entry: what rounding leaves where there should be 0
_CANCELLED = 0.01  # of a form's length; a smaller remainder is projected a second time
_INDEPENDENT = 1e-4, 1e-10  # shares of a form's length that must be new for it to join a basis


@dataclass(frozen=True, eq=False)
class Move:
    """A direction, as the rates at which some weights change.

    Its length is about the points' standard deviation along it, with all else held. The steps of
    each context in `carried` grow in proportion to its `pi`, whatever their rates here.
    """

    columns: Indices
    rates: Vector
    carried: tuple[OrderedContext, ...] = ()


class Bases:
    """Bases of moves for points that lie like `points`."""

    def __init__(self, region: Region, points: Vector, rng: Generator) -> None:
        self._region, self._rng = region, rng
        self._mean = points.mean(axis=1)
        directions = region.directions
        places = pseudo_inverse(directions) @ (points - self._mean[:, None])
        covariance = places @ places.T / points.shape[1]
        covariance += 1e-12 * (np.trace(covariance) or 1.0) * np.eye(region.dimension)
        # The points are uncorrelated along these axes, with variance 1.
        variances, axes = eigen(covariance)
        self._axes = directions @ (axes * np.sqrt(variances))
        self._spreads = np.linalg.norm(self._axes, axis=1)

    def along_weights(self) -> list[Move]:
        """Each move changes one weight, and as few others as the equalities allow.

        More do the same along the region's `neutral` directions, where there is far more room.
        """
        rows = self._region.inequalities
        distances = np.maximum(rows.slack(self._mean[:, None]), 1e-100)
        tightness = np.linalg.norm(rows.on_weights / distances, axis=0)
        is_step = np.zeros(len(tightness), dtype=bool)
        for context in self._region.ordered:
            is_step[context.steps] = True
        # The weights with the most room come last, and so are left to make up for the others.
        order = np.lexsort((-tightness * self._noise(len(tightness)), is_step))
        chosen = _independent(self._axes, order)
        moves = list(self._moves(np.linalg.inv(self._axes[chosen]), carry=True))
        if self._region.neutral.size:
            inverse = pseudo_inverse(self._axes)
            neutral = np.linalg.qr(inverse @ self._region.neutral)[0]
            forms = self._axes @ neutral
            forms[np.linalg.norm(forms, axis=1) < 1e-6 * self._spreads] = 0.0
            chosen = _independent(forms, self._rng.permutation(len(forms)))
            moves += self._moves(neutral @ np.linalg.inv(forms[chosen]))
            moves += self._moves(inverse @ self._region.shifts)
        return moves

    def along_edges(self) -> list[Move]:
        """Each move leaves one of the nearest faces, and keeps its distance from the others."""
        rows = self._region.inequalities
        plain = ~rows.on_helpers.any(axis=1)
        faces = rows.on_weights[plain] @ self._axes
        distance = rows.on_weights[plain] @ self._mean + rows.constants[plain]
        nearness = self._noise(len(faces)) * np.linalg.norm(faces, axis=1) / (distance + 1e-300)
        forms = np.vstack([faces[np.argsort(-nearness)], self._axes])
        chosen = _independent(forms, np.arange(len(forms)), [0.2, *_INDEPENDENT])
        return list(self._moves(np.linalg.inv(forms[chosen])))

    def along_spread(self) -> list[Move]:
        """Each move changes one weight, and the others as they tend to change with it."""
        chosen = _independent(self._axes, self._rng.permutation(len(self._axes)))
        axes, triangle = np.linalg.qr(self._axes[chosen].T)
        return list(self._moves(axes * np.sign(np.diag(triangle))))

    def _noise(self, count: int) -> Vector:
        return np.exp(0.2 * self._rng.standard_normal(count))

    def _moves(self, basis: NDArray[np.floating], carry: bool = False) -> Iterator[Move]:
        """The moves for a basis, whose columns are combinations of the axes."""
        directions = self._axes @ (basis / np.linalg.norm(basis, axis=0))
        relative = np.abs(directions) / np.maximum(self._spreads, 1e-300)[:, None]
        for direction, sizes in zip(directions.T, relative.T, strict=True):
            changes = sizes > _NEGLIGIBLE * sizes.max()
            ordered = self._region.ordered if carry else ()
            carried = tuple(context for context in ordered if context.free and changes[context.pi])
            for context in carried:
                changes[context.steps] = True
            columns = np.flatnonzero(changes)
            yield Move(columns, direction[columns], carried)


def _independent(forms: Vector, order: Indices, least: Sequence[float] = _INDEPENDENT) -> list[int]:
    """The first rows in this order that are new by a share of their length, for each of `least`."""
    lengths = np.linalg.norm(forms, axis=1)
    order = order[lengths[order] > 0]
    basis = np.zeros((forms.shape[1], forms.shape[1]))
    chosen: list[int] = []
    for threshold in least:
        for row in order.tolist():
            if len(chosen) == len(basis):
                return chosen
            rest = forms[row] / lengths[row]
            rest -= (basis @ rest) @ basis
            if rest @ rest < _CANCELLED**2:  # what is left may be mostly rounding error
                rest -= (basis @ rest) @ basis
            if (length := np.sqrt(rest @ rest)) > threshold:
                basis[len(chosen)] = rest / length
                chosen.append(row)
    return chosen
