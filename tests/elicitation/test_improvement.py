import pickle
import random

import pytest

import ucp_opt as ucp
from formulations.literal import Infeasible, LiteralModel
from tests.random_problems import random_problem, random_statement

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

# pi(x) + pi(y) == 1, so with w = pi(x) in [low, high]: MR(X) = 1 - 2 low and MR(Y) = 2 high - 1.
TWO = {
    "attributes": {name: {"values": {"good": 1, "bad": 0}} for name in "xy"},
    "actions": {"X": {"x": "good", "y": "bad"}, "Y": {"x": "bad", "y": "good"}},
}


def at(limit, cost=0.0, term="pi(x)"):
    answers = {"over": f"{term} >= {limit}", "under": f"{term} <= {limit}"}
    return ucp.Question(f"{term} at {limit}", "Over?", answers, cost)


@pytest.fixture
def model():
    return ucp.RegretModel(ucp.Problem.from_dict(TWO))


def test_improvements_worked_by_hand(model):
    ranking = ucp.rank_questions(model, [at(0.9), at(2), at(0.5), at(0.3)])
    assert ranking.minimax_regret == pytest.approx(1)
    assert [q.improvement for q in ranking.questions] == pytest.approx([1, 0.6, 0.2, 0])
    assert ranking.questions[1].answers["over"].minimax_regret == pytest.approx(0.4)
    assert ranking.to_dict()["questions"][3]["answers"]["over"]["minimax_regret"] is None
    assert "only one answer is possible" in str(ranking)
    assert pickle.loads(pickle.dumps(ranking)) == ranking
    assert model.constraints == {}


def test_ties_go_to_the_question_whose_other_answer_helps(model):
    lopsided = ucp.Question("lopsided", "?", {"any": "pi(x) >= 0", "high": "pi(x) >= 0.4"})
    ranking = ucp.rank_questions(model, [at(2), at(0.5, term="sigma(x)"), lopsided])
    assert [q.improvement for q in ranking.questions] == [0, 0, 0]
    assert [q.name for q in ranking.questions] == ["lopsided", "sigma(x) at 0.5", "pi(x) at 2"]


@pytest.mark.parametrize("seed", range(5))
def test_each_answer_leaves_the_regret_of_the_literal_model(seed):
    data, rng = random_problem(seed, attributes=3, actions=3), random.Random(seed)
    question = ucp.Question("q", "?", {name: random_statement(rng, data) for name in "abc"})
    model = ucp.RegretModel(ucp.Problem.from_dict(data))
    for answer in ucp.rank_questions(model, [question]).questions[0].answers.values():
        try:
            expected = pytest.approx(
                LiteralModel(data, [answer.constraint]).minimax_regret(), abs=1e-6
            )
        except Infeasible:
            expected = None
        assert answer.minimax_regret == expected


def test_the_files_questions_come_unless_kinds_are_asked_for(cli, examples):
    path = examples / "antidepressants.yaml"
    own = cli("questions", path, "--json").json["questions"]
    assert {q["name"] for q in own} == set(ucp.load(path).questions)
    generated = cli("questions", path, "--json", "--kinds", "bound,gamble").json["questions"]
    assert {q["kind"] for q in generated} == {"bound", "gamble"}
    assert 'did you mean "gamble"' in cli("questions", path, "--kinds", "gambles").err


@pytest.mark.parametrize(
    ("questions", "message"),
    [
        ([at(0.5), at(0.5)], "two questions are named"),
        (["pi(x) >= 0.5"], "is not a question"),
        ([at(0.5, term="pi(z)")], 'answer "over".*no attribute "z"'),
        ([at(0.5, cost=-1)], "cost"),
        ([ucp.Question("q", "?", {})], "no answers"),
    ],
)
def test_bad_questions_are_refused(model, questions, message):
    with pytest.raises(ucp.ProblemError, match=message):
        ucp.rank_questions(model, questions)


def test_greedy_stops_when_nothing_is_worth_its_cost(model):
    costly = ucp.Interview(model, questions=[at(0.3, cost=0.7)], strategy="greedy")
    assert costly.next_question() is None
    assert costly.stop_reason == ucp.Stop.COST
    cheap = ucp.Interview(model, questions=[at(0.9), at(0.3, cost=0.5)], strategy="greedy")
    assert cheap.next_question() == at(0.3, cost=0.5)


def test_lookahead_sees_two_questions_that_help_only_together():
    # Each action has one attribute at its best, and loses 1 while a rival's weight may be 1.
    # One weight under 0.5 leaves two such rivals. Two leave a regret of 0.5.
    values = {"values": {"good": 1, "bad": 0}}
    actions = {best: {x: "good" if x == best else "bad" for x in "xyz"} for best in "xyz"}
    problem = ucp.Problem(attributes=dict.fromkeys("xyz", values), actions=actions)
    questions = [at(0.5, term="pi(x)"), at(0.5, term="pi(y)")]

    def first(strategy):
        model = ucp.RegretModel(problem)
        return ucp.Interview(model, questions=questions, strategy=strategy).next_question()

    assert first("greedy") is None
    assert first("lookahead") in questions
    assert first("sampling") in questions


@pytest.mark.parametrize("seed", range(5))
def test_what_answers_share_on_a_large_network_changes_no_regret(seed, monkeypatch):
    problem = ucp.Problem.from_dict(random_problem(seed, attributes=4, actions=20))
    with monkeypatch.context() as patched:
        patched.setattr("ucp_opt.regret.search._LARGE", 0)
        model = ucp.RegretModel(problem)
        ranking, after = ucp.rank_questions(model), model.max_regrets().max_regret
    assert after == pytest.approx(ucp.RegretModel(problem).max_regrets().max_regret, abs=1e-7)
    assert ranking.questions or not ranking.minimax_regret
    for answer in (a for question in ranking.questions for a in question.answers.values()):
        cold = ucp.RegretModel(problem)
        cold.add("answer", answer.constraint)
        assert answer.minimax_regret == pytest.approx(cold.minimax_regret().regret, abs=1e-7)
