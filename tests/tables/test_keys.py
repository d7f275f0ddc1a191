"""The keys of a catalogue, and what a file that lacks them keeps."""

import pytest

from ucp_opt import Problem, ProblemError, UCPWarning
from ucp_opt.io.catalogs.reader import load_catalog
from ucp_opt.io.text.locations import Location

pytestmark = pytest.mark.filterwarnings("error::ucp_opt.UCPWarning")

SIZE = {"size": {"values": {0: 0, 1000: 1}}}
WORKS = {"works": {"order": ["yes", "no"]}}
BEST = "name,size\na,1\nb,7\nBest,7"


def read(path, attributes=SIZE, **keys):
    network = Problem(attributes=attributes).network
    return load_catalog(network, {"file": path, **keys}, Location())


def sizes(catalog):
    return pytest.approx((1000 * catalog.probabilities[0][:, 1]).tolist())


def test_a_row_that_can_be_read_stays_an_action_until_a_key_says_otherwise(table):
    with pytest.warns(UCPWarning, match='"Best", is read as an action.*"ignore_rows"'):
        assert read(table(BEST)).names == ["a", "b", "Best"]
    assert read(table(BEST), keep_rows=["Best"]).names == ["a", "b", "Best"]
    catalog = read(table(BEST), ignore_rows="best")
    assert catalog.names == ["a", "b"]
    assert [(s.row, s.reason) for s in catalog.skipped] == [
        (4, "it holds the extremes of the others")
    ]
    with pytest.warns(UCPWarning, match='has no row "Total", which "ignore_rows" lists'):
        read(table(BEST), ignore_rows=["Best", "Total"])


def test_a_row_that_cannot_be_read_as_an_action_is_left_out_if_it_is_none(table):
    with pytest.warns(UCPWarning, match='"Total", is left out, as it holds totals'):
        assert read(table("name,size\n,kg\na,600\nname,size\nb,700\nTotal,1300")).names == [
            "a",
            "b",
        ]
    with pytest.raises(ProblemError, match="1300, outside"):
        read(table("name,size\na,600\nb,500\nMax,1300"))


def test_merged_cells_bring_back_no_skipped_row_without_the_key(book):
    path = book([["name", "size"], ["a", 1], ["b", 2], ["c"]], merges=["B3:B4"])
    assert sizes(read(path)) == [1, 2, 2]
    assert sizes(read(path, missing="skip", merged="fill")) == [1, 2, 2]
    with pytest.warns(UCPWarning, match="left out 1"), pytest.warns(UCPWarning, match="merged: f"):
        assert read(path, missing="skip").names == ["a", "b"]


def test_formats_are_converted_only_into_a_stated_unit(book):
    path = book([["name", "size"], ["a", 512], ["b", 1]], {"B2": '0"GB"', "B3": '0"TB"'})
    with pytest.warns(UCPWarning, match='"512 GB" and "1 TB", but only the numbers are read'):
        assert sizes(read(path)) == [512, 1]
    assert sizes(read(path, {"size": SIZE["size"] | {"unit": "GB"}})) == [512, 1000]


def test_units_come_from_the_attribute_or_the_header_or_the_cells(table):
    mixed = "\na,0.5 kg\nb,20 g"
    assert sizes(read(table("name,size\na,5 kg\nb,2kg"))) == [5, 2]
    assert sizes(read(table("name,size [g]" + mixed))) == [500, 20]
    assert sizes(read(table("name,size" + mixed), {"size": SIZE["size"] | {"unit": "kg"}})) == [
        0.5,
        0.02,
    ]
    with pytest.raises(ProblemError, match=r'mixes kg, g.*"unit: kg"'):
        read(table("name,size" + mixed))
    with pytest.raises(ProblemError, match='"5 kg" does not convert into m, the unit of size'):
        read(table("name,size\na,5 kg"), {"size": SIZE["size"] | {"unit": "m"}})
    with pytest.raises(ProblemError, match=r'"\$5" does not convert into €'):
        read(table("name,size\na,$5"), {"size": SIZE["size"] | {"unit": "€"}})


