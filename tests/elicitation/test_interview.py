import re
from decimal import Decimal

import numpy as np
import pyomo.core as pyo
import pytest

import ucp_opt as ucp
from benchmarks.problems import additive
from formulations.literal import LiteralModel
from tests.random_problems import random_known_problem, random_problem
from ucp_opt.elicitation.respondents import draw_weights, reply
from ucp_opt.elicitation.scorer import Scorer
from ucp_opt.elicitation.situation import Situation
from ucp_opt.language.statements import parse_statement

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
KINDS = ["tradeoff", "gamble", "actions", "bound", "ratio"]


@pytest.fixture
def model(examples):
    return ucp.RegretModel(ucp.load(examples / "antidepressants.yaml"))


def converse(model, weights, **settings):
    """Answer truthfully to the end, checking on the way that no answer is a foregone conclusion."""
    interview, asked = ucp.Interview(model, max_questions=80, **settings), []
    while question := interview.next_question():
        for answer in question.answers.values():
            (relation,) = model.problem.relations(answer.constraint)
            feasible = model.range(relation.terms)
            assert feasible.low < relation.limit < feasible.high
        interview.answer(question, reply(model.problem, question, weights))
        asked.append(question)
    assert interview.stop_reason == ucp.Stop.THRESHOLD
    return interview, asked


@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS * 2)))
def test_every_kind_reaches_the_threshold_and_bounds_the_loss(seed, kind):
    data = random_problem(
        seed, attributes=2 if kind == "bound" else 3, actions=4, normalize=seed < 5
    )
    model = ucp.RegretModel(ucp.Problem.from_dict(data))
    weights = draw_weights(model, 1, seed)[0]
    interview, asked = converse(model, weights, kinds=[kind], threshold="2%")
    assert all(question.kind == kind for question in asked)
    literal = LiteralModel(data, [saved.constraint for saved in interview.history])
    assert literal.minimax_regret() <= interview.threshold + 1e-6
    truth = dict(zip(model.problem.network.weight_names, weights, strict=True))
    assert literal.violation(truth) < 1e-6
    values, result = literal.expected_utilities(truth), model.minimax_regret()
    assert max(values.values()) - values[result.action] <= result.regret + 1e-6


@pytest.mark.parametrize("kind", KINDS)
def test_the_last_resort_alone_reaches_the_threshold(examples, monkeypatch, kind):
    def unsampled(problem, search, threshold, rng, sampled):
        return Scorer(problem, search, threshold, rng, sampled=False)

    monkeypatch.setattr(Situation._rounds, "__defaults__", (unsampled,))
    model = ucp.RegretModel(ucp.load(examples / "dinner.yaml"))
    assert converse(model, draw_weights(model, 1, 0)[0], kinds=kind)[1]


def test_fine_figures_are_found_where_the_utility_range_can_vanish():
    data = random_problem(151, attributes=3, normalize=False)
    data["weights"] = {"pi": [0, 1e7], "sigma": [-1e7, 1e7]}
    model = ucp.RegretModel(ucp.Problem.from_dict(data))
    converse(model, draw_weights(model, 1, 151)[0], kinds="gamble", threshold="0.1%")


@pytest.mark.parametrize("name", ["antidepressants", "supplier"])
def test_questions_about_outcomes_hold_the_figure_that_they_show(examples, name):
    model = ucp.RegretModel(ucp.load(examples / f"{name}.yaml"))
    for question in ucp.rank_questions(model, kinds="tradeoff,gamble,actions").questions:
        statement = question.answers["A"].constraint
        terms = parse_statement(statement)[0][0].terms
        assert {term.kind for term in terms} <= {"u", "ev"}
        if question.kind != "actions":
            shown = re.findall(r"a chance of (\S+) in 100 ", question.text)
            held = re.findall(r">= ([\d.]+) \*", statement)
            assert [Decimal(percent) / 100 for percent in shown] == list(map(Decimal, held))
            assert all(percent.isdecimal() for percent in shown)
        if question.kind == "tradeoff":
            levels = {pair for term in terms for pair in term.levels}
            varied = {x for x, level in levels if any(y == x and v != level for y, v in levels)}
            assert 1 <= len(varied) <= 2
            assert all(f"{x}: {level}" in question.text for x, level in levels if x in varied)


def test_a_tradeoff_on_amounts_needs_no_gamble_and_hides_what_is_equal():
    model = ucp.RegretModel(ucp.Problem.from_dict(additive(12, 4)))
    question = ucp.Interview(model, "tradeoff").next_question()
    assert "chance" not in question.text
    assert len(set(re.findall(r"x\d", question.text))) == 2


def test_the_default_asks_the_files_questions_and_then_about_outcomes(model):
    interview, kinds = ucp.Interview(model, threshold=0.002), []
    weights = draw_weights(model, 1, 3)[0]
    while question := interview.next_question():
        kinds.append(question.kind)
        assert question.name != "drug_if_it_fails"  # it has one possible answer
        interview.answer(question, reply(model.problem, question, weights))
    assert kinds[0] == "stated"
    assert set(kinds) <= {"stated", "tradeoff", "gamble", "actions"}
    assert interview.stop_reason == ucp.Stop.THRESHOLD


def test_an_answer_that_is_possible_only_as_a_tie_is_not_offered(model):
    term = "pi(nausea | response=yes)"
    known = ucp.Question("known", "?", {"yes": f"{term} >= 0.1", "no": f"{term} <= 0.1"})
    interview = ucp.Interview(model, questions=[known])
    assert interview.next_question() is None
    assert interview.stop_reason == ucp.Stop.EXHAUSTED


