"""Reading a problem's attributes and their tables."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ucp_opt.base import limits
from ucp_opt.base.arrays import Vector
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, assignment, listing
from ucp_opt.base.values import is_absent, is_empty, is_list, number, shown, text
from ucp_opt.definition.levels import exact_level
from ucp_opt.io.problem_files.network_warnings import Caution, warn_of_network
from ucp_opt.io.problem_files.read_bounds import read_bounds
from ucp_opt.io.problem_files.read_order import order_groups, ranks, shaped
from ucp_opt.io.text.locations import ErrorList, Location
from ucp_opt.io.text.sections import Section, entries, located_error
from ucp_opt.network.attribute import Attribute, Bounds
from ucp_opt.network.network import Network

_WORDS = ("values", "utilities", "order")
_FOR_PEOPLE = ("label", "unit", "description")
_ATTRIBUTE_KEYS = (*_WORDS, "parents", "rows", "weights", "shape", *_FOR_PEOPLE, "amounts")
_ROW_KEYS = ("when", *_WORDS)


class NetworkReader:
    """Reads as much as it can, so that the mistakes further on are reported too.

    `sound` is false if the network had to do without some parents.
    """

    def __init__(self, document: Section, errors: ErrorList, caution: Caution) -> None:
        self.document, self.errors, self.caution = document, errors, caution
        self.sound = True
        self.word = ""  # "utilities" if the file began with those, and otherwise "values"
        self.contexts = self.cells = 0

    def read(self) -> Network | None:
        """The network, or None if not even the attributes' levels could be read."""
        place = self.document.at("attributes")
        written = entries(self.document.get("attributes"), place, '"attributes"')
        if not written:
            raise located_error(
                place, 'the problem needs "attributes", such as dish: {values: {fish: 1, steak: 0}}'
            )
        drafts = []
        for name, value in written.items():
            with self.errors.at(place / name, f'attribute "{name}"'):
                drafts.append(self._draft(name, value, place / name))
        if len(drafts) < len(written):
            return None

        self.bare = [attribute for attribute, _, _ in drafts]
        self.names = Names(written)
        self.shared_bounds = self._weights(self.document)
        attributes = list(self.bare)
        for x, (attribute, section, rows) in enumerate(drafts):
            with self.errors.at(section.place, f'attribute "{attribute.name}"'):
                attributes[x] = self._attribute(attribute, section, rows)
            self.sound &= attributes[x] is not attribute
        try:
            network = Network(attributes, quantified=self.word == "utilities")
        except ProblemError as cycle:
            looped = [s for a, s, _ in drafts if f": {a.name} -> " in str(cycle)]
            self.errors.add(looped[0].at("parents") if looped else place, str(cycle))
            self.sound = False
            return Network(self.bare)
        limits.enforce(network.weight_count, limits.WEIGHTS, "the network", "weights")
        warn_of_network(network, place, self.caution)
        return network

    def _draft(self, name: str, value: Any, place: Location) -> tuple[Attribute, Section, list]:
        """The attribute with only its levels, which is all that its children need of it."""
        what = f'attribute "{name}"'
        section = Section(value, place, what, _ATTRIBUTE_KEYS, self.errors)
        listed = [] if is_absent(section.get("rows")) else section.get("rows")
        if not is_list(listed):
            raise located_error(
                section.at("rows"),
                f'{what}: "rows" must be a list of {{when, values}}, but it is {shown(listed)}',
            )
        rows = [
            Section(row, section.at("rows") / n, f"a row of {what}", _ROW_KEYS, self.errors)
            for n, row in enumerate(listed)
        ]
        first = next((part for part in (section, *rows) if any(w in part for w in _WORDS)), None)
        levels = self._levels(first, name) if first else ()
        if not levels:
            raise ProblemError(
                'it needs "values" for its levels, such as {good: 1, bad: 0}, '
                'or their "order", such as [good, bad]'
            )
        return Attribute(name, levels, (), np.zeros((1, len(levels)))), section, rows

    def _levels(self, part: Section, name: str) -> tuple[str, ...]:
        """The levels that an attribute, or its first row, names."""
        word = self._word_of(part, name)
        if word != "order":
            return tuple(entries(part.get(word), part.at(word), f'"{word}" of {name}'))
        try:
            groups = order_groups(part.get(word))
        except ProblemError as error:
            raise located_error(part.at(word), f'attribute "{name}": {error}') from None
        # One that is spelled twice is reported with the rest of the order's errors.
        return tuple(dict.fromkeys(level for group in groups for level in group))

    def _word_of(self, part: Section, name: str) -> str:
        """Which of `values`, `utilities` and `order` an attribute or one of its rows gives."""
        words = [word for word in _WORDS if word in part]
        if not words:
            raise located_error(part.place, f'a row of attribute "{name}" needs "{self.word}"')
        self.word = self.word or ("utilities" if words[0] == "utilities" else "values")
        for word in words:
            if (word == "utilities") != (self.word == "utilities"):
                raise located_error(
                    part.at(word),
                    f'attribute "{name}" has "{word}", but the file began with "{self.word}". '
                    'Write "utilities" everywhere if all are known, and otherwise "values"',
                )
        if len(words) > 1:
            raise located_error(
                part.at("order"),
                f'attribute "{name}" has both "values" and "order" in one row. Keep "values" if '
                'the numbers are known, and otherwise "order"',
            )
        return words[0]

    def _attribute(self, bare: Attribute, section: Section, rows: list[Section]) -> Attribute:
        earlier_errors = len(self.errors)
        pi, sigma = self._weights(section)
        parents = self._parents(bare.name, section)
        shape = [len(parent.levels) for parent in parents]
        self._enforce_size(shape, len(bare.levels))
        if any("order" in part for part in (section, *rows)):
            limits.enforce(len(bare.levels), limits.ORDERED_LEVELS, "its order", "levels")

        table = np.zeros((*shape, len(bare.levels)))
        covered, ordered = np.zeros((2, *shape, 1), bool)
        for row in rows:
            matches = self._matches(bare.name, parents, row)
            fresh = ~covered[matches]
            numbers = self._row(bare, row)
            if not fresh.any():
                self.caution(
                    row.place,
                    f'attribute "{bare.name}": this row is never used, because earlier rows '
                    "match all its contexts and the first match wins",
                )
            table[matches] = np.where(fresh, numbers, table[matches])
            ordered[matches] |= fresh & ("order" in row)
            covered[matches] = True
        if any(word in section for word in _WORDS):
            table = np.where(covered, table, self._row(bare, section))
            ordered |= ~covered & ("order" in section)
        elif not covered.all():
            gaps = np.argwhere(~covered)[:, :-1]
            first = {p.name: p.levels[level] for p, level in zip(parents, gaps[0], strict=True)}
            more = f" and {len(gaps) - 1:,} more contexts" if len(gaps) > 1 else ""
            self.errors.add(
                section.at("rows"),
                f'attribute "{bare.name}" has no row for {assignment(first)}{more}. Add one, or '
                f'give the attribute its own "{self.word}" for the remaining contexts',
            )
        table = table.reshape(-1, len(bare.levels))
        table.setflags(write=False)
        names = tuple(parent.name for parent in parents)
        shared_pi, shared_sigma = self.shared_bounds
        attribute = replace(
            bare,
            parents=names,
            table=table,
            pi_bounds=pi or shared_pi,
            sigma_bounds=sigma or shared_sigma,
            ordered=frozenset(np.flatnonzero(ordered).tolist()),
            **self._extras(bare, section),
        )
        if "shape" in section and len(self.errors) == earlier_errors:
            with self.errors.at(section.at("shape"), f'attribute "{bare.name}"'):
                return shaped(attribute, section.get("shape"), parents)
        return attribute

    def _extras(self, attribute: Attribute, section: Section) -> dict[str, Any]:
        """The keys that play no part in utility."""
        extras: dict[str, Any] = {}
        subject = f'attribute "{attribute.name}"'
        for key in _FOR_PEOPLE:
            if not is_empty(section.get(key)):
                with self.errors.at(section.at(key), subject):
                    extras[key] = text(section.get(key), f'"{key}"').strip()
        place = section.at("amounts")
        with self.errors.at(place, subject):
            extras["amounts"] = {
                name: tuple(self._numbers(attribute, given, place / name, name).tolist())
                for name, given in entries(section.get("amounts"), place, '"amounts"').items()
            }
        return extras

    def _enforce_size(self, shape: list[int], levels: int) -> None:
        contexts = math.prod(shape)
        advice = "Give it fewer parents, or give them fewer levels"
        limits.enforce(contexts, limits.CONTEXTS, "it", "contexts", advice)
        limits.enforce(len(shape), limits.PARENTS, "it", "parents")
        so_far = "with it, the network"
        limits.enforce(2 * (self.contexts + contexts), limits.WEIGHTS, so_far, "weights", advice)
        limits.enforce(self.cells + contexts * levels, limits.TABLE_CELLS, so_far, "local values")
        self.contexts += contexts
        self.cells += contexts * levels

    def _parents(self, name: str, section: Section) -> list[Attribute]:
        written = section.get("parents")
        listed = [] if is_empty(written) else written if is_list(written) else [written]
        parents: dict[int, Attribute] = {}
        try:
            if isinstance(written, str) and "," in written and self.names.get(written) is None:
                raise ProblemError(f"put several in brackets, as in [{written}]")
            for parent in listed:
                y = self.names.find(text(parent, "a parent"), "the problem", "attribute")
                if y in parents:
                    raise ProblemError(f"{self.bare[y].name} is listed twice")
                parents[y] = self.bare[y]
        except ProblemError as error:
            raise located_error(
                section.at("parents"), f'the parents of "{name}": {error}'
            ) from None
        return list(parents.values())

    def _matches(self, name: str, parents: list[Attribute], row: Section) -> tuple[Any, ...]:
        """The contexts that a row's `when` matches, as an index into the attribute's table."""
        place = row.at("when")
        if "when" not in row:
            raise located_error(
                place, f'a row of attribute "{name}" needs "when: {{parent: level}}"'
            )
        names = Names(parent.name for parent in parents)
        index: list[int | slice] = [slice(None)] * len(parents)
        for parent, level in entries(row.get("when"), place, f'"when" of {name}').items():
            try:
                axis = names.find(parent, name, "parent")
                if index[axis] != slice(None):
                    raise ProblemError(f"it names {parents[axis].name} twice")
                index[axis] = exact_level(parents[axis], level)
            except ProblemError as error:
                raise located_error(
                    place / parent, f'a row of attribute "{name}": {error}'
                ) from None
        return (*index, ...)

    def _row(self, attribute: Attribute, part: Section) -> Vector:
        """One number for each level. Those at fault are recorded, and stand as 0."""
        if self._word_of(part, attribute.name) != "order":
            return self._numbers(attribute, part.get(self.word), part.at(self.word), self.word)
        with self.errors.at(part.at("order"), f'attribute "{attribute.name}"'):
            return ranks(attribute, part.get("order"))
        return np.zeros(len(attribute.levels))

    def _numbers(self, attribute: Attribute, given: Any, place: Location, key: str) -> Vector:
        written = entries(given, place, f'"{key}" of {attribute.name}')
        subject = f'attribute "{attribute.name}"'
        row = np.zeros(len(attribute.levels))
        seen = set()
        for name, value in written.items():
            try:
                level = exact_level(attribute, name)
                if level in seen:
                    raise ProblemError(f'the level "{attribute.levels[level]}" is given twice')
                seen.add(level)
                row[level] = number(value, f'the value of "{name}"')
            except ProblemError as error:
                self.errors.add(place / name, f"{subject}: {error}")
        if len(written) < len(row):
            missing = [name for level, name in enumerate(attribute.levels) if level not in seen]
            message = f"{subject}: this row leaves out {listing(missing)}. Each needs a number"
            self.errors.add(place, message)
        return row

    def _weights(self, owner: Section) -> tuple[Bounds | None, Bounds | None]:
        bounds = read_bounds(owner, self.errors)
        if "weights" not in owner or self.word != "utilities":
            return bounds
        message = '"weights" does not apply, because the utilities are known'
        self.caution(owner.at("weights"), message)
        return None, None
