"""What a person is asked to weigh, as data. Every wording of an option is made from it."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from ucp_opt.base.formatting import chance_in_words
from ucp_opt.network.attribute import Attribute


@dataclass(frozen=True)
class Possibility:
    """A level's name or an amount, the same with its unit, and its chance."""

    level: str | float
    words: str
    chance: float = 1.0


@dataclass(frozen=True)
class Detail:
    """How one attribute turns out. It has one possibility if that is sure."""

    attribute: str
    label: str
    possibilities: tuple[Possibility, ...]

    @classmethod
    def sure(cls, attribute: Attribute, level: str | float) -> "Detail":
        return cls.of(attribute, [(level, 1.0)])

    @classmethod
    def of(cls, attribute: Attribute, chances: Iterable[tuple[str | float, float]]) -> "Detail":
        each = (Possibility(level, attribute.in_words(level), p) for level, p in chances)
        return cls(attribute.name, attribute.title, tuple(each))

    @property
    def words(self) -> str:
        """`€1,450`, or `bright (60 in 100) or dim (40 in 100)`."""
        if len(self.possibilities) == 1:
            return self.possibilities[0].words
        return " or ".join(f"{p.words} ({chance_in_words(p.chance)})" for p in self.possibilities)

    def __str__(self) -> str:
        return f"{self.label}: {self.words}"


@dataclass(frozen=True)
class Branch:
    """One way in which an option can turn out. `name` is such as "the best outcome"."""

    details: tuple[Detail, ...]
    chance: float = 1.0
    name: str = ""


@dataclass(frozen=True)
class Option:
    """An action, an outcome or a gamble. `sure` marks an outcome that is set against a gamble."""

    branches: tuple[Branch, ...]
    name: str = ""
    sure: bool = False

    def showing(self, attributes: Collection[str]) -> "Option":
        """The option with only these attributes' details."""
        branches = (
            replace(branch, details=tuple(d for d in branch.details if d.attribute in attributes))
            for branch in self.branches
        )
        return replace(self, branches=tuple(branches) if attributes else ())

    def overall(self) -> tuple[Detail, ...]:
        """Each attribute's chances over all the branches."""
        merged = []
        for details in zip(*(branch.details for branch in self.branches), strict=True):
            found: dict[str | float, Possibility] = {}
            for branch, detail in zip(self.branches, details, strict=True):
                for each in detail.possibilities:
                    before = found[each.level].chance if each.level in found else 0.0
                    found[each.level] = replace(each, chance=before + branch.chance * each.chance)
            merged.append(replace(details[0], possibilities=tuple(found.values())))
        return tuple(merged)

    def phrases(self) -> list[str]:
        """The option in words, in pieces that should each stay on one line."""
        if self.name:
            pieces: list[str] = []
            for branch in self.branches:
                chance = [f"{chance_in_words(branch.chance)}:"] * (len(self.branches) > 1)
                pieces = [*_ending(pieces, ";"), *chance, *listed(branch.details)]
            return [self.name, *_bracketed(pieces)]
        if len(self.branches) == 1:
            pieces = listed(self.branches[0].details)
            return [*_ending(pieces, ","), "for sure"] if self.sure else pieces
        win, lose = ([*b.name.split(), *_bracketed(listed(b.details))] for b in self.branches)
        chance = [f"a chance of {chance_in_words(self.branches[0].chance, 12)}", "of"]
        return [*chance, *_ending(win, ","), "otherwise", *lose]

    def __str__(self) -> str:
        return " ".join(self.phrases())


def differing(options: Iterable[Option]) -> list[str]:
    """The attributes that are not described alike in every branch of every option."""
    seen: dict[str, set[str]] = {}
    for option in options:
        for detail in (detail for branch in option.branches for detail in branch.details):
            seen.setdefault(detail.attribute, set()).add(detail.words)
    return [attribute for attribute, words in seen.items() if len(words) > 1]


def listed(details: Sequence[Detail]) -> list[str]:
    """The details as pieces of a sentence, with commas between them."""
    return [*(f"{detail}," for detail in details[:-1]), *map(str, details[-1:])]


def _ending(pieces: list[str], mark: str) -> list[str]:
    return [*pieces[:-1], pieces[-1] + mark] if pieces else []


def _bracketed(pieces: list[str]) -> list[str]:
    return _ending([f"({pieces[0]}", *pieces[1:]], ")") if pieces else []
