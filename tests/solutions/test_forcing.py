"""Linear equations whose right-hand side has steps and impulses."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, Y, a, initial, slope, x, y, y1, y2, y4
from scipy.integrate import solve_ivp
from sympy import DiracDelta, Heaviside, Piecewise, S, airyai, airybi, cos, dsolve, exp, oo, pi, sin

from sympy_linearize import InitialConditionError, UndecidedError

REST = initial(0, 0)


def response(eq, ics=None):
    return dsolve(eq, y, hint="linear_closed_form", ics=ics).rhs


EXAMPLES = {
    "step": (y2 + y - Heaviside(x - 1), REST, (1 - cos(x - 1)) * Heaviside(x - 1)),
    "impulse": (y2 + y - DiracDelta(x - 1), REST, sin(x - 1) * Heaviside(x - 1)),
    "data are those before the impulse": (y2 + y - DiracDelta(x), REST, sin(x) * Heaviside(x)),
    "derivative of an impulse": (y2 + y - DiracDelta(x - 1, 1), REST, cos(x - 1) * Heaviside(x - 1)),
    "impulse in the answer": (y2 + y - DiracDelta(x, 2), initial(0, 0, at=-1), DiracDelta(x) - sin(x) * Heaviside(x)),
    "kink": (y2 + y - abs(x), None, C1 * sin(x) + C2 * cos(x) - x + (2 * x - 2 * sin(x)) * Heaviside(x)),
    "on the whole line": (
        y2 - y + DiracDelta(x),
        {Y(-oo): 0, Y(oo): 0},
        Piecewise((exp(x) / 2, x < 0), (exp(-x) / 2, True)),
    ),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, expected = EXAMPLES[name]
    assert response(eq, ics) == expected


def test_a_greens_function():
    green = response(y2 - DiracDelta(x - a), {Y(0): 0, Y(1): 0}).subs(a, S(1) / 4)
    assert [green.subs(x, S(n) / 8) for n in (1, 6)] == [-S(3) / 32, -S(1) / 16]


def test_plain_dsolve_where_sympy_misses_the_jump():
    pulse = dsolve(y2 + y - Piecewise((1, x < 1), (0, True)), ics=REST).rhs
    assert pulse == (cos(x - 1) - 1) * Heaviside(x - 1) - cos(x) + 1
    kick = pi * (airyai(1) * airybi(x) - airybi(1) * airyai(x)) * Heaviside(x - 1)
    assert dsolve(y2 - x * y - DiracDelta(x - 1)).rhs == C1 * airyai(x) + C2 * airybi(x) + kick


def test_resonance_names_the_given_data():
    with pytest.raises(InitialConditionError, match=r"y\(0\) = 0, y\(pi\) = 0"):
        response(y2 + y - Heaviside(x - 1), {Y(0): 0, Y(pi): 0})


def test_a_jump_at_a_pole_is_declined():
    with pytest.raises(UndecidedError, match="the jump at x = 0"):
        response(y2 + y - Heaviside(x) / x)


def test_a_periodic_response():
    height = response(y2 + y - Heaviside(x - 1), {Y(0): Y(2), slope(0): slope(2)})
    wave = cos(x - S.Half) / (2 * cos(S.Half))
    for place in (0, S.Half, 1):
        assert float(height.subs(x, place)) == pytest.approx(float(wave.subs(x, place)))
    assert float(height.subs(x, 2)) == pytest.approx(0.5)


def test_a_couple_on_a_beam():
    supported = {Y(0): 0, Y(2): 0, y2.subs(x, 0): 0, y2.subs(x, 2): 0}
    bent = response(y4 - DiracDelta(x - 1, 1), supported)
    assert sp.expand(bent - (x - x**3) / 12 - (x - 1) ** 2 / 2 * Heaviside(x - 1)) == 0


SMALL = st.integers(-3, 3)
DRIVES = [Heaviside(x - 1) * x, abs(x - 1), sp.sign(1 - x), sp.Max(x, 1), Piecewise((exp(x), x < 1), (2, True))]


@given(st.sampled_from(DRIVES), SMALL, SMALL, SMALL, st.sampled_from([0, 2]))
def test_against_numerical_integration(drive, damping, stiffness, height, start):
    found = response(y2 + damping * y1 + stiffness * y - drive, initial(height, 1, at=start))
    force, state = sp.lambdify(x, drive), [height, 1]
    for stretch in ((start, 1), (1, 2 - start)):
        curve = solve_ivp(
            lambda t, v: [v[1], force(t) - damping * v[1] - stiffness * v[0]], stretch, state, rtol=1e-11, atol=1e-12
        )
        state = curve.y[:, -1]
    assert float(found.subs(x, 2 - start)) == pytest.approx(state[0], rel=1e-6, abs=1e-7)
