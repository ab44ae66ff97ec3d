"""``first_integrals`` of systems, checked by SymPy's own differentiation."""

import pytest
import sympy as sp
from famous import CARTESIAN, KEPLER, LORENZ, SCHWARZSCHILD, SIR, SPHERICAL_PENDULUM, TOP, posed
from hypothesis import given
from hypothesis import strategies as st
from notation import t
from sympy import Rational, cos, log, sin, sqrt

from sympy_linearize import first_integrals

a, b, c, d = sp.symbols("a b c d", positive=True)


def henon_heiles(linear, cubic):
    return f"x'' = -x - 2*x*y; y'' = -{linear}*y - x**2 - {cubic}*y**2"


COUNTS = {
    "top": (TOP, 2),
    "Kepler": (KEPLER, 3),
    "Kepler with momenta": ("r' = p; h' = l/r**2; p' = l**2/r**3 - 1/r**2; l' = 0", 3),
    "SIR": (SIR, 2),
    "Schwarzschild": (SCHWARZSCHILD, 3),
    "chaotic Henon-Heiles": (henon_heiles(1, -1), 1),
    "Sawada-Kotera": (henon_heiles(1, 1), 2),
    "fifth-order KdV": (henon_heiles("a", 6), 2),
    "Kaup-Kupershmidt": (henon_heiles(16, 16), 2),
    "Lorenz": (LORENZ, 0),
    "Lorenz with b = 2*sigma": ("x' = y - x; y' = x*(c - z) - y; z' = x*y - 2*z", 1),
    "Kamke 9.25": ("u' = -u*v**2 + u + v; v' = u**2*v - u - v; w' = v**2 - u**2", 2),
    "linear": ("x' = y; y' = z; z' = x", 3),
    "a limit cycle": ("p' = -q + p*(1 - p**2 - q**2); q' = p + q*(1 - p**2 - q**2)", 2),
    "lines in another time": ("x'' = x'**3 + x'*y'**2; y'' = x'**2*y' + y'**3", 4),
}


def are_independent_integrals(found, problem):
    symbols = sp.symbols(f"z:{len(problem.jets)}")
    plain = sp.Matrix(len(found), 1, found).xreplace(dict(zip(problem.jets, symbols)))
    rates = sp.Matrix(problem.rates).xreplace(dict(zip(problem.jets, symbols)))
    point = {z: Rational(3 + 2 * k, 17) for k, z in enumerate([*symbols, t, a, b, c, d])}
    gradients = plain.jacobian(symbols)
    drifts = (gradients * rates + plain.diff(t)).subs(point).evalf(30, chop=True)
    is_independent = abs((gradients * gradients.T).subs(point).evalf(30).det()) > 1e-15
    return is_independent and all(abs(drift) < 1e-20 for drift in drifts)


@pytest.mark.parametrize("name", COUNTS)
def test_how_many(name):
    text, count = COUNTS[name]
    problem = posed(text)
    found = first_integrals(problem.eqs, problem.funcs)
    assert len(found) == count and (not found or are_independent_integrals(found, problem))


def integrals_and_jets(text):
    problem = posed(text)
    return first_integrals(problem.eqs), problem.jets


def test_they_are_written_as_in_a_book():
    found, (p, q, r) = integrals_and_jets("p' = (b - c)*q*r/a; q' = (c - a)*r*p/b; r' = (a - b)*p*q/c")
    assert found == [a * p**2 + b * q**2 + c * r**2, a**2 * p**2 + b**2 * q**2 + c**2 * r**2]
    found, (x, y) = integrals_and_jets("x' = x*(a - b*y); y' = y*(d*x - c)")
    assert found == [d * x - c * log(x) + b * y - a * log(y)]
    found, (h, h1, _, f1) = integrals_and_jets(SPHERICAL_PENDULUM)
    assert found == [sin(h) ** 2 * f1, h1**2 / 2 + sin(h) ** 2 * f1**2 / 2 - cos(h)]
    (momentum, energy, runge_lenz), (x, u, y, v) = integrals_and_jets(CARTESIAN)
    radius = sqrt(x**2 + y**2)
    assert momentum == x * v - y * u and energy == u**2 / 2 + v**2 / 2 - 1 / radius
    assert runge_lenz in ((v * momentum - x / radius).expand(), (-u * momentum - y / radius).expand())


def test_an_arbitrary_potential():
    x, y = funcs = [sp.Function(name)(t) for name in "xy"]
    potential = sp.Function("V")(x, y)
    found = first_integrals([z.diff(t, 2) + potential.diff(z) for z in funcs], funcs)
    assert found == [x.diff(t) ** 2 / 2 + y.diff(t) ** 2 / 2 + potential]


@given(st.lists(st.integers(-3, 3), min_size=6, max_size=6))
def test_a_cross_product_of_gradients_conserves_both_functions(weights):
    x, y, z = sp.symbols("x y z")
    first = x**2 + weights[0] * y * z + weights[1] * y**2 + weights[2] * z
    second = y + weights[3] * x * z + weights[4] * z**2 + (1 + weights[5] ** 2) * z
    rates = sp.Matrix([first]).jacobian([x, y, z]).cross(sp.Matrix([second]).jacobian([x, y, z]))
    problem = posed("; ".join(f"{name}' = {rate}" for name, rate in zip("xyz", rates)))
    found = first_integrals(problem.eqs, problem.funcs)
    assert len(found) >= 2 and are_independent_integrals(found, problem)


def test_bad_input():
    eqs, funcs, *_ = posed(TOP)
    with pytest.raises(ValueError, match="fewer equations"):
        first_integrals(eqs[:2], funcs)
    with pytest.raises(ValueError, match="no equations"):
        first_integrals([])
