import csv
import io
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from ucp_opt.base.numbers import parse_number
from ucp_opt.base.results import Table
from ucp_opt.io.tables.csv_writer import csv_text
from ucp_opt.io.tables.spelling import read_number


@pytest.mark.parametrize(
    ("value", "number"),
    [
        *{" .5 ": 0.5, "36.6%": 0.366, "35\xa0%": 0.35, "1 / 20": 0.05, "1e-3": 0.001}.items(),
        *{"−2": -2, "１２": 12, "٣": 3, "007": 7}.items(),
        *[(np.int64(3), 3), (np.float32(0.5), 0.5), (Fraction(1, 4), 0.25), (Decimal("1.5"), 1.5)],
    ],
)
def test_typed_numbers(value, number):
    assert parse_number(value) == number


@pytest.mark.parametrize(
    "value",
    ["", "nan", "inf", "1e16", "1/0", "1,5", "1_000", "0x10", "10²", "1½", True, None, 10**400],
)
def test_what_is_not_a_typed_number(value):
    assert parse_number(value) is None


@pytest.mark.parametrize(
    ("cell", "with_point", "with_comma"),
    [
        ("1,234", 1234, 1.234),
        ("1.234", 1.234, 1234),
        ("0,234", None, 0.234),
        ("1234,567", None, 1234.567),
        ("1,23", None, 1.23),
        ("1,234.5", 1234.5, None),
        ("1.234.567", None, 1234567),
        ("12,34,567", 1234567, None),
        ("1\u202f234,5", None, 1234.5),
        ("1’234.50", 1234.5, None),
        ("CHF 1'234", 1234, 1234),
        ("-$5.25", -5.25, None),
        ("US$ -5", -5, -5),
        ("($1,200.00)", -1200, None),
        ("12,50-", None, -12.5),
        ("12,5 kr.", None, 12.5),
        ("12,5 %", None, 0.125),
        ("1,5E-03", None, 0.0015),
        ("8/100", 0.08, 0.08),
        ("'42", 42, 42),
    ],
)
def test_spreadsheet_numbers(cell, with_point, with_comma):
    assert read_number(cell)[:2] == (with_point, with_comma)


@pytest.mark.parametrize(
    "cell",
    [
        *("1,2,3", "1 2", "1.234,567.8", "5k", "$5M", "5 k€", "5 M$", "12 kg", "5-7", "--5"),
        *("<5", "~5", "5+", "$5%", "2024-01-02", "1/2/24", "10:30", "1 1/2", "5‰", "$", "50¢"),
    ],
)
def test_what_no_spreadsheet_number_means(cell):
    assert read_number(cell) is None


def test_written_csv_holds_no_formula_or_control_code():
    names = ["=1+1", " @SUM(A1)", "-2+3", "a;=1", "\t=1", "\x1b[2J", 'plain, "quoted"']
    text = csv_text(Table(["+name", "value"], [[name, -0.5] for name in names]))
    header, *rows = csv.reader(io.StringIO(text))
    assert header == ["'+name", "value"]
    safe = ["'=1+1", "' @SUM(A1)", "'-2+3", "a;'=1", "\\t=1", "\\x1b[2J", 'plain, "quoted"']
    assert rows == [[name, "-0.5"] for name in safe]
