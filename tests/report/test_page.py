"""The page in a real browser."""

import shutil

import pytest

import ucp_opt as ucp
from benchmarks import problems
from tests.random_problems import random_known_problem, random_problem

# What sticks out of the screen or out of its chart, and labels that lie on one another.
FAULTS = """() => {
  const faults = [], box = each => each.getBoundingClientRect();
  if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways");
  for (const each of document.querySelectorAll("body *:not(svg *)"))
    if (box(each).right > innerWidth || box(each).left < 0) faults.push(each.textContent);
  for (const chart of document.querySelectorAll("svg")) {
    const labels = [...chart.querySelectorAll("text")], frame = box(chart);
    labels.forEach((label, n) => {
      const a = box(label);
      if (a.left < frame.left - 3 || a.right > frame.right + 3) faults.push(label.textContent);
      for (const other of labels.slice(n + 1)) {
        const b = box(other);
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 1 && down > 3) faults.push(`${label.textContent} on ${other.textContent}`);
      }
    });
  }
  return faults;
}"""


def rows(page, table):
    return page.locator(f"{table} tbody tr").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.innerText.trim()))"
    )


def shown(text):
    return float(text.removesuffix("%")) / 100 if text.endswith("%") else float(text)


def rounded(number):
    return pytest.approx(number, rel=5e-3, abs=1e-9)


@pytest.mark.parametrize("example", ["antidepressants", "supplier"])
def test_the_figures_are_those_of_the_commands(example, examples, cli, visit, tmp_path):
    file = examples / f"{example}.yaml"
    assert cli("report", file, "-o", tmp_path / "page.html").code == 0
    page = visit(tmp_path / "page.html")
    assert page.evaluate(FAULTS) == []

    solved = cli("solve", file, "--all", "--json").json
    first_screen = page.locator("header")
    assert first_screen.bounding_box()["height"] < 844
    assert {solved["action"], solved["adversary"]} == set(
        page.locator(".lead bdi").all_inner_texts()
    )
    assert shown(page.inner_text("#minimax-regret")) == rounded(solved["minimax_regret"])
    assert {row[0]: shown(row[1]) for row in rows(page, "#max-regret")} == rounded(
        solved["max_regret"]
    )
    witness = {name: value for name, value in solved["witness"].items() if value}
    assert {name: float(value) for name, value in rows(page, "#witness")} == rounded(witness)

    pairs = cli("compare", file, "--json").json["pairwise_regret"]
    order = sorted(pairs, key=solved["max_regret"].get)
    labels = page.locator("#chart-pairwise_regret text").all_text_contents()
    assert [shown(label) for label in labels if label[-1] in "0123456789%"] == rounded(
        [pairs[a][b] for a in order for b in order if a != b]
    )

    explained = cli("explain", file, "--json").json
    assert {row[0]: float(row[3]) for row in rows(page, ".duals")} == rounded(
        {entry["name"]: entry["dual"] for entry in explained["constraints"]}
    )
    assert [shown(row[3]) for row in rows(page, "#suggestions")] == rounded(
        [each["minimax_regret"] for each in explained["suggestions"]]
    )

    regrets = [
        [answer["minimax_regret"] for answer in question["answers"].values()]
        for question in cli("questions", file, "--json").json["questions"]
    ]
    assert [shown(row[1]) for row in rows(page, ".question")] == rounded(
        [regret for each in regrets if None not in each for regret in each]
    )


def test_names_stay_text(awkward, visit, tmp_path):
    ucp.make_report(ucp.RegretModel(ucp.Problem(**awkward))).save(tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert page.evaluate(FAULTS) == []
    assert page.title() == page.inner_text("h1") == awkward["title"]
    assert page.locator("script, img, i").count() == 0
    labels = [
        text.removesuffix(" ★")
        for text in page.locator("#chart-max_regret text").all_text_contents()
    ]
    assert {*list(awkward["actions"])[:3], r"Квартира\u202e\x07"} <= set(labels)
    assert any(label.endswith("the end") for label in labels)
    assert "\u202e" not in page.content()


def in_millions():
    data = random_problem(3, actions=8, normalize=False, ties=False)
    return data | {"weights": {"pi": [0, 3e8], "sigma": [0, 1e7]}, "constraints": {}}


@pytest.mark.parametrize(
    "data",
    [
        problems.hub(children=9, actions=20),
        problems.conditional(8, 8, seed=1),
        problems.additive(40, attributes=45),
        random_known_problem(1),
        in_millions(),
    ],
    ids=["hub", "deep", "wide", "known", "millions"],
)
def test_nothing_overflows_or_overlaps(data, visit, tmp_path):
    ucp.make_report(ucp.RegretModel(ucp.Problem.from_dict(data))).save(tmp_path / "page.html")
    assert visit(tmp_path / "page.html").evaluate(FAULTS) == []


def test_saved_answers_are_told_in_order(examples, cli, visit, tmp_path):
    file = shutil.copy(examples / "antidepressants.yaml", tmp_path)
    model = ucp.RegretModel(ucp.load(file))
    interview = ucp.Interview(model, kinds=["gamble"], answers=ucp.AnswerFile.beside(file))
    told = []
    for _ in range(3):
        question = interview.next_question()
        reply = next(iter(question.answers))
        interview.answer(question, reply)
        told.append((question.text, reply, model.minimax_regret().regret))

    cli("report", file, "-o", tmp_path / "page.html")
    page = visit(tmp_path / "page.html")
    assert page.evaluate(FAULTS) == []
    for row, (text, reply, regret) in zip(rows(page, "#answers"), told, strict=True):
        assert text in " ".join(row[0].split())
        assert (row[1], shown(row[2])) == (reply, rounded(regret))

    cli("report", file, "-o", tmp_path / "without.html", "--no-answers")
    assert visit(tmp_path / "without.html").locator("#answers").count() == 0


def test_printing_opens_the_folded_tables(examples, browser, tmp_path):
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    ucp.make_report(model).save(tmp_path / "page.html")
    page = browser.new_page(viewport={"width": 688, "height": 1000})  # A4 within its margins
    page.goto((tmp_path / "page.html").as_uri())
    visible = "document.querySelector('#max-regret').checkVisibility()"
    assert not page.evaluate(visible)
    page.emulate_media(media="print")
    assert page.evaluate(visible)
    assert page.evaluate(FAULTS) == []
