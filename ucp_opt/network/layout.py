"""Where each tradeoff weight lies in a weight vector, and how utility depends on it.

Every context of every attribute has a `pi` and a `sigma`. A scored context's factor is
`pi * value + sigma`. An ordered context also has a `step` for each level but the worst. Its
factor is `sigma` plus the steps at or below the level, and its `pi` is the sum of its steps.

No other module knows the order of the columns.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Indices, Mask, Vector
from ucp_opt.base.names import assignment, quote
from ucp_opt.network.attribute import Attribute, Bounds

Form = dict[int, float]  # a sparse linear form: column to coefficient

KINDS = ("pi", "sigma", "step")
DEFAULT_BOUNDS: Bounds = (0.0, 1.0)


@dataclass(frozen=True)
class Weight:
    """One column. `given` is its context by names, and `level` is a step's level."""

    kind: str
    attribute: str
    given: tuple[tuple[str, str], ...]
    level: str | None = None

    def __str__(self) -> str:
        """Its term in a statement, such as `pi(wine | dish=fish)`."""
        level = "" if self.level is None else f"={quote(self.level)}"
        given = f" | {assignment(dict(self.given))}" if self.given else ""
        return f"{self.kind}({quote(self.attribute)}{level}{given})"


@dataclass(frozen=True, eq=False)
class _Basis:
    """An attribute's weights that tell its levels apart.

    In the context `contexts[j]`, the weight in `columns[j]` adds `values[j]` to each level.
    """

    columns: Indices
    contexts: Indices
    values: Vector


