"""Linear equations with steps and impulses in their coefficients."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, Y, a, b, f, g, initial, x, y, y1, y2
from scipy.integrate import solve_ivp
from sympy import Derivative, DiracDelta, Heaviside, Piecewise, S, cos, exp, oo, sin

from sympy_linearize import InitialConditionError, UndecidedError, solve_ode

STIFFNESS = Piecewise((2, x < 1), (1, True))
CANTILEVER = initial(0, 0) | initial(None, None, 0, 0, at=2)
BENT = (x**2 * (x**2 - 8 * x + 24) / 48, x**4 / 24 - x**3 / 3 + x**2 - 7 * x / 12 + S(11) / 48)

# The equation, the data, and the solution on each side of 1.
EXAMPLES = {
    "step": (
        y2 + (1 + 3 * Heaviside(x - 1)) * y,
        None,
        (C1 * sin(x - 1) + C2 * cos(x - 1), C1 * sin(2 * x - 2) / 2 + C2 * cos(2 * x - 2)),
    ),
    "delta potential": (y2 - y + 2 * DiracDelta(x - 1) * y, {Y(-oo): 0, Y(oo): 0, Y(1): 1}, (exp(x - 1), exp(1 - x))),
    "the flux is continuous": (Derivative(STIFFNESS * y1, x), {Y(0): 0, Y(2): 3}, (x, 2 * x - 1)),
    "beam of two sections": (Derivative(STIFFNESS * y2, x, 2) - 1, CANTILEVER, BENT),
    "the same, multiplied out": (((2 - Heaviside(x - 1)) * y2).diff(x, 2) - 1, CANTILEVER, BENT),
    "the same, from its moment": (STIFFNESS * y2 - (2 - x) ** 2 / 2, initial(0, 0), BENT),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, (left, right) = EXAMPLES[name]
    (found,) = solve_ode(eq, y, ics).solutions
    assert [(sp.expand(piece), where) for piece, where in found.rhs.args] == [
        (sp.expand(left), x <= 1),
        (sp.expand(right), True),
    ]


def test_a_system():
    eqs = [f(x).diff(x) + (1 + Heaviside(x - 1)) * f(x), g(x).diff(x) - f(x)]
    values = solve_ode(eqs, ics={f(0): 1, g(0): 0}).evaluate([2])[:, 0]
    assert values == pytest.approx([float(exp(-3)), float(1 - (exp(-1) + exp(-3)) / 2)])


@pytest.mark.parametrize(
    ("eq", "ics", "error", "reason"),
    [
        (y2 + y + DiracDelta(x - 1) * y1, initial(0, 1), UndecidedError, "no one meaning"),
        (y2 + (1 + Heaviside(x - a) + Heaviside(x - b)) * y, None, UndecidedError, "order of the switches"),
        (y2 - y + DiracDelta(x) * y, {Y(-oo): 0, Y(oo): 0, Y(0): 1}, InitialConditionError, "no solution meets"),
    ],
)
def test_what_is_refused(eq, ics, error, reason):
    with pytest.raises(error, match=reason):
        solve_ode(eq, y, ics)


SMALL = st.integers(-3, 3)
SIDE = st.tuples(st.integers(1, 3), SMALL, SMALL)


@given(SIDE, SIDE, SMALL, st.sampled_from([0, 2]))
def test_against_numerical_integration(left, right, kick, start):
    """The unknowns of the integration are the height and the flux, which jumps only by the kick."""
    mass, stiffness, load = (Piecewise((one, x < 1), (other, True)) for one, other in zip(left, right))
    eq = Derivative(mass * y1, x) + (stiffness + kick * DiracDelta(x - 1)) * y - load
    found = solve_ode(eq, y, initial(1, 1, at=start))

    def along(side, stretch, state):
        m, q, force = side
        return solve_ivp(lambda _, z: [z[1] / m, force - q * z[0]], stretch, state, rtol=1e-11, atol=1e-12).y[:, -1]

    near, far = (left, right) if start == 0 else (right, left)
    height, flux = along(near, (start, 1), [1, near[0]])
    expected, _ = along(far, (1, 2 - start), [height, flux - (1 - start) * kick * height])
    assert float(found.solutions[0].rhs.subs(x, 2 - start)) == pytest.approx(expected, rel=1e-6, abs=1e-7)
