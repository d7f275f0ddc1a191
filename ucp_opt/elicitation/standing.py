"""The one meaning of "settled" and of "close enough", for the interview and the report alike."""

from dataclasses import dataclass

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount, round_between
from ucp_opt.base.values import number, shown
from ucp_opt.belief.recommendation import rounded_up
from ucp_opt.regret_model import RegretModel, engine_of, search_of

DEFAULT_THRESHOLD = "1%"
_FITTING = 0.1  # of the regret before any answer: a threshold that questions can do something for


@dataclass(frozen=True)
class Threshold:
    """The regret that is close enough. `size` is a share of the utility range if `relative`."""

    size: float
    relative: bool

    @classmethod
    def read(cls, value: float | str | None, normalized: bool) -> "Threshold":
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


def threshold_of(model: RegretModel, given: float | str | None) -> float:
    """A threshold in the units of regret. With None or "" it is the default.

    That is 1% or, with mistakes, a tenth of the likely loss before any answer if that is less.
    """
    chosen = given is not None and given != ""
    threshold = Threshold.read(given if chosen else DEFAULT_THRESHOLD, model.problem.normalized)
    if chosen or not model.mistakes:
        return threshold.regret(model)
    return min(threshold.regret(model), _FITTING * loss_at_first(model))


def loss_of(model: RegretModel) -> float:
    """What is compared with the threshold: minimax regret or, with mistakes, the likely loss."""
    search = search_of(model)
    return (
        engine_of(model).judge.losses(search).likely()
        if model.mistakes
        else search.minimax().regret
    )


def loss_at_first(model: RegretModel) -> float:
    """The same before any answer."""
    engine = engine_of(model)
    if model.mistakes:
        return engine.judge.likely_loss_at_first(engine.search())
    return engine.before_answers().least_regret()


def widest_range(model: RegretModel) -> float:
    """The greatest that the utility range can be. Answers that may be mistakes do not narrow it."""
    if model.problem.normalized:
        return 1.0
    if model.mistakes:
        search_of(model)
        return engine_of(model).belief.widest_range()
    return search_of(model).maximize(model.problem.utility_range().coefficients)[0]


@dataclass(frozen=True)
class Standing:
    """How far a choice has come.

    It is `settled` if no other action can be better, and `close_enough` if it is settled or its
    regret is within the threshold. Where the regret was within it before any answer, that shows
    only that the actions differ little on this scale. The choice then stays open, and `fitting`
    is a finer threshold, until the regret is within that one.

    With mistakes, `regret` is the likely loss, and a choice is settled only if it is so whatever
    the answers. An action that is best for nine tastes in ten from the start meets every threshold.
    `rare_loss` is then its mean loss for the tastes that favour another, if that is large.
    """

    regret: float
    threshold: float
    settled: bool
    close_enough: bool
    fitting: float | None
    normalized: bool
    likely: bool = False
    rare_loss: float = 0.0

    def advice(self) -> str:
        """What to do where the threshold was met too easily, or "" if it was not."""
        if self.rare_loss:
            return (
                "One action is best for at least nine tastes in ten, so no question is needed to "
                "meet any threshold. For the tastes that favour another, it loses about "
                f"{amount(rounded_up(self.rare_loss), self.normalized)} on average. To be asked "
                'whether yours is one of them, set mistakes to "none".'
            )
        if self.fitting is None:
            return ""
        return (
            f"The choice is still open. The {'likely loss' if self.likely else 'regret'} "
            "started under the threshold of "
            f"{amount(self.threshold, self.normalized)}, as it does when the actions differ "
            "little or only in rare events, so it says nothing of which is better. A threshold "
            f"that fits is {amount(self.fitting, self.normalized)}."
        )


def standing_of(model: RegretModel, threshold: float) -> Standing:
    if model.mistakes:
        return _likely_standing(model, threshold)
    search, fitting = search_of(model), None
    worst = search.minimax()
    settled = worst.adversary == worst.action
    within = worst.regret <= threshold + search.tie(threshold)
    if within and not settled:
        start = engine_of(model).before_answers()
        if start.lower.min() <= threshold and (at_first := start.least_regret()) <= threshold:
            finer = _finer(at_first)
            fitting = finer if worst.regret > finer + search.tie(finer) else None
    close_enough = settled or (within and fitting is None)
    return Standing(
        worst.regret, threshold, settled, close_enough, fitting, model.problem.normalized
    )


def _likely_standing(model: RegretModel, threshold: float) -> Standing:
    loss, at_first, fitting = loss_of(model), loss_at_first(model), None
    settled, rare_loss = False, 0.0
    if not loss and not at_first:
        worst = engine_of(model).before_answers().minimax()
        settled = worst.adversary == worst.action
        rare_loss = 0.0 if settled else _rare_loss(model, threshold)
    if 0 < at_first <= threshold and _finer(at_first) < loss <= threshold:
        fitting = _finer(at_first)
    close_enough = loss <= threshold and fitting is None
    normalized = model.problem.normalized
    return Standing(loss, threshold, settled, close_enough, fitting, normalized, True, rare_loss)


def _rare_loss(model: RegretModel, threshold: float) -> float:
    """The recommendation's mean loss where it is not best, or 0 if that is close enough."""
    losses = engine_of(model).judge.losses_of_tastes(search_of(model))
    own = losses.of(losses.action)
    mean = float(own[own > 0].mean()) if own.any() else 0.0
    return mean if mean > max(threshold, threshold_of(model, DEFAULT_THRESHOLD)) else 0.0


def _finer(at_first: float) -> float:
    return round_between(*(share * _FITTING * at_first for share in (0.5, 1.0, 1.0)))
