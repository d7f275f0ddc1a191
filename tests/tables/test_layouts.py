"""One table in many layouts must give one problem."""

from pathlib import Path

import numpy as np
import openpyxl
import pytest

from ucp_opt import ProblemError, RegretModel, UCPWarning, init, load
from ucp_opt.cli.main import main
from ucp_opt.io.starter.understanding import understand

pytestmark = pytest.mark.filterwarnings("error::ucp_opt.UCPWarning")

BODY = "Oak,600,4\nElm,400,9\nAsh,900,5\n"
HEAD = "model,price,range\n"
VAGUE = "model,c1,c2\n"
SHOPS = ["Target", "Best Buy"]
POINTS = "criterion,weight,Oak,Elm,Ash\ncost,5,4,2,3\nsupport,3,3,5,4\nrisk,1,2,3,5\n"


def assert_is_the_table(path, **options):
    """Less of the first attribute is better, and more of the second. Worked by hand."""
    problem = load(init(path, **options).file)
    assert list(problem.actions.names) == ["Oak", "Elm", "Ash"]
    attributes, chances = problem.network.attributes, problem.actions.probabilities
    worth = [p @ a.values[0] for a, p in zip(attributes, chances, strict=True)]
    np.testing.assert_allclose(worth, [[0.6, 1, 0], [0, 1, 0.2]])


