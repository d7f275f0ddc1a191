"""Cells that hold words: yes and no in any spelling, scales of grades, and dates."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import Cell, cell_text, is_blank
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import word_set

_YES = """yes y yep yeah true t on included incl available supported ja j oui si sí sì sim tak ano
    igen evet kyllä ya da да так ναι wahr vrai verdadero verdadeiro vero waar
    истина 是 有 はい あり 예"""
_NO = """no n nope false f off none excluded unavailable unsupported nein nee nej nei non não nao
    nie ne nem nu hayır ei tidak нет не ні όχι falsch faux falso onwaar
    ложь 否 无 無 いいえ なし 아니오"""
_TRUTHS = {
    **dict.fromkeys([*fold(_YES).split(), *"✓✔☑✅√🗸👍●•○◯⭕1+", "[x]"], True),
    **dict.fromkeys([*fold(_NO).split(), *"✗✘✕✖❌❎☒☐🚫👎×0", "[ ]"], False),
    **dict.fromkeys(["not included", "not available", "not supported"], False),
}
_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|januar|februar|märz?|mai"
    r"|ju[nl]i|okt(?:ober)?|dez(?:ember)?|janv(?:ier)?|févr?(?:ier)?|avr(?:il)?|juin|juil(?:let)?"
    r"|août|déc(?:embre)?|ene(?:ro)?|abr(?:il)?|ago(?:sto)?|dic(?:iembre)?)\b\.?"
)
_YEAR = r"(?:19|20)\d\d"
_DATE = re.compile(
    rf"""\d{{1,4}}([-./])\d\d?\1\d{{1,4}}(?:[ T].*)? | \d\d?(?:st|nd|rd|th|\.)?[- ]{_MONTH}.*
    | {_MONTH}[-/ ']+\d.* | (?:0?[1-9]|1[0-2])[-/]{_YEAR} | 0[1-9]\.{_YEAR} | 0[1-9]/\d\d
    | {_YEAR}[-/–](?:\d\d?|{_YEAR}) | [QH][1-4][-/ ]?(?:{_YEAR}|'?\d\d) | {_YEAR}[-/ ]?[QH][1-4]
    | (?:spring|summer|autumn|fall|winter)[ ]{_YEAR}.* | \d\d?(?::\d\d)?[ ]?[ap]\.?m\.?""",
    re.IGNORECASE | re.VERBOSE,
)
_DATED = word_set(
    """date released release launched launch listed updated since deadline expiry expires until
    registered registration datum fecha"""
)
_DOTTED_MONTH = re.compile(r"(?:0?[1-9]|1[0-2])\.(?:19[89]|20[0-3])\d")
_DAY_NUMBER = re.compile(rf"[345]\d{{4}}|{_YEAR}[01]\d(?:[0-3]\d)?|\d\d?/\d\d?")
_NO_SCALES = {19, 21, 22, 23, 26, 27, 28, 29}  # years that nothing is marked out of
_NUMBERED = re.compile(r"^\d\d? ?[-=:.)] ?(?=[^\W\d])|(?<=[^\W\d]) \(\d\d?\)$")  # "3 - good"
_TWO_NUMBERS = re.compile(r"(\d\d?)/(\d\d)")
_RECENT_YEARS = range(11, 50)  # as two digits; 10 and 50 are likelier the top of a scale

# Each scale runs from least to most, and "=" joins words that mean the same.
_AMOUNTS = (
    "none=no, very low=vl=minimal, low=l=lo, medium low=low-medium=ml, medium=med=mid=moderate=m"
    "=average=normal, medium high=medium-high=mh, high=h=hi, very high=vh, extreme=extremely high",
    "none, very small=tiny=xs, small=s, medium=m, large=big=l, very large=extra large=huge=xl, xxl",
    "none=zero, one, two, three, four, five, six, seven, eight, nine, ten",
    "never, rarely=seldom, sometimes=occasionally, often=frequently=usually, always",
    "none=no, mild=minor=slight, moderate, severe=major, critical",
    "none=no, partial=partly=partially=some=limited=maybe=optional=basic, yes=full",
    "very short, short, medium, long, very long",
    "very light, light, medium, heavy, very heavy",
    "sehr niedrig=sehr gering, niedrig=gering, mittel, hoch, sehr hoch",
    "très faible, faible=bas=basse, moyen=moyenne, élevé=élevée=fort=forte=haut=haute, très élevé",
    "muy bajo=muy baja, bajo=baja=baixo=baixa=basso=bassa, medio=media=médio=média, alto=alta,"
    "muy alto=muy alta",
    "sangat rendah, rendah, sedang, tinggi, sangat tinggi",
    "низкий=низкая, средний=средняя, высокий=высокая",
    "低, 中, 高",
)
_MERITS = (
    "terrible=awful, very poor=very bad=vp, poor=p, bad, below average=medium poor=mp, fair=f,"
    "average=medium=moderate, ok=okay=acceptable=adequate=satisfactory=decent,"
    "above average=medium good=mg, good=g, very good=vg, great, excellent, outstanding=perfect",
    "worst, worse, same, good, better, best",
    "fair, good, very good, premium, ideal",
    "---, --=- -, -, 0=o=ø=○=~=+/-=+-=±=-/+, +, ++=+ +, +++, ++++",
    "g, f, e, d-, d, d+, c-, c, c+, b-, b, b+, a-, a, a+, a++, a+++",
    "d, c, cc, ccc, b, bb, bbb, a, aa, aaa",
    "very slow, slow, medium=average=moderate, fast=quick, very fast",
    "very hard=very difficult, hard=difficult, medium=moderate, easy, very easy",
    "very expensive, expensive, medium=moderate=average, cheap=affordable, very cheap, free",
    "very loud, loud=noisy, medium=moderate=average, quiet, very quiet, silent",
    "very weak, weak, medium=moderate=average, strong, very strong",
    "very far, far, medium, near=close, very near=very close",
    "strongly disagree, disagree, neutral, agree, strongly agree",
    "very dissatisfied, dissatisfied, neutral, satisfied, very satisfied",
    "10th, 9th, 8th, 7th, 6th, 5th, 4th, 3rd, 2nd, 1st",
    "bronze, silver, gold, platinum",
    "🔴, 🟠, 🟡, 🟢",
    "mangelhaft=schlecht, ausreichend, befriedigend=mittel, gut, sehr gut",
    "mauvais=mauvaise, passable, moyen=moyenne, bon=bonne=bien, très bon=très bien, excellent",
    "muy malo, malo=mala=ruim, regular, bueno=buena=bom=boa, muy bueno=muy buena, excelente=ótimo",
    "sangat buruk, buruk, kurang, cukup, baik, sangat baik",
    "✗=✘=❌=×, (✓)=(✔)=△=⚠, ✓=✔=✅=○, ✓✓=✔✔=◎",
)
_SCALES = [
    ({w.strip(): n for n, alike in enumerate(scale.split(",")) for w in alike.split("=")}, merit)
    for scales, merit in ((_AMOUNTS, False), (_MERITS, True))
    for scale in scales
]


def _plain(cell: Cell) -> str:
    return fold(cell_text(cell)).replace("\ufe0f", "").replace("_", " ").rstrip(".!*†")


def truths(cells: Iterable[Cell]) -> dict[Cell, bool]:
    """The cells that spell yes or no. An `x` is a cross beside a tick, and a tick otherwise."""
    plain = {cell: _plain(cell) for cell in cells}
    found = set(plain.values())
    meanings = dict(_TRUTHS)
    if found <= {"v", "x", "no"}:  # a typed tick
        meanings["v"] = True
    if found in ({"s", "n"}, {"o", "n"}):  # sí and oui
        meanings |= {"s": True, "o": True}
    meanings["x"] = not any(map(meanings.get, found))
    return {cell: meanings[word] for cell, word in plain.items() if word in meanings}


def ranks(cells: Collection[Cell]) -> tuple[dict[Cell, int], bool] | None:
    """Each cell's place on a scale that holds them all, and whether its top is best in itself.

    The top of `poor, good` is. That of `low, high` is best only if more is better.
    """
    plain = {cell: _NUMBERED.sub("", _plain(cell)) for cell in cells}
    for scale, is_merit in _SCALES:
        if all(word in scale for word in plain.values()):
            return {cell: scale[word] for cell, word in plain.items()}, is_merit
    return None


def is_date(cell: Cell) -> bool:
    """Whether the cell is a day, a month, a quarter, a season or a time of day."""
    return isinstance(cell, str) and bool(_DATE.fullmatch(cell))


def are_dates(cells: Sequence[Cell]) -> bool:
    """Whether a column's distinct cells are dates, which `11/21` shows only beside others."""
    pairs = [_TWO_NUMBERS.fullmatch(cell_text(cell)) for cell in cells]
    numbers = [(int(pair[1]), int(pair[2])) for pair in pairs if pair]
    if len(cells) == len(numbers) > 1 and not any(map(is_date, cells)):
        years = {second for _, second in numbers}
        months = all(1 <= first <= 12 and second in _RECENT_YEARS for first, second in numbers)
        seasons = all(second == first + 1 for first, second in numbers)
        is_scale = years <= {16, 32} or (len(years) == 1 and not years <= _NO_SCALES)
        return seasons or (months and not is_scale)
    if len(cells) > 1 and all(_DOTTED_MONTH.fullmatch(cell_text(cell)) for cell in cells):
        return True
    dates = sum(map(is_date, cells))
    if dates and all(is_date(cell) or re.fullmatch(_YEAR, cell_text(cell)) for cell in cells):
        return True
    return dates > 0 and (2 * dates >= len(cells) or len(numbers) == len(cells))


def are_day_numbers(heading: str, cells: Sequence[Cell]) -> bool:
    """Whether the header tells that `45200`, `20211103` or `1/3` are dates."""
    is_dated = bool(cells and word_set(heading) & _DATED)
    return is_dated and all(_DAY_NUMBER.fullmatch(cell_text(cell)) for cell in cells)


@lru_cache(maxsize=4096, typed=True)  # each step of a guess asks again about the same cells
def cell_kind(cell: Cell) -> str:
    """What one cell holds by itself: a "number", a "date", a "mark", a "word", or "" if nothing."""
    if is_blank(cell):
        return ""
    if is_date(cell):
        return "date"
    if read_quantity(cell) and cell not in ("$", "€", "£"):  # alone, a sign is a unit
        return "number"
    word = _plain(cell)
    return "mark" if word in _TRUTHS or word == "x" or not word.strip("+-") else "word"


@lru_cache(maxsize=4096, typed=True)
def signature(cell: Cell) -> str:
    """The cell's kind, and for a number what it measures."""
    kind = cell_kind(cell)
    reading = read_quantity(cell) if kind == "number" else None
    return f"{kind} {parse_unit(reading.unit).dimension}" if reading else kind
