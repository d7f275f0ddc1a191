"""The one action to recommend, and the two sentences that say how safe it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import listing
from ucp_opt.base.results import Part, Result, Table


@dataclass(frozen=True)
class Recommendation(Result):
    """The action that `ask`, `serve` and `report` recommend.

    With mistakes it is the action of `chances`, and otherwise that of minimax regret.

    Attributes:
        recommended: The action's name.
        likely_loss: With mistakes, what its loss stays within nine times in ten. Otherwise None.
        worst_loss: Its max regret, if every answer kept is right.
        set_aside: The answers left out of `worst_loss`, because they contradict likelier ones.
        doubtful: The answers that are likelier wrong than right.
    """

    recommended: str
    likely_loss: float | None
    worst_loss: float
    set_aside: tuple[str, ...]
    doubtful: tuple[str, ...]
    _answered: bool = field(repr=False)
    _normalized: bool = field(repr=False)
    _pool: bool = field(repr=False)
    _counts: bool = field(repr=False)

    def sentences(self) -> list[str]:
        """Say how much the action may lose.

        Returns:
            A sentence on the likely loss, if there is one, and then one on the worst case.
        """
        said, subject = [], self.recommended
        if self.likely_loss is not None:
            likely = likely_in_words(self.recommended, self.likely_loss, 0.9, self._normalized)
            said, subject = [likely + ", among the good plans found" * self._pool + "."], "it"
        premises = [f"every answer{' kept' * bool(said)} is right"] * self._answered
        premises += ["the counts give the true chances"] * self._counts
        premise = f"If {' and '.join(premises)}" if premises else "Whatever the weights"
        worst = f"loses at most {amount(self.worst_loss, self._normalized)}"
        return [*said, f"{premise}, {subject} {worst if self.worst_loss else 'loses nothing'}."]

    def _parts(self) -> Sequence[Part]:
        doubts = doubts_in_words(self.set_aside, self.doubtful)
        return [f"Recommended: {self.recommended}", *self.sentences(), *doubts]

    def _table(self) -> Table:
        row = (self.recommended, self.likely_loss, self.worst_loss)
        return Table(("recommended", "likely loss", "worst loss"), [row])


def likely_in_words(action: str, loss: float, confidence: float, normalized: bool) -> str:
    """`Nine times in ten, Old Mill loses less than 0.8%`."""
    chance = f"With a chance of {figure(100 * confidence, 6)} in 100"
    chance = "Nine times in ten" if confidence == 0.9 else chance
    if not loss:
        return f"{chance}, nothing is better than {action}"
    return f"{chance}, {action} loses less than {amount(rounded_up(loss), normalized)}"


def rounded_up(loss: float) -> float:
    """To two digits, since sampling gives no more."""
    unit = 10.0 ** (math.floor(math.log10(loss)) - 1) if loss else 1.0
    return math.ceil(loss / unit - 1e-9) * unit


def doubts_in_words(set_aside: Sequence[str], doubtful: Sequence[str]) -> list[str]:
    said = []
    if set_aside:
        said.append(f"Set aside, for contradicting what is likelier: {listing(set_aside)}.")
    if kept := [name for name in doubtful if name not in set_aside]:
        said.append(f"Kept, but likelier wrong than right: {listing(kept)}.")
    return said