def test_undo_restores_the_regret_and_the_question(model):
    interview, before = ucp.Interview(model, "gamble"), model.minimax_regret().regret
    question = interview.next_question()
    assert interview.next_question() is question
    interview.answer(question, "b")
    assert model.constraints["gamble_1"] == question.answers["B"].constraint
    assert interview.undo().name == "gamble_1"
    assert model.minimax_regret().regret == pytest.approx(before)
    assert interview.next_question() == question
    assert interview.undo() is None


def test_a_question_is_chosen_again_once_the_model_has_changed(model):
    interview = ucp.Interview(model, "actions", threshold=0)
    question = interview.next_question()
    model.add("aside", question.answers["A"].constraint)
    assert interview.next_question() != question


def test_skipped_questions_never_return(examples):
    interview = ucp.Interview(ucp.RegretModel(ucp.load(examples / "dinner.yaml")))
    texts = []
    while question := interview.next_question():
        texts.append(re.sub(r"[\d.,]+ in [\d,]+", "", question.text))
        interview.skip(question)
    assert len(texts) == len(set(texts)) > 3
    assert interview.stop_reason == ucp.Stop.EXHAUSTED


@pytest.mark.parametrize("kind", KINDS)
def test_about_the_same_leaves_room_and_never_contradicts(model, kind):
    interview = ucp.Interview(model, kind, max_questions=40)
    question = interview.next_question()
    interview.about_the_same(question)
    (relation,) = model.problem.relations(question.answers[next(iter(question.answers))].constraint)
    left = model.range(relation.terms)
    assert (left.low, left.high) == pytest.approx(relation.limit + np.array([-0.005, 0.005]))
    while question := interview.next_question():
        interview.about_the_same(question)
    assert interview.stop_reason in (ucp.Stop.THRESHOLD, ucp.Stop.EXHAUSTED)


def test_bad_replies_change_nothing(model, tmp_path):
    interview = ucp.Interview(model, answers=tmp_path / "a.yaml")
    questions, before = model.problem.questions, model.constraints
    with pytest.raises(ucp.ConflictError):
        interview.answer(questions["drug_if_it_fails"], "venlafaxine")
    with pytest.raises(ucp.ProblemError, match='no answer "maybe"'):
        interview.answer(questions["nausea_gamble"], "maybe")
    with pytest.raises(ucp.ProblemError, match="cannot be"):
        interview.about_the_same(questions["worth_of_relief"])
    assert (model.constraints, interview.history, list(tmp_path.iterdir())) == (before, (), [])


@pytest.mark.parametrize(
    "settings",
    [
        {"threshold": -1},
        {"threshold": 5},
        {"threshold": "soon"},
        {"strategy": "best"},
        {"seed": -1},
    ],
)
def test_bad_settings_are_refused(model, settings):
    with pytest.raises(ucp.ProblemError, match=next(iter(settings))):
        ucp.Interview(model, **settings)


def test_a_threshold_without_normalization_is_in_the_files_units_or_a_share(examples):
    model = ucp.RegretModel(ucp.load(examples / "supplier.yaml"))
    assert ucp.Interview(model, threshold=5).threshold == 5
    widest = model.range("u(best) - u(worst)").high
    assert ucp.Interview(model, threshold="5%").threshold == pytest.approx(0.05 * widest)


def test_known_utilities_need_no_questions():
    model = ucp.RegretModel(ucp.Problem.from_dict(random_known_problem(1)))
    interview = ucp.Interview(model, threshold=0)
    assert interview.next_question() is None
    assert interview.stop_reason == ucp.Stop.THRESHOLD
    assert ucp.rank_questions(model).questions == ()


def test_integer_variables_of_the_users_own_are_respected():
    model = ucp.RegretModel(ucp.Problem.from_dict(additive(6, 3)))
    block = model.pyomo
    block.high = pyo.Var(domain=pyo.Binary)
    block.gap = pyo.Constraint(expr=pyo.inequality(0, block.pi["x0"] - 0.7 * block.high, 0.1))
    converse(model, np.array([0.75, 0, 0.05, 0, 0.2, 0]), kinds=KINDS)

    # Only the gap between 0.1 and 0.7 makes this question's second answer impossible.
    for name in list(model.constraints):
        model.remove(name)
    answers = {"high": "pi(x0) >= 0.6", "middling": "0.2 <= pi(x0) <= 0.6"}
    question = ucp.Question("how_high", "How much does x0 matter?", answers)
    assert ucp.Interview(model, questions=question).next_question() is None
    block.high.domain = pyo.UnitInterval
    assert ucp.Interview(model, questions=question).next_question() == question


def test_a_strategy_of_ones_own(model):
    class Last:
        def choose(self, situation):
            return situation.candidates()[-1] if situation.model.constraints else "no more"

    assert ucp.Interview(model, strategy=Last()).next_question().name == "placebo_or_venlafaxine"


def test_a_choice_between_actions_names_the_shared_level_that_it_turns_on():
    wine = {
        "parents": ["dish"],
        "order": ["white", "red"],
        "rows": [{"when": {"dish": "steak"}, "order": ["red", "white"]}],
    }
    problem = ucp.Problem(
        attributes={
            "dish": {"order": ["fish", "steak"]},
            "wine": wine,
            "view": {"order": ["sea", "yard"]},
            "music": {"order": ["no", "yes"]},
        },
        actions={
            "inn": {"dish": "steak", "wine": "red", "view": "yard", "music": "no"},
            "pier": {"dish": "steak", "wine": "white", "view": "sea", "music": "no"},
        },
    )
    question = ucp.Interview(ucp.RegretModel(problem), "actions").next_question()
    assert [str(detail) for detail in question.supposed] == ["dish: steak"]
