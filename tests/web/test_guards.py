"""Every request here goes to the test's own server on loopback. Only its headers name others."""

import asyncio
import random
import socket

import httpx
import pytest
from starlette.responses import PlainTextResponse

import ucp_opt as ucp
from tests.web.conftest import TRIP
from tests.web.visitors import Tab, serving
from ucp_opt.base import limits
from ucp_opt.web.guards import Guard
from ucp_opt.web.links import Links
from ucp_opt.web.server import address_of


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    (path := tmp_path_factory.mktemp("guards") / "trip.yaml").write_text(TRIP, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def site(problem):
    with serving(problem, "--kinds", "stated") as site:
        yield site


@pytest.fixture
def tab(site, problem):
    """Fails if any answer got through."""
    yield Tab(site.url)
    assert not ucp.AnswerFile.beside(problem).path.exists()


def test_it_listens_on_loopback(site):
    assert site.url.startswith("http://127.0.0.1:")


@pytest.mark.parametrize("host", ["other.test", "127.0.0.1.other.test", "x@localhost", "[", ""])
def test_another_host_is_refused(tab, host):
    assert tab.client.get(tab.url, headers={"Host": host}).status_code == 400
    form = tab.form(answer="time")
    assert tab.client.post(tab.url, data=form, headers={"Host": host}).status_code == 400


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://other.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_form_from_another_site_is_refused(tab, headers):
    response = tab.client.post(tab.url, data=tab.form(answer="time"), headers=headers)
    assert response.status_code == 403


def test_a_link_in_another_sites_page_opens(tab):
    headers = {"Sec-Fetch-Site": "cross-site", "Host": "localhost:8000"}
    assert tab.client.get(tab.url, headers=headers).status_code == 200


def test_a_large_request_is_refused_with_or_without_its_length(tab):
    body = f"stamp={tab.values('stamp')[0]}&answer=time&x=".encode() + b"x" * limits.REQUEST_BYTES
    for content in (body, iter([body])):
        assert tab.client.post(tab.url, content=content).status_code == 413


def test_only_a_whole_token_opens_a_page_and_no_path_opens_a_file(tab, site):
    origin, token = site.address.origin, site.url.split("/")[-2]
    wrong = [token[:-1], token[:-1] + "x", token + "0", "é"]
    paths = ["", "trip.yaml", ".trip.links.json", "static/page.css", *(f"{t}/" for t in wrong)]
    paths += [f"{token}/{name}" for name in ("trip.yaml", "..%2Ftrip.yaml", "report/trip.yaml")]
    for path in paths:
        response = tab.client.get(f"{origin}/{path}")
        assert (path, response.status_code) == (path, 404)
        assert token not in response.text
    assert tab.client.post(f"{origin}/{wrong[1]}/", data=tab.form(answer="time")).status_code == 404


def test_a_link_without_its_last_slash_still_works(tab):
    assert "Which matters more?" in tab.client.get(tab.url.rstrip("/")).text
    # Behind a proxy, only the browser knows the scheme and the host.
    response = tab.client.get(tab.url.rstrip("/"), follow_redirects=False)
    assert response.headers["location"] == httpx.URL(tab.url).path


def test_a_failure_of_the_programs_own_gets_a_page_and_logs_no_token(
    serve, trip, monkeypatch, capfd
):
    site = serve(trip)
    monkeypatch.setattr(ucp.Interview, "next_question", lambda interview: 1 / 0)
    tab = Tab(site.url)
    assert tab.response.status_code == 500
    assert "answers saved so far are safe" in tab.text
    assert "content-security-policy" in tab.response.headers
    assert Tab(site.url, "answers").response.status_code == 200
    log = "".join(capfd.readouterr())
    assert "ZeroDivisionError" in log
    assert site.url.split("/")[-2] not in log


def test_a_get_answers_nothing(tab):
    assert tab.client.get(tab.url, params=tab.form(answer="time")).status_code == 200


def test_every_response_has_the_policy(tab):
    refused = tab.client.get(tab.url, headers={"Host": "other.test"})
    for response in (tab.response, tab.load("nowhere").response, refused):
        policy = response.headers["content-security-policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert "unsafe" not in policy
        assert response.headers["cache-control"] == "no-store"
        assert response.headers["referrer-policy"] == "same-origin"


def test_no_garbled_form_is_an_error_of_the_servers(tab):
    rng = random.Random(0)
    pieces = [b"stamp=", tab.values("stamp")[0].encode(), b"&", b"answer=", b"verb=", b"undo"]
    pieces += [b"reply=", b"change=", b"withdraw", b"finer", b"%ff", b"\xff", b"%00", b"=", b"+"]
    for _ in range(150):
        body = b"".join(rng.choices(pieces, k=rng.randrange(9)))
        response = tab.client.post(tab.url + rng.choice(["", "answers"]), content=body)
        assert response.status_code in (200, 400), body


def test_names_stay_text(serve, tmp_path):
    mark = '"><i>{{ 7*7 }}\u202e'
    name = mark.rstrip("\u202e")
    ucp.Problem(
        title=mark,
        attributes={f"{n}{name}": {"order": [name, "no"], "description": mark} for n in "ab"},
        actions={
            f"1{mark}": {f"a{name}": name, f"b{name}": "no"},
            f"2{mark}": {f"a{name}": "no", f"b{name}": name},
        },
    ).save(path := tmp_path / "marked.yaml")
    site = serve(path, "--respondents", name)
    tab = Tab(site.links[name])
    pages = [tab.html, tab.finish().html, tab.load("answers").html, Tab(site.url).html]
    for html in pages:
        assert "&lt;i&gt;{{ 7*7 }}" in html
        assert "<i>" not in html
        assert "\u202e" not in html


def status(address, **headers):
    """Calls the guard directly, with no socket."""
    guard = Guard(PlainTextResponse("in"), address.names, "", address.origin)
    client = httpx.AsyncClient(transport=httpx.ASGITransport(guard), trust_env=False)
    return asyncio.run(client.post("http://localhost/", headers=headers)).status_code


def test_beyond_loopback_it_warns_and_takes_addresses_but_no_strange_names():
    with pytest.warns(ucp.UCPWarning, match="no TLS"):
        address = address_of("0.0.0.0", "0.0.0.0", 8000, None)
    hosts = ["192.0.2.7:8000", "[2001:db8::7]:8000", socket.gethostname(), "other.test"]
    assert [status(address, host=host) for host in hosts] == [200, 200, 200, 400]


def test_a_proxy_in_front_may_keep_the_host_or_not():
    address = address_of("127.0.0.1", "127.0.0.1", 8000, "https://Decide.test/")
    assert (address.origin, address.local) == ("https://decide.test", False)
    for host in ("decide.test", "127.0.0.1:8000"):
        assert status(address, host=host, origin="https://decide.test") == 200


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--respondents", "sales,Sales"], "twice"),
        (["--respondents", " , "], "names nobody"),
        (["--respondents", "x" * 61], "the limit is 60"),
        (["--respondents", "a\x1bb"], "control code"),
        (["--respondents", ",".join(map(str, range(201)))], "the limit is 200"),
        (["--port", "70000"], "from 0 to 65535"),
        (["--public-url", "decide.test/path"], "without a path"),
        (["--threshold", "much"], "the threshold"),
        (["--kinds", "riddle"], "no question kind"),
        (["--sheet", "Prices"], "no table"),
    ],
)
def test_bad_flags_are_refused_before_it_listens(cli, trip, flags, words):
    run = cli("serve", trip, "--no-browser", *flags)
    assert (run.code, run.out) == (2, "")
    assert words in run.err


def test_a_port_that_is_taken_is_refused_or_else_warned_of(cli, serve, trip):
    first = serve(trip)
    port = first.address.origin.rpartition(":")[2]
    assert "already in use" in cli("serve", trip, "--port", port).err
    with pytest.warns(ucp.UCPWarning, match=f"port {port}, which is taken"):
        assert serve(trip).url != first.url
    assert Links.read(trip).port == int(port)  # so the links that were sent outlive a restart


@pytest.mark.parametrize("content", ["", "[]", '{"owner": "1"}', '{"respondents": 3}', '{"x": 1}'])
def test_a_damaged_file_of_links_is_named(cli, trip, content):
    trip.with_name(".trip.links.json").write_text(content)
    assert ".trip.links.json is damaged" in cli("serve", trip).err
