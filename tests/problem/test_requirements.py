"""What requirements mean, against conditions worked out in plain Python."""

import itertools
import pickle
import random
import re
from pathlib import Path

import numpy as np
import pytest
import yaml

import ucp_opt as ucp
from ucp_opt.problem import definition_of, with_network

PAGE = (Path(__file__).parents[2] / "docs" / "requirements.md").read_text("utf-8")
FLATS, LAPTOP = (
    yaml.load(text, yaml.BaseLoader) for text in re.findall(r"```yaml\n(.*?)```", PAGE, re.DOTALL)
)
CSV = "name,rent,area,floor,view\nmill,1450,centre,2,sea\npark,1100,suburb,,\nyard,950,suburb,5,\n"


def flats(condition=None, **changes):
    require = {"require": {"rule": condition}} if condition else {}
    return ucp.Problem.from_dict(FLATS | require | changes)


def assert_survives(problem, folder):
    for name in ("saved.yaml", "saved.json"):
        problem.save(folder / name)
        for copy in (ucp.load(folder / name), pickle.loads(pickle.dumps(problem))):
            assert copy == problem
            assert (copy.actions.names, copy.excluded) == (problem.actions.names, problem.excluded)


@pytest.fixture
def catalog(tmp_path):
    def load(condition, missing="refuse", **changes):
        (tmp_path / "flats.csv").write_text(CSV)
        table = {"file": str(tmp_path / "flats.csv"), "missing": missing}
        return flats(condition, **{"actions": {}, "columns": {}, "catalog": table} | changes)

    return load


def test_the_manual_is_quoted_truly():
    excluded, conflict = re.findall(r"```text\n(.*?)\n```", PAGE, re.DOTALL)
    assert flats().notices == (excluded,)
    with pytest.raises(ucp.ConflictError) as caught:
        flats(require=FLATS["require"] | {"budget": "rent <= 1400", "central": "area == centre"})
    assert str(caught.value) == conflict


@pytest.mark.parametrize(
    ("condition", "names"),
    [
        ("rent <= 1450", "mill park yard"),
        ("rent < 1450", "park yard"),
        ("rent == 1100", "park"),
        ("1000 < RENT < 1500", "mill park"),
        ("area != Centre", "park yard"),
        ("floor in (0, 5.0)", "park yard"),
        ("lift == TRUE", "quay"),
        ("not lift == yes and floor > 0 or rent > 1700", "mill quay yard"),
        ("if area == centre then lift == yes", "park quay yard"),
    ],
)
def test_which_actions_are_left(condition, names, tmp_path):
    problem = flats(condition)
    assert problem.actions.names == tuple(names.split())
    assert len(problem.all_actions) == 4
    assert_survives(problem, tmp_path)


def test_an_excluded_action_is_neither_a_choice_nor_a_rival_but_has_a_utility():
    problem = flats(constraints={"told": "ev(quay) >= ev(park)"})
    # quay beats park: 1/18 r + (1 - r) >= 14/18 r, so r <= 18/31, where r = pi(rent).
    # park leads mill by 7/18 r - (1 - r) < 0 there, so mill is safe. yard would have been a rival.
    model = ucp.RegretModel(problem)
    assert model.range("pi(rent)").high == pytest.approx(18 / 31)
    result = model.minimax_regret()
    assert (result.action, result.regret) == ("mill", pytest.approx(0, abs=1e-9))
    assert len(problem.expected_values) == 2
    assert len(problem.symbolic_regret("mill").args) == 2
    with pytest.raises(ucp.ProblemError, match=r'"yard" cannot be chosen.* "stairs" \(if floor'):
        model.max_regret("Yard")


def test_problems_that_differ_in_a_new_key_are_unequal():
    other_floor = FLATS["columns"] | {"floor": FLATS["columns"]["floor"] | {"mill": 1}}
    changes = [{}, {"require": {}}, {"columns": other_floor}, {"choose": "several"}]
    problems = [flats(**change) for change in [*changes, {"mistakes": "typical"}]]
    assert all(a != b for a, b in itertools.combinations(problems, 2))


