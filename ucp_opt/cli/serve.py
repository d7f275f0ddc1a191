"""`ucp-opt serve`: the interview, in a browser."""

import argparse
import json
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ucp_opt.base.errors import ProblemError
from ucp_opt.cli.common import add_solver, new_model, say
from ucp_opt.cli.init import add_reading, reading_keys
from ucp_opt.cli.questions import add_kinds

if TYPE_CHECKING:
    from socket import socket

    from ucp_opt.elicitation.answers import AnswerFile
    from ucp_opt.elicitation.interview import Interview
    from ucp_opt.problem import Problem
    from ucp_opt.web.links import Links
    from ucp_opt.web.set_up import SetUp
    from ucp_opt.web.site import Site

_PROBLEMS = (".yaml", ".yml", ".json")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, help="a problem, or a CSV, TSV or xlsx table to set one up from")
    add("--respondents", metavar="A,B,..", help="give each a private link and an answers file")
    add("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    add("--port", type=int, default=0, metavar="N", help="default: the last one, or a free one")
    add("--public-url", metavar="URL", help="what links start with, as behind an HTTPS proxy")
    add("--no-browser", action="store_true", help="do not open one")
    add("--json", action="store_true", help="print the links as one line of JSON")
    add("--threshold", metavar="T", help="stop at this loss, as for ask")
    add("--seed", type=int, default=0, help="for the sampling (default: 0)")
    add_kinds(parser)
    add_solver(parser)
    add_reading(parser.add_argument_group("reading a table, as for init"))


def run(args: argparse.Namespace) -> None:
    from ucp_opt.web.server import server_for

    with listening(args) as (site, listener), suppress(KeyboardInterrupt):
        server = server_for(site.app(), site.address)
        _announce(site, args.json)
        if not args.no_browser:
            _open_browser(site.url)
        server.run([listener])
    say("Stopped. The same command goes on from here, with the same links.")


@contextmanager
def listening(args: argparse.Namespace) -> Iterator[tuple["Site", "socket"]]:
    """The site and its socket. The links are on disk before anyone can have seen one."""
    from ucp_opt.web.links import Links, claim, read_respondents
    from ucp_opt.web.server import address_of, listen
    from ucp_opt.web.site import Site

    names = [] if args.respondents is None else read_respondents(args.respondents)
    links = Links.read(args.file)
    with (
        closing(Site(_source(args, links), names, links, partial(_interview, args))) as site,
        listen(args.host, args.port, links.port) as listener,
        claim(args.file) as alone,
    ):
        bound, port = listener.getsockname()[:2]
        site.address = address_of(args.host, bound, port, args.public_url)
        # A second server, started by oversight, must not move the links that were already sent.
        links.port = port if alone else links.port
        links.save(args.file)
        yield site, listener


def _source(args: argparse.Namespace, links: "Links") -> "Path | SetUp":
    """The problem file, or the set-up of a table that has none yet."""
    from ucp_opt.web.set_up import SetUp

    keys = {key: value for key, value in reading_keys(args).items() if value is not None}
    if args.file.suffix.lower() in _PROBLEMS:
        if keys:
            raise ProblemError(
                f'{args.file} is a problem, and no table. Put "{next(iter(keys))}" in its "catalog"'
            )
        return Path(args.file)
    written = links.problems.get(args.file.name)
    if written and (path := Path(args.file).with_name(written)).is_file():
        say(f"Going on with {path}, which was set up from this table. Remove it to start again.")
        return path
    _try_flags(args)
    return SetUp(args.file, keys)


def _try_flags(args: argparse.Namespace) -> None:
    """With no problem yet, a slip in a flag would show only after the work of setting one up."""
    from ucp_opt.problem import Problem

    _interview(args, Problem(attributes={"any": {"order": ["good", "bad"]}}), None, None)


def _interview(
    args: argparse.Namespace, problem: "Problem", file: "AnswerFile | None", threshold: float | None
) -> "Interview":
    from ucp_opt.elicitation.interview import Interview

    threshold = args.threshold if threshold is None else threshold
    return Interview(new_model(args, problem), args.kinds, threshold, answers=file, seed=args.seed)


def _announce(site: "Site", as_json: bool) -> None:
    """Links go to standard output alone, since standard error is what people keep as a log."""
    from ucp_opt.base.results import Table

    url, links = site.url, site.links
    if as_json:
        print(json.dumps({"url": url, "links": links}))
    elif links:
        print(f"Your page, which shows everyone's results: {url}\n")
        print(Table(("respondent", "private link"), list(links.items())).text(), end="\n\n")
    else:
        print(f"Open {url}")
    sys.stdout.flush()
    say("Each answer is saved at once, beside the file. Press Ctrl-C to stop.")


def _open_browser(url: str) -> None:
    import webbrowser

    # Without a display, the choice would fall on a text browser, which takes over the terminal.
    if sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY", "BROWSER"} & set(os.environ):
        threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
