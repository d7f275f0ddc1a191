"""`ucp-opt init`: a starting problem file for a catalogue."""

from argparse import ArgumentParser, Namespace

from ucp_opt.cli.common import show


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("table", metavar="TABLE", help="a CSV, TSV or xlsx file with a row for each action")
    add("-o", "--output", metavar="FILE", help="the file to write (default: TABLE, as .yaml)")
    add("--name", metavar="COLUMN", help="the column that names the actions")
    add("--sheet", help="the workbook's sheet to read")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where 1,234 is ambiguous")
    add("--encoding", help="the text's encoding, such as cp1250, if it is not Unicode")
    add("--json", action="store_true", help="print one JSON value")


def run(args: Namespace) -> None:
    from ucp_opt.io.starter.init import init

    options = {key: getattr(args, key) for key in ("name", "sheet", "decimal", "encoding")}
    show(args, init(args.table, args.output, **options))
