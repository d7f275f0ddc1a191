"""Max regret in general: one MILP over the weights and the rival together.

The rival's utility is a sum of products, each of a linear form of the weights and a quantity of
the plan. The quantity is written in binary digits, and each digit's product is exact by two big-M
rows. A continuous quantity leaves a remainder, whose product is only bounded.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import cached_property

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.tolerances import FEASIBLE
from ucp_opt.network.layout import Form
from ucp_opt.plans.budget import Budget
from ucp_opt.plans.encoding import Builder, Features
from ucp_opt.plans.method import Method
from ucp_opt.solvers.integers import implied_bounds
from ucp_opt.solvers.lp import span
from ucp_opt.solvers.program import Program

_EXACT_DIGITS = 24  # a quantity that needs more counts as continuous
_SHARED_DIGITS = 24  # among all continuous quantities; each digit halves one's error
_RIVALS = 4  # from the pool, that start a climb
_DOUBT = (
    "the plans have continuous variables, and the weights have too many vertices to try. "
    "Fewer levels, or values in place of an order, would allow a proof"
)


class ByProducts(Method):
    name = "one MILP"

    def attack(self, values: Vector, enough: float, budget: Budget) -> float:
        self._climb(values, budget)
        regret = self.scenarios.regret(values)
        program, utility = self._adversary
        first, count = self.optima.space.encoding.program.width, len(values)
        goal = utility.copy()
        goal[first : first + count] -= values
        if budget.spent or regret > enough + budget.gap + self.search.tie(enough):
            relaxed = replace(program, integer=np.zeros_like(program.integer))
            return self.optima.helper.optimum(relaxed, goal).value
        found = self.optima.run(program, goal, budget, None)
        if found.best is not None:
            # An LP for that rival gives a vertex, and none of the MILP's rounding.
            rival = self.optima.space.plan_at(found.best.point[:first])
            self.optima.pool.add(rival)
            self.scenarios.add(self.search.maximize(rival.values - values)[1])
            if self.doubt:
                self._climb(values, budget)
        return found.bound

    def _climb(self, values: Vector, budget: Budget) -> None:
        """Take turns between the best weights for a rival and the best rival for the weights."""
        scenarios, pool, search = self.scenarios, self.optima.pool, self.search
        self._reply(scenarios.worst(values)[0][: len(values)], budget)
        while not budget.spent:
            floor = scenarios.regret(values)
            leads = ((pool.expected_values - values) @ scenarios.weights.T).max(axis=1)
            rivals = pool.expected_values[np.argsort(-leads, kind="stable")[:_RIVALS]]
            lead, point = max((search.maximize(r - values) for r in rivals), key=lambda f: f[0])
            if lead <= floor + search.tie(floor):
                return
            scenarios.add(point)
            self._reply(point[: len(values)], budget)

    def _reply(self, weights: Vector, budget: Budget) -> None:
        if not budget.spent and not self.optima.is_solved(weights):
            self.optima.solve(weights, budget)

    @cached_property
    def _adversary(self) -> tuple[Program, Vector]:
        """The plans' columns, the weights' and the products', and the rival's utility on them."""
        encoding = self.optima.space.encoding
        builder, weights = Builder(0, encoding.program), self.search.program
        first = encoding.program.width
        for bounds in zip(
            weights.lower.tolist(), weights.upper.tolist(), weights.integer.tolist(), strict=True
        ):
            builder.column(*bounds)
        builder.rows += [replace(row, columns=row.columns + first) for row in weights.rows]
        utility = _form(encoding.offset, first)

        lower, upper = implied_bounds(encoding.program)
        grain = np.where(encoding.grain > 0, encoding.grain, np.nan)
        least, most = np.ceil(lower / grain - FEASIBLE), np.floor(upper / grain + FEASIBLE)
        discrete = most - least < 2**_EXACT_DIGITS
        features, count = encoding.features, len(encoding.offset)
        for cells in encoding.tables:
            inside = np.isin(features.columns, cells)
            self._share_out(builder, utility, features.where(inside), cells.tolist())
            features = features.where(~inside)
        for column in np.unique(features.columns[discrete[features.columns]]).tolist():
            own = features.where(features.columns == column)
            factor = np.bincount(own.weights, own.sizes, count).astype(float)
            ends = least[column] * grain[column], most[column] * grain[column]
            self._multiply(builder, utility, factor, {column: 1.0}, ends, grain[column])

        rest = replace(encoding, features=features.where(~discrete[features.columns]))
        loose = rest.relevant.tolist()
        for weight in loose:
            factor = np.eye(1, count, weight)[0]
            quantity = rest.objective(factor)
            ends = span(self.optima.helper, encoding.relaxed(), quantity)
            step = (ends[1] - ends[0]) / 2 ** max(_SHARED_DIGITS // len(loose), 2)
            self._multiply(builder, utility, factor, _form(quantity), ends, step, remainder=True)

        goal = np.zeros(len(builder.lower))
        goal[[*utility]] = [*utility.values()]
        return builder.program(), goal

    def _share_out(
        self, builder: Builder, utility: Form, features: Features, cells: list[int]
    ) -> None:
        """Add a table's factor. Each weight is split into parts, and the plan's cell gets it all.

        That bounds fractional plans far more tightly than a big M for each cell.
        """
        encoding = self.optima.space.encoding
        for weight in np.unique(features.weights).tolist():
            low, high = self.search.span(np.eye(1, len(encoding.offset), weight)[0])
            sizes, alike = features.of_weight(weight), defaultdict(list)
            for cell in cells:
                alike[sizes.get(cell, 0.0)].append(cell)
            parts = {encoding.program.width + weight: -1.0}
            for size, own in alike.items():
                part = builder.column(min(low, 0), max(high, 0))
                builder.row("product", {part: 1.0, **dict.fromkeys(own, -high)}, upper=0)
                builder.row("product", {part: 1.0, **dict.fromkeys(own, -low)}, lower=0)
                parts[part], utility[part] = 1.0, size
            builder.row("product", parts, 0, 0)

    def _multiply(
        self,
        builder: Builder,
        utility: Form,
        factor: Vector,
        quantity: Form,
        ends: tuple[float, float],
        step: float,
        remainder: bool = False,
    ) -> None:
        """Add to `utility` a form of the weights times a quantity that moves in steps."""
        low, high = self.search.span(factor)
        form = _form(factor, self.optima.space.encoding.program.width)
        if high - low <= self.search.tie(high):
            _add(utility, quantity, high)
            return
        if not math.isfinite(ends[1] - ends[0]):
            raise ProblemError(
                "no regret can be proved, because an attribute's amount has no bounds and the "
                "weights have too many vertices to try. Give the model's variables bounds"
            )
        _add(utility, form, ends[0])
        if ends[1] <= ends[0]:
            return
        steps = round((ends[1] - ends[0]) / step) - remainder
        if not remainder and (steps, step, ends[0]) == (1, 1, 0):
            digits = dict(quantity)
        else:
            digits = {builder.binary(): step * 2**place for place in range(steps.bit_length())}
            if remainder:
                digits[builder.column(0.0, 1.0)], self.doubt = step, _DOUBT
            builder.row("digits", {**quantity, **_times(digits, -1)}, ends[0], ends[0])
        for digit, worth in digits.items():
            # In units of the form's range, so that the solver's tolerance is relative to it.
            size = max(abs(low), abs(high))
            product = builder.column(min(low, 0) / size, max(high, 0) / size)
            builder.row("product", {product: size, digit: -high}, upper=0)
            builder.row("product", {product: size, digit: -low, **_times(form, -1)}, upper=-low)
            utility[product] = worth * size


def _form(dense: Vector, first: int = 0) -> Form:
    used = np.flatnonzero(dense)
    return dict(zip((used + first).tolist(), dense[used].tolist(), strict=True))


def _times(form: Form, number: float) -> Form:
    return {column: c * number for column, c in form.items()}


def _add(total: Form, form: Form, times: float) -> None:
    for column, c in form.items():
        total[column] = total.get(column, 0.0) + c * times
