"""Equations of the first order with data: the one real branch, or all branches where uniqueness fails."""

import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import a, initial, t, x, y, y1
from scipy.integrate import solve_ivp
from sympy import Abs, DiracDelta, Eq, Heaviside, LambertW, Piecewise, Tuple, atan, cos, exp, pi, sin, sinh, sqrt, tanh

from sympy_linearize import UndecidedError, solve_ode

HALF, THIRD = sp.S.Half, sp.Rational(1, 3)
m, g, k, h = sp.symbols("m g k h", positive=True)

# The slope, the value at zero, and the solution.
EXAMPLES = {
    "between equilibria": (y**2 - 4, 0, -2 * tanh(2 * x)),
    "harvest": (y * (1 - y / 10) - sp.Rational(8, 5), 5, 5 + 3 * tanh(3 * x / 10)),
    "fall": (g - k * y**2 / m, 0, sqrt(m * g / k) * tanh(sqrt(g * k / m) * x)),
    "at rest": (y**2, 0, 0),
    "pole": (y**2, 1, 1 / (1 - x)),
    "sine": (sin(y), pi / 2, 2 * atan(exp(x))),
    "michaelis and menten": (-y / (1 + y), 1, LambertW(exp(1 - x))),
    "symbolic data": (y * (1 - y), a, a / (a - a * exp(-x) + exp(-x))),
    "decimals": (0.3 * y * (1 - y / 50), 2, 50 / (1 + 24 * exp(-0.3 * x))),
    "tank": (-sqrt(y), 4, Piecewise(((x - 4) ** 2 / 4, x <= 4), (0, True))),
    "tank with symbols": (-k * sqrt(y), h, Piecewise(((k * x / 2 - sqrt(h)) ** 2, x <= 2 * sqrt(h) / k), (0, True))),
    "switched on": (
        y * (1 - y) * Heaviside(x - 1),
        HALF,
        Piecewise((HALF, x <= 1), (tanh(x / 2 - HALF) / 2 + HALF, x >= 1)),
    ),
    "switched rate": (
        -Piecewise((1, x < 1), (2, True)) * y,
        1,
        Piecewise((exp(-x), x <= 1), (exp(1 - 2 * x), x >= 1)),
    ),
    "absolute value": (Abs(x) * y, 1, Piecewise((exp(-(x**2) / 2), x <= 0), (exp(x**2 / 2), x >= 0))),
}

# The slope, the data, and how far the values are followed.
FOLLOWED = {
    "implicit": (x**2 / (1 - y**2), (0, 0), 1.2),
    "spiral": ((x + y) / (x - y), (1, 0), 1.4),
    "airy": (y**2 + x, (0, 0), 1.8),
    "lower branch of lambert's function": (y / (1 + y), (0, -2), -3),
    "root of a product, at rest for a moment": (sqrt(x * y) - y, (1, 1), 4),
    "drag on both sides": (1 - y * Abs(y), (0, -1), 4),
    "a cap": (sp.Min(y, 2), (0, 1), 3),
    "a logarithm of a number beside those of a substitution": (
        x * (y + 1) ** 2 * (2 * sp.log(x) - sp.log(y - 1) + sp.log(y + 1)) ** 2 / 16,
        (HALF, 2),
        1,
    ),
    "a threshold": (1 + Heaviside(y - 1) * y**2, (0, 0), 1.5),
}


def integrated(slope, start, value, end, numbers=None):
    """Points from the data to the end, and SciPy's values there."""
    rate = sp.lambdify((x, y), slope.subs(numbers or {}), "math" if not slope.has(Heaviside) else "numpy")
    start, points = float(start), np.linspace(float(start), end, 9)
    run = solve_ivp(
        lambda t, u: [rate(t, u[0])], (start, end), [float(value)], "DOP853", points, rtol=1e-11, atol=1e-12
    )
    return points, run.y[0]


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    slope, value, solution = map(sp.sympify, EXAMPLES[name])
    assert solve_ode(y1 - slope, y, initial(value)).solutions == [Eq(y, solution)]
    numbers = {m: 2, g: 10, k: HALF, h: 3, a: THIRD}
    points, values = integrated(slope, 0, value.subs(numbers), 0.9 if name == "pole" else 3, numbers)
    assert np.allclose([float(solution.subs(numbers).subs(x, point)) for point in points], values, atol=1e-7)


