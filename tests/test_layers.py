"""The architecture: which part may import which, and who may touch FLINT and SymPy's solvers."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import sympy_linearize

ROOT = Path(sympy_linearize.__file__).parent
LAYERS = [
    {"support"},
    {"special"},
    {"algebra"},
    {"elimination"},
    {"jets"},
    {"integration"},
    {"symmetry"},
    {"solutions"},
    {"methods"},
    {"solver"},
    {"families", "equivalence", "partial"},
    {"analysis"},
    {"hints"},
    {"cli", "__init__", "__main__"},
]
LEVEL = {part: level for level, parts in enumerate(LAYERS) for part in parts}
PRIVILEGES = {"flint": "algebra/polynomials/", "sympy.solvers.ode": "hints/", "sympy.integrals": "integration/"}
TREES = {path.relative_to(ROOT): ast.parse(path.read_text(encoding="utf-8")) for path in sorted(ROOT.rglob("*.py"))}
MODULES = {".".join(["sympy_linearize", *path.with_suffix("").parts]).removesuffix(".__init__"): path for path in TREES}


def imported(module, tree):
    """The names that a tree imports anywhere: in functions, and for type checking too."""
    package = ["sympy_linearize", *module.parts[:-1]]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = package[: len(package) + 1 - node.level] if node.level else []
            yield from (".".join(filter(None, [*parent, node.module, alias.name])) for alias in node.names)


def own_imports(module, tree):
    names = (name for name in imported(module, tree) if name.split(".")[0] == "sympy_linearize")
    return {MODULES.get(name) or MODULES[name.rpartition(".")[0]] for name in names}


def layer(module):
    return Path(module.parts[0]).stem


@pytest.mark.parametrize("module", TREES, ids=str)
def test_module_keeps_to_its_layer(module):
    part, tree = layer(module), TREES[module]
    for other in map(layer, own_imports(module, tree)):
        assert other == part or LEVEL[other] < LEVEL[part] or LEVEL[part] == len(LAYERS) - 1, other
    for name in imported(module, tree):
        assert all(module.as_posix().startswith(own) for key, own in PRIVILEGES.items() if name.startswith(key)), name
    calls = {node.attr for node in ast.walk(tree) if isinstance(node, ast.Attribute)}
    assert part in ("integration", "hints") or not calls & {"dsolve", "integrate", "doit"}
    assert not any(isinstance(node, ast.Attribute) and ast.unparse(node) == "sp.simplify" for node in ast.walk(tree))


def test_no_modules_import_each_other_in_a_cycle():
    graph = {module: own_imports(module, tree) for module, tree in TREES.items()}
    order = list(TopologicalSorter(graph).static_order())  # A CycleError names the modules.
    assert order.index(Path("algebra/element.py")) < order.index(Path("algebra/field.py"))


FIRST_SOLUTION = """
import sys, sympy, sympy_linearize
x = sympy.Symbol("x")
y = sympy.Function("y")(x)
sympy.dsolve(y * y.diff(x, 2) + y.diff(x) ** 2)
print(*(name.removeprefix("sympy_linearize.") for name in sys.modules))
"""


def test_a_plain_general_solution_loads_no_more_than_it_needs():
    """Loading is half of a first ``dsolve``. That is the one reason for an import inside a function."""
    loaded = set(subprocess.check_output([sys.executable, "-c", FIRST_SOLUTION], text=True).split())
    unneeded = {
        "integration.linear.named", "methods.reduction", "solutions.fitting", "solutions.gate.walk", "special.bessel",
        "special.classical", "special.elliptic", "special.mathieu", "symmetry.determining",
    }  # fmt: skip
    assert {f"sympy_linearize.{name}" for name in unneeded} <= set(MODULES)
    assert "methods.linearization.method" in loaded and not loaded & unneeded


def test_only_one_module_counts_sympys_calls():
    assert [module.as_posix() for module, tree in TREES.items() if "settrace" in ast.unparse(tree)] == [
        "support/sympy_calls.py"
    ]


def test_a_bug_is_no_decline():
    """These few catch the errors of code that is not ours: SymPy's, mpmath's, NumPy's and that of ``math``."""
    broad = {"TypeError", "ValueError", "Exception"}
    handlers = (
        (m, node) for m, tree in TREES.items() for node in ast.walk(tree) if isinstance(node, ast.ExceptHandler)
    )
    catching = {m.as_posix() for m, node in handlers if broad & set(re.findall(r"\w+", ast.unparse(node.type)))}
    assert catching == {
        "algebra/numeric.py",
        "algebra/parsing.py",
        "solutions/fitting/shooting.py",
        "solver/numbers.py",
        "special/function.py",
        "support/sympy_calls.py",
    }


def test_every_allowance_has_a_name():
    calls = [(module, node) for module, tree in TREES.items() for node in ast.walk(tree) if isinstance(node, ast.Call)]
    allowances = [(m, call.args[1]) for m, call in calls if ast.unparse(call.func) in ("attempt", "attempt_in_sympy")]
    assert allowances and [module for module, work in allowances if isinstance(work, ast.Constant)] == []
