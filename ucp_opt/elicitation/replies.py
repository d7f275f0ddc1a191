"""One saved reply, and what it still says after an edit to it or to the problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, fold, listing
from ucp_opt.definition.questions import Answer, Question
from ucp_opt.elicitation.fingerprint import fingerprint
from ucp_opt.language.statements import parse_sides, parse_statement
from ucp_opt.problem import Problem

ANSWERED, SAME, SKIPPED, UNDONE = STATUSES = "answered", "same", "skipped", "undone"
ABOUT_THE_SAME = "about the same"
# The two answers of each generated kind, whose statements have >= and <= between the same sides.
_SIDES = dict.fromkeys(("tradeoff", "gamble", "actions"), ("A", "B"))
_SIDES |= dict.fromkeys(("bound", "ratio"), ("yes", "no"))


@dataclass(frozen=True)
class SavedAnswer:
    """One reply, as an answers file holds it.

    Attributes:
        name: The name of its constraint.
        question: The name of its question.
        kind: The kind of its question.
        text: The whole question in words.
        answer: The name of the answer given.
        constraint: That answer's statement.
        status: `answered`, `same` (for "about the same"), `skipped` or `undone`.
        time: When it was given, in UTC.
        meaning: A digest of what the statement's terms stood for at that time.
        prompt: A generated question without its options.
        options: The words for each answer of a generated question.
        constraint_of: For a question that is neither generated nor in the problem, the answer for
            which `constraint` was written.
    """

    name: str
    question: str = ""
    kind: str = "stated"
    text: str = ""
    answer: str = ""
    constraint: str = ""
    status: str = ANSWERED
    time: str = ""
    meaning: str = ""
    prompt: str = ""
    options: Mapping[str, str] = field(default_factory=dict, hash=False)
    constraint_of: str = ""

    @property
    def constrains(self) -> bool:
        """Whether the reply says anything about the weights."""
        return self.status in (ANSWERED, SAME)


def question_of(problem: Problem, saved: SavedAnswer) -> Question | None:
    """The question behind a reply, if the problem or the reply itself still tells what it was."""
    if saved.kind not in _SIDES:
        return problem.questions.get(saved.question)
    if not saved.constraint or not (saved.meaning or saved.options):
        return None  # one that was written by hand may have its sides either way round
    sides, senses = parse_sides(saved.constraint)
    if senses == ["<=", "<="] and not sides[0].terms and not sides[2].terms:
        middle = float(f"{(sides[0].constant + sides[2].constant) / 2:.12g}")
        left, right = str(sides[1]), f"{middle:.12g}"
    elif senses in ([">="], ["<="]):
        left, right = map(str, sides)
    else:
        return None
    answers = {
        name: Answer(f"{left} {sense} {right}", saved.options.get(name, ""))
        for name, sense in zip(_SIDES[saved.kind], (">=", "<="), strict=True)
    }
    return Question(saved.question, saved.text, answers, kind=saved.kind, prompt=saved.prompt)


def as_meant(problem: Problem, saved: SavedAnswer) -> SavedAnswer:
    """The reply with the statement of the answer that it names, which may have been edited.

    It raises why the reply no longer applies.
    """
    if saved.meaning and fingerprint(problem, saved.constraint) != saved.meaning:
        raise ProblemError(f'"{saved.constraint}" is about something that has changed since')
    problem.relations(saved.constraint)  # for its errors
    if saved.constraint_of and fold(saved.constraint_of) != fold(saved.answer):
        raise ProblemError(_written_for(saved, f'"{saved.constraint_of}"'))
    question = question_of(problem, saved)
    if question is None or not saved.answer:
        return saved
    names, written = list(question.answers), parse_statement(saved.constraint)
    fitting = [n for n in names if parse_statement(question.answers[n].constraint) == written]
    position = Names(names).get(saved.answer)
    if position is None:
        if fold(saved.answer) in (ABOUT_THE_SAME, SAME, "="):
            if fitting:
                raise ProblemError(_written_for(saved, f'"{fitting[0]}"'))
        elif fitting or saved.kind in _SIDES:
            raise ProblemError(f'"{saved.answer}" is none of its answers ({listing(names)})')
        return saved
    name = names[position]
    if name in fitting and saved.status == SAME:
        raise ProblemError(f'its status is "{SAME}", but its answer and constraint are "{name}"')
    if name in fitting:
        return saved
    if saved.kind not in _SIDES:
        raise ProblemError(f'the problem now gives "{name}" another statement')
    return replace(
        saved, answer=name, status=ANSWERED, constraint=question.answers[name].constraint
    )


def _written_for(saved: SavedAnswer, answer: str) -> str:
    return (
        f'it says "{saved.answer}", but its constraint was written for {answer}. '
        "Give the answer again with `ucp-opt ask`"
    )
