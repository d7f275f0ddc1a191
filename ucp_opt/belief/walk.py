"""Many Markov chains at once, whose limit is the uniform prior or a posterior under it.

A step draws each chain's next point evenly from the chord through it. Where the density is not
flat along the chord, or helpers decide where it ends, Metropolis's rule accepts or refuses it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.belief.evidence import Fit
from ucp_opt.belief.moves import Move
from ucp_opt.belief.region import OrderedContext, Region

_TINY = np.float32(1e-18)  # stands in for 0 as a divisor
_INSIDE = 1 - 1e-5  # of the way to a face, which single precision can still tell from the face
_WINDOW = 8.0  # standard deviations in a proposal that may be refused: about two in five pass
_HELPER_ROUNDING = 1e-7  # of a row's terms, by which one with helpers may seem to be broken


@dataclass(frozen=True, eq=False)
class _Effect:
    """What a move does to the inequalities.

    Of the `rows` that change, the first `plain` hold no helper. `slopes` has a column for each
    weight that moves. Each of `helpers` gives its floors, its rows and its coefficients in them.
    """

    rows: Indices
    plain: int
    slopes: Vector
    helpers: Sequence[tuple[Indices, Indices, Vector]]
    is_limit: Mask


class Walk:
    """Moves `points` in place. With a `fit`, the answers' likelihood weighs each move too."""

    def __init__(
        self, region: Region, points: Vector, rng: Generator, fit: Fit | None = None
    ) -> None:
        self._region, self.points, self._rng, self._fit = region, points, rng, fit
        rows = region.inequalities
        self._has_helper = np.asarray(rows.on_helpers.any(axis=1))
        self._is_limit = self._has_helper.copy()
        for floors in rows.floors:
            self._is_limit[floors] = False
        self._sizes = np.abs(rows.on_weights) @ np.abs(points).mean(axis=1) + 1e-300
        self._effects: dict[Move, _Effect] = {}

    def sweep(self, moves: Sequence[Move]) -> None:
        """Take each move once, in a random order."""
        # Single precision halves the time. Starting afresh keeps its errors from adding up.
        slack = self._region.inequalities.slack(self.points)
        slack /= np.where(self._has_helper, 1.0, self._sizes)[:, None]
        self._slack = np.maximum(slack, _TINY * ~self._has_helper[:, None], dtype=np.float32)
        for at in self._rng.permutation(len(moves)):
            self._step(moves[at])

    def _step(self, move: Move) -> None:
        if move not in self._effects:
            self._effects[move] = self._effect(move)
        effect, rates = self._effects[move], self._rates(move)
        slopes = (effect.slopes @ rates).astype(np.float32)
        slack = self._slack[effect.rows]
        closing = slopes[: effect.plain] / slack[: effect.plain]
        behind = -_INSIDE / closing.max(axis=0, initial=_TINY)
        ahead = -_INSIDE / closing.min(axis=0, initial=-_TINY)

        count, fit = len(behind), self._fit
        tilted = self._tilted(move)
        leads = None if fit is None else fit.rates(move.columns, rates)
        if exact := not (tilted or effect.plain < len(effect.rows) or leads is not None):
            length = behind + (ahead - behind) * self._rng.random(count, np.float32)
        else:
            width = _WINDOW * np.exp(0.7 * self._rng.standard_normal(count, np.float32))
            if fit is not None:
                width = width / np.sqrt(fit.reach, dtype=np.float32)
            start = -width * self._rng.random(count, np.float32)
            behind, ahead = np.maximum(behind, start), np.minimum(ahead, start + width)
            length = behind + (ahead - behind) * self._rng.random(count, np.float32)
        moved = slack + slopes * length

        if not exact:
            odds = self._log_prior_odds(move, tilted, length)
            if effect.plain < len(effect.rows):
                odds[~self._settle_helpers(effect, moved)] = -np.inf
            if fit is not None and leads is not None:
                accepted = fit.offer(fit.values + leads * length, odds, self._rng)
            else:
                accepted = odds > -self._rng.standard_exponential(count)
            length *= accepted
            moved = np.where(accepted, moved, slack)
        self._slack[effect.rows] = moved
        self.points[move.columns] += rates * length

    def _rates(self, move: Move) -> Vector:
        """The rate of each weight that moves: one column, or one for each chain."""
        if not move.carried:
            return move.rates[:, None]
        rates = np.repeat(move.rates[:, None], self.points.shape[1], axis=1)
        for context in move.carried:
            steps = self.points[context.steps]
            shares = steps / np.maximum(steps.sum(axis=0), 1e-300)
            pi = move.rates[np.searchsorted(move.columns, context.pi)]
            rates[np.searchsorted(move.columns, context.steps)] = shares * pi
        return rates

    def _tilted(self, move: Move) -> list[OrderedContext]:
        """The contexts whose `pi` changes while their shares do too."""
        ordered = self._region.ordered
        return [each for each in ordered if each not in move.carried and each.pi in move.columns]

    def _log_prior_odds(
        self, move: Move, tilted: Sequence[OrderedContext], length: Vector
    ) -> Vector:
        """Flat over `pi` and `s` free shares is a density of `pi ** -s` over the steps."""
        odds = np.zeros(len(length))
        for context in tilted:
            rate = move.rates[np.searchsorted(move.columns, context.pi)]
            growth = 1 + rate * length / np.maximum(self.points[context.pi], 1e-300)
            odds -= context.shares * np.log(np.maximum(growth, 1e-300))
        return odds

    def _settle_helpers(self, effect: _Effect, slack: Vector) -> Mask:
        """Give each helper its least value, and say which chains then meet every row."""
        for floors, rows, coefficients in effect.helpers:
            slack[rows] -= coefficients * slack[floors].min(axis=0)
        room = _HELPER_ROUNDING * self._sizes[effect.rows[effect.is_limit], None]
        return np.asarray((slack[effect.is_limit] >= -room).all(axis=0))

    def _effect(self, move: Move) -> _Effect:
        inequalities = self._region.inequalities
        slopes = inequalities.on_weights[:, move.columns]
        if move.carried:
            changes = np.asarray(slopes.any(axis=1))
        else:
            changes = np.abs(slopes @ move.rates) > 1e-9 * (np.abs(slopes) @ np.abs(move.rates))
        helpers = []
        for coefficients, floors in zip(
            inequalities.on_helpers.T, inequalities.floors, strict=True
        ):
            if changes[floors].any():
                changes |= coefficients != 0
                helpers.append((floors, np.flatnonzero(coefficients), coefficients))
        plain = np.flatnonzero(changes & ~self._has_helper)
        rows = np.append(plain, np.flatnonzero(changes & self._has_helper))
        places = np.empty(len(changes), np.intp)
        places[rows] = np.arange(len(rows))
        slopes = slopes[rows]
        slopes[: len(plain)] /= self._sizes[plain, None]
        return _Effect(
            rows,
            len(plain),
            slopes,
            [(places[f], places[own], c[own, None].astype(np.float32)) for f, own, c in helpers],
            self._is_limit[rows],
        )
