"""Systems that their first integrals and symmetries solve, often in a parameter."""

import pickle

import numpy as np
import pytest
import sympy as sp
from famous import (
    CARTESIAN,
    FAMOUS,
    KEPLER,
    LORENZ,
    LOTKA_VOLTERRA,
    SCHWARZSCHILD,
    SIR,
    SPHERICAL_PENDULUM,
    TOP,
    error,
    posed,
)
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, t
from sympy import Eq, Rational, Tuple, cos, sin, sqrt
from sympy.testing.pytest import slow

from sympy_linearize import NoClosedFormError, UndecidedError, jacobi_cn, jacobi_dn, jacobi_sn, solve_ode

tau = sp.Symbol("tau")
DISTANCE = "sqrt((p - x)**2 + (q - y)**2)**3"
SPACE = "; ".join(f"{z}'' = -{z}/sqrt(x**2 + y**2 + z**2)**3" for z in "xyz")

OTHERS = {
    "top from a turning point": (TOP, "0, 1, -2", 30),
    "top on the separatrix": (TOP, "sqrt(3), 0, 1", 8),
    "top from anywhere": (TOP, "a, b, c", 15),
    "top with any moments": ("p' = (b - c)*q*r/a; q' = (c - a)*r*p/b; r' = (a - b)*p*q/c", "1, 0, 1", 30),
    "Lorenz at an equilibrium": (LORENZ, "0, 0, 0", 1),
    "an exponent with sin(3) in it": ("u' = -v/2; v' = -v*sin(u)/2", "3, 1/2", 5),
    "parabola": (KEPLER, "2, 0, 0, 1/2", 50),
    "retrograde, in decimals": (KEPLER, "1.0, 0.3, 1, -1.1", -60),
    "a close approach": (CARTESIAN, "4/3, 1/2, 11/6, 3/5", 30),
    "repulsion": (CARTESIAN.replace("-", ""), "1, -1, 1, 0", 10),
    "in space": (SPACE, "1, 0, 0, 1, 0, 1/2", 30),
    "two bodies": (
        "; ".join(f"{z}'' = ({w} - {z})/{DISTANCE}" for z, w in ("xp", "yq", "px", "qy")),
        "0, 0, 0, 0, 1, 0, 0, 3/2",
        15,
    ),
    "a logarithmic potential": ("r'' = r*h'**2 - 1/r; h'' = -2*r'*h'/r", "1, 0, 0, 6/5", 30),
    "a pendulum at its lowest": (SPHERICAL_PENDULUM, "3/2, 0, 0, 17/6", 20),
    "a black hole of any mass": ("r'' = (r - 3*M)*f'**2 - M/r**2; f'' = -2*r'*f'/r", "20, 0, 0, 1/100", 2000),
    "predators with any rates": ("x' = x*(a - b*y); y' = y*(x - 1)", "1, 2", 20),
    "predators in decimals": ("x' = 1.11*x - 0.884*x*y; y' = 1.984*x*y - 0.721*y", "0.763, 0.724", -70),
    "an epidemic in a total": ("S' = -S*I/(S + I + R); I' = S*I/(S + I + R) - I/3; R' = I/3", "999, 1, 0", 60),
    "rock, paper, scissors": ("x' = x*(y - z); y' = y*(z - x); z' = z*(x - y)", "1/2, 1/3, 1/6", 100),
    "a quartic Hamiltonian": ("x' = y + y**3; y' = -x - x**3", "1, 0", 30),
    "Kamke 9.23": ("u' = u*(v**2 - w**2); v' = v*(w**2 - u**2); w' = w*(u**2 - v**2)", "1, 2, 1/2", 5),
    "Kamke 9.25": ("u' = -u*v**2 + u + v; v' = u**2*v - u - v; w' = v**2 - u**2", "1, 1/2, 0", 3),
}


def solved(text, values=""):
    return solve_ode(*posed(text, values).arguments)


