"""Choose among the 406 cars of the 1983 ASA Data Exposition.

Ernesto Ramos and David Donoho collected the data, and the vega_datasets package ships it:
pip install vega_datasets. The preferences are made up.
"""

from vega_datasets import local_data

import ucp_opt as ucp

problem = ucp.Problem(
    title="Which car?",
    attributes={
        "Miles_per_Gallon": {"values": {9: 0, 25: 0.7, 47: 1}},
        "Weight_in_lbs": {"values": {1600: 0.4, 2800: 1, 5200: 0}},
        # A light car is best with a modest engine, and a heavy one needs all the power it can get.
        "Horsepower": {
            "parents": ["Weight_in_lbs"],
            "rows": [
                {"when": {"Weight_in_lbs": 1600}, "values": {46: 0, 100: 1, 230: 0.6}},
                {"when": {"Weight_in_lbs": 2800}, "values": {46: 0, 100: 0.7, 230: 1}},
                {"when": {"Weight_in_lbs": 5200}, "values": {46: 0, 100: 0.3, 230: 1}},
            ],
        },
        "Acceleration": {"values": {8: 1, 15: 0.6, 25: 0}},  # seconds from 0 to 60 mph
        "Origin": {"values": {"Japan": 1, "Europe": 0.8, "USA": 0}},
    },
    # A DataFrame serves where a file would. A warning counts the rows with an empty cell.
    catalog={"file": local_data.cars(), "name": "Name", "missing": "skip"},
    constraints={
        "economy_first": "pi(Miles_per_Gallon) >= pi(Acceleration)",
        "origin_is_minor": "pi(Origin) <= 0.1",
    },
)
model = ucp.RegretModel(problem)
result = model.minimax_regret()
print(result)

print("\nIf fuel economy is at least half of what matters:")
with model.assuming("pi(Miles_per_Gallon) >= 0.5"):
    print(model.minimax_regret())
