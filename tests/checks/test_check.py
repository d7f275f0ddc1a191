import pickle

import pytest

import ucp_opt as ucp
from tests import enumeration
from tests.random_problems import random_known_problem, random_problem

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")


def checked(data):
    return ucp.check(ucp.Problem.from_dict(data))


def test_the_three_tests_agree_with_enumeration():
    seen = set()
    for seed in range(150):
        data = random_known_problem(seed)
        result = checked(data)
        expected = [enumeration.conditions(data, name) for name in data["attributes"]]
        assert [(v.valid, v.dominates) for v in result.attributes] == expected, seed
        assert (result.valid, result.dominates) == tuple(map(all, zip(*expected, strict=True)))
        assert all(all(e) for v, e in zip(result.attributes, expected, strict=True) if v.span_test)
        seen.add((result.valid, result.dominates, result.span_test))
    assert len(seen) == 4  # invalid, valid only, dominating only, and passing all three


@pytest.mark.parametrize("seed", range(25))
def test_the_outcomes_of_a_violation_show_it(seed):
    data = random_known_problem(seed, attributes=5, falloff=1)
    result = checked(data)
    assert [v.attribute for v in result.violations] == [
        name for name in data["attributes"] if not enumeration.conditions(data, name)[0]
    ]
    for fault in (*result.violations, *result.domination_failures):
        x = fault.attribute
        assert list(fault.context) == [
            name for name in data["attributes"] if name in data["attributes"][x].get("parents", [])
        ]
        for pair in fault.pairs:
            worth = [enumeration.utility(data, outcome) for outcome in (pair.better, pair.worse)]
            assert worth[0] > worth[1] and list(pair.utilities) == worth
            assert pair.better | {x: None} == pair.worse | {x: None}
            assert fault.context.items() <= pair.better.items()
    for fault in result.violations:
        first, second = fault.pairs
        x = fault.attribute
        assert (first.better[x], first.worse[x]) == (second.worse[x], second.better[x])


def test_the_net_that_fools_the_papers_span_test():
    result = checked(enumeration.pair([1, 0], [1.5, 2.5]))
    assert (result.valid, result.dominates, result.span_test) == (False, False, False)
    assert '"not_a" beats "a" with B=not_b, and loses with B=b' in str(result)
    assert pickle.loads(pickle.dumps(result)) == result


def test_a_net_can_be_valid_without_domination():
    result = checked(enumeration.pair([0.1, 0], [5.1, 5]))
    assert (result.valid, result.dominates, result.violations) == (True, False, [])
    assert "A does not dominate its children" in str(result)


@pytest.mark.parametrize(("child", "valid"), [(1.3, True), (1.3001, False)])
def test_rounding_is_not_a_reversal(child, valid):
    assert checked(enumeration.pair([0.1 + 0.2, 0.1], [child, 0])).valid is valid


@pytest.mark.parametrize(("own", "valid"), [(40, True), (39, False)])
def test_a_parent_of_forty_children(own, valid):
    child = enumeration.pair([1, 0], [0, 1])["attributes"]["B"]
    children = {f"B{n}": child for n in range(40)}
    result = checked({"attributes": {"A": {"utilities": {"a": own, "not_a": 0}}, **children}})
    assert (result.valid, result.dominates) == (valid, valid)


def notes(data):
    return {note.kind: note.text for note in checked(data).notes}


def dinner(dish, **wine):
    rows = [{"when": {"dish": "steak"}, "values": {"red": 1, "white": 0}}]
    wine = {"parents": ["dish"], "values": {"white": 1, "red": 0}, "rows": rows, **wine}
    return {"attributes": {"dish": {"values": dish}, "wine": wine}}


def test_ties_name_the_weights_that_they_force_to_zero():
    text = notes(dinner({"fish": 1, "steak": 1, "soup": 0}))["ties"]
    assert "only be 0: pi(wine | dish=fish), pi(wine | dish=steak)." in text


def test_a_free_sigma_absorbs_the_spacing_of_a_root():
    dish = {"fish": 1, "pasta": 0.8, "steak": 0}
    assert list(notes(dinner(dish))) == ["spacing"]
    assert list(notes(dinner(dish, weights={"sigma": [0, 0]}))) == ["assumed"]
    assert notes(dinner({"fish": 1, "steak": 0})) == {}


def test_constraints_on_unobservable_weights_are_pointed_out():
    data = dinner({"fish": 1, "steak": 0})
    assert notes(data | {"constraints": {"c": "pi(wine | dish=fish) <= 0.4"}}) == {}
    assert (
        "pi(dish) in c" in notes(data | {"constraints": {"c": "pi(dish) <= 0.9"}})["unobservable"]
    )


def test_default_bounds_that_hold_the_regret_down_are_pointed_out():
    data = {
        "normalize": False,
        "attributes": {name: {"values": {"good": 1, "bad": 0}} for name in "AB"},
        "actions": {"one": {"A": "good", "B": "bad"}, "two": {"A": "bad", "B": "good"}},
    }
    assert "it is 1 with the default [0, 1], and 100 with [0, 100]" in notes(data)["bounds"]
    assert notes(data | {"weights": {"pi": [0, 1]}}) == {}


@pytest.mark.parametrize("known", [False, True])
def test_contradictory_constraints_raise(known):
    data = random_known_problem(0) if known else random_problem(0)
    with pytest.raises(ucp.ConflictError):
        checked(data | {"constraints": {"odd": "u(worst) >= u(best) + 1"}})


def test_strict_signs_that_can_only_be_equal_get_a_note():
    two = {"values": {0: 0, 1: 1}}
    keys = {
        "attributes": {"a": two, "b": two},
        "actions": {"A": {"a": 1, "b": 0}, "B": {"a": 0, "b": 1}},
    }

    def kinds(*statements):
        problem = ucp.Problem(**keys, constraints=dict(zip("xy", statements, strict=False)))
        return [note.kind for note in ucp.check(problem).notes]

    assert kinds("ev(A) > ev(B)", "ev(B) > ev(A)") == ["strict"]
    assert kinds("ev(A) >= ev(B)", "ev(B) => ev(A)") == []
    assert kinds("ev(A) > ev(B)") == []
