"""Units as people type them, and which of them convert into which."""

import re
import unicodedata
from functools import lru_cache, reduce
from typing import NamedTuple

from ucp_opt.base.names import fold

# Each unit's spellings, and its size in its dimension's own measure.
_UNITS: dict[str, dict[str, float]] = {
    "time": {
        "ms millisecond": 0.001,
        "s sec second sek sekunde sekunden seconde segundo сек": 1,
        "min minute mn minuten minuto minuti мин 分": 60,
        "h hr hour std stunde stunden heure hora uur ч 時間 小时": 3600,
        "d day tag tage jour día dia giorno giorni dagen businessday workingday": 86_400,
        "wk week woche wochen semaine semana settimana settimane weken": 604_800,
        "mo month mth mon monat monate mois mes meses mês mese mesi maand мес": 2_629_800,
        "quarter qtr": 7_889_400,
        "yr year y annum jahr jahre an année año ano anno anni jaar год": 31_557_600,
    },
    "length": {
        "nm": 1e-9,
        "μm micron": 1e-6,
        "mm millimetre millimeter мм": 0.001,
        "cm centimetre centimeter см": 0.01,
        "m metre meter м": 1,
        "km kilometre kilometer км": 1000,
        "in inch inches zoll pouce pulgada \" '' ′′": 0.0254,
        "ft foot feet ' ′": 0.3048,
        "yd yard": 0.9144,
        "mi mile": 1609.344,
    },
    "mass": {
        "mg": 1e-6,
        "g gram gr gramm gramme г": 0.001,
        "kg kilo kilogram кг": 1,
        "t tonne": 1000,
        "oz ounce": 0.028349523125,
        "lb pound": 0.45359237,
    },
    "area": {
        "m2 sqm m^2 qm м2": 1,
        "ft2 sqft sf squarefeet": 0.09290304,
        "ha hectare": 1e4,
        "acre": 4046.8564224,
        "km2": 1e6,
    },
    "volume": {
        "ml cc cm3": 0.001,
        "cl": 0.01,
        "l litre liter л": 1,
        "m3": 1000,
        "cuft": 28.316846592,
    },
    "data": {
        **{"kB": 1e3, "MB МБ": 1e6, "GB gig gigabyte Go ГБ": 1e9},
        **{"TB terabyte To ТБ": 1e12, "PB": 1e15},
        **{"KiB": 2**10, "MiB": 2**20, "GiB": 2**30, "TiB": 2**40},
    },
    "data/time": {  # in bytes a second; only a capital B tells bytes from bits
        "kbps kb/s kbit/s kbit": 1e3 / 8,
        "Mbps Mb/s Mbit/s Mbit": 1e6 / 8,
        "Gbps Gb/s Gbit/s Gbit": 1e9 / 8,
        **{"kBps KBps kB/s KB/s": 1e3, "MBps MB/s": 1e6, "GBps GB/s": 1e9},
    },
    "frequency": {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9},
    "power": {"W watt": 1, "kW": 1e3, "MW": 1e6, "mW": 1e-3, "hp bhp": 745.69987, "PS": 735.49875},
    "energy": {"Wh": 1, "kWh": 1e3, "MWh": 1e6, "mWh": 1e-3, "GWh": 1e9, "kJ": 1 / 3.6},
    "charge": {"mAh": 0.001, "Ah": 1},
    "length/time": {"kph kmh kmph": 1 / 3.6, "mph": 0.44704, "knot": 1852 / 3600},
    "score": {"star ★ ⭐ stern sterne étoile estrella stelle sterren": 0.2},
}
_UNCONVERTED = "% dB dBA mpg kmpl MP px ppi dpi nit lm rpm Nm V °C °F kcal cal fps ppm point pt"
_CURRENCY_CODES = """aud brl cad chf cny czk dkk eur gbp hkd huf inr jpy krw mxn nok nzd pln ron rub
    sek sgd try usd zar"""
_CURRENCY_WORDS = frozenset(f"{_CURRENCY_CODES} fr ft kr kč lei r rm rp rs tl zł руб 円 元".split())
_SIGNS = {"usd": "$", "us$": "$", "dollar": "$", "eur": "€", "euro": "€", "gbp": "£", "inr": "₹"}
_PERIODS = {
    **dict.fromkeys(["pw", "weekly"], "/wk"),
    **dict.fromkeys(["pcm", "pm", "monthly", "monatlich", "mtl", "mensuel", "mensual"], "/mo"),
    **dict.fromkeys(["pa", "yearly", "annual", "annually", "jährlich", "annuel", "anual"], "/yr"),
    "quarterly": "/qtr",
}
_PER = re.compile(r" ?/ ?|(?:^| )(?:per|an?|pro|im|par|por|al) (?=\w)")
_MANY = re.compile(r"([$€£]|usd|eur|gbp)(k|m|mn|bn|'?000s?|thousands?|millions?|billions?)")
_OUT_OF = re.compile(r"(?:out of |/ ?)(\d{1,9})")
_LONGEST = 40  # characters of any unit
_WEEK = 604_800


