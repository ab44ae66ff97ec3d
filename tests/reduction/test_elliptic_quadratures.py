"""Equations whose quadratures are inverted by elliptic functions."""

import numpy
import pytest
import sympy as sp
from disguises import disguise
from hypothesis import assume, given
from hypothesis import strategies as st
from notation import C1, C2, C3, LGM_24, A, Y, a, as_list, b, c, initial, s, x, y, y1, y2, y3
from scipy.integrate import solve_ivp
from sympy import Eq, Integral, Piecewise, Rational, asin, atan, cos, cosh, dsolve, exp, pi, sin, sinh, sqrt, tanh

from sympy_linearize import check_solution, first_integrals
from sympy_linearize import jacobi_am as am
from sympy_linearize import jacobi_cn as cn
from sympy_linearize import jacobi_dn as dn
from sympy_linearize import jacobi_sn as sn
from sympy_linearize import weierstrass_p as wp
from sympy_linearize import weierstrass_p_prime as wp_prime
from sympy_linearize.algebra.polynomials.ring import HAVE_FLINT, without_flint
from sympy_linearize.special.elliptic import ELLIPTIC

HALF = sp.S.Half
PENDULUM, DUFFING = y2 + sin(y), y2 + y + y**3

GENERAL = {
    "pendulum": (y2 + a * sin(y), 2 * am(C1 * x + C2, a / C1**2)),
    "inverted pendulum": (y2 - sin(y), 2 * am(C1 * x + C2, C1**-2) + pi),
    "duffing": (DUFFING, C1 * cn(sqrt(C1**2 + 1) * x + C2, C1**2 / 2 / (C1**2 + 1))),
    "double well": (y2 - y + y**3, C1 * dn(C1 * x / sqrt(2) + C2, 2 - 2 / C1**2)),
    "weierstrass": (y2 - 6 * y**2, wp(C1 + x, 0, C2)),
    "perihelion": (y2 + y - a - b * y**2, 6 * wp(C1 + x, Rational(1, 12) - a * b / 3, C2) / b + 1 / (2 * b)),
    "korteweg-de vries": (y3 + 6 * y * y1 - c * y1, c / 6 - 2 * wp(C1 + x, C2, C3)),
    "fisher": (y2 + 5 * y1 + 6 * y - 6 * y**2, exp(-2 * x) * wp(C1 + exp(-x), 0, C2)),
    "tzitzeica": (y2 - exp(y) + exp(-2 * y), sp.log(C1 + 2 * wp(C2 + x, 3 * C1**2, C1**3 - Rational(1, 4)))),
}
SWING = sin(A / 2) * cn(x, sin(A / 2) ** 2) / dn(x, sin(A / 2) ** 2)
WITH_DATA = {
    "swing": (PENDULUM, (0, 1), 2 * asin(sn(x, Rational(1, 4)) / 2)),
    "rotation": (PENDULUM, (0, 3), 2 * am(3 * x / 2, Rational(4, 9))),
    "shifted": (y2 + sin(y - 1), (1, 1), 1 + 2 * asin(sn(x, Rational(1, 4)) / 2)),
    "high frequency": (y2 + 10**8 * sin(y), (0, 10**4), 2 * asin(sn(10**4 * x, Rational(1, 4)) / 2)),
    "high amplitude": (y2 + y**3, (5000, 0), 5000 * cn(5000 * x, HALF)),
    "low frequency": (y2 + sin(y) / 10**12, (1, 0), 2 * asin(SWING.subs({A: 1, x: x / 10**6}))),
    "high speed": (y2 + 2 * y**3, (0, 10**6), 500 * sqrt(2) * (sn(u := 1000 * sqrt(2) * x, HALF) / dn(u, HALF))),
    "either": (PENDULUM, (0, A), 2 * am(A * x / 2, 4 / A**2)),
    "from rest": (PENDULUM, (A, 0), Piecewise((2 * asin(SWING), abs(A) < pi))),
    "separatrix": (PENDULUM, (0, -2), -2 * atan(sinh(x))),
    "duffing": (DUFFING, (A, 0), A * cn(sqrt(1 + A**2) * x, A**2 / 2 / (1 + A**2))),
    "cnoidal wave": (y2 + 3 * y**2 - 6 * y + 2, (2, 0), 1 + cn(x, HALF) ** 2),
    "soliton": (y2 - y + y**3, (sqrt(2), 0), sqrt(2) / cosh(x)),
    "kink": (y2 + y - y**3, (0, 1 / sqrt(2)), tanh(x / sqrt(2))),
    "no zeros": (
        y2 - 6 * y**2,
        (1, 1),
        1 + (3 * wp(x, 0, 3) - wp_prime(x, 0, 3) / 2 - 5 * HALF) / (wp(x, 0, 3) - 1) ** 2,
    ),
    "an integral of cn": (y3 + y1 + y1**3, (0, 1, 0), sqrt(2) * asin(sn(sqrt(2) * x, Rational(1, 4)) / 2)),
}


