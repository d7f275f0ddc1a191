"""`ucp-opt report`."""

import argparse
from pathlib import Path

from ucp_opt.base.errors import ProblemError
from ucp_opt.cli.common import add_problem, open_model, say, show


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help="the HTML file to write"
    )
    parser.add_argument("--top", type=int, metavar="N", help="how many leading actions to rank")
    parser.add_argument(
        "--threshold",
        metavar="T",
        help="the regret that is close enough (default: as in the last ask)",
    )
    parser.add_argument(
        "--full", action="store_true", help="leave out no analysis, however long it takes"
    )


def run(args: argparse.Namespace) -> None:
    _check_output(args.output, [args.file, args.answers])
    model = open_model(args)
    from ucp_opt.report.report import make_report

    report = make_report(
        model, top=args.top, full=args.full, answers=args.answers, threshold=args.threshold
    )
    report.save(args.output)
    show(args, report)
    say(f"Wrote {args.output}.")


def _check_output(path: Path, inputs: list[Path | None]) -> None:
    """Catch a slip before the long work starts, and before it overwrites the user's data."""
    if path.is_dir():
        raise ProblemError(f"{path} is a folder. Name a file, such as {path / 'report.html'}")
    if not path.parent.is_dir():
        raise ProblemError(f"{path}: cannot write it: its folder does not exist")
    if any(given and given.resolve() == path.resolve() for given in inputs):
        raise ProblemError(f"{path} is an input of this report. Name another file")
    if path.suffix.lower() not in ("", ".html", ".htm"):
        advice = ". For a PDF, print it from a browser" * (path.suffix.lower() == ".pdf")
        raise ProblemError(
            f"{path}: the report is a web page, so name it {path.with_suffix('.html')}{advice}"
        )
