"""SymPy's rows, Pyomo's rows and the solver's matrix are one model."""

import pickle
import random

import pyomo.core as pyo
import pytest
import sympy
from pyomo.repn.standard_repn import generate_standard_repn

import ucp_opt as ucp
from tests.random_problems import random_problem, random_statement
from ucp_opt.regret_model import engine_of

pytestmark = pytest.mark.filterwarnings("ignore::ucp_opt.UCPWarning")

DINNER = ucp.Problem(
    attributes={
        "dish": {"values": {"fish": 1, "steak": 0}},
        "wine": {"parents": ["dish"], "values": {"white": 1, "red": 0}},
    },
    actions={
        "harbour": {"dish": "fish", "wine": "red"},
        "grill": {"dish": "steak", "wine": "white"},
    },
)


def sympy_row(problem, relation):
    """The coefficients and the limit."""
    form = (relation.lhs - relation.rhs).as_coefficients_dict()
    return [*(float(form[w]) for w in problem.symbolic_weights().values()), -float(form[1])]


def pyomo_row(model, constraint):
    m, repn = model.pyomo, generate_standard_repn(constraint.body)
    form = dict(zip(map(id, repn.linear_vars), repn.linear_coefs, strict=True))
    limit = constraint.lb if constraint.ub is None else constraint.ub
    weights = [weight[context] for context in m.pi for weight in (m.pi, m.sigma)]
    return [*(form.get(id(w), 0) for w in weights), limit - repn.constant]


@pytest.mark.parametrize("seed", range(12))
def test_symbolic_rows_pyomo_rows_and_the_matrix_agree(seed):
    data, rng = random_problem(seed, normalize=True), random.Random(seed)
    statements = (random_statement(rng, data) for _ in range(100))
    single = [s for s in statements if s.count("<=") < 2][:5]
    constraints = {f"c{n}": statement for n, statement in enumerate(single)}
    problem = ucp.Problem.from_dict(data | {"constraints": constraints})
    model, width = ucp.RegretModel(problem), problem.network.weight_count
    program = engine_of(model).compiler.program()
    matrix = {
        row.name: (row, dense) for row, dense in zip(program.rows, program.dense(), strict=True)
    }

    for name, statement in (constraints | {"normalization": "u(best) == 1"}).items():
        relation, (row, dense) = problem.symbolic(statement), matrix[name]
        constraint = model.pyomo.component(name) or model.pyomo.stated[name]
        limit = row.upper if relation.rel_op == "<=" else row.lower
        assert sympy_row(problem, relation) == pytest.approx([*dense[:width], limit])
        assert pyomo_row(model, constraint) == pytest.approx([*dense[:width], limit])

    rows = list(model.pyomo.component_data_objects(pyo.Constraint))
    for constraint, dense in zip(rows, program.dense(), strict=True):
        assert pyomo_row(model, constraint)[:-1] == pytest.approx(dense[:width])


@pytest.mark.parametrize("seed", range(12))
def test_symbolic_domination_allows_the_same_weights_as_the_compact_rows(seed):
    problem = ucp.Problem.from_dict(random_problem(seed, attributes=3, normalize=False))
    compact, symbolic = ucp.RegretModel(problem), ucp.RegretModel(problem)
    symbolic.pyomo.domination.deactivate()
    for number, inequality in enumerate(problem.symbolic_domination()):
        assert compact.range(inequality.lhs - inequality.rhs).low >= -1e-7
        symbolic.add(f"row {number}", inequality)

    rng, weights = random.Random(seed), problem.symbolic_weights().values()
    for _ in range(10):
        direction = sum(rng.uniform(-1, 1) * weight for weight in weights)
        assert symbolic.range(direction).high == pytest.approx(compact.range(direction).high)


def test_domination_worked_by_hand():
    pi, _, fish, fish_offset, steak, steak_offset = DINNER.symbolic_weights().values()
    gain = steak_offset - fish_offset
    assert set(DINNER.symbolic_domination("dish")) == {pi >= gain, pi >= gain + steak - fish}
    assert DINNER.symbolic_domination("wine") == []


def test_domination_too_large_to_write_out_is_refused():
    two = {"values": {"a": 1, "b": 0}}
    children = {f"c{n}": two | {"parents": ["hub"]} for n in range(40)}
    with pytest.raises(ucp.ProblemError, match=r"limit.*model\.pyomo"):
        ucp.Problem(attributes={"hub": two, **children}).symbolic_domination()


@pytest.mark.parametrize("seed", range(4))
def test_the_witness_attains_the_symbolic_regret(seed):
    problem = ucp.Problem.from_dict(random_problem(seed))
    result = ucp.RegretModel(problem).minimax_regret()
    for rival in (None, result.adversary):
        regret = problem.symbolic_regret(result.action, rival).subs(result.witness)
        assert float(regret) == pytest.approx(result.regret)


def test_sympy_is_accepted_wherever_a_statement_is():
    pi, ev = DINNER.symbolic("pi(dish)"), DINNER.symbolic("ev(grill)")
    text = "1/4 * pi(dish) + 2 * pi(wine | dish=steak) <= 0.5"
    statement = sympy.Mul(2, pi / 8 + ev, evaluate=False) < sympy.Rational(1, 2)
    problem = ucp.Problem(
        **DINNER.to_dict(),
        constraints={"mine": statement},
        questions={"q": {"answers": {"yes": sympy.Eq(sympy.Symbol("pi(dish)"), 0.5)}}},
    )
    (got,), (wanted,) = problem.relations(problem.constraints["mine"]), problem.relations(text)
    assert (got.coefficients.tolist(), got.limit) == (wanted.coefficients.tolist(), wanted.limit)
    assert problem.questions["q"].answers["yes"].constraint == "pi(dish) == 0.5"


def test_a_conjunction_becomes_a_chain():
    pi, other = DINNER.symbolic("pi(dish)"), DINNER.symbolic("pi(wine | dish=fish)")
    model = ucp.RegretModel(DINNER)
    for statement in (DINNER.symbolic("0.2 <= pi(dish) <= 0.6"), (pi >= 0.2) & (-pi >= -0.6)):
        with model.assuming(statement & (other <= 0.7)):
            ends = model.range(pi).low, model.range(pi).high, model.range(other).high
        assert ends == pytest.approx((0.2, 0.6, 0.7))


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda w: w**2 <= 1, "not linear"),
        (lambda w: w * (w + 1) <= 1, "not linear"),
        (lambda w: sympy.Abs(w) <= 1, "not linear"),
        (lambda w: w <= sympy.Symbol("x"), '"x" is not a term'),
        (lambda w: sympy.Ne(w, 1), "not a statement"),
        (lambda w: (w <= 0.1) | (w >= 0.9), "not a statement"),
        (lambda w: sympy.Le(w, sympy.oo, evaluate=False), "finite"),
        (lambda w: w == 1, "Eq"),
    ],
)
def test_refusals(make, says):
    with pytest.raises(ucp.ProblemError, match=says):
        DINNER.relations(make(DINNER.symbolic("pi(dish)")))


def test_weights_render_and_pickle():
    weight = ucp.Problem(attributes={"a_b 5%": {"values": {1: 1}}}).symbolic("pi(a_b 5%)")
    assert sympy.latex(weight) == r"\pi_{\text{a}\_\text{b 5}\%}"
    assert pickle.loads(pickle.dumps(weight)) == weight
