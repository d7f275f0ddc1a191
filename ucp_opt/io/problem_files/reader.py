"""Reading a whole problem from plain data, with all its mistakes reported together."""

from collections.abc import Callable
from typing import Any, TypeVar

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.base.names import Names, fold
from ucp_opt.base.numbers import parse_number
from ucp_opt.base.values import is_absent, is_empty, number, shown, text
from ucp_opt.definition.definition import Definition
from ucp_opt.definition.mistakes import read_mistakes
from ucp_opt.definition.questions import Answer, Question
from ucp_opt.definition.requirements import CHOICES, Choose, Requirement
from ucp_opt.definition.screening import Excluded, screen
from ucp_opt.definition.translator import Translator
from ucp_opt.io.problem_files.read_actions import read_actions
from ucp_opt.io.problem_files.read_network import NetworkReader
from ucp_opt.io.problem_files.read_requirements import RequirementReader
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.language.notations import statement_text
from ucp_opt.language.statements import parse_statement

T = TypeVar("T")

FORMAT = 1
KEYS = (
    *("format", "title", "attributes", "actions", "catalog", "weights", "normalize"),
    *("constraints", "questions", "bayes_net", "require", "columns", "choose", "mistakes"),
    "$schema",
)
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def read_problem(data: Any, place: Location) -> Definition:
    if is_empty(data) or (isinstance(data, dict) and not data):
        raise place.error('the problem is empty. It needs at least "attributes"')
    return _Reader(data, place).read()


def _truth(value: Any, what: str) -> bool:
    truth = _TRUTHS.get(fold(text(value, what)))
    if truth is None:
        raise ProblemError(f"{what} is {shown(value)}. Write true or false")
    return truth


def _choice(value: Any) -> Choose:
    return CHOICES[Names(CHOICES).find(text(value, '"choose"'), '"choose"', "choice")]


class _Reader:
    def __init__(self, data: Any, place: Location) -> None:
        self.errors = ErrorList()
        self.document = Section(data, place, "the problem", KEYS, self.errors)
        self.cautions: list[str] = []
        self.terms: Translator | None = None
        self.requirements: dict[str, Requirement] = {}

    def caution(self, place: Location, message: str) -> None:
        """Hold a warning until the problem is known to have no mistakes, which come first."""
        self.cautions.append(place.locate(message))

    def read(self) -> Definition:
        self._check_format()
        title = ""
        if not is_empty(self.document.get("title")):
            with self.errors.at(self.document.at("title")):
                title = text(self.document.get("title"), '"title"')
        mistakes = self._optional("mistakes", read_mistakes)
        choose = self._optional("choose", _choice)
        required = self._read_terms(choose)
        constraints = {}
        for name, value, place in self._entries("constraints"):
            constraints[name] = self._statement(value, place, f'constraint "{name}"')
        questions = {}
        for name, value, place in self._entries("questions"):
            with self.errors.at(place, f'question "{name}"'):
                questions[name] = self._question(name, value, place)
        self.errors.raise_any()
        assert self.terms is not None and required is not None
        for message in self.cautions:
            warn(message)
        actions, excluded = self.terms.actions, Excluded()
        if choose in (None, "one"):
            actions, excluded = screen(actions, list(self.requirements.values()))
        return Definition(
            title,
            self.terms,
            constraints,
            questions,
            choose or "one",
            mistakes,
            self.requirements,
            {name: tuple(values) for name, values in required.columns.items()},
            actions,
            excluded,
            required.skipped(),
        )

    def _optional(self, key: str, read: Callable[[Any], T]) -> T | None:
        """A key's value, or None if it is absent or at fault."""
        if not is_absent(value := self.document.get(key)):
            with self.errors.at(self.document.at(key)):
                return read(value)
        return None

    def _check_format(self) -> None:
        """Raise at once: a newer format's keys would only look like more mistakes."""
        written, place = self.document.get("format", FORMAT), self.document.at("format")
        version = parse_number(written)
        if version == FORMAT:
            return
        if version is not None and version > FORMAT:
            raise place.error(
                f"format {version:g} is newer than this ucp-opt, which reads format {FORMAT}. "
                "Upgrade ucp-opt"
            )
        raise place.error(f'"format" must be {FORMAT}, but it is {shown(written)}')

    def _read_terms(self, choose: Choose | None) -> RequirementReader | None:
        """Read the network, the actions and what is required of them.

        These give the statements their meaning, as a requirement can make a row be skipped.
        """
        document, errors = self.document, self.errors
        normalize = True
        with errors.at(document.at("normalize")):
            normalize = _truth(document.get("normalize", True), '"normalize"')
        reader = NetworkReader(document, errors, self.caution)
        network = None
        with errors.at(document.at("attributes")):
            network = reader.read()
        if network is None:
            return None
        if network.quantified and "normalize" in document:
            message = '"normalize" does not apply, because the utilities are known'
            self.caution(document.at("normalize"), message)
        with errors.at(document.at("actions")):
            known = len(errors)
            required = RequirementReader(document, errors, *read_actions(network, document, errors))
            # After a mistake in the actions or in "choose", a sound requirement could be blamed.
            if len(errors) == known and (choose or is_absent(document.get("choose"))):
                with errors.at(document.at("require")):
                    self.requirements = required.read(choose or "one", self.caution)
            if reader.sound:
                self.terms = Translator(required.actions, normalize and not network.quantified)
            return required
        return None

    def _entries(self, key: str) -> list[tuple[str, Any, Location]]:
        place, named = self.document.at(key), {}
        with self.errors.at(place):
            named = entries(self.document.get(key), place, f'"{key}"')
        return [(name, value, place / name) for name, value in named.items()]

    def _statement(self, value: Any, place: Location, subject: str) -> str:
        statement = ""
        with self.errors.at(place, subject):
            statement = statement_text(value).strip()
            if self.terms is None:
                parse_statement(statement)
            else:
                self.terms.relations(statement)
                for warning in self.terms.warnings(statement, subject):
                    self.caution(place, warning)
        return statement

    def _question(self, name: str, value: Any, place: Location) -> Question:
        if isinstance(value, Question):
            value = {"text": value.text, "answers": value.answers, "cost": value.cost}
        subject = f'question "{name}"'
        section = Section(value, place, subject, ("text", "answers", "cost"), self.errors)
        listed = section.at("answers")
        written = entries(section.get("answers"), listed, f'"answers" of {subject}')
        answers = {
            key: self._answer(answer, listed / key, f'{subject}, answer "{key}"')
            for key, answer in written.items()
        }
        if not answers:
            raise ProblemError('it needs "answers", each a name and a statement')
        cost = 0.0
        with self.errors.at(section.at("cost"), subject):
            cost = number(section.get("cost", 0), '"cost"')
            if cost < 0:
                raise ProblemError(f'"cost" cannot be negative, but it is {cost:g}')
        return Question(name, text(section.get("text", name), '"text"'), answers, cost)

    def _answer(self, value: Any, place: Location, subject: str) -> Answer:
        if isinstance(value, Answer):
            value = {"constraint": value.constraint, "text": value.text}
        if not isinstance(value, dict):
            return Answer(self._statement(value, place, subject))
        section = Section(value, place, subject, ("constraint", "text"), self.errors)
        statement = self._statement(section.get("constraint"), section.at("constraint"), subject)
        words = section.get("text")
        return Answer(statement, "" if is_empty(words) else text(words, '"text"'))
