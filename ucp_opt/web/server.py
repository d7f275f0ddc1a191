"""The listening socket, the names that it goes by, and uvicorn on top of it."""

import ipaddress
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

import uvicorn
from starlette.types import ASGIApp

from ucp_opt.base.errors import ProblemError, warn
from ucp_opt.web.guards import ANY_ADDRESS, Guard
from ucp_opt.web.pages import POLICY

_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_READING_SECONDS = 120  # for which a connection stays open, so that an answer needs no new one
_GRACE_SECONDS = 2  # for pages under way at Ctrl-C; an answer is safe before its page is made


@dataclass(frozen=True)
class Address:
    """Links start with `origin`, and requests may call the server by any of `names`."""

    origin: str
    names: Sequence[str]
    local: bool  # whether the links work only on this machine


def listen(host: str, port: int | None, earlier: int) -> socket.socket:
    """Listen on `port` or, without one, on the `earlier` port that links name, or on any."""
    if port and not 0 < port < 2**16:
        raise ProblemError(f"the port is {port}, but it must be from 0 to 65535")
    try:
        family, *_, address = socket.getaddrinfo(host, 0, type=socket.SOCK_STREAM)[0]
        listener = None
        if earlier and not port:
            with suppress(OSError):
                listener = socket.create_server((address[0], earlier), family=family)
        listener = listener or socket.create_server((address[0], port or 0), family=family)
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", None) or error).partition(" (")[0].lower()
        place = f"{host}, port {port}" if port else host
        raise ProblemError(
            f"cannot listen on {place}: {reason}. Give another --port, or a --host of this machine"
        ) from None
    # Or the body of a page would wait for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    if earlier and earlier != listener.getsockname()[1]:
        why = "" if port else ", which is taken. Is this file already being served?"
        warn(f"links from before name port {earlier}{why or ', so they will not work on this one'}")
    return listener


def address_of(host: str, bound: str, port: int, public: str | None) -> Address:
    """`host` is as the user gave it, and `bound` is the IP address that it stands for."""
    ip = ipaddress.ip_address(bound)
    names, shown = [host, bound, *_LOOPBACK], host
    if ip.is_unspecified:
        shown = socket.gethostname()
        names += [ANY_ADDRESS, shown, f"{shown}.local"]
    origin = f"http://[{shown}]:{port}" if ":" in shown else f"http://{shown}:{port}"
    if public:
        origin, name = _public(public)
        names.append(name)
    if not ip.is_loopback:
        warn(
            "this server can be reached from other machines, and it has no TLS. Whoever can watch "
            "the network can read the links and the answers. Use a network that you trust, or "
            "stay on loopback behind an HTTPS proxy and name that with --public-url"
        )
    return Address(origin, names, ip.is_loopback and not public)


def _public(url: str) -> tuple[str, str]:
    """The origin and the host's name."""
    with suppress(ValueError):
        parts = urlsplit(url.lower())
        origin = f"{parts.scheme}://{parts.netloc}"
        plain = url.lower().rstrip("/") == origin and not parts.username and parts.port != 0
        if parts.scheme in ("http", "https") and parts.hostname and plain:
            return origin, parts.hostname
    raise ProblemError(
        f'--public-url is "{url}". Write it like https://decide.example.org, without a path'
    )


def server_for(app: ASGIApp, address: Address) -> uvicorn.Server:
    config = uvicorn.Config(
        Guard(app, address.names, POLICY, address.origin),
        access_log=False,  # every path holds a token
        log_level="error",
        lifespan="off",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=_READING_SECONDS,
        timeout_graceful_shutdown=_GRACE_SECONDS,
    )
    return uvicorn.Server(config)
