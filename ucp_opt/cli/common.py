"""What the commands share: the usual arguments, opening a problem, and printing."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import printable

if TYPE_CHECKING:
    from ucp_opt.base.results import Result
    from ucp_opt.elicitation.answers import AnswerFile
    from ucp_opt.problem import Problem
    from ucp_opt.regret_model import RegretModel


def add_problem(parser: argparse.ArgumentParser, solves: bool = True) -> None:
    parser.add_argument("file", type=Path, help="the problem, in YAML or JSON")
    parser.add_argument("--json", action="store_true", help="print one JSON value")
    if solves:
        add_solver(parser)
    answers = parser.add_mutually_exclusive_group()
    answers.add_argument(
        "--answers", type=Path, metavar="FILE", help="saved answers (default: NAME.answers.yaml)"
    )
    answers.add_argument("--no-answers", action="store_true", help="leave saved answers out")


def add_solver(parser: argparse.ArgumentParser) -> None:
    """The flags that `new_model` reads."""
    parser.add_argument("--solver", help="glpk (the default), highs, or any solver of Pyomo's")
    parser.add_argument(
        "--solver-option",
        action="append",
        default=[],
        type=_option,
        metavar="NAME=VALUE",
        help="an option for the solver; may be repeated",
    )
    parser.add_argument(
        "--mistakes",
        metavar="M",
        help="how the respondent errs: none, typical or blur=3%%,slips=5%% (default: the file's)",
    )


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, not {text!r}")
    for number in (int, float):
        try:
            return name, number(value)
        except ValueError:
            continue
    return name, value


def open_problem(args: argparse.Namespace) -> "Problem":
    from ucp_opt.problem import load

    problem = load(args.file)
    if excluded := problem.excluded.sentence():
        say(excluded)
    return problem


def new_model(args: argparse.Namespace, problem: "Problem") -> "RegretModel":
    """A model without answers, as the flags of `add_solver` ask for it."""
    from ucp_opt.regret_model import RegretModel

    return RegretModel(problem, args.solver, dict(args.solver_option), mistakes=args.mistakes)


def open_model(args: argparse.Namespace, problem: "Problem | None" = None) -> "RegretModel":
    """The problem's model, with its saved answers."""
    model = new_model(args, open_problem(args) if problem is None else problem)
    if not args.no_answers:
        _apply_answers(args, model)
    return model


def answer_file(args: argparse.Namespace) -> "AnswerFile":
    from ucp_opt.elicitation.answers import AnswerFile

    return AnswerFile(args.answers) if args.answers else AnswerFile.beside(args.file)


def _apply_answers(args: argparse.Namespace, model: "RegretModel") -> None:
    from ucp_opt.belief.recommendation import doubts_in_words

    if args.answers and not args.answers.exists():
        raise ProblemError(
            f"{args.answers}: there is no such answer file. `ucp-opt ask` starts one"
        )
    answers = answer_file(args)
    if answers.path.exists():
        count = len(answers.apply(model))
        say(f"Using {count} saved answer{'s' * (count != 1)} from {answers.path}.")
        if aside := model.set_aside:
            say(doubts_in_words(aside, ())[0])
        elif count and not model.mistakes:
            say("The result assumes that each is right. --mistakes typical allows for mistakes.")


def show(args: argparse.Namespace, *results: "Result") -> None:
    """Print results one after another, or as one JSON object."""
    if args.json:
        show_json({key: value for result in results for key, value in result.to_dict().items()})
    else:
        print(*results, sep="\n\n")


def show_json(fields: dict[str, Any]) -> None:
    print(json.dumps(fields, indent=2))


def say(message: str) -> None:
    """Print a message to standard error."""
    print(*map(printable, message.split("\n")), sep="\n", file=sys.stderr)
