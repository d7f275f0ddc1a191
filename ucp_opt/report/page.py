"""The HTML page: the templates filled from a report, with its charts inline."""

import io
import itertools
import platform
import re
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import jinja2
import matplotlib
import matplotlib.style
import numpy as np
import pyomo.version
from markupsafe import Markup
from matplotlib.figure import Figure

from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import listing, printable
from ucp_opt.base.results import main_table
from ucp_opt.base.version import __version__
from ucp_opt.belief.recommendation import rounded_up
from ucp_opt.definition.questions import supposition
from ucp_opt.network.network import Network
from ucp_opt.regret.results import tie_in_words
from ucp_opt.report import wording
from ucp_opt.report.charts import charts
from ucp_opt.report.findings import Findings
from ucp_opt.report.network_drawing import ATTRIBUTES_DRAWN
from ucp_opt.report.profile import money_in_words
from ucp_opt.report.worth_charts import WORTHS_DRAWN
from ucp_opt.sensitivity.curve import RegretCurve
from ucp_opt.sensitivity.default_bounds import WIDER
from ucp_opt.sensitivity.explanation import range_text
from ucp_opt.sensitivity.worth import by_worth

_CONTEXTS_SHOWN = 30  # distinct rows of one attribute's local values


def page(report: Findings) -> str:
    normalized, network = report._problem.normalized, report._problem.network
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ucp_opt.report"),
        autoescape=True,
        finalize=_plain,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters.update(
        amount=partial(amount, normalized=normalized),
        quantity=partial(wording.quantity, normalized=normalized),
        in_words=partial(wording.in_words, normalized=normalized, network=network),
        span=partial(wording.span, normalized=normalized),
        with_open_limit=partial(wording.with_open_limit, network=network),
        supposition=supposition,
        attribute=lambda name: network.attributes[network.position(name)],
        by_worth=by_worth,
        figure=figure,
        listing=listing,
        range_text=range_text,
        likelihood=wording.likelihood,
        rounded_up=rounded_up,
        pieces=re.compile(r"(?<=[,;]) ").split,  # a saved option has only its words
        stretches=_stretches,
        thousands="{:,}".format,
    )
    text = environment.get_template("page.html").render(
        report=report,
        problem=report._problem,
        settled=report._settled,
        charts=_inline_charts(report),
        local_values=partial(_local_values, network),
        chances=report._chances,
        chosen="Risks least" if report._chances else "Recommended",
        standing=report._standing,
        profile=main_table(report.profile),
        money=money_in_words(report.profile),
        tie=tie_in_words(report.action, report.tied) if report.tied else "",
        wider=WIDER,
        worths_drawn=WORTHS_DRAWN,
        attributes_drawn=ATTRIBUTES_DRAWN,
        versions={
            "ucp-opt": __version__,
            "Pyomo": pyomo.version.version,
            "NumPy": np.__version__,
            "Matplotlib": matplotlib.__version__,
            "Python": platform.python_version(),
        },
    )
    return re.sub(r"\s*\n\s*", "\n", text).lstrip() + "\n"


def _plain(value: Any) -> Any:
    """Control codes in a name are spelled out, or they could reorder the sentence around it."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return printable(value.replace("\n", " "))
    return value


def _inline_charts(report: Findings) -> dict[str, Markup]:
    # The analyst's own Matplotlib style must not reach the page.
    with matplotlib.style.context("default"), warnings.catch_warnings():
        # The browser draws the text, so a glyph that Matplotlib's font lacks does no harm.
        warnings.filterwarnings("ignore", "Glyph |Matplotlib currently does not support")
        return {name: _inline(name, chart) for name, chart in charts(report).items()}


def _inline(name: str, chart: Figure) -> Markup:
    """SVG whose text is still text, without what would clash with the page or another chart."""
    file = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        chart.savefig(file, format="svg")
    body = file.getvalue().partition("</metadata>")[2]
    body = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"|(?<=>)\n *', "", body, flags=re.DOTALL)
    width, height = chart.get_size_inches() * 72
    return Markup(f'<svg id="chart-{name}" viewBox="0 0 {width:g} {height:g}">{body}')


def _stretches(curve: RegretCurve) -> Iterator[tuple[str, Any, Any]]:
    """Each action along the curve, with the first and last points at which it is recommended."""
    for action, points in itertools.groupby(curve.points, key=lambda point: point.action):
        own = list(points)
        yield action, own[0], own[-1]


def _local_values(network: Network, x: int) -> tuple[list[tuple[str, list[Any]]], int]:
    """Distinct rows with their contexts and their levels, best first, and how many more exist.

    A level that is known only by its place in the order has None for its value.
    """
    attribute = network.attributes[x]
    table = attribute.table if network.quantified else attribute.values
    parents = [network.attributes[y] for y in network.parents[x]]
    shared: dict[tuple[tuple[str, float | None], ...], list[str]] = {}
    for number, context in enumerate(network.contexts(x)):
        when = (f"{y.title} is “{y.in_words(context[y.name])}”" for y in parents)
        ties = [
            [attribute.in_words(attribute.levels[n]) for n in t] for t in attribute.ranking(number)
        ]
        values = [table.item(number, tied[0]) for tied in attribute.ranking(number)]
        row: tuple[tuple[str, float | None], ...] = tuple(
            (level, value) for tied, value in zip(ties, values, strict=True) for level in tied
        )
        if number in attribute.ordered:
            row = tuple((" = ".join(tied), None) for tied in ties)
        shared.setdefault(row, []).append(" and ".join(when))
    rows = [
        ("" if len(shared) == 1 else "; or ".join(when[:_CONTEXTS_SHOWN]) + _more(when), list(row))
        for row, when in itertools.islice(shared.items(), _CONTEXTS_SHOWN)
    ]
    return rows, len(shared) - len(rows)


def _more(contexts: list[str]) -> str:
    extra = len(contexts) - _CONTEXTS_SHOWN
    return f"; or in {extra:,} more cases" if extra > 0 else ""