LAYOUTS = {
    "title as wide as the table": "Bikes,May,draft\n" + HEAD + BODY,
    "wider title": "Bikes,by Jo,2024,v2,draft\n" + HEAD + BODY,
    "title with numbers": "Bikes,2024,3\n" + HEAD + BODY,
    "facts above": "Bikes,,\nDate,2024-05-01,\nBudget,1500,\n,,\n" + HEAD + BODY,
    "letters above": "a,b,c,d\n\n" + HEAD + BODY,
    "a target": HEAD + "Target,300,10\n" + BODY + "best in class,400,9\n",
    "keys before names": "tag," + HEAD + "x9,Oak,600,4\nq2,Elm,400,9\nk5,Ash,900,5\n",
    "turned, with weights": "what,weight,Oak,Elm,Ash\nprice,60%,600,400,900\nrange,40%,4,9,5\n",
    "groups above": ",Money,Use\n" + HEAD + BODY,
    "header of two rows": "model,price,use\n,,range\n" + BODY,
    "repeated header": HEAD + "Oak,600,4\n" + HEAD + "Elm,400,9\nAsh,900,5\n",
    "markdown": "|model|price|range|\n|---|--:|---|\n|Oak|600|4|\n|Elm|400|9|\n|Ash|900|5|\n",
    "descriptions": HEAD + "Its name,What it costs new,How far it goes\n" + BODY,
    "units": HEAD + "unit,€,km\nOak,600,4\nElm,400,9000 m\nAsh,900,5\n",
    "min and max": VAGUE + ",min,max\n" + BODY,
    "cost and benefit, then weights": VAGUE + ",cost,benefit\n,0.6,0.4\n" + BODY,
    "signs below": VAGUE + BODY + "weights,3,1\nimpacts,-,+\n",
    "directions above the header": "weight,0.6,0.4\ntype,-1,1\n" + VAGUE + BODY,
    "a question": VAGUE + "Lower is better?,yes,no\n" + BODY,
    "unknown labels": VAGUE + BODY + "waga,0.6,0.4\nkierunek,-1,1\n",
    "thresholds": HEAD + BODY + "w,0.5,0.5\np,100,2\nq,10,1\n",
    "directions in the header": "model,c1 ↓,c2 (higher is better)\n" + BODY,
    "min beside max": "model,c1 (min),c2 (max)\n" + BODY,
    "min as minutes": "model,price,battery life (min)\n" + BODY,
    "ends of a scale": "model,c1 (1=best),wait (10 = best)\n" + BODY,
    "statistics": HEAD + BODY + "\nMin,400,4\nMax,900,9\nMedian,600,5\nStd dev,251.7,2.6\n",
    "limits of a scale": HEAD + "worst,2000,0\nbest,100,20\n" + BODY,
    "stale average": HEAD + BODY + "Average,500,8\n",
    "total by its numbers": HEAD + BODY + "Together,1900,18\n",
    "unnamed average": HEAD + BODY + ",633.3,6\n",
    "sections": HEAD + "Cheap,,\nOak,600,4\nElm,400,9\nSubtotal,1000,13\nDear,,\nAsh,900,5\n"
    "Subtotal,900,5\n\nSource: shops",
    "notes below": HEAD + BODY + "Note,with tax,\n\nDollars a euro,1.1,\nChecked by,Jo,",
    "weights in words": HEAD + "importance,high,low\n" + BODY,
    "groups at the left": "kind," + HEAD + "old,Oak,600,4\n,Elm,400,9\nnew,Ash,900,5\n",
    "remarks without brackets": "model,c1 - lower is better,wait 10=best\n" + BODY,
    "row numbers": "#," + HEAD + "1,Oak,600,4\n2,Elm,400,9\n3,Ash,900,5\nTotal,,1900,18\n",
    "article numbers": "art," + HEAD + "4821,Oak,600,4\n1192,Elm,400,9\n7734,Ash,900,5\n",
    "codes before names": "Ai,name,price,range\nA1,Oak,600,4\nA2,Elm,400,9\nA3,Ash,900,5\n",
    "names last": "price,range,model\n600,4,Oak\n400,9,Elm\n900,5,Ash\n",
    "second labels": "model,long,sku,price,range\nOak,Oak One,k-1,600,4\nElm,Elm Two,k-7,400,9\n"
    "Ash,Ash Six,k-4,900,5\n",
    "a total column": "model,price,range,total\nOak,600,4,604\nElm,400,9,409\nAsh,900,5,905\n",
    "turned": "model,Oak,Elm,Ash\nprice,600,400,900\nrange,4,9,5\n",
    "turned, under a title": "Bikes\n\n,Oak,Elm,Ash\nfee,$600,$400,$900\nc,4 km,9 km,5 km\n",
    "turned, with asides": "criterion,unit,goal,weight,Oak,Elm,Ash\nc1,€,min,3,600,400,900\n"
    "c2,km,max,1,4,9,5\n",
    "turned, numbered": "#,feature,Oak,Elm,Ash\n1,price,600,400,900\n2,range,4,9,5\n",
    "turned, goals last": ",Oak,Elm,Ash,weight,goal\naa,600,400,900,3,min\nbb,4,9,5,1,max\n",
    "directions in French": VAGUE + BODY + "Sens,à minimiser,à maximiser\n",
    "superlatives": VAGUE + "Want,lowest,largest\n" + BODY,
    "units with directions": VAGUE + ",€ (min),km (max)\n" + BODY,
    "words for the ends of a scale": "model,c1 (1 = sehr gut),cost (9 cheapest)\n" + BODY,
    "a compound": "model,Kaufpreis,range\n" + BODY,
    "my weights": HEAD + "My weights 1-5,5,3\n" + BODY,
    "mean by its numbers": HEAD + BODY + "Keskiarvo,633.3,6\n",
    "extremes in German": HEAD + BODY + "Bester Wert,400,9\nSchlechtester Wert,900,4\n",
    "requirements": HEAD + BODY + "Minimum required,1000,3\n",
    "dashes for units": HEAD + ",-,-\n" + BODY,
    "fenced": "```csv\n" + HEAD + BODY + "```\n",
    "commas in a header": "№;model;price, €;range, km\n1;Oak;600;4,0\n2;Elm;400;9,0\n3;Ash;900;5,0",
    "a table below": HEAD + BODY + "\nHelmets\nname,cost,vents\nGiro,80,18\nBell,60,12\n",
    "criteria below": VAGUE + BODY + "\ncriterion,weight,type\nc1,0.6,min\nc2,0.4,max\n",
    "criteria beside": "model,c1,c2,,criterion,type\nOak,600,4,,c1,min\nElm,400,9,,c2,max\n"
    "Ash,900,5,,,\n",
    "ranks beside": "model,price,range,,model,place\nOak,600,4,,Elm,1\nElm,400,9,,Oak,2\n"
    "Ash,900,5,,Ash,3\n",
    "no header": "Oak,$600,4\nElm,$400,9\nAsh,$900,5\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_problem(table, layout):
    assert_is_the_table(table(LAYOUTS[layout]))


def test_merged_cells_in_the_header_and_below_it(book):
    rows = [["model", "figures", None, "seats"], [None, "price", "range"]]
    rows += [["Oak", 600, 4, 2], ["Elm", 400, 9], ["Ash", 900, 5]]
    path = book(rows, merges=["A1:A2", "B1:C1", "D1:D2", "D3:D5"])
    assert_is_the_table(path)
    assert understand(path).columns[-1].reason == "it is the same in every row"


def test_a_repeated_name_in_the_header_takes_its_group(table):
    draft = understand(table(",new,,used,\nmodel,price,range,price,range\na,5,6,3,4\nb,7,8,1,2"))
    assert [c.name for c in draft.attributes] == [
        "new price",
        "new range",
        "used price",
        "used range",
    ]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("plan,price,range\nGood,5,10\nBetter,9,100\nBest,20,900", ["Good", "Better", "Best"]),
        ("name,pay,age\nAnn,50,30\nMax,70,40\nBob,60,20", ["Ann", "Max", "Bob"]),
        ("fuel,price,distance\nShell,1.8,3\nEsso,1.7,5\nTotal,1.75,2", ["Shell", "Esso", "Total"]),
        ("plan,price,seats\nS,10,1\nM,20,2\nL,30,3\nXL,60,6", ["S", "M", "L", "XL"]),
        ("option,a,b\nX,9,7\nY,7,12\nW,5,3", ["X", "Y", "W"]),
        ("country,2021,2022\nChad,1,2\nPeru,900,950\nMali,30,35", ["Chad", "Peru", "Mali"]),
        ("make,model,price\nFord,Ka,9\nFord,GT,90\nFiat,500,8", ["Ford Ka", "Ford GT", "Fiat 500"]),
        ("first name,last name,age\nAl,Li,3\nAl,Wu,4", ["Al Li", "Al Wu"]),
        ("carat,cut,price\n0.2,Good,3\n0.3,Ideal,5\n0.4,Good,7", ["row 2", "row 3", "row 4"]),
        ("id,colour,price\n7,red,3\n9,red,5\n12,blue,4", ["7", "9", "12"]),
        ("shop,price,days\nA,499,2\nB,489,5\nTarget,505,3\nBest Buy,479,2", [*"AB", *SHOPS]),
        ("gym,price,mass\nAb,9,80\nCd,4,60\nTotal Gym,17,45", ["Ab", "Cd", "Total Gym"]),
        ("listing,address,rent\n882,12 Elm St,9\n104,4 Oak Rd,7", ["12 Elm St", "4 Oak Rd"]),
        ("Rome,high,good\nOslo,low,fair\nLima,low,good", ["Rome", "Oslo", "Lima"]),
        (HEAD + "Ab,1,2\nCd,3,1\n\n" + HEAD + "Ef,2,5\nGh,4,4", ["Ab", "Cd", "Ef", "Gh"]),
        (HEAD + "Ab,8,2\nCd,3,1\n\n" + HEAD + "Ab,0,1\nCd,1,0", ["Ab (row 2)", "Cd (row 3)"]),
        ("model,wifi,gps\nOak,,\nElm,x,\nAsh,x,x", ["Oak", "Elm", "Ash"]),
    ],
)
def test_the_actions_are_called_what_a_person_would_call_them(table, text, names):
    assert list(load(init(table(text)).file).actions.names) == names


