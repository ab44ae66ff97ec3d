"""Envelopes, and the other solutions of the first order that no value of the constant gives."""

import pytest
import sympy as sp
from notation import a, b, f, x, y, y1
from sympy import Eq, checkodesol, sqrt

from sympy_linearize import solve_ode

EXAMPLES = {
    "parabola": (y - x * y1 - y1**2, [-(x**2) / 4]),
    "half circle": (y - x * y1 - sqrt(1 + y1**2), [sqrt(1 - x**2)]),
    "two levels": (y1**2 + y**2 - 1, [-1, 1]),
    "one equilibrium of two": (y1 - y * (1 - y), [0]),
    "the border of a root": (y1 + y - x * sqrt(y), [0]),
    "an infinite constant": (y1 - y**2 + 2 / x**2, [1 / x]),
    "a locus of cusps is no solution": (y - 2 * x * y1 - y1**2, []),
    "a member inside lambert's function": (y1 - y / (1 + y), []),
    "no imaginary lines": (x * y1 - y - sqrt(x**2 + y**2), []),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    eq, functions = EXAMPLES[name]
    found = solve_ode(eq, y).singular
    assert len(found) == len(functions) and set(found) == {Eq(y, function) for function in functions}
    for solution in found:
        residual = eq.subs(y, solution.rhs).doit().subs(x, sp.Rational(3, 5))
        assert residual == 0 or checkodesol(eq, solution) == (True, 0)


def test_the_levels_of_a_cubic_come_as_its_equation():
    assert solve_ode(y1**2 - 4 * y**3 + a * y + b).singular == [Eq(a * y + b - 4 * y**3, 0)]


def test_no_imaginary_curve_in_an_arbitrary_function():
    assert solve_ode(y * y1 + f(x) * f(x).diff(x) - sqrt(y**2 + f(x) ** 2), y).singular == []
