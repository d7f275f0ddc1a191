"""`ucp-opt group`: one choice from several respondents' answers."""

import argparse
from pathlib import Path

from ucp_opt.cli.common import add_solver, open_problem, show


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="the problem, in YAML or JSON")
    add("answers", type=Path, nargs="+", metavar="ANSWERS", help="each respondent's answers file")
    add("--top", type=int, metavar="N", help="how many leading actions to rank")
    add("--json", action="store_true", help="print one JSON value")
    add_solver(parser)


def run(args: argparse.Namespace) -> None:
    from ucp_opt.elicitation.groups import group

    settings = {"solver": args.solver, "options": dict(args.solver_option), "top": args.top}
    show(args, group(open_problem(args), args.answers, mistakes=args.mistakes, **settings))
