"""`ucp-opt questions`: questions by minimax improvement."""

import argparse

from ucp_opt.cli.common import add_problem, open_model, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_kinds(parser)


def add_kinds(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--kinds",
        metavar="K,..",
        help="any of tradeoff, gamble, actions, bound, ratio, and stated for the file's questions",
    )


def run(args: argparse.Namespace) -> None:
    from ucp_opt.elicitation.situation import rank_questions

    show(args, rank_questions(open_model(args), kinds=args.kinds))
