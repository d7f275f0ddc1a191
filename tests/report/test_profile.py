"""What the option is, its regret in money, and the words for how far a choice has come."""

import csv
import io

import pytest

import ucp_opt as ucp
from ucp_opt.report.profile import Contrast, contrasts

PRICE = {"values": {1000: 1, 2000: 0}, "unit": "€", "label": "Price"}
SIZE = {"values": {40: 0, 80: 1}, "unit": "m²"}
FLATS = {
    "attributes": {"price": PRICE, "size": SIZE},
    "actions": {
        "small": {"price": 1200, "size": 50},
        "large": {"price": 1500, "size": 70},
        "poor": {"price": 1200, "size": 40},
    },
}


def model(**keys):
    return ucp.RegretModel(ucp.Problem.from_dict(FLATS | keys))


def test_the_option_is_shown_in_its_own_units():
    shown = ucp.profile(model())
    assert shown.levels["large"] == {"price": 1500, "size": 70}
    assert ["Price", "€1,500", "€1,200", "€1,200"] in [r.split() for r in str(shown).splitlines()]


def test_regret_in_money_by_hand():
    # Against "small", "large" pays 300 for half the range of size, which is worth 200 at least.
    # Against "large", "small" saves 300 and gives up what is worth 1,000 at most.
    bounded = model(constraints={"c": "0.4 * pi(price) <= pi(size) <= 2 * pi(price)"})
    assert ucp.profile(bounded, "large").regret_in_money.amount == pytest.approx(100)
    assert ucp.profile(bounded, "small").regret_in_money.amount == pytest.approx(700)
    assert ucp.profile(model(), "small").regret_in_money is None
    assert ucp.profile(model(), "large").regret_in_money.amount == pytest.approx(300)


def test_money_needs_a_straight_line():
    bent = {"price": PRICE | {"values": {1000: 1, 1500: 0.8, 2000: 0}}, "size": SIZE}
    assert ucp.profile(model(attributes=bent), "large").regret_in_money is None


def test_the_ranking_as_csv(cli, tmp_path):
    ucp.Problem.from_dict(FLATS).save(tmp_path / "flats.yaml")
    rows = list(
        csv.reader(io.StringIO(cli("solve", tmp_path / "flats.yaml", "--all", "--csv").out))
    )
    assert rows == [
        ["rank", "action", "max regret", "adversary", "price", "size"],
        ["1", "large", "0.3", "small", "1500", "70"],
        ["2", "small", "0.5", "large", "1200", "50"],
        ["3", "poor", "0.75", "large", "1200", "40"],
    ]


def test_a_settled_report_stars_no_loser():
    # "poor" ties with "small" if size is worth nothing, and is never better.
    actions = {name: FLATS["actions"][name] for name in ("poor", "small")}
    report = ucp.make_report(model(actions=actions))
    assert (report.status, report.possibly_optimal) == ("settled", ["poor", "small"])
    labels = [text.get_text() for text in report.figures()["max_regret"].axes[0].texts]
    assert "small ★" in labels
    assert "poor" in labels


def test_ask_and_the_report_agree_on_what_is_close_enough(cli, tmp_path, monkeypatch):
    path, page = tmp_path / "flats.yaml", tmp_path / "page.html"
    ucp.Problem.from_dict(FLATS).save(path)
    monkeypatch.setattr("sys.stdin", io.StringIO("a\n" * 20))
    asked = cli("ask", path, "--threshold", "20%", "--kinds", "tradeoff").out
    status = cli("report", path, "-o", page, "--json").json["status"]
    assert status != "open"
    assert f"The choice is {status}." in asked
    assert "Not settled" not in page.read_text("utf-8")


def test_the_report_says_what_was_left_out(cli, tmp_path):
    (tmp_path / "flats.csv").write_text("name,price,size\na,1200,50\nb,1500,\nc,1500,70\n", "utf-8")
    catalog = "{file: flats.csv, missing: skip}"
    attributes = "{price: {values: {1000: 1, 2000: 0}}, size: {values: {40: 0, 80: 1}}}"
    (tmp_path / "p.yaml").write_text(f"attributes: {attributes}\ncatalog: {catalog}\n", "utf-8")
    answers = "answers: [{name: old, constraint: 'ev(gone) >= ev(a)'}]"
    (tmp_path / "p.answers.yaml").write_text(answers, "utf-8")
    skipped, stale = cli("report", tmp_path / "p.yaml", "-o", tmp_path / "p.html", "--json").json[
        "notices"
    ]
    assert "row 3" in skipped
    assert '"old" no longer applies' in stale
    assert (tmp_path / "p.html").read_text("utf-8").count('class="note notice"') == 2


def test_what_is_gained_and_given_up(examples):
    found = contrasts(model(), "large", "small")
    assert found["gains"] == [Contrast("size", "70 m²", "50 m²")]
    assert found["gives up"] == [Contrast("Price", "€1,500", "€1,200")]
    drugs = ucp.RegretModel(ucp.load(examples / "antidepressants.yaml"))
    found = contrasts(drugs, "fluoxetine", "venlafaxine")
    assert Contrast("anxiety: yes", "6.86 in 100", "10 in 100") in found["gains"]


def test_with_mistakes_the_report_recommends_what_chances_does(cli, tmp_path):
    # "even" can lose least, at 60%. But on three attributes out of four, "bold" is the better.
    attributes = {name: {"values": {0: 0, 1: 1}} for name in "abcd"}
    actions = {"even": dict.fromkeys("abcd", 0.4), "bold": {"a": 1, "b": 1, "c": 1, "d": 0}}
    actions["odd"] = {"a": 0, "b": 0, "c": 0, "d": 1}
    path = tmp_path / "p.yaml"
    ucp.Problem(attributes=attributes, actions=actions, mistakes="typical").save(path)
    keys = cli("report", path, "-o", tmp_path / "p.html", "--json").json
    assert (keys["action"], keys["minimax_regret"]) == ("even", pytest.approx(0.6))
    assert (keys["recommended"], keys["worst_loss"]) == ("bold", pytest.approx(1))
    page = (tmp_path / "p.html").read_text("utf-8")
    assert "Nine times in ten" in page
    assert 'id="chart-chances"' in page
    assert "bold has the least expected loss" in cli("solve", path).out
