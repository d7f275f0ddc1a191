import shutil
from contextlib import contextmanager

import pytest

import ucp_opt as ucp
from tests.report.conftest import browser  # noqa: F401

_MOST_QUESTIONS = 40


@pytest.fixture
def visit(browser):  # noqa: F811
    """Opens a site, and fails if it logs anything or asks anything of another."""

    @contextmanager
    def go(site, width, **options):
        page = browser.new_page(viewport={"width": width, "height": 844}, **options)
        requests, messages = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: messages.append(message.text))
        page.on("pageerror", messages.append)
        page.goto(site.url)
        yield page
        page.close()
        assert messages == []
        assert all(url.startswith(site.url) for url in requests)

    return go


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def by_mouse(page, selector):
    page.locator(selector).first.click()


def by_keyboard(page, selector):
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.locator(selector).first.evaluate("each => each === document.activeElement"):
            page.keyboard.press("Enter")
            return
    pytest.fail(f"Tab never reaches {selector}")


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("use", [by_mouse, by_keyboard])
def test_from_a_table_to_the_report(serve, visit, examples, tmp_path, width, use):
    table = shutil.copy(examples / "flats.csv", tmp_path)

    def follow(selector):
        assert fits(page)
        with page.expect_navigation():
            use(page, selector)

    with visit(serve(table, "--threshold", "5%"), width) as page:
        use(page, "summary")
        page.keyboard.press("Tab")
        page.keyboard.press("Tab")
        page.keyboard.type("1500")
        follow("button.primary")
        first, second = (card.bounding_box() for card in page.locator(".card").all())
        assert first["x"] + first["width"] <= second["x"]
        left, right = (card.locator(".cell").all() for card in page.locator(".card").all())
        assert [c.bounding_box()["y"] for c in left] == [c.bounding_box()["y"] for c in right]
        for _ in range(_MOST_QUESTIONS):
            if page.locator("#recommendation").count():
                break
            follow("button[name=answer]")
        action = page.locator("#recommendation h1").inner_text()
        follow("text=My answers")
        follow("text=Continue")
        with page.expect_download() as download:
            use(page, "text=Download the full report")
        assert action in download.value.path().read_text(encoding="utf-8")
    assert "Park View" not in ucp.load(tmp_path / "flats.yaml").actions.names


def test_keys_double_clicks_and_the_back_button(serve, visit, trip):
    file = ucp.AnswerFile.beside(trip)
    with visit(serve(trip, "--kinds", "actions,tradeoff", "--threshold", "0.1%"), 1280) as page:
        for key in "bs=uuu":
            with page.expect_navigation():
                page.keyboard.press(key)
        assert [entry.answer for entry in file.entries()] == ["B", "", "about the same"]
        assert {entry.status for entry in file.entries()} == {"undone"}

        # The second click of a double click lands on the next page, which is held at its start.
        with page.expect_navigation():
            page.locator("button[name=answer]").first.click()
        page.locator(".replies").evaluate(
            """form => {
                form.replaceWith(form);
                form.getAnimations()[0].pause();
            }"""
        )
        box = page.locator("button[name=answer]").first.bounding_box()
        page.mouse.click(box["x"] + 5, box["y"] + 5)
        assert page.locator(".pressed").count() == 0
        page.go_back()
        assert page.title().startswith("Question 2")
        assert len(file.entries()) == 4


def test_the_pages_work_without_scripts(serve, visit, trip):
    with visit(serve(trip, "--kinds", "stated"), 390, java_script_enabled=False) as page:
        page.click("text=Money")
        page.click("text=My answers")
        page.click("text=Time")
        assert page.locator(".given").inner_text().startswith("Time")


def test_a_level_moves_up_and_chances_are_drawn(serve, visit, tmp_path, examples):
    (table := tmp_path / "inns.csv").write_text("inn,view,price\nA,sea,3\nB,yard,1\nC,park,2\n")
    with visit(serve(table), 390) as page:
        page.get_by_label("Move park up").click()
        assert [page.input_value(f"[name=rank-0-{n}]") for n in range(3)] == ["1", "3", "2"]
    drugs = shutil.copy(examples / "antidepressants.yaml", tmp_path)
    with visit(serve(drugs, "--kinds", "actions", "--mistakes", "none"), 390) as page:
        written = float(page.locator(".odds").first.inner_text().split()[0])
        whole, part = (page.locator(each).first.bounding_box() for each in (".track", ".fill"))
        assert 100 * part["width"] / whole["width"] == pytest.approx(written, abs=1)
        assert fits(page)
