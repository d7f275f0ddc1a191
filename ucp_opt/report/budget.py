"""How much analysis a page can afford. Work is counted and never timed, so load changes nothing."""

import math
from dataclasses import dataclass

from ucp_opt.regret_model import RegretModel, search_of

_WORK = 1.2e10  # in cells of an LP's matrix: about a minute with an in-process solver
_OVERHEAD = 25_000  # what even the smallest LP costs, in cells
_LUCKY = 60  # LPs; a solve that took fewer says little about the next
_SIFTED = 3_000  # actions; each one's LP also weighs all the others, so the work is quadratic
_LEADERS = 10
_GENERATED = 4  # questions on a large network; they come the most promising first
_FEW = 16  # with no more actions than this, a bar for each is clearer than a cut


@dataclass(frozen=True)
class Budget:
    """`solves` is how many times the page can afford to find the minimax regret."""

    solves: float
    large: bool = False  # whether a single LP is slow

    @classmethod
    def of(cls, model: RegretModel) -> "Budget":
        """The budget for a model that has been solved, judged by its size and its LPs so far."""
        search = search_of(model)
        program, values = search.program, search.choices.expected_values
        cells = len(program.rows) * program.width
        # In a large network one solve may be quick and the next need an LP for every rival.
        expected = len(values) if cells > _OVERHEAD else 0
        # The count includes any earlier work, but one solve seldom takes two LPs an action.
        lps = max(min(model.lp_solves, 2 * len(values)), expected, _LUCKY)
        return cls(_WORK / (lps * (_OVERHEAD + cells + values.size)), search.is_large)

    def leaders(self, actions: int) -> int:
        """Each leader after the first costs a solve."""
        return min(actions if actions <= _FEW else _LEADERS, 1 + self._share(1 / 3, actions))

    def questions(self, candidates: int, generated: bool = False) -> int:
        """Each costs a solve for every answer."""
        if generated and self.large:
            candidates = min(candidates, _GENERATED)
        return self._share(1 / 6, candidates) or int(self.solves >= 2)

    def answers(self, given: int) -> int:
        """Each costs a solve, without it and those that came later."""
        return self._share(1 / 3, given)

    def sifts(self, actions: int) -> bool:
        """Whether to find every possibly optimal action, at an LP or more for each."""
        return self.solves == math.inf or (self.fair and actions <= _SIFTED)

    @property
    def fair(self) -> bool:
        """Enough for the few solves that verify suggestions."""
        return self.solves >= 3

    @property
    def ample(self) -> bool:
        """Enough for the dozens of solves that a regret curve takes."""
        return self.solves >= 60

    def _share(self, share: float, most: int) -> int:
        return math.floor(min(share * self.solves, most))
