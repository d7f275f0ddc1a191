"""What every request must pass, and the headers of every response."""

import ipaddress
from collections.abc import Collection
from urllib.parse import parse_qsl, urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ucp_opt.base import limits

ANY_ADDRESS = "[any address]"  # among a guard's names, for a server on every interface

_HEADERS = {
    "Cache-Control": "no-store",  # so the back button asks for the current question
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",  # with "no-referrer", browsers would hide a form's Origin
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
}
_TOO_LARGE = f"The request is larger than the limit of {limits.REQUEST_BYTES:,} bytes."


class Guard:
    """Refuses what another site's page could make a browser send.

    Such a page can reach this server under a name of its own, by pointing that name here. So Host
    must be one of `names`. `public` is the origin of a proxy in front, if there is one.
    """

    def __init__(self, app: ASGIApp, names: Collection[str], policy: str, public: str = "") -> None:
        self._app, self._names = app, {name.lower() for name in names}
        self._headers = _HEADERS | {"Content-Security-Policy": policy}
        self._public = public.lower()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(self._headers)
            await send(message)

        refusal = self._refusal(scope["method"], Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, method: str, headers: Headers) -> PlainTextResponse | None:
        host = headers.get("host", "").lower()
        if not self._is_ours(host):
            return PlainTextResponse("This server does not go by that name. Use your link.", 400)
        # A program that is no browser sends neither header, and no other site can steer it.
        own = (None, f"http://{host}", f"https://{host}", self._public or None)
        foreign = headers.get("origin") not in own or (
            method == "POST" and headers.get("sec-fetch-site") in ("cross-site", "same-site")
        )
        if foreign:
            return PlainTextResponse("This request came from another site.", 403)
        length = headers.get("content-length", "")
        if length.isdecimal() and int(length) > limits.REQUEST_BYTES:
            return PlainTextResponse(_TOO_LARGE, 413)
        return None

    def _is_ours(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        if name in self._names:
            return "@" not in host
        return ANY_ADDRESS in self._names and _is_address(name)


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return False
    return True


async def read_form(request: Request) -> dict[str, str]:
    """The fields of a plain form. Its size is counted as it comes, whatever its header says."""
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > limits.REQUEST_BYTES:
                raise HTTPException(413, _TOO_LARGE)
        fields = parse_qsl(body.decode(), keep_blank_values=True, errors="strict")
    except (ValueError, ClientDisconnect):
        raise HTTPException(400, "The form could not be read.") from None
    form = dict(fields)
    if len(form) < len(fields):
        raise HTTPException(400, "The form gives a field twice.")
    return form