def follows_scipy(text, values, until):
    problem = posed(text, values)
    symbols = sorted(Tuple(*problem.eqs, *problem.ics.values()).free_symbols - {t}, key=str)
    numbers = {symbol: Rational(7 + 4 * k, 10) for k, symbol in enumerate(symbols)}
    return error(solve_ode(*problem.arguments), problem, until, numbers) < 1e-6


SLOW = ["a logarithmic potential", "predators with any rates", "two bodies", "Kamke 9.23", "Kamke 9.25"]


@pytest.mark.parametrize("name", [pytest.param(name, marks=[slow] * (name in SLOW)) for name in FAMOUS | OTHERS])
def test_against_numerical_integration(name):
    assert follows_scipy(*(FAMOUS | OTHERS)[name])


def sixths(low, high):
    return st.integers(low, high).map(lambda k: Rational(k, 6))


@slow
@given(sixths(3, 12), sixths(-6, 6), sixths(-9, 9), sixths(-9, 9))
def test_any_planet(x, u, y, v):
    if abs(x * v - y * u) > Rational(1, 4):  # The integrator is lost near a collision.
        assert follows_scipy(CARTESIAN, f"{x}, {u}, {y}, {v}", 20)


@given(sixths(-9, 9), sixths(-9, 9), sixths(-9, 9))
def test_any_top(p, q, r):
    assert follows_scipy(TOP, f"{p}, {q}, {r}", 20)


@slow
@given(sixths(1, 24), sixths(1, 24), sixths(2, 16), sixths(-6, 6), st.integers(8, 30))
def test_any_start(x, y, angle, speed, radius):
    assert follows_scipy(LOTKA_VOLTERRA, f"{x}, {y}", 50)
    assert follows_scipy(SIR, f"{x}, {y}, 0", 50)
    assert follows_scipy(SPHERICAL_PENDULUM, f"{angle}, {speed}, 0, {x}", 30)
    assert follows_scipy(KEPLER, f"{1 + x}, {speed}, {angle}, {y / 4}", 30)
    assert follows_scipy(SCHWARZSCHILD, f"0, 11/10, {radius}, {speed / 50}, 0, 1/{radius * radius // 6}", 30)


def test_forms():
    def rights(text, values):
        return [one.rhs for one in solved(text, values).solutions[0]]

    assert rights(TOP, "1, 0, 1") == [wave(t, Rational(1, 3)) for wave in (jacobi_cn, jacobi_sn, jacobi_dn)]
    assert rights(CARTESIAN, "1, 0, 0, 1") == [cos(t), sin(t)]
    # The orbit with a = 1 and e = 1/2, from its perihelion.
    assert rights(CARTESIAN, "1/2, 0, 0, sqrt(3)") == [
        Tuple(tau - sin(tau) / 2, cos(tau) - sp.S.Half, sqrt(3) * sin(tau) / 2)
    ]
    assert rights(KEPLER, "1/2, 0, 0, 2*sqrt(3)")[0][:2] == (tau - sin(tau) / 2, 1 - cos(tau) / 2)
    ((time, susceptible, *_),) = rights(SIR, "99/100, 1/100, 0")
    assert susceptible == tau and time.has(sp.Integral)
    assert rights("S' = -S/(1 + S); P' = S/(1 + S)", "3, 0")[1] == 3 - sp.LambertW(3 * sp.exp(3 - t))


def residuals(problem, branch):
    """Those of a general solution at one point, by the chain rule in its parameter."""
    time, *heights = branch[0].rhs if isinstance(branch[0].lhs, Tuple) else (t, *(one.rhs for one in branch))
    variable, values = t if time == t else tau, {t: time}
    for func, height in zip(problem.funcs, heights):
        for order in range(3):
            values[func.diff(t, order)], height = height, height.diff(variable) / time.diff(variable)
    gaps = Tuple(*(eq.xreplace(values) for eq in problem.eqs))
    gaps = gaps.xreplace(dict.fromkeys(gaps.atoms(sp.Integral), 1))
    point = {symbol: Rational(3 + k, 13) for k, symbol in enumerate(sorted(gaps.free_symbols, key=str))}
    return [abs(gap.xreplace(point).evalf(30, chop=True)) for gap in gaps]


