"""What a header says besides its column's name: `weight [kg]`, `grip (max)`, `comfort (5=best)`."""

import re
from dataclasses import dataclass, replace
from typing import Literal

from ucp_opt.base.names import fold
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import TIMES, word_set

Direction = Literal["more", "less"]  # which is better

_LONGEST = 200  # characters; a longer header is a paragraph
_BETTER = r"(?:(?: is| ist| es| =|=|, the| the)? ?(?:better|best|good|preferred|besser|mejor))?"
_DIRECTIONS: dict[Direction, re.Pattern[str]] = {
    "more": re.compile(
        r"(?:à |to )?ma(?:x|(?:x|ss)imi[sz]\w+|ximier\w+|ximum)|benefit|beneficial|profit|gain"
        r"|keuntungan"
        r"|positive|up|[+↑▲⬆]|(?:the )?(?:high|higher|highest|more|most|larger|largest|bigger"
        rf"|biggest|longer|mehr|höher|más|mayor){_BETTER}"
    ),
    "less": re.compile(
        r"(?:à |to )?min(?:imi[sz]\w+|imier\w+|imum)?|cost|non-? ?beneficial|negative|down|[-↓▼⬇]"
        r"|biaya|(?:the )?(?:low|lower|lowest|less|least|fewer|smaller|smallest|shorter|weniger"
        rf"|niedriger|menos|menor){_BETTER}"
    ),
}
_BRACKETS = re.compile(r"\(([^()]*)\)|\[([^][]*)\]|([↑↓▲▼⬆⬇])")
_GOOD_END = (
    r"best\w*|excellent|great|(?:very )?(?:good|cheap|quiet|safe|easy)|(?:cheap|quiet|saf|easi)est"
    r"|(?:sehr )?gut|meilleur|mejor"
)
_BAD_END = (
    r"worst|terrible|(?:very |most )?(?:poor|bad|expensive|loud|hard)|(?:loud|hard|dear)est"
    r"|(?:sehr )?schlecht|pire|peor"
)
_SCALE_END = re.compile(
    rf"(\d+) ?(?:=|:|is| ) ?({_GOOD_END}|{_BAD_END})\b"
    r"|(best|worst) ?(?:=|:|is) ?(\d+)"
)
_SCALE = re.compile(r"(?:scale |from )?\d+ ?(?:-|to|\.\.) ?\d+(?: scale)?")
_WEIGHT = re.compile(r"(?:weight|w) ?[:=]? ?(\d{1,3}(?:\.\d+)?) ?%?|(\d\d?(?:\.\d+)?) ?%")
# These remarks are clear even without brackets.
_BARE_REMARK = re.compile(
    r"(.+?)[-:,]? (?:- )?(\d+ ?= ?(?:best|worst)|(?:min|max)imi[sz]e"
    r"|(?:higher|lower|more|less)(?: is | ?= ?| )better)",
    re.IGNORECASE,
)
_MERE_AMOUNTS = word_set("high low up down highest lowest largest smallest")  # as in "price (high)"
_LAST_WORD = re.compile(r"(.+?)(?:[ _]in[ _]|,? |_| ?/ ?)([^\s_]+)")
# After a name without brackets, these are likelier words or letters than units.
_NOT_UNITS = word_set(
    """in to go day week month year quarter point star second try ps sf mon std pt rm rp tl an tag
    woche monat jahr jour semaine mois année día dia semana mes mês año ano anno mese giorno jaar
    maand stelle год"""
)


@dataclass(frozen=True)
class Heading:
    """A header taken apart.

    Attributes:
        label: The name alone.
        unit: As written, or empty.
        direction: What the header says is better, if anything.
        best, worst: The numbers that it calls so, as in `5=best`.
        weight: As in `price (40%)` or `price (weight 3)`.
        says_min: Whether it has `(min)`, which may mean minutes or minimize.
    """

    label: str
    unit: str = ""
    direction: Direction | None = None
    best: float | None = None
    worst: float | None = None
    weight: float | None = None
    says_min: bool = False


def read_direction(text: str) -> Direction | None:
    """The direction that a word such as `max`, `cost` or `lower is better` states."""
    word = fold(text).rstrip(".\ufe0f")
    return next((way for way, pattern in _DIRECTIONS.items() if pattern.fullmatch(word)), None)


def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST:
        return Heading(text)
    heading, label = Heading(""), text
    for match in _BRACKETS.finditer(text):
        told = heading
        for piece in re.split(r"[,;]", match[match.lastindex or 0]):
            told = _with_remark(told, piece.strip(), square=match[2] is not None)
        if told != heading or _SCALE.fullmatch(fold(match[0][1:-1])):
            heading, label = told, label.replace(match[0], " ")
    label = " ".join(label.split())
    if bare := _BARE_REMARK.fullmatch(label):
        heading, label = _with_remark(heading, bare[2], square=False), bare[1]
    if not heading.unit and (last := _LAST_WORD.fullmatch(label)) and _ends_in_unit(*last.groups()):
        heading, label = replace(heading, unit=last[2]), last[1]
    return replace(heading, label=" ".join(label.replace("_", " ").split()) or text)


def _with_remark(heading: Heading, remark: str, square: bool) -> Heading:
    """The heading with what one remark in brackets says. Square ones hold a unit by custom."""
    if ends := _SCALE_END.findall(fold(remark)):
        for number, word, word_first, number_last in ends:
            end = float(number or number_last)
            is_best = re.fullmatch(_GOOD_END, word or word_first)
            heading = replace(heading, best=end) if is_best else replace(heading, worst=end)
        return heading
    if weight := _WEIGHT.fullmatch(fold(remark)):
        return replace(heading, weight=float(weight[1] or weight[2]))
    if fold(remark).rstrip(".") == "min":
        return replace(heading, says_min=True)
    if fold(remark) not in _MERE_AMOUNTS and (way := read_direction(remark)):
        return replace(heading, direction=way)
    unit = remark.removeprefix("in ")
    if unit and not _SCALE.fullmatch(fold(unit)) and (square or parse_unit(unit).known):
        return replace(heading, unit=unit)
    return heading


def _ends_in_unit(name: str, last: str) -> bool:
    if last.lower() == "min":
        return bool(word_set(name) & TIMES)
    if (len(last) == 1 and last.isalpha()) or last.lower() in _NOT_UNITS:
        return False
    return parse_unit(last).known and not name.lower().endswith(("per", " of"))
