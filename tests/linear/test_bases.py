"""A basis has values where people will put in numbers."""

import mpmath
import pytest
import sympy as sp
from notation import C1, C2, Y, a, b, k, slope, x, y, y1, y2
from sympy import S, besseli, besselk

from sympy_linearize import solve_ode
from sympy_linearize.special.whole_orders import ferrers_p, second_bessel

ell, m = sp.symbols("l m", positive=True)
FAMILIES = {
    "hydrogen": y2 + 2 * y1 / x + (2 / x - m**2 - ell * (ell + 1) / x**2) * y,
    "oscillator in space": y2 + (k - x**2 - ell * (ell + 1) / x**2) * y,
    "kummer": x * y2 + (b - x) * y1 - a * y,
    "jacobi": (1 - x**2) * y2 + (m - ell - (m + ell + 2) * x) * y1 + k * y,
}
WHOLE = {ell: 1, m: 2, k: 2, a: S(1) / 3, b: 2}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_basis_at_whole_numbers(name):
    eq = FAMILIES[name]
    height = solve_ode(eq).solutions[0].rhs.subs(WHOLE)
    basis = [height.diff(constant) for constant in (C1, C2)]
    jets = [[complex(one.diff(x, n).subs(x, S.Half).evalf()) for n in range(3)] for one in basis]
    for jet in jets:
        assert abs(eq.subs(WHOLE).subs(zip((y2, y1, y), jet[::-1])).subs(x, S.Half)) < 1e-10
    assert abs(jets[0][0] * jets[1][1] - jets[0][1] * jets[1][0]) > 1e-3


def test_a_basis_has_values_at_an_ordinary_point():
    eq = (4 - x**2) * y2 + x * y1 + 2 * y
    height = solve_ode(eq, ics={Y(0): 0, slope(0): 1}).solutions[0].rhs
    expected = mpmath.odefun(lambda t, z: [z[1], (t * z[1] + 2 * z[0]) / (t**2 - 4)], 0, [0, 1])(1)[0]
    assert height.subs(x, 0) == 0 and float(height.subs(x, 1)) == pytest.approx(float(expected))


def test_the_annular_fin():
    inner, outer = sp.symbols("r R", positive=True)

    def profile(r):
        return besseli(0, m * r) * besselk(1, m * outer) + besseli(1, m * outer) * besselk(0, m * r)

    (found,) = solve_ode(y2 + y1 / x - m**2 * y, ics={Y(inner): 1, slope(outer): 0}).solutions
    assert found.rhs == profile(x) / profile(inner)


@pytest.mark.parametrize("order", [0, 1, -3, 12])
def test_whole_orders_against_mpmath(order):
    context = mpmath.MPContext()
    context.dps = 30
    for z in map(context.convert, (0.001, 2.5, -2.5, 3j, 40)):
        for is_modified, theirs in ((True, context.besselk), (False, context.bessely)):
            assert abs(second_bessel(context, context.mpf(order), z, is_modified) / theirs(order, z) - 1) < 1e-25
    degree, z = context.mpf(2.25), context.mpf(0.375)
    assert abs(ferrers_p(context, degree, context.mpf(order), z) / context.legenp(degree, order, z) - 1) < 1e-25