GENERAL = {
    "Kepler": (KEPLER, 1),
    "Cartesian": (CARTESIAN, 1),
    "SIR": (SIR, 1),
    "both branches of W": (LOTKA_VOLTERRA, 2),
    "inwards and outwards": (SCHWARZSCHILD, 2),
    "either sign": ("p' = q**2; q' = 1/q", 2),
    "tanh and sech": ("u' = -12*w**2; v' = 12*w**2; w' = 6*w*(u - v - 6)", 1),
}


@pytest.mark.parametrize("name", GENERAL)
def test_general_solutions(name):
    text, count = GENERAL[name]
    problem, branches = posed(text), solved(text).solutions
    assert len(branches) == count and not Tuple(*branches[0]).has(sp.I)
    for branch in branches:
        assert len(Tuple(*branch).free_symbols - {t, tau}) == len(problem.jets)
        assert max(residuals(problem, branch)) < 1e-20


def test_a_mirror_image_that_is_left_out_is_in_the_steps():
    found = solved("r'' = r*h'**2; h'' = -2*r'*h'/r")
    ((radius, _),) = found.solutions
    assert any("mirror image" in step.text and step.equations[0].rhs == -radius.rhs for step in found.steps)


def test_clairauts_system():
    """Kamke 9.13, with a = 1."""
    u, v = (sp.Function(name)(t) for name in "uv")
    eqs = [t * u.diff(t) + u.diff(t) ** 2 + v.diff(t) - u, (t + u.diff(t)) * v.diff(t) - v]
    assert solve_ode(eqs).solutions == [[Eq(u, C1 * t + C1**2 + C2), Eq(v, C2 * t + C1 * C2)]]
    assert [Eq(u, t + 3), Eq(v, 2 * t + 2)] in solve_ode(eqs, ics={u.subs(t, 0): 3, v.subs(t, 0): 2}).solutions


def test_a_fall_ends_at_the_centre():
    found = solved(CARTESIAN, "1, 0, 0, 0")
    end = sp.pi / sqrt(8)
    assert abs(found.interval.sup - end) < 1e-8 and np.isnan(found.evaluate(float(end) + 0.01)).all()


def test_a_parametric_answer_is_stored_and_plotted():
    found = solved(LOTKA_VOLTERRA, "1, 1")
    assert pickle.loads(pickle.dumps(found)).solutions == found.solutions
    x, y = (line.get_ydata() for line in found.plot(0, 50).lines)
    assert np.allclose(x + y - np.log(x * y**2), 2) and y.min() < 2 < y.max()


def test_the_error_has_the_integrals_and_what_is_left():
    problem = posed("S' = -S*I; E' = S*I - E; I' = E - I/3; R' = I/3", "1, 0, 1, 0")
    susceptible, exposed, _, removed = problem.funcs
    with pytest.raises(NoClosedFormError, match="first integrals") as caught:
        solve_ode(*problem.arguments)
    *left, total, logarithmic = caught.value.equations
    assert [one.lhs for one in left] == [susceptible.diff(t), exposed.diff(t)] and not Tuple(*left).has(removed)
    assert total == Eq(sum(problem.funcs), 2) and logarithmic == Eq(3 * removed + sp.log(susceptible), 0)


def test_what_is_declined():
    with pytest.raises(NoClosedFormError):
        solved(LORENZ, "1, 1, 1")
    with pytest.raises(UndecidedError, match="singular there"):
        solved(KEPLER, "0, 0, 0, 1")
    eqs, (x, y), *_ = posed(LOTKA_VOLTERRA)
    with pytest.raises(NoClosedFormError, match="general solution, which was found"):
        solve_ode(eqs, ics={x.subs(t, 0): 1, y.subs(t, 1): 1})
