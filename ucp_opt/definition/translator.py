"""What each term of a statement means: one coefficient for each weight."""

import itertools
import math
from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment, fold, listing
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.levels import distribution, exact_level
from ucp_opt.language.linear import Linear, Relation, Sense, difference
from ucp_opt.language.scanner import unescape
from ucp_opt.language.statements import parse_statement
from ucp_opt.language.sums import Sum, Term
from ucp_opt.network.network import Network
from ucp_opt.network.sweep import sweep

# An interview meets the same outcomes again and again. This many coefficients take 16 MB.
_REMEMBERED = 2_000_000


class Translator:
    """Turns parsed statements into linear forms, for one network and its actions."""

    def __init__(self, actions: Actions, normalized: bool) -> None:
        self.network = actions.network
        self.actions = actions
        self.normalized = normalized
        self._utilities: dict[Term, Vector] = {}

    def __reduce__(self) -> tuple[type, tuple[Actions, bool]]:
        return Translator, (self.actions, self.normalized)  # without what is only remembered

    @cached_property
    def worst(self) -> Vector:
        return self._extreme({}, best=False)

    @cached_property
    def utility_range(self) -> Vector:
        return difference(self._extreme({}, best=True), self.worst)

    def linear(self, expression: Sum) -> Linear:
        total = np.zeros(self.network.weight_count)
        for term, multiplier in expression.terms.items():
            if term.is_weight:
                total[self.weight(term)] += multiplier
            else:
                total = difference(total, -multiplier * self._utility(term))
        return Linear(total, expression.constant)

    def relations(self, statement: str) -> tuple[Relation, ...]:
        return tuple(self._relation(link, sense) for link, sense in parse_statement(statement))

    def _relation(self, link: Sum, sense: Sense) -> Relation:
        coefficients = self.linear(Sum(link.terms)).coefficients
        uncancelled = {term: times for term, times in link.terms.items() if times}
        return Relation(
            coefficients, sense, 0.0 - link.constant, str(Sum(uncancelled or link.terms))
        )

    def warnings(self, statement: str, subject: str) -> Iterator[str]:
        """Ways in which a sound statement, known to the user as `subject`, may mislead."""
        links = [link for link, _ in parse_statement(statement)]
        if not (self.normalized or self.network.quantified) and any(map(depends_on_zero, links)):
            yield (
                f"{subject} depends on where utility's zero lies, which is arbitrary with "
                "normalize: false. Compare utilities with each other, as in "
                "u(...) - u(worst) >= 10"
            )
        steps = [self.weight(term) for link in links for term in link.terms if term.kind == "step"]
        for x in dict.fromkeys(self.network.layout.owners[steps].tolist() if steps else ()):
            if warning := absorbed_spacing(self.network, x, subject):
                yield warning

    def weight(self, term: Term) -> int:
        """Where a `pi`, `sigma` or `step` lies in a weight vector."""
        network = self.network
        x = network.position(_meant(term.subject or "", network.names))
        attribute, context = network.attributes[x], self._exact_levels(term)
        if set(context) != set(network.parents[x]):
            levels = tuple(network.contexts(x)[0].items())
            rule = f"its context names every parent ({listing(attribute.parents)}) and no more"
            raise ProblemError(
                f"{term} is not a weight: {rule if levels else f'{attribute.name} has no parents'}"
                f". Write it like {Term(term.kind, attribute.name, levels, term.level)}"
            )
        layout, row = network.layout, network.context(x, context)
        if term.level is None:
            return layout.pi(x, row) if term.kind == "pi" else layout.sigma(x, row)
        level = exact_level(attribute, _meant(term.level, attribute.level_names))
        if (column := layout.step(x, row, level)) is not None:
            return column
        if row in attribute.ordered:
            raise ProblemError(f"{term} is not a weight: the worst level leads no other")
        raise ProblemError(
            f'{term} is not a weight: only levels given by "order" have steps. '
            "Compare the two levels with u(best, ...)"
        )

    def _utility(self, term: Term) -> Vector:
        vector = self._utilities.get(term)
        if vector is None:
            vector = self._expected(term) if term.kind == "ev" else self._outcome(term)
            if self.normalized:
                vector = difference(vector, self.worst)
            if len(self._utilities) * len(vector) > _REMEMBERED:
                self._utilities.clear()
            self._utilities[term] = vector
        return vector

    def _expected(self, term: Term) -> Vector:
        row = self.actions.position(_meant(term.subject or "", self.actions.lookup))
        return self.actions.expected([row], self._exact_levels(term))[0]

    def _outcome(self, term: Term) -> Vector:
        attributes = self.network.attributes
        mixtures = {x: distribution(attributes[x], v) for x, v in self._levels(term).items()}
        end = None if term.subject is None else fold(term.subject)
        if end not in (None, "best", "worst"):
            is_action = self.actions.lookup.get(term.subject or "") is not None
            advice = f"For an action, write {Term('ev', term.subject)}" if is_action else ""
            raise ProblemError(
                f"{term} is not an outcome. "
                + (advice or "Write u(best), u(worst) or u(attribute=level, ...)")
            )
        if len(mixtures) == len(attributes):
            return self._independent(mixtures)
        if end is None:
            missing = [a.name for x, a in enumerate(attributes) if x not in mixtures]
            raise ProblemError(
                f"{term} gives no level to {listing(missing)}. Name every attribute, or write "
                f"{Term('u', 'best', term.levels)} for the best outcome with these levels"
            )
        return self._mixed_extremes(mixtures, end == "best", term)

    def _independent(self, mixtures: Mapping[int, Vector]) -> Vector:
        """A complete outcome, which is an action of one branch if numbers lie between levels."""
        if all(mixture.max() == 1 for mixture in mixtures.values()):
            return self.network.coefficients([int(mixtures[x].argmax()) for x in sorted(mixtures)])
        rows = [mixtures[x][None, :] for x in sorted(mixtures)]
        return Actions(self.network, [""], np.ones(1, np.intp), np.ones(1), rows, {}).expected()[0]

    def _mixed_extremes(self, mixtures: Mapping[int, Vector], best: bool, term: Term) -> Vector:
        neighbours = [np.flatnonzero(mixture).tolist() for mixture in mixtures.values()]
        between = sum(len(levels) > 1 for levels in neighbours)
        limits.enforce(between, limits.INTERPOLATED, str(term), "numbers between levels")
        total = np.zeros(self.network.weight_count)
        for levels in itertools.product(*neighbours):
            given = dict(zip(mixtures, levels, strict=True))
            share = math.prod(mixtures[x][level] for x, level in given.items())
            total += share * self._extreme(given, best)
        return total

    def _extreme(self, given: Mapping[int, int], best: bool) -> Vector:
        if self.network.quantified:
            from ucp_opt.network.elimination import extreme_outcome

            return self.network.coefficients(extreme_outcome(self.network, given, best))
        return self.network.coefficients(sweep(self.network, given, best))

    def _levels(self, term: Term) -> dict[int, str]:
        levels: dict[int, str] = {}
        for name, level in term.levels:
            x = self.network.position(_meant(name, self.network.names))
            attribute = self.network.attributes[x]
            if x in levels:
                raise ProblemError(f"{term} names {attribute.name} twice")
            levels[x] = _meant(level, attribute.level_names)
        return levels

    def _exact_levels(self, term: Term) -> dict[int, int]:
        attributes = self.network.attributes
        return {x: exact_level(attributes[x], level) for x, level in self._levels(term).items()}


