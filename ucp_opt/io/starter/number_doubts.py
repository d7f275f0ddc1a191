"""Ways in which a column of numbers that can be read may still mean something else."""

from collections.abc import Iterator

from ucp_opt.io.starter.draft import DraftColumn
from ucp_opt.io.tables.cells import shown_cell
from ucp_opt.io.tables.number_columns import NumberColumn
from ucp_opt.io.tables.spelling import read_number
from ucp_opt.io.tables.vocabulary import word_set

_LENGTHS = word_set("length width height depth distance range reach cable cord länge longueur")
_APART = 50  # times: as far as a lost decimal mark or another unit puts a number from the rest
_ALIKE = 20  # times, within which the rest must lie for one number to stand out


def number_doubts(column: DraftColumn, numbers: NumberColumn) -> Iterator[str]:
    """Each doubt as a sentence. `numbers` are the cells from which `column` was read."""
    for find in (_of_notation, _of_multipliers, _of_strays):
        yield from find(column, numbers)


def _of_notation(column: DraftColumn, numbers: NumberColumn) -> Iterator[str]:
    name, unit, scores = column.name, column.unit, numbers.scores()
    if numbers.has_clock:
        reading = "minutes and seconds" if "s" in numbers.units else "hours and minutes"
        yield (
            f'In "{name}", a time such as 1:30 is read as {reading}. To settle it, write '
            "1:30:00 or 0:01:30."
        )
    if not unit and (slashed := next(filter(read_number, scores), None)):
        yield (
            f'In "{name}", {slashed} is read as a fraction. If it is a date or a pair of '
            "numbers, delete that attribute from the file."
        )
    bare = [c for c, r in numbers.readings.items() if not r.unit and c not in scores and r.point]
    if bare and (unit == "%" or unit.startswith("out of ")) and (scores or numbers.units):
        yield (
            f'"{name}" mixes ways of writing its scale, so {shown_cell(bare[0])} is read as '
            f'{shown_cell(bare[0])} {unit}. Its "unit" in the file says so.'
        )


def _of_multipliers(column: DraftColumn, numbers: NumberColumn) -> Iterator[str]:
    """Nobody writes millions as 2700K, and a length of 5M is likelier metres."""
    cells = [str(cell) for cell in numbers.multiplied()]
    letters = {cell[-1] for cell in cells}
    are_kelvins = letters == {"K"} and min(column.numbers) >= 1e6
    are_metres = letters == {"M"} and word_set(column.name) & _LENGTHS
    if len(cells) == len(numbers.readings) and (are_kelvins or are_metres):
        letter, multiple = ("K", "thousands") if are_kelvins else ("M", "millions")
        yield (
            f'In "{column.name}", the {letter} of {cells[0]} is read as {multiple}. If it is a '
            "unit, move it from the cells into the header."
        )


def _of_strays(column: DraftColumn, _: NumberColumn) -> Iterator[str]:
    """One number far from all the others, as 980 among kilograms, or -999 for an empty cell."""
    values = sorted(filter(None, set(column.numbers)), key=abs)
    if len(values) < 4:
        return
    for stray, rest, words in (
        (values[-1], values[:-1], "large"),
        (values[0], values[1:], "small"),
    ):
        least, most = abs(rest[0]), abs(rest[-1])
        if most <= _ALIKE * least and not least / _APART < abs(stray) < most * _APART:
            yield (
                f'In "{column.name}", {column.shown(stray)} is far too {words} to be like the '
                "others. If it is in another unit, or a slip, mend that cell."
            )
