"""`ucp-opt solve`."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import printable
from ucp_opt.cli.common import add_problem, open_model, say, show

if TYPE_CHECKING:
    from ucp_opt.regret_model import RegretModel


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--all", action="store_true", help="also find every action's max regret")
    parser.add_argument(
        "--csv", action="store_true", help="print the ranking as CSV; without --all, its first row"
    )
    parser.add_argument(
        "--time-limit", metavar="SECONDS", help="among plans, stop then with the best so far"
    )
    parser.add_argument(
        "--gap", metavar="G", help="among plans, stop once the bounds are this close, such as 5%%"
    )


def run(args: argparse.Namespace) -> None:
    if args.csv and args.json:
        raise ProblemError("choose one of --csv and --json")
    model = open_model(args)
    from ucp_opt.regret_model import search_of
    from ucp_opt.report.profile import profile

    best = model.minimax_regret(time_limit=args.time_limit, gap=args.gap)
    if getattr(best, "unproved", None):  # anything more would start the search again
        if args.csv or args.all:
            say("The ranking is left out, since the search was stopped.")
        show(args, best)
        return
    if args.csv:
        from ucp_opt.io.tables.csv_writer import csv_text
        from ucp_opt.report.ranking import ranking_table

        print(csv_text(ranking_table(model, None if args.all else 1)), end="")
        return
    others = [model.max_regrets()] if args.all else []
    best = replace(best, lp_solves=model.lp_solves)
    # A plan's own result already says what it is.
    levels = [] if search_of(model).choices.is_pool else [profile(model)]
    if args.json:
        show(args, best, *others, *levels)
    else:
        show(args, best, *levels, *others)
        if premise := _premise(model, best.action):
            print(f"\n{printable(premise)}")


def _premise(model: "RegretModel", action: str) -> str:
    """What the exact result takes for granted, and whether `ask` would recommend another."""
    from ucp_opt.regret_model import search_of

    answered = search_of(model).has_answers
    if not model.mistakes:
        return "This assumes that every answer is right. See --mistakes." * answered
    said = ["This assumes that every answer kept is right."] * answered
    try:
        likelier = model.recommendation().recommended
    except ProblemError:  # too large to sample, which does not touch the exact result
        likelier = action
    if likelier != action:
        said.append(
            f"{action} has the least worst case, but {likelier} has the least expected loss, so "
            "ask and report recommend that. See `ucp-opt chances`."
        )
    return " ".join(said)
