"""The conversation of `ucp-opt ask`."""

import shutil
import sys
from collections.abc import Iterable

from ucp_opt.base.errors import ConflictError
from ucp_opt.base.formatting import amount, counted
from ucp_opt.base.names import Names, fold, printable
from ucp_opt.belief.recommendation import doubts_in_words, rounded_up
from ucp_opt.cli.common import say
from ucp_opt.definition.questions import Question, supposition
from ucp_opt.elicitation.interview import Interview, boundary
from ucp_opt.elicitation.replies import ABOUT_THE_SAME, SavedAnswer
from ucp_opt.elicitation.standing import standing_of
from ucp_opt.elicitation.strategies import Stop
from ucp_opt.report.profile import profile

_COMMANDS = {
    "same": ("=", "same", "about the same"),
    "skip": ("s", "skip"),
    "undo": ("u", "undo"),
    "review": ("r", "review", "list"),
    "withdraw": ("w", "withdraw"),
    "help": ("?", "help"),
    "quit": ("q", "quit", "exit"),
}
_BAR = 20  # characters
_HELP = {
    "=": "The two are about the same to you.",
    "s": "Skip a question that you cannot judge. It is not put again.",
    "u": "Undo your last reply.",
    "r": "Review: list your replies, and change or withdraw any of them.",
    "q": "Quit. The same command goes on from here.",
}


def answered(interview: Interview) -> int:
    return sum(saved.constrains for saved in interview.history)


