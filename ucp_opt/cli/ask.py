"""`ucp-opt ask`: the interview, in a terminal."""

import argparse

from ucp_opt.base.errors import ProblemError
from ucp_opt.cli.common import add_problem, answer_file, new_model, open_problem, say, show_json
from ucp_opt.cli.questions import add_kinds


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_settings(parser, max_questions=None)
    parser.add_argument(
        "--strategy", default="sampling", help="sampling (the default), greedy, lookahead or random"
    )
    parser.add_argument("--undo", action="store_true", help="first take back the last saved reply")
    parser.add_argument(
        "--review",
        action="store_true",
        help="first list the saved replies, to change or withdraw one",
    )


def add_settings(parser: argparse.ArgumentParser, max_questions: int | None) -> None:
    add_kinds(parser)
    parser.add_argument(
        "--threshold",
        metavar="T",
        help="stop at this regret, or percentage of the utility range (default: 1%%; with "
        "mistakes it is a likely loss, and at most a tenth of that before any answer)",
    )
    parser.add_argument(
        "--max-questions",
        type=int,
        default=max_questions,
        metavar="N",
        help=f"stop after this many (default: {max_questions or 'no limit'})",
    )
    parser.add_argument("--seed", type=int, default=0, help="for the sampling (default: 0)")


def run(args: argparse.Namespace) -> None:
    from ucp_opt.cli.terminal import Terminal, answered
    from ucp_opt.elicitation.interview import Interview

    model = new_model(args, open_problem(args))
    answers = answer_file(args)
    if not answers.path.parent.is_dir():
        raise ProblemError(f"{answers.path}: its folder does not exist. Create it first")
    interview = Interview(
        model,
        args.kinds,
        args.threshold,
        strategy=args.strategy,
        answers=None if args.no_answers else answers,
        max_questions=args.max_questions,
        seed=args.seed,
    )
    if args.no_answers:
        say("Saved answers are left out, and new ones will not be saved.")
    elif count := answered(interview):
        say(f"Resuming with {count} saved answer{'s' * (count != 1)} from {answers.path}.")
    else:
        say(f"Each answer is saved at once in {answers.path}.")

    terminal = Terminal(interview, args.json)
    if args.undo:
        terminal.undo()
    if args.review:
        terminal.review()
    reason = terminal.converse()
    terminal.conclude(reason, saved=not args.no_answers)
    if args.json:
        result = model.minimax_regret().to_dict()
        if model.mistakes:
            result |= model.recommendation().to_dict()
        show_json(result | {"answers": answered(interview), "stop_reason": reason})
