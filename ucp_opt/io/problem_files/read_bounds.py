"""Reading `weights`: the bounds on pi and sigma, of the file or of one attribute."""

from typing import Any

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import exact
from ucp_opt.base.values import is_list, number, shown
from ucp_opt.io.text.locations import ErrorList
from ucp_opt.io.text.sections import Section
from ucp_opt.network.attribute import Bounds

_KEYS = ("pi", "sigma")


def read_bounds(owner: Section, errors: ErrorList) -> tuple[Bounds | None, Bounds | None]:
    """The bounds on pi and on sigma. One that is absent or at fault is None."""
    bounds: dict[str, Bounds] = {}
    with errors.at(owner.at("weights"), "weights"):
        section = Section(owner.get("weights"), owner.at("weights"), '"weights"', _KEYS, errors)
        for key in filter(section.__contains__, _KEYS):
            with errors.at(section.at(key), "weights"):
                bounds[key] = _bounds(key, section.get(key))
    return bounds.get("pi"), bounds.get("sigma")


def _bounds(weight: str, value: Any) -> Bounds:
    if not is_list(value) or len(value) != 2:
        found = f"has {len(value)} entries" if is_list(value) else f"is {shown(value)}"
        comma = ". Write decimals with a point, not a comma" if is_list(value) and value[2:] else ""
        raise ProblemError(f"{weight} must be [low, high], but it {found}{comma}")
    low, high = (number(end, f"each bound of {weight}") for end in value)
    if low > high:
        raise ProblemError(f"{weight} runs from {exact(low)} down to {exact(high)}. Swap the two")
    if weight == "pi" and low < 0:
        raise ProblemError(
            f"pi cannot be negative, but its lower bound is {exact(low)}. "
            "To prefer the levels the other way round, reverse their values"
        )
    return low, high
