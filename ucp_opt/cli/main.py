"""The entry point: picks a command, and turns errors and warnings into messages."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from ucp_opt.base import progress
from ucp_opt.base.errors import ConflictError, SolverError, UCPError, UCPWarning
from ucp_opt.base.version import __version__
from ucp_opt.cli.common import say
from ucp_opt.cli.progress_bars import progress_bar

# Each command is a module beside this one, with `configure(parser)` and `run(args)`.
_PURPOSES = {
    "to set up a problem": {
        "init": "start a problem file from a table of actions",
        "check": "validate a problem, and say what it assumes",
        "schema": "print the JSON Schema of problem files, for an editor",
    },
    "to ask the decision maker": {
        "serve": "run the interview in a browser, from a problem or a table",
        "ask": "run the interview in the terminal",
        "questions": "rank questions by minimax improvement",
        "simulate": "run interviews with simulated respondents",
    },
    "to choose": {
        "solve": "find the action or plan of minimax regret",
        "chances": "estimate each action's chance of being best",
        "group": "combine several respondents' answers",
        "report": "write one HTML page for the decision maker",
        "decide": "choose the best action under known utilities, by stages",
    },
    "to see why": {
        "explain": "show the duals of an action's regret, and what to tighten",
        "compare": "compare every pair of actions",
        "range": "find the feasible range of an expression, or of every weight",
        "best": "find the best outcome",
        "export": "write an LP, the model as LaTeX, or the network for Graphviz",
    },
}
COMMANDS = {name: summary for own in _PURPOSES.values() for name, summary in own.items()}
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as shells report those signals


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # the terminal may not be UTF-8
    try:
        arguments = sys.argv[1:] if arguments is None else arguments
        args = _parser(arguments).parse_args(arguments)
        code = _run(args)
        sys.stdout.flush()
        return code
    except UCPError as error:
        say(f"error: {error}")
        return 3 if isinstance(error, ConflictError) else 4 if isinstance(error, SolverError) else 2
    except MemoryError:
        say(
            "error: the machine ran out of memory. Use fewer actions or levels, for example "
            'with "require", or close other programs'
        )
        return 2
    except KeyboardInterrupt:
        say("\nInterrupted.")
        return _INTERRUPTED
    except BrokenPipeError:
        # Python would complain again when it flushes the closed pipe at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED


def _overview() -> str:
    lines = ["Choose well when preferences are only partly known."]
    for purpose, commands in _PURPOSES.items():
        lines += ["", f"{purpose}:", *(f"  {name:<11}{text}" for name, text in commands.items())]
    return "\n".join(lines)


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ucp-opt",
        description=_overview(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="Exit codes: 0 done, 1 invalid network, 2 bad input, 3 contradiction, 4 solver.",
        allow_abbrev=False,  # or a new flag could break a script that shortened an old one
    )
    parser.add_argument("--version", action="version", version=f"ucp-opt {__version__}")
    commands = parser.add_subparsers(
        metavar="COMMAND", required=True, help="one of the above; add --help for its flags"
    )
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, description=description, allow_abbrev=False)
        if arguments and arguments[0] == name:
            module = import_module(f"ucp_opt.cli.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def _run(args: argparse.Namespace) -> int:
    said = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            say(f"warning: {message}")

    token = progress.listener.set(progress_bar if sys.stderr.isatty() else None)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", UCPWarning)
            warnings.showwarning = show
            return args.run(args) or 0
    finally:
        progress.listener.reset(token)
