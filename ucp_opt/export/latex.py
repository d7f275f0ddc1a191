"""The model as a LaTeX document: definitions, local values, constraints and expected utilities."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ucp_opt.base.arrays import Vector
from ucp_opt.language.latex import levels_in_latex, name_in_latex, term_in_latex
from ucp_opt.language.sums import Sum, Term
from ucp_opt.problem import Problem
from ucp_opt.solvers.program import Program, Row

_ACTIONS_PRINTED = 50  # a whole catalogue would fill thousands of pages

# Inline mathematics breaks after each sign, so sums of any length stay within the margins.
_PREAMBLE = r"""\documentclass{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[T1]{fontenc}
  % pdfLaTeX prints a character that it lacks as its code. LuaLaTeX and XeLaTeX can use any font.
  \newcommand{\fallback}[2]{\ifcsname u8:\detokenize{#1}\endcsname\else
    \DeclareUnicodeCharacter{#2}{[U+#2]}\fi}
FALLBACKS\else
  \usepackage{fontspec}
\fi
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\newcommand{\entry}[1]{\par\smallskip{\raggedright\hangindent=2em #1\par}}
\begin{document}"""

_DEFINITIONS = r"""\subsection*{Definitions}
An outcome $x$ gives each attribute $X$ a level $x_X$, and so a context $c$ of its parents' levels.
With local values $v$ and weights $w = (\pi, \sigma)$, its utility is
\[ U_w(x) = \sum_X \pi_{X \mid c}\, v_{X \mid c}(x_X) + \sigma_{X \mid c}. \]
MEASURE, and $\mathrm{EV}(a)$ is its expectation under action $a$.
The action of minimax regret attains
\[ \min_a \max_b \max_{w \in W} \; \mathrm{EV}_w(b) - \mathrm{EV}_w(a), \]
where $W$ holds the weights that satisfy the bounds and constraints below."""

_STEPS = r"""Where only an order $\succ$ is given, $\pi_{X \mid c}\, v_{X \mid c}(x_X)$ stands for
the sum of the steps at or below $x_X$."""

_HEADINGS = {
    "stated": "Constraints",
    "answer": "Answers",
    "normalization": "Normalization",
    "total": "Sums of steps",
    "shape": "Shapes",
    "domination": "Domination",
    "helper": "Helpers of domination",
}


def as_latex(problem: Problem, program: Program, columns: Sequence[Term]) -> str:
    """`columns` names the program's columns, of which the weights come first."""
    writer = _Writer(problem, program, columns)
    measure = r" - U_w(\text{worst})" if problem.normalized else ""
    parts = [
        rf"\section*{{${name_in_latex(problem.title or 'The preference model')}$}}",
        _DEFINITIONS.replace("MEASURE", f"Here $u(x) = U_w(x){measure}$"),
        *([_STEPS] if any(a.ordered for a in problem.network.attributes) else []),
        *_section("Local values", writer.local_values()),
        *_section("Bounds", writer.bounds()),
    ]
    for kind, heading in _HEADINGS.items():
        parts += _section(heading, (writer.row(row) for row in program.rows if row.kind == kind))
    parts += _section("Expected utilities", writer.expected_utilities())
    body = "\n".join(parts)
    foreign = sorted({char for char in body if ord(char) > 127})
    fallbacks = "".join(f"  \\fallback{{{char}}}{{{ord(char):04X}}}\n" for char in foreign)
    return f"{_PREAMBLE.replace('FALLBACKS', fallbacks)}\n{body}\n\\end{{document}}\n"


def _section(heading: str, entries: Iterable[str]) -> list[str]:
    lines = [rf"\entry{{{entry}}}" for entry in entries]
    return ["", rf"\subsection*{{{heading}}}", *lines] if lines else []


def _number(value: float) -> str:
    if math.isinf(value):
        return r"\infty" if value > 0 else r"-\infty"
    digits, _, exponent = f"{value + 0.0:.6g}".partition("e")
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if exponent else digits


def _words(text: str) -> str:
    """A name, free to break between its words."""
    return " ".join(f"${name_in_latex(word)}$" for word in text.split(" ") if word)


class _Writer:
    """The entries of each section."""

    def __init__(self, problem: Problem, program: Program, columns: Sequence[Term]) -> None:
        self.problem, self.program, self.columns = problem, program, columns

    def local_values(self) -> Iterator[str]:
        network = self.problem.network
        for x, attribute in enumerate(network.attributes):
            for number, context in enumerate(network.contexts(x)):
                given = rf" \,\mid\, {levels_in_latex(tuple(context.items()))}" if context else ""
                names = [name_in_latex(level) for level in attribute.levels]
                pairs = zip(names, attribute.values[number], strict=True)
                values = ", ".join(rf"${name} \mapsto {_number(v)}$" for name, v in pairs)
                if number in attribute.ordered:
                    ties = ([names[n] for n in tied] for tied in attribute.ranking(number))
                    values = "$" + r" \succ ".join(map(r" \sim ".join, ties)) + "$"
                yield rf"$v_{{{name_in_latex(attribute.name)}{given}}}$:\quad {values}"

    def bounds(self) -> Iterator[str]:
        """The columns, grouped by their bounds."""
        program = self.program
        groups: dict[tuple[float, float, bool], list[str]] = {}
        ends = zip(program.lower, program.upper, program.integer, strict=True)
        for term, own in zip(self.columns, ends, strict=True):
            groups.setdefault(own, []).append(f"${term_in_latex(term)}$")
        for (low, high, integer), terms in groups.items():
            where = (
                f"= {_number(low)}" if low == high else rf"\in [{_number(low)}, {_number(high)}]"
            )
            yield f"{', '.join(terms)} ${{}} {where}$" + (", in whole numbers" if integer else "")

    def row(self, row: Row) -> str:
        body = self._sum(row.columns, row.coefficients)
        if row.lower == row.upper:
            relation = f"{body} = {_number(row.lower)}"
        elif math.isinf(row.upper):
            relation = rf"{body} \ge {_number(row.lower)}"
        else:
            floor = "" if math.isinf(row.lower) else rf"{_number(row.lower)} \le "
            relation = rf"{floor}{body} \le {_number(row.upper)}"
        named = row.kind not in ("helper", "normalization")
        return rf"{_words(row.name)}:\quad ${relation}$" if named else f"${relation}$"

    def expected_utilities(self) -> Iterator[str]:
        names = self.problem.actions.names
        for name in names[:_ACTIONS_PRINTED]:
            term = Term("ev", name)
            coefficients = self.problem.linear(str(term)).coefficients
            used = np.flatnonzero(coefficients)
            yield f"${term_in_latex(term)} = {self._sum(used, coefficients[used])}$"
        if len(names) > _ACTIONS_PRINTED:
            yield f"The other {len(names) - _ACTIONS_PRINTED:,} actions are left out."

    def _sum(self, used: Iterable[int], coefficients: Vector) -> str:
        terms = {self.columns[at]: c for at, c in zip(used, coefficients.tolist(), strict=True)}
        return "\n  ".join(Sum(terms).parts(term_in_latex, _number, r"\,"))
