"""Checking a problem: the preference conditions of known utilities, or else feasibility."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from ucp_opt.base.names import listing
from ucp_opt.base.progress import track
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.checks.notes import Note, find_notes
from ucp_opt.known.violations import Violation, violation_of
from ucp_opt.network.network import Network
from ucp_opt.network.validity import Conditions
from ucp_opt.problem import Problem, require_problem
from ucp_opt.regret_model import RegretModel, model_of, search_of

_SHOWN = 20  # faults of each kind that come with outcomes, each of which names every attribute


@dataclass(frozen=True)
class Verdict:
    """One attribute's three tests."""

    attribute: str
    valid: bool
    dominates: bool
    span_test: bool | None


@dataclass(frozen=True)
class Check(Result):
    """`violations` make the network invalid. `domination_failures` only rule out the sweep.

    `span_test` is None while the weights are unknown.
    """

    valid: bool
    dominates: bool
    span_test: bool | None
    attributes: list[Verdict]
    violations: list[Violation]
    domination_failures: list[Violation]
    summary: dict[str, int]
    notes: list[Note]
    normalized: bool = field(repr=False)

    def _table(self) -> Table:
        rows = [[v.attribute, v.valid, v.dominates, v.span_test] for v in self.attributes]
        return Table(["attribute", "valid", "dominates", "span_test"], rows)

    def _parts(self) -> Sequence[Part]:
        parts = self._unknown_weights() if self.span_test is None else self._known_utilities()
        counts = (
            f"{count:,} {key.replace('_', ' ').removesuffix('s' if count == 1 else '')}"
            for key, count in self.summary.items()
        )
        parts += ["", f"The problem has {', '.join(counts)}."]
        for note in self.notes:
            parts += ["", f"Note: {note.text}"]
        return parts

    def _unknown_weights(self) -> list[Part]:
        units = "a share of the utility range" if self.normalized else "in the units of the weights"
        return [
            "The problem is valid: some weights satisfy domination and every constraint.",
            f"Regret is {units}.",
        ]

    def _known_utilities(self) -> list[Part]:
        if not self.valid:
            verdict = "The network is not valid: a preference depends on more than the parents."
        elif self.dominates:
            verdict = "The network is valid, and every attribute dominates its children."
        else:
            verdict = "The network is valid without domination, so `best` cannot use the sweep."
        tests = {"validity": "valid", "domination": "dominates", "span test": "span_test"}
        rows = []
        for label, key in tests.items():
            failing = [v.attribute for v in self.attributes if not getattr(v, key)]
            rows.append([label, f"fails at {listing(failing)}" if failing else "passes"])
        parts: list[Part] = [verdict, "", Table(["test", "result"], rows)]
        if self.dominates and not self.span_test:
            parts += ["", "The span test is only a quick sufficient one, so nothing is wrong."]
        # A reversal is a failure of domination too, and is not shown twice.
        valid = {verdict.attribute for verdict in self.attributes if verdict.valid}
        others = [fault for fault in self.domination_failures if fault.attribute in valid]
        for fault in (*self.violations, *others):
            parts += ["", *fault.parts()]
        if not self.valid:
            parts += [
                "",
                "Correct the utilities, or join the attributes that depend on each other into one.",
            ]
        return parts


def check(subject: Problem | RegretModel) -> Check:
    """Check a problem, or a model with the constraints added to it.

    Constraints that contradict each other raise `ConflictError`.
    """
    problem = subject.problem if isinstance(subject, RegretModel) else subject
    require_problem(problem)
    network = problem.network
    summary = {
        "attributes": len(network.attributes),
        "actions": len(problem.actions),
        "constraints": len(subject.constraints),
        "questions": len(problem.questions),
    }
    if isinstance(subject, RegretModel) or problem.constraints or not network.quantified:
        search = search_of(model_of(subject))
    if network.quantified:
        return _check_conditions(network, summary)
    rows = sum(row.kind in ("domination", "helper") for row in search.program.rows)
    return Check(
        valid=True,
        dominates=True,
        span_test=None,
        attributes=[Verdict(a.name, True, True, None) for a in network.attributes],
        violations=[],
        domination_failures=[],
        summary=summary | {"weights": network.weight_count, "domination_rows": rows},
        notes=find_notes(problem, search),
        normalized=problem.normalized,
    )


def _check_conditions(network: Network, summary: dict[str, int]) -> Check:
    conditions, verdicts = Conditions(network), []
    violations: list[Violation] = []
    failures: list[Violation] = []
    for x in track(range(len(network.attributes)), "Testing the attributes"):
        failure = conditions.domination_failure(x)
        reversal = conditions.neighbourhood(x).reversal() if failure else None
        if failure and len(failures) < _SHOWN:
            failures.append(violation_of(network, x, [failure]))
        if reversal and len(violations) < _SHOWN:
            violations.append(violation_of(network, x, reversal))
        name = network.attributes[x].name
        verdicts.append(Verdict(name, not reversal, not failure, conditions.passes_span_test(x)))
    return Check(
        valid=not violations,
        dominates=not failures,
        span_test=all(verdict.span_test for verdict in verdicts),
        attributes=verdicts,
        violations=violations,
        domination_failures=failures,
        summary=summary,
        notes=[],
        normalized=False,
    )
