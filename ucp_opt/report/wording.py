"""Results and statements in words that need no training."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.formatting import amount, figure
from ucp_opt.base.names import fold
from ucp_opt.elicitation.standing import Standing
from ucp_opt.language.statements import parse_statement
from ucp_opt.language.sums import Term
from ucp_opt.network.network import Network

Multipliers = dict[Term, float]

TAKEN_AS_RIGHT = "This assumes that every answer is right."

_COMPARISONS = {"<=": "no better than", ">=": "at least as good as", "==": "exactly as good as"}
_BOUNDS = {"<=": "at most", ">=": "at least", "==": "exactly"}
_FLIPPED = {"<=": ">=", ">=": "<=", "==": "=="}


def quantity(utility: float, normalized: bool) -> str:
    """An amount of utility that can stand alone in a sentence."""
    return amount(utility, True) if normalized else f"{figure(utility)} in utility"


def span(first: float, last: float, normalized: bool) -> str:
    """`2% to 5%`, or one amount if the two read the same."""
    return " to ".join(dict.fromkeys(amount(end, normalized) for end in (first, last)))


def likelihood(chance: float) -> str:
    """A sampled chance in whole points, and never as a certainty."""
    if 0.005 < chance < 0.995:
        return f"{round(100 * chance)} in 100"
    return "under 1 in 100" if chance < 0.5 else "over 99 in 100"


def verdict(action: str, adversary: str, standing: Standing) -> str:
    if standing.settled:
        return f"Choose {action}. The choice is settled: no other option can be better."
    loss = f"at worst it loses {quantity(standing.regret, standing.normalized)} to {adversary}"
    if standing.close_enough:
        threshold = quantity(standing.threshold, standing.normalized)
        return f"Choose {action}. It is close enough: {loss}, which is within {threshold}."
    return f"The recommended choice is {action}. It is not settled: {loss}."


def likely_verdict(action: str, standing: Standing) -> str:
    if standing.close_enough:
        return f"Choose {action}. It is close enough."
    return f"The recommended choice is {action}. It is not settled."


def in_words(statement: str, normalized: bool, network: Network | None = None) -> str:
    """The statement as a sentence, or "" if it is clearer as it is written."""
    return _sentence(statement, partial(_link, normalized=normalized), network)


def with_open_limit(statement: str, network: Network | None = None) -> str:
    """The same with "the limit" in place of its number, to go with a curve's axis."""
    return _sentence(statement, _open_link, network)


def _sentence(
    statement: str, clause: Callable[[Multipliers, str, float], str], network: Network | None
) -> str:
    try:
        links = parse_statement(statement)
    except ProblemError:  # it was given in Pyomo or SymPy
        return ""
    clauses = []
    for link, sense in links:
        written = {_labelled(term, network): times for term, times in link.terms.items() if times}
        terms = _differences(written)
        if not (words := clause(terms, sense, -link.constant)):
            return ""
        shortened = not terms.keys() <= written.keys()
        clauses.append(words + ", with all else as below" * shortened)
    return f"{', and '.join(clauses)}."


def _labelled(term: Term, network: Network | None) -> Term:
    """The term with labels and units for the names of attributes and levels."""

    def pair(name: str, level: str) -> tuple[str, str]:
        if network is None or (x := network.names.get(name)) is None:
            return name, level
        return network.attributes[x].title, network.attributes[x].in_words(level)

    levels = tuple(pair(*each) for each in term.levels)
    if not term.is_weight:
        return replace(term, levels=levels)
    subject, level = pair(term.subject or "", term.level or "")
    return Term(term.kind, subject, levels, level or None)


def _differences(terms: Multipliers) -> Multipliers:
    """Complete outcomes without the levels that they all share."""
    if len(terms) < 2 or any(term.subject is not None for term in terms):
        return terms
    shared = set.intersection(*(set(term.levels) for term in terms))
    short = {
        Term("u", None, tuple(level for level in term.levels if level not in shared)): times
        for term, times in terms.items()
    }
    return short if len(short) == len(terms) else terms


def _open_link(terms: Multipliers, sense: str, limit: float) -> str:
    ordered, size = sorted(terms, key=lambda term: -terms[term]), f"{_BOUNDS[sense]} the limit"
    multiples = [terms[term] for term in ordered]
    if multiples == [1]:
        return _single(ordered[0], size)
    return _lead(ordered[0], ordered[1], size) if multiples == [1, -1] else ""


def _link(terms: Multipliers, sense: str, limit: float, normalized: bool) -> str:
    ahead = [(term, times) for term, times in terms.items() if times > 0]
    behind = [(term, -times) for term, times in terms.items() if times < 0]
    if len(behind) == 1 != len(ahead):
        ahead, behind, sense, limit = behind, ahead, _FLIPPED[sense], -limit
    if len(ahead) != 1 or len(behind) > 2:
        return ""
    first, times = ahead[0]
    if not behind:
        return _single(first, f"{_BOUNDS[sense]} {amount(limit / times, normalized)}")
    if len(behind) == 2:
        return "" if limit else _gamble(first, times, behind, sense)
    second, other = behind[0]
    if first.is_weight and second.is_weight and not limit:
        multiple = "" if times == other else f"{figure(other / times)} times "
        return f"{_term(first)} is {_BOUNDS[sense]} {multiple}{_term(second)}"
    if times != other or first.is_weight != second.is_weight:
        return ""
    if limit < 0 or (limit == 0 and sense == "<="):
        first, second, sense, limit = second, first, _FLIPPED[sense], -limit
    if not limit:
        return f"{_term(first)} is {_COMPARISONS[sense]} {_term(second)}"
    return _lead(first, second, f"{_BOUNDS[sense]} {amount(limit / times, normalized)}")


def _single(term: Term, size: str) -> str:
    return f"{_term(term)} {'is' if term.is_weight else 'is worth'} {size}"


def _lead(first: Term, second: Term, size: str) -> str:
    if _end(first) == _end(second) == "best" and second.levels and not first.levels:
        return f"having {_levels(second, 'at')}, with all else ideal, costs {size}"
    return f"{_term(first)} {'exceeds' if first.is_weight else 'beats'} {_term(second)} by {size}"


def _gamble(sure: Term, times: float, prizes: list[tuple[Term, float]], sense: str) -> str:
    (first, chance), (second, rest) = prizes
    if any(t.is_weight for t in (sure, first, second)) or not math.isclose(chance + rest, times):
        return ""
    odds = f"{_term(first)} (chance {amount(chance / times, True)})"
    return f"{_term(sure)} is {_COMPARISONS[sense]} a gamble between {odds} and {_term(second)}"


def _end(term: Term) -> str:
    return fold(term.subject or "") if term.kind == "u" else ""


def _levels(term: Term, link: str) -> str:
    return " and ".join(f"{name} {link} “{level}”" for name, level in term.levels)


def _term(term: Term) -> str:
    if term.kind == "u":
        levels = f" with {_levels(term, 'at')}" if term.levels else ""
        return " ".join(filter(None, ("the", _end(term), "outcome"))) + levels
    step = f"the step up to “{term.level}” in "
    head = {"pi": "the weight of ", "sigma": "the offset of ", "step": step, "ev": ""}[term.kind]
    return f"{head}{term.subject}" + (f" (when {_levels(term, 'is')})" if term.levels else "")
