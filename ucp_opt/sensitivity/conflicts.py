"""Which constraints contradict each other, and the least change that would mend them."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ucp_opt.base.errors import ConflictError, SolverError
from ucp_opt.base.names import listing
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.model.compiler import Compiler
from ucp_opt.model.named import USER_KINDS
from ucp_opt.sensitivity.constraint_limits import ConstraintLimit, limits_of
from ucp_opt.solvers.elastic import elastic
from ucp_opt.solvers.lp import LP
from ucp_opt.solvers.program import Program, Row

_BELONGS_WITH = {"helper": "domination", "total": "bound"}  # rows that only define a variable


@dataclass(eq=False)
class _Group:
    """Rows and column bounds that stand or fall together."""

    kind: str
    name: str
    rows: list[Row] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)


def conflict(lp: LP, compiler: Compiler, program: Program) -> ConflictError:
    """The error for an infeasible program. `lp` should be a fresh one, as a second opinion."""
    groups = _groups(compiler, program)
    own = [group for group in groups if group.kind in USER_KINDS]
    # Blame goes to those that come first, and bounds say least about a cause.
    order = ("shape", "domination", "normalization", "bound")
    built_in = [group for kind in order for group in groups if group.kind == kind]

    def clash(kept: Sequence[_Group]) -> bool:
        return not lp.feasible(_only(program, kept))

    if not clash(groups):
        raise SolverError(f"{lp.description} could not tell whether the constraints can be met")
    blamed = _irreducible(own, built_in, clash)
    structure = _irreducible(built_in, blamed, clash)
    repairs = _repairs(lp, compiler, program, bounds=not blamed)
    return ConflictError(
        _message(compiler, blamed, structure, repairs),
        [group.name for group in blamed],
        [kind for kind in order if any(group.kind == kind for group in structure)],
        {side.name: limit for side, limit in repairs},
    )


def _groups(compiler: Compiler, program: Program) -> list[_Group]:
    """One for each statement, and for each attribute's domination and bounds."""
    groups: dict[tuple[str, str], _Group] = {}

    def group(kind: str, name: str) -> _Group:
        return groups.setdefault((kind, name), _Group(kind, name))

    for row in program.rows:
        group(_BELONGS_WITH.get(row.kind, row.kind), row.owner).rows.append(row)
    for column in range(program.width):
        kind = "domination" if compiler.is_helper(column) else "bound"
        group(kind, compiler.column_owner(column)).columns.append(column)
    return list(groups.values())


def _only(program: Program, groups: Sequence[_Group]) -> Program:
    bounded = np.zeros(program.width, dtype=bool)
    bounded[[column for group in groups for column in group.columns]] = True
    return Program(
        np.where(bounded, program.lower, -math.inf),
        np.where(bounded, program.upper, math.inf),
        program.integer & bounded,
        tuple(row for group in groups for row in group.rows),
    )


def _irreducible(
    suspects: list[_Group], kept: list[_Group], clash: Callable[[Sequence[_Group]], bool]
) -> list[_Group]:
    """Suspects that clash with `kept` and of which none can be spared (Junker's QuickXplain)."""

    def narrow(suspects: list[_Group], kept: list[_Group], grown: bool) -> list[_Group]:
        if not suspects or (grown and clash(kept)):
            return []
        if len(suspects) == 1:
            return suspects
        first, second = suspects[: len(suspects) // 2], suspects[len(suspects) // 2 :]
        second = narrow(second, kept + first, True)
        return narrow(first, kept + second, bool(second)) + second

    return narrow(suspects, kept, True)


def _repairs(
    lp: LP, compiler: Compiler, program: Program, bounds: bool
) -> list[tuple[ConstraintLimit, float]]:
    """New limits for the user's constraints, and for the weights' bounds if those clash alone."""
    kinds = (*USER_KINDS, "bound") if bounds else USER_KINDS
    sides = [side for side in limits_of(compiler, program) if side.kind in kinds]
    for side in sides:
        program = side.released(program)
    rows = [side.as_row() for side in sides]
    stretched = elastic(program.with_rows((*program.rows, *rows)), set(rows))
    found = lp.maximize(stretched, np.append(np.zeros(program.width), -np.ones(2 * len(rows))))
    if found is None:
        return []
    changes = found.point[program.width :: 2] - found.point[program.width + 1 :: 2]
    noise = 100 * ROUNDING * program.unit
    return [
        (side, side.limit + change if abs(side.limit + change) > noise else 0.0)
        for side, change in zip(sides, changes.tolist(), strict=True)
        if abs(change) > noise
    ]


def _message(
    compiler: Compiler,
    blamed: Sequence[_Group],
    structure: Sequence[_Group],
    repairs: Sequence[tuple[ConstraintLimit, float]],
) -> str:
    statements = compiler.formulation.named.texts()
    network = compiler.formulation.problem.network
    lines = ["no weights satisfy all of these together:"]
    for group in blamed:
        text = f": {statements[group.name]}" if group.name in statements else ""
        lines.append(f"  {group.name}{text}")
    names = defaultdict(list)
    for group in structure:
        names[group.kind].append(group.name)
    if "shape" in names:
        lines.append(f"  the shape of {listing(names['shape'])}")
    if "domination" in names:
        lines.append(
            f"  domination, for {listing(names['domination'])}: "
            "an attribute's own ranking outweighs its effect on its children"
        )
    if "normalization" in names:
        lines.append("  normalization: the best outcome is worth 1 more than the worst")
    if "bound" in names:
        bounds = "the known utilities" if network.quantified else "the bounds"
        lines.append(f"  {bounds}, for {listing(names['bound'])}")
    if [*names] == ["normalization"] and not blamed:
        return (
            "normalization needs a best outcome and a worse one, but all are alike. "
            "Give some levels unequal values, or write normalize: false"
        )
    lines.append("Drop or loosen one of them.")
    if repairs:
        lines[-1] += " The least change of limits that ends every conflict:"
        lines += [
            f"  {side.name}: {replace(side, limit=float(f'{limit:.12g}')).statement()} "
            f"(now {side.limit:.12g})"
            for side, limit in repairs
        ]
    if "normalization" in names and any(a.pi_bounds or a.sigma_bounds for a in network.attributes):
        lines.append('If "weights" are in your own units, such as money, write normalize: false.')
    return "\n".join(lines)
