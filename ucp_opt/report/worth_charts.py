"""The charts of what each attribute, and each of its levels, may be worth."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ucp_opt.problem import Problem
from ucp_opt.report.canvas import (
    AMBER,
    DARK,
    LINE,
    MIDDLE,
    MUTED,
    PALE,
    SIZE,
    SMALL,
    WIDTH,
    amount_axes,
    legend,
    measure,
    panel,
    ticks,
    wrap,
    write,
)
from ucp_opt.report.wording import span
from ucp_opt.sensitivity.worth import Band, Worth, by_worth

WORTHS_DRAWN = 24
_DIAMOND: dict[str, Any] = {"marker": "D", "ms": 7, "color": AMBER, "mec": "white", "ls": ""}


def band_chart(band: Band, problem: Problem) -> Axes:
    attribute = problem.network.attributes[problem.network.position(band.attribute)]
    count = len(band.levels)
    places = attribute.numeric_levels[0].tolist() if attribute.is_numeric else [*range(count)]
    title = wrap(f"{attribute.title}: lead over its worst", WIDTH - 8, SMALL, 1)[0]
    axes = amount_axes(max(band.high), problem.normalized, 36, title, height=110)
    width = (places[-1] - places[0]) or 1
    low, high = places[0] - width / 9, places[-1] + width / 9
    axes.set_xlim(low, high)
    axes.fill_between(places, band.low, band.high, color=MIDDLE, alpha=0.55, linewidth=0)
    for ends in (band.low, band.high):
        axes.plot(places, ends, "-o", color=DARK, lw=1.5, ms=3.5, clip_on=False)
    scale, edge = axes.get_position().width * WIDTH / (high - low), -math.inf
    for place, level in zip(places, band.levels, strict=True):
        lines = wrap(attribute.in_words(level), max(52, min(64, 260 / count)), SMALL)
        half = max(measure(line, SMALL) for line in lines) / 2
        if place * scale - half >= edge:  # a label that would touch the last one is left out
            write(axes, lines, (place, 0), (0, 5 + 7 * len(lines)), SMALL, ha="center", color=MUTED)
            edge = place * scale + half + 2
    return axes


def worth_chart(worths: Sequence[Worth], problem: Problem, worst_case: bool) -> Axes:
    shown, normalized, network = (
        by_worth(worths)[:WORTHS_DRAWN],
        problem.normalized,
        problem.network,
    )
    titles = [network.attributes[network.position(worth.attribute)].title for worth in shown]
    spans = [span(worth.low, worth.high, normalized) for worth in shown]
    names = [wrap(t, WIDTH - 34 - measure(s)) for t, s in zip(titles, spans, strict=True)]
    tops = [0.0, *itertools.accumulate(len(lines) * LINE * SIZE + 25 for lines in names)]
    axes = panel(tops[-1], 6, 6, 0, 42 if worst_case else 18)
    end = 1.0 if normalized else max(worth.high for worth in shown) or 1.0
    axes.set_xticks(*ticks(0, end, normalized))
    axes.set_xlim(0, end)
    for label in axes.get_xticklabels():  # those at the ends would stick out
        share = label.get_position()[0] / end
        label.set_horizontalalignment("left" if not share else "right" if share > 0.9 else "center")
    for worth, lines, label_text, (top, bottom) in zip(
        shown, names, spans, itertools.pairwise(tops), strict=True
    ):
        text, bar = (top + bottom - 25) / 2, bottom - 17
        write(axes, lines, (0, text))
        write(axes, label_text, (end, text), ha="right", weight="bold")
        axes.barh(bar, end, height=10, color=PALE, linewidth=0)
        width = worth.high - worth.low
        axes.barh(bar, width, height=10, left=worth.low, color=MIDDLE, linewidth=0)
        axes.vlines([worth.low, worth.high], bar - 7, bar + 7, color=DARK, lw=2, clip_on=False)
        if worst_case:
            axes.plot(worth.worst_case, bar, clip_on=False, zorder=3, **_DIAMOND)
    if worst_case:
        diamond = Line2D([], [], label="in the worst case", **_DIAMOND)
        legend(axes, [Patch(label="still possible", facecolor=MIDDLE), diamond])
    return axes
