"""pyAgrum's readers of its own formats, as a script: `python pyagrum_reader.py NET RESULT`.

They get a process of their own, because on a damaged file they write to standard output and
can loop for ever, out of reach of Ctrl-C. The script imports nothing of ucp_opt.
"""

import pickle
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

# A variable's name, its states, its parents and then itself, and a table with an axis for each.
Variable = tuple[str, tuple[str, ...], tuple[str, ...], Any]


def variables_in(net: Any) -> list[Variable]:
    found = []
    for node in sorted(net.nodes()):
        variable, table = net.variable(node), net.cpt(node)
        found.append((variable.name(), variable.labels(), table.names[::-1], table.toarray()))
    return found


def _read(path: str) -> list[Variable] | str:
    """The file's variables, or why it cannot be read."""
    gum, suffix = import_module("pyagrum"), Path(path).suffix.lower()
    try:
        if suffix == ".o3prm" and not hasattr(gum.BayesNet, "loadO3PRM"):
            import_module("pyagrum.prm")
        return variables_in(gum.loadBN(path))
    except Exception as error:  # the readers raise both pyAgrum's types and Python's
        return re.sub(r"^\[pyAgrum\][^:]*: *", "", str(error)).strip().partition("\n")[0]


if __name__ == "__main__":
    Path(sys.argv[2]).write_bytes(pickle.dumps(_read(sys.argv[1])))
