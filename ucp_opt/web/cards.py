"""A question as cards whose rows line up."""

from collections.abc import Sequence
from dataclasses import dataclass

from ucp_opt.definition.options import Detail, Option, differing
from ucp_opt.definition.questions import Question
from ucp_opt.regret.choices import Choices

_SIDE_BY_SIDE = 2  # cards; more would not fit on a phone
_SHARED = 12  # attributes that are listed as alike; a longer list would bury the question


@dataclass(frozen=True)
class Cell:
    """One attribute on one card. `detail` is None where the card says nothing of it."""

    detail: Detail | None
    differs: bool = False


@dataclass(frozen=True)
class Panel:
    """One way in which an option can turn out. `chance` is None if the option has no more."""

    chance: float | None
    name: str
    cells: tuple[Cell, ...]


@dataclass(frozen=True)
class Card:
    """One answer. All the cards of a question have as many panels, with as many cells."""

    answer: str
    title: str
    panels: tuple[Panel, ...]


def cards_of(question: Question) -> list[Card]:
    """The cards, or none if the answers are only words."""
    options = [answer.option for answer in question.answers.values() if answer.option]
    if not len(options) == len(question.answers) == _SIDE_BY_SIDE:
        return []
    return [
        Card(name, option.name, _panels(option, options))
        for name, option in zip(question.answers, options, strict=True)
    ]


def shared_by(question: Question, choices: Choices) -> list[Detail]:
    """What two actions or plans have alike, or nothing if that is too much to read.

    It can decide the answer: which gears are better depends on the drive that both have.
    """
    options = [answer.option for answer in question.answers.values() if answer.option]
    named = options and all(option.branches and option.name in choices.names for option in options)
    if question.kind != "actions" or not named:
        return []
    shown = {detail.attribute for o in options for b in o.branches for detail in b.details}
    first, *others = (choices.option(choices.position(o.name)).overall() for o in options)
    alike = [d for d in first if d.attribute not in shown and all(d in own for own in others)]
    covers_supposed = {d.attribute for d in question.supposed} <= {d.attribute for d in alike}
    return alike if covers_supposed and len(alike) <= _SHARED else []


def _panels(option: Option, options: Sequence[Option]) -> tuple[Panel, ...]:
    everything = (detail for each in options for b in each.branches for detail in b.details)
    attributes = list(dict.fromkeys(detail.attribute for detail in everything))
    different = set(differing(options))
    panels = []
    for branch in option.branches:
        own = {detail.attribute: detail for detail in branch.details}
        cells = tuple(Cell(own.get(name), name in different) for name in attributes)
        panels.append(Panel(branch.chance, branch.name, cells))
    blank = Panel(None, "", (Cell(None),) * len(attributes))
    return (*panels, *[blank] * (max(len(each.branches) for each in options) - len(panels)))
