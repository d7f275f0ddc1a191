"""The public names. Each is kept in every later release, and nothing else is promised."""

from ucp_opt.base.errors import ConflictError, ProblemError, SolverError, UCPError, UCPWarning
from ucp_opt.problem.problem import Problem, load
from ucp_opt.problem.questions import Answer, Question

__all__ = [
    "Answer",
    "ConflictError",
    "Problem",
    "ProblemError",
    "Question",
    "SolverError",
    "UCPError",
    "UCPWarning",
    "load",
]
