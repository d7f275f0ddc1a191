"""Imports run one way, between packages and inside them, and private members stay at home."""

import ast
import graphlib
from pathlib import Path

import ucp_opt as ucp

PACKAGE = Path(ucp.__file__).parent
LAYERS = [
    *("base", "network", "language", "definition", "io", "problem", "solvers", "model", "regret"),
    *("plans", "sensitivity", "belief", "engine", "regret_model", "known", "checks", "elicitation"),
    *("export", "report", "web", "cli", "_public", "__main__", "__init__"),
]
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts): ast.parse(path.read_text("utf-8"))
    for path in PACKAGE.rglob("*.py")
}


def layer(module):
    return module.partition(".")[0]


def imports(tree):
    """Every module named anywhere, also inside functions and for type checking."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        else:
            continue
        own = (name.removeprefix("ucp_opt.") for name in names if name.startswith("ucp_opt."))
        yield from (name for name in own if name in MODULES)


def test_a_package_imports_only_from_those_above_it():
    upward = [
        (module, other)
        for module, tree in MODULES.items()
        for other in imports(tree)
        if LAYERS.index(layer(other)) > LAYERS.index(layer(module))
    ]
    assert not upward


def test_no_modules_import_each_other_in_a_circle():
    graph = {module: set(imports(tree)) for module, tree in MODULES.items()}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(MODULES)


def private(name):
    return name.startswith("_") and not name.endswith("__")


def defined(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr


def test_no_private_member_crosses_a_package():
    homes = {}
    for module, tree in MODULES.items():
        for name in filter(private, defined(tree)):
            homes.setdefault(name, set()).add(layer(module))
    crossing = []
    for module, tree in MODULES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                crossing += [(module, alias.name) for alias in node.names if private(alias.name)]
            elif isinstance(node, ast.Attribute) and node.attr in homes:
                inherited = isinstance(node.value, ast.Name) and node.value.id == "self"
                if layer(module) not in homes[node.attr] and not inherited:
                    crossing.append((module, node.attr))
    assert not crossing
