"""Linear systems: any spectrum, drives, constraints, and coefficients that commute."""

import motions
import numpy as np
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, a, b, c, f, g, t
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from sympy import DiracDelta, Heaviside, I, cos, exp, oo, pi, sin, sqrt

from sympy_linearize import InitialConditionError, solve_ode

U, V, W = sp.symbols("u v w", cls=sp.Function)
u, v, w = U(t), V(t), W(t)
u1, v1, w1 = (one.diff(t) for one in (u, v, w))
u2, v2 = u1.diff(t), v1.diff(t)
REST = {U(0): 0, V(0): 0}

# The equations, the data and the solution.
EXAMPLES = {
    "centre": ([u1 - v, v1 + u], None, [C1 * sin(t) + C2 * cos(t), C1 * cos(t) - C2 * sin(t)]),
    "spiral": ([u1 + u - v, v1 + u + v], {U(0): 1, V(0): 0}, [exp(-t) * cos(t), -exp(-t) * sin(t)]),
    "jordan block": ([u1 - a * u - v, v1 - a * v], {U(0): 0, V(0): 1}, [t * exp(a * t), exp(a * t)]),
    "resonance": ([u1 - v, v1 + u - sin(t)], REST, [sin(t) / 2 - t * cos(t) / 2, t * sin(t) / 2]),
    "step": (
        [u1 - v, v1 + u - Heaviside(t - 1)],
        REST,
        [(1 - cos(t - 1)) * Heaviside(t - 1), sin(t - 1) * Heaviside(t - 1)],
    ),
    "dose": ([u1 + u - DiracDelta(t), v1 - u], REST, [exp(-t) * Heaviside(t), (1 - exp(-t)) * Heaviside(t)]),
    "no constant": ([u1 - v, u - sin(t)], None, [sin(t), cos(t)]),
    "a constraint makes an impulse": ([u1 - v, u - Heaviside(t)], None, [Heaviside(t), DiracDelta(t)]),
    "singular leading matrix": ([u1 + v1 - u, u1 + v1 - v - t], None, [C1 * exp(t / 2) - 1, C1 * exp(t / 2) - t - 1]),
    "two ends": ([u1 - v, v1 + u], {U(0): 0, V(1): 1}, [sin(t) / cos(1), cos(t) / cos(1)]),
    "decay at infinity": ([u1 - v, v1 - u], {U(0): 1, U(oo): 0}, [exp(-t), -exp(-t)]),
    "rabi": ([I * u1 - v, I * v1 - u], {U(0): 1, V(0): 0}, [cos(t), -I * sin(t)]),
    "euler": ([t * u1 - 2 * u + v, t * v1 - 3 * u + 2 * v], None, [C1 * t + C2 / t, C1 * t + 3 * C2 / t]),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eqs, ics, expected = EXAMPLES[name]
    found = solve_ode(eqs, ics=ics)
    assert (found.solutions, found.method) == ([list(map(sp.Eq, (u, v), expected))], "linear_system")


# The equations, the unknowns and the number of constants.
GENERAL = {
    "any matrix": ([u1 - a * u - b * v, v1 - c * u], [u, v], 2),
    "repeated eigenvalue": ([u1 - v - w, v1 - u - w, w1 - u - v], [u, v, w], 3),
    "precession": ([u1 - c * v + b * w, v1 - a * w + c * u, w1 - b * u + a * v], [w, v, u], 3),
    "coupled springs": ([u2 + 2 * u - v, v2 - u + 2 * v - cos(t)], [v, u], 4),
    "repeated frequency": ([u2 + u - v, v2 + v], [u, v], 4),
    "a hidden constraint": ([u2 + v1 + u, u1 + v - w, w - u - t], [u, v, w], 1),
    "algebraic coefficients": ([u1 - sqrt(2) * u - v, v1 + sqrt(2) * v], [u, v], 2),
    "any drive": ([u1 - v, v1 + u - f(t)], [u, v], 2),
    "commuting": ([u1 - f(t) * u - g(t) * v, v1 + g(t) * u - f(t) * v], [u, v], 2),
    "uncoupling": ([u1 - t * u, v1 - u - v / t], [u, v], 2),
}


@pytest.mark.parametrize("name", GENERAL)
def test_general_solution(name):
    eqs, funcs, count = GENERAL[name]
    (found,) = solve_ode(eqs, funcs).solutions
    heights = sp.Tuple(*(one.rhs for one in found))
    assert [one.lhs for one in found] == funcs and not heights.has(I)
    assert len(heights.free_symbols - {t, a, b, c}) == count
    residuals = (sp.expand(eq.subs(dict(zip(funcs, heights))).doit(integrals=False)) for eq in eqs)
    assert [sp.expand(one.subs(sin(t) ** 2, 1 - cos(t) ** 2)) for one in residuals] == [0] * len(eqs)


@pytest.mark.parametrize(
    ("eqs", "ics", "error", "reason"),
    [
        ([u1 - v, u + v - t], {U(0): 1, V(0): 1}, InitialConditionError, "contradict the equations"),
        ([u1 - v, v1 + u], {U(0): 0, U(pi): 1}, InitialConditionError, "no solution meets"),
        ([u1 + v1 - 1, u1 + v1 - 2], None, ValueError, "inconsistent"),
    ],
)
def test_what_has_no_solution(eqs, ics, error, reason):
    with pytest.raises(error, match=reason):
        solve_ode(eqs, ics=ics)


def test_twenty_compartments():
    eqs, amounts, ics = motions.compartments(20)
    (found,) = solve_ode(eqs, amounts, ics).solutions
    rates = np.array([[-eq.coeff(amount) for amount in amounts] for eq in eqs], float)
    assert [float(one.rhs.evalf(20, subs={t: 2})) for one in found] == pytest.approx(expm(2 * rates)[:, 0], rel=1e-9)


SMALL = st.integers(-2, 2)


@given(
    st.integers(2, 3).flatmap(lambda size: st.lists(st.tuples(*[SMALL] * size), min_size=size, max_size=size)),
    st.sampled_from([0, t, exp(t), sin(t), t * exp(-t), Heaviside(t - 1), abs(t - 1)]),
    st.tuples(SMALL, SMALL, SMALL),
)
def test_against_numerical_integration(rows, drive, start):
    funcs, state = [u, v, w][: len(rows)], start[: len(rows)]
    rates = sp.Matrix(rows) * sp.Matrix(funcs) + drive * sp.eye(len(rows))[:, 0]
    eqs = [one.diff(t) - rate for one, rate in zip(funcs, rates)]
    (found,) = solve_ode(eqs, funcs, {one.subs(t, 0): value for one, value in zip(funcs, state)}).solutions
    for stretch in ((0, 1), (1, 2)):
        state = solve_ivp(sp.lambdify((t, funcs), list(rates)), stretch, state, rtol=1e-11, atol=1e-12).y[:, -1]
    assert [float(one.rhs.subs(t, 2)) for one in found] == pytest.approx(state, rel=1e-6, abs=1e-7)
