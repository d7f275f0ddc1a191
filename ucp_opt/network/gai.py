"""From a sum of factors (a GAI model) to a valid quantified network.

Whether a preference over an attribute reverses depends only on the utility function and on the
attribute's parents, and more parents never hurt. So it is safe to place next any attribute whose
preference is settled by those already placed. If none is, no valid network exists at all.
"""

import heapq
import itertools
import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ucp_opt.base import limits
from ucp_opt.base.errors import ProblemError
from ucp_opt.base.names import assignment, quote
from ucp_opt.network.attribute import Attribute
from ucp_opt.network.elimination import Factor, add, variables_of
from ucp_opt.network.network import Network
from ucp_opt.network.validity import Change, Neighbourhood, rounding_noise

JOIN = "+"  # between the names, and between the levels, of a cluster's members


@dataclass(frozen=True, eq=False)
class GAIModel:
    """Utility as a sum of factors. `members` holds the original attributes behind each one."""

    names: Sequence[str]
    levels: Sequence[Sequence[str]]
    factors: Sequence[Factor]
    members: Sequence[tuple[int, ...]]

    @cached_property
    def sizes(self) -> list[int]:
        return [len(levels) for levels in self.levels]

    @cached_property
    def mentions(self) -> list[list[Factor]]:
        """The factors that mention each attribute."""
        mentions: list[list[Factor]] = [[] for _ in self.names]
        for factor in self.factors:
            for x in factor.scope:
                mentions[x].append(factor)
        return mentions

    @cached_property
    def _noise(self) -> float:
        return rounding_noise([factor.table for factor in self.factors])

    def neighbours(self, x: int) -> set[int]:
        return variables_of(self.mentions[x]) - {x}

    def reversal(self, x: int, parents: Collection[int]) -> tuple[Change, Change] | None:
        """How the preference over `x` would reverse if it had these parents."""
        around = Neighbourhood(x, tuple(parents), self.mentions[x], self.sizes, self._noise)
        return around.reversal()

    @cached_property
    def order(self) -> dict[int, int]:
        """Each attribute's turn in a valid network. Those that cannot be placed are left out."""
        wanted = self._order_with_fewest_merges()
        queue = sorted((turn, x) for x, turn in wanted.items())
        order: dict[int, int] = {}
        waiting: set[int] = set()
        while queue:
            _, x = heapq.heappop(queue)
            neighbours = self.neighbours(x)
            if self.reversal(x, neighbours & order.keys()):
                waiting.add(x)
                continue
            order[x] = len(order)
            for y in neighbours & waiting:
                waiting.remove(y)
                heapq.heappush(queue, (wanted[y], y))
        return order

    def _order_with_fewest_merges(self) -> dict[int, int]:
        """Put last the attribute that the fewest factors mention, drop those factors, and repeat.

        If some order gives every factor its own last attribute, this finds one.
        """
        left = set(self.factors)
        counts = Counter(x for factor in left for x in factor.scope)
        queue = sorted((count, -x) for x, count in counts.items())
        turns: dict[int, int] = {}
        while queue:
            x = -heapq.heappop(queue)[1]
            if x in turns:
                continue
            turns[x] = -len(turns)
            for factor in left.intersection(self.mentions[x]):
                left.remove(factor)
                counts.subtract(factor.scope)
                for y in factor.scope:
                    heapq.heappush(queue, (counts[y], -y))
        return turns

    @property
    def has_network(self) -> bool:
        return len(self.order) == len(self.names)

    def network(self) -> Network:
        """The valid network, in which each factor belongs to its last attribute."""
        attributes = []
        for x, turn in self.order.items():
            own = [f for f in self.mentions[x] if all(self.order[y] <= turn for y in f.scope)]
            parents = variables_of(own) - {x}
            earlier = {y for y in self.neighbours(x) if self.order[y] < turn}
            parents |= self._settling(x, parents, earlier - parents)
            family = (*sorted(parents), x)
            table = add(own, family, self.sizes).reshape(-1, self.sizes[x])
            names = tuple(self.names[y] for y in family[:-1])
            attributes.append(Attribute(self.names[x], tuple(self.levels[x]), names, table))
        return Network(attributes, quantified=True)

    def _settling(self, x: int, parents: set[int], candidates: set[int]) -> set[int]:
        """Candidates that, as further parents, end every reversal of `x`. None of them is spare."""
        if not candidates or not self.reversal(x, parents):
            return set()
        needed = set(candidates)
        for y in sorted(candidates):
            if not self.reversal(x, (parents | needed) - {y}):
                needed.remove(y)
        return needed

    def deadlock(self) -> list[int]:
        """Attributes that cannot be placed because each needs the next as a parent, in a circle."""
        x = min(set(range(len(self.names))) - self.order.keys())
        path: list[int] = []
        while x not in path:
            path.append(x)
            placed = self.neighbours(x) & self.order.keys()
            needed = self._settling(x, placed, self.neighbours(x) - placed)
            x = min(needed.intersection(path) or needed)
        return sorted(path[path.index(x) :])

    def describe_reversal(self, x: int) -> str:
        """Why this attribute cannot be placed."""
        changes = self.reversal(x, self.neighbours(x) & self.order.keys())
        assert changes
        gain, loss = changes
        return (
            f'{quote(self.names[x])} is better at "{self.levels[x][gain.new]}" than at '
            f'"{self.levels[x][gain.old]}" when {self._spell(gain.rest)}, '
            f"and worse when {self._spell(loss.rest)}"
        )

    def _spell(self, levels: Mapping[int, int]) -> str:
        return assignment({self.names[y]: self.levels[y][levels[y]] for y in sorted(levels)})

    def clustered(self, group: Sequence[int]) -> "GAIModel":
        """The same utility function with these attributes as one, the last changing fastest."""
        name = JOIN.join(self.names[x] for x in group)
        count = math.prod(self.sizes[x] for x in group)
        limits.enforce(count, limits.CLUSTER_LEVELS, f'the cluster "{name}"', "levels")
        levels = [JOIN.join(each) for each in itertools.product(*(self.levels[x] for x in group))]
        if name in self.names or len(set(levels)) < count:
            raise ProblemError(
                f'the names in the cluster "{name}" clash. Rename the attributes or levels that '
                f'hold a "{JOIN}"'
            )
        others = [x for x in range(len(self.names)) if x not in group]
        moved = {x: position for position, x in enumerate(others)}
        factors = []
        for factor in self.factors:
            rest = [x for x in factor.scope if x in moved]
            scope = tuple(moved[x] for x in rest)
            if len(rest) == len(factor.scope):
                factors.append(Factor(scope, factor.table))
            else:
                table = add([factor], (*rest, *group), self.sizes)
                table = table.reshape([*table.shape[: len(rest)], count])
                factors.append(Factor((*scope, len(others)), table))
        return GAIModel(
            [*(self.names[x] for x in others), name],
            [*(self.levels[x] for x in others), levels],
            factors,
            [*(self.members[x] for x in others), sum((self.members[x] for x in group), ())],
        )

    def clustered_until_valid(self) -> "GAIModel":
        model = self
        while not model.has_network:
            model = model.clustered(model.deadlock())
        return model
