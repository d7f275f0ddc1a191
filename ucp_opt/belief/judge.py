"""From a belief and the actions to chances and a recommendation."""

from dataclasses import replace
from typing import Any

import numpy as np

from ucp_opt.base.arrays import Indices
from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.formatting import figure
from ucp_opt.belief.belief import Belief
from ucp_opt.belief.chances import Chances, chance_fields
from ucp_opt.belief.losses import Counts, Losses
from ucp_opt.belief.posterior import Sample
from ucp_opt.belief.priors import WIDE
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.definition.actions import NO_ACTIONS
from ucp_opt.problem import Problem
from ucp_opt.regret.dominance import undominated
from ucp_opt.regret.search import Search

_LARGE_ERROR = 0.06  # in a chance; at twice this either way, the figures are only a rough guide


class Judge:
    """Each method takes the search for the model as it stands."""

    def __init__(self, problem: Problem, belief: Belief) -> None:
        self._problem, self._belief = problem, belief
        self._has_counts = bool(problem.actions.sample_sizes or problem.actions.branch_sample_sizes)
        self._counts: tuple[int, Counts | None] | None = None
        self._contenders: tuple[Any, bytes, Indices] | None = None
        self._last: Losses | None = None
        self._at_first: tuple[Sample, float] | None = None

    def losses(self, search: Search, prior: str = WIDE, seed: int = 0) -> Losses:
        """The losses of `search.listed()`, which may grow to cover the draws."""
        sample = self._belief.sample(prior, seed)
        listed = search.listed(sample.points.T)
        last = self._last
        if not (last and last.sample is sample and last.expected_values is listed.expected_values):
            last = self._last = self._losses_under(sample, listed, seed)
        if not sample.converged:
            warn(
                "the sampler did not pass its check of convergence, so the chances and the likely "
                "loss may be off. Compare another seed of chances, or rely on the worst case"
            )
        return last

    def losses_of_tastes(self, search: Search) -> Losses:
        """The losses that come from not knowing the weights, which alone a question can lower."""
        losses = self.losses(search)
        return (
            self._losses_under(losses.sample, search.listed(), None)
            if self._drawn_counts()
            else losses
        )

    def likely_loss_at_first(self, search: Search) -> float:
        """The likely loss before any answer, on a model with mistakes."""
        sample = self._belief.sample_before_answers()
        if self._at_first is None or self._at_first[0] is not sample:
            self._at_first = (
                sample,
                self._losses_under(sample, search.listed(sample.points.T), 0).likely(),
            )
        return self._at_first[1]

    def _losses_under(self, sample: Sample, listed: Search, seed: int | None) -> Losses:
        """With no seed, counts are taken as exact."""
        values = listed.expected_values
        if not len(values):
            raise ProblemError(NO_ACTIONS)
        if seed is not None and not listed.choices.is_pool and (counts := self._drawn_counts(seed)):
            return Losses(sample, values, np.arange(len(values)), counts)
        # The draws also show which weights the constraints hold at 0, where a lead is only a tie.
        program, idle = listed.program, np.asarray(~sample.points.any(axis=1))
        lower = program.padded(np.where(idle | (program.lower[: len(idle)] >= 0), 0.0, -1.0))
        upper = program.padded(np.where(idle, 0.0, 1.0))
        known, signs = self._contenders, lower.tobytes() + upper.tobytes()
        if known is None or known[0] is not values or known[1] != signs:
            contenders = undominated(replace(program, lower=lower, upper=upper), values)
            known = self._contenders = values, signs, contenders
        return Losses(sample, values, known[2], None)

    def _drawn_counts(self, seed: int = 0) -> Counts | None:
        if self._counts is None or self._counts[0] != seed:
            self._counts = seed, Counts.draw(self._problem.actions, seed)
        return self._counts[1]

    def doubtful(self) -> tuple[str, ...]:
        if not self._belief.mistakes:
            return ()
        return tuple(name for name, right in self._belief.chances_right().items() if right < 0.5)

    def chances(self, search: Search, prior: str, confidence: float, seed: int) -> Chances:
        losses, choices = self.losses(search, prior, seed), search.listed().choices
        fields = chance_fields(losses, choices.names, confidence)
        if fields["error"] > _LARGE_ERROR:
            warn(
                f"the chances are rough: sampling may have put them {200 * fields['error']:.0f} "
                "points off. Compare another seed"
            )
        return Chances(
            **fields,
            set_aside=self._belief.set_aside(),
            doubtful=self.doubtful(),
            converged=losses.sample.converged,
            confidence=confidence,
            prior=prior,
            pool=choices.is_pool,
            draws=dict(zip(self._problem.network.weight_names, losses.sample.points, strict=True)),
            _normalized=self._problem.normalized,
            _premise=self._premise(search, choices.is_pool),
        )

    def recommendation(self, search: Search) -> Recommendation:
        likely, pool = None, False
        if self._belief.mistakes:
            losses, choices = self.losses(search), search.listed().choices
            name, likely, pool = choices.names[losses.action], losses.likely(), choices.is_pool
            worst = search.max_regret(search.choices.position(name))
        else:
            worst = search.minimax()
        return Recommendation(
            search.choices.names[worst.action],
            likely,
            worst.regret + 0.0,
            self._belief.set_aside(),
            self.doubtful(),
            _answered=search.has_answers,
            _normalized=self._problem.normalized,
            _pool=pool,
            _counts=self._has_counts,
        )

    def _premise(self, search: Search, pool: bool) -> str:
        """What the chances assume besides the prior, to follow it in a sentence."""
        mistakes, said = self._belief.mistakes, ""
        if mistakes and (search.has_answers or self._belief.set_aside()):
            blur, slips = (figure(100 * share) for share in (mistakes.blur, mistakes.slips))
            said = f", and answers with a blur of {blur}% and {slips}% slips"
        elif search.has_answers:
            said = ", and that every answer is right"
        if pool and self._has_counts:
            said += ". Among plans, counts are taken as exact"
        return said
