"""The public names. Each is kept in every later release, and nothing else is promised."""

from ucp_opt.base.errors import ConflictError, ProblemError, SolverError, UCPError, UCPWarning

__all__ = [
    "ConflictError",
    "ProblemError",
    "SolverError",
    "UCPError",
    "UCPWarning",
]
