"""The closed forms of linear equations. Numbers such as 2.21 are Kamke's."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, C3, C4, Y, a, b, c, f, initial, x, y, y1, y2, y3, y4, y5
from scipy.integrate import solve_ivp
from sympy import Eq, Rational, S, airyai, airybi, besselj, bessely, cos, cosh, cot, exp, hyper, oo, sin, sqrt

import sympy_linearize as sl
from sympy_linearize import InitialConditionError, NoClosedFormError, check_solution, with_mathieu_values


def closed_form(eq, ics=None):
    return sp.dsolve(eq, y, hint="linear_closed_form", ics=ics).rhs


def riemann(points, exponents):
    """Papperitz's equation, with a pair of exponents at each of three points."""
    damping = sum((1 - sum(pair)) / (x - point) for point, pair in zip(points, exponents))
    strength = sum(
        sp.prod(pair) * sp.prod(point - other for other in points if other != point) / (x - point)
        for point, pair in zip(points, exponents)
    )
    return y2 + damping * y1 + strength * y / sp.prod(x - point for point in points)


AS_PRINTED = {
    "mathieu": (y2 + (a - 2 * b * cos(2 * x)) * y, C1 * sp.mathieuc(a, b, x) + C2 * sp.mathieus(a, b, x)),
    "2.21": (
        y2 + (a + b * cos(x) ** 2) * y,
        C1 * sp.mathieuc(a + b / 2, -b / 4, x) + C2 * sp.mathieus(a + b / 2, -b / 4, x),
    ),
    "legendre": (
        (1 - x**2) * y2 - 2 * x * y1 + (a * (a + 1) - b**2 / (1 - x**2)) * y,
        C1 * sl.legendre_p(a, b, x) + C2 * sl.legendre_q(a, b, x),
    ),
    "legendre in the angle": (
        y2 + cot(x) * y1 + a * (a + 1) * y,
        C1 * sl.legendre_p(a, 0, cos(x)) + C2 * sl.legendre_q(a, 0, cos(x)),
    ),
    "laguerre": (x * y2 + (1 - x) * y1 + a * y, C1 * sl.laguerre_l(a, 0, x) + C2 * sl.tricomi_u(-a, 1, x)),
    "chebyshev": ((1 - x**2) * y2 - x * y1 + a**2 * y, C1 * sin(a * sp.acos(x)) + C2 * cos(a * sp.acos(x))),
    "coulomb": (y2 + (1 - 2 * a / x - 2 / x**2) * y, C1 * sl.coulomb_f(1, a, x) + C2 * sl.coulomb_g(1, a, x)),
    "no root of an exponential": (y2 - (1 + x**2) * y, C1 * exp(x**2 / 2) + C2 * exp(x**2 / 2) * sp.erf(x)),
    "a real basis": (x**4 * y2 + a**2 * y, C1 * x * sin(a / x) + C2 * x * cos(a / x)),
    "bessel of an exponential": (y2 + exp(2 * x) * y, C1 * besselj(0, exp(x)) + C2 * bessely(0, exp(x))),
    "gauss": (
        x * (1 - x) * y2 + (c - (a + b + 1) * x) * y1 - a * b * y,
        C1 * x ** (1 - c) * hyper([a - c + 1, b - c + 1], [2 - c], x) + C2 * hyper([a, b], [c], x),
    ),
    "symmetric cube": (
        y4 - 10 * x * y2 - 10 * y1 + 9 * x**2 * y,
        sum(C * airyai(x) ** (3 - n) * airybi(x) ** n for n, C in enumerate((C1, C2, C3, C4))),
    ),
    "a harmonic": (y2 + y - sin(3 * x), C1 * sin(x) + C2 * cos(x) - sin(3 * x) / 8),
    "a decimal frequency": (y2 + y - sin(1.2 * x), C1 * sin(x) + C2 * cos(x) - 25 * sin(6 * x / 5) / 11),
}


@pytest.mark.parametrize("name", AS_PRINTED)
def test_as_a_textbook_prints_it(name):
    eq, expected = AS_PRINTED[name]
    assert closed_form(eq) == expected


# The equation, and a function that its solution must hold.
KINDS = {
    "symbolic power": (y2 + a * x**b * y, besselj),
    "2.16": (y2 + (a * x ** (2 * c) + b * x ** (c - 1)) * y, sl.coulomb_f),
    "2.106": (x * y2 + a * y1 + b * x**c * y, bessely),
    "hermite": (y2 - 2 * x * y1 + 2 * a * y, sl.hermite_h),
    "a polynomial of hermite's": (y2 - 2 * x * y1 + 6 * y, sp.erfi),
    "a parabolic barrier": (y2 + (x**2 + a) * y, sl.parabolic_w),
    "kummer": (x * y2 + (b - x) * y1 - a * y, hyper),
    "airy under a moebius map": ((x + 1) ** 5 * y2 + (x - 1) * y, airyai),
    "morse": (y2 + (a * exp(2 * x) + b * exp(x) + c) * y, sl.coulomb_g),
    "a reflectionless well": (y2 + (a + 2 / cosh(x) ** 2) * y, sp.tanh),
    "riemann": (riemann((a, b, c), [(0, S(1) / 3), (0, S(1) / 5), (S(1) / 7, S(34) / 105)]), hyper),
    "a right factor": (y3 - y2 - x * y1 + (x - 1) * y, airyai),
    "a left factor": (y3 - x * y2 + y1 - x * y, sp.Integral),
    "symmetric product": (y4 + (2 - 4 * x) * y2 - 6 * y1 + y, airybi),
    "5.5": (y5 - a * x * y1 - b * y, hyper),
    "series with logarithms": (x**2 * y4 + 2 * x * y3 + a * y, sp.meijerg),
    "roots without radicals": (y5 + a * y1 + b * y, sl.polynomial_root),
    "variation of parameters": (y2 - x * y - 1, sp.Integral),
}


