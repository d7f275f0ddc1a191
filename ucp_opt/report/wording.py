"""Results and statements in words that need no training."""

from ucp_opt.base.errors import ProblemError
from ucp_opt.base.figures import amount, figure
from ucp_opt.base.names import fold
from ucp_opt.elicitation.improvement import RankedQuestion
from ucp_opt.problem.problem import Problem
from ucp_opt.problem.statements import parse_statement
from ucp_opt.problem.sums import Term

_BOUNDS = {"<=": "at most", ">=": "at least", "==": "exactly"}
_FLIPPED = {"<=": ">=", ">=": "<=", "==": "=="}


def quantity(utility: float, normalized: bool) -> str:
    """An amount of utility that can stand alone in a sentence."""
    return amount(utility, True) if normalized else f"{figure(utility)} in utility"


def span(first: float, last: float, normalized: bool) -> str:
    """`2% to 5%`, or one amount if the two read the same."""
    return " to ".join(dict.fromkeys(amount(end, normalized) for end in (first, last)))


def stem(question: RankedQuestion) -> str:
    """The question without the options that its answers repeat."""
    text = question.text
    for name, answer in question.answers.items():
        if answer.text:
            text = text.replace(f"{name}: {answer.text}.", "")
    return text.strip() or question.name


def verdict(action: str, adversary: str, regret: float, problem: Problem) -> str:
    if adversary == action:
        return f"Choose {action}. The choice is settled: no other option can be better."
    return (
        f"The safest choice is {action}. It is not settled: at worst it loses "
        f"{quantity(regret, problem.normalized)} to {adversary}."
    )


def in_words(statement: str, normalized: bool) -> str:
    """The statement as a sentence, or "" if it is clearer as it is written."""
    try:
        links = parse_statement(statement)
    except ProblemError:  # it was given in Pyomo or SymPy
        return ""
    clauses = [_link(link.terms, sense, -link.constant, normalized) for link, sense in links]
    if not all(clauses):
        return ""
    return f"{', and '.join(clauses)}."


def _link(terms: dict[Term, float], sense: str, limit: float, normalized: bool) -> str:
    if len(terms) == 1:
        ((term, times),) = terms.items()
        bound = _BOUNDS[sense if times > 0 else _FLIPPED[sense]]
        verb = "is" if _is_weight(term) else "is worth"
        return f"{_term(term)} {verb} {bound} {amount(limit / times, normalized)}" if times else ""
    ahead = [(term, times) for term, times in terms.items() if times > 0]
    behind = [(term, -times) for term, times in terms.items() if times < 0]
    if len(behind) == 1 < len(ahead):
        ahead, behind, sense, limit = behind, ahead, _FLIPPED[sense], -limit
    if len(ahead) != 1 or not 1 <= len(behind) <= 2:
        return ""
    (first, times), (second, other) = ahead[0], behind[0]
    if len(behind) == 2:
        return "" if limit else _gamble(first, times, behind, sense)
    if _is_weight(first) and _is_weight(second) and not limit:
        multiple = "" if times == other else f"{figure(other / times)} times "
        return f"{_term(first)} is {_BOUNDS[sense]} {multiple}{_term(second)}"
    if times != other or _is_weight(first) or _is_weight(second):
        return ""
    return _difference(first, second, sense, limit / times, normalized)


def _difference(first: Term, second: Term, sense: str, gap: float, normalized: bool) -> str:
    if gap < 0 or (gap == 0 and sense == "<="):
        first, second, sense, gap = second, first, _FLIPPED[sense], -gap
    if not gap:
        return f"{_term(first)} is {_BOUNDS[sense]} as good as {_term(second)}"
    size = f"{_BOUNDS[sense]} {amount(gap, normalized)}"
    if _end(first) == _end(second) == "best" and second.levels and not first.levels:
        return f"having {_levels(second, 'at')}, with all else ideal, costs {size}"
    return f"{_term(first)} beats {_term(second)} by {size}"


def _gamble(sure: Term, times: float, prizes: list[tuple[Term, float]], sense: str) -> str:
    (first, chance), (second, rest) = prizes
    if any(map(_is_weight, (sure, first, second))) or figure((chance + rest) / times, 9) != "1":
        return ""
    gamble = f"a {amount(chance / times, True)} chance of {_term(first)}, or else {_term(second)}"
    return f"{_term(sure)} is {_BOUNDS[sense]} as good as {gamble}"


def _is_weight(term: Term) -> bool:
    return term.kind in ("pi", "sigma")


def _end(term: Term) -> str:
    return fold(term.subject or "") if term.kind == "u" else ""


def _levels(term: Term, link: str) -> str:
    return " and ".join(f"{name} {link} “{level}”" for name, level in term.levels)


def _term(term: Term) -> str:
    if term.kind == "u":
        levels = f" with {_levels(term, 'at')}" if term.levels else ""
        return " ".join(filter(None, ("the", _end(term), "outcome"))) + levels
    head = {"pi": "the weight of ", "sigma": "the offset of ", "ev": ""}[term.kind]
    return f"{head}{term.subject}" + (f" (when {_levels(term, 'is')})" if term.levels else "")
