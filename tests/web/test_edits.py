"""The owner edits the problem, or its table, while it is served."""

import pytest

import ucp_opt as ucp
from tests.web.visitors import Tab


def edit(path, old, new):
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


def test_the_next_page_takes_in_an_edit_and_an_older_form_does_not_count(serve, trip):
    tab = Tab(serve(trip, "--kinds", "stated").url)
    edit(trip, "Which matters more?", "Which matters less, then?")
    edit(trip, "Which trip?", "Which way?")
    assert "out of date" in tab.press(answer="time").text
    assert "Which way?" in tab.text
    assert "Which matters less, then?" in tab.text
    assert not ucp.AnswerFile.beside(trip).path.exists()


def test_an_edit_to_the_table_changes_the_recommendation(serve, tmp_path):
    (table := tmp_path / "inns.csv").write_text("inn,price,size\nQuay,1,9\nMill,5,4\n")
    tab = Tab(serve(table).url).press()
    assert "Settled Quay" in tab.text
    table.write_text("inn,price,size\nQuay,5,4\nMill,1,9\n\n")
    assert "Settled Mill" in tab.load().text


def test_a_faulty_edit_is_shown_until_it_is_mended(serve, trip):
    site = serve(trip, "--kinds", "stated", "--respondents", "sales")
    tab = Tab(site.links["sales"])
    form = tab.form(answer="time")
    edit(trip, "seat: wide}", "seat: hammock}")
    assert "Tell the organiser" in tab.send(form).text
    assert "hammock" in Tab(site.url).text
    edit(trip, "seat: hammock}", "seat: wide}")
    assert 'id="recommendation"' in tab.send(form).html


def test_a_missing_problem_tells_no_respondent_who_else_has_answered(serve, trip):
    site = serve(trip, "--kinds", "stated", "--respondents", "sales,legal")
    Tab(site.links["legal"]).finish()
    trip.unlink()
    assert "no such file" in Tab(site.url).text
    assert "legal" not in Tab(site.links["sales"]).text


@pytest.mark.filterwarnings("ignore:.*no longer applies")
def test_someone_whose_answers_have_lapsed_has_not_finished(serve, trip):
    site = serve(trip, "--kinds", "stated", "--respondents", "sales")
    Tab(site.links["sales"]).finish()
    assert "sales Finished" in Tab(site.url).text
    edit(trip, "pi(fare) >= pi(hours)", "pi(fare) >= 2 * pi(hours)")
    assert "sales Under way" in Tab(site.url).text
