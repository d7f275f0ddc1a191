"""`ucp-opt check`: validates a problem, and a quantified network's preference conditions."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, open_problem, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)


def run(args: argparse.Namespace) -> int:
    from ucp_opt.checks.check import check

    problem = open_problem(args)
    needs_solver = problem.constraints or args.answers or not problem.network.quantified
    result = check(open_model(args, problem) if needs_solver else problem)
    show(args, result)
    return 0 if result.valid else 1
