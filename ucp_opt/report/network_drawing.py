"""The network in rows, parents above children, with arrows that pass between the boxes."""

from statistics import fmean

from matplotlib.axes import Axes
from matplotlib.patches import FancyBboxPatch, PathPatch
from matplotlib.path import Path

from ucp_opt.network.network import Network
from ucp_opt.report.canvas import DARK, LINE, MUTED, PALE, SMALL, WIDTH, measure, panel, wrap, write

ATTRIBUTES_DRAWN = 40
_LANE = 7.0  # the width taken by arrows that pass a row


def network_drawing(network: Network) -> Axes:
    short = all(measure(a.title, SMALL) < 50 for a in network.attributes)
    rows = _rows(network, 4 if short else 3)
    depth = {x: number for number, row in enumerate(rows) for x in row}
    # All the arrows from one parent share a lane, down to the row of its last child.
    reach = {x: max((depth.get(y, 0) for y in network.children[x]), default=0) for x in depth}
    lanes = [[x for x in depth if depth[x] < number < reach[x]] for number in range(len(rows))]
    room = min((WIDTH - _LANE * len(p)) / len(row) for row, p in zip(rows, lanes, strict=True))
    names = {x: wrap(network.attributes[x].title, room - 20, SMALL, 3) for x in depth}
    width = max(28, *(measure(line, SMALL) for lines in names.values() for line in lines)) + 12
    height = max(map(len, names.values())) * LINE * SMALL + 14
    gap = 40 if any(network.parents) else 12
    axes = panel(len(rows) * (height + gap) - gap, 0, 0, 2, 2)
    axes.set_xlim(0, WIDTH)

    above: dict[int, float] = {}  # where each parent's arrows leave the row above
    for number, (row, passing) in enumerate(zip(rows, lanes, strict=True)):
        top = number * (height + gap)
        sources = {x: network.parents[x] for x in row} | {x: (x,) for x in passing}
        order = sorted(sources, key=lambda x: fmean([above[y] for y in sources[x]] or [WIDTH]))
        here = _spread({x: width if x in row else _LANE for x in order})
        for x in passing:
            _link(axes, (above[x], top - gap), (here[x], top), top + height)
        for x in row:
            corner = here[x] - width / 2, top
            style = "round,pad=0,rounding_size=6"
            axes.add_patch(
                FancyBboxPatch(corner, width, height, style, fc=PALE, ec=DARK, clip_on=False)
            )
            write(axes, names[x], (here[x], top + height / 2), size=SMALL, ha="center")
            starts = sorted(above[parent] for parent in network.parents[x])
            for position, start in enumerate(starts, start=1):
                end = corner[0] + width * position / (len(starts) + 1)
                _link(axes, (start, top - gap), (end, top - 8), top - 4)
                axes.plot(end, top - 4, marker="v", ms=5, color=MUTED)
        above = here
    return axes


def _rows(network: Network, most: int) -> list[list[int]]:
    """Each attribute in the first row below its parents that has room. Loose ones fill gaps."""
    rows: list[list[int]] = []
    depth: dict[int, int] = {}
    order = sorted(network.order, key=lambda x: not (network.parents[x] or network.children[x]))
    for x in order[:ATTRIBUTES_DRAWN]:
        number = max((depth[parent] + 1 for parent in network.parents[x]), default=0)
        while number < len(rows) and len(rows[number]) == most:
            number += 1
        if number == len(rows):
            rows.append([])
        rows[number].append(x)
        depth[x] = number
    return rows


def _spread(widths: dict[int, float]) -> dict[int, float]:
    """The centres of things of these widths, set evenly across the drawing."""
    spare = (WIDTH - sum(widths.values())) / len(widths)
    centres, edge = {}, 0.0
    for x, width in widths.items():
        centres[x] = edge + (width + spare) / 2
        edge += width + spare
    return centres


def _link(axes: Axes, start: tuple[float, float], end: tuple[float, float], down: float) -> None:
    """An S-curve from `start` to `end`, and then straight down."""
    middle = (start[1] + end[1]) / 2
    points = [start, (start[0], middle), (end[0], middle), end, (end[0], down)]
    path = Path(points, [Path.MOVETO, *[Path.CURVE4] * 3, Path.LINETO])
    axes.add_patch(PathPatch(path, fill=False, edgecolor=MUTED, linewidth=1))
