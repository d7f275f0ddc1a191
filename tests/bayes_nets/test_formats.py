"""Each format's reader, on files written by hand from the format's definition.

All hold one net. P(flow=runs) is RUNS[valve][motor], and the parents differ in size, so no
reordering of a table goes unseen.
"""

import itertools
import math
import random

import numpy as np
import pytest

import ucp_opt as ucp
from ucp_opt.io.bayes_nets.reader import from_file

RUNS = np.array([[0.11, 0.12, 0.13], [0.21, 0.22, 0.23]])
ROWS = "0.11 0.89 0.12 0.88 0.13 0.87 0.21 0.79 0.22 0.78 0.23 0.77"

BIF = """// A pump.
network "the pump" { property url = http://example.org/a;  property "it's {odd}; this" ; }
variable valve { type discrete [ 2 ] { open, shut }; property position = (1, 2) ; }
variable motor { /* three; speeds */ type discrete[3] { slow, mid, fast }; }
variable flow { type discrete [ 2 ] { runs, fails }; }
probability ( valve ) { table 0.5, 0.5; }
probability ( motor ) { table .2 3e-1 0.5 ; }
probability ( flow | valve, motor ) {
  (shut, fast) 0.23, 0.77; (open, slow) 0.11, 0.89; (open, mid) 0.12, 0.88;
  (open, fast) 0.13, 0.87; (shut, slow) 0.21, 0.79; (shut, mid) 0.22, 0.78;
}
"""
# In a BIF table the variables count up as digits, in the order of the header.
BIF_TABLE = (
    BIF[: BIF.index("probability ( flow")].replace("{ open, shut }", '{ "open" "shut" }')
    + 'probability ( "flow" "valve" "motor" ) {\n'
    + "table 0.11 0.12 0.13 0.21 0.22 0.23 0.89 0.88 0.87 0.79 0.78 0.77; }"
)
XMLBIF = f"""<?xml version="1.0"?>
<!DOCTYPE BIF [ <!ELEMENT BIF ( NETWORK )*> <!ATTLIST BIF VERSION CDATA #REQUIRED> ]>
<BIF VERSION="0.3"><NETWORK><NAME>pump</NAME>
<VARIABLE TYPE="nature"><NAME>valve</NAME><OUTCOME>open</OUTCOME><OUTCOME>shut</OUTCOME></VARIABLE>
<VARIABLE><NAME>motor</NAME>
  <OUTCOME>slow</OUTCOME><OUTCOME>mid</OUTCOME><OUTCOME>fast</OUTCOME></VARIABLE>
<VARIABLE><NAME>flow</NAME><OUTCOME>runs</OUTCOME><OUTCOME>fails</OUTCOME></VARIABLE>
<DEFINITION><FOR>valve</FOR><TABLE>0.5 0.5</TABLE></DEFINITION>
<DEFINITION><FOR>motor</FOR><TABLE>0.2 0.3 0.5</TABLE></DEFINITION>
<DEFINITION><FOR>flow</FOR><GIVEN>valve</GIVEN><GIVEN>motor</GIVEN>
  <TABLE>{ROWS}</TABLE></DEFINITION>
</NETWORK></BIF>
"""
FLOW = f"""<cpt id="flow"><state id="runs"/><state id="fails"/><parents>valve motor</parents>
<probabilities>{ROWS}</probabilities></cpt>"""
XDSL = f"""<?xml version="1.0" encoding="UTF-8"?>
<smile version="1.0" id="pump"><nodes>
<cpt id="valve"><state id="open"/><state id="shut"/><probabilities>0.5 0.5</probabilities></cpt>
<cpt id="motor"><state id="slow"/><state id="mid"/><state id="fast"/>
<probabilities>0.2 0.3 0.5</probabilities></cpt>
{FLOW}
</nodes><extensions><genie version="1.0" app="GeNIe 4.0"></genie></extensions></smile>
"""
DSL_FLOW = f"""TYPE = CPT; PARENTS = (valve, motor);
  DEFINITION = {{ NAMESTATES = (runs, fails); PROBABILITIES = ({ROWS.replace(" ", ", ")}); }};"""
