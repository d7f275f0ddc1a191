"""Correcting a draft before it is written, and the levels of `--curves`."""

import random

import pytest

from ucp_opt import ProblemError, UCPError, init, load
from ucp_opt.io.starter.curves import round_levels
from ucp_opt.io.starter.init import write_problem
from ucp_opt.io.starter.understanding import understand

FLATS = """\
flat,monthly_rent (€),floor,noise,area
Quay,900,ground,3,50
Mill,1400,top,?,70
Park,1100,middle,1,60
"""


@pytest.fixture
def draft(table):
    return understand(table(FLATS))


def test_a_draft_says_what_it_understood_and_writes_nothing(draft, tmp_path):
    assert [(c.label, c.role, c.kind, c.sureness) for c in draft.columns[1:3]] == [
        ("monthly rent", "attribute", "numbers", "likely"),
        ("floor", "attribute", "words", "unsure"),
    ]
    assert [draft.columns[1].shown(cell) for cell in draft.columns[1].cells][1] == "€1,400"
    assert [(r.name, r.reason) for r in draft.rows_left_out] == [
        ("Mill", 'it has no value for "noise"')
    ]
    assert [path.name for path in tmp_path.iterdir()] == ["t.csv"]


def test_a_persons_choices_reach_the_problem(draft):
    chosen = draft.overruled(
        directions={"area": "less"},
        orders={"floor": [["top", "middle"], "ground"]},
        dropped=["noise"],
        require={"budget": '"monthly_rent (€)" >= 1000'},
        title="Mine",
    )
    assert draft.gaps
    assert not chosen.gaps
    problem = load(write_problem(chosen).file)
    rent, floor, area = problem.network.attributes
    assert (problem.title, rent.label, rent.unit) == ("Mine", "monthly rent", "€")
    assert floor.ranking(0) == [
        [floor.level("top"), floor.level("middle")],
        [floor.level("ground")],
    ]
    assert area.values[0, area.level("50")] == 1
    assert problem.excluded.by_requirement == {"budget": 1}


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"directions": {"floor": "more"}}, "takes an order"),
        ({"directions": {"area": "up"}}, '"more" or "less"'),
        ({"orders": {"area": ["50"]}}, "takes a direction"),
        ({"orders": {"floor": ["top", "top", "ground"]}}, "must name once each"),
        ({"orders": {"floor": [["top", "middle", "ground"]]}}, "ties all"),
        ({"dropped": ["flor"]}, 'did you mean "floor"'),
        ({"dropped": ["monthly_rent (€)", "floor", "noise", "area"]}, "Keep at least one"),
        ({"require": {"vast": "area > 500"}, "dropped": ["noise"]}, "vast"),
    ],
)
def test_a_choice_that_does_not_fit_is_refused_and_nothing_is_written(
    draft, tmp_path, choices, message
):
    with pytest.raises(UCPError, match=message):
        write_problem(draft.overruled(**choices))
    assert not (tmp_path / "t.yaml").exists()


def test_curves_are_orders_of_round_levels(table):
    rows = "".join(f"car {n},{1013 + 37 * n * n},{n % 3}\n" for n in range(30))
    price, doors = load(
        init(table("name,price,doors\n" + rows), curves=True).file
    ).network.attributes
    assert price.ordered == doors.ordered == {0}
    assert doors.levels == ("2", "1", "0")
    levels = [int(level) for level in price.levels]
    assert len(levels) == 5
    assert levels == sorted(levels)
    assert all(level % 500 == 0 for level in levels)
    assert levels[2] < 12_000  # the median is 8,801, where the middle of the range is 16,572


def test_round_levels_span_any_numbers_and_differ():
    draw = random.Random(15)
    for _ in range(300):
        scale, shift = 10 ** draw.uniform(-6, 9), draw.choice([0, -1, 1000])
        pool = [scale * (shift + draw.expovariate(1) ** 2) for _ in range(draw.randint(2, 20))]
        numbers = pool + pool[:1] * draw.choice([0, 50])
        levels = round_levels(numbers)
        assert 2 <= len(levels) <= 5
        assert levels == sorted(set(levels))
        assert levels[0] <= min(numbers) <= max(numbers) <= levels[-1]


def test_a_column_gives_way_if_its_gaps_would_leave_no_action(table):
    draft = understand(table("name,a,b,c\np,1,,1\nq,2,,2\nr,,1,3\ns,,2,4"))
    assert [column.name for column in draft.attributes] == ["b", "c"]
    assert 'most of all in "b"' in draft.doubts[0]


def test_a_table_with_nothing_to_decide_by_says_so(table):
    with pytest.raises(ProblemError, match="one column only"):
        understand(table("name price\nOak 5\nElm 7"))
