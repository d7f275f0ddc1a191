"""What a column's cells mean to `init`, and then to the problem that it writes."""

import io
import random
import re
import zipfile

import numpy as np
import pytest

from ucp_opt import Problem, ProblemError, UCPWarning, init, load
from ucp_opt.base import limits
from ucp_opt.io.starter.init import write_problem
from ucp_opt.io.starter.understanding import understand


@pytest.fixture
def column(table):
    def column(heading, cells):
        rows = (f'item {n};{n * n};"{cell}"' for n, cell in enumerate(cells.split("|")))
        return understand(table("\n".join([f"name;price;{heading}", *rows])), decimal="point")

    return column


def read_back(draft):
    """The last attribute's number for each action, from the levels that it is a mixture of."""
    problem = load(write_problem(draft).file)
    points, levels = problem.network.attributes[-1].numeric_levels
    return problem.actions.probabilities[-1][:, levels] @ points


@pytest.mark.parametrize(
    ("heading", "cells", "unit", "numbers"),
    [
        ("x", "8 GB|32gb|1 TB|512MB|16 GB", "GB", [8, 32, 1000, 0.512, 16]),
        ("x [kg]", "1.5|900 g|2 lbs|1 lb 8 oz", "kg", [1.5, 0.9, 0.90718474, 0.680388555]),
        ("x_in_cm", "5 ft 11 in|1.8 m|170", "cm", [180.34, 180, 170]),
        ("x", "850|1.1k|2M|~3 thousand", "", [850, 1100, 2e6, 3000]),
        ("x", "$1.5m|$900k|2,000 USD", "$", [1.5e6, 9e5, 2000]),
        ("x (k€)", "12|€9000|€1.5k", "k€", [12, 9, 1.5]),
        ("x", "$12/mo|$120/yr|$15 per month|free|$9/mo", "$/mo", [12, 10, 15, 0, 9]),
        ("x", "1h 30m|45m|2 hours|1h05|1:15", "min", [90, 45, 120, 65, 75]),
        ("x", "1:02:30|58:20", "s", [3750, 3500]),
        ("x", "2 years|18 months", "months", [24, 18]),
        ("x", "60 mph|100 km/h|120 km/h", "km/h", [96.56064, 100, 120]),
        ("x", "★★☆☆☆|★★★★½|⭐️⭐️⭐️|1 star", "stars", [2, 4.5, 3, 1]),
        ("x", "4 out of 5|2.5/5|9/10", "out of 5", [4, 2.5, 4.5]),
        ("x", "35%|40|50%", "%", [35, 40, 50]),
        ("x", "35%|0.4|1/2", "", [0.35, 0.4, 0.5]),
        ("x", "1/4|3/8|1½|2 1/2", "", [0.25, 0.375, 1.5, 2.5]),
        ("x", "1.2 kg (2.6 lb)|900 g (with case)|2 kg", "kg", [1.2, 0.9, 2]),
        ("x", "$12/user/mo|$120/user/yr|$9/user/mo", "$/user/mo", [12, 10, 9]),
        ("x", "$0|$8/mo|$180/yr", "$/mo", [0, 8, 15]),
        ("x", "12 €/Monat|120 € pro Jahr|9 € monatlich", "€/Monat", [12, 10, 9]),
        ("x", "$12 (monthly)|$120 (annually)|$9 (monthly)", "$ monthly", [12, 10, 9]),
        ("x", "1.2 (kg)|900 (g)|2 (kg)", "kg", [1.2, 0.9, 2]),
        ("x", "100 Mbps|1 Gb/s|50 MB/s", "Mbps", [100, 1000, 400]),
        ("x", "3 Tage|2 Wochen|1 Tag", "Tage", [3, 14, 1]),
        ("wait", "45m|30m", "min", [45, 30]),
        ("x", "1.2m|900k|3B", "", [1.2e6, 9e5, 3e9]),
        ("x", "12万|9000|15?", "", [120_000, 9000, 15]),
        ("x ($k)", "350|$420k|$390,000", "$k", [350, 420, 390]),
        ("Note", "12|15.5", "", [12, 15.5]),
        ("x", "1 core|8 cores|4 cores", "cores", [1, 8, 4]),
    ],
)
def test_amounts_come_in_one_unit(column, heading, cells, unit, numbers):
    draft = column(heading, cells)
    assert draft.columns[-1].unit == unit
    assert draft.columns[-1].cells == pytest.approx(numbers)
    np.testing.assert_allclose(read_back(draft), numbers)


