"""`ucp-opt ask`: the interview, in a terminal."""

import argparse
import shutil
import sys
import textwrap
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ConflictError, ProblemError
from ucp_opt.base.formatting import amount
from ucp_opt.base.names import Names, fold, printable
from ucp_opt.cli.common import add_problem, answer_file, open_problem, say, show_json
from ucp_opt.cli.questions import add_kinds

if TYPE_CHECKING:
    from ucp_opt.definition.questions import Question
    from ucp_opt.elicitation.interview import Interview

_COMMANDS = {
    "same": ("=", "same", "about the same"),
    "skip": ("s", "skip"),
    "undo": ("u", "undo"),
    "quit": ("q", "quit", "exit"),
}
_BAR = 20  # characters


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_settings(parser, max_questions=None)
    parser.add_argument(
        "--strategy", default="sampling", help="sampling (the default), greedy, lookahead or random"
    )
    parser.add_argument("--undo", action="store_true", help="first take back the last saved reply")


def add_settings(parser: argparse.ArgumentParser, max_questions: int | None) -> None:
    add_kinds(parser)
    parser.add_argument(
        "--threshold",
        default="1%",
        metavar="T",
        help="stop at this regret, or percentage of the utility range (default: 1%%)",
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
    from ucp_opt.elicitation.interview import Interview
    from ucp_opt.regret_model import RegretModel

    model = RegretModel(open_problem(args), args.solver, dict(args.solver_option))
    at_first = model.minimax_regret().regret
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
    elif count := _answered(interview):
        say(f"Resuming with {count} saved answer{'s' * (count != 1)} from {answers.path}.")
    else:
        say(f"Each answer is saved at once in {answers.path}.")

    terminal = _Terminal(interview, at_first, args.json)
    if args.undo:
        terminal.undo()
    reason = terminal.converse()
    terminal.conclude(reason, saved=not args.no_answers)
    if args.json:
        result = model.minimax_regret().to_dict()
        show_json(result | {"answers": _answered(interview), "stop_reason": reason})


def _answered(interview: "Interview") -> int:
    return sum(saved.constrains for saved in interview.history)


class _Terminal:
    """Reads whole lines, so that it also serves a pipe or a screen reader."""

    def __init__(self, interview: "Interview", at_first: float, json_out: bool) -> None:
        self.interview, self.at_first = interview, at_first
        self.out = sys.stderr if json_out else sys.stdout

    def write(self, text: str = "", label: str = "") -> None:
        width = max(min(shutil.get_terminal_size().columns, 100) - 1, 30)
        text, label = printable(" ".join(text.split())), printable(label)
        indent = " " * len(label)
        lines = textwrap.wrap(
            text, width, initial_indent=label, subsequent_indent=indent, break_on_hyphens=False
        )
        print("\n".join(lines) or label, file=self.out, flush=True)

    def amount(self, utility: float) -> str:
        return amount(utility, self.interview.model.problem.normalized)

    def converse(self) -> str:
        """Put questions until the interview ends, and return why it did."""
        if title := self.interview.model.problem.title:
            self.write()
            self.write(title)
        while question := self.interview.next_question():
            self.show_standing()
            self.show(question)
            if not self.take_reply(question):
                return "the respondent quit"
        return str(self.interview.stop_reason)

    def show_standing(self) -> None:
        result = self.interview.model.minimax_regret()
        filled = min(max(round(_BAR * result.regret / self.at_first), 1), _BAR)
        self.write()
        self.write(f"Recommended so far: {result.action}")
        self.write(
            f"Regret [{'#' * filled}{'.' * (_BAR - filled)}] at most {self.amount(result.regret)},"
            f" aiming at {self.amount(self.interview.threshold)}"
        )

    def show(self, question: "Question") -> None:
        from ucp_opt.elicitation.kinds.cuts import heading

        self.write()
        self.write(heading(question), f"Question {len(self.interview.history) + 1}. ")
        for key, name in _keys(question).items():
            text = question.answers[name].text
            self.write(text if key == name else f"{name}: {text}" if text else name, f"  {key}) ")

    def take_reply(self, question: "Question") -> bool:
        """Read lines until one is a reply. Returns whether to go on."""
        from ucp_opt.elicitation.interview import boundary

        keys = _keys(question)
        same = ", = (about the same)" if boundary(self.interview.model, question) else ""
        prompt = f"Answer {', '.join(keys)}{same}, s (skip), u (undo) or q (quit): "
        while (line := self.read(prompt)) is not None:
            name = _answer_meant(question, line)
            command = next((c for c, words in _COMMANDS.items() if fold(line) in words), None)
            if name is not None:
                try:
                    self.interview.answer(question, name)
                except ConflictError as error:
                    say(f"That contradicts what is known: {error}")
                    continue
            elif command == "same" and same:
                self.interview.about_the_same(question)
            elif command == "skip":
                self.interview.skip(question)
            elif command == "undo":
                self.undo()
            elif command == "quit":
                break
            else:
                self.write(f'"{line}" is not one of the answers.' if line else "Type an answer.")
                continue
            return True
        return False

    def read(self, prompt: str) -> str | None:
        """A line, or None at the end of input or on Ctrl-C."""
        try:
            print(printable(prompt), end="", file=self.out, flush=True)
            line = sys.stdin.readline() if sys.stdin else ""
        except KeyboardInterrupt:
            line = ""
        except UnicodeDecodeError:
            line = "?\n"
        if not line or not sys.stdin.isatty():
            self.write(line)
        return line.strip() if line else None

    def undo(self) -> None:
        if saved := self.interview.undo():
            self.write(f'Took back "{saved.answer or "skip"}" for: {saved.text or saved.name}')
        else:
            self.write("There is nothing to undo.")

    def conclude(self, reason: str, saved: bool) -> None:
        from ucp_opt.elicitation.strategies import Stop

        result, count = self.interview.model.minimax_regret(), _answered(self.interview)
        self.write()
        self.write(f"Stopped after {count} answer{'s' * (count != 1)}: {reason}.")
        self.write(f"Recommended: {result.action}")
        fall = f", down from {self.amount(self.at_first)}" if count else ""
        self.write(f"Its regret is at most {self.amount(result.regret)}{fall}.")
        if reason == Stop.EXHAUSTED:
            self.write("Other --kinds of question may lower it further.")
        elif saved and reason not in (Stop.THRESHOLD, Stop.COST):
            self.write("Run ask again to go on.")
        elif saved and count:
            self.write("To take back the last reply, run ask with --undo.")


def _keys(question: "Question") -> dict[str, str]:
    """What to type for each answer: its name if that is a letter or a number, else its place."""
    names = list(question.answers)
    short = all(len(name) == 1 for name in names) or any(name.isdecimal() for name in names)
    if short and not any(map(_is_command_key, names)):
        return dict(zip(names, names, strict=True))
    return _by_place(names)


def _by_place(names: list[str]) -> dict[str, str]:
    return {str(place): name for place, name in enumerate(names, 1)}


def _is_command_key(text: str) -> bool:
    return any(fold(text) == words[0] for words in _COMMANDS.values())


def _answer_meant(question: "Question", line: str) -> str | None:
    names, keys = list(question.answers), _keys(question)
    if line in keys or _is_command_key(line):
        return keys.get(line)
    if (position := Names(names).get(line)) is not None:
        return names[position]
    return None if any(name.isdecimal() for name in names) else _by_place(names).get(line)
