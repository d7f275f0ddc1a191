"""Pyomo's three generations of solver interface, behind one call."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from ucp_opt.solvers.accuracy import EXACT

_OPTIMAL = {"optimal", "globallyOptimal", "locallyOptimal", "convergenceCriteriaSatisfied"}


@dataclass(frozen=True)
class Ending:
    """How a solve ended. If `loaded`, the model's variables hold the best point found."""

    reason: str
    loaded: bool
    duals: Mapping[Any, float] | None = None

    @property
    def optimal(self) -> bool:
        return self.reason in _OPTIMAL


class Interface:
    """The classic interface, which `pyo.SolverFactory` gives for every solver."""

    def __init__(self, solver: Any) -> None:
        self.solver = solver
        names = [f"{kind.__module__}.{kind.__name__}".lower() for kind in type(solver).__mro__]
        names.append(str(getattr(solver, "name", "")).lower())
        self.family = next((family for name in names for family in EXACT if family in name), "")

    def _options(self) -> Any:
        return getattr(self.solver, "options", {})

    def settings(self) -> dict[str, Any]:
        """The options that the user has set on the object itself."""
        config = getattr(self.solver, "config", None)
        gaps = {name: getattr(config, name, None) for name in ("mip_gap", "rel_gap", "abs_gap")}
        settings = {**gaps, **dict(self._options().items())}
        return {name: value for name, value in settings.items() if value is not None}

    @contextmanager
    def _using(self, options: Mapping[str, Any]) -> Iterator[None]:
        """Set options for one solve. Interfaces that take them as an argument keep or drop some."""
        own = self._options()
        before = dict(own.items())
        try:
            for name, value in options.items():
                own[name] = value
            yield
        finally:
            own = self._options()
            for name in options:
                if name in before:
                    own[name] = before[name]
                elif name in own:
                    del own[name]

    def solve(self, model: Any, options: Mapping[str, Any]) -> Ending:
        if hasattr(self.solver, "set_instance"):
            self.solver.set_instance(model)
        with self._using(options):
            results = self.solver.solve(model, load_solutions=False)
        reason = results.solver.termination_condition.name
        loaded = reason in _OPTIMAL or (reason != "infeasible" and len(results.solution) > 0)
        if loaded:
            try:
                model.solutions.load_from(results)
            except ValueError:  # Pyomo refuses the solutions of some stopped solves
                if reason in _OPTIMAL:
                    raise
                loaded = False
        return Ending(reason, loaded, getattr(model, "dual", None) or None)


class _Appsi(Interface):
    """A solver of `pyomo.contrib.appsi`."""

    def _options(self) -> Any:
        return getattr(self.solver, f"{self.family}_options", {})

    def solve(self, model: Any, options: Mapping[str, Any]) -> Ending:
        config = self.solver.config
        before, config.load_solution = config.load_solution, False
        try:
            with self._using(options):
                results = self.solver.solve(model)
        finally:
            config.load_solution = before
        return _ending(model, results, results.best_feasible_objective)


class _Contrib(Interface):
    """A solver of `pyomo.contrib.solver`."""

    def _options(self) -> Any:
        return self.solver.config.solver_options

    def solve(self, model: Any, options: Mapping[str, Any]) -> Ending:
        with self._using(options):
            results = self.solver.solve(
                model, load_solutions=False, raise_exception_on_nonoptimal_result=False
            )
        return _ending(model, results, results.incumbent_objective)


def _ending(model: Any, results: Any, objective: float | None) -> Ending:
    ending = Ending(results.termination_condition.name, objective is not None)
    if ending.loaded:
        results.solution_loader.load_vars()
    if ending.optimal and hasattr(model, "dual"):
        return Ending(ending.reason, ending.loaded, results.solution_loader.get_duals())
    return ending


def interface_of(solver: Any) -> Interface:
    config = getattr(solver, "config", None)
    if not any(kind.__name__.startswith("Legacy") for kind in type(solver).__mro__):
        if hasattr(config, "load_solution"):
            return _Appsi(solver)
        if hasattr(config, "load_solutions"):
            return _Contrib(solver)
    return Interface(solver)
