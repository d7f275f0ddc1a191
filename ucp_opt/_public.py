"""The public names. Each is kept in every later release, and nothing else is promised."""

from ucp_opt.analysis.comparison import Comparison, Range, WeightRanges
from ucp_opt.analysis.curve import RegretCurve
from ucp_opt.analysis.explanation import Explanation
from ucp_opt.analysis.regret import MaxRegrets, MinimaxRegret, Regret
from ucp_opt.analysis.regret_model import RegretModel
from ucp_opt.base.errors import ConflictError, ProblemError, SolverError, UCPError, UCPWarning
from ucp_opt.model.block import UCPBlock
from ucp_opt.problem.problem import Problem, load
from ucp_opt.problem.questions import Answer, Question
from ucp_opt.problem.starter import init

__all__ = [
    "Answer",
    "Comparison",
    "ConflictError",
    "Explanation",
    "MaxRegrets",
    "MinimaxRegret",
    "Problem",
    "ProblemError",
    "Question",
    "Range",
    "Regret",
    "RegretCurve",
    "RegretModel",
    "SolverError",
    "UCPBlock",
    "UCPError",
    "UCPWarning",
    "WeightRanges",
    "init",
    "load",
]