DSL = f"""net pump {{
HEADER = {{ ID = pump; COMMENT = "a {{pump}}; no more"; }};
node valve {{ TYPE = CPT; PARENTS = ();
  DEFINITION = {{ NAMESTATES = (open, shut); PROBABILITIES = (0.5, 0.5); }}; }};
submodel drive {{ node motor {{ TYPE = CPT; PARENTS = ();
  DEFINITION = {{ NAMESTATES = (slow, mid, fast); PROBABILITIES = (0.2, 0.3, 0.5); }}; }}; }};
node flow {{ {DSL_FLOW} }};
OBSERVATION_COST = {{ node valve {{ PARENTS = (); COSTS = (0.0); }}; }};
}};
"""
HUGIN = """net { node_size = (80 40); }
node valve { label = "100% sure;"; states = ("open" "shut"); }
discrete node motor { states = ("slow" "mid" "fast"); }
node flow { states = ("runs" "fails"); }
potential (valve) { data = ( 0.5 0.5 ); }
potential (motor |) { data = ( 0.2 0.3 0.5 ); }
potential (flow | valve motor) {
  data = (((0.11 0.89) (0.12 0.88) (0.13 0.87))  % valve="open
          ((0.21 0.79) (0.22 0.78) (0.23 0.77)));
}
"""
# The tables need not come in the order of their variables.
UAI = f"BAYES\n3\n2 3 2\n3\n1 1\n1 0\n3 0 1 2\n\n3\n0.2 0.3 0.5\n2\n0.5 0.5\n12\n{ROWS}\n"
FILES = {
    "pump.bif": BIF,
    "table.bif": BIF_TABLE,
    "default.bif": BIF.replace("(shut, fast)", "default"),
    "pump.bifxml": XMLBIF,
    "lenient.xml": XMLBIF.replace("<NAME>pump", "<!- one dash ->\n<NAME>this & that"),
    "pump.xdsl": XDSL,
    "pump.dsl": DSL,
    "pump.net": HUGIN,
    "class.net": "class pump {" + HUGIN.partition("\n")[2] + "}",
    "pump.uai": UAI,
}


@pytest.fixture
def read(tmp_path):
    def read(name, text, encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding)
        return from_file(tmp_path / name)

    return read


def assert_is_the_pump(net):
    valve, motor, flow = (net.names.index(n) if n in net.names else v for v, n in NAMES)
    assert net.tables[motor].table.tolist() == [0.2, 0.3, 0.5]
    assert net.tables[flow].spread((valve, motor, flow))[..., 0] == pytest.approx(RUNS, abs=1e-15)


NAMES = list(enumerate(["valve", "motor", "flow"]))


@pytest.mark.parametrize("name", FILES)
def test_tables_are_read_in_the_order_of_their_format(read, name):
    assert_is_the_pump(read(name, FILES[name]))
    assert_is_the_pump(read(name, FILES[name].replace("\n", "\r\n"), "utf-8-sig"))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(("new", "message"), [("0.77 0.3", "too many"), ("", "too few")])
def test_a_wrong_number_of_probabilities_is_refused(read, name, new, message):
    with pytest.raises(ucp.ProblemError, match=f"{name}.*{message} probabilities"):
        read(name, FILES[name].replace("0.77", new))


@pytest.mark.parametrize("name", ["pump.bif", "pump.bifxml", "pump.xdsl", "pump.dsl", "pump.net"])
@pytest.mark.parametrize("state", ["lo/mid", "<5", ">=7.5", "élevé", "12+", "0.5", "table"])
def test_states_keep_every_character(read, name, state):
    written = state.replace("<", "&lt;") if "x" in name else state
    assert read(name, FILES[name].replace("slow", written)).states[1] == (state, "mid", "fast")


