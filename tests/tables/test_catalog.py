import csv
import io
import unicodedata
import warnings
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from vega_datasets import local_data

from ucp_opt import Problem, ProblemError, UCPWarning, load
from ucp_opt.base import limits

PRICE = {"price": {"values": {0: 0, 10_000: 1}}}
GRADE = {"grade": {"values": {"très bon": 1, "poor": 0}}}
WORKS = {"works": {"values": {"yes": 1, "no": 0}}}
SIZE = {"size": {"values": {"s": 0, "m": 1, "l": 2}}}


@pytest.fixture
def read(tmp_path):
    def read(content, attributes=PRICE, **options):
        path = tmp_path / "t.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Problem(attributes=attributes, catalog={"file": path, **options}).actions

    return read


def prices(actions):
    return pytest.approx((10_000 * actions.probabilities[0][:, 1]).tolist())


def workbook(formats=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell, style in dict(formats).items():
        book.worksheets[0][cell].number_format = style
    book.save(data := io.BytesIO())
    return data.getvalue()


def test_levels_numbers_and_probabilities(read):
    actions = read(
        "name,price,note,grade,works=no,size=s,size=l\n"
        "a,2500,x,poor,35%,1/4,0.75\n"
        "b,10000,,très bon,0,0.33,0.66\n",
        PRICE | GRADE | WORKS | SIZE,
    )
    assert list(actions.names) == ["a", "b"]
    expected = [
        [[0.75, 0.25], [0, 1]],
        [[0, 1], [1, 0]],
        [[0.65, 0.35], [1, 0]],
        [[0.25, 0, 0.75], [1 / 3, 0, 2 / 3]],
    ]
    for found, wanted in zip(actions.probabilities, expected, strict=True):
        np.testing.assert_allclose(found, wanted)


@pytest.mark.parametrize(
    "text",
    [
        'name,price\na,"1,234.5"\nb,"2,000"',
        "name;price\na;1.234,5\nb;2.000",
        "name\tprice\na\t1 234,50 €\nb\t2\xa0000 €",
        "name|price\na|$1,234.50|\nb|$2,000|",
        "sep=~\nname~price\na~1234.5\nb~2e3",
        "Prices, by name; 2024\n\n,,\nname,price,,\n\na,1234.5,,\n,,,\nb,2000,,a note\n\n",
        "price\nname,price\na,1234.5\nb,2000",
        ',,\n,name, PRICE\u200b \n, "a" , 1234.5\n,="b",2000',
        '"",price\na,1234.5\nb,2000',
        'name,note,price\na,"two,\nlines",1234.5\nb,15" wide,2000',
    ],
)
def test_ordinary_spellings_read_the_same(read, text):
    actions = read(text)
    assert list(actions.names) == ["a", "b"]
    assert prices(actions) == [1234.5, 2000]


def test_levels_match_loosely_but_exactly_first(read):
    loose = unicodedata.normalize("NFD", " TRÈS  Bon")
    assert read(f"n,Grade\na,{loose}", GRADE).probabilities[0].tolist() == [[1, 0]]
    units = {"unit": {"values": {"mW": 0, "MW": 1, "NA": 2, "007": 3}}}
    found = read("n,unit\na,MW\nb,NA\nc,007\nd,7", units).probabilities[0]
    assert found.argmax(axis=1).tolist() == [1, 2, 3, 3]
    with pytest.raises(ProblemError, match='"mw" is neither a number nor a level'):
        read("n,unit\na,mw", units)


@pytest.mark.parametrize(
    "text",
    [
        'name,price\na,"1,234"\nb,500',
        "name;price\na;1,234\nb;500",
        "name;price\na;1.234\nb;500",
        "name\tprice\na\t1.234\nb\t500",
        "name,price\na,€1.234\nb,€500",
    ],
)
def test_an_ambiguous_number_is_refused_until_the_option_settles_it(read, text):
    with pytest.raises(ProblemError, match=r'csv:2: row 2, column "price".*"decimal: comma"'):
        read(text)
    small, large = ("comma", "point") if "1,234" in text else ("point", "comma")
    assert prices(read(text, decimal=small)) == [1.234, 500]
    assert prices(read(text, decimal=large)) == [1234, 500]


def test_a_plain_csv_has_decimal_points(read):
    assert prices(read("name,price\na,1.234")) == [1.234]
    assert prices(read('name,price\na,"$1,234"')) == [1234]


def test_the_levels_settle_a_number_unless_another_column_disagrees(read):
    heavy = {"weight": {"values": {1000: 0, 2000: 1}}}
    assert read("n;weight\na;1,250", heavy).probabilities[0].tolist() == [[0.75, 0.25]]
    with pytest.raises(ProblemError, match="ambiguous"):
        read("n;weight;price\na;1,250;2,5", heavy | PRICE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name;price\na;1.5\nb;2,5", '"2,5" and "1.5" in row 2 have different decimal marks'),
        ("name,price\na,$5\nb,€5", "different currency"),
        ("name,price\na,35%", "35% is a percentage"),
        ("name,price\na,1\nb,20000", ':3: row 3, column "price": price is 20000, outside'),
        ("name,price\na,#DIV/0!", '"#DIV/0!" is neither'),
        ("name,price\na,\nb,n/a\nc,x", r'row 2.*empty.*missing: skip.*\n.*row 3.*\n.*row 4.*"x"'),
        ("name,price\n,5", "names the actions"),
        ("name,prize\na,5", 'no column is named "price".*did you mean "prize"'),
        ("name,price,Price\na,5,6", "columns 2 and 3"),
        ("name,price,price=0\na,5,1", "both a column of levels"),
        ("name,price=7\na,1", 'price has no level "7"'),
        ("name,price\na,1,5\nb,2", ":2: row 2 has 3 cells, and the header has 2"),
        ("name,price,note\na,1,5,\nb,2,\nc,3,", "row 2 has 4 cells"),
        ('name,price\n"a,1\nb,2\n', ":2: a cell opens with a quote"),
        ('name,note,price\na,",1\nb,",2\n', ":2: a cell opens with a quote"),
        pytest.param("name,price" + ",x" * limits.COLUMNS, "20,002 columns", id="wide"),
        ("name,price,,\na,1,500,\nb,2,,", "the number 1,500 cut in two"),
        ("name,price\n", "no rows follow"),
        ("\n,,\n", "is empty"),
        (b"\xd0\xcf\x11\xe0", r"old \.xls"),
        (b"PK\x03\x04", "cannot be read as an Excel workbook"),
    ],
)
def test_faults_are_named(read, text, message):
    with pytest.raises(ProblemError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("row", "message"),
    [("0.5,0.4", "add up to 0.9"), ("60,40", "write 60%"), ("often,0", "not a probability")],
)
def test_faulty_probabilities_are_named(read, row, message):
    with pytest.raises(ProblemError, match=f"row 2.*{message}"):
        read(f"n,size=s,size=m\na,{row}", SIZE)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mising": "skip"}, 'did you mean "missing"'),
        ({"missing": "drop"}, "refuse, skip"),
        ({"name": "nme"}, 'did you mean "name"'),
        ({"sheet": "one"}, "not a workbook"),
        ({"decimal": "comma"}, '"1.5" is not a number with a decimal comma'),
    ],
)
def test_faulty_options_are_named(read, options, message):
    with pytest.raises(ProblemError, match=message):
        read("name,price\na,1.5", **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,price\na,1\nTotal,1", '"Total", is read as an action'),
        ("name,price,year\na,1990\nb,5,1991", "row 2 has 2 cells"),
    ],
)
def test_doubtful_rows_get_a_warning(read, text, message):
    with pytest.warns(UCPWarning, match=message):
        read(text)


