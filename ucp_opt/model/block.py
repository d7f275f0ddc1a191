"""The preference model as a block for someone else's Pyomo model."""

from typing import Any

from pyomo.core.base.block import ScalarBlock

from ucp_opt.model.formulation import Formulation
from ucp_opt.problem import Problem


class UCPBlock(ScalarBlock):
    """The weights `pi` and `sigma` with all their constraints, and no objective.

    `m.buyer = UCPBlock(problem)` places it in a model, which may hold any number of them.
    """

    def __init__(self, problem: Problem, **keywords: Any) -> None:
        super().__init__(concrete=True, **keywords)
        self._formulation = Formulation(self, problem)

    def expression(self, text: Any) -> Any:
        """A Pyomo expression for a weight, an outcome or an action, such as `ev(placebo)`."""
        return self._formulation.expression(text)

    def add(self, name: str, statement: Any) -> None:
        """Add a named constraint. Nothing is solved, so a contradiction is not noticed here."""
        self._formulation.named.add(name, statement, "stated")

    def remove(self, name: str) -> None:
        self._formulation.named.remove(name)
