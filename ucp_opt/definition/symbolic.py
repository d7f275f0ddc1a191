"""SymPy views of a problem's linear forms."""

import itertools
import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import sympy

from ucp_opt.base import limits
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.definition.translator import Translator
from ucp_opt.language.latex import term_in_latex
from ucp_opt.language.linear import Linear, difference
from ucp_opt.language.statements import parse_expression, parse_sides
from ucp_opt.network.network import Network

_RELATIONS = {"<=": sympy.Le, ">=": sympy.Ge, "==": sympy.Eq}


class WeightSymbol(sympy.Symbol):
    """A symbol that is named by its term, such as `pi(wine | dish=fish)`."""

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        # SymPy keeps nothing of a symbol but its name, when it copies or pickles one.
        (term,) = parse_expression(self.name).terms
        return term_in_latex(term) + (f"^{{{exp}}}" if exp else "")

    def _eval_subs(self, old: Any, new: Any) -> Any:
        # A witness maps names to values, and `subs` turns each name into a plain symbol.
        return new if isinstance(old, sympy.Symbol) and old.name == self.name else None


def weights(network: Network) -> dict[str, Any]:
    return {name: WeightSymbol(name, real=True) for name in network.weight_names}


def to_sympy(terms: Translator, text: str) -> Any:
    """An expression, a relation, or the conjunction of a chain's links."""
    sides, senses = parse_sides(text)
    expressions = [_expression(terms.network, terms.linear(side)) for side in sides]
    pairs = zip(senses, itertools.pairwise(expressions), strict=True)
    links = [_RELATIONS[sense](*pair, evaluate=False) for sense, pair in pairs]
    if len(links) > 1:
        return sympy.And(*links)
    return links[0] if links else expressions[0]


def regret(terms: Translator, action: str, rival: str | None) -> Any:
    """What `action` loses to `rival`, or else to the best action, as the weights vary."""
    actions = terms.actions
    (own,) = actions.expected([actions.position(action)])
    if rival is None:
        advice = "Name one rival"
        limits.enforce(len(actions), limits.SYMBOLIC_ROWS, "the regret", "rivals", advice)
    rivals = actions.expected(None if rival is None else [actions.position(rival)])
    losses = [_expression(terms.network, Linear(difference(row, own))) for row in rivals]
    # SymPy would otherwise compare every pair, in search of a loss that it can drop.
    return sympy.Max(*losses, evaluate=False) if len(losses) > 1 else losses[0]


def domination(network: Network, attribute: str | None) -> list[Any]:
    """The inequalities by which one attribute, or each, dominates its children."""
    chosen = range(len(network.sizes)) if attribute is None else [network.position(attribute)]
    parents = [x for x in chosen if network.children[x]]
    count = sum(
        (network.sizes[x] - 1) * math.prod(network.sizes[y] for y in _neighbours(network, x))
        for x in parents
    )
    subject = "domination" if attribute is None else f'the domination of "{attribute}"'
    advice = "Ask for one attribute, or read the compact rows in model.pyomo.domination"
    limits.enforce(count, limits.SYMBOLIC_ROWS, subject, "inequalities", advice)
    rows = dict.fromkeys(row for x in parents for row in _domination_rows(network, x))
    return [
        sympy.Ge(_combination(network, loss), _combination(network, gain), evaluate=False)
        for loss, gain in rows
        if gain
    ]


def _neighbours(network: Network, x: int) -> list[int]:
    """The rest of the extended family: parents, children, and the children's other parents."""
    return sorted({z for y in (x, *network.children[x]) for z in network.family(y)} - {x})


def _domination_rows(network: Network, x: int) -> Iterator[tuple[tuple, tuple]]:
    """What `x` loses and its children gain by one step down its order of levels."""
    others = _neighbours(network, x)
    for levels in itertools.product(*(range(network.sizes[y]) for y in others)):
        rest = dict(zip(others, levels, strict=True))
        values = network.attributes[x].values[network.context(x, rest)]
        steps = list(itertools.pairwise(np.argsort(-values, kind="stable").tolist()))
        steps += [(second, first) for first, second in steps if values[first] == values[second]]
        for better, worse in steps:
            above, below = rest | {x: better}, rest | {x: worse}
            children = network.children[x]
            yield _change(network, [x], below, above), _change(network, children, above, below)


def _change(
    network: Network, attributes: Iterable[int], start: dict[int, int], end: dict[int, int]
) -> tuple[tuple[int, float], ...]:
    """The rise in some attributes' factors, as pairs of a weight's position and a coefficient."""
    change: dict[int, float] = {}
    for y, (levels, sign) in itertools.product(attributes, [(end, 1.0), (start, -1.0)]):
        for at, coefficient in network.term(y, levels).items():
            change[at] = change.get(at, 0.0) + sign * coefficient
    return tuple((at, c) for at, c in change.items() if abs(c) > ROUNDING)


def _expression(network: Network, linear: Linear) -> Any:
    used = np.flatnonzero(linear.coefficients).tolist()
    pairs = ((at, linear.coefficients.item(at)) for at in used)
    return _combination(network, pairs) + _number(linear.constant)


def _combination(network: Network, pairs: Iterable[tuple[int, float]]) -> Any:
    names = network.weight_names
    return sympy.Add(*(_number(c) * WeightSymbol(names[at], real=True) for at, c in pairs))


def _number(value: float) -> Any:
    return sympy.Integer(int(value)) if value.is_integer() else sympy.Float(value)
