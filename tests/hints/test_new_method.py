"""The manual's example of adding a hint, run as it is printed there."""

import re
import sys
import textwrap
from pathlib import Path
from types import ModuleType

import pytest
from notation import C1, C2, SQUARE, as_list, initial, x, y, y1, y2
from sympy import Eq, S, classify_ode, dsolve, sqrt

from sympy_linearize import check_solution, register, unregister
from sympy_linearize.hints import registry
from sympy_linearize.hints.solvers import LinearizableSolver, MethodSolver


@pytest.fixture
def add_solver():
    before = list(registry.SOLVERS)

    def add(solver):
        registry.SOLVERS.append(solver)
        register()

    yield add
    unregister()
    registry.SOLVERS[:] = before
    register()


@pytest.fixture
def _by_slope(add_solver, monkeypatch):
    page = (Path(__file__).parents[2] / "doc" / "internals.rst").read_text(encoding="utf-8")
    method, entry = map(textwrap.dedent, re.findall(r"code-block:: python\n\n((?:(?:   .*)?\n)+)", page))
    module = ModuleType("sympy_linearize.slope.method")
    exec(method.replace("from ..", "from sympy_linearize."), vars(module))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    add_solver(eval(entry.strip(), {"MethodSolver": MethodSolver}))


@pytest.mark.usefixtures("_by_slope")
def test_a_new_method_is_classified_and_answers():
    eq = y2 + y1**4
    assert classify_ode(eq)[0] == "slope_as_parameter" and "slope_as_parameter" not in classify_ode(y2 + y * y1**4)
    assert dsolve(eq) == dsolve(eq, hint="slope_as_parameter")
    assert check_solution(eq, dsolve(eq), general=True)


@pytest.mark.usefixtures("_by_slope")
def test_a_new_method_meets_data_without_knowing_of_them():
    (found,) = as_list(dsolve(y2 + y1**4, ics=initial(0, 1)))
    expected = ((3 * x + 1) ** (S(2) / 3) - 1) / 2
    assert found.lhs == y and abs((found.rhs - expected).subs(x, 2).evalf()) < 1e-12


def test_a_subclass_of_the_linearizing_solver_is_a_hint(add_solver):
    class Again(LinearizableSolver):
        hint, kind, lowest_order = "again", "point", 2

    add_solver(Again)
    assert dsolve(SQUARE, hint="again") == [Eq(y, -sqrt(C1 + C2 * x)), Eq(y, sqrt(C1 + C2 * x))]
