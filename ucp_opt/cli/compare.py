"""`ucp-opt compare`."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--top", type=int, metavar="N", help="only the N leaders (default: 8, or all with --json)"
    )


def run(args: argparse.Namespace) -> None:
    from ucp_opt.regret.comparison import SHOWN_ACTIONS

    top = SHOWN_ACTIONS if args.top is None and not args.json else args.top
    show(args, open_model(args).compare(top))
