"""`ucp-opt best`: the best outcome, with some levels given."""

import argparse
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ProblemError
from ucp_opt.cli.common import add_problem, open_problem, show

if TYPE_CHECKING:
    from ucp_opt.network.network import Network


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser, solves=False)
    parser.add_argument(
        "--given",
        action="extend",
        nargs="+",
        default=[],
        metavar="ATTRIBUTE=LEVEL",
        help="levels that the outcome must have; may be repeated",
    )


def run(args: argparse.Namespace) -> None:
    from ucp_opt.known.outcomes import best_outcome

    problem = open_problem(args)
    given: dict[str, str] = {}
    for written in args.given:
        for name, level in _levels(written, problem.network):
            if given.setdefault(name, level) != level:
                raise ProblemError(f'--given sets {name} to both "{given[name]}" and "{level}"')
    show(args, best_outcome(problem, given))


def _levels(written: str, network: "Network") -> list[tuple[str, str]]:
    """One attribute and level just as they are named, or some as a statement spells them."""
    from ucp_opt.language.statements import parse_expression

    splits = [(written[:at], written[at + 1 :]) for at, char in enumerate(written) if char == "="]
    if not splits:
        raise ProblemError(f'--given takes ATTRIBUTE=LEVEL, but "{written}" has no "="')
    for name, level in splits:
        x = network.names.get(name)
        if x is not None and network.attributes[x].level_names.get(level) is not None:
            return [(name, level)]
    try:
        (term,) = parse_expression(f"u(best, {written})").terms
    except (ProblemError, ValueError):
        return splits[:1]  # looking these up gives the clearer message
    return list(term.levels)
