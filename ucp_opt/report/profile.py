"""What the recommended action is: its levels, beside those of its closest rivals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ucp_opt.base.formatting import chance_in_words
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.base.tolerances import ROUNDING
from ucp_opt.definition.options import Detail
from ucp_opt.network.network import Network
from ucp_opt.regret.search import Search
from ucp_opt.regret_model import RegretModel, search_of
from ucp_opt.sensitivity.money import Money, regret_in_money

_RIVALS = 2  # more columns would not fit a terminal or a phone
_CONSIDERED = 50  # near misses, among which the rivals are sought
_SHOWN = 24  # rows in a terminal

Level = str | float | Mapping[str | float, float]


@dataclass(frozen=True)
class Contrast:
    """One attribute in which the action and its closest rival differ, with each one's words."""

    label: str
    own: str
    rival: str


@dataclass(frozen=True)
class Profile(Result):
    """An action beside its closest rivals.

    Attributes:
        levels: For the action and then each rival, every attribute's level, amount, or chance of
            each level.
        regret_in_money: The action's max regret as an `amount` of an `attribute` whose `unit` is
            money. It is None unless utility is linear in that, and what is known bounds it.
    """

    levels: Mapping[str, Mapping[str, Level]]
    regret_in_money: Money | None
    _details: Mapping[str, tuple[Detail, ...]] = field(repr=False)
    _network: Network = field(repr=False)
    _contents: Sequence[Sequence[str]] = field(repr=False)  # of plans: their actions or variables
    _answered: bool = field(repr=False)

    def _table(self) -> Table:
        by_attribute = zip(*self._details.values(), strict=True)
        levels = (row for each in by_attribute for row in _rows(each))
        return Table(("", *self._details), [*levels, *self._contents])

    def _parts(self) -> Sequence[Part]:
        table, (action, *rivals) = self._table(), self._details
        beside = f", beside its closest rival{'s' * (len(rivals) > 1)}" if rivals else ""
        parts: list[Part] = [f"{action}{beside}:", Table(table.header, table.rows[:_SHOWN])]
        if len(table.rows) > _SHOWN:
            parts.append(f"{len(table.rows) - _SHOWN:,} more rows are in the report.")
        return [*parts, *filter(None, [money_in_words(self)])]


def _rows(details: Sequence[Detail]) -> Iterator[list[str]]:
    """One attribute across several options: a row or, if left to chance, one for each level."""
    if all(len(detail.possibilities) == 1 for detail in details):
        yield [details[0].label, *(detail.words for detail in details)]
        return
    chances = [{p.words: p.chance for p in detail.possibilities} for detail in details]
    levels = list(dict.fromkeys(level for own in chances for level in own))
    if len(levels) == 2:  # the rarer one says it all
        levels = [min(levels, key=lambda n: sum(own.get(n, 0.0) for own in chances))]
    for level in levels:
        cells = (chance_in_words(own.get(level, 0.0)) for own in chances)
        yield [f"{details[0].label}: {level}", *cells]


def money_in_words(shown: Profile) -> str:
    if (money := shown.regret_in_money) is None:
        return ""
    label = shown._network.attributes[shown._network.position(money.attribute)].title
    action, premise = next(iter(shown.levels)), ", if the answers kept are right" * shown._answered
    return f"In money, {action} can lose about {money} of {label} at most{premise}."


def profile(
    model: RegretModel, action: str | None = None, rivals: Sequence[str] | None = None
) -> Profile:
    """Describe an action by its levels, beside its closest rivals.

    Args:
        model: The model, with its answers.
        action: The action's name. By default it is the one of minimax regret.
        rivals: Names of actions to set beside it. By default they are its adversary, and then
            undominated actions whose regret looks least.

    Returns:
        The levels, and the action's max regret in money if that is bounded.

    Raises:
        ProblemError: There is no such action.

    Examples:
        >>> ucp.profile(ucp.RegretModel(ucp.load("examples/dinner.yaml")), "grill").levels["grill"]
        {'dish': 'steak', 'wine': 'red'}
    """
    search = search_of(model)
    choices = search.choices
    own = search.minimax().action if action is None else choices.position(action)
    others = _closest(search, own) if rivals is None else map(choices.position, rivals)
    rows = list(dict.fromkeys((own, *others)))
    details = {choices.names[row]: choices.option(row).overall() for row in rows}
    return Profile(
        {name: {each.attribute: _level(each) for each in own} for name, own in details.items()},
        regret_in_money(model.problem, search, own),
        details,
        model.problem.network,
        _contents(search, rows),
        search.has_answers,
    )


def _contents(search: Search, rows: Sequence[int]) -> list[list[str]]:
    if not search.choices.is_pool:
        return []
    from ucp_opt.plans.results import content_rows  # only plans should wait for this import

    return content_rows(search, rows)


def _level(detail: Detail) -> Level:
    if len(detail.possibilities) == 1:
        return detail.possibilities[0].level
    return {each.level: each.chance for each in detail.possibilities}


def _closest(search: Search, action: int) -> list[int]:
    """It solves nothing beyond the action's own max regret."""
    chosen = list(dict.fromkeys([action, search.max_regret(action).adversary]))
    search = search.listed()
    near = np.argsort(search.lower.round(9), kind="stable")[:_CONSIDERED]
    values, zero = search.expected_values[near], search.tie(0.0)

    def is_beaten(row: int) -> bool:
        leads = values - search.expected_values[row]
        return bool(
            ((search.box.greatest(-leads) <= zero) & (search.box.greatest(leads) > zero)).any()
        )

    others = sorted((row for row in near.tolist() if row not in chosen), key=is_beaten)
    return [*chosen, *others][1 : _RIVALS + 1]


def contrasts(model: RegretModel, action: str, rival: str) -> dict[str, list[Contrast]]:
    """The attributes in which an action "gains" on a rival, "gives up", or merely "differs"."""
    choices, network = search_of(model).choices, model.problem.network
    rows = choices.position(action), choices.position(rival)
    lead = choices.expected_values[rows[0]] - choices.expected_values[rows[1]]
    lead = np.where(network.layout.nonnegative & (np.abs(lead) > ROUNDING), lead, 0.0)
    found: dict[str, list[Contrast]] = {"gains": [], "gives up": [], "differs": []}
    for own, other in zip(*(choices.option(row).overall() for row in rows), strict=True):
        # The size of a set is shown with its attributes, but is no merit of its own.
        if own.words != other.words and (x := network.names.get(own.attribute)) is not None:
            leads = lead[network.layout.columns(x=x)]
            ahead, behind = (leads > 0).any(), (leads < 0).any()
            verdict = "differs" if ahead == behind else "gains" if ahead else "gives up"
            first, *more = _rows([own, other])
            found[verdict].append(
                Contrast(*([own.label, own.words, other.words] if more else first))
            )
    return found
