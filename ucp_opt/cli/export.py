"""`ucp-opt export`: one pair's LP, the model as LaTeX, or the network for Graphviz."""

import argparse
from pathlib import Path

from ucp_opt.cli.common import add_problem, open_model, open_problem, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="the file to write, ending in .lp, .mps, .tex or .dot",
    )
    parser.add_argument("--action", help="the chosen action (default: the recommended one)")
    parser.add_argument("--rival", help="the action it is compared with (default: its adversary)")


def run(args: argparse.Namespace) -> None:
    from ucp_opt.export.writing import export_model, format_of

    # A drawing of the network owes nothing to the constraints, which may contradict each other.
    model = open_problem(args) if format_of(args.output) == "dot" else open_model(args)
    show(args, export_model(model, args.output, args.action, args.rival))
