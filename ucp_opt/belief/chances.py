"""Each action's chance of being best and of each rank, and its expected loss."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Indices, Vector
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.belief.losses import Losses
from ucp_opt.belief.recommendation import doubts_in_words, likely_in_words
from ucp_opt.regret.results import units

_LEADERS = 10  # actions whose ranks are given
_RANKS = 1_000  # listed for each; the chance of a later one is what is left of 1
_RANKED_CELLS = 20_000_000  # actions times draws; with more, ranks come from fewer draws
_FEWEST_RANKED = 400  # draws, which put a chance within about 0.05
_SHOWN_RANKS = 3


@dataclass(frozen=True)
class Chances(Result):
    """What is likely of each action, given a prior and the answers.

    Attributes:
        action: The action of least expected loss.
        likely_loss: What its loss stays within, with the chance `confidence`.
        best: Each action's chance of being best. Tied actions share it.
        expected_loss: Each action's mean loss to the best one, from the least to the greatest.
        ranks: For ten leading actions, the chance of each rank in turn, from the first to at most
            the thousandth. They have the least expected loss, or the best chance of being best.
        set_aside: The answers that contradict likelier ones. They still count as evidence here.
        doubtful: The answers that are likelier wrong than right.
        error: The greatest standard error of the chances in `best`, from sampling.
        converged: Whether the sampler passed its check. If not, a warning said so.
        confidence: The chance that goes with `likely_loss`.
        prior: `wide` or `uniform`.
        pool: Whether the actions are only a pool of good plans, out of too many to list.
        draws: Each weight's equally weighted draws. They are not in `to_dict()`.
    """

    action: str
    likely_loss: float
    best: Mapping[str, float]
    expected_loss: Mapping[str, float]
    ranks: Mapping[str, tuple[float, ...]]
    set_aside: tuple[str, ...]
    doubtful: tuple[str, ...]
    error: float
    converged: bool
    confidence: float
    prior: str
    pool: bool
    draws: Mapping[str, Vector] = field(repr=False, compare=False)
    _normalized: bool = field(repr=False)
    _premise: str = field(repr=False)

    def _table(self) -> Table:
        rows = [(name, self.best[name], loss) for name, loss in self.expected_loss.items()]
        return Table(("action", "chance of being best", "expected loss"), rows)

    def _parts(self) -> Sequence[Part]:
        normalized, count = self._normalized, len(self.best)
        likely = likely_in_words(self.action, self.likely_loss, self.confidence, normalized)
        places = ("best", "2nd", "3rd")[: min(_SHOWN_RANKS, count)]
        rows = [
            (
                name,
                *map(_percent, (self.best[name], *ranks[1 : len(places)])),
                amount(float(f"{self.expected_loss[name]:.2g}"), normalized),
            )
            for name, ranks in self.ranks.items()
        ]
        parts: list[Part] = [
            f"Least expected loss: {self.action}",
            f"{likely}{f' {units(normalized)}' * bool(self.likely_loss)}.",
            "",
            Table(("action", *places, "expected loss"), rows),
        ]
        if count > len(rows):
            rest = _percent(1 - sum(self.best[name] for name in self.ranks))
            more = f"{count - len(rows):,} more are in --json and to_frame()"
            parts.append(f"{more}. The chance that one of them is best is {rest.strip()}.")
        parts += ["", f"This assumes the {self.prior} prior{self._premise}."]
        if self.pool:
            parts.append(f"The plans are a pool of {count:,} good ones. One outside may be better.")
        if self.error:
            parts.append(f"Sampling error: about {figure(200 * self.error, 1)} points either way.")
        return [*parts, *doubts_in_words(self.set_aside, self.doubtful)]


def _percent(chance: float) -> str:
    """Whole points, and never a certainty that sampling cannot show."""
    if 0.005 < chance < 0.995:
        return f"{round(100 * chance):>3}%"
    return " <1%" if chance < 0.5 else ">99%"


def chance_fields(losses: Losses, names: Sequence[str], confidence: float) -> dict[str, Any]:
    """The fields of `Chances` that come from the draws."""
    order = np.argsort(losses.expected, kind="stable")
    order = np.append(losses.action, order[order != losses.action])
    ordered, (best, error) = [names[a] for a in order.tolist()], _best(losses)
    # An action for extreme tastes may well be best, and still lose much on average.
    likeliest = np.argsort(-best[order], kind="stable")[: _LEADERS // 2]
    places = [*range(_LEADERS // 2), *likeliest.tolist(), *range(_LEADERS)]
    leaders = order[sorted([at for at in dict.fromkeys(places) if at < len(order)][:_LEADERS])]
    return {
        "action": names[losses.action],
        "likely_loss": losses.likely(confidence),
        "best": dict(zip(ordered, best[order].tolist(), strict=True)),
        "expected_loss": dict(zip(ordered, losses.expected[order].tolist(), strict=True)),
        "ranks": {names[a]: own for a, own in zip(leaders, _ranks(losses, leaders), strict=True)},
        "error": error,
    }


def _best(losses: Losses) -> tuple[Vector, float]:
    """Each action's chance of being best, and the greatest standard error among them."""
    enough = losses.top - losses.tie
    tied = sum((values >= enough).sum(axis=0) for _, values in losses.blocks(losses.contenders))
    shares = 1 / np.maximum(tied, 1)
    best = np.zeros(len(losses.expected))
    for rows, values in losses.blocks(losses.contenders):
        best[rows] = (values >= enough) @ shares / len(shares)
    likeliest = losses.values(np.argsort(-best, kind="stable")[:_LEADERS])
    return best, max(losses.sample.error((values >= enough) * shares) for values in likeliest)


def _ranks(losses: Losses, leaders: Indices) -> list[tuple[float, ...]]:
    """Each leader's chance of each rank. Tied actions share the ranks that they span."""
    count, total = len(losses.expected), len(losses.top)
    draws = slice(None, None, max(total // max(_RANKED_CELLS // count, _FEWEST_RANKED), 1))
    own = losses.values(leaders, draws)
    above, level = np.zeros((2, *own.shape), np.intp)
    lowest = own.min(axis=0) - losses.tie
    for _, values in losses.blocks(np.arange(count), draws):
        values = values[(values >= lowest).any(axis=1)]
        for at, mine in enumerate(own):
            above[at] += (values > mine + losses.tie).sum(axis=0)
            level[at] += (values >= mine - losses.tie).sum(axis=0)
    chances = []
    for first, last in zip(above, level, strict=True):
        shares = 1 / (last - first) / len(first)
        changes = np.bincount(first, shares, count + 1) - np.bincount(last, shares, count + 1)
        chances.append(tuple(changes.cumsum()[: min(count, _RANKS)].round(12).clip(0, 1).tolist()))
    return chances
