import json
import re
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

import ucp_opt as ucp
from tests.web.visitors import Tab
from ucp_opt.web.sitting import Sitting

GENERATED = "--kinds", "actions,tradeoff"


def saved(problem, name=""):
    """Each reply in the file, read without the library."""
    path = problem.with_name(f"{name}.{problem.stem}.answers.yaml".lstrip("."))
    entries = yaml.safe_load(path.read_text())["answers"] if path.exists() else []
    return [(entry.get("answer"), entry["status"]) for entry in entries]


def test_an_interview_ends_in_what_the_terminal_recommends(serve, trip, cli):
    tab = Tab(serve(trip, *GENERATED).url)
    assert "From door to door." in tab.text
    assert "ecommend" not in tab.text
    tab.finish()
    action = cli("solve", trip, "--json").json["action"]
    assert re.search(rf'id="recommendation".*?<h1><bdi>{action}<', tab.html, re.DOTALL)
    assert "You gain" in tab.text
    assert "Return fare" in tab.text
    report = tab.load("report").response
    assert report.headers["content-disposition"].startswith("attachment")
    assert action in report.text


def test_a_form_counts_once_however_often_it_is_sent(serve, trip):
    url = serve(trip, *GENERATED).url
    tabs = [Tab(url) for _ in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda tab: tab.press(answer="A"), tabs))
    assert saved(trip) == [("A", "answered")]
    assert all("Question 2" in tab.text and "out of date" not in tab.text for tab in tabs)


def test_a_stale_form_changes_nothing(serve, trip):
    tab = Tab(serve(trip, *GENERATED).url)
    old = tab.form()
    tab.press(answer="A")
    for fields in ({"answer": "B"}, {"verb": "skip"}, {"verb": "undo"}, {"verb": "same"}):
        assert "out of date" in tab.send(old | fields).text
    assert "out of date" in tab.send({"answer": "A"}).text
    assert saved(trip) == [("A", "answered")]
    # After an undo the question is the same again, and the form from before is still stale.
    assert "Question 1" in tab.press(verb="undo").text
    assert "out of date" in tab.send(old | {"answer": "A"}).text
    assert saved(trip) == [("A", "undone")]


def test_every_kind_of_reply_is_saved_and_no_other(serve, trip):
    tab = Tab(serve(trip, *GENERATED, "--threshold", "0.1%").url)
    assert "not one of the answers" in tab.press(answer="C").text
    tab.press(verb="dance").press(verb="skip").press(verb="same")
    assert saved(trip) == [(None, "skipped"), ("about the same", "same")]


def test_an_answer_can_be_changed_and_withdrawn(serve, trip):
    tab = Tab(serve(trip, "--kinds", "stated").url).press(answer="money").load("answers")
    change = {"reply": tab.values("reply")[0], "change": "time"}
    assert "not one of" in tab.send(change | {"change": "love"}, "answers").text
    tab.send(change, "answers").send(change, "answers")
    assert saved(trip) == [("money", "undone"), ("time", "answered")]
    tab.send({"reply": tab.values("reply")[0], "verb": "withdraw"}, "answers")
    assert saved(trip) == [("money", "undone"), ("time", "undone")]
    assert "Which matters more?" in tab.load().text


def test_the_terminal_and_the_browser_share_a_file(serve, trip):
    tab = Tab(serve(trip, *GENERATED).url)
    other = ucp.Interview(ucp.RegretModel(ucp.load(trip)), answers=ucp.AnswerFile.beside(trip))
    other.answer(other.model.problem.questions["cheap"], "time")
    assert "out of date" in tab.press(answer="A").text
    assert "Question 2" in tab.text
    tab.press(answer="B")
    assert saved(trip) == [("time", "answered"), ("B", "answered")]


def test_a_page_overtaken_by_the_terminal_answers_no_other_question(serve, trip, monkeypatch):
    other = ucp.Interview(ucp.RegretModel(ucp.load(trip)), answers=ucp.AnswerFile.beside(trip))
    site, choose = serve(trip, *GENERATED), ucp.Interview.next_question

    def overtaken(interview):
        question = choose(interview)
        if not other.history:
            other.skip(question)
        return question

    monkeypatch.setattr(ucp.Interview, "next_question", overtaken)
    assert "out of date" in Tab(site.url).press(answer="A").text
    assert saved(trip) == [(None, "skipped")]


def test_a_broken_answers_file_is_shown_and_left_alone(serve, trip):
    tab = Tab(serve(trip, *GENERATED).url).press(answer="A")
    form, path = tab.form(answer="A"), ucp.AnswerFile.beside(trip).path
    sound = path.read_text()
    path.write_text("answers: 3")
    assert tab.send(form).response.status_code == 500
    assert "must be a list" in tab.text
    assert path.read_text() == "answers: 3"
    path.write_text(sound)
    assert "Question 2" in tab.load().text


def test_a_doubtful_answer_is_marked(serve, trip):
    said = ["pi(fare) >= 0.6", "pi(fare) >= 0.65", "pi(fare) <= 0.1", "pi(fare) >= 0.7"]
    entries = [{"name": f"n{n}", "text": f"Is {s}?", "constraint": s} for n, s in enumerate(said)]
    ucp.AnswerFile.beside(trip).path.write_text(yaml.safe_dump({"answers": entries}))
    tab = Tab(serve(trip, "--mistakes", "typical").url, "answers")
    assert re.findall(r"(\d)\. Is [^?]*\? Doubtful", tab.text) == ["3"]
    assert "1 answer of yours does not fit" in tab.load("result").text
    assert "Nine times in ten" in tab.text


