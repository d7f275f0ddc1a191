"""The charts of a report. Each mark has a label, and no meaning rests on colour alone."""

import itertools
from collections.abc import Mapping
from typing import Any

from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from ucp_opt.base.formatting import amount, figure
from ucp_opt.belief.chances import Chances
from ucp_opt.report.canvas import (
    AMBER,
    DARK,
    INK,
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
from ucp_opt.report.findings import Findings
from ucp_opt.report.network_drawing import network_drawing
from ucp_opt.report.wording import likelihood
from ucp_opt.report.worth_charts import band_chart, worth_chart
from ucp_opt.sensitivity.curve import RegretCurve

_SHADES = LinearSegmentedColormap.from_list("regret", [PALE, MIDDLE, DARK])
_RECOMMENDED: dict[str, Any] = {"facecolor": DARK, "edgecolor": DARK}
_POSSIBLE = {"facecolor": MIDDLE, "edgecolor": MIDDLE}
_RULED_OUT = {"facecolor": "white", "edgecolor": MUTED, "hatch": "////", "linewidth": 0.6}


def charts(report: Findings) -> dict[str, Figure]:
    """Those that have something to show, in the page's order."""
    problem = report._problem
    drawn = {"chances": _chances(report._chances)} if report._chances else {}
    drawn["max_regret"] = _max_regret(report)
    if len(report.pairwise_regret) > 1:
        drawn["pairwise_regret"] = _pairwise_regret(report)
    if report.answers and report.regret_before_answers:
        drawn["answers"] = _answers(report)
    if report.curve and len(report.curve.points) > 1:
        drawn["curve"] = _curve(report.curve, problem.normalized)
    drawn["worth"] = worth_chart(report.worth, problem, not report._settled)
    for number, band in enumerate(report.bands, start=1):
        drawn[f"band_{number}"] = band_chart(band, problem)
    drawn["network"] = network_drawing(problem.network)
    return {name: axes.figure for name, axes in drawn.items()}  # type: ignore[misc]


def _bars(bars: Mapping[str, tuple[float, str, dict[str, Any], str]]) -> Axes:
    """By name: a bar's length, its figure, its style, and a mark to follow the name."""
    names = [wrap(name, WIDTH - 40) for name in bars]
    tops = [0.0, *itertools.accumulate(len(lines) * LINE * SIZE + 27 for lines in names)]
    axes = panel(tops[-1], 1, max(measure(bar[1]) for bar in bars.values()) + 14, 0, 22)
    axes.set_xlim(0, max(bar[0] for bar in bars.values()) or 1)
    for lines, (length, label, style, mark), (top, end) in zip(
        names, bars.values(), itertools.pairwise(tops), strict=True
    ):
        weight = "bold" if style is _RECOMMENDED else "normal"
        write(axes, [*lines[:-1], lines[-1] + mark], (0, (top + end - 27) / 2), weight=weight)
        axes.barh(end - 17, length, height=14, clip_on=False, **style)
        write(axes, label, (length, end - 17), (6, 0), weight="bold")
    return axes


def _chances(chances: Chances) -> Axes:
    bars = {}
    for name in sorted(chances.ranks, key=lambda name: -chances.best[name]):
        style = _RECOMMENDED if name == chances.action else _POSSIBLE
        bars[name] = chances.best[name], likelihood(chances.best[name]), style, ""
    axes = _bars(bars)
    legend(axes, [Patch(label="recommended", **_RECOMMENDED)])
    return axes


def _max_regret(report: Findings) -> Axes:
    normalized, possible = report._problem.normalized, report._starred
    ruled_out = "ruled out" if report._chances else "cannot be best"  # an answer may be wrong
    keys: dict[str, dict[str, Any]] = {}
    bars = {}
    for name, regret in report.max_regret.items():
        chosen, star = name == report.recommended, name in possible
        key = "recommended" if chosen else "★ could be best" if star else ruled_out
        keys[key] = _RECOMMENDED if chosen else _POSSIBLE if star else _RULED_OUT
        bars[name] = regret, amount(regret, normalized), keys[key], " ★" * star
    axes = _bars(bars)
    if report.recommended in possible:
        keys.setdefault("★ could be best", {"facecolor": "none", "edgecolor": "none"})
    legend(axes, [Patch(label=label, **style) for label, style in keys.items()])
    return axes


def _pairwise_regret(report: Findings) -> Axes:
    table, normalized = report.pairwise_regret, report._problem.normalized
    count = len(table)
    gutter = min(max(48, *(measure(name, SMALL) for name in table)) + 24, 160 - 7 * count)
    cell = (WIDTH - gutter) / count
    numbered = any(measure(word, SMALL) > cell - 2 for n in table for word in n.split()) or any(
        len(wrap(name, cell - 2, SMALL, 3)) > 2 for name in table
    )
    indent = 14 * numbered
    names = [wrap(name, gutter - indent - 4, SMALL, 3) for name in table]
    heads = [[str(n)] if numbered else wrap(a, cell - 2, SMALL) for n, a in enumerate(table, 1)]
    head = max(map(len, heads)) * LINE * SMALL + 6
    axes = panel(count * max(36, max(map(len, names)) * LINE * SMALL + 3), gutter, 0, head + 18, 1)
    axes.set(xlim=(0, count), ylim=(count, 0))
    note: dict[str, Any] = {"size": SMALL, "color": MUTED}
    write(axes, "You choose", (0, 0), (-gutter, -head / 2), **note)
    write(axes, "and could have had", (count / 2, 0), (0, -head - 9), ha="center", **note)
    size = min(SIZE, max(cell / 4.3, 9))
    greatest = max(regret for row in table.values() for regret in row.values())
    for row, chosen in enumerate(table):
        write(axes, heads[row], (row + 0.5, 0), (0, -head / 2), SMALL, ha="center")
        write(axes, names[row], (0, row + 0.5), (indent - gutter, 0), SMALL)
        if numbered:
            write(axes, str(row + 1), (0, row + 0.5), (-gutter, 0), weight="bold", **note)
        for column, rival in enumerate(table):
            regret, middle = table[chosen].get(rival), (column + 0.5, row + 0.5)
            if regret is None:
                write(axes, "–", middle, ha="center", **note)
                continue
            # The middle shades are skipped, since neither black nor white reads well on them.
            depth = regret / greatest if regret > 0 else 0.0
            dark = depth > 0.7
            shade = _SHADES(0.5 + depth / 2 if dark else 0.8 * depth) if regret > 0 else "#f6f7f9"
            axes.add_patch(Rectangle((column, row), 1, 1, fc=shade, ec="white", lw=2))
            text = _fitted(regret, normalized, cell - 3, size)
            squeezed = min(size, (cell - 3) / measure(text, 1))
            write(axes, text, middle, size=squeezed, ha="center", color="white" if dark else INK)
    column = list(table).index(report.adversary)
    if column:
        frame = Rectangle((column, 0), 1, 1, fill=False, ec=AMBER, lw=2.5, clip_on=False, zorder=2)
        axes.add_patch(frame)
    return axes


def _fitted(regret: float, normalized: bool, width: float, size: float) -> str:
    """The amount, with as many of its digits as fit in a cell."""
    number, unit = (100 * regret, "%") if normalized else (regret, "")
    texts = [amount(regret, normalized), *(figure(number, digits) + unit for digits in (3, 2, 1))]
    return next((text for text in texts if measure(text, size) <= width), min(texts, key=len))


def _regret_axes(tallest: float, normalized: bool, bottom: float, title: str) -> Axes:
    """Axes for minimax regret against something else."""
    axes = amount_axes(tallest, normalized, bottom, "Most that could be lost", height=170)
    axes.set_xlabel(title, fontsize=SMALL, color=MUTED)
    return axes


def _answers(report: Findings) -> Axes:
    regrets = [report.regret_before_answers, *(step.minimax_regret for step in report.answers)]
    counts, known = zip(*((n, r) for n, r in enumerate(regrets) if r is not None), strict=True)
    normalized, last = report._problem.normalized, counts[-1]
    axes = _regret_axes(max(known), normalized, 40, "Answers given")
    axes.plot(counts, known, "-o", color=DARK, lw=2, ms=5 if last < 30 else 0, clip_on=False)
    axes.set(xlim=(-0.03 * last, 1.03 * last), xticks=range(0, last + 1, 1 + last // 9))
    write(axes, amount(known[0], normalized), (0, known[0]), (6, -10), weight="bold")
    write(
        axes, amount(known[-1], normalized), (last, known[-1]), (12, -14), ha="right", weight="bold"
    )
    return axes


def _curve(curve: RegretCurve, normalized: bool) -> Axes:
    limits, regrets = zip(*((p.limit, p.minimax_regret) for p in curve.points), strict=True)
    axes = _regret_axes(max(regrets), normalized, 56, "The limit")
    low, high = min(limits[0], curve.limit), max(limits[-1], curve.limit)
    axes.set_xticks(*ticks(low, high, normalized))
    axes.set_xlim(low - (high - low) / 40, high + (high - low) / 40)
    axes.fill_between(limits, regrets, color=MIDDLE, alpha=0.2, linewidth=0)
    axes.plot(limits, regrets, color=DARK, linewidth=2, clip_on=False)
    marked = f"limit of {amount(curve.limit, normalized)}"
    handles = [axes.axvline(curve.limit, color=AMBER, ls=(0, (3, 2)), lw=1.5, label=marked)]
    if curve.breakpoints:
        changes = zip(*((b.limit, b.minimax_regret) for b in curve.breakpoints), strict=True)
        label = "the choice changes"
        handles += axes.plot(*changes, "o", color=DARK, mfc="white", clip_on=False, label=label)
    legend(axes, handles)
    return axes
