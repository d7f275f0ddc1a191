"""`ucp-opt solve`."""

import argparse
from dataclasses import replace

from ucp_opt.cli.common import add_problem, open_model, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--all", action="store_true", help="also find every action's max regret")


def run(args: argparse.Namespace) -> None:
    model = open_model(args)
    best = model.minimax_regret()
    others = [model.max_regrets()] if args.all else []
    show(args, replace(best, lp_solves=model.lp_solves), *others)
