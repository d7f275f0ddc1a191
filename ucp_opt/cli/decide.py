"""`ucp-opt decide`: the best action under known utilities, by stages."""

import argparse

from ucp_opt.cli.common import add_problem, open_problem, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser, solves=False)
    parser.add_argument("--all", action="store_true", help="add every action's expected utility")
    parser.add_argument(
        "--tolerance",
        type=float,
        default=0.0,
        metavar="LOSS",
        help="stop once the possible loss is under this much utility (default: 0)",
    )


def run(args: argparse.Namespace) -> None:
    from ucp_opt.known.staged import decide

    show(args, decide(open_problem(args), args.tolerance, all_actions=args.all))
