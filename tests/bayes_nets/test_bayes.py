import pickle

import pytest

import ucp_opt as ucp
from formulations.literal import LiteralModel
from tests import enumeration
from tests.random_nets import distribution, random_bayes_problem

# Rain makes the grass wet, and so does the sprinkler. Dry grass rules both out.
GARDEN = """
network garden {}
variable rain { type discrete [ 2 ] { yes, no }; }
variable sprinkler { type discrete [ 2 ] { on, off }; }
variable grass { type discrete [ 2 ] { wet, dry }; }
probability ( rain ) { table 0.3, 0.7; }
probability ( sprinkler | rain ) { (yes) 0.1, 0.9; (no) 0.6, 0.4; }
probability ( grass | rain, sprinkler ) {
  (yes, on) 1, 0; (yes, off) 1, 0; (no, on) 1, 0; (no, off) 0, 1;
}
"""
PROBLEM = """\
bayes_net: {file: garden.bif, evidence: {}}
attributes:
  rain: {utilities: {no: 1, yes: 0}}
  grass: {utilities: {wet: 10, dry: 0}}
actions:
  wait: {}
  water: {sprinkler: on}
"""


@pytest.fixture
def gum():
    return pytest.importorskip("pyagrum")


@pytest.fixture
def garden(tmp_path, gum):
    def load(old="", new=""):
        (tmp_path / "garden.bif").write_text(GARDEN.replace(old, new))
        (tmp_path / "garden.yaml").write_text(PROBLEM.replace(old, new))
        return ucp.load(tmp_path / "garden.yaml")

    return load


def worth(problem):
    return ucp.decide(problem, all_actions=True).expected_utility


@pytest.mark.parametrize("seed", range(20))
def test_expected_utilities_equal_those_of_enumeration(seed):
    data = random_bayes_problem(seed)
    problem = ucp.Problem.from_dict(data)
    level = problem.network.attributes[problem.network.position("x2")].levels[-1]
    weights = problem.network.layout.bounds()[0]
    for action, value in worth(problem).items():
        plain, conditional = (
            sum(
                p * enumeration.utility(data, world)
                for p, world in distribution(data, action, given)
            )
            for given in ({}, {"x2": level})
        )
        assert value == pytest.approx(plain, abs=1e-12)
        assert problem.linear(f"ev({action} | x2={level})").at(weights) == pytest.approx(
            conditional
        )


def test_an_intervention_is_not_an_observation_and_files_keep_their_digits(garden):
    # Watering leaves the chance of rain at 0.3. Single precision would show in the eighth digit.
    assert worth(garden()) == pytest.approx({"wait": 0.7 + 7.2, "water": 10.7}, abs=1e-13)


def test_evidence_is_weighed_after_the_intervention(garden):
    problem = garden("evidence: {}", "evidence: {grass: wet}")
    assert worth(problem) == pytest.approx({"wait": 10 + 0.42 / 0.72, "water": 10.7})


@pytest.mark.parametrize("suffix", ["bifxml", "net", "xdsl", "dsl"])
def test_other_formats(garden, gum, tmp_path, suffix):
    expected = worth(garden())
    gum.saveBN(gum.loadBN(str(tmp_path / "garden.bif")), str(tmp_path / f"garden.{suffix}"))
    assert worth(garden("garden.bif", f"garden.{suffix}")) == pytest.approx(expected)


def test_pyagrum_objects_are_copied_and_can_be_saved(garden, gum, tmp_path):
    attributes = garden().to_dict()["attributes"]
    here = gum.loadBN(str(tmp_path / "garden.bif"))
    desert = gum.BayesNet(here)
    desert.cpt("rain").fillWith([0, 1])
    problem = ucp.Problem(attributes=attributes, actions={"stay": here, "move": desert})
    here.cpt("rain").fillWith([1, 0])
    assert worth(problem) == pytest.approx({"stay": 7.9, "move": 7})
    problem.save(tmp_path / "saved.yaml")
    assert ucp.load(tmp_path / "saved.yaml") == problem