def test_a_number_is_kept_as_written(tmp_path):
    rent = 1000 + 1 / 3
    actions = {"a": {"rent": rent, "area": "centre"}, "b": {"rent": 1001, "area": "centre"}}
    problem = flats(f"rent == {rent!r}", actions=actions, columns={})
    assert problem.actions.names == ("a",)
    assert_survives(problem, tmp_path)


def with_rent(*rents):
    branches = [{"p": 1 / len(rents), "outcome": {"rent": r, "area": "centre"}} for r in rents]
    return flats("rent <= 1500", actions=FLATS["actions"] | {"quay": branches})


@pytest.mark.parametrize(
    "rents", [[{900: 0.5, 1800: 0.5}], [{900: "9 of 9"}], [900, 1000], [900, 1800], [950, 1000]]
)
def test_an_uncertain_attribute_is_not_compared(rents):
    with pytest.raises(ucp.ProblemError, match='"quay" gives rent as probabilities'):
        with_rent(*rents)


@pytest.mark.parametrize("rents", [[{900: 1}], [1000, 1000], [900, 900]])
def test_branches_that_agree_are_certain(rents):
    assert "quay" in with_rent(*rents).actions.names


def test_an_intervention_makes_an_attribute_certain():
    coin = {"states": ["centre", "suburb"], "table": [0.5, 0.5]}
    keys = {
        "attributes": {"area": FLATS["attributes"]["area"]},
        "bayes_net": {"variables": {"area": coin}},
        "require": {"central": "area == centre"},
    }
    actions = {"out": {"area": "suburb"}, "in": {"area": "centre"}}
    problem = ucp.Problem(**keys, actions=actions)
    assert problem.actions.names == ("in",)
    assert problem.actions.marginals(0).tolist() == [[[1, 0]]]
    with pytest.raises(ucp.ProblemError, match='"wait" gives area as probabilities'):
        ucp.Problem(**keys, actions=actions | {"wait": {}})


@pytest.mark.parametrize(
    ("condition", "changes", "message"),
    [
        ("rnt < 5", {}, 'no attribute or column "rnt" .*did you mean "rent"'),
        ("area == center", {}, 'did you mean "centre"'),
        ("area >= centre", {}, "area holds words"),
        ("lift > 0", {}, 'lift is "no" for action "mill"'),
        ("floor == ground", {}, "floor holds numbers"),
        ("rent <= 1.5k", {}, "must be a number"),
        ("total(rent) < 5", {}, "choose: several"),
        ("floor > 0", {"columns": {"floor": {"mill": 1}}}, "no value for park, quay, yard"),
        ("floor > 0", {"columns": {"floor": {"mil": 1}}}, 'did you mean "mill"'),
        ("lift == yes", {"columns": {"lift": {"mill": "null"}}}, "no value for mill"),
        ("rent > 0", {"columns": {"rent": {}}}, "an attribute has that name"),
        ("count() < 2", {"choose": "severl"}, r'^[^\n]*did you mean "several"[^\n]*$'),
        ("chosen(mil)", {"choose": "several"}, 'did you mean "mill"'),
        ("total(lift) < 2", {"choose": "several"}, "not a number"),
        ("if chosen(mill) then floor > 1", {"choose": "several"}, "some chosen action or every"),
        ("count(chosen(mill)) > 0", {"choose": "several"}, "inside one another"),
        ("count() > 0", {"choose": "outcome"}, "no actions are chosen"),
        ("total(cost) > 0", {"choose": "outcome"}, "none of that name"),
    ],
)
def test_mistakes_are_refused(condition, changes, message):
    with pytest.raises(ucp.ProblemError, match=message):
        flats(condition, **changes)


@pytest.mark.parametrize(
    ("condition", "message"),
    [("lift != yse", 'never "yse" .*did you mean "yes"'), ("rent > 50%", "percent sign")],
)
def test_likely_slips_get_a_warning(condition, message):
    with pytest.warns(ucp.UCPWarning, match=message):
        assert len(flats(condition).actions) == 4


