"""Eigenvalues and eigenfunctions."""

import math

import pytest
import sturm
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from notation import C1, C2, Y, a, k, slope, x, y, y1, y2, y4
from scipy.optimize import brentq
from scipy.special import jn_zeros
from sturm import at
from sympy import DiracDelta, Eq, Piecewise, S, cos, exp, log, oo, pi, sin

from sympy_linearize import InitialConditionError, NoClosedFormError, UndecidedError, eigenpairs, solve_ode

L = sp.Symbol("L", positive=True)
n = sp.Symbol("n")
FIXED = {Y(0): 0, Y(1): 0}
BOUND = {Y(-oo): 0, Y(oo): 0}

# The equation, the conditions, the first index, the eigenvalue and the eigenfunction.
FORMULAS = {
    "string": (y2 + k * y, {Y(0): 0, Y(L): 0}, 1, (n * pi / L) ** 2, sin(n * pi * x / L)),
    "with a scale": (y2 + k * y, {**FIXED, slope(0): 1}, 1, (n * pi) ** 2, sin(n * pi * x) / (n * pi)),
    "zero counts": (y2 + k * y, {slope(0): 0, slope(pi): 0}, 0, n**2, cos(n * x)),
    "periodic": (y2 + k * y, {Y(0): Y(2 * pi), slope(0): slope(2 * pi)}, 0, n**2, C1 * sin(n * x) + C2 * cos(n * x)),
    "euler": (x**2 * y2 + x * y1 + k * y, {Y(1): 0, Y(2): 0}, 1, (n * pi / log(2)) ** 2, sin(n * pi * log(x) / log(2))),
    "column": (y4 + k * y2, {**FIXED, at(2, 0): 0, at(2, 1): 0}, 1, (n * pi) ** 2, sin(n * pi * x)),
    "oscillator": (y2 + (k - x**2) * y, BOUND, 0, 2 * n + 1, exp(-(x**2) / 2) * sp.hermite(n, x)),
    "hydrogen": (
        y2 / 2 + (k + 1 / x) * y,
        {Y(0): 0, Y(oo): 0},
        1,
        -1 / (2 * n**2),
        x * exp(-x / n) * sp.assoc_laguerre(n - 1, 1, 2 * x / n),
    ),
    "legendre": ((1 - x**2) * y2 - 2 * x * y1 + k * y, None, 0, n * (n + 1), sp.legendre(n, x)),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_formula(name):
    eq, ics, start, value, function = FORMULAS[name]
    found = eigenpairs(eq, y, ics, k)
    assert (int(bool(found.index.is_positive)), found.count) == (start, oo)
    assert sp.expand(found.eigenvalue - value.subs(n, found.index)) == 0
    assert found.eigenfunction == Eq(y, function.subs(n, found.index))
    ((lowest, mode),) = found.first(1)
    assert lowest == value.subs(n, start) and sp.simplify(eq.subs(k, lowest).subs(y, mode.rhs).doit()) == 0


def lowest(eq, ics, count):
    return [float(value) for value, _ in eigenpairs(eq, y, ics, k).first(count)]


def roots(function, *brackets):
    return [brentq(function, *bracket, xtol=1e-14) for bracket in brackets]


def test_robin_data_with_a_negative_eigenvalue():
    (decay,) = roots(lambda z: z - 2 * math.tanh(z), (1, 3))
    waves = roots(lambda z: z * math.cos(z) - 2 * math.sin(z), (3, 5), (6, 8))
    expected = [-(decay**2), *(z**2 for z in waves)]
    assert lowest(y2 + k * y, {Y(0): 0, slope(1): 2 * Y(1)}, 3) == pytest.approx(expected, rel=1e-12)


def test_zero_has_an_eigenfunction_of_its_own():
    assert eigenpairs(y2 + k * y, y, {Y(0): 0, slope(1): Y(1)}, k).first(1) == [(0, Eq(y, x))]


def test_a_close_pair_is_not_passed_over():
    even, odd = (roots(lambda z, e=e: z - 20 * math.tanh(z / 2) ** e, (19, 21))[0] for e in (-1, 1))
    found = lowest(y2 + k * y, {slope(0): -20 * Y(0), slope(1): 20 * Y(1)}, 2)
    assert found == pytest.approx([-(even**2), -(odd**2)], rel=1e-13)


def test_a_drum_of_any_radius():
    drum = eigenpairs(y2 + y1 / x + k**2 * y, y, {Y(L): 0}, k)
    assert drum.condition == Eq(sp.besselj(0, k * L), 0) and drum.eigenvalue is None
    assert [float(value * L) for value, _ in drum.first(4)] == pytest.approx(jn_zeros(0, 4), rel=1e-13)


def test_a_free_beam_has_two_rigid_modes():
    pairs = eigenpairs(y4 - k * y, y, {at(order, end): 0 for order in (2, 3) for end in (0, 1)}, k).first(3)
    (bending,) = roots(lambda z: math.cos(z) * math.cosh(z) - 1, (4, 5))
    assert pairs[:2] == [(0, Eq(y, 1)), (0, Eq(y, x))] and float(pairs[2][0]) == pytest.approx(bending**4, rel=1e-12)


def test_a_finite_well_has_few_levels():
    well = eigenpairs(y2 + (k - Piecewise((0, abs(x) < 1), (20, True))) * y, y, BOUND, k)
    inside = [roots(lambda z, j=j: z + math.asin(z / 20**0.5) - j * math.pi / 2, (0, 4.4))[0] for j in (1, 2, 3)]
    assert well.count == 3
    assert [float(value) for value, _ in well.first(9)] == pytest.approx([z**2 for z in inside], rel=1e-12)


def test_a_delta_potential():
    attracting = eigenpairs(y2 + (k + 2 * a * DiracDelta(x)) * y, y, BOUND, k)
    assert (attracting.count, attracting.eigenvalue, attracting.assumed) == (1, -(a**2), a > 0)
    assert attracting.eigenfunction.rhs == Piecewise((exp(a * x), x <= 0), (exp(-a * x), True))
    assert eigenpairs(y2 + (k - DiracDelta(x)) * y, y, BOUND, k).first(1) == []


@pytest.mark.parametrize("family", sturm.FAMILIES)
@settings(max_examples=max(3, settings().max_examples // 4))
@given(st.integers(0, 10**6))
def test_against_collocation(family, seed):
    problem = sturm.drawn(family, seed)
    assert lowest(problem.eq, problem.ics, 4) == pytest.approx(sturm.by_collocation(problem, 4), rel=1e-6, abs=1e-6)


@pytest.mark.parametrize(
    ("eq", "ics", "parameter", "error", "reason"),
    [
        (y2 + k * y - 1, FIXED, k, ValueError, "homogeneous"),
        (y2 + k * y**2, FIXED, k, ValueError, "linear"),
        (y2 + y, FIXED, k, ValueError, "k"),
        (y2 + k * y, FIXED, "k", TypeError, "must be a symbol"),
        (y2 + k * y, {Y(0): 0}, k, InitialConditionError, "at each end"),
        (y2 + (k - x**4) * y, BOUND, k, NoClosedFormError, "Heun"),
    ],
)
def test_what_is_refused(eq, ics, parameter, error, reason):
    with pytest.raises(error, match=reason):
        eigenpairs(eq, y, ics, parameter)


@pytest.mark.parametrize(
    ("ics", "count", "error", "reason"),
    [
        ({Y(0): 0, slope(0): slope(1)}, 1, UndecidedError, "not self-adjoint"),
        ({Y(0): 0, slope(1): -a * Y(1)}, 1, ValueError, "put in numbers"),
        (FIXED, -1, ValueError, "cannot be -1"),
        (FIXED, S.Half, TypeError, "whole number"),
    ],
)
def test_what_is_not_listed(ics, count, error, reason):
    found = eigenpairs(y2 + k * y, y, ics, k)
    with pytest.raises(error, match=reason):
        found.first(count)


def test_solve_ode_points_here():
    trivial = solve_ode(y2 + k * y, ics=FIXED)
    assert trivial.solutions == [Eq(y, 0)] and "eigenpairs" in trivial.steps[-1].text and "eigenpairs" in repr(trivial)
    with pytest.raises(InitialConditionError, match="for generic k; special values may differ, and eigenpairs"):
        solve_ode(y2 + k * y, ics={**FIXED, slope(0): 1})
    assert "eigenpairs" not in repr(solve_ode(y2 + y, ics=FIXED))
