"""Programs whose rows may be broken at a price."""

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ucp_opt.solvers.program import Program, Row


def elastic(program: Program, rows: Collection[Row]) -> Program:
    """Give each of `rows`, in the program's order, two new columns at the end.

    The first is how far the row's limit rises, and the second how far it falls.
    """
    column, stretched = program.width, []
    for row in program.rows:
        if row in rows:
            columns = np.append(row.columns, [column, column + 1])
            row = replace(row, columns=columns, coefficients=np.append(row.coefficients, [-1, 1]))
            column += 2
        stretched.append(row)
    return program.with_columns(column - program.width, 0.0, math.inf).with_rows(stretched)
