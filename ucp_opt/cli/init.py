"""`ucp-opt init`: a starting problem file for a catalogue."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from typing import Any

from ucp_opt.cli.common import show

_KEYS = ("name", "sheet", "decimal", "encoding", "transpose", "ignore_rows", "keep_rows")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="a CSV, TSV or xlsx file with a row for each action")
    add("-o", "--output", metavar="FILE", help="the file to write (default: TABLE, as .yaml)")
    add_reading(parser)
    add("--curves", action="store_true", help="assume only the order of numbers, and no line")
    add("--json", action="store_true", help="print one JSON value")


def add_reading(parser: Any) -> None:
    """The flags that settle how a table is read, for a parser or for a group of its flags."""
    add = parser.add_argument
    add("--name", action="append", metavar="COLUMN", help="a column that names the actions")
    add("--sheet", help="the workbook's sheet to read")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 is ambiguous")
    add("--encoding", help="the text's encoding, such as cp1250, if it is not Unicode")
    add("--header", metavar="ROWS", help="the header's row, its rows as in 2,3, or none")
    add("--transpose", action=BooleanOptionalAction, help="whether each column is an action")
    rows: dict[str, Any] = {"action": "append", "metavar": "NAME"}
    add("--ignore-row", dest="ignore_rows", help="a row that is no action", **rows)
    add("--keep-row", dest="keep_rows", help="a row that is an action, whatever its name", **rows)


def reading_keys(args: Namespace) -> dict[str, Any]:
    """Those flags as the keys of a catalogue."""
    header = args.header.split(",") if args.header else None
    return {key: getattr(args, key) for key in _KEYS} | {"header": header}


def run(args: Namespace) -> None:
    from ucp_opt.io.starter.init import init

    show(args, init(args.table, args.output, curves=args.curves, **reading_keys(args)))