@pytest.mark.parametrize("state", ["very slow", "(5_10]", "a|b"])
def test_bif_states_may_hold_spaces_and_brackets(read, state):
    net = read("pump.bif", BIF.replace("slow", state))
    assert net.states[1][0] == state
    assert_is_the_pump(net)


def test_xml_in_its_declared_encoding(read):
    text = XDSL.replace("UTF-8", "ISO-8859-2").replace("slow", "łagodny")
    assert read("pump.xdsl", text, "iso-8859-2").states[1][0] == "łagodny"


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("suffix", ["bif", "bifxml", "xdsl", "dsl", "net", "uai"])
def test_files_that_agrum_wrote(tmp_path, suffix):
    gum = pytest.importorskip("pyagrum")
    net = gum.fastBN("valve{open|shut};motor{slow|mid|fast};valve->flow{runs|fails}<-motor")
    net.cpt("motor").fillWith([0.2, 0.3, 0.5])
    for (valve, motor), p in np.ndenumerate(RUNS):
        net.cpt("flow")[{"valve": valve, "motor": motor}] = [p, 1 - p]
    gum.saveBN(net, str(tmp_path / f"pump.{suffix}"))
    assert_is_the_pump(from_file(tmp_path / f"pump.{suffix}"))


def test_a_guess_at_the_writer_is_spoken(read):
    with pytest.warns(ucp.UCPWarning, match="like aGrUM's"):
        read("pump.uai", UAI.replace("1 1\n1 0\n3 0 1 2", "1 1   # b\n1 0   # a\n3 0 1 2   # c"))
    with pytest.warns(ucp.UCPWarning, match="Other versions may differ"):
        read("pump.xdsl", XDSL.replace("GeNIe 4.0", "aGrUM 4.0.1"))
    assert_is_the_pump(read("pump.uai", UAI.replace("3 0 1 2", "3 0 1 2   # flow")))


def test_a_genie_node_is_found_by_its_name_or_its_identifier(read):
    titles = {"valve": "Main valve", "motor": "Part", "flow": "Part"}
    nodes = "".join(f'<node id="{n}"><name>{title}</name></node>' for n, title in titles.items())
    net = read("pump.xdsl", XDSL.replace("</genie>", nodes + "</genie>"))
    assert net.names == ("Main valve", "motor", "flow")
    assert net.variable("Main valve") == net.variable("valve") == 0


def test_deterministic_nodes(read):
    results = "runs runs fails fails runs fails"
    node = FLOW.replace("cpt", "deterministic").replace("probabilities", "resultingstates")
    net = read("pump.xdsl", XDSL.replace(FLOW, node.replace(ROWS, results)))
    assert net.tables[2].table[..., 0].tolist() == [[1, 1, 0], [0, 1, 0]]


# For each state of each parent, the chance that it causes a high, low or no flow.
BY_VALVE = [(0, 0, 1), (0.5, 0.3, 0.2)]
BY_MOTOR = [(0, 0, 1), (0.1, 0.6, 0.3), (0.7, 0.2, 0.1)]
LEAK = (0.01, 0.04, 0.95)
STRENGTHS = "1 0 1 2 0"
PARAMETERS = " ".join(map(str, np.ravel([*BY_VALVE[::-1], *BY_MOTOR[1:], BY_MOTOR[0], LEAK])))
NOISY = {
    "noisy.xdsl": XDSL.replace(
        FLOW,
        '<noisymax id="flow"><state id="high"/><state id="low"/><state id="none"/>'
        f"<parents>valve motor</parents><strengths>{STRENGTHS}</strengths>"
        f"<parameters>{PARAMETERS}</parameters></noisymax>",
    ),
    "noisy.dsl": DSL.replace(
        DSL_FLOW,
        "TYPE = NOISY_MAX; PARENTS = (valve, motor); DEFINITION = { NAMESTATES = (high, low, none);"
        f" STRENGTHS = ({STRENGTHS}); PROBABILITIES = ({PARAMETERS}); }};",
    ),
}