def test_rows_are_numbered_as_a_spreadsheet_shows_them(read):
    text = 'sep=,\nTitle\nid,name,price\n"1\n",a,1\n\n2,a,2\n3,b,-\n4,b,4\n5,a (row 3),5'
    with pytest.warns(UCPWarning, match=r"left out 1 of 5 rows for an empty cell \(row 6\)"):
        names = read(text, name="Name", missing="skip").names
    assert list(names) == ["a (row 3) (row 3)", "a (row 5)", "b (row 7)", "a (row 3) (row 8)"]
    with pytest.raises(ProblemError, match=r"t\.csv:8: row 6"):
        read(text)


def test_skipping_every_row_is_refused(read):
    with pytest.raises(ProblemError, match="Every row"):
        read("name,price\na,NA", missing="skip")


def test_the_path_is_relative_to_the_problem(tmp_path):
    (tmp_path / "t.csv").write_bytes("имя,цена\nдом,1".encode("koi8_r"))
    text = "attributes: {цена: {values: {0: 0, 1: 1}}}\ncatalog: {file: t.csv, encoding: koi8-r}"
    (tmp_path / "p.yaml").write_text(text, "utf-8")
    assert list(load(tmp_path / "p.yaml").actions.names) == ["дом"]


def test_a_workbook_gives_the_sheet_with_the_attributes(read):
    old, new = ([["Title"], [], ["name", "price"], [7, price]] for price in (1.234, "2 000"))
    actions = read(workbook(notes=[["about", "this"], ["a", "b"]], old=old))
    assert (list(actions.names), prices(actions)) == (["7"], [1.234])
    with pytest.warns(UCPWarning, match='read the sheet "old" and not "new"'):
        read(workbook(old=old, new=new))
    assert prices(read(workbook(old=old, new=new), sheet="New")) == [2000]
    with pytest.raises(ProblemError, match="its sheets: old, new"):
        read(workbook(old=old, new=new), sheet="newest")


def test_a_workbooks_percentages_are_not_taken_for_plain_numbers(read):
    data = workbook({"B2": "0%", "C2": "0%"}, one=[["n", "price", "works=yes"], ["a", 0.35, 0.25]])
    assert read(data, WORKS).probabilities[0].tolist() == [[0.25, 0.75]]
    with pytest.raises(ProblemError, match='sheet "one": row 2, column "price": 35% is a perc'):
        read(data)