def test_a_total_of_points_shows_that_more_are_better(table):
    # Oak has 5 * 4 + 3 * 3 + 2 = 31, Elm 10 + 15 + 3 = 28, and Ash 15 + 12 + 5 = 32.
    draft = understand(table(POINTS + "total,,31,28,32\n"))
    assert [column.direction for column in draft.attributes] == ["more"] * 3


def test_weights_come_from_a_list_of_criteria(table):
    draft = understand(table(LAYOUTS["criteria below"]))
    assert [column.weight for column in draft.attributes] == [0.6, 0.4]


def test_a_sheet_of_numbers_comes_before_one_of_words(tmp_path):
    workbook = openpyxl.Workbook()
    for row in (["term", "meaning"], ["price", "with tax"], ["range", "on one charge"]):
        workbook.active.append(row)
    bikes = workbook.create_sheet("Bikes")
    for line in (HEAD + BODY).split():
        bikes.append(line.split(","))
    workbook.save(path := tmp_path / "t.xlsx")
    with pytest.warns(UCPWarning, match='read the sheet "Bikes"'):
        assert_is_the_table(path)


def test_each_guess_of_layout_can_be_overruled(table, tmp_path, capsys):
    def names(text, *flags):
        output = tmp_path / f"{len(list(tmp_path.iterdir()))}.yaml"
        assert main(["init", str(table(text)), "-o", str(output), *flags]) == 0
        return list(load(output).actions.names)

    best = HEAD + BODY + "Best,400,9\n"
    assert names(best) == ["Oak", "Elm", "Ash"]
    assert 'Left out row 5 ("Best"): it holds the extremes' in capsys.readouterr().out
    assert names(best, "--keep-row", "best", "--ignore-row", "row 3") == ["Oak", "Ash", "Best"]
    assert names(LAYOUTS["turned"], "--no-transpose") == ["price", "range"]
    assert names(HEAD + BODY, "--transpose") == ["price", "range"]
    assert names(BODY, "--header", "1") == ["Elm", "Ash"]
    assert names("n,1,2\nElm,400,9\nAsh,900,5", "--header", "none") == ["n", "Elm", "Ash"]
    assert names(HEAD + BODY, "--name", "model", "--name", "range") == ["Oak 4", "Elm 9", "Ash 5"]