def test_a_saved_problem_finds_its_net_from_another_folder(garden, tmp_path):
    problem = garden()
    (tmp_path / "copy").mkdir()
    problem.save(tmp_path / "copy" / "garden.yaml")
    assert "../garden.bif" in (tmp_path / "copy" / "garden.yaml").read_text()
    assert ucp.load(tmp_path / "copy" / "garden.yaml") == problem
    assert worth(pickle.loads(pickle.dumps(problem))) == worth(problem)


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("seed", range(4))
def test_regret_works_on_these_actions(seed):
    data = random_bayes_problem(seed)
    problem, _ = ucp.to_normalized(ucp.Problem.from_dict(data))
    listed = problem.to_dict()
    del listed["bayes_net"]
    listed["actions"] = {
        action: [
            {"p": p, "outcome": {name: world[name] for name in data["attributes"]}}
            for p, world in distribution(data, action)
        ]
        for action in data["actions"]
    }
    expected = LiteralModel(listed).minimax_regret()
    assert ucp.RegretModel(problem).minimax_regret().regret == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("evidence: {}", "evidence: {grass: dry, rain: yes}", r"yaml:1: .*0 in the Bayes net"),
        ("evidence: {}", "evidence: {grass: dry}", r'yaml:7: action "water".*sets sprinkler=on'),
        ("evidence: {}", "evidence: {sprinkler: off}", r'yaml:7: action "water".*probability 0'),
        ("evidence: {}", "evidense: {}", 'did you mean "evidence"'),
        ("sprinkler: on", "sprinkler: full", r'yaml:7: .*no state "full" \(its states: on, off'),
        ("sprinkler: on", "sprinkle: on", 'did you mean "sprinkler"'),
        ("{sprinkler: on}", "[{p: 1, outcome: {}}]", "list of branches"),
        ("wet: 10", "damp: 10", r"levels \(damp, dry\) are not its states .*\(wet, dry\)"),
        ("  grass: {", "  lawn: {", 'no variable "lawn"'),
        ("garden.bif", "gardens.bif", "no such file"),
        ("garden.bif", "garden.pkl", "must end in one of"),
        ("network garden", "notwork", 'garden.bif:2: expected "network"'),
        ("(no) 0.6, 0.4;", "", "sprinkler given rain=no add up to 0"),
    ],
)
def test_mistakes_are_refused_clearly(garden, old, new, message):
    with pytest.raises(ucp.ProblemError, match=message):
        garden(old, new)


def test_a_reader_that_takes_too_long_is_stopped(garden, monkeypatch, tmp_path):
    (tmp_path / "garden.o3prm").write_text("class garden {}")
    monkeypatch.setattr("ucp_opt.base.limits.BAYES_NET_SECONDS", 0)
    with pytest.raises(ucp.ProblemError, match="had not finished"):
        garden("garden.bif", "garden.o3prm")


def test_a_damaged_file_in_a_format_of_agrum_is_refused(garden, tmp_path):
    (tmp_path / "garden.jgum").write_text("notwork")
    with pytest.raises(ucp.ProblemError, match="pyAgrum cannot read"):
        garden("garden.bif", "garden.jgum")


def test_an_impossible_condition_is_refused(garden):
    with pytest.raises(ucp.ProblemError, match="never leads to grass=dry"):
        garden().linear("ev(water | grass=dry)")
    with pytest.raises(ucp.ProblemError, match="never leads to rain=no"):
        garden("evidence: {}", "evidence: {rain: yes}").linear("ev(wait | rain=no)")


COIN = {"states": ["heads", "tails"], "table": [0.5, 0.5]}


def on_coins(variables, **evidence):
    return ucp.Problem(
        attributes={"coin": {"utilities": {"heads": 1, "tails": 0}}},
        bayes_net={"variables": variables, "evidence": evidence},
        actions={"look": {}},
    )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"table": [0.5, 0.2, 0.3]}, "a probability for each state"),
        ({"table": [1.5, -0.5]}, "between 0 and 1"),
        ({"states": []}, 'needs "states"'),
        ({"states": ["heads", "heads"]}, "repeats"),
        ({"parents": ["coin"], "table": [[1, 0], [0, 1]]}, "cycle"),
    ],
)
def test_mistakes_in_a_written_net_are_refused(change, message):
    with pytest.raises(ucp.ProblemError, match=message):
        on_coins({"coin": COIN | change})


def test_very_unlikely_evidence_is_not_impossible():
    sign = {"states": ["seen", "not"], "parents": ["coin"], "table": [[1e-9, 1], [1e-9, 1]]}
    signs = {f"sign{n}": sign for n in range(60)}
    problem = on_coins({"coin": COIN, **signs}, **dict.fromkeys(signs, "seen"))
    assert worth(problem) == pytest.approx({"look": 0.5})


def test_an_influence_diagram_decides_among_the_allowed_actions(garden):
    data = garden().to_dict()
    data["actions"]["drain"] = {"sprinkler": "off"}
    data |= {"columns": {"cost": {"wait": 0, "water": 9, "drain": 1}}, "require": {"a": "cost < 5"}}
    diagram = ucp.influence_diagram(ucp.Problem.from_dict(data))
    assert diagram.variableFromName("action").labels() == ("wait", "drain")
    with pytest.raises(ucp.ProblemError, match="choose: several"):
        ucp.influence_diagram(ucp.Problem.from_dict(data | {"choose": "several"}))
