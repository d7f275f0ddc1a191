"""`ucp-opt range`."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "expression", nargs="?", help='such as "ev(a) - ev(b)"; without one, every weight'
    )


def run(args: argparse.Namespace) -> None:
    model = open_model(args)
    show(args, model.weight_ranges() if args.expression is None else model.range(args.expression))
