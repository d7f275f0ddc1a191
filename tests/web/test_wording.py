"""What the pages say where a bare figure or a code would mislead."""

import re
import shutil
from dataclasses import replace

import pytest
import yaml

import ucp_opt as ucp
from tests.elicitation.test_review import favourite
from tests.web.visitors import Tab
from ucp_opt.elicitation.groups import file_of

SLIP = ["pi(fare) >= 0.6", "pi(fare) >= 0.65", "pi(fare) <= 0.1", "pi(fare) >= 0.7"]


def write_answers(file, statements):
    entries = [{"name": f"n{n}", "constraint": each} for n, each in enumerate(statements)]
    file.path.write_text(yaml.safe_dump({"answers": entries}))


@pytest.fixture
def copy(examples, tmp_path):
    def of(example):
        for source in examples.glob(f"{example}.*"):
            shutil.copy(source, tmp_path)
        return tmp_path / f"{example}.yaml"

    return of


def test_a_worst_case_that_trusts_doubted_answers_is_no_promise(serve, trip):
    write_answers(file_of("sales", trip), SLIP)
    site = serve(trip, "--mistakes", "typical", "--respondents", "sales")
    tab = Tab(site.links["sales"], "result")
    assert "so it could lose more" in tab.text
    owner = Tab(site.url).text
    assert "the worst case may be too low" in owner
    assert "they can expect to lose" in owner


def test_a_worst_case_under_the_likely_loss_is_no_promise(serve, copy):
    tab = Tab(serve(copy("antidepressants"), "--mistakes", "typical").url).finish()
    assert "If every" not in re.search(r"<p>Nine times in ten.*?</p>", tab.html)[0]
    assert "a big “if”" in tab.text


def test_sampling_that_has_not_settled_is_owned_up_to(serve, trip, monkeypatch):
    tab, chances = Tab(serve(trip, "--mistakes", "typical").url, "result"), ucp.RegretModel.chances
    assert "may be off" not in tab.text
    monkeypatch.setattr(ucp.RegretModel, "chances", lambda m: replace(chances(m), converged=False))
    assert "may be off" in tab.load("result").text


def test_a_result_says_how_much_it_rests_on(serve, trip):
    tab = Tab(serve(trip, "--kinds", "stated").url)
    assert "only a cautious guess" in tab.press(verb="skip").text
    assert "One mistaken answer" in tab.press(verb="undo").press(answer="time").text


def test_a_favourite_that_needs_no_question_comes_with_a_caution(serve, tmp_path):
    ucp.Problem.from_dict(favourite(1)).save(path := tmp_path / "favourite.yaml")
    with pytest.warns(ucp.UCPWarning, match="nine tastes in ten"):
        assert "could be a poor choice" in Tab(serve(path).url).text


def test_answers_that_no_longer_apply_are_not_dropped_in_silence(serve, trip):
    write_answers(file_of("sales", trip), ["pi(legroom) >= 0.5"])
    with pytest.warns(ucp.UCPWarning, match="no longer applies"):
        site = serve(trip, "--respondents", "sales")
        pages = [Tab(site.links["sales"], page).text for page in ("", "result")]
        assert all("no longer apply" in text for text in (*pages, Tab(site.url).text))


def test_a_question_says_what_both_options_have(serve, copy):
    tab, pages = Tab(serve(copy("bicycle"), "--kinds", "actions").url), []
    while tab.asks and len(pages) < 5:
        pages.append(tab.text)
        tab.press(answer=tab.values("answer")[0])
    assert "The same in both" in pages[0]
    for page in pages:
        assert all(name in page for name in ("Frame", "Drive", "Gears", "Brakes", "Tyres"))


@pytest.mark.parametrize(
    ("example", "headline"), [("bicycle", "This combination"), ("projects", "These . together")]
)
def test_plans_are_given_by_what_they_hold(serve, copy, example, headline):
    site = serve(copy(example), "--kinds", "actions", "--respondents", "finance,sales")
    for which, link in enumerate(site.links.values()):
        tab = Tab(link).finish(which)
        assert re.search(f"{headline} .* this choice loses .*“budget” with", tab.text)
        assert not re.search(r"plan \w{5}", tab.load("answers").text)
    assert re.search(rf"{headline} .* \((adds|has) .*\) is their own choice", Tab(site.url).text)


def test_no_page_names_the_owners_folders(serve, tmp_path):
    (table := tmp_path / "inns.csv").write_text("inn,price,size\nA,3,9\nB,1,4\nC,2,\nD,2,7\n")
    with pytest.warns(ucp.UCPWarning):
        tab = Tab(serve(table).url)
        pages = [tab.text, tab.press().load("result").text]
    (tmp_path / "inns.answers.yaml").write_text("answers: 3")
    pages.append(tab.load().text)
    assert "of inns.csv" in pages[1]
    assert "inns.answers.yaml" in pages[2]
    assert not any(tmp_path.name in text for text in pages)
