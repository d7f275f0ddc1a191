"""Answers as evidence: the chance that someone with given weights would give each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.language.linear import Relation
from ucp_opt.solvers.program import Row

_SHARPEST = 1e-6  # of the utility range: stands in for a blur of 0
_BAND_LEEWAY = 2.0  # blurs outside "about the same" at which it still counts as right
_FAR = np.float32(60.0)  # blurs, past which single precision cannot tell a chance from 0 or 1
_FEW = 100  # answers, whose values at every point are worth keeping
_BLOCK = 50_000  # values, which fit in a processor's cache


@dataclass(frozen=True)
class Noise:
    """`Mistakes` for one model: `blur` is in the units of its utility."""

    blur: float
    slips: float

    @classmethod
    def of(cls, blur: float, slips: float, utility_range: float) -> "Noise":
        return cls(max(blur, _SHARPEST) * (utility_range or 1.0), slips)

    def chance(self, leads: Vector) -> Vector:
        """The chance of the answer `L >= R`, where `L - R` is each of `leads`."""
        return 0.5 + (1 - self.slips) / 2 * np.tanh(leads * (0.5 / self.blur))


@dataclass(frozen=True, eq=False)
class Observation:
    """One answer: that `forms @ weights + constants >= 0`, with a row for each link of a chain.

    An equality has two links. `gap` is the width of the band between two opposite links, as in
    "about the same", and None if the answer is no such band.
    """

    name: str
    forms: Vector
    constants: Vector
    gap: float | None

    @classmethod
    def of(cls, name: str, rows: Sequence[Row], weights: int) -> "Observation":
        links = []
        for row in rows:
            form = np.zeros(weights)
            form[row.columns] = row.coefficients
            links += [(form, -row.lower), (-form, row.upper)]
        links = [link for link in links if np.isfinite(link[1])] or [(np.zeros(weights), 0.0)]
        forms, constants = (np.array(part) for part in zip(*links, strict=True))
        is_band = len(links) == 2 and np.allclose(forms[0], -forms[1], rtol=1e-9, atol=0)
        return cls(name, forms, constants, max(constants.sum(), 0.0) if is_band else None)

    @property
    def content(self) -> bytes:
        """Equal for answers that say the same."""
        return self.forms.tobytes() + self.constants.tobytes()

    def holds(self, points: Vector, noise: Noise) -> Mask:
        """At which points the answer is right."""
        leeway = 0.0 if self.gap is None else _BAND_LEEWAY * noise.blur
        leads = self.forms @ points + self.constants[:, None]
        rounding = 1e-9 * (np.abs(self.forms) @ np.abs(points[:, :1]))
        return np.asarray((leads >= -leeway - rounding).all(axis=0))


class Evidence:
    """Several answers. The last may count only in part, by a `power` under 1.

    A link's value is its `L - R` in blurs. An answer's chance is `slips / 2 + (1 - slips) * p`,
    where `p` is the product of `logistic(value)` over its links. For a band, `p` is rescaled to
    reach 1 in the middle.
    """

    def __init__(self, answers: Sequence[Observation], noise: Noise, power: float = 1.0) -> None:
        self.forms = np.vstack([answer.forms for answer in answers]) / noise.blur
        self._constants = np.concatenate([answer.constants for answer in answers]) / noise.blur
        self._slips = noise.slips
        lengths = np.array([len(answer.forms) for answer in answers])
        self._starts = np.cumsum(lengths) - lengths
        gaps = np.array([np.inf if answer.gap is None else answer.gap for answer in answers])
        self._scales = np.square(1 + np.exp(-gaps[:, None] / 2 / noise.blur), dtype=np.float32)
        self._powers = np.append(np.ones(len(answers) - 1), power).astype(np.float32)

    def values(self, points: Vector) -> Vector:
        """Each link's value at each point."""
        return (self.forms @ points + self._constants[:, None]).astype(np.float32)

    def log_likelihood(self, values: Vector) -> Vector:
        """The logarithm of the chance of all the answers, for each column of values."""
        if not self._slips:  # nothing keeps the chance from 0, so stay with logarithms
            return self._powers @ self._by_answer(np.add, -np.logaddexp(np.float32(0), -values))
        against = np.exp(np.minimum(-values, _FAR))
        against += 1
        with np.errstate(over="ignore"):
            chances = self._scales * (1 - self._slips) / self._by_answer(np.multiply, against)
        chances += self._slips / 2
        return self._powers @ np.log(chances, out=chances)

    def _by_answer(self, join: np.ufunc, links: Vector) -> Vector:
        return links if len(links) == len(self._starts) else join.reduceat(links, self._starts)


class LongEvidence(Evidence):
    """Evidence with far more links than weights. A point's values are then its weights.

    Moving those costs next to nothing, and the links' values are worked out a block at a time.
    """

    def __init__(self, answers: Sequence[Observation], noise: Noise, power: float = 1.0) -> None:
        super().__init__(answers, noise, power)
        self._affine = np.column_stack([self.forms, self._constants])
        self.forms = np.eye(self.forms.shape[1])

    def values(self, points: Vector) -> Vector:
        return points.copy()

    def log_likelihood(self, values: Vector) -> Vector:
        points = np.vstack([values, np.ones(values.shape[1])])
        blocks = np.array_split(points, 1 + points.shape[1] * len(self._affine) // _BLOCK, axis=1)
        of_links = super().log_likelihood
        return np.concatenate([of_links((self._affine @ b).astype(np.float32)) for b in blocks])


def evidence_of(answers: Sequence[Observation], noise: Noise, power: float) -> Evidence:
    """The answers, in whichever form is quicker to move many points under."""
    is_long = len(answers) > max(_FEW, 2 * answers[0].forms.shape[1])
    return (LongEvidence if is_long else Evidence)(answers, noise, power)


def chances_of_answers(
    answers: Iterable[Sequence[Relation]], points: Vector, noise: Noise
) -> Vector:
    """The chance of each of a question's answers at each point, given that one of them is given."""
    likelihoods = []
    for relations in answers:
        rows = [Row.of("", each.coefficients, each.sense, each.limit) for each in relations]
        evidence = Evidence([Observation.of("", rows, len(points))], noise)
        likelihoods.append(evidence.log_likelihood(evidence.values(points)))
    chances = np.exp(np.array(likelihoods, float) - np.max(likelihoods, axis=0))
    return chances / chances.sum(axis=0)


class Fit:
    """How well each of many points fits the evidence, kept up to date as they move.

    A point moves by `reach` times as much as the uniform draw within it.
    """

    def __init__(self, evidence: Evidence, points: Vector, reach: Vector) -> None:
        self.evidence, self.reach = evidence, reach
        self.values = evidence.values(points)
        self._log_likelihood = evidence.log_likelihood(self.values)

    def rates(self, columns: Indices, rates: Vector) -> Vector | None:
        """How fast the values change with a move of the uniform draws. None if they do not."""
        forms = self.evidence.forms[:, columns]
        leads = forms @ rates
        if np.abs(leads).max() < 1e-9:
            return None
        return np.multiply(leads, self.reach, dtype=np.float32)

    def offer(self, values: Vector, log_odds: Vector | float, rng: Generator) -> Mask:
        """Metropolis's rule: which points take these values, given the prior's odds for them."""
        log_likelihood = self.evidence.log_likelihood(values)
        odds = log_odds + log_likelihood - self._log_likelihood
        accepted = odds > -rng.standard_exponential(len(odds), np.float32)
        np.copyto(self.values, values, where=accepted)
        np.copyto(self._log_likelihood, log_likelihood, where=accepted)
        return accepted
