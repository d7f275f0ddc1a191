"""Names and terms in LaTeX's mathematics, spelled so that MathJax reads them too."""

import re
import unicodedata

from ucp_opt.base.names import printable
from ucp_opt.language.sums import Term

# TeX and MathJax disagree about escapes inside \text, so these characters stand outside it.
_SPECIAL = {char: f"\\{char}" for char in "_%&#${}"} | {
    "\\": r"{\backslash}",
    "~": r"{\sim}",
    "^": r"{\wedge}",
    "<": "{<}",
    ">": "{>}",
    "|": "{|}",
}
_PIECES = re.compile(f"([{re.escape(''.join(_SPECIAL))}]|(?<=-)(?=-))")
_HEADS = {"pi": r"\pi", "sigma": r"\sigma", "u": "u", "ev": r"\mathrm{EV}"}


def name_in_latex(name: str) -> str:
    # Splitting between hyphens keeps TeX from joining them into a dash.
    pieces = _PIECES.split(printable(unicodedata.normalize("NFC", name)))
    return "".join(_SPECIAL.get(piece, rf"\text{{{piece}}}") for piece in pieces if piece)


def levels_in_latex(levels: tuple[tuple[str, str], ...]) -> str:
    return r",\,".join(f"{name_in_latex(x)}{{=}}{name_in_latex(level)}" for x, level in levels)


def term_in_latex(term: Term) -> str:
    level = "" if term.level is None else f"{{=}}{name_in_latex(term.level)}"
    parts = [name_in_latex(term.subject or "") + level, levels_in_latex(term.levels)]
    inside = (r",\," if term.kind == "u" else r" \,\mid\, ").join(filter(None, parts))
    head = _HEADS.get(term.kind, rf"\mathrm{{{term.kind}}}")
    return f"{head}({inside})" if term.kind in ("u", "ev") else f"{head}_{{{inside}}}"
