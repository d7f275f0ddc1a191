"""Writing a model in the format that a file's name asks for."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import quote
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.values import shown
from ucp_opt.export.graphviz import as_dot
from ucp_opt.export.latex import as_latex
from ucp_opt.export.linear_program import LinearProgram
from ucp_opt.io.text.files import write_atomically
from ucp_opt.language.linear import difference
from ucp_opt.language.sums import Term
from ucp_opt.problem import Problem
from ucp_opt.regret_model import RegretModel, engine_of, model_of, search_of
from ucp_opt.solvers.program import Program

_CONTENTS = {
    "lp": "the LP",
    "mps": "the LP",
    "tex": "the model as LaTeX",
    "dot": "the network for Graphviz",
}


@dataclass(frozen=True)
class Export(Result):
    """What was written.

    Attributes:
        file: The path.
        format: `lp`, `mps`, `tex` or `dot`.
        action: For one pair's LP, the chosen action. Otherwise None.
        rival: For one pair's LP, the action that it is compared with.
    """

    file: str
    format: str
    action: str | None = None
    rival: str | None = None

    def _parts(self) -> Sequence[Part]:
        pair = f" for the regret of {self.action} against {self.rival}" if self.action else ""
        lines = [f"Wrote {_CONTENTS[self.format]}{pair} to {self.file}."]
        if self.format == "mps":
            lines.append("It is in free MPS and it minimizes, so its optimum is minus the regret.")
        return lines

    def _table(self) -> Table:
        fields = self.to_dict()
        return Table(list(fields), [list(fields.values())])


def format_of(path: str | os.PathLike[str]) -> str:
    suffix = Path(str(path)).suffix.lower().removeprefix(".")
    if suffix not in _CONTENTS:
        raise ProblemError(
            f"{path}: the name must end in .lp or .mps for one pair's LP, .tex for the model, "
            "or .dot for the network"
        )
    return suffix


def export_model(
    model: RegretModel | Problem,
    path: str | os.PathLike[str],
    action: str | None = None,
    rival: str | None = None,
) -> Export:
    """Write one pair's LP, the model as LaTeX, or the network for Graphviz.

    Args:
        model: A model, or a problem.
        path: The file, whose ending is `.lp`, `.mps`, `.tex` or `.dot`.
        action: The LP's chosen action. By default it is the one of minimax regret.
        rival: The action that it is compared with. By default it is its adversary.

    Returns:
        What was written.

    Raises:
        ProblemError: The ending or an action is unknown, or the file cannot be written.

    Examples:
        >>> ucp.export_model(ucp.load("examples/dinner.yaml"), "pair.lp", "grill").rival
        'harbour'
    """
    if not isinstance(model, RegretModel | Problem):
        raise ProblemError(f"export needs a RegretModel or a Problem, but this is {shown(model)}")
    suffix = format_of(path)
    if suffix in ("tex", "dot") and (action, rival) != (None, None):
        raise ProblemError(f"an action and a rival apply only to .lp and .mps, not to .{suffix}")
    if suffix == "dot":
        text = as_dot(model if isinstance(model, Problem) else model.problem)
    else:
        model = model_of(model)
        if suffix == "tex":
            program = engine_of(model).compiler.program()
            text = as_latex(model.problem, program, _columns(model, program))
        else:
            (action, own), (rival, theirs) = _pair(model, action, rival)
            lp = _linear_program(model, action, rival, difference(theirs, own))
            text = lp.as_lp() if suffix == "lp" else lp.as_mps()
    write_atomically(path, text)
    return Export(os.fspath(path), suffix, action, rival)


def _pair(model: RegretModel, action: str | None, rival: str | None) -> list[tuple[str, Vector]]:
    """Each one's own name and expected utility. Among actions, a given pair needs no solve."""
    if action is None:
        action = model.minimax_regret().action
    if rival is None:
        rival = model.max_regret(action).adversary
    if engine_of(model).planner:
        search = search_of(model)
        rows = [search.position(name) for name in (action, rival)]
        return [(search.choices.names[row], search.expected_values[row]) for row in rows]
    actions = model.problem.actions
    rows = [actions.position(name) for name in (action, rival)]
    return list(zip((actions.names[row] for row in rows), actions.expected(rows), strict=True))


def _linear_program(model: RegretModel, action: str, rival: str, lead: Vector) -> LinearProgram:
    problem, program = model.problem, engine_of(model).compiler.program()
    unit = "a share of the utility range" if problem.normalized else "in the units of the weights"
    notes = [
        problem.title,
        f"The pairwise regret is the greatest ev({quote(rival)}) - ev({quote(action)}), {unit}.",
    ]
    return LinearProgram(program, lead, _columns(model, program), notes)


def _columns(model: RegretModel, program: Program) -> list[Term]:
    """The weights, and then the helpers of domination and the user's own variables."""
    compiler, weights = engine_of(model).compiler, model.problem.network.layout.weights
    columns = [Term.of(weight) for weight in weights]
    for column in range(len(weights), program.width):
        if compiler.is_helper(column):
            columns.append(Term("excess", str(column - len(weights) + 1)))
        else:
            columns.append(Term("var", compiler.column_name(column)))
    return columns