@pytest.mark.filterwarnings("ignore:The choice is still open")
def test_a_choice_that_starts_under_the_threshold_offers_finer_questions(serve, tmp_path):
    ucp.Problem(
        attributes={name: {"values": {"no": 1, "yes": 0}} for name in ("stroke", "bleeding")},
        actions={
            "aspirin": {"stroke": {"yes": 0.015}, "bleeding": {"yes": 0.027}},
            "warfarin": {"stroke": {"yes": 0.011}, "bleeding": {"yes": 0.032}},
        },
    ).save(path := tmp_path / "rare.yaml")
    tab = Tab(serve(path).url)
    assert "Still open" in tab.text
    assert tab.press(verb="finer").asks
    assert "Still open" not in tab.finish().text


def test_a_portfolio_is_asked_about_by_its_totals_and_given_by_its_items(serve, trip):
    trip.write_text(trip.read_text() + "choose: several\nrequire: {two: count() == 2}\n")
    tab = Tab(serve(trip, "--kinds", "actions").url)
    assert "in all" in tab.text
    items = re.search(r'<ul class="items">(.*?)</ul>', tab.finish().html, re.DOTALL)[1]
    assert items.count("<li") == 2


def test_the_next_question_is_chosen_before_the_answer_comes(trip):
    chosen = []

    class Counting:
        def choose(self, situation):
            chosen.append(situation)
            return next(situation.generated())

    def opener(file, threshold):
        model = ucp.RegretModel(ucp.load(trip))
        return ucp.Interview(model, "actions", answers=file, strategy=Counting())

    sitting = Sitting(ucp.AnswerFile.beside(trip), opener)
    stamp = sitting.stamp(sitting.turn().question)
    while sitting.work_ahead():
        assert saved(trip) == []
        assert sitting.interview.model.constraints == {}
    assert (len(chosen), sitting.stamp(sitting.turn().question)) == (3, stamp)
    sitting.reply(stamp, "answer", "B")
    following = sitting.turn().question
    assert len(chosen) == 3
    for answer in following.answers.values():  # the question is open after B, as it must be
        with sitting.interview.model.assuming(answer.constraint):
            pass


def test_respondents_are_kept_apart_and_the_owner_sees_the_group(serve, trip, cli):
    site = serve(trip, *GENERATED, "--respondents", "finance, sales,legal")
    assert "Send each person their link" in Tab(site.url).text
    finance = Tab(site.links["finance"]).finish(0)
    sales = Tab(site.links["sales"])
    assert "Question 1" in sales.text
    assert "none yet" in sales.load("answers").text
    sales.load().finish(1)
    secrets = [link.split("/")[-2] for link in (site.url, site.links["sales"])]
    for page in ("", "answers", "result"):
        assert not any(word in finance.load(page).html for word in (*secrets, "sales"))
    assert {answer for answer, _ in saved(trip, "sales")} == {"B"}

    owner = Tab(site.url)
    group = cli("group", trip, *trip.parent.glob("*.trip.answers.yaml"), "--json").json
    assert f"2 of 3 finished {group['action']} " in owner.text
    assert "Not counted yet: legal" in owner.text
    for name, member in group["respondents"].items():
        assert f"{name} Finished {member['action']} is their own choice" in owner.text
    assert owner.load("answers").response.status_code == 404


def test_a_slow_respondent_holds_up_nobody(serve, trip, monkeypatch):
    site = serve(trip, *GENERATED, "--respondents", "slow,quick")
    entered, released, turn = threading.Event(), threading.Event(), Sitting.turn

    def slowly(sitting):
        if sitting.file.path.name.startswith("slow"):
            entered.set()
            assert released.wait(60)
        return turn(sitting)

    monkeypatch.setattr(Sitting, "turn", slowly)
    with ThreadPoolExecutor(1) as pool:
        slow = pool.submit(Tab, site.links["slow"])
        assert entered.wait(60)
        assert "Question 2" in Tab(site.links["quick"]).press(answer="A").text
        assert "Under way" in Tab(site.url).text
        assert not slow.done()
        released.set()
        assert slow.result().asks


@pytest.fixture
def command():
    started = []

    def start(*arguments):
        line = [sys.executable, "-m", "ucp_opt", "serve", *map(str, arguments)]
        line += ["--port", "0", "--no-browser", "--json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(process := subprocess.Popen(line, text=True, **pipes))
        return process, json.loads(process.stdout.readline())

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_after_a_kill_the_same_links_go_on_and_no_token_is_written_elsewhere(command, trip):
    arguments = trip, *GENERATED, "--respondents", "finance,sales"
    process, first = command(*arguments)
    tab = Tab(first["links"]["sales"])
    form = tab.form(answer="B")
    assert tab.client.post(tab.url, data=form, follow_redirects=False).status_code == 303
    tab.load("nowhere")
    process.kill()
    log = "".join(process.communicate())
    assert saved(trip, "sales") == [("B", "answered")]

    assert command(*arguments)[1] == first
    assert "Question 2" in tab.send(form).text
    assert saved(trip, "sales") == [("B", "answered")]
    private = trip.with_name(".trip.links.json")
    assert private.stat().st_mode & 0o077 == 0
    written = log + "".join(path.read_text() for path in trip.parent.iterdir() if path != private)
    tokens = {link.split("/")[-2] for link in (first["url"], *first["links"].values())}
    assert len(tokens) == 3
    assert not any(token in written or len(token) < 32 for token in tokens)
