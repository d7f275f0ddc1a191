import pytest

import ucp_opt as ucp
from tests.web.visitors import Tab, serving

TABLE = """\
hotel,price,walk,rooms free,view,and or
Quay,€140,5,20%,sea,yes
Mill,€90,25,50%,yard,no
Park,€200,10,35%,"park, and lake",yes
Gate,€60,40,10%,yard,no
Total,€490,80,,,
"""


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "hotels.csv").write_text(TABLE, encoding="utf-8")
    return path


def test_nothing_is_written_until_the_guesses_have_been_seen(serve, table):
    site = serve(table, "--respondents", "guest")
    tab = Tab(site.url)
    assert "It has 4 options" in tab.text
    assert "“Total”" in tab.text
    assert '<input type="radio" name="use-0" value="less" checked>' in tab.html
    guest = Tab(site.links["guest"])
    assert "Not ready yet" in guest.send(tab.form()).text
    assert not list(table.parent.glob("*.yaml"))
    assert "Send each person their link" in tab.press().text
    assert guest.load().asks


def test_the_owners_choices_become_an_ordinary_problem(serve, table):
    tab = Tab(serve(table).url)
    ranks = {"rank-3-0": "2", "rank-3-1": "2", "rank-3-2": "1"}
    uses = {"use-0": "drop", "use-1": "more", "unit-1": "min", "use-4": "reverse"}
    limits = {"most-0": "150", "least-2": "15"}
    tab.press(title="Where to stay?", **ranks, **uses, **limits)
    problem = ucp.load(table.with_suffix(".yaml"))
    attributes = problem.to_dict()["attributes"]
    assert list(attributes) == ["walk", "rooms free", "view", "and or"]
    assert (attributes["walk"]["values"], attributes["walk"]["unit"]) == ({"5": 0, "40": 1}, "min")
    assert attributes["view"]["order"] == ["park, and lake", ["sea", "yard"]]
    assert problem.network.attributes[3].ranking(0)[0] == [
        problem.network.attributes[3].level("no")
    ]
    assert (problem.title, list(problem.actions.names)) == ("Where to stay?", ["Quay", "Mill"])
    assert "Where to stay?" in tab.text


def test_levels_can_be_ruled_out_whatever_their_names(serve, table):
    Tab(serve(table).url).press(**{"bar-3-2": "on", "bar-4-1": "on"})
    assert list(ucp.load(table.with_suffix(".yaml")).actions.names) == ["Quay"]


def test_a_faulty_form_comes_back_as_it_was_filled_in(serve, table):
    tab = Tab(serve(table).url)
    for fields, words in [
        ({"most-0": "50"}, "No option is within your limits (upper limit on price)"),
        ({"most-0": "nan"}, "Write a plain number"),
        ({"rank-3-0": "top"}, "Write a plain number"),
        ({"use-0": "sideways"}, "must be"),
        ({f"use-{n}": "drop" for n in range(5)}, "Keep at least one"),
    ]:
        assert words in tab.press(title="Kept", **fields).text
        assert tab.values("title") == ["Kept"]
    assert not list(table.parent.glob("*.yaml"))


def test_a_form_about_an_older_table_does_not_count(serve, table):
    tab = Tab(serve(table).url)
    table.write_text(TABLE.replace("price", "profit"), encoding="utf-8")
    assert "has changed" in tab.press().text
    assert "Profit" in tab.text
    assert not list(table.parent.glob("*.yaml"))


def test_no_file_is_written_over_and_a_restart_goes_on(table):
    table.with_suffix(".yaml").write_text("mine")
    table.with_name("hotels-2.answers.yaml").write_text("about another problem")
    with serving(table) as site:
        tab = Tab(site.url)
        assert "hotels.yaml is left as it is" in tab.text
        form = tab.form()
        tab.send(form).send(form).press(answer="A")
    with serving(table):
        assert "Question 2" in tab.load().text
    assert table.with_suffix(".yaml").read_text() == "mine"
    written = sorted(path.name for path in table.parent.glob("hotels-[3-9]*"))
    assert written == ["hotels-3.answers.yaml", "hotels-3.yaml"]


@pytest.mark.parametrize("flag", ["--threshold", "--kinds", "--mistakes", "--solver"])
def test_a_bad_flag_is_refused_before_the_owner_has_done_any_work(cli, table, flag):
    run = cli("serve", table, flag, "riddle")
    assert run.code in (2, 4)
    assert "riddle" in run.err
