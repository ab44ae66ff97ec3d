"""Initial and boundary data for equations that are solved by reduction."""

import mpmath
import pytest
import sympy as sp
from disguises import disguise
from hypothesis import assume, given
from hypothesis import strategies as st
from notation import C1, Y, a, as_list, b, initial, k, s, slope, t, x, y, y1, y2, y3
from scipy.integrate import solve_ivp
from sympy import Eq, Integral, Tuple, atan, cos, cosh, dsolve, exp, oo, sin, sinh, sqrt, tan, tanh

from sympy_linearize import InitialConditionError, check_solution

HALF = sp.S.Half
R, G = sp.symbols("R G", positive=True)
CATENARY, CURVATURE = y * y2 - 1 - y1**2, y2 - (1 + y1**2) ** (3 * HALF)

EXAMPLES = {
    "tangent": (y2 - 2 * y * y1, initial(0, 1), tan(x)),
    "its other real form": (y2 - 2 * y * y1, initial(0, -1), -tanh(x)),
    "between the two": (y2 - 2 * y * y1, initial(1, 1), -1 / (x - 1)),
    "separatrix": (y2 + sin(y), initial(0, 2), 2 * atan(sinh(x))),
    "soliton": (y2 - y + 2 * y**3, initial(1, 0), 1 / cosh(x)),
    "lane-emden": (x * y2 + 2 * y1 + x * y**5, initial(1, 0), sqrt(3) / sqrt(x**2 + 3)),
    "jet": (y3 + y * y2 + y1**2, initial(0, 1, 0), sqrt(2) * tanh(sqrt(2) * x / 2)),
    "irrational level": (CURVATURE, initial(0, 1), sqrt(2) / 2 - sqrt(1 - (x + sqrt(2) / 2) ** 2)),
    "two points": (y2 - 3 * y**2 / 2, {Y(0): 4, Y(1): 1}, 4 / (x + 1) ** 2),
    "decay": (y2 - 2 * y**3, {Y(0): 1, Y(oo): 0}, 1 / (x + 1)),
    "one value": (y2 - y1**4, initial(None, 1), C1 - (1 - 3 * x) ** sp.Rational(2, 3) / 2),
    "equilibrium": (y2 + y1 + y + y**3, initial(0, 0), 0),
    "equilibrium without symmetry": (y2 + x * y1 + exp(x) * sin(y), initial(sp.pi, 0), sp.pi),
    "equilibrium in symbols": (y2 + b * y1 + y**3 - a**3, initial(a, 0), a),
}


def height_at(solution, place, guess=0):
    """By mpmath alone, for an answer of any form."""
    if isinstance(solution.lhs, Tuple):
        across, up = (sp.lambdify(t, part, "mpmath") for part in solution.rhs)
        return up(mpmath.findroot(lambda value: across(value) - place, (0, 0.01)))
    if solution.lhs == y and not solution.rhs.has(y):
        return sp.lambdify(x, solution.rhs, "mpmath")(place)
    relation = sp.lambdify((x, k), (solution.lhs - solution.rhs).subs(y, k), "mpmath")
    return mpmath.findroot(lambda value: relation(place, value), (guess, guess + 1e-6))


def integrated(force, start, place):
    """The solution of ``y'' = force`` by a Runge-Kutta method."""
    rate = sp.lambdify((x, a, b), force.subs(y1, b).subs(y, a), "math")
    options = {"method": "DOP853", "rtol": 1e-13, "atol": 1e-14}
    return solve_ivp(lambda at, jet: [jet[1], rate(at, *jet)], (0, place), list(map(float, start)), **options).y[0, -1]


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    eq, ics, expected = EXAMPLES[name]
    assert dsolve(eq, y, ics=ics) == Eq(y, expected)


def test_a_canonical_coordinate_whose_constant_has_a_pole_at_the_data():
    u, height = y / (x * y + 1), ((24 * x + 1) ** sp.Rational(2, 3) - 1) / 8
    found = dsolve(disguise(y2 + y1**4, x, u), ics=initial(0, 2), hint="lie_reducible")
    assert sp.cancel(u.subs(y, found.rhs) - height) == 0


def test_fall_from_rest():
    found = dsolve(y2 + G / y**2, ics=initial(R, 0))
    time = sqrt(R**3 / (8 * G)) * (t + sin(t))
    assert found.lhs == Tuple(x, y)
    assert [sp.expand(own - other) for own, other in zip(found.rhs, (time, R * (1 + cos(t)) / 2))] == [0, 0]


def test_two_catenaries():
    found = dsolve(CATENARY, ics={Y(-1): 2, Y(1): 2})
    lowest = [mpmath.findroot(lambda c: c * mpmath.cosh(1 / c) - 2, guess) for guess in (1.7, 0.5)]
    assert [float(one.rhs.subs(x, 0)) for one in found] == pytest.approx(lowest, rel=1e-13)
    assert all(one.has(sp.Float) for one in found)


