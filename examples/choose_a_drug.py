"""Find the safest antidepressant, then see what one more fact about the patient would change."""

from pathlib import Path

import ucp_opt as ucp

problem = ucp.load(Path(__file__).with_name("antidepressants.yaml"))
model = ucp.RegretModel(problem)
print(model.minimax_regret())

print("\nIf this patient dreads nausea even when the drug does nothing:\n")
with model.assuming("pi(nausea | response=no) >= 0.5"):
    print(model.minimax_regret())
