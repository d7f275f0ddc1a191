"""The one meaning of "settled" and of "close enough", for the interview and the report alike."""

from dataclasses import dataclass

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount, round_between
from ucp_opt.base.values import number, shown
from ucp_opt.regret_model import RegretModel, engine_of, search_of

DEFAULT_THRESHOLD = "1%"
_FITTING = 0.1  # of the regret before any answer: a threshold that questions can do something for


@dataclass(frozen=True)
class Threshold:
    """The regret that is close enough. `size` is a share of the utility range if `relative`."""

    size: float
    relative: bool

    @classmethod
    def read(cls, value: float | str, normalized: bool) -> "Threshold":
        size = number(value, "the threshold")
        relative = normalized or str(value).strip().endswith("%")
        if size < 0 or (relative and size > 1):
            advice = "a share of the utility range, such as 0.01 or 1%" if relative else "0 or more"
            raise ProblemError(f"the threshold is {shown(value)}, but it must be {advice}")
        return cls(size, relative)

    def __str__(self) -> str:
        return f"{100 * self.size:.12g}%" if self.relative else f"{self.size:.12g}"

    def regret(self, model: RegretModel) -> float:
        """The threshold in the units of regret."""
        return self.size * widest_range(model) if self.relative else self.size


def widest_range(model: RegretModel) -> float:
    """The greatest that the utility range can be."""
    if model.problem.normalized:
        return 1.0
    return search_of(model).maximize(model.problem.utility_range().coefficients)[0]


@dataclass(frozen=True)
class Standing:
    """How far a choice has come.

    It is `settled` if no other action can be better, and `close_enough` if it is settled or its
    regret is within the threshold. Where the regret was within it before any answer, that shows
    only that the actions differ little on this scale. The choice then stays open, and `fitting`
    is a finer threshold, until the regret is within that one.
    """

    regret: float
    threshold: float
    settled: bool
    close_enough: bool
    fitting: float | None
    normalized: bool

    def advice(self) -> str:
        """What to do about a threshold that is too coarse, or "" if it is not."""
        if self.fitting is None:
            return ""
        return (
            "The choice is still open. The regret started under the threshold of "
            f"{amount(self.threshold, self.normalized)}, as it does when the actions differ "
            "little or only in rare events, so it says nothing of which is better. A threshold "
            f"that fits is {amount(self.fitting, self.normalized)}."
        )


def standing_of(model: RegretModel, threshold: float) -> Standing:
    search, fitting = search_of(model), None
    worst = search.minimax()
    settled = worst.adversary == worst.action
    within = worst.regret <= threshold + search.tie(threshold)
    if within and not settled:
        start = engine_of(model).before_answers()
        if start.lower.min() <= threshold and (at_first := start.least_regret()) <= threshold:
            finer = round_between(*(share * _FITTING * at_first for share in (0.5, 1.0, 1.0)))
            fitting = finer if worst.regret > finer + search.tie(finer) else None
    close_enough = settled or (within and fitting is None)
    return Standing(
        worst.regret, threshold, settled, close_enough, fitting, model.problem.normalized
    )