def test_an_empty_cell_in_a_compared_column_follows_missing(catalog, tmp_path):
    with pytest.raises(ucp.ProblemError, match=r'column "floor" for row 3\. .*missing: skip'):
        catalog("floor < 3")
    with pytest.warns(ucp.UCPWarning, match='Skipped row 3 of .*"floor" is empty'):
        problem = catalog("floor < 3", "skip")
    assert (problem.all_actions.names, problem.actions.names) == (("mill", "yard"), ("mill",))
    assert len(problem.notices) == 2
    assert problem.to_dict()["columns"] == {"floor": {"mill": 2, "yard": 5}}
    assert_survives(problem, tmp_path)


def test_columns_joins_written_actions_to_a_catalogue(catalog):
    quay, floors = {"quay": FLATS["actions"]["quay"]}, {"floor": {"quay": 1, "park": 0}}
    problem = catalog("floor < 3 and rent > 1100", actions=quay, columns=floors)
    assert problem.actions.names == ("quay", "mill")


@pytest.mark.parametrize("seed", range(30))
def test_a_conflict_names_a_smallest_set(seed):
    rng, names = random.Random(seed), [f"a{n}" for n in range(8)]
    fails = {f"r{n}": set(rng.sample(names, rng.randint(2, 4))) for n in range(9)}
    fails["rest"] = set(names[:1]) | set(names).difference(*fails.values())

    def covers(some):
        return set().union(*(fails[r] for r in some)) == set(names)

    with pytest.raises(ucp.ConflictError) as caught:
        flats(
            actions=dict.fromkeys(names, FLATS["actions"]["mill"]),
            columns={r: {a: int(a in own) for a in names} for r, own in fails.items()},
            require={r: f"{r} < 1" for r in fails},
        )
    named = caught.value.constraints
    assert covers(named)
    assert not any(map(covers, itertools.combinations(fails, len(named) - 1)))


RENT = {"mill": 1450, "park": 1100, "quay": 1750, "yard": 950}
CENTRAL = {"mill", "quay"}


def rent(chosen):
    return sum(RENT[name] for name in chosen)


@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("total(rent) < 2550", lambda s: rent(s) < 2550),
        ("2 <= count() <= 3", lambda s: 2 <= len(s) <= 3),
        ("count(area == centre) == 1", lambda s: len(s & CENTRAL) == 1),
        (
            "total(rent, area == centre) <= total(rent) / 2",
            lambda s: 2 * rent(s & CENTRAL) <= rent(s),
        ),
        ("if chosen(mill) then not chosen(park)", lambda s: not {"mill", "park"} <= s),
        ("rent < 1500 and count() != 2", lambda s: "quay" not in s and len(s) != 2),
        ("not area == centre", lambda s: not s & CENTRAL),
        ("0.1 * count() <= 0.3", lambda s: len(s) <= 3),
    ],
)
def test_several(condition, holds, tmp_path):
    problem = flats(condition, choose="several")
    selections = list(itertools.product([0, 1], repeat=4))
    found = definition_of(problem).requirements["rule"].holds(np.array(selections, float))
    assert found.tolist() == [holds(set(itertools.compress(RENT, s))) for s in selections]
    assert (len(problem.actions), problem.notices) == (4, ())
    assert_survives(problem, tmp_path)


def test_outcome(tmp_path):
    problem = ucp.Problem.from_dict(LAPTOP)
    requirements = definition_of(problem).requirements.values()
    allowed = {
        (screen, memory)
        for i, screen in enumerate(["large", "small"])
        for j, memory in enumerate([32, 16, 8])
        if all(r.holds(np.concatenate([np.eye(2)[i], np.eye(3)[j]])) for r in requirements)
    }
    assert allowed == {("large", 16), ("small", 32), ("small", 16), ("small", 8)}
    assert_survives(problem, tmp_path)


def test_another_network_keeps_the_requirements():
    other = flats(attributes=FLATS["attributes"] | {"rent": {"order": [900, 1800]}})
    moved = with_network(flats(), other.network)
    assert moved == other != flats()
    assert np.array_equal(moved.expected_values, other.expected_values)


@pytest.mark.parametrize("condition", ["rent < €1100", "rent == 950 €"])
def test_a_number_may_carry_its_unit(condition):
    in_euros = FLATS["attributes"] | {"rent": FLATS["attributes"]["rent"] | {"unit": "€"}}
    assert flats(condition, attributes=in_euros).actions.names == ("yard",)
