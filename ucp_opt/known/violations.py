"""What `check` finds in a quantified network, with the outcomes that show each fault."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ucp_opt.base.formatting import figure
from ucp_opt.base.names import assignment
from ucp_opt.base.results import Part, Table
from ucp_opt.known.outcomes import spell, total_utility
from ucp_opt.network.network import Network
from ucp_opt.network.validity import Change


@dataclass(frozen=True)
class OutcomePair:
    """Two outcomes that differ in one attribute, and their utilities."""

    better: dict[str, str]
    worse: dict[str, str]
    utilities: tuple[float, float]


@dataclass(frozen=True)
class Violation:
    """Pairs of outcomes, all in one `context` of the attribute's parents, that show a fault.

    Two pairs show a preference that reverses. One pair shows a failure of domination: the
    attribute's own factor rates the worse outcome at least as high.
    """

    attribute: str
    context: dict[str, str]
    pairs: list[OutcomePair]
    neighbours: list[str] = field(repr=False)  # the other attributes that play a part

    def summary(self) -> str:
        x, pair = self.attribute, self.pairs[0]
        better, worse = pair.better[x], pair.worse[x]
        context = f" when {assignment(self.context)}" if self.context else ""
        if len(self.pairs) == 1:
            return (
                f'{x} does not dominate its children{context}: its own factor rates "{worse}" at '
                f'least as high as "{better}", yet "{better}" can give the higher utility'
            )
        other = self.pairs[1].better
        here, there = (
            assignment({y: outcome[y] for y in self.neighbours if other[y] != pair.better[y]})
            for outcome in (pair.better, other)
        )
        return (
            f'the preference over {x} reverses{context}: "{better}" beats "{worse}" with {here}, '
            f"and loses with {there}"
        )

    def parts(self) -> list[Part]:
        """The summary and a column for each outcome. Attributes that play no part are left out."""
        outcomes = [outcome for pair in self.pairs for outcome in (pair.better, pair.worse)]
        shown = [*self.context, self.attribute, *self.neighbours]
        rows = [[name, *(outcome[name] for outcome in outcomes)] for name in shown]
        rows.append(["utility", *(figure(u, 10) for pair in self.pairs for u in pair.utilities)])
        summary = self.summary()
        summary = summary if len(self.pairs) == 1 else summary[0].upper() + summary[1:]
        return [f"{summary}.", Table(["", *["better", "worse"] * len(self.pairs)], rows)]


def violation_of(network: Network, x: int, changes: Sequence[Change]) -> Violation:
    """The changes as complete outcomes. Attributes that play no part are at their first level."""
    pairs = []
    for change in changes:
        better, worse = (
            [level if y == x else change.rest.get(y, 0) for y in range(len(network.sizes))]
            for level in (change.new, change.old)[:: 1 if change.gain > 0 else -1]
        )
        pairs.append(
            OutcomePair(
                spell(network, dict(enumerate(better))),
                spell(network, dict(enumerate(worse))),
                (total_utility(network, better), total_utility(network, worse)),
            )
        )
    rest = changes[0].rest
    context = spell(network, {y: rest[y] for y in network.parents[x]})
    neighbours = [name for name in spell(network, rest) if name not in context]
    return Violation(network.attributes[x].name, context, pairs, neighbours)