@pytest.mark.parametrize("name", FOLLOWED)
def test_values(name):
    slope, (start, value), end = FOLLOWED[name]
    points, values = integrated(slope, start, value, end)
    assert np.allclose(solve_ode(y1 - slope, y, initial(value, at=start)).evaluate(points), values, atol=1e-7)


@pytest.mark.parametrize(
    ("eq", "ics", "branches"),
    [
        (y1 - sqrt(y), initial(0), [Piecewise((x**2 / 4, x >= 0), (0, True)), 0]),
        (y1 - 3 * y ** (2 * THIRD), initial(0), [Piecewise((x**3, x >= 0), (0, True)), 0]),
        (y1**2 + y**2 - 1, initial(1), [cos(x), 1]),
        (y - x * y1 - y1**2, initial(1), [1 + x, 1 - x]),
        (y - x * y1 - y1**2, initial(-1, at=2), [1 - x, -(x**2) / 4]),
        (y1 + x / y, initial(0, at=1), [-sqrt(1 - x**2), sqrt(1 - x**2)]),
    ],
    ids=str,
)
def test_all_branches_come_where_uniqueness_fails(eq, ics, branches):
    assert {one.rhs for one in solve_ode(eq, y, ics).solutions} == set(map(sp.sympify, branches))


def test_friedmanns_equation():
    def scale_factors(density):
        return solve_ode(y1**2 - density, y, initial(0)).solutions

    assert Eq(y, (3 * h / 2) ** (2 * THIRD) * x ** (2 * THIRD)) in scale_factors(h**2 / y)
    assert scale_factors(1 / y + y**2) == [Eq(y, sinh(3 * x / 2) ** (2 * THIRD))]
    assert scale_factors(2 / y - 1) == [Eq(Tuple(x, y), Tuple(t - sin(t), 1 - cos(t)))]


def test_an_impulse_makes_a_jump():
    found = solve_ode(y1 + y**2 - DiracDelta(x - 1), y, initial(1))
    assert found.solutions == [Eq(y, Piecewise((1 / (x + 1), x <= 1), (1 / (x - THIRD), True)))]
    assert np.allclose(found.evaluate([0.5, 1 + 1e-12, 3]), [2 / 3, 3 / 2, 3 / 8])


@pytest.mark.parametrize(
    ("slope", "cause"),
    [(y**2 * DiracDelta(x - 1), "depends on y"), (Piecewise((y**2, x < 1)), "undefined where none")],
    ids=str,
)
def test_a_switch_without_one_meaning_is_refused(slope, cause):
    with pytest.raises(UndecidedError, match=cause):
        solve_ode(y1 - slope, y, initial(1))


def test_the_interval_ends_where_the_slope_is_infinite():
    interval = solve_ode(y1 - y / (1 + y), y, initial(-HALF)).interval
    assert interval.start == -sp.oo and float(interval.end) == pytest.approx(np.log(2) - 0.5)


numbers = st.sampled_from([-2, -1, -HALF, THIRD, 1, 3 * HALF])
slopes = st.sampled_from(
    [
        lambda p, q: p * y + q * x * y**3,
        lambda p, q: (p * y + q * x) / (x + y + 7),
        lambda p, q: p * cos(x) / (y**2 + q**2),
        lambda p, q: (p * x + y + q) ** 2,
        lambda p, q: (p - 2 * x * y) / (x**2 + exp(y) + q**2),
        lambda p, q: p * y / (y + q + 5),
    ]
)


@given(slopes, numbers, numbers, numbers)
def test_random_problems_agree_with_scipy(slope, p, q, value):
    found = solve_ode(y1 - slope(p, q), y, initial(value))
    points, values = integrated(slope(p, q), 0, value, 0.1)
    assert len(found.solutions) == 1
    assert np.allclose(found.evaluate(points), values, atol=1e-7)


def test_a_spiral_with_a_parameter():
    found = solve_ode(y1 - (x + a * y) / (a * x - y), y, initial(0, at=1))
    points, values = integrated((x + 2 * y) / (2 * x - y), 1, 0, 1.3)
    assert np.allclose(found.evaluate(points, {a: 2}), values, atol=1e-7)
