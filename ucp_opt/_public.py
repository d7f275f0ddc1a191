"""The public names. Each is kept in every later release, and nothing else is promised."""

from ucp_opt.base.errors import ConflictError, ProblemError, SolverError, UCPError, UCPWarning
from ucp_opt.belief.chances import Chances
from ucp_opt.belief.recommendation import Recommendation
from ucp_opt.checks.check import Check, check
from ucp_opt.definition.mistakes import Mistakes
from ucp_opt.definition.questions import Answer, Question
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.group_results import Group
from ucp_opt.elicitation.groups import group
from ucp_opt.elicitation.improvement import QuestionRanking
from ucp_opt.elicitation.interview import Interview
from ucp_opt.elicitation.replies import SavedAnswer
from ucp_opt.elicitation.simulation import Simulation, simulate
from ucp_opt.elicitation.situation import Situation, rank_questions
from ucp_opt.elicitation.strategies import Stop, Strategy
from ucp_opt.export.influence_diagram import influence_diagram
from ucp_opt.export.writing import Export, export_model
from ucp_opt.io.starter.init import init
from ucp_opt.known.conversion import to_normalized, to_quantified
from ucp_opt.known.cp_net import CPNet, cp_net
from ucp_opt.known.from_gai import from_gai
from ucp_opt.known.outcomes import BestOutcome, best_outcome, better_outcome, utility
from ucp_opt.known.staged import Decision, decide
from ucp_opt.model.block import UCPBlock
from ucp_opt.plans.objectives import from_objectives
from ucp_opt.plans.results import PlanMinimaxRegret, PlanRegret
from ucp_opt.plans.user_model import Plans
from ucp_opt.problem import Problem, load
from ucp_opt.regret.comparison import Comparison, Range, WeightRanges
from ucp_opt.regret.results import MaxRegrets, MinimaxRegret, Regret
from ucp_opt.regret_model import RegretModel
from ucp_opt.report.profile import Profile, profile
from ucp_opt.report.report import Report, make_report
from ucp_opt.sensitivity.curve import RegretCurve
from ucp_opt.sensitivity.explanation import Explanation

__all__ = [
    "Answer",
    "AnswerFile",
    "BestOutcome",
    "CPNet",
    "Chances",
    "Check",
    "Comparison",
    "ConflictError",
    "Decision",
    "Explanation",
    "Export",
    "Group",
    "Interview",
    "MaxRegrets",
    "MinimaxRegret",
    "Mistakes",
    "PlanMinimaxRegret",
    "PlanRegret",
    "Plans",
    "Problem",
    "ProblemError",
    "Profile",
    "Question",
    "QuestionRanking",
    "Range",
    "Recommendation",
    "Regret",
    "RegretCurve",
    "RegretModel",
    "Report",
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
    "best_outcome",
    "better_outcome",
    "check",
    "cp_net",
    "decide",
    "export_model",
    "from_gai",
    "from_objectives",
    "group",
    "influence_diagram",
    "init",
    "load",
    "make_report",
    "profile",
    "rank_questions",
    "simulate",
    "to_normalized",
    "to_quantified",
    "utility",
]