@pytest.mark.parametrize("name", NOISY)
def test_a_noisy_max_is_the_strongest_of_independent_causes(read, name):
    expected = np.zeros((2, 3, 3))
    for valve, motor in np.ndindex(2, 3):
        causes = (BY_VALVE[valve], BY_MOTOR[motor], LEAK)
        for effects in itertools.product(range(3), repeat=3):
            chance = math.prod(cause[n] for cause, n in zip(causes, effects, strict=True))
            expected[valve, motor, min(effects)] += chance
    assert read(name, NOISY[name]).tables[2].table == pytest.approx(expected, abs=1e-15)


def test_other_nodes_are_left_out_aloud(read):
    gain = '<utility id="gain"><parents>flow</parents><utilities>1 0</utilities></utility>'
    with pytest.warns(ucp.UCPWarning, match=r"left out: gain \(utility\)"):
        assert_is_the_pump(read("pump.xdsl", XDSL.replace(FLOW, FLOW + gain)))


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("pump.bif", "(open, mid)", "(open, slow)", r"bif:9: the row \(open, slow\) .* twice"),
        ("pump.bif", "(open, mid)", "(open, med)", 'bif:9: motor has no state "med"'),
        ("pump.bif", "(open, mid)", "(open)", "too few states"),
        ("pump.bif", "discrete[3]", "discrete[4]", "bif:4: .*too few states"),
        ("pump.bif", "0.12,", "nan,", '"nan", which is not a probability'),
        ("pump.bif", "| valve,", "| valv,", 'bif:8: .*did you mean "valve"'),
        ("pump.bif", "probability ( valve ) { table 0.5, 0.5; }", "", "no probabilities for valve"),
        ("pump.bifxml", '"nature"', '"decision"', "a decision node cannot be read"),
        ("pump.bifxml", "<!ELEMENT", '<!ENTITY a "b"> <!ELEMENT', "XML entities"),
        ("pump.xdsl", "</nodes>", "", "damaged"),
        ("pump.xdsl", "</nodes>", '</nodes><dynamic numslices="3"/>', "dynamic"),
        ("noisy.xdsl", STRENGTHS, "1 0 1 1 0", 'each state of "motor" once'),
        ("noisy.xdsl", "0.0 0.0 1.0", "0.0 0.5 0.5", 'must leave "flow" at "none"'),
        ("noisy.dsl", "0.95", "0.5", "dsl:7: .*does not add up"),
        ("pump.net", "discrete node", "continuous node", "a continuous node cannot"),
        ("pump.net", "data = ( 0.5 0.5 );", "", 'net:5: .*no "data"'),
        ("pump.uai", "BAYES", "MARKOV", "Markov"),
        ("pump.uai", "2 3 2", "2 999999999 2", "the limit"),
        ("pump.uai", "3 0 1 2", "3 0 7 2", 'no variable "7"'),
    ],
)
def test_mistakes_are_refused_with_their_place(read, name, old, new, message):
    with pytest.raises(ucp.ProblemError, match=message):
        read(name, (FILES | NOISY)[name].replace(old, new))


def test_a_small_file_cannot_ask_for_a_huge_table(read):
    names = [f"v{n}" for n in range(29)]
    text = "".join(f"variable {name} {{ type discrete [2] {{ a, b }}; }}" for name in names)
    with pytest.raises(ucp.ProblemError, match="the limit"):
        read("wide.bif", f"{text} probability ({' '.join(names)}) {{ default 1 0; }}")


@pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")
@pytest.mark.parametrize("name", FILES | NOISY)
def test_damaged_files_are_read_or_refused(read, name):
    rng, refused = random.Random(name), 0
    pieces = [*'{}();,|"=<>%#*-0 \n', "", "//", "/*", "1e999", "table", "node", "é"]
    for _ in range(150):
        text = (FILES | NOISY)[name]
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 1, 8]) :]
        try:
            net = read(name, text)
        except ucp.ProblemError:
            refused += 1
        else:
            assert all(np.allclose(factor.table.sum(axis=-1), 1) for factor in net.tables)
    assert refused > 50
