"""Checking a problem: the preference conditions of known utilities, or else feasibility."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ucp_opt.base.names import listing
from ucp_opt.base.progress import track
from ucp_opt.base.results import Part, Result, Table
from ucp_opt.checks.notes import Note, find_notes, strict_signs
from ucp_opt.checks.spacing import Spacing, assumed_spacing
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
    """What `check` found.

    Attributes:
        valid: Whether each attribute's preference depends only on its parents.
        dominates: Whether every attribute dominates its children.
        span_test: The result of a quick sufficient test of that. None while weights are unknown.
        attributes: The three tests for each attribute.
        violations: Outcomes that show the network to be invalid.
        domination_failures: Outcomes that only rule out finding the best outcome by a sweep.
        summary: Counts of the problem's parts.
        notes: Ways in which the problem may not mean what its author thinks.
        spacing: The `attributes` whose spacing is taken as given, and the `regret_by_order` of
            the recommended `action` if only their order were known.
        normalized: Whether regret is a share of the utility range.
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
    spacing: Spacing | None = None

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

    Args:
        subject: The problem or the model.

    Returns:
        The verdict, with notes on what may be a slip or an assumption.

    Raises:
        ConflictError: The constraints contradict each other.

    Examples:
        >>> ucp.check(ucp.load("examples/dinner.yaml")).valid
        True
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
    if network.quantified and subject is problem and not problem.constraints:
        return _check_conditions(network, summary)
    model = model_of(subject)
    search = search_of(model)
    if network.quantified:
        return replace(_check_conditions(network, summary), notes=[*strict_signs(model)])
    listed = len(search.choices.names) > 1 and not search.choices.is_pool
    spacing = assumed_spacing(model, model.minimax_regret().action if listed else None)
    rows = sum(row.kind in ("domination", "helper") for row in search.program.rows)
    return Check(
        valid=True,
        dominates=True,
        span_test=None,
        attributes=[Verdict(a.name, True, True, None) for a in network.attributes],
        violations=[],
        domination_failures=[],
        summary=summary | {"weights": network.weight_count, "domination_rows": rows},
        notes=find_notes(model, spacing),
        spacing=spacing,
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
