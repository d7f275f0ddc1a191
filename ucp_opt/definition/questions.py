"""Questions, each of whose answers adds one statement to what is known."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ucp_opt.definition.options import Detail, Option, listed
from ucp_opt.language.notations import statement_text


@dataclass(frozen=True)
class Answer:
    """One way to answer a question.

    Attributes:
        constraint: The statement that the answer makes.
        text: The words in which a person is offered it.
        option: In a generated question, the levels, amounts and chances behind `text`.
    """

    constraint: str
    text: str = ""
    option: Option | None = field(default=None, compare=False, repr=False)

    def phrases(self) -> list[str]:
        """The text in pieces, none of which should be broken across lines."""
        return self.option.phrases() if self.option else self.text.split()


@dataclass(frozen=True)
class Question:
    """A question for the decision maker.

    Attributes:
        name: What the question is known by. A generated one keeps its name at every figure.
        text: The whole question. That of a generated one ends with its options.
        answers: Each answer by its name. One may be given as just its statement.
        cost: What asking costs, in the units of regret.
        kind: `stated`, or the kind of a generated question.
        prompt: The question without its options, for a display that lists them beneath.
        supposed: The levels that hold whichever option is chosen.

    Examples:
        >>> answers = {"yes": "pi(price) >= pi(size)", "no": "pi(price) <= pi(size)"}
        >>> Question("price_first", "Does price matter more than size?", answers).answers["no"]
        Answer(constraint='pi(price) <= pi(size)', text='')
    """

    name: str
    text: str
    answers: Mapping[str, Answer]
    cost: float = 0.0
    kind: str = "stated"
    prompt: str = field(default="", compare=False, repr=False, kw_only=True)
    supposed: tuple[Detail, ...] = field(default=(), compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        answers = {
            name: answer if isinstance(answer, Answer) else Answer(statement_text(answer))
            for name, answer in self.answers.items()
        }
        object.__setattr__(self, "answers", answers)
        if not self.prompt or self.prompt not in self.text:  # `replace` may have changed the text
            object.__setattr__(self, "prompt", self.text)

    def __hash__(self) -> int:
        return hash((self.name, self.text, frozenset(self.answers.items())))


def choice(
    name: str,
    kind: str,
    prompt: str,
    first: tuple[Option, str],
    second: tuple[Option, str],
    supposed: tuple[Detail, ...] = (),
) -> Question:
    """A question between two options, each given with the expression for its utility."""
    answers = {
        "A": Answer(f"{first[1]} >= {second[1]}", str(first[0]), first[0]),
        "B": Answer(f"{first[1]} <= {second[1]}", str(second[0]), second[0]),
    }
    parts = [" ".join(supposition(supposed)), prompt]
    parts += [f"{key}: {answer.text}." for key, answer in answers.items()]
    text = " ".join(filter(None, parts))
    return Question(name, text, answers, kind=kind, prompt=prompt, supposed=supposed)


def supposition(supposed: tuple[Detail, ...]) -> list[str]:
    """The sentence that says what is supposed, in pieces that should each stay on one line."""
    return (
        ["Suppose,", "either", "way,", *listed(supposed)[:-1], f"{supposed[-1]}."]
        if supposed
        else []
    )
