"""Each of our functions over its domain, at seeded points, against Arb's balls in FLINT or against SciPy."""

import mpmath
import numpy as np
import pytest
import scipy.special
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import a, x
from scipy.integrate import solve_ivp

import sympy_linearize as sl
from sympy_linearize.special.elliptic import elliptic_f

flint = pytest.importorskip("flint")
acb = flint.acb
J = acb(0, 1)


@pytest.fixture(autouse=True, scope="module")
def many_digits():
    before, flint.ctx.prec = flint.ctx.prec, 400
    yield
    flint.ctx.prec = before


def weber_u(order, z):
    """DLMF 12.7.12 and 12.4.1, in Kummer's series."""
    even = (order / 2 + 0.75).rgamma() * (z * z / 2).hypgeom_1f1(order / 2 + 0.25, 0.5)
    odd = (order / 2 + 0.25).rgamma() * (z * z / 2).hypgeom_1f1(order / 2 + 0.75, 1.5) * z * acb(2).sqrt()
    return acb.pi().sqrt() * 2 ** (-order / 2 - 0.25) * (-z * z / 4).exp() * (even - odd)


def weber_v(order, z):
    """DLMF 12.2.15. The order is moved off the poles of the gamma function."""
    order += acb(2) ** -150
    return (order + 0.5).gamma() / acb.pi() * (order.sin_pi() * weber_u(order, z) + weber_u(order, -z))


def weber_w(order, z):
    """DLMF 12.14.4 to 12.14.7."""
    k, turn = (1 + (2 * acb.pi() * order).exp()).sqrt() - (acb.pi() * order).exp(), acb(0.25).exp_pi_i()
    phase = (J * (acb.pi() / 8 + (J * order + 0.5).lgamma().imag / 2)).exp()
    return (2 * k).sqrt() * (acb.pi() * order / 4).exp() * (phase * weber_u(J * order, z / turn)).real


def slope_of(function):
    step = acb(2) ** -80
    return lambda order, z: (function(order, z + step) - function(order, z - step)) / (2 * step)


def tilde(name):
    def value(nu, z):
        return getattr(z, f"bessel_{name}")(J * nu).real / ((acb.pi() * nu / 2).cosh() if name in "jy" else 1)

    return value


def weierstrass(g2, g3, z):
    """From the period ratio of the curve, by Jacobi's theta functions."""
    e1, e2, e3 = (acb(root).mid() for root in flint.acb_poly([-g3, -g2, 0, 4]).roots(tol=1e-80))
    m = (e2 - e3) / (e1 - e3) + J * acb(2) ** -100
    quarter = m.elliptic_k()
    scale = (e1 - e3).mid().sqrt() / (2 * quarter)
    return scale**2 * (z * scale).elliptic_p(J * (1 - m).elliptic_k() / quarter)


def jacobi(place):
    return lambda m, u: scipy.special.ellipj(float(u.real), float(m.real))[place]


def eighths(low, high):
    """Whole and half numbers are among them, where the formulas degenerate."""
    return st.integers(int(8 * low), int(8 * high)).map(lambda count: count / 8)


DEGREE, ORDER, PARAMETER = eighths(-6, 6), eighths(-3, 3), eighths(0.125, 0.875)
INVARIANT = st.integers(-20, 20).map(lambda count: count / 4 + 0.1)
# Ours, the independent value, the parameters, and the range of the variable.
FUNCTIONS = {
    "legendre_p": (sl.legendre_p, lambda n, m, z: z.legendre_p(n, m), [DEGREE, ORDER], (-0.99, 0.99)),
    "legendre_q": (sl.legendre_q, lambda n, m, z: z.legendre_q(n, m), [eighths(3, 9), ORDER], (-0.99, 0.99)),
    "hermite_h": (sl.hermite_h, lambda n, z: z.hermite_h(n), [DEGREE], (-6, 9)),
    "parabolic_v": (sl.parabolic_v, weber_v, [DEGREE], (-7, 7)),
    "parabolic_w": (sl.parabolic_w, weber_w, [ORDER], (-9, 9)),
    "parabolic_w_prime": (sl.parabolic_w_prime, slope_of(weber_w), [ORDER], (-9, 9)),
    "laguerre_l": (sl.laguerre_l, lambda n, m, z: z.laguerre_l(n, m), [eighths(-0.5, 6), eighths(0, 4)], (-9, 30)),
    "tricomi_u": (sl.tricomi_u, lambda p, q, z: z.hypgeom_u(p, q), [DEGREE, ORDER], (0.01, 40)),
    "coulomb_f": (sl.coulomb_f, lambda ell, eta, z: z.coulomb_f(ell, eta), [eighths(0, 4), ORDER], (0.01, 40)),
    "coulomb_g": (sl.coulomb_g, lambda ell, eta, z: z.coulomb_g(ell, eta), [eighths(0, 4), ORDER], (0.05, 20)),
    **{
        f"bessel{name}_tilde": (getattr(sl, f"bessel{name}_tilde"), tilde(name), [eighths(0.125, 4)], (0.01, 25))
        for name in "jyik"
    },
    "its derivative": (lambda nu, z: sl.besselk_tilde(nu, z, 1), slope_of(tilde("k")), [eighths(0.125, 4)], (0.1, 9)),
    **{
        name: (lambda m, u, name=name: getattr(sl, name)(u, m), jacobi(place), [PARAMETER], (-30, 30))
        for place, name in enumerate(["jacobi_sn", "jacobi_cn", "jacobi_dn", "jacobi_am"])
    },
    "elliptic_f": (lambda m, z: elliptic_f(z, m), lambda m, z: acb.elliptic_f(z, m), [PARAMETER], (-9, 9)),
    "weierstrass_p": (lambda g2, g3, z: sl.weierstrass_p(z, g2, g3), weierstrass, [INVARIANT] * 2, (-7, 7)),
    "weierstrass_p_prime": (
        lambda g2, g3, z: sl.weierstrass_p_prime(z, g2, g3),
        lambda g2, g3, z: slope_of(lambda _, u: weierstrass(g2, g3, u))(None, z),
        [INVARIANT] * 2,
        (-7, 7),
    ),
}


