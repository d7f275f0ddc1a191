"""From the Pyomo model of the weights, as it stands now, to a linear program."""

from typing import Any

import numpy as np

from ucp_opt.base.errors import ProblemError
from ucp_opt.model.formulation import Formulation
from ucp_opt.model.reading import ModelReader
from ucp_opt.solvers.program import Program


class Compiler(ModelReader):
    """The weights are the first columns, and the helpers of domination the next."""

    def __init__(self, formulation: Formulation) -> None:
        super().__init__(formulation.block, [*formulation.weights, *formulation.excesses])
        self.formulation = formulation

    def column_name(self, column: int) -> str:
        weights = self.formulation.problem.network.weight_names
        return weights[column] if column < len(weights) else self.variables[column].name

    def column_owner(self, column: int) -> str:
        """The attribute that a weight or helper belongs to, or any other variable's name."""
        if column >= self._own:
            return self.column_name(column)
        index = self.variables[column].index()
        return index if isinstance(index, str) else index[0]

    def is_helper(self, column: int) -> bool:
        return len(self.formulation.weights) <= column < self._own

    def dominates(self, program: Program) -> bool:
        """Whether the latest program imposes domination as it was written.

        Pyomo leaves a cleared constraint looking active, so this goes by what was compiled.
        """
        formulation = self.formulation
        return (
            not formulation.problem.network.quantified
            and all(
                c in self._compiled and c.expr is e for c, e in formulation.domination_as_written
            )
            and bool((program.lower[len(formulation.weights) : self._own] >= 0).all())
        )

    def _label(self, constraint: Any) -> tuple[str, str, str]:
        return self.formulation.label(constraint)

    def _bounds(self) -> tuple[Any, Any, Any]:
        lower, upper, integer = super()._bounds()
        unsigned = np.flatnonzero(self.formulation.problem.network.layout.nonnegative)
        for column in unsigned[lower[unsigned] < 0].tolist():
            raise ProblemError(
                f'"{self.column_name(column)}" cannot lie between {lower[column]} and '
                f"{upper[column]}: a pi or step is never negative"
            )
        return lower, upper, integer
