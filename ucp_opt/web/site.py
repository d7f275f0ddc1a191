"""The routes: which link leads to which page, and on whose thread it is made."""

import asyncio
import hashlib
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from ucp_opt.base.errors import UCPError
from ucp_opt.elicitation.answers import AnswerFile
from ucp_opt.elicitation.groups import file_of
from ucp_opt.elicitation.interview import Interview
from ucp_opt.problem import Problem
from ucp_opt.web.guards import read_form
from ucp_opt.web.links import Links
from ucp_opt.web.owner import Overview
from ucp_opt.web.pages import Page, message
from ucp_opt.web.respondent import answers_page, current_page, full_report, result_page
from ucp_opt.web.served import FaultyEdit, ServedProblem, without_folder
from ucp_opt.web.server import Address
from ucp_opt.web.set_up import SetUp
from ucp_opt.web.sitting import Sitting
from ucp_opt.web.worker import Worker

T = TypeVar("T")
# Starts an interview on an answers file. A threshold that is not None replaces the usual one.
Starter = Callable[[Problem, AnswerFile, float | None], Interview]

_OWNER = ""  # in place of a name. Without respondents, the owner is the one who answers
_WORKING_AHEAD = 2  # respondents at once: with one, a slow one would leave the rest without


class Site:
    """All that one server serves. `source` is a problem file, or a table's set-up."""

    def __init__(
        self, source: Path | SetUp, respondents: Sequence[str], links: Links, starter: Starter
    ) -> None:
        self.address = Address("", (), local=True)  # known once the server listens
        self._respondents, self._kept, self._starter = respondents, links, starter
        links.invite(respondents)
        self._tokens = {_OWNER: links.owner} | {n: links.respondents[n] for n in respondents}
        # A digest is looked up, so that the time of a refusal tells nothing of any token.
        self._names = {_digest(token): name for name, token in self._tokens.items()}
        self._office = ThreadPoolExecutor(1, "owner")
        self._workers: dict[str, Worker] = {}
        self._set_up = source if isinstance(source, SetUp) else None
        self._served: ServedProblem | None = None
        self._file = source.table if isinstance(source, SetUp) else source
        if isinstance(source, Path):
            self._open(source)
            # Faults in the problem or the flags are for the terminal, and not for a respondent.
            next(iter(self._workers.values())).wait_for(lambda sitting: sitting.interview.threshold)

    @property
    def url(self) -> str:
        """The owner's link."""
        return self.address.origin + self._home(_OWNER)

    @property
    def links(self) -> dict[str, str]:
        return {name: self.address.origin + self._home(name) for name in self._respondents}

    def app(self) -> Starlette:
        routes = [
            Route("/{token}", self._unfinished_link),
            Route("/{token}/", self._front, methods=["GET", "POST"]),
            Route("/{token}/answers", self._answers, methods=["GET", "POST"]),
            Route("/{token}/result", self._result),
            Route("/{token}/report", self._report),
        ]
        # After the handler of `Exception`, Starlette raises it again, and uvicorn logs it.
        handlers: dict[Any, Any] = {
            HTTPException: self._refused,
            UCPError: self._failed,
            Exception: self._failed,
        }
        app = Starlette(routes=routes, exception_handlers=handlers)
        # Its redirects name the scheme and host, which behind a proxy would be http and loopback.
        app.router.redirect_slashes = False
        return app

    def close(self) -> None:
        self._office.shutdown(wait=False, cancel_futures=True)
        for worker in self._workers.values():
            worker.close()

    def _open(self, path: Path) -> None:
        served, spare = ServedProblem(path), asyncio.Semaphore(_WORKING_AHEAD)

        def opener(file: AnswerFile, threshold: float | None) -> Interview:
            return self._starter(served.current(), file, threshold)

        files = {name: file_of(name, path) for name in self._respondents}
        sittings = {
            name: Sitting(file, opener, served.current)
            for name, file in (files or {_OWNER: AnswerFile.beside(path)}).items()
        }
        self._served, self._overview = served, Overview(sittings)
        self._workers = {name: Worker(sitting, spare) for name, sitting in sittings.items()}
        self._set_up = None

    async def _front(self, request: Request) -> Response:
        name = self._name(request)
        form = await read_form(request) if request.method == "POST" else None
        if name == _OWNER and (page := await self._in_office(partial(self._setting_up, form))):
            return self._show(page, name)
        if self._set_up:
            text = "The organiser is still setting it up. The first question will appear here."
            return self._show(message("Not ready yet", text, waiting=True), name)
        if form is not None:
            verb = "answer" if "answer" in form else form.get("verb", "")
            if verb in Sitting.VERBS:  # and not the set-up form, sent once or twice
                reply = form.get("stamp", ""), verb, form.get("answer", "")
                await self._worker(request).run(lambda sitting: sitting.reply(*reply))
            return RedirectResponse(self._home(name), 303)
        if name not in self._workers:
            return self._show(await self._in_office(self._owners_page), name)
        response = self._show(await self._workers[name].run(current_page), name)
        response.background = BackgroundTask(self._workers[name].work_ahead)
        return response

    def _owners_page(self) -> Page:
        assert self._served
        self._served.current()  # a faulty edit is shown even if nobody has answered yet
        return self._overview.page(self.links, self.address.local)

    def _setting_up(self, form: dict[str, str] | None) -> Page | None:
        """The set-up page, unless that is done, perhaps by this very form."""
        if self._set_up is None:
            return None
        written = self._set_up.page() if form is None else self._set_up.write(form)
        if isinstance(written, Page):
            return written
        self._kept.problems[self._set_up.table.name] = written.name
        self._kept.save(self._set_up.table)
        self._open(written)
        return None

    async def _answers(self, request: Request) -> Response:
        name, worker = self._name(request), self._worker(request)
        if request.method != "POST":
            return self._show(await worker.run(answers_page), name)
        form = await read_form(request)
        if ("change" in form) == (form.get("verb") == "withdraw"):
            raise HTTPException(400, "The form must either change an answer or withdraw it.")
        await worker.run(lambda sitting: sitting.revise(form.get("reply", ""), form.get("change")))
        return RedirectResponse(f"{self._home(name)}answers", 303)

    async def _result(self, request: Request) -> Response:
        return self._show(await self._worker(request).run(result_page), self._name(request))

    async def _report(self, request: Request) -> Response:
        headers = {"Content-Disposition": 'attachment; filename="report.html"'}
        return HTMLResponse(await self._worker(request).run(full_report), headers=headers)

    async def _unfinished_link(self, request: Request) -> Response:
        """A mail program may drop a link's last slash."""
        return RedirectResponse(self._home(self._name(request)), 303)

    async def _refused(self, request: Request, error: HTTPException) -> Response:
        if error.status_code == 404:
            text = "Check that the whole link was copied, or ask whoever sent it for a new one."
            page = message("This link leads nowhere", text)
        else:
            page = message("Nothing was changed", f"{error.detail}\nOpen your link again.")
        return HTMLResponse(page.html("ucp-opt"), error.status_code, error.headers)

    async def _failed(self, request: Request, error: Exception) -> Response:
        name = self._name(request)
        cause = "ucp-opt itself has failed. The terminal in which it runs has the details."
        if name and isinstance(error, FaultyEdit):
            cause = "An edit to the decision has a fault, which the organiser's own page shows."
        elif isinstance(error, UCPError):
            cause = without_folder(str(error), self._file)
        step = "Tell the organiser what it says below" if name else "Mend what it says below"
        text = f"The answers saved so far are safe. {step}, and then try again."
        return self._show(message("Something is wrong", text, cause=cause), name, 500)

    def _name(self, request: Request) -> str:
        name = self._names.get(_digest(request.path_params["token"]))
        if name is None:
            raise HTTPException(404)
        return name

    def _worker(self, request: Request) -> Worker:
        worker = self._workers.get(self._name(request))
        if worker is None:
            raise HTTPException(404)
        return worker

    def _home(self, name: str) -> str:
        return f"/{self._tokens[name]}/"

    def _show(self, page: Page, name: str, status: int = 200) -> Response:
        title = self._served.title if self._served else "A new decision"
        return HTMLResponse(page.html(title, self._home(name), name), status)

    async def _in_office(self, job: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._office.submit(job))


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode(errors="replace")).digest()
