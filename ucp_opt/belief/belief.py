"""One model's answers as evidence: which are kept, and what is likely given them all."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.belief.evidence import Noise, Observation
from ucp_opt.belief.posterior import Posteriors, Sample
from ucp_opt.belief.priors import WIDE
from ucp_opt.belief.store import prior_on
from ucp_opt.definition.mistakes import Mistakes
from ucp_opt.model.compiler import Compiler
from ucp_opt.solvers.lp import LP, Unbounded
from ucp_opt.solvers.program import Program, Row


class Reading:
    """The Pyomo model at one moment: what is certain, and each answer's rows in order.

    Without mistakes the answers are among the certain rows.
    """

    def __init__(self, whole: Program, mistakes: Mistakes | None) -> None:
        self.whole, self.certain = whole, whole
        self.answers: dict[str, list[Row]] = {}
        if mistakes:
            self.certain = whole.with_rows(row for row in whole.rows if row.kind != "answer")
            for row in whole.rows:
                if row.kind == "answer":
                    self.answers.setdefault(row.owner, []).append(row)
        self.kept: Program | None = None
        self.set_aside: tuple[str, ...] = ()
        self.samples: dict[tuple[str, int], Sample] = {}


class Belief:
    """Reads a model afresh at each call, and computes again only what an edit has changed."""

    def __init__(self, compiler: Compiler, mistakes: Mistakes | None, solver: str) -> None:
        self._compiler, self.mistakes, self.solver = compiler, mistakes, solver
        self._problem = compiler.formulation.problem
        self._last: Reading | None = None
        self._deactivated: list[Any] = []  # by this object, unlike any that the user deactivated
        self._posteriors: dict[tuple[str, int], Posteriors] = {}

    @cached_property
    def _lp(self) -> LP:
        return LP(self.solver)

    def program(self) -> Program:
        """The program of the certain constraints and the answers kept.

        The other answers are deactivated in the Pyomo model.
        """
        if not self.mistakes:
            return self._compiler.program()
        reading = self._read()
        if reading.kept is None:
            aside = self._to_set_aside(reading)
            rows = (r for r in reading.whole.rows if r.kind != "answer" or r.owner not in aside)
            reading.set_aside = tuple(name for name in reading.answers if name in aside)
            reading.kept = reading.whole.with_rows(rows) if aside else reading.whole
        self._deactivate(reading)
        return reading.kept

    def set_aside(self) -> tuple[str, ...]:
        self.program()
        return self._last.set_aside if self.mistakes and self._last else ()

    def sample(self, prior: str = WIDE, seed: int = 0) -> Sample:
        """Draws from the posterior. The certain constraints must be feasible."""
        return self._sample(self._read(), prior, seed)

    def sample_before_answers(self) -> Sample:
        """With mistakes, the draws of the default prior."""
        return self._posteriors_for(self._read(), WIDE, 0).after([])

    def noise(self) -> Noise:
        return self._noise(self._read())

    def widest_range(self) -> float:
        """The greatest utility range that the certain constraints allow."""
        return self._widest_range(self._read())

    def answers(self) -> Sequence[Observation]:
        """The answers that may be mistakes, in order."""
        return self._observations(self._read())

    def chances_right(self) -> dict[str, float]:
        """For each answer that may be a mistake, the chance that it is right."""
        return self._chances_right(self._read())

    def _read(self) -> Reading:
        with self._all_active():
            whole = self._compiler.program()
        if self._last is None or self._last.whole is not whole:
            if whole.integer.any():
                name = self._compiler.column_name(int(whole.integer.argmax()))
                raise ProblemError(
                    f'"{name}" is an integer variable, and chances and mistakes need continuous '
                    "ones. Make it continuous, or use the exact analyses without mistakes"
                )
            self._last = Reading(whole, self.mistakes)
        return self._last

    @contextmanager
    def _all_active(self) -> Iterator[None]:
        homes = ((each, each.parent_component()) for each in self._deactivated)
        # The user may since have deleted one, or deactivated all the answers at once.
        self._deactivated = [each for each, home in homes if home is not None and home.active]
        for constraint in self._deactivated:
            constraint.activate()
        try:
            yield
        finally:
            for constraint in self._deactivated:
                constraint.deactivate()

    def _deactivate(self, reading: Reading) -> None:
        for constraint in self._deactivated:
            constraint.activate()
        self._deactivated = []
        if keys := {row.name for name in reading.set_aside for row in reading.answers[name]}:
            home = self._compiler.formulation.block.answer
            self._deactivated = [each for key, each in home.items() if str(key) in keys]
            for constraint in self._deactivated:
                constraint.deactivate()

    def _to_set_aside(self, reading: Reading) -> set[str]:
        """Answers are kept, the likeliest first, as long as they fit."""
        if not reading.answers:
            return set()
        self._observations(reading)  # refuses one that could not be weighed
        if self._lp.feasible(reading.whole):
            return set()
        if not (found := self._lp.maximize(reading.certain, np.empty(0))):
            return set(reading.answers)  # so that no answer is blamed for the conflict
        chances, kept, aside = self._chances_right(reading), list(reading.certain.rows), set()
        point = found.point
        for name in sorted(chances, key=lambda name: -chances[name]):
            rows = reading.answers[name]
            if not reading.certain.satisfied_by(point[None], rows)[0]:
                found = self._lp.maximize(reading.certain.with_rows([*kept, *rows]), np.empty(0))
                if found is None:
                    aside.add(name)
                    continue
                point = found.point
            kept += rows
        return aside

    def _observations(self, reading: Reading) -> Sequence[Observation]:
        weights = self._problem.network.weight_count
        enforce_answers(len(reading.answers), "the model")
        for name, rows in reading.answers.items():
            if (column := max(row.columns.max(initial=0) for row in rows)) >= weights:
                raise ProblemError(
                    f'the answer "{name}" uses "{self._compiler.column_name(int(column))}", and '
                    "with mistakes an answer must be about the weights alone. Write it so, or "
                    'add it with kind="stated"'
                )
        return [Observation.of(name, rows, weights) for name, rows in reading.answers.items()]

    def _chances_right(self, reading: Reading) -> dict[str, float]:
        if not reading.answers:
            return {}
        points, noise = self._sample(reading, WIDE, 0).points, self._noise(reading)
        return {a.name: float(a.holds(points, noise).mean()) for a in self._observations(reading)}

    def _sample(self, reading: Reading, prior: str, seed: int) -> Sample:
        if (prior, seed) not in reading.samples:
            sample = self._posteriors_for(reading, prior, seed).after(self._observations(reading))
            reading.samples = _with_default(reading.samples, (prior, seed), sample)
        return reading.samples[prior, seed]

    def _posteriors_for(self, reading: Reading, name: str, seed: int) -> Posteriors:
        program, layout = reading.certain, self._problem.network.layout
        helpers = list(filter(self._compiler.is_helper, range(program.width)))
        prior = prior_on(program, layout, helpers, self.solver, name, seed)
        known = self._posteriors.get((name, seed))
        if known is None or known.prior is not prior:
            known = Posteriors(prior, self._noise(reading), seed)
            self._posteriors = _with_default(self._posteriors, (name, seed), known)
        return known

    def _noise(self, reading: Reading) -> Noise:
        mistakes = self.mistakes or Mistakes(0, 0)
        return Noise.of(mistakes.blur, mistakes.slips, self._widest_range(reading))

    def _widest_range(self, reading: Reading) -> float:
        if self._problem.normalized:
            return 1.0
        try:
            found = self._lp.optimum(reading.certain, self._problem.utility_range().coefficients)
        except Unbounded:
            raise ProblemError(
                "the utility range can grow without end, so a blur is no share of it. Give every "
                "weight finite bounds"
            ) from None
        return float(f"{found.value:.9g}")  # the last digits depend on the LP's path


def enforce_answers(count: int, subject: str) -> None:
    """Refuse more answers than can be weighed."""
    advice = "Use fewer, or take them as certain with mistakes: none"
    limits.enforce(count, limits.WEIGHED_ANSWERS, subject, "answers to weigh", advice)


def _with_default(known: dict[tuple[str, int], Any], key: tuple[str, int], new: Any) -> dict:
    """What is worth remembering: the new entry, and that of the default prior and seed."""
    return {each: known[each] for each in known if each == (WIDE, 0)} | {key: new}