def test_an_uncalculated_formula_is_not_skipped_as_empty(read):
    with pytest.raises(ProblemError, match=r"row 3.*the formula =B2\*2 has no saved value"):
        read(workbook(one=[["n", "price"], ["a", 1], ["b", "=B2*2"]]), missing="skip")


def test_a_workbook_that_understates_its_size_is_read_whole(read):
    source = zipfile.ZipFile(io.BytesIO(workbook(one=[["n", "price"], ["a", 1], ["b", 2]])))
    assert b'"A1:B3"' in source.read("xl/worksheets/sheet1.xml")
    with zipfile.ZipFile(data := io.BytesIO(), "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b'"A1:B3"', b'"A1:B2"'))
    assert prices(read(data.getvalue())) == [1, 2]


def test_a_dataframe_may_name_its_rows_by_index():
    frame = pd.DataFrame({"share": np.float32([0.1, 0, np.nan])}, index=["a", "b", "c"])
    attributes = {"share": {"values": {0: 0, 0.1: 1}}}
    with pytest.warns(UCPWarning, match=r"\(row 4\)"):
        actions = Problem(attributes=attributes, catalog={"file": frame, "missing": "skip"}).actions
    assert list(actions.names) == ["a", "b"]
    assert actions.probabilities[0].tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize("limit", ["ACTIONS", "SHEET_CELLS", "ACTION_CELLS", "FILE_BYTES"])
def test_limits(read, monkeypatch, kind, limit):
    rows = [["name", "price"], *([f"a{n}", n] for n in range(9))]
    text = "\n".join(f"{name},{price}" for name, price in rows)
    monkeypatch.setattr(limits, limit, 7)
    with pytest.raises(ProblemError, match="the limit is 7"):
        read(text if kind == "csv" else workbook(one=rows))


def test_a_workbook_is_measured_before_it_is_unpacked(read, monkeypatch):
    data = workbook(one=[["name", "price"], ["a", 1]])
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", len(data))
    with pytest.raises(ProblemError, match="bytes once unpacked"):
        read(data)


CARS = {
    "Miles_per_Gallon": {"values": {9: 0, 25: 0.7, 47: 1}},
    "Weight_in_lbs": {"values": {1600: 0.4, 2800: 1, 5200: 0}},
    "Horsepower": {"values": {46: 0, 230: 1}},
    "Origin": {"values": {"Japan": 1, "Europe": 0.8, "USA": 0}},
}


@pytest.mark.filterwarnings("ignore:The 'convert_dates' keyword")
@pytest.mark.parametrize(
    ("delimiter", "marks", "money", "gap", "encoding"),
    [
        (",", ("", "."), "{}", "", "utf-8-sig"),
        (",", (",", "."), "${}", "NA", "utf-8"),
        (";", (".", ","), "{} €", "n/a", "cp1252"),
        ("\t", ("\xa0", ","), "{}", "-", "utf-16"),
        ("\t", (",", "."), "£{}", "#N/A", "utf-16-be"),
        ("xlsx", None, None, None, None),
    ],
)
def test_the_cars_read_the_same_in_every_form(read, delimiter, marks, money, gap, encoding):
    def spell(cell):
        if isinstance(cell, str) or cell is None:
            return gap if cell is None else cell
        return money.format(f"{cell:,g}".translate({44: marks[0], 46: marks[1]}))

    frame = local_data.cars()[["Name", *CARS]]
    rows = [[None if pd.isna(cell) else cell for cell in row] for row in frame.to_numpy().tolist()]
    table = [[f" {heading.upper()}" for heading in frame.columns], *rows]
    if delimiter == "xlsx":
        data = workbook(cars=table)
    else:
        csv.writer(text := io.StringIO(), delimiter=delimiter).writerows(
            [*map(spell, row), "", ""] for row in table
        )
        data = text.getvalue().encode(encoding)
    with warnings.catch_warnings(action="ignore", category=UCPWarning):
        actions = read(data, CARS, missing="skip")
    whole = frame.dropna()
    assert len(actions) == len(whole) == 392
    assert "ford pinto (row 121)" in actions.names
    for (name, attribute), found in zip(CARS.items(), actions.probabilities, strict=True):
        levels = np.array(list(attribute["values"]))
        if name == "Origin":
            assert levels[found.argmax(axis=1)].tolist() == whole[name].tolist()
        else:
            np.testing.assert_allclose(found @ levels, whole[name])


def test_a_number_cut_in_two_is_noticed_when_the_surplus_cell_is_empty(read):
    with pytest.raises(ProblemError, match="1,200 cut in two"):
        read("name,price,notes\nAlder,1,200,\nBirch,950,used\n")


@pytest.mark.parametrize("whole", ["100,-", "100,–", "€ 100,--", "100,- €", "100.-"])
def test_a_dash_in_place_of_cents_is_no_minus(read, whole):
    assert prices(read(f"name;price\nAlder;{whole}\nBirch;950\n")) == [100, 950]
