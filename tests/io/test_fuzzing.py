"""Damaged files are either read or refused with the library's own error."""

import io
import json
import math
import random
import zipfile
from collections import Counter

import openpyxl
import pytest
import yaml

from ucp_opt import Problem, ProblemError, init, load
from ucp_opt.io.starter.bounds import bound_ranks
from ucp_opt.io.starter.init import write_problem
from ucp_opt.io.starter.understanding import understand
from ucp_opt.io.tables.headings import read_heading
from ucp_opt.io.tables.quantities import read_quantity
from ucp_opt.io.tables.row_labels import label_kind
from ucp_opt.io.tables.units import conversion
from ucp_opt.io.tables.wording import are_dates, ranks, truths

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

ROUNDS = 250
PROBLEM = """\
format: 1
weights: {pi: [0, 1]}
attributes:
  dish: {values: &taste {fish: 1, steak: 0}}
  price:
    parents: [dish]
    values: {0: 1, 2000: 0}
    rows:
      - {when: {dish: fish}, values: {0: 1, 2000: 50%}}
actions:
  grill: {dish: *taste, price: 1200}
  surprise:
    - {p: 1/2, outcome: {dish: fish, price: 0}}
    - {p: 0.5, outcome: {dish: steak, price: 15.5}}
constraints:
  mine: pi(dish) >= 2 * pi(price | dish=fish)
questions:
  which: {text: "Which?", cost: 0, answers: {grill: ev(grill) >= ev(surprise)}}
"""
TABLE = 'Menu\nname;dish=fish;price;note\n"a; b";35%;1.200,5 €;x\nc;1/4;900;y\nc;0,5;12;"z"\n'
ATTRIBUTES = {"dish": {"values": {"fish": 1, "steak": 0}}, "price": {"values": {0: 1, 2000: 0}}}
PIECES = [
    *(piece.encode() for piece in "\t\n\r\0\"'{}[],;:=&*!|>%#-. \\/09é€−\xa0\u2028\ufeff²"),
    *(b"\xff", b"\xff\xfe", b"<<: ", b"---\n", b"1e999", b"NA", b"null", b"sep=,\n", b"9" * 5000),
    *(b"\\ud800", b"\\U99999999", b"%YAML 9.9\n", b"? ", b"[]", b"{}", b'""'),
]


def damage(data, draw):
    for _ in range(draw.choice([1, 1, 2, 4])):
        start = draw.randrange(len(data) + 1)
        end = start + draw.choice([0, 0, 1, 1, 3, 20])
        source = draw.randrange(len(data) + 1)
        insert = draw.choice([b"", draw.choice(PIECES), data[source : source + draw.randrange(30)]])
        data = data[:start] + insert + data[end:]
    return data


def damage_inside(data, draw):
    source = zipfile.ZipFile(io.BytesIO(data))
    victim = draw.choice([draw.choice(source.namelist()), "xl/worksheets/sheet1.xml"])
    with zipfile.ZipFile(result := io.BytesIO(), "w") as target:
        for name in source.namelist():
            content = source.read(name)
            target.writestr(name, damage(content, draw) if name == victim else content)
    return result.getvalue()


def fuzz(path, data, read, spoil=damage, rounds=ROUNDS):
    draw, outcomes = random.Random(0), Counter()
    for _ in range(rounds):
        path.write_bytes(spoil(data, draw))
        try:
            read(path)
            outcomes["read"] += 1
        except ProblemError:
            outcomes["refused"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 0, "the damage must reach both outcomes"


def read_catalog(path):
    for table in Problem(attributes=ATTRIBUTES, catalog=path).actions.probabilities:
        assert table.min() >= 0
        assert table.sum(axis=1) == pytest.approx(1)


def start_problem(path):
    path.with_suffix(".yaml").unlink(missing_ok=True)
    init(path)


def test_yaml(tmp_path):
    fuzz(tmp_path / "p.yaml", PROBLEM.encode(), load)


def test_json(tmp_path):
    fuzz(tmp_path / "p.json", json.dumps(yaml.safe_load(PROBLEM), indent=1).encode(), load)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("read", [read_catalog, start_problem])
def test_delimited_text(tmp_path, encoding, read):
    fuzz(tmp_path / "t.csv", TABLE.encode(encoding), read)


@pytest.mark.parametrize("spoil", [damage, damage_inside])
def test_workbooks(tmp_path, spoil):
    book = openpyxl.Workbook()
    for row in (["name", "dish", "price"], ["a", "fish", 12.5], ["b", "steak", 900]):
        book.active.append(row)
    book.save(data := io.BytesIO())
    fuzz(tmp_path / "t.xlsx", data.getvalue(), read_catalog, spoil, ROUNDS // 2)


# What cells and headers are made of.
TOKENS = """0 1 5 12 60 2021 0.5 1,200 1.200 1e308 ٣ ² ½ k M m B h min s GB TB kg ft in mo yr
$ € % / : - + ~ < > ? ( ) [ ] = . , ' ★ ☆ ✓ x ↓ 万 max best per of to unlimited free"""
WORDS = [*TOKENS.split(), " ", " ", " ", " out of ", " (", "/0", "9" * 19, "\u200b", "\ufe0f"]
LABELS = ["", "Oak", "Elm", "Ash", "Total", "Best", "avg", "weights", "type", "unit", "price", "#"]


def phrase(draw):
    return "".join(draw.choices(WORDS, k=draw.randint(1, 5))).strip()


def test_cells_headings_and_units(rounds=4000):
    draw, amounts = random.Random(1), 0
    for _ in range(rounds):
        text, other = phrase(draw), phrase(draw)
        if reading := read_quantity(text):
            assert all(number is None or math.isfinite(number) for number in reading[:2]), text
            amounts += 1
        factor = conversion(text, other)
        assert factor is None or factor > 0, (text, other)
        read_heading(f"{other} ({text})")
        label_kind(text)
        for read in (truths, ranks, are_dates, bound_ranks):
            read([text, other, "5"])
    assert amounts > rounds / 20


def random_layout(draw):
    """Blocks of rows whose columns each keep to one way of writing, with a few stray cells."""
    styles = ["{}", "{}", "{}", "{}k", "${}/mo", "{} GB", "{}/5", "{}-99", "{}%", "{}:30", ""]
    width, rows = draw.randint(1, 5), []
    for _ in range(draw.randint(1, 3)):
        forms = draw.choices(styles, k=width)
        headings = [*LABELS, "cost", "range (max)", "min", "max", phrase(draw)]
        rows.append(draw.choices(headings, k=width + 1))
        for _ in range(draw.randint(0, 5)):
            cells = [form.format(draw.randint(0, 12)) for form in forms]
            cells = [phrase(draw) if draw.random() < 0.05 else cell for cell in cells]
            rows.append([draw.choice(LABELS), *cells])
        rows += [[""] * (width + 1)] * draw.randint(0, 1)
    return list(zip(*rows, strict=True)) if draw.random() < 0.2 else rows


def test_layouts(tmp_path, rounds=ROUNDS):
    draw, written, path = random.Random(2), 0, tmp_path / "t.csv"
    for number in range(rounds):
        path.write_text(text := "\n".join(map("\t".join, random_layout(draw))), "utf-8")
        try:
            draft = understand(path)
            started = write_problem(draft, tmp_path / f"{number}.yaml")
        except ProblemError:
            continue
        assert started.actions == len(draft.rows) - len(draft.gaps), text
        written += 1
    assert written > rounds / 4
