import shutil

import pytest

PRICE, WALK = "<b>price</b> $5 & $10", "駅からの距離と周辺の生活環境のよさについての総合的な評価"
LONG = "W" * 90


@pytest.fixture(scope="session")
def awkward():
    """Names that are markup, mathematics, right to left, very long, or control codes."""

    def flat(price, walk, other):
        return {PRICE: price, WALK: walk, LONG: {"a": other}}

    return {
        "title": "<script>console.error('ran')</script> & $x^2$",
        "attributes": {
            PRICE: {"values": {r"$\frac{a": 1, "</svg>": 0}},
            WALK: {"parents": [PRICE], "values": {"近い": 1, "遠い": 0}},
            LONG: {"values": {"a": 1, "b": 0}},
        },
        "actions": {
            "<img src=x> {{ 7*7 }}": flat("</svg>", "近い", 1),
            r"$\bad$ & $3": flat(r"$\frac{a", "遠い", 0.5),
            "شقة في وسط المدينة": flat(r"$\frac{a", "近い", 0.1),
            f"{LONG} the end": flat("</svg>", "遠い", 0.9),
            "Квартира\u202e\x07": flat("</svg>", "遠い", 0),
        },
        "constraints": {"<i>": f"pi({LONG}) >= 0.1"},
    }


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None:
        pytest.skip("the program chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def visit(browser):
    """Opens a file at a phone's width, and fails if it logs anything or asks for another."""
    page = browser.new_page(viewport={"width": 390, "height": 844}, offline=True)
    opened, requests, messages = [], [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", messages.append)

    def go(path):
        opened.append(path.as_uri())
        page.goto(path.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        return page

    yield go
    page.close()
    assert (messages, requests) == ([], opened)