@pytest.mark.parametrize("name", FUNCTIONS)
@given(data=st.data())
def test_on_an_array_at_one_point_and_by_evalf(name, data):
    ours, independent, strategies, (low, high) = FUNCTIONS[name]
    parameters = [data.draw(strategy) for strategy in strategies]
    points = np.random.default_rng(data.draw(st.integers(0, 999))).uniform(low, high, 12)
    wanted = [complex(independent(*map(acb, parameters), acb(point))) for point in points]
    symbols = sp.symbols(f"p:{len(parameters)}")
    function = sp.lambdify((*symbols, x), ours(*symbols, x))
    close = pytest.approx(wanted, rel=1e-9, abs=1e-12 if "jacobi" in name else 1e-40)
    assert list(function(*parameters, points)) == close
    assert [function(*parameters, points[0]), *wanted[1:]] == close
    assert [complex(ours(*map(sp.Rational, [*parameters, points[0]])).evalf()), *wanted[1:]] == close


@pytest.mark.parametrize("kind", [sp.mathieuc, sp.mathieus])
@given(level=eighths(0.125, 6), swing=eighths(0.125, 3), end=eighths(1, 9))
def test_mathieus_functions(kind, level, swing, end):
    def slope(z, w):
        return [w[1], (2 * swing * np.cos(2 * z) - level) * w[0]]

    points, start = np.linspace(0, end, 9), [1, 0] if kind is sp.mathieuc else [0, level**0.5]
    wanted = solve_ivp(slope, (0, end), start, "DOP853", points, rtol=1e-13, atol=1e-14).y
    ours = sl.with_mathieu_values(kind(level, swing, x))
    np.testing.assert_allclose(sp.lambdify(x, [ours, ours.diff(x)])(points), wanted, 1e-8, 1e-9)


@given(st.lists(st.integers(-9, 9), min_size=3, max_size=3))
def test_polynomial_root(numbers):
    coefficients = [1, 0, *numbers, 0.3]
    ours = [complex(sl.polynomial_root(k, *coefficients).evalf()) for k in range(5)]
    assert all(min(abs(root - np.array(ours))) < 1e-8 for root in np.roots(coefficients))


def test_small_values_are_not_zero():
    assert sp.lambdify(x, sl.legendre_p(sp.S(1) / 3, 2, x))(0.9) == pytest.approx(scipy.special.lpmv(2, 1 / 3, 0.9))


def test_exact_zeros():
    assert sl.parabolic_v(-sp.S.Half, 0).evalf() == 0 and sp.lambdify(x, sl.parabolic_v(-0.5, x))(0.0) == 0
    assert sp.lambdify((a, x), sl.laguerre_l(a, 0, x))(1, 1.0) == 0
    assert sp.lambdify((a, x), sl.tricomi_u(a, 1, x), "mpmath")(-1, mpmath.mpf(1)) == 0


@pytest.mark.parametrize(("degree", "order"), [(100, 0), (101, 0), (100, 1), (3, 1), (2.5, 0.5), (0.25, -0.5)])
def test_legendres_functions_at_the_origin(degree, order):
    for ours, theirs in ((sl.legendre_p, acb.legendre_p), (sl.legendre_q, acb.legendre_q)):
        wanted = complex(theirs(acb(1e-14), degree, order))
        assert sp.lambdify((a, x), ours(a, order, x))(degree, 0.0) == pytest.approx(wanted, abs=1e-9)
        assert complex(ours(sp.nsimplify(degree), sp.nsimplify(order), 0)) == pytest.approx(wanted, abs=1e-9)


def test_coulombs_functions_keep_their_digits_after_a_call_of_mpmath():
    """mpmath keeps a constant from that call, and would round it to the precision that it has gone back to."""
    eta = sp.Rational(41, 64)
    with mpmath.workdps(200):
        mpmath.coulombg(0.25, float(eta), 2)
    wanted = sp.Float(acb(2).coulomb_g(0.25, float(eta)).real.str(50, radius=False), 50)
    assert abs(sl.coulomb_g(sp.Rational(1, 4), eta, 2).evalf(45) - wanted) < 1e-40