@pytest.mark.parametrize(
    ("heading", "cells", "places"),
    [
        ("x", "No|Yes|Y|nein|TRUE", [1, 0, 0, 1, 0]),
        ("x", "✗|✔️|x", [1, 0, 1]),
        ("x", "|x|X|-", [1, 0, 0, 1]),
        ("x", "+|", [0, 1]),
        ("x", "+|-|--", [0, 1, 2]),
        ("x", "No|Yes, two|yes (one)", [1, 0, 0]),
        ("fee", "|✓", [0, 1]),
        ("x", "-|++|o|+|--", [3, 0, 2, 1, 4]),
        ("x", "B|A++|A", [2, 0, 1]),
        ("risk", "High|low|medium|Moderate", [2, 0, 1, 1]),
        ("risk", "poor|good", [1, 0]),
    ],
)
def test_words_are_ranked(column, heading, cells, places):
    problem = load(write_problem(column(heading, cells)).file)
    attribute, chosen = problem.network.attributes[-1], problem.actions.probabilities[-1].argmax(1)
    place = {level: n for n, tie in enumerate(attribute.ranking(0)) for level in tie}
    assert attribute.ordered
    assert [place[level] for level in chosen] == places


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ("11/2021|01/2025|6/2023", "it holds dates"),
        ("2023/24|2021/22", "it holds dates"),
        ("11/21|1/25|6/23", "it holds dates"),
        ("Q1 2024|Mar 2025", "it holds dates"),
        ("512|2 TB|256", 'it mixes scales, as in "512" and "2 TB"'),
        ("4/5|8|3/5", "it mixes scales"),
        ("5 kg|3 m", 'it mixes units that do not convert, as in "5 kg" and "3 m"'),
        ("$20/h|$50000/yr", "it mixes units that do not convert"),
        ("$5|€5", "it mixes currencies"),
        ("5|7|lots", 'it holds numbers, but also "lots"'),
        ("?|TBD|5", "most of its cells are empty"),
    ],
)
def test_what_has_no_order_is_left_out_with_the_reason(column, cells, reason):
    found = column("x", cells).columns[-1]
    assert found.role == "left out"
    assert found.reason.startswith(reason)


def test_a_question_mark_beside_ticks_is_unknown_and_no_no(column):
    assert column("x", "x||?").columns[-1].cells == ["yes", "no", None]


def test_a_workbooks_formats_give_units_unless_they_scale_or_pad(book):
    rows = [["name", "disk", "cost", "mass"], ["a", 512, 1500, 7], ["b", 2, 900, 9]]
    formats = {"B2": '0 "GB"', "B3": '0\\ "TB"', "C2": '0.0,"k"', "D2": "0.0_%"}
    draft = understand(book(rows, formats))
    assert [list(c.cells) for c in draft.attributes] == [[512, 2000], [1500, 900], [7, 9]]
    problem = load(write_problem(draft).file)
    assert problem.actions.probabilities[0].tolist() == [[1, 0], [0, 1]]


def with_results(path, result):
    """The workbook as saved by a program that stores one result for every formula."""
    with zipfile.ZipFile(path) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert b"fullCalcOnLoad" in parts["xl/workbook.xml"]
    with zipfile.ZipFile(path, "w") as target:
        for name, data in parts.items():
            target.writestr(name, data.replace(b"<v />", result).replace(b"<v></v>", result))
    return path


def test_a_placeholder_result_is_refused_and_a_real_one_is_read(book):
    rows = [["name", "price"], ["a", 5], ["b", "=4+5"]]
    assert understand(with_results(book(rows), b"<v>9</v>")).attributes[0].cells == [5, 9]
    path = with_results(book(rows), b"<v>0</v>")
    with pytest.raises(ProblemError, match=r"row 3.*the formula =4\+5 has no saved value"):
        init(path)
    with pytest.raises(ProblemError, match="has no saved value"):
        Problem(attributes={"price": {"values": {1: 1, 9: 0}}}, catalog=path)
    with pytest.warns(UCPWarning, match="it is read as 0, but the formula"):
        Problem(attributes={"price": {"values": {0: 1, 9: 0}}}, catalog=path)


@pytest.mark.parametrize("limit", ["ACTIONS", "SHEET_CELLS"])
def test_a_workbook_past_a_limit_is_refused_before_it_is_opened(book, monkeypatch, limit):
    path = book([["name", "price"], *([f"a{n}", n] for n in range(9))])
    monkeypatch.setattr(limits, limit, 8)
    monkeypatch.delattr("openpyxl.load_workbook")
    with pytest.raises(ProblemError, match="the limit is 8"):
        init(path)


