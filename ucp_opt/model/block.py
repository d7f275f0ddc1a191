"""The preference model as a block for someone else's Pyomo model."""

from typing import Any

from pyomo.core.base.block import ScalarBlock

from ucp_opt.model.formulation import Formulation
from ucp_opt.problem import Problem


class UCPBlock(ScalarBlock):
    """A problem's weights with all their constraints, and no objective, for your own Pyomo model.

    A model may hold any number of them.

    Args:
        problem: The problem.
        **keywords: Passed to Pyomo's `Block`.

    Examples:
        >>> import pyomo.environ as pyo
        >>> m = pyo.ConcreteModel()
        >>> m.buyer = ucp.UCPBlock(ucp.load("examples/dinner.yaml"))
        >>> m.lead = pyo.Objective(expr=m.buyer.expression("ev(harbour) - ev(grill)"))
        >>> m.buyer.pi["dish"].bounds
        (0.0, 1.0)
    """

    def __init__(self, problem: Problem, **keywords: Any) -> None:
        super().__init__(concrete=True, **keywords)
        self._formulation = Formulation(self, problem)

    def expression(self, text: Any) -> Any:
        """Write a linear expression over the block's weights.

        Args:
            text: An expression such as `ev(placebo)`, in text or SymPy.

        Returns:
            The Pyomo expression.

        Raises:
            ProblemError: The text is no such expression.
        """
        return self._formulation.expression(text)

    def add(self, name: str, statement: Any) -> None:
        """Add a named constraint. Nothing is solved, so a contradiction is not noticed here.

        Args:
            name: A name that no other constraint has.
            statement: The constraint, in text, SymPy or Pyomo.

        Raises:
            ProblemError: The name or the statement is at fault.
        """
        self._formulation.named.add(name, statement, "stated")

    def remove(self, name: str) -> None:
        """Remove a named constraint.

        Args:
            name: Its name.

        Raises:
            ProblemError: There is no such constraint.
        """
        self._formulation.named.remove(name)
