"""Answers read as a textbook would print them, and evaluate in floats."""

import math
import pickle

import mpmath
import pytest
import sympy as sp
from notation import C1, C2, SPHERE, SQUARE, Y, a, b, f, initial, k, x, y, y1, y2, y3
from sympy import Abs, Eq, I, Piecewise, Rational, S, cos, cosh, dsolve, exp, log, sinh, sqrt

from sympy_linearize import check_solution
from sympy_linearize.solutions.explicit import solve_for

g, H = sp.symbols("g H")

EXAMPLES = {
    "a fall with drag": (y2 + g - k * y1**2, initial(H, 0), H - log(cosh(x * sqrt(g * k))) / k),
    "whole angles": (y2 - 1 - y1**2, {Y(50): 0, Y(51): 0}, -log(cos(x - S(101) / 2) / cos(S.Half))),
    "a hyperbolic sine": ((1 + k * y**2) * y2 - k * y * y1**2, None, sinh(C1 + C2 * x) / sqrt(k)),
    "no root of an exponential": (2 * y * y2 + y1**2 - 3 * H**2 * y**2, initial(1, H), exp(H * x)),
    "no logarithm of an exponential": (y2 + y1**2 - 1, initial(3, -1), 3 - x),
    "a short decimal in an exponent": (y * y2 + 0.3333 * y1**2, None, (C1 + C2 * x) ** Rational(10000, 13333)),
    "the root of a square": (y2 + sqrt(a**2) * y1**2, None, log(C1 + C2 * x) / Abs(a)),
    "the root of a square, with data": (y2 + sqrt(a**2) * y1**2, initial(0, 1), log(x * Abs(a) + 1) / Abs(a)),
    "two roots whose relation depends on a sign": (
        y2 + sqrt(a * b) * y1**2 + sqrt(a / b),
        initial(0, 0),
        Piecewise((log(cos(sqrt(a) * x)) / (b * sqrt(a / b)), b > 0)),
    ),
    "one power": (y * y2 - y1**2, {Y(0): 2, Y(1): 6}, 2 * 3**x),
    "an upright power": (y * y2 - y1**2, {Y(0): 3, Y(1): 2}, 3 * Rational(2, 3) ** x),
    "one exponential": (y * y2 - y1**2, {y1.subs(x, 0): 2 * Y(0), Y(1): 5}, 5 * exp(2 * x - 2)),
    "logarithms that are related": (y * y2 - y1**2 + y * y1 / x, {Y(2): 3, Y(6): 27}, 3 * x**2 / 4),
    "a circle": ((1 + y1**2) * y3 - 3 * y1 * y2**2, initial(0, -1, 2, at=3), 1 - sqrt(-(x**2) + 8 * x - 14)),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, expected = EXAMPLES[name]
    assert dsolve(eq, y, ics=ics) == Eq(y, expected)


def test_slopes_of_airy_functions_are_decimals():
    """The square of the solution obeys Airy's equation."""
    found = dsolve(2 * SQUARE - x * y**2, y, ics=initial(1, 0, at=1)).rhs
    square = mpmath.odefun(lambda t, u: [u[1], t * u[0]], 1, [1, 0])(2)[0]
    assert sp.lambdify(x, found, "mpmath")(2) ** 2 == pytest.approx(square, rel=1e-12)


# The value at a point, from the closed form or from the data.
IN_FLOATS = {
    "a fall from high up": (
        y2 + 9.81 - 0.8 * y1**2,
        initial(1000, 0),
        2,
        1000 - math.log(math.cosh(2 * math.sqrt(7.848))) / 0.8,
    ),
    "far from the origin": (y2 + y1**2 + 3 * y1 + 2.0, initial(0, 0.5, at=2000.5), 2000.5, 0),
    "a long range": (y2 + y1**2 - 1, {Y(0): 0, Y(1000): 3}, 1000, 3),
    "a long exponent": (y * y2 + 0.3333 * y1**2, initial(-2, 1), 1, -2 * (1 - 1.3333 / 2) ** (1 / 1.3333)),
    "a float as an exponent": (y * y2 + y1**2 / 3.0001, {Y(0): 12, Y(1): 5}, 1, 5),
    "related exponents": (y * y2 + 0.3333 * y1**2 + y**0.6667, initial(1, 0), 1, (1 - 1.3333 / 2) ** (1 / 1.3333)),
    "rates far apart": (y2 + y1**2 + 0.123 * y1 + 0.000456, initial(7, 1), 0, 7),
    "roots of a cubic": (y3 + 3 * y1 * (y2 - y1) / y - 3 * y2 + 2 * y1 - y, initial(2, 0, S(1) / 3), 0, 2),
}


@pytest.mark.parametrize("name", IN_FLOATS)
def test_floats_in_floats_out(name):
    eq, ics, point, value = IN_FLOATS[name]
    found = dsolve(eq, y, ics=ics)
    assert sp.lambdify(x, found.rhs, "math")(float(point)) == pytest.approx(value, abs=1e-11)
    assert all(max(abs(number.p), number.q) < 10**5 for number in found.atoms(Rational)) and len(str(found)) < 250
    assert check_solution(eq, found)


def test_a_geodesic_with_decimals_is_short():
    found = dsolve(SPHERE, ics={Y(0): 1, Y(0.5): 1.01})
    assert len(str(found)) < 90 and found.rhs.subs(x, 0.5) == pytest.approx(1 / math.tan(1.01))


def test_a_general_solution_has_no_long_integers():
    found = dsolve(y2 + math.sqrt(2) * y1**2 + math.pi)
    assert found.has(sp.Float) and len(str(found)) < 120


def test_an_integral_of_an_arbitrary_function_is_no_number():
    found = dsolve(y * y2 - y1**2 - f(x) * y * y1, y, ics={Y(0): 1, Y(1): 2.5})
    assert found.rhs.replace(f, lambda _: 0).doit().subs(x, 2) == pytest.approx(6.25)


def test_more_digits_are_kept_where_they_were_given():
    found = dsolve(SQUARE, ics={Y(0): 1, Y(3): sp.Float(2, 40) ** S.Half})
    assert abs(found.rhs.subs(x, 3) ** 2 - 2) < 1e-38


KAMKE = {
    "6.186": 8 * (1 - x**3) * y * y2 - 4 * (1 - x**3) * y1**2 - 12 * x**2 * y * y1 + 3 * x * y**2,
    "6.208": x**3 * y**2 * y2 + (x + y) * (x * y1 - y) ** 3,
}


@pytest.mark.parametrize("name", KAMKE)
@pytest.mark.parametrize(("start", "value"), [(S.Half, 2), (2, -S.Half)])
def test_a_real_problem_has_no_imaginary_unit(name, start, value):
    found = dsolve(KAMKE[name], ics=initial(value, 3, at=start))
    assert not found.has(I) and pickle.loads(pickle.dumps(found.rhs)).free_symbols == found.rhs.free_symbols
    assert abs((found.lhs - found.rhs).subs(y, value).subs(x, start).evalf(20, chop=True)) < 1e-15


def test_a_parameter_is_zero_at_the_data():
    """Kamke 7.12."""
    found = dsolve((y1**2 + 1) * y3 - (3 * y1 + 1) * y2**2, ics=initial(1, 2, 1, at=3))
    (parameter,) = found.rhs.free_symbols
    assert [sp.simplify(part) for part in found.rhs.subs(parameter, 0)] == [3, 1]


def test_an_exponential_of_an_elliptic_integral_is_integrated():
    """Kamke 6.218, whose map would else be an integral of an integral."""
    quartic = (1 - y**2) * (1 - 9 * y**2)
    eq = quartic * y2 + (3 * sqrt(quartic) + y * (10 - 18 * y**2)) * y1**2
    assert len(dsolve(eq, ics=initial(2, 3)).atoms(sp.Integral)) == 1


def test_weights_that_would_take_pages_are_decimals():
    eq = ((1 / y).diff(x, 2) + (x + 2) * (1 / y).diff(x) - (x**2 + x / 3 + 1) / y) * y**3
    found = dsolve(eq, ics=initial(1, 2, at=1))
    assert len(str(found)) < 600 and complex(found.rhs.diff(x).subs(x, 1).evalf()) == pytest.approx(2)


def test_a_root_of_a_fraction_that_equals_a_negative_number_is_left():
    assert solve_for(sp.sqrt(C1 * (C2**2 + 1) / C2), sp.S.NegativeOne, C1) is None