class Unit(NamedTuple):
    """Units of one dimension convert by their sizes. An unknown unit is a dimension of its own."""

    dimension: str
    size: float = 1.0
    known: bool = True

    @property
    def is_money(self) -> bool:
        return self.dimension.startswith("money")


def _spellings() -> dict[str, Unit]:
    exact = {
        spelling: Unit(dimension, size)
        for dimension, units in _UNITS.items()
        for spellings, size in units.items()
        for spelling in spellings.split()
    }
    exact |= {spelling: Unit(spelling.lower()) for spelling in _UNCONVERTED.split()}
    exact["Ft"] = Unit("money ft")  # forints, where "ft" is feet
    return {spelling.lower(): unit for spelling, unit in reversed(exact.items())} | exact


_SPELLINGS = _spellings()


def is_currency(text: str) -> bool:
    country, symbol = text[:-1], text[-1]
    if unicodedata.category(symbol) == "Sc" and symbol != "¢":
        # US$ and R$ are currencies, but k€, M$ and ¢ are multiples of one.
        return not country or (symbol == "$" and country.isupper() and country not in "KMB")
    return text.casefold().removesuffix(".") in _CURRENCY_WORDS


@lru_cache(maxsize=1024)
def parse_unit(text: str) -> Unit:
    """What a unit such as `GB`, `lbs`, `$/mo` or `out of 5` measures."""
    text = unicodedata.normalize("NFKC", text).strip()
    if len(text) > _LONGEST:
        return Unit(text, 1.0, False)
    if (top := _OUT_OF.fullmatch(text.lower())) and int(top[1]):
        return Unit("score", 1 / int(top[1]))
    if unit := _simple(text):
        return unit
    first, _, rest = text.partition(" ")
    if period := _PERIODS.get(rest.lower().replace(".", "").replace("/", "")):
        text = first + period
    if len(parts := _PER.split(text)) > 1:
        return reduce(_rate, map(parse_unit, parts))  # $/user/yr is ($/user)/yr
    if unit := _simple(first):  # "GB SSD" converts into "TB SSD", and not into "TB HDD"
        return Unit(f"{unit.dimension} {fold(rest)}", unit.size, False)
    return Unit(fold(text).replace(" ", "").removesuffix("s"), 1.0, False)


def is_period(text: str) -> bool:
    """Whether the text says how often a price is due, as `yearly` and `per month` do."""
    return parse_unit(f"$ {text}").dimension == "money $/time"


def _simple(text: str) -> Unit | None:
    bare = text.replace(".", "").replace(" ", "")
    lower = bare.lower()
    singular = lower.removesuffix("s") if len(lower) > 2 else lower
    if not bare:
        return None
    if unit := _SPELLINGS.get(bare) or _SPELLINGS.get(lower) or _SPELLINGS.get(singular):
        return unit
    if singular in _SIGNS or is_currency(bare):
        return Unit(f"money {_SIGNS.get(singular, lower)}")
    if (size := {"k": 1e3, "m": 1e6}.get(lower[0])) and lower[1:] and is_currency(bare[1:]):
        return Unit(f"money {_SIGNS.get(lower[1:], lower[1:])}", size)
    if many := _MANY.fullmatch(lower):
        size = 1e6 if many[2].startswith("m") else 1e9 if many[2].startswith("b") else 1e3
        return Unit(f"money {_SIGNS.get(many[1], many[1])}", size)
    return None


def _rate(amount: Unit, per: Unit) -> Unit:
    if amount.is_money and per.dimension == "time" and per.size < _WEEK:
        # Pay by the hour or day makes no yearly sum, since nobody works round the clock.
        return Unit(f"{amount.dimension}/{per.size:g} s", amount.size)
    return Unit(f"{amount.dimension}/{per.dimension}", amount.size / per.size, amount.known)


def conversion(source: str, target: str) -> float | None:
    """How many of `target` make one `source`, or None if they measure different things."""
    old, new = parse_unit(source), parse_unit(target)
    return old.size / new.size if old.dimension == new.dimension else None
