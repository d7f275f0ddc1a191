import copy
from concurrent.futures import ThreadPoolExecutor

import pytest

import ucp_opt as ucp

DINNER = {
    "attributes": {
        "dish": {"values": {"fish": 1, "pasta": 0.5, "steak": 0}},
        "wine": {"values": {"white": 1, "red": 0}},
    },
    "actions": {
        "harbour": {"dish": "fish", "wine": "red"},
        "grill": {"dish": {"steak": 0.8, "fish": 0.2}, "wine": "white"},
    },
}
STATEMENTS = {
    "actions": "ev(harbour) >= ev(grill)",
    "outcomes": "u(dish=fish, wine=red) >= u(dish=steak, wine=white)",
    "best": "u(best, wine=red) >= u(dish=steak, wine=white)",
    "weight": "pi(dish) >= 0.6",
}


def model_of(data):
    return ucp.RegretModel(ucp.Problem.from_dict(data))


def question(name, statement):
    return ucp.Question(name, f"{name}?", {"yes": statement, "no": statement.replace(">=", "<=")})


@pytest.fixture
def answers(tmp_path):
    file = ucp.AnswerFile.beside(tmp_path / "dinner.yaml")
    interview = ucp.Interview(model_of(DINNER), answers=file)
    for name, statement in STATEMENTS.items():
        interview.answer(question(name, statement), "yes")
    return file


def test_answers_are_saved_with_their_questions_and_applied_once(answers):
    assert answers.path.name == "dinner.answers.yaml"
    assert [(e.text, e.answer) for e in answers.entries()] == [(f"{n}?", "yes") for n in STATEMENTS]
    model = model_of(DINNER)
    assert answers.apply(model) == list(STATEMENTS)
    assert answers.apply(model) == []
    assert model.constraints == STATEMENTS


def test_undo_after_resuming_deletes_nothing(answers):
    interview = ucp.Interview(model_of(DINNER), answers=answers)
    interview.undo()
    interview.answer(question("weight", STATEMENTS["weight"]), "no")
    last = [(e.name, e.status) for e in answers.entries()[-2:]]
    assert last == [("weight", "undone"), ("weight_2", "answered")]
    assert answers.apply(model_of(DINNER)) == ["actions", "outcomes", "best", "weight_2"]


def test_skips_are_remembered(tmp_path):
    first = ucp.Interview(model_of(DINNER), answers=tmp_path / "a.json")
    first.skip(skipped := first.next_question())
    again = ucp.Interview(model_of(DINNER), answers=tmp_path / "a.json")
    assert again.next_question().name != skipped.name


def reorder(data):
    data["attributes"] = dict(reversed(data["attributes"].items()))
    data["attributes"]["dish"]["values"] = {"steak": 10, "pasta": 20, "fish": 30}
    data["actions"] = {"new": {"dish": "pasta", "wine": "red"}, **data["actions"]}


@pytest.mark.parametrize(
    ("edit", "void"),
    [
        (lambda d: d["actions"]["grill"].update(dish={"steak": 0.7, "fish": 0.3}), ["actions"]),
        (lambda d: d["actions"].update(bistro=d["actions"].pop("grill")), ["actions"]),
        (lambda d: d["attributes"]["dish"]["values"].update(pasta=0.6), ["weight"]),
        (lambda d: d["attributes"]["dish"]["values"].update(pasta=1.1), ["best", "weight"]),
        (lambda d: d.update(normalize=False), ["weight"]),
        (lambda d: d.update(constraints={"cap": "pi(dish) <= 0.58"}), ["weight"]),
    ],
)
def test_an_edit_voids_just_the_answers_whose_meaning_it_changes(answers, edit, void):
    data, before = copy.deepcopy(DINNER), answers.path.read_bytes()
    edit(data)
    with pytest.warns(ucp.UCPWarning, match=r"answers.yaml:\d+: .* no longer applies") as caught:
        applied = answers.apply(model_of(data))
    assert applied == [name for name in STATEMENTS if name not in void]
    assert len(caught) == len(void)
    assert answers.path.read_bytes() == before


@pytest.mark.filterwarnings("error")
def test_reordering_and_a_clash_of_names_void_nothing(answers):
    data = copy.deepcopy(DINNER) | {"constraints": {"weight": "pi(wine) >= 0.1"}}
    reorder(data)
    assert answers.apply(model_of(data)) == ["actions", "outcomes", "best", "weight_saved"]


def test_void_answers_outlast_further_saving(answers):
    with pytest.warns(ucp.UCPWarning):
        interview = ucp.Interview(model_of(DINNER | {"normalize": False}), answers=answers)
    interview.answer(question("more", "pi(dish) >= 2 * pi(wine)"), "yes")
    assert answers.apply(model_of(DINNER)) == [*STATEMENTS, "more"]


def test_a_corrected_question_voids_its_old_answer(answers):
    corrected = {"weight": {"answers": {"yes": "pi(dish) >= 0.7", "no": "pi(dish) <= 0.7"}}}
    with pytest.warns(ucp.UCPWarning, match="another statement"):
        assert "weight" not in answers.apply(model_of(DINNER | {"questions": corrected}))


def test_interviews_at_once_lose_nothing(tmp_path):
    path = tmp_path / "both.yaml"
    interviews = [ucp.Interview(model_of(DINNER), answers=path) for _ in range(4)]

    def skip_many(interview):
        for _ in range(6):
            interview.skip(question("same_name", "pi(dish) >= 0.5"))

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(skip_many, interviews))
    mine = interviews[0].undo()
    entries = ucp.AnswerFile(path).entries()
    assert len({entry.name for entry in entries}) == 24
    assert [entry.name for entry in entries if entry.status == "undone"] == [mine.name]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("attributes: {}", "not an answers file"),
        ("Format: 2\nAnswers: []", "Upgrade"),
        ("answers: 3", "must be a list"),
        ("answers:\n- {name: a}", ":2: .*no constraint"),
        ("answers:\n- {name: a, status: gone}", "status"),
        ("answers:\n- {name: a, constrain: x}", 'did you mean "constraint"'),
    ],
)
def test_a_damaged_file_is_reported_and_left_alone(tmp_path, text, message):
    path = tmp_path / "a.yaml"
    interview = ucp.Interview(model_of(DINNER), answers=path)
    path.write_text(text)
    with pytest.raises(ucp.ProblemError, match=message):
        interview.answer(question("weight", STATEMENTS["weight"]), "yes")
    assert path.read_text() == text
    assert interview.model.constraints == {}


def test_an_answer_written_by_hand_keeps_its_constraint(examples, tmp_path):
    entry = "{name: said, kind: tradeoff, answer: A, constraint: 'pi(dish) <= 0.6'}"
    (tmp_path / "a.yaml").write_text(f"answers:\n- {entry}")
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    ucp.AnswerFile(tmp_path / "a.yaml").apply(model)
    assert model.constraints["said"] == "pi(dish) <= 0.6"