@pytest.mark.parametrize(("eq", "expected"), GENERAL.values(), ids=GENERAL)
def test_general_solutions(eq, expected):
    found = dsolve(eq, y)
    assert found == Eq(y, expected) and check_solution(eq, found, y, general=True)


@pytest.mark.parametrize(("eq", "start", "expected"), WITH_DATA.values(), ids=WITH_DATA)
def test_textbook_forms(eq, start, expected):
    found = dsolve(eq, ics=initial(*start))
    assert found == Eq(y, expected) and check_solution(eq, found, y)


def test_check_solution_refutes_a_wrong_parameter():
    assert not check_solution(PENDULUM, Eq(y, 2 * am(3 * x / 2, Rational(2, 3))), y)


def test_checkodesol_confirms_what_needs_no_identity():
    assert sp.checkodesol(y2 - 6 * y**2, dsolve(y2 - 6 * y**2)) == (True, 0)


def follows_the_motion(eq, start, function):
    """On both sides of the data, for several periods or until the solution is large."""
    order = len(start)
    jets = sp.symbols(f"j:{order + 1}")
    plain = eq.xreplace({y.diff(x, k): jet for k, jet in enumerate(jets)})
    top = sp.lambdify([x, jets[:-1]], -plain.subs(jets[-1], 0) / plain.diff(jets[-1]))

    def escapes(_, state):
        return 30 - max(map(abs, state))

    escapes.terminal = True
    options = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-12, "events": escapes, "dense_output": True}
    for end in (9, -9):
        motion = solve_ivp(lambda at, state: [*state[1:], top(at, state)], (0, end), list(map(float, start)), **options)
        places = numpy.linspace(0, motion.t[-1], 20)[1:-1]
        if not numpy.allclose(sp.lambdify(x, function, "scipy")(places), motion.sol(places)[0], rtol=0, atol=1e-6):
            return False
    return not function.has(sp.I, Integral)


QUARTIC = sp.expand((y + 2) * (y + 1) * (y - 1) * (y - 3))
MOTIONS = {
    "swing with a phase": (PENDULUM, (7, -1)),
    "rotation with a phase": (PENDULUM, (-1, 3)),
    "over the top": (PENDULUM, (pi, 1)),
    "shifted pendulum": (y2 + sin(y) + 2 * cos(y), (0, 1)),
    "cn": (DUFFING, (-1, HALF)),
    "sd": (DUFFING, (0, -1)),
    "dn": (y2 - y + y**3, (-1, HALF)),
    "nd": (y2 - y + y**3, (HALF, 0)),
    "sn": (y2 + y - y**3, (HALF, Rational(-1, 4))),
    "cd": (y2 + y - y**3, (HALF, 0)),
    "ns": (y2 + y - y**3, (2, Rational(21, 10))),
    "dc": (y2 + y - y**3, (Rational(6, 5), 0)),
    "nc": (y2 + y - y**3, (2, -1)),
    "sc": (y2 - y - y**3, (1, Rational(-5, 4))),
    "complex zeros": (y2 + y - y**3, (-1, 1)),
    "four rational zeros": (y2 - QUARTIC.diff(y) / 2, (0, sqrt(6))),
    "a cubic in decimals": (y2 + 2 * y + y**2, (-1.2, -1)),
    "a quartic in decimals": (y2 + y + y**2 + y**3, (0.1, 1)),
    "weierstrass's formula": (y2 + y + y**2 + y**3, (0, 1)),
    "exp(y)": (y2 + sinh(y), (0, 1)),
    "y**2 through zero": (y2 + y**5, (-1, 1)),
    "y**2 from zero, with no exact zeros": (y2 + y + y**3 + y**5, (0, -1)),
    "y**2 up to a singular point": (y2 + y**3 + 1 / y**3, (1, 2)),
    "tan(y/2)": (y2 + sin(y) - sin(2 * y), (0, 1)),
    "cot(y/2)": (y2 + sin(y) + sin(2 * y), (3, 0)),
    "tan(y/2) through its poles": (y2 + sin(y) - sin(2 * y), (0, -4)),
    "cos(y)": (y2 - sin(y) - cos(y) / sin(y) ** 3, (pi / 2, 0)),
    "cos(y) from rest": (y2 + 17 * sin(y) / 2 - 8 * cos(y) / sin(y) ** 3, (Rational(3, 2), 0)),
    "integral of sn": (y3 + y1 - y1**3, (0, 0, HALF)),
    "integral of cd": (y3 + y1 - y1**3, (0, HALF, 0)),
    "integral of sd": (y3 + y1 + y1**3, (0, 0, 1)),
    "integral of dn": (y3 - y1 + y1**3, (0, Rational(5, 4), 0)),
    "integral of nc": (y3 + y1 - y1**3, (0, 2, 0)),
    "integral of dc": (y3 + y1 - y1**3, (0, Rational(6, 5), 0)),
    "integral of ns": (y3 + y1 - y1**3, (0, 2, Rational(21, 10))),
    "integral of sc": (y3 - y1 - y1**3, (0, 0, HALF)),
    "integral of the half tangent": (y3 - y1**3, (0, 0, 1)),
}


