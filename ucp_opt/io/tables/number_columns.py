"""A column's numbers: one decimal mark for them all, and one unit."""

import re
from collections.abc import Container, Iterable

from ucp_opt.base.names import fold
from ucp_opt.io.tables.cells import Cell
from ucp_opt.io.tables.quantities import CLOCK, read_quantity, read_score, scaled
from ucp_opt.io.tables.spelling import Reading, read_number
from ucp_opt.io.tables.units import conversion, is_currency, parse_unit

_ENGLISH_MONEY = re.compile(r"[-(]?[$£]\d+,")  # whoever writes $1,200 means a thousand and more
_MULTIPLIED = re.compile(r".*\d ?[kKM]")
_LARGER = {"m": 1e6, "mn": 1e6, "b": 1e9, "B": 1e9}  # multipliers only beside others
_NOTHING = frozenset(["free", "gratis", "none", "nil", "zero"])


class NumberColumn:
    """The numbers among one column's cells, and what they show of its decimal mark and unit.

    The `idle` cells belong to no action, so units in them are not looked for.
    """

    def __init__(self, cells: Iterable[Cell], idle: Container[Cell] = ()) -> None:
        self.readings: dict[Cell, Reading] = {}
        for cell in cells:
            if reading := (read_number if cell in idle else read_quantity)(cell):
                self.readings[cell] = reading
            elif isinstance(cell, str) and cell.lower() in _NOTHING:
                self.readings[cell] = Reading(0.0, 0.0)
        self._settle_times()
        self._settle_multipliers()
        self._settle_zeros()
        self.proofs: dict[str, Cell] = {}  # for each mark, the first cell that only it can read
        self.units: dict[str, Cell] = {}  # the first cell with each unit
        self.doubtful: Cell | None = None  # the first cell that the two marks read differently
        for cell, (point, comma, unit) in self.readings.items():
            if unit:
                self.units.setdefault(unit, cell)
            if point is None or comma is None:
                self.proofs.setdefault("comma" if point is None else "point", cell)
            elif point != comma and self.doubtful is None:
                self.doubtful = cell

    def _settle_times(self) -> None:
        """Beside other times `45m` is minutes, and beside seconds `1:30` is a minute and a half."""
        units = {reading.unit for reading in self.readings.values()}
        self.has_clock = CLOCK in units
        if self.has_clock or ("m" in units and any(conversion(unit, "s") for unit in units)):
            in_seconds = any(conversion(unit, "s") == 1 for unit in units)
            in_years = any(conversion(unit, "yr") == 1 for unit in units)
            meant = {CLOCK: "s" if in_seconds else "min", "m": "mo" if in_years else "min"}
            for cell, reading in self.readings.items():
                self.readings[cell] = reading._replace(unit=meant.get(reading.unit, reading.unit))

    def _settle_multipliers(self) -> None:
        """Beside `900k`, the cells `1.2m` and `3B` are millions and billions."""
        units = {reading.unit for reading in self.readings.values()} - {""}
        if not units or not units <= _LARGER.keys():
            return
        # 5M beside 3m may be a length in capitals.
        if any(str(cell)[-1] != "M" or "m" not in units for cell in self.multiplied()):
            for cell, (point, comma, unit) in self.readings.items():
                factor = _LARGER.get(unit, 1)
                point, comma = (n and scaled(n, factor) for n in (point, comma))
                self.readings[cell] = Reading(point, comma)

    def _settle_zeros(self) -> None:
        """Beside `$8/mo`, the price `$0` needs no period."""
        units = {reading.unit for reading in self.readings.values()}
        if any(parse_unit(unit).is_money and "/" in parse_unit(unit).dimension for unit in units):
            for cell, (point, comma, unit) in self.readings.items():
                if unit and not point and not comma and is_currency(unit):
                    self.readings[cell] = Reading(point, comma)

    def multiplied(self) -> list[Cell]:
        """The cells such as `1.3k`, which have a multiplier and no unit."""
        bare = (cell for cell, reading in self.readings.items() if not reading.unit)
        return [cell for cell in bare if isinstance(cell, str) and _MULTIPLIED.fullmatch(cell)]

    @property
    def currencies(self) -> list[Cell]:
        """The first cell in each currency."""
        firsts: dict[str, Cell] = {}
        for unit, cell in self.units.items():
            if parse_unit(unit).is_money:
                firsts.setdefault(" ".join(re.split("[ /]", parse_unit(unit).dimension)[:2]), cell)
        return list(firsts.values())

    @property
    def has_known_unit(self) -> bool:
        return not self.units or any(parse_unit(unit).known for unit in self.units)

    def scores(self) -> dict[Cell, Reading]:
        """The cells such as `4/5` and `4 out of 5`, each read as 4."""
        texts = (c for c in self.readings if isinstance(c, str) and ("/" in c or " " in c))
        return {cell: score for cell in texts if (score := read_score(cell))}

    def values(self, mark: str, unit: str = "") -> dict[Cell, float]:
        """The value in `unit` of each cell that makes sense in it, and with this decimal mark.

        A bare number is taken to be in that unit. With no unit nothing is converted, and
        `4 out of 5` is the share 0.8.
        """
        readings = self.readings
        if parse_unit(unit).dimension == "score":
            readings = readings | self.scores()
        factors = {own: self._factor(own, unit) for own in {r.unit for r in readings.values()}}
        return {
            cell: scaled(value, factor)
            for cell, reading in readings.items()
            if (value := getattr(reading, mark)) is not None
            and (factor := factors[reading.unit]) is not None
        }

    def converts_to(self, unit: str) -> bool:
        return all(self._factor(own, unit) is not None for own in self.units)

    def _factor(self, own: str, unit: str) -> float | None:
        if not own:
            return 1.0
        if not unit:
            return parse_unit(own).size if own.startswith("out of ") else 1.0
        if unit == "%" and (own == "%" or own.startswith("out of ")):
            return 100 * parse_unit(own).size
        if own == "%":
            return None
        if own == "stars" and parse_unit(unit).dimension == "score" and len(self.units) == 1:
            return 1.0  # stars are out of however many the column says
        if own == "m" and conversion(unit, "min"):
            own = "min"
        # "$12" under "$/mo" leaves the period unsaid.
        factor = conversion(own, unit) or conversion(own, re.split("/| per ", unit)[0])
        if factor is None and len(self.units) == 1 and not _contradict(own, unit):
            return 1.0  # the unit is the user's own word for what the cells say
        return factor

    def fits(self, mark: str, low: float, high: float) -> bool:
        """Whether this mark puts any of the doubtful cells between `low` and `high`."""
        doubtful = (r for r in self.readings.values() if r.point != r.comma)
        values = (getattr(reading, mark) for reading in doubtful)
        return any(value is not None and low <= value <= high for value in values)

    def evident_mark(self, delimiter: str, elsewhere: set[str]) -> str | None:
        """The decimal mark, unless it is in doubt. `elsewhere` has those other columns prove."""
        if self.proofs:
            return next(iter(self.proofs))
        if self.doubtful is None:
            return "point"
        if _ENGLISH_MONEY.match(str(self.doubtful)) and delimiter != ";":
            return None if "comma" in elsewhere else "point"
        # Plain data such as 1.234 must read as it always does, unless the file hints otherwise.
        if any("," in cell for cell in self.readings if isinstance(cell, str)) or self.currencies:
            return None
        if elsewhere == {"point"} or (not elsewhere and delimiter == ","):
            return "point"
        return None

    def doubt(self, option: str) -> str:
        """Why the doubtful cell cannot be read. `option` has a {} for the mark's name."""
        assert self.doubtful is not None
        point, comma, _ = self.readings[self.doubtful]
        return (
            f'"{self.doubtful}" is ambiguous: it could mean {point:.15g} or {comma:.15g}. Use '
            f"{option.format('point')} for the first, or {option.format('comma')} for the second"
        )


def _contradict(own: str, unit: str) -> bool:
    """Whether two units that do not convert are surely different. `$` may well be `CAD`."""
    first, second = parse_unit(own), parse_unit(unit)
    if first.is_money and second.is_money and "/" not in first.dimension + second.dimension:
        return not any(fold(text).isalpha() for text in (own, unit)) or (
            {first.dimension, second.dimension} <= {"money $", "money €", "money £"}
        )
    return first.known and second.known
