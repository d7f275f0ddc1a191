import json

import pandas as pd
import pytest

from ucp_opt import Problem, ProblemError, UCPWarning, init, load
from ucp_opt.cli.main import main
from ucp_opt.io.text.documents import read_document

FLATS = """\
Flats seen in May

id;Monthly rent;area;light;noise;district;damp=yes;seen;floor;notes;share
1;1.250,50 €;48;Good;low;Old town;10%;2024-05-02;2;by the park;7%
2;900 €;35,5;poor;HIGH;Docks;1/4;2024-05-03;2;;57%
3;1.100 €;n/a;excellent;high;old town;0;2024-05-03;2;;10%
"""


def test_the_file_follows_the_columns_and_marks_each_guess(table):
    with pytest.warns(UCPWarning, match="left out 1 of 3"):
        result = init(table(FLATS))
    data, place = read_document(result.file)
    assert data["catalog"] == {"file": "t.csv", "name": "id", "missing": "skip"}
    assert data["mistakes"] == "typical"
    assert data["attributes"]["Monthly rent"]["unit"] == "€"
    scales = {name: own.get("values") or own["order"] for name, own in data["attributes"].items()}
    assert scales == {
        "Monthly rent": {"900": "1", "1250.5": "0"},
        "area": {"35.5": "0", "48": "1"},
        "light": ["excellent", "Good", "poor"],
        "noise": ["low", "HIGH"],
        "district": ["Old town", "Docks"],
        "damp": ["yes", "no"],
        "share": {"7%": "0", "57%": "1"},
    }
    lines = place.file.read_text("utf-8").splitlines()
    guessed = [line for line in lines if "values: {" in line or "order: [" in line]
    assert ["# GUESS" in line for line in guessed] == [True] * 7
    assert list(result.left_out) == ["seen", "floor", "notes"]
    with pytest.warns(UCPWarning, match="left out 1 of 3"):
        assert len(load(result.file).actions) == result.actions == 2


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
def test_nothing_is_overwritten(table):
    path = table(FLATS)
    path.with_suffix(".yaml").write_text("mine")
    for output in (None, path):
        with pytest.raises(ProblemError, match="already exists"):
            init(path, output)
    assert path.with_suffix(".yaml").read_text() == "mine"
    assert path.read_text("utf-8") == FLATS


@pytest.mark.parametrize("date", ["2024/05/0{}", "{}.5.24", "{} May 2024", "Sept. {}, 2024"])
def test_dates_are_left_out(table, date):
    result = init(table(f"name;size;seen\na;1;{date.format(1)}\nb;2;{date.format(2)}"))
    assert result.left_out == {"seen": "it holds dates"}


def test_a_row_of_totals_is_left_out_and_gets_a_warning_once_its_key_is_gone(table):
    result = init(path := table("name,size\na,1\nb,2\nTotal,3"))
    assert list(load(result.file).actions.names) == ["a", "b"]
    with pytest.warns(UCPWarning, match='"Total", is read as an action'):
        Problem(attributes={"size": {"values": {1: 0, 3: 1}}}, catalog=path)


def test_awkward_names_survive(table):
    result = init(table('name,"a: #b, {c}","x\ny"\nq,"*no, no",1\nr,True,2\n'))
    attributes = load(result.file).network.attributes
    assert [a.name for a in attributes] == ["a: #b, {c}", "x\ny"]
    assert attributes[0].levels == ("*no, no", "True")


def test_an_ambiguous_number_needs_the_option_or_another_column(table, tmp_path):
    path = table("name;size\na;1,200\nb;2,500\n")
    with pytest.raises(ProblemError, match="--decimal comma"):
        init(path)
    assert load(init(path, decimal="comma").file).network.attributes[0].levels == ("1.2", "2.5")
    other = init(table("name;size;x\na;1,200;0.5\nb;2,500;1\n"), tmp_path / "other.yaml")
    assert load(other.file).network.attributes[0].levels == ("1200", "2500")
    assert "decimal: point  # GUESS" in (tmp_path / "other.yaml").read_text()


def test_unusable_columns_say_why(table):
    with pytest.raises(
        ProblemError, match=r'"a": it holds numbers, but also "ask".*\n.*currencies'
    ):
        init(table("name,a,b\nx,1,$1\ny,2,€2\nz,ask,€3\n"))


def test_the_command_starts_a_problem_that_solves(tmp_path, capsys):
    frame = pd.DataFrame({"model": ["a", "b", "c"], "price": [10, 20, 12], "range": [1, 9, 7]})
    frame.to_excel(tmp_path / "bikes.xlsx", sheet_name="May")  # with a column of row numbers
    (tmp_path / "out").mkdir()
    output = str(tmp_path / "out" / "p.yaml")
    assert main(["init", str(tmp_path / "bikes.xlsx"), "-o", output, "--json"]) == 0
    guesses = json.loads(capsys.readouterr().out)["guesses"]
    assert guesses == {"price": "less is better", "range": "more is better"}
    assert main(["solve", output, "--json"]) == 0
    # c scores 0.8 on price and 0.75 on range, and a rival scores 1 on each.
    solved = json.loads(capsys.readouterr().out)
    assert (solved["action"], solved["minimax_regret"]) == ("c", pytest.approx(0.25))


def doubts_about(table, header, cells):
    rows = (f"{name};{cell}" for name, cell in zip("abcd", cells.split(), strict=True))
    return init(table("\n".join([f"name;{header}", *rows]))).doubts


@pytest.mark.parametrize(
    ("header", "cells", "doubt"),
    [
        ("colour", "2700K 4000K 6500K 3000K", "the K of 2700K is read as thousands"),
        ("Cable length", "5M 10M 2M 3M", "the M of 5M is read as millions"),
        ("weight (kg)", "1,3 980 1,8 1,5", "980 kg is far too large"),
        ("weight (g)", "1300 0,98 1800 1500", "0.98 g is far too small"),
        ("age", "3 -999 8 5", "999 is far too large"),
    ],
)
def test_numbers_that_may_mean_something_else_are_doubted(table, header, cells, doubt):
    (said,) = doubts_about(table, header, cells)
    assert doubt in said


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("salary", "50K 62K 1200K 48K"),
        ("population", "5M 10M 2M 3M"),
        ("colour [K]", "2700 4000 6500 3000"),
        ("users", "2 150 9000 800000"),
        ("fee", "0 120 150 90"),
    ],
)
def test_ordinary_numbers_are_not_doubted(table, header, cells):
    assert doubts_about(table, header, cells) == []
