"""Forms of any age, sent in any order, against a plain list of what should be in force."""

import random
import shutil

import pytest

import ucp_opt as ucp
from tests.web.test_set_up import TABLE
from tests.web.visitors import Tab

JUNK = ["", " ", "-1", "0", "1e308", "1e-320", "1,5", "٣", "<i>", '"', "\\", "a\nb", "\0", "x: [y"]


def in_force(file):
    return [(saved.name, saved.answer) for saved in file.entries() if saved.status != "undone"]


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize(
    ("example", "mistakes"),
    [("flats", "typical"), ("antidepressants", "none")],
)
def test_no_order_of_forms_loses_or_adds_an_answer(serve, examples, tmp_path, example, mistakes):
    for source in examples.glob(f"{example}.*"):
        shutil.copy(source, tmp_path)
    path, rng = tmp_path / f"{example}.yaml", random.Random(example + mistakes)
    file, tab = ucp.AnswerFile.beside(path), Tab(serve(path, "--mistakes", mistakes).url)
    spent, counted = [], 0
    for _ in range(20):
        before, move = in_force(file), rng.choice(["answer"] * 3 + ["verb", "revise", "again"])
        if move == "again" and spent:
            tab.send(*rng.choice(spent))
            assert in_force(file) == before
        elif move == "revise" and before:
            name, answer = rng.choice(before)[0], rng.choice(["A", "B", "about the same", None])
            form = {"reply": name, **({"change": answer} if answer else {"verb": "withdraw"})}
            tab.send(form, "answers")
            if "nothing was changed" in tab.text:
                assert in_force(file) == before
            else:
                expected = [said for each, said in before if each != name] + [answer] * bool(answer)
                assert [said for _, said in in_force(file)] == expected
                spent.append((form, "answers"))
        elif tab.load().asks or before:
            field = "answer" if move == "answer" and tab.asks else "verb"
            value = rng.choice([each for each in tab.values(field) if each != "finer"])
            tab.send(form := tab.form(**{field: value}))
            after = in_force(file)
            if "not saved" in tab.text:
                assert after == before
                continue
            if value == "undo":
                assert after == before[:-1]
            else:
                said = {"skip": "", "same": "about the same"}.get(value, value)
                assert (after[:-1], after[-1][1]) == (before, said)
            spent.append((form, ""))
            counted += 1
        assert tab.response.status_code == 200
    assert counted > 5
    assert tab.load("result").response.status_code == 200


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("seed", range(4))
def test_set_up_takes_any_text_or_says_what_is_wrong(serve, tmp_path, seed):
    (table := tmp_path / "hotels.csv").write_text(TABLE, encoding="utf-8")
    tab, rng = Tab(serve(table).url), random.Random(seed)
    fields = ["title", "unit-1", "use-0", "use-3", "rank-3-0", "most-0", "least-1", "least-2"]
    for _ in range(40):
        tab.press(**{field: rng.choice(JUNK) for field in rng.sample(fields, 3)})
        assert tab.response.status_code == 200
        if table.with_suffix(".yaml").exists():
            assert tab.finish().response.status_code == 200
            break
        assert 'role="alert"' in tab.html