class Layout:
    """The columns: `pi` and `sigma` for each context of each attribute in turn, then the steps."""

    def __init__(self, attributes: Sequence[Attribute], quantified: bool) -> None:
        self._attributes, self._quantified = attributes, quantified
        self._starts = (0, *itertools.accumulate(2 * len(a.table) for a in attributes))
        self.count = self._starts[-1]
        self._steps: dict[tuple[int, int], range] = {}
        for x, attribute in enumerate(attributes):
            for context in sorted(attribute.ordered):
                end = self.count + int(attribute.table[context].max())
                self._steps[x, context], self.count = range(self.count, end), end

    # Finding columns

    def pi(self, x: int, context: int) -> int:
        return self._starts[x] + 2 * context

    def sigma(self, x: int, context: int) -> int:
        return self.pi(x, context) + 1

    def steps(self, x: int, context: int) -> range:
        """The context's steps, from the best level's down. A scored context has none."""
        return self._steps.get((x, context), range(0))

    def step(self, x: int, context: int, level: int) -> int | None:
        """The level's lead over the next worse, or None if it has no such weight."""
        steps, rank = self.steps(x, context), int(self._attributes[x].table[context, level])
        return steps[-rank] if steps and rank else None

    def totals(self) -> Iterator[tuple[int, range]]:
        """Each ordered context's `pi`, with the steps that add up to it."""
        return ((self.pi(*where), steps) for where, steps in self._steps.items())

    def columns(self, kind: str | None = None, x: int | None = None) -> Indices:
        """The weights of one kind, of one attribute, or of both."""
        chosen = np.ones(self.count, dtype=bool) if x is None else self.owners == x
        return np.flatnonzero(chosen if kind is None else chosen & self._of_kind(kind))

    # Describing columns

    @cached_property
    def _facts(self) -> Indices:
        """Each column's kind, attribute and context."""
        facts = np.empty((3, self.count), np.intp)
        for x, (start, stop) in enumerate(itertools.pairwise(self._starts)):
            facts[2, start:stop], facts[0, start:stop] = np.divmod(np.arange(stop - start), 2)
            facts[1, start:stop] = x
        for where, steps in self._steps.items():
            facts[:, steps.start : steps.stop] = np.array([KINDS.index("step"), *where])[:, None]
        return facts

    def _of_kind(self, kind: str) -> Mask:
        return self._facts[0] == KINDS.index(kind)

    @property
    def owners(self) -> Indices:
        """Each column's attribute."""
        return self._facts[1]

    @property
    def contexts(self) -> Indices:
        """Each column's context."""
        return self._facts[2]

    @cached_property
    def nonnegative(self) -> Mask:
        """The weights that would turn an order of levels upside down if they were negative."""
        return ~self._of_kind("sigma")

    @cached_property
    def weights(self) -> tuple[Weight, ...]:
        levels = {attribute.name: attribute.levels for attribute in self._attributes}
        pairs, steps = [], []
        for attribute in self._attributes:
            name, parents = attribute.name, attribute.parents
            for context, each in enumerate(itertools.product(*(levels[y] for y in parents))):
                given = tuple(zip(parents, each, strict=True))
                pairs += [Weight("pi", name, given), Weight("sigma", name, given)]
                for tied in attribute.ranking(context)[:-1] if context in attribute.ordered else ():
                    steps.append(Weight("step", name, given, attribute.levels[tied[0]]))
        return (*pairs, *steps)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(map(str, self.weights))

    def bounds(self) -> tuple[Vector, Vector]:
        """The least and greatest value of each weight. They meet in a quantified network.

        A step is held down only by its `pi`, so that one edit of that bound is enough.
        """
        bounds = np.tile([0.0, np.inf], (self.count, 1))
        for x, attribute in enumerate(self._attributes):
            own = bounds[self._starts[x] : self._starts[x + 1]]
            if self._quantified:
                own[0::2] = np.ptp(attribute.table, axis=1, keepdims=True)
                own[1::2] = attribute.table.min(axis=1, keepdims=True)
            else:
                own[0::2] = attribute.pi_bounds or DEFAULT_BOUNDS
                own[1::2] = attribute.sigma_bounds or DEFAULT_BOUNDS
        return bounds[:, 0].copy(), bounds[:, 1].copy()

    def has_default_bounds(self) -> Mask:
        """The weights whose bounds are the defaults, which the user never chose."""
        unset = np.array([[not a.pi_bounds, not a.sigma_bounds, False] for a in self._attributes])
        return unset[self.owners, self._facts[0]] & (not self._quantified)

    def completed(self, weights: Vector) -> Vector:
        """The weights with each ordered context's `pi` filled in, where it is NaN."""
        weights = weights.copy()
        for pi, steps in self.totals():
            if np.isnan(weights[pi]):
                weights[pi] = weights[steps].sum()
        return weights

    # Utility

    def factor(self, x: int, context: int, level: int) -> Form:
        """What attribute `x` adds to utility at this level, in this context."""
        attribute, pi = self._attributes[x], self.pi(x, context)
        if context not in attribute.ordered:
            return {pi: attribute.values.item(context, level), pi + 1: 1.0}
        steps = self._steps[x, context]
        return dict.fromkeys(
            (*steps[len(steps) - int(attribute.table[context, level]) :], pi + 1), 1.0
        )

    def factors(self, x: int, weights: Vector, contexts: Indices, levels: Indices) -> Vector:
        """The factor's value in many cells at once, with a row for each cell.

        `weights` has a row for each weight, and may have a column for each of several vectors.
        """
        attribute, pi = self._attributes[x], self._starts[x] + 2 * contexts
        values = attribute.values[contexts, levels].reshape(-1, *[1] * (weights.ndim - 1))
        found = values * weights[pi]
        for context in attribute.ordered.intersection(contexts.tolist()):
            steps, own = weights[self._steps[x, context]][::-1], contexts == context
            heights = np.concatenate([np.zeros_like(weights[:1]), steps.cumsum(axis=0)])
            found[own] = heights[attribute.table[context, levels[own]].astype(np.intp)]
        return found + weights[pi + 1]

    def table(self, x: int, weights: Vector) -> Vector:
        """The factor's value by context and level, and by vector if `weights` has columns."""
        shape = self._attributes[x].table.shape
        cells = self.factors(x, weights, *np.indices(shape).reshape(2, -1))
        return cells.reshape(*shape, *weights.shape[1:])

    @cached_property
    def _bases(self) -> list[_Basis]:
        bases = []
        for x, attribute in enumerate(self._attributes):
            scored = [c for c in range(len(attribute.table)) if c not in attribute.ordered]
            columns, contexts = [self.pi(x, context) for context in scored], list(scored)
            values = [attribute.values[scored]]
            for context in sorted(attribute.ordered):
                steps = self._steps[x, context]
                columns += steps
                contexts += [context] * len(steps)
                values.append(attribute.table[context] >= np.arange(len(steps), 0, -1)[:, None])
            bases.append(
                _Basis(np.array(columns, np.intp), np.array(contexts, np.intp), np.vstack(values))
            )
        return bases

    def fill_independent(
        self,
        rows: Vector,
        x: int,
        contexts: Vector,
        levels: Vector,
        total: Callable[[Vector], Vector],
    ) -> None:
        """Write the factor's expectation into `rows`, which hold coefficients and start at 0.

        Each branch has a row of `contexts` and one of `levels`, which are independent
        distributions. `total` adds up the branches that belong to each of `rows`.
        """
        basis = self._bases[x]
        rows[:, basis.columns] = total(contexts[:, basis.contexts] * (levels @ basis.values.T))
        rows[:, self._starts[x] + 1 : self._starts[x + 1] : 2] = total(contexts)

    def fill_joint(self, rows: Vector, x: int, joint: Vector) -> None:
        """The same from a joint distribution, whose last two axes are context and level."""
        basis = self._bases[x]
        rows[..., basis.columns] = (joint[..., basis.contexts, :] * basis.values).sum(axis=-1)
        rows[..., self._starts[x] + 1 : self._starts[x + 1] : 2] = joint.sum(axis=-1)
