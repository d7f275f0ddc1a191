"""Plans that take some number of each action. An action left out counts as the worst outcome."""

from collections import Counter

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.formatting import figure
from ucp_opt.base.names import listing
from ucp_opt.definition.options import Branch, Detail, Option, Possibility
from ucp_opt.language.linear import difference
from ucp_opt.language.sums import Sum, Term
from ucp_opt.problem import Problem, definition_of

_LISTED = 6  # different levels of one attribute in a bundle's description


class Bundles:
    """The utility and the description of any count of each of a problem's actions."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._actions = problem, problem.actions
        worst = definition_of(problem).terms.worst
        self.gains = difference(problem.expected_values, worst[None, :])

    def utility(self, counts: Vector) -> Sum:
        names, taken = self._actions.names, np.flatnonzero(counts).tolist()
        terms = {Term("ev", names[action]): counts.item(action) for action in taken}
        if not (self._problem.normalized and terms):  # normalization makes u(worst) 0
            terms[Term("u", "worst")] = 0.0 - float(counts.sum())
        return Sum(terms)

    def option(self, counts: Vector) -> Option:
        taken = np.flatnonzero(counts)
        details = [self._detail(x, taken, counts[taken]) for x in self._problem.network.order]
        details.sort(key=lambda detail: self._problem.network.position(detail.attribute))
        number = Possibility(float(counts.sum()), figure(counts.sum(), 6))
        return Option((Branch((*details, Detail("count()", "Actions taken", (number,)))),))

    def _detail(self, x: int, taken: np.ndarray, counts: Vector) -> Detail:
        """An attribute's total if that is all that matters, and otherwise a tally of its levels."""
        attribute = self._problem.network.attributes[x]
        chances = self._actions.marginals(x, taken).sum(axis=1)
        tally: Counter[str] = Counter()
        if attribute.is_numeric:
            numbers, levels = attribute.numeric_levels
            amounts = chances[:, levels] @ numbers
            if self._is_straight(x):
                total = float(f"{counts @ amounts:.6g}")
                words = f"{attribute.in_words(total)} in all"
                return Detail(attribute.name, attribute.title, (Possibility(total, words),))
            for at in np.argsort(-amounts, kind="stable").tolist():
                tally[attribute.in_words(float(f"{amounts[at]:.6g}"))] += counts[at]
        else:
            tally.update(dict(zip(attribute.levels, (counts @ chances).tolist(), strict=True)))
        parts = [f"{figure(count, 3)} × {level}" for level, count in tally.items() if count]
        words = listing(parts, _LISTED).replace(", ", " + ") or "none"
        return Detail(attribute.name, attribute.title, (Possibility(words, words),))

    def _is_straight(self, x: int) -> bool:
        network = self._problem.network
        attribute = network.attributes[x]
        numbers, levels = attribute.numeric_levels
        if network.parents[x] or network.children[x] or (attribute.ordered and len(levels) > 2):
            return False
        slopes = np.diff(attribute.values[0, levels]) / np.diff(numbers)
        return bool(np.allclose(slopes, slopes[:1], rtol=1e-9, atol=0))
