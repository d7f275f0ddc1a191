"""`ucp-opt explain`."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, show, show_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--action", help="whose max regret (default: the recommended action's)")
    parser.add_argument(
        "--curve",
        metavar="CONSTRAINT",
        help="also trace minimax regret as this constraint's limit moves; a name or a statement",
    )


def run(args: argparse.Namespace) -> None:
    model = open_model(args)
    curves = [] if args.curve is None else [model.regret_curve(args.curve)]
    explanation = model.explain(args.action)
    if args.json and curves:
        show_json(explanation.to_dict() | {"curve": curves[0].to_dict()})
    else:
        show(args, explanation, *curves)
