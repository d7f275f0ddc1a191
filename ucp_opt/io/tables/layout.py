"""Where a table's header is: it is words above columns of numbers, ticks or dates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ucp_opt.io.tables.cells import HEADER_SEARCH, SheetRow, cell_text, filled
from ucp_opt.io.tables.headings import read_direction
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.units import parse_unit
from ucp_opt.io.tables.vocabulary import CORNERS, NAMES, names_a_quality, word_set
from ucp_opt.io.tables.wording import cell_kind, ranks, signature

_SAMPLED_COLUMNS = 60  # enough to tell a layout, however wide the table
_FULL = 0.6  # the share of the usual number of cells that makes a row more than a title
_ROWS_ABOVE = 3  # of numbers, such as weights, that may stand above a header


@dataclass(frozen=True)
class Layout:
    """`header` holds the numbers of the header's rows, and none if the table has no header."""

    header: tuple[int, ...]
    transposed: bool = False
    fill_merged: bool = True


class _Sample:
    """The first rows of a grid, with the kind of each cell and of each column."""

    def __init__(self, rows: Sequence[SheetRow]) -> None:
        self.rows = [row._replace(cells=row.cells[:_SAMPLED_COLUMNS]) for row in rows]
        counts = [filled(row.cells) for row in self.rows]
        usual = sorted(counts)[len(counts) * 3 // 4]
        self.full = [i for i, count in enumerate(counts) if count > _FULL * usual] or [0]
        self.kinds = [dict(enumerate(map(cell_kind, row.cells))) for row in self.rows]
        self.typed: dict[int, set[str]] = {}  # the columns that hold other things than words
        self.used: list[int] = []
        for at in range(max(len(row.cells) for row in self.rows)):
            kinds = Counter(self.kinds[i].get(at, "") for i in self.full[len(self.full) // 2 :])
            del kinds[""]
            self.used += [at] * bool(kinds)
            if kinds and 2 * kinds["word"] <= kinds.total():
                self.typed[at] = set(kinds) - {"word"}

    def tally(self, i: int) -> tuple[int, int]:
        """How many of the row's cells in typed columns are of their column's kind, and are not."""
        fits = [kind in own for at, own in self.typed.items() if (kind := self.kinds[i].get(at))]
        return sum(fits), len(fits) - sum(fits)

    def is_data(self, i: int) -> bool:
        alike, unlike = self.tally(i)
        return alike > unlike

    def texts(self, i: int) -> list[str]:
        return [cell_text(self.rows[i].cell(at)) for at in self.used]

    def annotates(self, i: int) -> bool:
        """Whether the row gives units or directions, or is the rule under a header."""
        texts = [text for at in self.typed if (text := cell_text(self.rows[i].cell(at)))]
        label = word_set(" ".join(self.texts(i)[:1]))
        hits = sum(
            bool(read_direction(t) or parse_unit(t.strip("()[]")).known or not t.strip("-:="))
            for t in texts
        )
        return 2 * hits > len(texts) or (bool(label) and label <= {"unit", "units"})

    def holds_levels(self, i: int) -> bool:
        """Whether most of the row's words recur in their columns, or share a scale with them."""
        own, *below = (self.texts(other) for other in self.full if other >= i)
        if own in below:  # a repeated header
            return False
        columns = zip(own, zip(*below, strict=True), strict=True)
        fits = [len(t) > 1 and (t in cells or bool(ranks([t, *cells]))) for t, cells in columns]
        return 2 * sum(fits) > len(fits)

    def familiarity(self, i: int) -> int:
        """How many of the row's cells are short texts with words that headers often have."""
        short = (text for text in self.texts(i) if len(text.split()) <= 3)
        return sum(bool(names_a_quality(t) or word_set(t) & (NAMES | CORNERS)) for t in short)


def guess_header(rows: Sequence[SheetRow]) -> tuple[int, ...]:
    """The numbers of the rows that name the columns. It is empty if the data start at once."""
    sample = _Sample(rows[:HEADER_SEARCH])
    first, *others = sample.full
    if not sample.typed:  # among words alone, only a familiar header shows a title above it
        if len(others) > 1 and not sample.familiarity(first) and sample.holds_levels(first):
            return ()
        is_title = others and not sample.familiarity(first) and sample.familiarity(others[0]) > 1
        return (rows[others[0] if is_title else first].number,)
    # Facts above a table, such as its date, do not reach across all its columns.
    across = next((i for i in sample.full if sum(sample.tally(i)) == len(sample.typed)), first)
    if not sample.tally(across)[0] and not sample.annotates(across) and across != sample.full[-1]:
        first = across if sample.familiarity(across) > sample.familiarity(first) else first
    leading = [i for i in sample.full if i >= first][: _ROWS_ABOVE + 1]
    wordy = [i for i in leading if not sample.is_data(i) and not sample.annotates(i)]
    if sample.is_data(first):
        wordy = [i for i in wordy if sample.tally(i)[0] == 0 and i != sample.full[-1]]
        if _is_header_of_numbers(sample, first) and not any(map(sample.familiarity, wordy)):
            return (rows[first].number,)
        if not wordy:
            # A header with many empty cells is not full, and still comes before the data.
            sparse = [i for i in range(first) if sample.tally(i)[1] > len(sample.typed) / 3]
            return (rows[sparse[-1]].number,) if sparse else ()
    start = wordy[0] if wordy and (sample.is_data(first) or sample.annotates(first)) else first
    end = next((i for i in range(start + 1, len(sample.rows)) if sample.is_data(i)), start + 1)
    if (
        start != first
        and not sample.is_data(first)
        and any(map(sample.is_data, range(first, start)))
    ):
        start, end = first, first + 1
    named = [i for i in range(start, end) if i in sample.full and not sample.annotates(i)]
    # Of a title and a header the later is the header, unless it is a remark that follows one.
    best = max(named or [start], key=lambda i: (-sample.tally(i)[0], sample.familiarity(i), i))
    return tuple(rows[i].number for i in _with_other_rows(sample, best, end))


def _is_header_of_numbers(sample: _Sample, i: int) -> bool:
    """Whether a row that looks like data is a header such as `country, 2023, 2024`."""
    row = sample.rows[i]
    corner = cell_text(row.cell(sample.used[0]))
    if sample.used[0] not in sample.typed:
        below = (word_set(sample.texts(other)[0]) for other in sample.full[1:3])
        own = word_set(corner)
        if not corner or (own & (NAMES | CORNERS) and not any(own & other for other in below)):
            return True
    readings = {at: read_quantity(row.cell(at)) for at in sample.typed}
    numbers = [reading.point or 0.0 for reading in readings.values() if reading]
    steps = {after - before for before, after in pairwise(numbers)}
    if steps in ({1}, {-1}) and (len(numbers) > 2 or numbers[0] > 1900):
        return True
    if len(numbers) > 1 and all(1900 < number < 2100 for number in numbers):
        return True

    def stands_out(at: int) -> bool:
        column = [sample.rows[other].cell(at) for other in sample.full]
        own, *below = map(signature, column)
        return bool(own and below) and own not in below

    return 2 * sum(map(stands_out, sample.typed)) >= len(sample.typed)


def _with_other_rows(sample: _Sample, header: int, data: int) -> range:
    """The header with the rows next to it that name its unnamed columns, or group them."""

    def unnamed(rows: range) -> set[int]:
        return {at for at in sample.used if all(sample.rows[i].cell(at) == "" for i in rows)}

    def repeats(i: int) -> bool:
        names = list(filter(None, sample.texts(i)))
        return len(set(names)) < len(names)

    top = bottom = header
    below = range(header + 1, header + 2)
    if header + 1 < data and (
        repeats(header) or (unnamed(range(header, header + 1)) - unnamed(below)) & {*sample.typed}
    ):
        bottom += 1
    while top > 0 and sample.rows[top - 1].number == sample.rows[top].number - 1:
        upper = sample.texts(top - 1)
        if sample.is_data(top - 1) or not any(upper[1:]):
            break
        names_more = unnamed(range(top, bottom + 1)) - unnamed(range(top - 1, top))
        groups = not all(upper) and sum(map(bool, upper)) > 1 and not upper[0]
        if not (names_more or repeats(top) or groups) or (
            sample.annotates(top - 1) and not repeats(top) and not groups
        ):
            break
        top -= 1
    return range(top, bottom + 1)