def depends_on_zero(link: Sum) -> bool:
    """Whether adding a constant to every utility would change the sum."""
    shares = [times for term, times in link.terms.items() if not term.is_weight]
    return abs(math.fsum(shares)) > ROUNDING * sum(map(abs, shares))


def _meant(name: str, known: Names) -> str:
    """The name, or the known one that it became in a word processor or on a plain terminal."""
    if known.get(name) is not None:
        return name
    straight = name.replace("‘", "'").replace("’", "'")
    unquoted = straight.removeprefix("'").removesuffix("'")
    spellings = (straight, unquoted, name.replace("'", "’"), unescape(name))
    return next((spelling for spelling in spellings if known.get(spelling) is not None), name)


def loss_from_best(attribute: str, level: str) -> str:
    """The expression for what one level costs while all else stays ideal."""
    return f"u(best) - u(best, {assignment({attribute: level})})"


def absorbed_spacing(network: Network, x: int, subject: str) -> str:
    """A warning if a child's free sigma undoes what `subject` says of the attribute's spacing."""
    children = (network.attributes[child] for child in network.children[x])
    free = [a.name for a in children if not a.sigma_bounds or a.sigma_bounds[0] < a.sigma_bounds[1]]
    if not free or network.quantified:
        return ""
    return (
        f"{subject} says little about {network.attributes[x].name}, because the free sigma of "
        f"{listing(free)} can absorb its spacing. State it with u(...), or give {listing(free)} "
        "`weights: {sigma: [0, 0]}`"
    )