def test_stated_weights_are_offered_and_hold_once_uncommented(table):
    path = Path(init(table(HEAD + "weight,60%,40%\n" + BODY)).file)
    text = path.read_text("utf-8")
    assert not load(path).constraints
    text = text.replace("# constraints:", "constraints:").replace("#   stated", "  stated")
    path.write_text(text, "utf-8")
    # Elm is best in both. Oak trails it by 0.4 of the price's 60% and all of the range's 40%.
    assert RegretModel(load(path)).max_regret("Oak").regret == pytest.approx(0.64)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (BODY, "--header 1"),
        ("model,price (max),range\n" + BODY, "max is read as maximize"),
        (LAYOUTS["turned"], "--no-transpose"),
        ("model,price,hum (min)\n" + BODY, "not as minutes"),
        ("model,price,wait\na,1,1:30\nb,2,0:45", "hours and minutes"),
        ("model,price,rating\na,1,2\nb,2,5/5", "2 is read as 2 out of 5"),
        (HEAD + BODY + "Best,700,20", "--ignore-row"),
        (HEAD + "I care,5,3\n" + BODY, "seems to hold weights"),
        (HEAD + "Oak,600,40\nElm,400,50\nAsh,900,90\nDream,400,90", "seems to hold the extremes"),
        (POINTS, "less is read as better for cost, risk"),
        (",Oslo,Rome,Lima\nFood,6,9,8\nParks,5,8,7\nTotal,11,17,15", "--transpose"),
    ],
)
def test_doubt_is_spoken(table, text, doubt):
    started = init(table(text))
    assert doubt in " ".join(started.doubts)
    assert doubt in str(started)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ('<?xml version="1.0"?>\n<rows><row a="1, 2"/></rows>', "an XML file"),
        ("<!DOCTYPE html>\n<html><table>", "an HTML page"),
        ('[\n {"model": "Oak", "price": 600}\n]', "a JSON file"),
        ("title: x\nattributes:\n  price: {}", "a problem file"),
        (b"%PDF-1.7\n\0", "a PDF document"),
        (b"\x1f\x8b\x08\0", "a compressed file"),
    ],
)
def test_other_files_are_named(table, content, kind):
    with pytest.raises(ProblemError, match=f"is {kind}"):
        init(table(content))