def test_bratus_two_solutions():
    found = dsolve(y2 + exp(y), ics={Y(0): 0, Y(1): 0})
    angles = [mpmath.findroot(lambda c: c - mpmath.sqrt(2) * mpmath.cosh(c / 4), guess) for guess in (1.5, 11)]
    tops = [2 * mpmath.log(mpmath.cosh(angle / 4)) for angle in angles]
    assert [float(one.rhs.subs(x, HALF)) for one in found] == pytest.approx(tops, rel=1e-9)


def test_an_arc_through_two_points():
    found = dsolve(CURVATURE, ics={Y(0): 0, Y(1): 0})
    assert float(found.rhs.subs(x, HALF)) == pytest.approx(3**0.5 / 2 - 1)


def test_an_integral_starts_at_the_data():
    assert dsolve(y2 + y**7, ics=initial(0, 1)) == Eq(Integral(1 / sqrt(1 - s**8 / 4), (s, 0, y)), x)


@pytest.mark.parametrize(
    ("force", "start"),
    [
        (-(y**7), (1, 0)),  # At a turning point,
        (-(y**7), (1, sp.Rational(1, 10))),  # and just before one.
        (-y * y1 - y**3, (0, 1)),  # The scaling has a fixed point here.
        ((2 * x * y1**2 - 3 * y**3 + 5 * y * y1) / (x * y + 1), (0, 1)),  # The invariant has a pole.
        (((x * y1 + y) ** 3 + 2 * y * y1**2) / y**2, (HALF, 0)),  # One invariant turns back here.
        (5 * x * (1 + y1**2) ** (3 * HALF), (-HALF, -HALF)),
        (y1 * cos(y), (0, 2)),
        (2 * y1**2 * cos(y) / sin(y) + sin(y) * cos(y) + (sin(y) ** 2 + y1**2) ** (3 * HALF) / sin(y), (1, 0)),
    ],
    ids=str,
)
def test_against_numerical_integration(force, start):
    expected = integrated(force, start, 0.3)
    assert abs(height_at(dsolve(y2 - force, ics=initial(*start)), 0.3, expected) - expected) < 1e-10


@pytest.mark.parametrize(
    "force", [-sin(y) - y, sinh(y) + 1, -sp.log(y + 1), pytest.param(sqrt(y) + y**3, marks=pytest.mark.slow)], ids=str
)
def test_an_integral_from_rest_can_be_evaluated(force):
    found = dsolve(y2 - force, ics=initial(3 * HALF, 0))
    height = sp.Float(integrated(force, (3 * HALF, 0), 0.25))
    left = found.lhs.subs(y, height).evalf(maxn=20)  # SymPy would else raise the precision for half a minute.
    assert float(left) == pytest.approx(float(found.rhs.subs(x, 0.25)), rel=1e-10)


@pytest.mark.parametrize(
    ("hidden", "variables", "start"),
    [
        (y2 + 1 / y**2, (x + 3 * y**2, y), (-1, 0)),
        (y2 - y**2 + y, (x + exp(y), y), (HALF, 0)),
        (y2 - y1**4, ((x + HALF) / y, 1 / y), (-2, -HALF)),
    ],
    ids=str,
)
def test_disguises(hidden, variables, start):
    eq = disguise(hidden, *variables)
    expected = integrated(-eq.subs(y2, 0) / eq.diff(y2), start, 0.05)
    assert abs(height_at(dsolve(eq, ics=initial(*start)), 0.05, expected) - expected) < 1e-10


def test_rest_at_order_three():
    """``u = 2*y/(y + 2)`` solves ``u''' = u*u'``, and the second invariant of ``d/dx`` is infinite at the data."""
    eq = disguise(y3 - y * y1, x, 2 * y / (y + 2))
    found = dsolve(eq, ics=initial(1, 0, -HALF)).rhs
    assert float((found.subs(x, sp.Rational(1, 10**6)) - 1).evalf(20)) == pytest.approx(-0.25e-12, rel=1e-9, abs=0)


def test_too_few_values_leave_a_family():
    for eq, ics in ((y2 - y1**4, initial(0)), (y3 - y2**3, initial(0, 1)), (y2 + 1 / y**2, initial(1))):
        family = as_list(dsolve(eq, ics=ics))[0]
        assert family.has(C1) and check_solution(eq, family, y)


def test_a_singular_point_may_have_two_solutions():
    assert dsolve(y2 - sqrt(y), ics=initial(0, 0)) == [Eq(y, x**4 / 144), Eq(y, 0)]


def test_data_that_contradict_the_equation():
    with pytest.raises(InitialConditionError, match="no solution meets the data"):
        dsolve(y2 - 2 * y * y1, ics={Y(0): 0, slope(0): 1, y2.subs(x, 0): 1})


VALUES = st.sampled_from([-2, -1, -HALF, 0, HALF, 1, 3]).map(sp.S)


@given(st.sampled_from([2 * y * y1, exp(y), (1 + y1**2) / y, -(1 + y1**2) / (2 * y), y**-3, -(y**-2)]), VALUES, VALUES)
def test_random_initial_values(force, height, speed):
    assume(height != 0)
    expected = integrated(force, (height, speed), 0.02)
    assert abs(height_at(dsolve(y2 - force, ics=initial(height, speed)), 0.02, expected) - expected) < 1e-10