@pytest.mark.parametrize("name", KINDS)
def test_kind(name):
    eq, function = KINDS[name]
    found = closed_form(eq)
    assert found.has(function) and not found.has(sp.I, sp.Order)
    assert check_solution(eq, Eq(y, found), y, general=True)


UNSOLVED = {
    "a Heun": x * (x - 1) * (x - 2) * y2 + (x**2 + a) * y1 + (x + b) * y,
    "a confluent Heun": x * (x - 1) * y2 + (x**2 + a) * y1 + (x + b) * y,
    "a doubly confluent Heun": x**2 * y2 + (x**2 + a) * y1 + (x + b) * y,
    "a biconfluent Heun": x * y2 + (x**2 + a) * y1 + (x + b) * y,
    "a triconfluent Heun": y2 + (x**4 + a) * y,
}


@pytest.mark.parametrize("kind", UNSOLVED)
def test_heuns_equations_are_declined_by_name(kind):
    with pytest.raises(NoClosedFormError, match=f"is {kind} equation"):
        closed_form(UNSOLVED[kind])


def test_an_arbitrary_potential_is_declined():
    with pytest.raises(NoClosedFormError, match="equation has no closed form"):
        closed_form(y2 + f(x) * y)


WITH_DATA = {
    "regular at the axis": (x**2 * y2 + x * y1 + x**2 * y, {Y(0): 1}, besselj(0, x)),
    "a bound state": (y2 + (3 - x**2) * y, {Y(-oo): 0, Y(oo): 0}, C1 * x * exp(-(x**2) / 2)),
    "no bound state": (y2 + (2 - x**2) * y, {Y(-oo): 0, Y(oo): 0}, 0),
    "a tail": (
        y2 + (2 - x**2) * y,
        {Y(0): 1, Y(oo): 0},
        exp(-(x**2) / 2) * sl.hermite_h(S.Half, x) / sl.hermite_h(S.Half, 0),
    ),
    "a steeper tail": (
        y2 - x**3 * y,
        {Y(0): 1, Y(oo): 0},
        sp.Piecewise(
            (1, sp.Eq(x, 0)),
            (2 * sqrt(x) * sp.besselk(S(1) / 5, 2 * sqrt(x) ** 5 / 5) / (sp.root(5, 5) * sp.gamma(S(1) / 5)), x >= 0),
        ),
    ),
    "mathieu with decimals": (
        y2 + (1.5 - 0.8 * cos(2 * x)) * y,
        initial(1, 0),
        sp.mathieuc(1.5, 0.4, x) / sp.mathieuc(1.5, 0.4, 0),
    ),
}


@pytest.mark.parametrize("name", WITH_DATA)
def test_data(name):
    eq, ics, expected = WITH_DATA[name]
    assert closed_form(eq, ics) == expected


def test_data_that_no_solution_meets():
    with pytest.raises(InitialConditionError):
        closed_form(y2 + y, {Y(0): 0, Y(sp.pi): 1})


def test_each_side_of_an_absolute_value():
    right, left = (one.rhs.args[0] for one in sp.dsolve(y2 + abs(x) * y, hint="linear_closed_form"))
    assert right == (C1 * airyai(-x) + C2 * airybi(-x), x > 0) and left == (C1 * airyai(x) + C2 * airybi(x), x < 0)


NUMBERS = st.builds(Rational, st.integers(-5, 5).filter(bool), st.integers(1, 3))
POTENTIALS = [a + b * x, a + b * x**2, a + b / x, a * x**b, a + b * exp(x), a + b * cos(2 * x), a + b / cosh(x) ** 2]


@given(st.sampled_from(POTENTIALS), st.sampled_from([0, 1, 1 / x]), st.tuples(*[NUMBERS] * 5))
def test_initial_values_against_numerical_integration(potential, shape, numbers):
    first, second, weight, height, slope = numbers
    rate = weight * shape
    damping, stiffness = 2 * rate, potential.subs({a: first, b: second}) + rate.diff(x) + rate**2
    found = closed_form(y2 + damping * y1 + stiffness * y, initial(height, slope, at=1))
    p, q = (sp.lambdify(x, coefficient) for coefficient in (damping, stiffness))
    curve = solve_ivp(
        lambda t, v: [v[1], -p(t) * v[1] - q(t) * v[0]], (1, 1.5), [float(height), float(slope)], rtol=1e-11, atol=1e-12
    )
    value = complex(with_mathieu_values(found).subs(x, S(3) / 2).evalf(20))
    assert value == pytest.approx(curve.y[0, -1], rel=1e-7, abs=1e-8)
