"""Reading `require`, and the columns that it compares, from `columns` and from the catalogue."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, hint, listing
from ucp_opt.base.values import text
from ucp_opt.definition.actions import Actions
from ucp_opt.definition.columns import Value, read_value
from ucp_opt.definition.requirements import Choose, Requirement
from ucp_opt.definition.resolving import Resolver
from ucp_opt.io.catalogs.catalog import Catalog, SkippedRow
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries
from ucp_opt.language.conditions import Condition, comparisons, leaves
from ucp_opt.language.requirements import parse_requirement


class RequirementReader:
    """Reads the requirements on some actions, of which the catalogues gave the last.

    An empty cell can make a row be skipped, so take `actions`, `columns` and `skipped` from here
    once `read` is done.
    """

    def __init__(
        self, document: Section, errors: ErrorList, actions: Actions, catalogs: Sequence[Catalog]
    ) -> None:
        self.document, self.errors = document, errors
        self.actions, self.catalogs = actions, catalogs
        self.columns: dict[str, list[Value]] = {}
        self._gaps: dict[str, SkippedRow] = {}
        self._compared: set[str] = set()

    def read(
        self, choose: Choose, caution: Callable[[Location, str], None]
    ) -> dict[str, Requirement]:
        self._read_columns()
        place = self.document.at("require")
        parsed: dict[str, tuple[str, Condition]] = {}
        size = 0
        for name, value in entries(self.document.get("require"), place, '"require"').items():
            with self.errors.at(place / name, f'requirement "{name}"'):
                written = text(value, "its condition").strip()
                condition = parse_requirement(written)
                size += sum(1 for _ in leaves(condition))
                if choose != "outcome":
                    for part in comparisons(condition):
                        self._gather(part.name or "")
                parsed[name] = written, condition
            if size > limits.CONDITIONS:
                advice = "Merge some, as with `in` or `count`"
                message = f'"require" has more than {limits.CONDITIONS:,} comparisons, the limit'
                self.errors.add(place / name, f"{message}. {advice}")
                return {}
        self._skip_gaps()
        for sentence in self.skipped(earlier=False):
            caution(place, sentence)

        def caution_on(name: str, message: str) -> None:
            caution(place / name, f'requirement "{name}": {message}')

        resolver, requirements = Resolver(choose, self.actions, self.columns), {}
        for name, (written, condition) in parsed.items():
            with self.errors.at(place / name, f'requirement "{name}"'):
                rule = resolver.rule(condition, partial(caution_on, name))
                requirements[name] = Requirement(name, written, rule)
        return requirements

    def _read_columns(self) -> None:
        place, actions = self.document.at("columns"), self.actions
        skipped = {row.name for catalog in self.catalogs for row in catalog.skipped}
        for name, cells in entries(self.document.get("columns"), place, '"columns"').items():
            subject = f'column "{name}"'
            with self.errors.at(place / name, subject):
                if actions.network.names.get(name) is not None:
                    raise ProblemError("an attribute has that name. Rename the column")
                values: list[Value] = [None] * len(actions)
                self.columns[name] = values
                for action, cell in entries(cells, place / name, subject).items():
                    if action in skipped:
                        continue
                    try:
                        values[actions.position(action)] = read_value(cell, f'"{action}"')
                    except ProblemError as error:
                        self.errors.add(place / name / action, f"{subject}: {error}")

    def _gather(self, name: str) -> None:
        """Have a value for every action in the column that a requirement names."""
        network = self.actions.network
        if network.names.get(name) is not None:
            return
        headings = [heading for catalog in self.catalogs for heading in catalog.headings]
        for known in (list(self.columns), headings):
            if (at := Names(known).get(name)) is not None:
                break
        else:
            valid = [*(a.name for a in network.attributes), *self.columns, *filter(None, headings)]
            raise ProblemError(
                f'the problem has no attribute or column "{name}" '
                + hint(name, list(dict.fromkeys(valid)), "column")
            )
        if (name := known[at]) in self._compared:
            return
        values = self.columns.setdefault(name, [None] * len(self.actions))
        start = written = len(self.actions) - sum(len(c.names) for c in self.catalogs)
        for catalog in self.catalogs:
            self._fill(name, values, start, catalog)
            start += len(catalog.names)
        if gaps := [self.actions.names[row] for row in range(written) if values[row] is None]:
            raise ProblemError(
                f'column "{name}" has no value for {listing(gaps)}. Give one under "columns"'
            )
        self._compared.add(name)

    def _fill(self, name: str, values: list[Value], start: int, catalog: Catalog) -> None:
        """Add the catalogue's cells. A value under `columns` stands in for its cell."""
        listed = Names(catalog.headings).get(name) is not None
        cells = catalog.column(name) if listed else [None] * len(catalog.names)
        read = {cell: read_value(cell, name) for cell in set(cells) if isinstance(cell, str)}
        gaps = []
        for at, cell in enumerate(cells):
            if values[start + at] is None:
                values[start + at] = read[cell] if isinstance(cell, str) else cell
            if values[start + at] is None:
                gaps.append(
                    SkippedRow(catalog.rows[at], catalog.names[at], f'its "{name}" is empty')
                )
        if gaps and (catalog.missing != "skip" or len(gaps) == len(cells)):
            advice = "" if catalog.missing == "skip" else ', or set "missing: skip"'
            raise ProblemError(
                f'{catalog.source} has no value in column "{name}" for {_rows(gaps)}. '
                f"Fill it in{advice}"
            )
        for gap in gaps:
            self._gaps.setdefault(gap.name, gap)

    def _skip_gaps(self) -> None:
        if not self._gaps:
            return
        kept = np.array([name not in self._gaps for name in self.actions.names])
        if not kept.any():
            raise ProblemError("every row has an empty cell in a compared column. Fill them in")
        self.actions, rows = self.actions.subset(kept), np.flatnonzero(kept).tolist()
        self.columns = {name: [own[row] for row in rows] for name, own in self.columns.items()}

    def skipped(self, earlier: bool = True) -> tuple[str, ...]:
        """Sentences on the rows left out, with or without those that their catalogue skipped."""
        sentences = []
        for catalog in self.catalogs:
            gaps = [self._gaps[name] for name in catalog.names if name in self._gaps]
            sentences += _sentences(catalog, [*catalog.skipped, *gaps] if earlier else gaps)
        return tuple(sentences)


def _sentences(catalog: Catalog, skipped: Sequence[SkippedRow]) -> list[str]:
    by_reason: dict[str, list[SkippedRow]] = {}
    for row in skipped:
        by_reason.setdefault(row.reason, []).append(row)
    return [
        f"Skipped {_rows(rows)} of {catalog.source}{', each' * (len(rows) > 1)} because {reason}."
        for reason, rows in by_reason.items()
    ]


def _rows(rows: Sequence[SkippedRow]) -> str:
    return f"{'rows' if len(rows) > 1 else 'row'} {listing([str(row.row) for row in rows])}"
