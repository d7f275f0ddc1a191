"""A slip in a call raises the library's own error."""

import pytest

import ucp_opt as ucp


@pytest.mark.parametrize(
    "call",
    [
        ucp.decide,
        ucp.best_outcome,
        ucp.cp_net,
        lambda model: ucp.to_quantified(model, {}),
        lambda model: ucp.check("dinner.yaml"),
        lambda model: ucp.rank_questions("dinner.yaml"),
        lambda model: ucp.export_model(model, None),
        lambda model: ucp.RegretModel(model.problem, options="x"),
        lambda model: ucp.Interview(model).skip(None),
        lambda model: ucp.Interview(model).answer("tradeoff_1", "A"),
        lambda model: model.compare(top="2"),
        lambda model: model.regret_curve("pi(dish) <= 1", steps=2.5),
        lambda model: model.regret_curve(model.pyomo.pi["dish"] <= 1),
        lambda model: model.remove(None),
    ],
)
def test_wrong_types(call, examples):
    with pytest.raises(ucp.ProblemError):
        call(ucp.RegretModel(ucp.load(examples / "dinner.yaml")))