class Terminal:
    """Reads whole lines, so that it also serves a pipe or a screen reader."""

    def __init__(self, interview: Interview, json_out: bool) -> None:
        self.interview, self.at_first = interview, interview.loss_at_first
        self.out = sys.stderr if json_out else sys.stdout

    def write(self, text: str | Iterable[str] = "", label: str = "") -> None:
        """Wrap text between its words or, if it comes in pieces, between those."""
        width = max(min(shutil.get_terminal_size().columns, 100) - 1, 30)
        label = printable(label)
        lines: list[list[str]] = [[]]
        for piece in text.split() if isinstance(text, str) else text:
            words = printable(" ".join(piece.split()))
            for part in words.split() if len(label + words) > width else [words]:
                if lines[-1] and len(label + " ".join([*lines[-1], part])) > width:
                    lines.append([])
                lines[-1].append(part)
        indent = "\n" + " " * len(label)
        print(label + indent.join(map(" ".join, lines)), file=self.out, flush=True)

    def amount(self, utility: float) -> str:
        return amount(utility, self.interview.model.problem.normalized)

    def converse(self) -> str:
        """Put questions until the interview ends, and return why it did."""
        if title := self.interview.model.problem.title:
            self.write()
            self.write(title)
        while question := self.interview.next_question():
            self.show_standing()
            if any(saved.text == question.text for saved in self.interview.history):
                self.write("This question comes again, as its answer fits the others badly.")
            self.show(question, f"Question {len(self.interview.history) + 1}. ")
            if not self.take_reply(question):
                return "the respondent quit"
        return str(self.interview.stop_reason)

    def show_standing(self) -> None:
        interview, model = self.interview, self.interview.model
        loss, aim = interview.loss, self.amount(interview.threshold)
        filled = max(round(_BAR * loss / max(self.at_first, loss)), 1)
        bar = f"[{'#' * filled}{'.' * (_BAR - filled)}]"
        self.write()
        if model.mistakes:  # naming the leader would sway the answers
            self.write(f"Likely loss {bar} {self.amount(rounded_up(loss))}, aiming at {aim}")
        else:
            self.write(f"Recommended so far: {model.minimax_regret().action}")
            self.write(f"Regret {bar} at most {self.amount(loss)}, aiming at {aim}")

    def show(self, question: Question, label: str) -> None:
        self.write()
        self.write([*supposition(question.supposed), *question.prompt.split()], label)
        for key, name in _keys(question).items():
            words = question.answers[name].phrases()
            self.write(words if key == name else [name + ":" * bool(words), *words], f"  {key}) ")

    def offer(self, question: Question, rest: str) -> tuple[str, bool]:
        """The prompt for an answer, and whether "about the same" is one."""
        same = boundary(self.interview.model, question) is not None
        return f"Answer {', '.join(_keys(question))}{', = (about the same)' * same}, {rest}: ", same

    def take_reply(self, question: Question) -> bool:
        """Read lines until one is a reply. Returns whether to go on."""
        prompt, same = self.offer(question, "s (skip), u (undo), ? (help) or q (quit)")
        while (line := self.read(prompt)) is not None:
            name, command = _answer_meant(question, line), _command(line)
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
            elif command == "review":
                self.review()
            elif command == "help":
                self.help(question)
                continue
            elif command == "quit":
                break
            else:
                self.write(f'"{line}" is not one of the answers.' if line else "Type an answer.")
                continue
            return True
        return False

    def help(self, question: Question) -> None:
        effect = "Each rules out some priorities, until one action is safe to choose."
        if self.interview.model.mistakes:
            effect = (
                "A close call or a slip does little harm: all your answers are weighed together."
            )
        self.write(f"Give the answer that is true for you. There is no right one. {effect}")
        self.write("Give that answer.", f"  {', '.join(_keys(question))}  ")
        for key, meaning in _HELP.items():
            self.write(meaning, f"  {key}  ")
        for attribute in self.interview.model.problem.network.attributes:
            if attribute.description:
                self.write(f"{attribute.title}: {attribute.description}")

    def review(self) -> None:
        """List the replies, and let the respondent change one."""
        replies = {str(n): saved for n, saved in enumerate(self.interview.history, 1)}
        if not replies:
            self.write("There is no reply to review yet.")
            return
        self.write()
        notes = dict.fromkeys(self.interview.doubtful, " (doubtful: it fits the others badly)")
        notes |= dict.fromkeys(self.interview.set_aside, " (set aside: it contradicts the others)")
        for number, saved in replies.items():
            self.write(saved.text or saved.constraint or saved.name, f"{number:>3}. ")
            self.write(
                f"You said: {saved.answer or saved.status}{notes.get(saved.name, '')}", "     "
            )
        while line := self.read("Type a number to change or withdraw that reply, or just Enter: "):
            if line in replies:
                self.revise(replies[line], f"Question {line}. ")
                return
            self.write(f'"{line}" is not one of the numbers.')

    def revise(self, saved: SavedAnswer, label: str) -> None:
        question, rest = (
            self.interview.question_of(saved.name),
            "w (withdraw), or just Enter to keep it",
        )
        prompt, same = f"Type {rest}: ", False
        if question:
            self.show(question, label)
            prompt, same = self.offer(question, rest)
        while line := self.read(prompt):
            name = _answer_meant(question, line) if question else None
            name = ABOUT_THE_SAME if same and _command(line) == "same" else name
            if name is not None:
                try:
                    self.interview.change(saved.name, name)
                except ConflictError as error:
                    say(f"That contradicts your other answers: {error}")
                    continue
                self.write(f'Changed to "{name}".')
                return
            if _command(line) == "withdraw":
                self.interview.withdraw(saved.name)
                self.write("Withdrawn.")
                return
            self.write(f'"{line}" is not one of the answers.')

    def read(self, prompt: str) -> str | None:
        """A line, or None at the end of input or on Ctrl-C."""
        try:
            print(printable(prompt), end="", file=self.out, flush=True)
            line = sys.stdin.readline() if sys.stdin else ""
        except KeyboardInterrupt:
            line = ""
        except UnicodeDecodeError:
            line = "\ufffd\n"
        if not line or not sys.stdin.isatty():
            self.write(line)
        return line.strip() if line else None

    def undo(self) -> None:
        if saved := self.interview.undo():
            self.write(f'Took back "{saved.answer or "skip"}" for: {saved.text or saved.name}')
        else:
            self.write("There is nothing to undo.")

    def doubts(self) -> list[str]:
        """The answers in doubt, by the numbers that the review gives them and by name."""
        history = enumerate(self.interview.history, 1)
        labels = {saved.name: f"answer {number} ({saved.name})" for number, saved in history}
        names = self.interview.set_aside, self.interview.doubtful
        return doubts_in_words(*([labels[name] for name in each] for each in names))

    def conclude(self, reason: str, saved: bool) -> None:
        model, count = self.interview.model, answered(self.interview)
        result = model.recommendation()
        why = reason.replace("the regret", "the likely loss") if model.mistakes else reason
        self.write()
        self.write(f"Stopped after {counted(count, 'answer')}: {why}.")
        self.write(f"Recommended: {result.recommended}")
        if model.mistakes:
            for sentence in (*result.sentences(), *self.doubts()):
                self.write(sentence)
        else:
            fall = f", down from {self.amount(self.at_first)}" if count else ""
            self.write(f"Its regret is at most {self.amount(result.worst_loss)}{fall}.")
            if count:
                self.write("That assumes that each answer is right.")
        print("", profile(model, result.recommended), "", sep="\n", file=self.out)
        standing = standing_of(self.interview.model, self.interview.threshold)
        if standing.close_enough:
            self.write(f"The choice is {'settled' if standing.settled else 'close enough'}.")
        if standing.fitting is not None:
            finer = self.amount(standing.fitting)
            self.write(f"The choice is still open. To go on, run ask with --threshold {finer}.")
        elif reason == Stop.EXHAUSTED:
            self.write("Other --kinds of question may lower it further.")
        elif saved and reason not in (Stop.THRESHOLD, Stop.COST, Stop.COUNTS):
            self.write("Run ask again to go on.")
        elif saved and count:
            self.write("To change a reply, run ask with --review, or with --undo for the last.")


def _keys(question: Question) -> dict[str, str]:
    """What to type for each answer: its name if that is a letter or a number, else its place."""
    names = list(question.answers)
    short = all(len(name) == 1 for name in names) or any(name.isdecimal() for name in names)
    if short and not any(map(_is_command_key, names)):
        return dict(zip(names, names, strict=True))
    return _by_place(names)


def _by_place(names: list[str]) -> dict[str, str]:
    return {str(place): name for place, name in enumerate(names, 1)}


def _command(line: str) -> str | None:
    return next((command for command, words in _COMMANDS.items() if fold(line) in words), None)


def _is_command_key(text: str) -> bool:
    """Whether an answer of this name must give way. The later commands give way themselves."""
    return any(fold(text) == _COMMANDS[command][0] for command in ("same", "skip", "undo", "quit"))


def _answer_meant(question: Question, line: str) -> str | None:
    names, keys = list(question.answers), _keys(question)
    if line in keys or _is_command_key(line):
        return keys.get(line)
    if (position := Names(names).get(line)) is not None:
        return names[position]
    return None if any(name.isdecimal() for name in names) else _by_place(names).get(line)
