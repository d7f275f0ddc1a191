"""A problem as plain parts, which the readers build and the writer takes."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ucp_opt.definition.actions import Actions
from ucp_opt.definition.columns import Value
from ucp_opt.definition.mistakes import Mistakes
from ucp_opt.definition.questions import Question
from ucp_opt.definition.requirements import Choose, Requirement
from ucp_opt.definition.screening import Excluded
from ucp_opt.definition.translator import Translator


@dataclass(frozen=True)
class Definition:
    """All that a problem's data says.

    `terms` knows every action, and `actions` are those that can be chosen. Each of `columns` has
    a value for every action. `skipped` says what of a catalogue was not read.
    """

    title: str
    terms: Translator
    constraints: dict[str, str]
    questions: dict[str, Question]
    choose: Choose
    mistakes: Mistakes | None
    requirements: dict[str, Requirement]
    columns: dict[str, tuple[Value, ...]]
    actions: Actions
    excluded: Excluded
    skipped: tuple[str, ...]

    def same_as(self, other: "Definition") -> bool:
        """Whether both say the same. Where they came from is no part of that."""
        return self._identity() == other._identity() and all(
            map(np.array_equal, self._arrays(), other._arrays())
        )

    def _identity(self) -> list[Any]:
        terms, actions, network = self.terms, self.terms.actions, self.terms.network
        attributes = network.attributes
        return [
            (self.title, self.choose, self.mistakes, terms.normalized, network.quantified),
            [[getattr(a, f.name) for f in fields(a) if f.name != "table"] for a in attributes],
            [*self.constraints.items(), *self.questions.items()],
            [(name, own.text) for name, own in self.requirements.items()],
            (actions.names, self.columns, list(actions.sample_sizes), actions.branch_sample_sizes),
            {row: action.written() for row, action in actions.inferred.items()},
        ]

    def _arrays(self) -> list[Any]:
        actions = self.terms.actions
        tables = (attribute.table for attribute in actions.network.attributes)
        sizes = actions.sample_sizes.values()
        return [*tables, actions.counts, actions.chances, *actions.probabilities, *sizes]
