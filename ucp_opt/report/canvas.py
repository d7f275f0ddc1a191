"""What the charts share: a phone's width, colours, and names set as plain text.

Lengths are in points. A chart's height grows with its content, and nothing is left to
Matplotlib's automatic layout, which cannot measure scripts that its font lacks.
"""

import unicodedata
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ucp_opt.base.formatting import amount
from ucp_opt.base.names import printable

WIDTH = 360.0
SIZE, SMALL = 12.5, 11.0  # of text
LINE = 1.25  # from one line of text to the next, in sizes
INK, MUTED, RULE = "#1c2733", "#566372", "#dbe1e8"
DARK, MIDDLE, PALE, AMBER = "#14507a", "#8ab6d6", "#eaf2f8", "#b45309"


def panel(height: float, left: float, right: float, top: float, bottom: float) -> Axes:
    """Bare axes of this height, with these margins, in a figure of their own."""
    whole = top + height + bottom
    figure = Figure(figsize=(WIDTH / 72, whole / 72), facecolor="white")
    figure.set_layout_engine("none")
    axes = figure.add_axes(
        (left / WIDTH, bottom / whole, 1 - (left + right) / WIDTH, height / whole)
    )
    axes.set(facecolor="none", axisbelow=True, xticks=[], yticks=[], ylim=(height, 0))
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, pad=5, labelsize=SMALL, labelcolor=MUTED)
    axes.grid(False)
    return axes


def ticks(low: float, high: float, normalized: bool) -> tuple[list[float], list[str]]:
    """Round amounts within a span, and their labels."""
    margin = (high - low) / 1000
    found = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)
    values = [float(x) for x in found if low - margin <= x <= high + margin]
    labels = [amount(x, normalized) for x in values]
    sparse = 2 if max(map(len, labels), default=0) > 7 else 1
    return values[::sparse], labels[::sparse]


def write(
    axes: Axes,
    text: str | list[str],
    at: tuple[float, float],
    shift: tuple[float, float] = (0, 0),
    size: float = SIZE,
    **style: Any,
) -> None:
    """Lines of text centred on the height of `at`, moved right and down by `shift`."""
    lines = [text] if isinstance(text, str) else text
    for number, line in enumerate(lines):
        drop = shift[1] + size * (LINE * (number - (len(lines) - 1) / 2) + 0.35)
        axes.annotate(
            line,
            at,
            (shift[0], -drop),
            textcoords="offset points",
            annotation_clip=False,
            fontsize=size,
            parse_math=False,
            usetex=False,
            **{"color": INK, **style},
        )


def measure(text: str, size: float = SIZE) -> float:
    """The text's width in a wide font, so that it fits in whichever one the reader has."""
    return size * sum(map(_ems, text))


def _ems(char: str) -> float:
    if unicodedata.combining(char):
        return 0.0
    if char in "mwMW%@&★→—…" or unicodedata.east_asian_width(char) in "WF":
        return 1.02
    if char in "fijlrtI .,:;'!|()-/":
        return 0.38
    return 0.64 if char.isascii() and not char.isupper() and char not in "<>=+#^~" else 0.78


def wrap(name: str, width: float, size: float = SIZE, most: int = 2) -> list[str]:
    """The name in `most` lines or fewer. A cut keeps its end, which often sets it apart."""
    rest = " ".join(printable(name).split())
    lines: list[str] = []
    while measure(rest, size) > width and len(lines) < most - 1:
        cut = _fitting(rest, width, size)
        gap = max(rest.rfind(" ", 0, cut + 1), *(rest.rfind(mark, 0, cut) + 1 for mark in "_-/"))
        cut = gap if gap > cut / 3 else cut
        lines.append(rest[:cut].rstrip())
        rest = rest[cut:].lstrip()
    if measure(rest, size) > width:
        half = (width - size) / 2
        rest = f"{rest[: _fitting(rest, half, size)]}…{rest[-_fitting(rest[::-1], half, size) :]}"
    return [*lines, rest]


def _fitting(text: str, width: float, size: float) -> int:
    """How many characters fit, and at least one."""
    for count, char in enumerate(text):
        width -= measure(char, size)
        if width < 0:
            return max(count, 1)
    return len(text)


def legend(axes: Axes, handles: Sequence[Any]) -> None:
    axes.figure.legend(
        handles=handles,
        loc="lower left",
        ncols=len(handles),
        frameon=False,
        fontsize=SMALL - 0.5,
        labelcolor=MUTED,
        borderaxespad=0,
        borderpad=0.2,
        handlelength=1.1,
        handletextpad=0.5,
        columnspacing=1,
    )


def amount_axes(tallest: float, normalized: bool, bottom: float, title: str, height: float) -> Axes:
    ceiling = 1.12 * tallest or 1
    values, labels = ticks(0, ceiling, normalized)
    left = max(measure(label, SMALL) for label in labels) + 8
    axes = panel(height, left, 16, 24, bottom)
    axes.set_yticks(values, labels)
    axes.set_ylim(0, ceiling)
    axes.grid(True, axis="y", color=RULE, linewidth=0.8)
    top = {"xycoords": "axes fraction", "color": MUTED}
    write(axes, title, (0, 1), (-left, -15), SMALL, **top)
    return axes
