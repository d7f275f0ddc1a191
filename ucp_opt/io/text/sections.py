"""The mappings of a document: entries that the user names, and sections with fixed keys."""

from collections.abc import Mapping, Sequence
from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import Names, hint
from ucp_opt.base.values import is_absent, shown, text
from ucp_opt.io.text.locations import ErrorList, LocatedError, Location


def located_error(place: Location, message: str) -> ProblemError:
    """An error whose message names its own subject, so that `ErrorList.at` adds none."""
    return LocatedError(place.locate(message))


def entries(value: Any, place: Location, what: str) -> dict[str, Any]:
    """A mapping whose names are all text, and all different."""
    if is_absent(value):
        return {}
    if not isinstance(value, Mapping):
        raise located_error(place, f'{what} must be "name: value" pairs, but it is {shown(value)}')
    named = {}
    for key, item in value.items():
        try:
            name = text(key, f"each name in {what}")
        except ProblemError as error:
            raise located_error(place / key, str(error)) from None
        if name in named:
            raise located_error(place / key, f'{what} names "{name}" twice')
        named[name] = item
    return named


class Section:
    """A mapping with fixed keys. Any other key is recorded as a mistake."""

    def __init__(
        self, value: Any, place: Location, what: str, keys: Sequence[str], errors: ErrorList
    ) -> None:
        self.place = place
        self._written = entries(value, place, what)
        self._spelling: dict[str, str] = {}
        for written in self._written:
            position = keys.index(written) if written in keys else Names(keys).get(written)
            if position is None:
                advice = hint(written, keys, "key")
                errors.add(place / written, f'{what} has no key "{written}" {advice}')
            elif keys[position] in self._spelling:
                errors.add(place / written, f'{what} has the key "{keys[position]}" twice')
            else:
                self._spelling[keys[position]] = written

    def __contains__(self, key: str) -> bool:
        return key in self._spelling

    def get(self, key: str, default: Any = None) -> Any:
        return self._written[self._spelling[key]] if key in self else default

    def at(self, key: str) -> Location:
        """The key's place, or the section's own if the key is missing."""
        return self.place / self._spelling[key] if key in self else self.place