@pytest.mark.parametrize(("eq", "start"), MOTIONS.values(), ids=MOTIONS)
def test_the_answer_can_be_plotted_far_from_the_data(eq, start):
    found = dsolve(eq, ics=initial(*start))
    assert found.lhs == y and found.has(*ELLIPTIC) and follows_the_motion(eq, start, found.rhs)


@pytest.mark.parametrize("eq", [PENDULUM, DUFFING, y2 - 6 * y**2], ids=str)
def test_data_in_symbols(eq):
    found = dsolve(eq, ics=initial(a, b)).rhs
    for start in ((HALF, 3), (-2, -HALF)):
        assert follows_the_motion(eq, start, found.subs(dict(zip((a, b), start))))


def test_a_pendulum_that_may_stand_upside_down_says_so():
    found = dsolve(y2 + a * sin(y), y, ics=initial(1, 0)).rhs
    assert found.subs(a, -1) is sp.nan and follows_the_motion(y2 + 2 * sin(y), (1, 0), found.subs(a, 2))


WEIGHTS = st.sampled_from([-2, -1, HALF, 1, 3])
VALUES = st.sampled_from([-2, -1, 0, 0, HALF, 1, 0.3, -1.2])


@given(
    st.sampled_from([(y, y**3), (y, y**2), (y**2, y**3), (sin(y), cos(y)), (y, y**5)]), WEIGHTS, WEIGHTS, VALUES, VALUES
)
def test_random_motions(terms, first, second, height, speed):
    eq = y2 + first * terms[0] + second * terms[1]
    found = dsolve(eq, ics=initial(height, speed))
    # Along a separatrix, numerical integration is lost after a while.
    assume(found.has(*ELLIPTIC) or found.lhs != y)
    assert found.lhs == y and follows_the_motion(eq, (height, speed), found.rhs)


def test_boundary_values():
    found = dsolve(y2 - 6 * y**2, ics={Y(0): 1, Y(1): 1})
    assert len(found) == 2 and all(one.rhs.subs(x, end).evalf() == pytest.approx(1) for one in found for end in (0, 1))


def test_one_value_leaves_a_family():
    assert dsolve(DUFFING, ics=initial(None, 0)).rhs == GENERAL["duffing"][1].subs(C2, 0)


def test_a_second_integral_is_taken_over_the_argument():
    eq = disguise(y3 - y1**2, y, x)
    assert dsolve(eq, y) == Eq(Integral(6 * wp(s, 0, C1), (s, C2 + y)), C3 + x)
    found = dsolve(disguise(y3 - y1**2, x * y, y), y, ics=initial(-2, 3, 2))
    assert found.has(wp) and not found.has(sp.nan)


def test_lgm_24_has_a_closed_form():
    found = dsolve(LGM_24)
    assert found.lhs == y and not found.has(Integral) and check_solution(LGM_24, found, y, general=True)


def test_an_integral_of_the_second_kind_stays():
    assert all(one.has(Integral) and not one.has(*ELLIPTIC) for one in as_list(dsolve(y2 + y**-4)))


def test_first_integrals_hold_no_elliptic_function():
    assert first_integrals(DUFFING) == [y**4 + 2 * y**2 + 2 * y1**2]


@pytest.mark.skipif(not HAVE_FLINT, reason="needs both kinds of arithmetic")
def test_the_same_without_flint():
    with without_flint():
        assert dsolve(GENERAL["perihelion"][0], y).rhs == GENERAL["perihelion"][1]
        assert dsolve(DUFFING, ics=initial(A, 0)).rhs == WITH_DATA["duffing"][2]