def test_months_and_ratings_that_fit_as_fractions_are_read_so_with_a_warning(table):
    with pytest.warns(UCPWarning, match="is a month or a season"):
        assert sizes(read(table("name,size\na,10/2000"))) == [0.005]
    with pytest.raises(ProblemError, match="is a month or a season"):
        read(table("name,size\na,10/2000"), {"size": {"values": {2000: 0, 2030: 1}}})
    with pytest.warns(UCPWarning, match='"unit: out of 5"'):
        assert sizes(read(table("name,size\na,4/5\nb,3"))) == [0.8, 3]


def test_another_layout_is_tried_only_where_the_usual_one_fails(table):
    turned = table("model,a,b,c\nsize,100,700,300\nworks,yes,no,x")
    assert read(turned, SIZE | WORKS).names == ["a", "b", "c"]
    with pytest.raises(ProblemError, match=r'csv:2: row 2 \("size"\), column 3: size is 700, out'):
        read(turned, {"size": {"values": {0: 0, 500: 1}}} | WORKS)
    with pytest.raises(ProblemError, match='no column is named "works"'):
        read(turned, SIZE | WORKS, transpose=False)
    with pytest.warns(UCPWarning, match='"header: none"'):
        assert read(table("a,5\nb,7\nc,9"), {"5": SIZE["size"]}).names == ["b", "c"]


def test_the_first_column_names_the_actions_until_the_key_says_otherwise(table):
    path = table("make,model,size\nFord,Ka,1\nFiat,Uno,2")
    with pytest.warns(UCPWarning, match=r'"name: \[make, model\]" may name them better'):
        assert read(path).names == ["Ford", "Fiat"]
    assert read(path, name=["make", "model"]).names == ["Ford Ka", "Fiat Uno"]
    assert read(path, name=[]).names == ["row 2", "row 3"]


def test_an_empty_cell_means_no_only_by_the_key(table):
    path = table("name,works\na,\nb,✓")
    assert read(path, WORKS, empty={"works": "no"}).probabilities[0].tolist() == [[0, 1], [1, 0]]
    with pytest.warns(UCPWarning, match="left out 1 of 2"):
        assert read(path, WORKS, missing="skip").names == ["b"]


def test_counts_carry_their_sample_size(table):
    catalog = read(table("name,works=yes\na,37 of 101\nb,1/4"), WORKS)
    assert catalog.probabilities[0].tolist() == [[37 / 101, 64 / 101], [0.25, 0.75]]
    assert catalog.sample_sizes["works"].tolist() == [101, 0]
    for row, message in [("5 of 10,10 of 20", "of 10 and of 20"), ("5 of 4,0", "not a probab")]:
        with pytest.raises(ProblemError, match=f"row 2.*{message}"):
            read(table(f"name,works=yes,works=no\na,{row}"), WORKS)


def test_other_columns_are_read_when_asked_for(table):
    text = "name,size,disk,since,wifi,cost\na,1,1 TB,11/2021,Y,$1\nb,2,8 GB,?,no,€2\nc,3,4 GB,,✓,"
    catalog = read(table(text))
    assert catalog.column("DISK") == [1000, 8, 4]
    assert catalog.column("since") == ["11/2021", None, None]
    assert catalog.column("wifi") == ["yes", "no", "yes"]
    with pytest.raises(ProblemError, match='row 3, column "cost": it mixes currencies'):
        catalog.column("cost")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"header": 0}, "Write its row's number"),
        ({"header": 9}, "row 9 is empty"),
        ({"header": [*range(1, 12)]}, "the limit is 10"),
        ({"transpose": "maybe"}, "Write true or false"),
        ({"empty": {"sise": 0}}, 'did you mean "size"'),
        ({"ignore_rows": ["a", "b", "Best"]}, "no row is left"),
    ],
)
def test_faulty_keys_are_named(table, keys, message):
    with pytest.raises(ProblemError, match=message):
        read(table(BEST), **keys)
