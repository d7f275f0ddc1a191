"""`ucp-opt init`: a starting problem file for a catalogue."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from ucp_opt.cli.common import show

_OPTIONS = ("name", "sheet", "decimal", "encoding", "transpose", "ignore_rows", "keep_rows")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="a CSV, TSV or xlsx file with a row for each action")
    add("-o", "--output", metavar="FILE", help="the file to write (default: TABLE, as .yaml)")
    add("--name", action="append", metavar="COLUMN", help="a column that names the actions")
    add("--sheet", help="the workbook's sheet to read")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 is ambiguous")
    add("--encoding", help="the text's encoding, such as cp1250, if it is not Unicode")
    add("--header", metavar="ROWS", help="the header's row, its rows as in 2,3, or none")
    add("--transpose", action=BooleanOptionalAction, help="whether each column is an action")
    rows: dict[str, Any] = {"action": "append", "metavar": "NAME"}
    add("--ignore-row", dest="ignore_rows", help="a row that is no action", **rows)
    add("--keep-row", dest="keep_rows", help="a row that is an action, whatever its name", **rows)
    add("--curves", action="store_true", help="assume only the order of numbers, and no line")
    add("--json", action="store_true", help="print one JSON value")


def run(args: Namespace) -> None:
    from ucp_opt.io.starter.init import init

    options = {key: getattr(args, key) for key in _OPTIONS}
    header = args.header and args.header.split(",")
    show(args, init(args.table, args.output, header=header, curves=args.curves, **options))