@pytest.mark.parametrize(
    ("heading", "cells", "best_first"),
    [
        ("storage", "5 GB|Unlimited|1 TB|20 GB", "Unlimited|1 TB|20 GB|5 GB"),
        ("wait", "3-5 days|2 weeks|<1 day|1 day", "<1 day|1 day|3-5 days|2 weeks"),
        ("fee", "$20+|$5-9|$20|from $12", "$5-9|from $12|$20|$20+"),
        ("delay", "3-5|7|2", "2|3-5|7"),
        ("x", "3 - Good|1 - Poor|5 - Excellent", "5 - Excellent|3 - Good|1 - Poor"),
        ("calidad", "baja|alta|media", "alta|media|baja"),
        ("x", "(✓)|✗|✓", "✓|(✓)|✗"),
        ("x", "hayır|evet", "evet|hayır"),
        ("x", "N|S", "S|N"),
        ("x", "v||v", "yes|no"),
        ("x", "✓*||✓", "yes|no"),
        ("no annual fee", "no|yes", "yes|no"),
    ],
)
def test_levels_are_ranked_by_what_they_say(column, heading, cells, best_first):
    attribute = load(write_problem(column(heading, cells)).file).network.attributes[-1]
    assert [attribute.levels[at] for (at,) in attribute.ranking(0)] == best_first.split("|")


@pytest.mark.parametrize(
    ("heading", "cells", "reason"),
    [
        ("x", "11.2021|3.2022", "dates"),
        ("x", "11/21|3/21", "dates"),
        ("x", "2021|11/2021|2020|2019", "dates"),
        ("x", "Mär 2021|Okt 2022", "dates"),
        ("released", "20211103|20220301", "dates"),
        ("x", "5|7|11/2021", 'the date "11/2021"'),
        ("sales (millions)", "1.2|900k", "multiplier"),
        ("Artikelnummer", "88213|10442", "identifiers"),
        ("item #", "12|77", "identifiers"),
        ("phone", "5551234567|5559876543", "phone numbers"),
        ("latitude", "51.2|52.1", "coordinates"),
    ],
)
def test_numbers_that_measure_nothing_are_left_out(column, heading, cells, reason):
    last = column(heading, cells).columns[-1]
    assert last.role == "left out"
    assert reason in last.reason


@pytest.mark.parametrize("cells", ["24/7|8/5|24/5", "4K|1080p|8K"])
def test_labels_with_digits_are_not_calculated(column, cells):
    last = column("x", cells).columns[-1]
    assert (last.cells, last.sureness) == (cells.split("|"), "unsure")


def test_a_fraction_is_doubted_and_an_unknown_is_empty(column):
    draft = column("floor", "3/5|2/8|to be confirmed|unbekannt|1/10")
    assert draft.columns[-1].cells == [0.6, 0.25, None, None, 0.1]
    assert "3/5 is read as a fraction" in draft.doubts[0]


def test_a_format_gives_the_top_of_a_scale(book):
    rows = [["name", "rating"], ["a", 4], ["b", 3], ["c", 5]]
    path = book(rows, {"B2": '0"/5"', "B3": '0"/5"', "B4": '0"/10"'})
    np.testing.assert_allclose(read_back(understand(path)), [4, 3, 2.5])


def test_cells_without_addresses_are_counted_before_they_are_read(book, monkeypatch):
    source = zipfile.ZipFile(io.BytesIO((path := book([[1, 2, 3]] * 4)).read_bytes()))
    with zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb'<c r="\w+"', b"<c", source.read(name)))
    monkeypatch.setattr(limits, "SHEET_CELLS", 5)
    with pytest.raises(ProblemError, match="12 cells or more"):
        understand(path)


def test_a_header_of_any_length_is_only_left_out(table):
    draft = understand(table(f"name,price,{'a/' * 20_000}\na,1,2\nb,2,3"))
    assert draft.columns[-1].reason == "its header is too long"


PIECES = """|||5|12|0|1|-1|0.5|1,200|7.250|35%|4/5|11/2021|8 GB|2 TB|1h 30m|1:30|45m|$5|$12/mo
|1.3k|★★|3 of 4|x|yes|no|-|++|?|low|Oak|Elm|model|price|name|id|Total|Best|avg|weight|w|type|min
|max|unit|kg|a=b|a=c|x (min)|y [h]|z (5=best)|column 1|row 2|=A1|free|---""".replace(
    "\n", ""
).split("|")


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
def test_whatever_init_understands_loads_as_it_was_understood(table, tmp_path, rounds=250):
    draw, written = random.Random(14), 0
    for number in range(rounds):
        width = draw.randint(1, 5)
        pools = [PIECES, *(draw.choices(PIECES, k=2) + PIECES[3:5] for _ in range(width))]
        rows = [draw.choices(PIECES, k=width + 1) for _ in range(draw.randint(0, 2))]
        rows += [[*map(draw.choice, pools)] for _ in range(draw.randint(1, 5))]
        text = "\n".join(";".join(row) for row in rows)
        try:
            draft = understand(table(text), decimal="point")
        except ProblemError:
            continue
        names = [name for i, name in enumerate(draft.names) if i not in draft.gaps]
        started = write_problem(draft, tmp_path / f"{number}.yaml", curves=number % 2 == 0)
        assert list(load(started.file).actions.names) == names, text
        written += 1
    assert written > rounds / 4
