"""`ucp-opt chances`."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--prior",
        default="wide",
        help="wide (the default), which allows for strong tastes, or uniform, as in SMAA",
    )
    parser.add_argument(
        "--confidence",
        default="0.9",
        metavar="P",
        help="the chance that goes with the likely loss (default: 0.9)",
    )
    parser.add_argument("--seed", type=int, default=0, help="for the sampling (default: 0)")


def run(args: argparse.Namespace) -> None:
    show(args, open_model(args).chances(args.prior, args.confidence, args.seed))
