"""The architecture: which part may import which, and who may touch FLINT and SymPy's solvers."""

import ast
from pathlib import Path

import pytest

import sympy_linearize

ROOT = Path(sympy_linearize.__file__).parent
LAYERS = [
    {"errors", "budget", "display"},
    {"algebra"},
    {"elimination"},
    {"jets"},
    {"symmetry"},
    {"integration"},
    {"linearization", "equivalence"},
    {"hints"},
    {"cli", "__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
PRIVILEGES = {"flint": {"algebra"}, "sympy.solvers.ode": {"hints"}, "sympy.integrals": {"integration"}}
MODULES = sorted(path.relative_to(ROOT) for path in ROOT.rglob("*.py"))


def imported(module, tree):
    package = ["sympy_linearize", *module.parts[:-1]]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = package[: len(package) + 1 - node.level] if node.level else []
            yield from (".".join(filter(None, [*parent, node.module, alias.name])) for alias in node.names)


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_module_keeps_to_its_layer(module):
    part, tree = Path(module.parts[0]).stem, ast.parse((ROOT / module).read_text(encoding="utf-8"))
    for name in imported(module, tree):
        if name.startswith("sympy_linearize."):
            assert LEVEL.get(name.split(".")[1], len(LAYERS) - 1) <= LEVEL[part], name
        assert all(part in allowed for prefix, allowed in PRIVILEGES.items() if name.startswith(prefix)), name
    calls = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert part in ("integration", "hints") or not calls & {"dsolve", "integrate", "doit"}
    assert not any(isinstance(node, ast.Attribute) and ast.unparse(node) == "sp.simplify" for node in ast.walk(tree))
