"""`ucp-opt simulate`: interviews with simulated respondents."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.cli.ask import add_settings
from ucp_opt.cli.common import add_problem, open_model, show

if TYPE_CHECKING:
    from ucp_opt.regret_model import RegretModel


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_settings(parser, max_questions=100)
    who = parser.add_mutually_exclusive_group()
    who.add_argument(
        "--respondents", type=int, default=10, metavar="N", help="how many to draw (default: 10)"
    )
    who.add_argument(
        "--weights", type=Path, metavar="FILE", help="one respondent's weights, or a list of such"
    )
    parser.add_argument(
        "--strategies",
        default="sampling,greedy,random",
        metavar="S,..",
        help="any of sampling, greedy, lookahead and random (default: all but lookahead)",
    )
    parser.add_argument(
        "--errs",
        metavar="M",
        help="how the respondents really err, written as for --mistakes (default: as it expects)",
    )
    parser.add_argument("--workers", type=int, default=1, metavar="N", help="processes to use")
    parser.add_argument("--csv", action="store_true", help="print every run as CSV")


def run(args: argparse.Namespace) -> None:
    from ucp_opt.base.results import main_table
    from ucp_opt.elicitation.simulation import simulate
    from ucp_opt.io.tables.csv_writer import csv_text

    if args.csv and args.json:
        raise ProblemError("choose one of --csv and --json")
    model = open_model(args)
    result = simulate(
        model,
        _read_respondents(model, args.weights) if args.weights else args.respondents,
        strategies=args.strategies,
        kinds=args.kinds,
        threshold=args.threshold,
        max_questions=args.max_questions,
        seed=args.seed,
        workers=args.workers,
        errs=args.errs,
    )
    if args.csv:
        print(csv_text(main_table(result)), end="")
    else:
        show(args, result)


def _read_respondents(model: "RegretModel", path: Path) -> list[Any]:
    """The file's respondents, checked here so that a mistake is reported with its line."""
    from ucp_opt.elicitation.respondents import read_weights
    from ucp_opt.io.text.documents import read_document

    data, place = read_document(path)
    listed = isinstance(data, list) and bool(data)
    respondents = data if listed else [data]
    for position, weights in enumerate(respondents):
        read_weights(model, weights, place / position if listed else place)
    return respondents
