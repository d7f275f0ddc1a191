"""The public names. Each is kept in every later release, and nothing else is promised."""

from ucp_opt.analysis.comparison import Comparison, Range, WeightRanges
from ucp_opt.analysis.curve import RegretCurve
from ucp_opt.analysis.explanation import Explanation
from ucp_opt.analysis.regret import MaxRegrets, MinimaxRegret, Regret
from ucp_opt.analysis.regret_model import RegretModel
from ucp_opt.base.errors import ConflictError, ProblemError, SolverError, UCPError, UCPWarning
from ucp_opt.elicitation.answers import AnswerFile, SavedAnswer
from ucp_opt.elicitation.improvement import QuestionRanking
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.simulation import Simulation, simulate
from ucp_opt.elicitation.situation import Situation, rank_questions
from ucp_opt.elicitation.strategies import Stop, Strategy
from ucp_opt.model.block import UCPBlock
from ucp_opt.problem.problem import Problem, load
from ucp_opt.problem.questions import Answer, Question
from ucp_opt.problem.starter import init

__all__ = [
    "Answer",
    "AnswerFile",
    "Comparison",
    "ConflictError",
    "Explanation",
    "Interview",
    "MaxRegrets",
    "MinimaxRegret",
    "Problem",
    "ProblemError",
    "Question",
    "QuestionRanking",
    "Range",
    "Regret",
    "RegretCurve",
    "RegretModel",
    "SavedAnswer",
    "Simulation",
    "Situation",
    "SolverError",
    "Stop",
    "Strategy",
    "UCPBlock",
    "UCPError",
    "UCPWarning",
    "WeightRanges",
    "init",
    "load",
    "rank_questions",
    "simulate",
]
