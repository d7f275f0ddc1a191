"""A user's own Pyomo model, offered as the plans to choose among."""

from collections.abc import Mapping
from numbers import Real
from types import MappingProxyType
from typing import Any

import pyomo.core as pyo
from pyomo.core.base.block import BlockData

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import hint
from ucp_opt.base.values import shown


class Plans:
    """Every feasible solution of a linear Pyomo model is a plan.

    The model is read as it stands before each solve. Its objectives are ignored, and only `load`
    changes it.

    Args:
        model: A `ConcreteModel` with continuous, integer or binary variables.
        attributes: For each attribute of the problem, a linear expression for its amount, or a
            mapping from its levels to expressions that are 1 at that level and 0 otherwise.
        actions: In place of `attributes`: for some of the problem's actions, a linear expression
            for how many of it the plan takes.

    Raises:
        ProblemError: The model is not a concrete one, or not exactly one mapping is given.

    Examples:
        >>> import pyomo.environ as pyo
        >>> import ucp_opt as ucp
        >>> m = pyo.ConcreteModel()
        >>> m.guns = pyo.Var(bounds=(0, 10))
        >>> up = {"values": {0: 0, 10: 1}}
        >>> problem = ucp.Problem(attributes={"guns": up, "butter": up})
        >>> plans = ucp.Plans(m, {"guns": m.guns, "butter": 10 - m.guns})
        >>> plans.load(ucp.RegretModel(problem, plans=plans).minimax_regret().plan)
        >>> round(m.guns.value, 6)
        5.0
    """

    def __init__(
        self,
        model: Any,
        attributes: Mapping[str, Any] | None = None,
        *,
        actions: Mapping[str, Any] | None = None,
    ) -> None:
        require_model(model)
        if (attributes is None) == (actions is None):
            raise ProblemError(
                "Plans needs either the attributes, as in Plans(m, {'cost': m.cost}), or the "
                "actions, as in Plans(m, actions={'Vela': m.lots['Vela']})"
            )
        self._model = model
        self._attributes = None if attributes is None else _expressions(attributes, "attribute")
        self._actions = None if actions is None else _expressions(actions, "action")

    @property
    def model(self) -> Any:
        """The Pyomo model."""
        return self._model

    @property
    def attributes(self) -> Mapping[str, Any] | None:
        """The attributes' expressions, if the plans were given by those."""
        return None if self._attributes is None else MappingProxyType(self._attributes)

    @property
    def actions(self) -> Mapping[str, Any] | None:
        """The actions' expressions, if the plans were given by those."""
        return None if self._actions is None else MappingProxyType(self._actions)

    def load(self, plan: Mapping[str, float]) -> None:
        """Set the model's variables to a plan's values. Fixed variables stay as they are.

        Args:
            plan: A result's `plan` or `adversary_plan`.

        Raises:
            ProblemError: It names a variable that the model lacks. Then nothing is set.
        """
        if not isinstance(plan, Mapping):
            raise ProblemError(f"load takes a result's .plan, but this is {shown(plan)}")
        variables = {v.name: v for v in self._model.model().component_data_objects(pyo.Var)}
        for name, value in plan.items():
            if name not in variables:
                names = hint(str(name), [*variables], "variable")
                raise ProblemError(f'the model has no variable "{name}" {names}')
            if not isinstance(value, Real):
                raise ProblemError(
                    f'the value of "{name}" must be a number, but it is {shown(value)}'
                )
        for name, value in plan.items():
            if not variables[name].fixed:
                variables[name].set_value(value, skip_validation=True)

    def __repr__(self) -> str:
        kind, given = (
            ("attributes", self._attributes) if self._attributes else ("actions", self._actions)
        )
        return f"<Plans by the {kind} {', '.join(given or ())}>"


def require_model(model: Any) -> None:
    if not isinstance(model, BlockData):
        raise ProblemError(f"plans come from a Pyomo ConcreteModel, but this is {shown(model)}")
    if not model.parent_component().is_constructed():
        raise ProblemError("the Pyomo model is abstract. Give the result of its create_instance()")
    size = sum(map(len, model.component_objects(pyo.Var)))
    limits.enforce(size, limits.PLAN_VARIABLES, "the Pyomo model", "variables")


def _expressions(given: Any, kind: str) -> dict[str, Any]:
    """Names with their expressions. An indexed variable or expression counts as a mapping."""
    if not _is_mapping(given) or not len(given):
        what = "empty" if _is_mapping(given) else shown(given)
        raise ProblemError(f"the {kind}s must map names to expressions, but they are {what}")
    found: dict[str, Any] = {}
    for name, expression in given.items():
        if kind == "attribute" and _is_mapping(expression):
            found[str(name)] = _expressions(expression, f'"{name}" level')
        elif isinstance(expression, Real) or getattr(expression, "is_numeric_type", bool)():
            found[str(name)] = expression
        else:
            raise ProblemError(
                f'{kind} "{name}" must be a linear Pyomo expression, but it is {shown(expression)}'
            )
    return found


def _is_mapping(value: Any) -> bool:
    return isinstance(value, Mapping) or bool(getattr(value, "is_indexed", bool)())
