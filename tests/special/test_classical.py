"""The functions that solve linear equations, against those equations and against SciPy."""

import numpy
import pytest
import scipy.special
import sympy as sp
from notation import a, b, x
from sympy import S

import sympy_linearize as sl
from sympy_linearize import with_mathieu_values

POINT = {a: S(3) / 7, b: S(2) / 11, x: S(3) / 5}
LEGENDRE = [a * (a + 1) - b**2 / (1 - x**2), -2 * x, 1 - x**2]
COULOMB = [1 - 2 * b / x - a * (a + 1) / x**2, 0, 1]
MATHIEU = [a - 2 * b * sp.cos(2 * x), 0, 1]
# The coefficients of each function's equation, lowest first.
EQUATIONS = {
    sl.legendre_p(a, b, x): LEGENDRE,
    sl.legendre_q(a, b, x): LEGENDRE,
    sl.hermite_h(a, x): [2 * a, -2 * x, 1],
    sl.parabolic_v(a, x): [-(x**2) / 4 - a, 0, 1],
    sl.parabolic_v(a, -x): [-(x**2) / 4 - a, 0, 1],
    sl.parabolic_w(a, x): [x**2 / 4 - a, 0, 1],
    sl.laguerre_l(a, b, x): [a, b + 1 - x, x],
    sl.tricomi_u(a, b, x): [-a, b - x, x],
    sl.coulomb_f(a, b, x): COULOMB,
    sl.coulomb_g(a, b, x): COULOMB,
    with_mathieu_values(sp.mathieuc(a, b, x)): MATHIEU,
    with_mathieu_values(sp.mathieus(a, b, x)): MATHIEU,
}


@pytest.mark.parametrize("function", EQUATIONS, ids=str)
def test_it_solves_its_equation(function):
    residual = sum(c * function.diff(x, n).subs(POINT).evalf(30) for n, c in enumerate(EQUATIONS[function]))
    assert abs(residual.subs(POINT).evalf(30)) < 1e-25


@pytest.mark.parametrize("function", EQUATIONS, ids=str)
def test_its_derivative_is_that_of_its_values(function):
    step = S(10) ** -12
    right, left = (function.subs({**POINT, x: POINT[x] + shift}).evalf(40) for shift in (step, -step))
    assert abs((right - left) / (2 * step) - function.diff(x).subs(POINT).evalf(30)) < 1e-20


@pytest.mark.parametrize("function", EQUATIONS, ids=str)
@pytest.mark.parametrize("variable", [a, x])
def test_an_array_in_any_argument(function, variable):
    curve = function.subs({symbol: value for symbol, value in POINT.items() if symbol != variable})
    points = numpy.array([0.25, 0.75])
    expected = [float(curve.subs(variable, point)) for point in points]
    assert list(sp.lambdify(variable, curve)(points)) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (sl.legendre_p(0.4, 1, 0.3), scipy.special.lpmv(1, 0.4, 0.3)),
        (sl.parabolic_v(0.4, -1.5), scipy.special.pbvv(-0.9, -1.5)[0]),
        (sl.parabolic_w(0.4, 1.5), scipy.special.pbwa(0.4, 1.5)[0]),
        (sl.laguerre_l(0.4, 2, 1.5), scipy.special.eval_genlaguerre(0.4, 2, 1.5)),
        (sl.tricomi_u(0.4, 2, 1.5), scipy.special.hyperu(0.4, 2, 1.5)),
    ],
    ids=str,
)
def test_the_scale_is_the_usual_one(function, expected):
    assert float(function) == pytest.approx(expected, rel=1e-6)


def test_mathieus_function_is_periodic_at_a_characteristic_value():
    ours = sp.lambdify(x, with_mathieu_values(sp.mathieuc(scipy.special.mathieu_a(2, 1.5), 1.5, x)))
    theirs = scipy.special.mathieu_cem(2, 1.5, numpy.degrees([0, -1, 40]))[0]
    assert [ours(-1.0), ours(40.0)] == pytest.approx(list(theirs[1:] / theirs[0]))
    assert list(ours(numpy.array([-1.0, 40.0]))) == pytest.approx(list(theirs[1:] / theirs[0]))


def test_natural_degrees_give_sympys_polynomials():
    n = sp.Symbol("n", integer=True, nonnegative=True)
    assert sl.hermite_h(n, x) == sp.hermite(n, x) and sl.laguerre_l(n, a, x) == sp.assoc_laguerre(n, a, x)
    assert sl.legendre_q(1, 0, x) == x * sp.atanh(x) - 1


def test_latex():
    assert sp.latex(sl.legendre_p(a, 0, x) ** 2) == r"P_{a}\left(x\right)^{2}"
    assert sp.latex(sl.polynomial_root(0, 1, 0, a)) == r"\operatorname{root}_{0}\left(a + z^{2}\right)"


def test_the_roots_of_a_polynomial():
    roots = [sl.polynomial_root(k, 1, 0, 0, a) for k in range(3)]
    assert [complex(root.subs(a, -8)) for root in roots] == pytest.approx([-1 - 3**0.5 * 1j, -1 + 3**0.5 * 1j, 2])
    assert roots[0].diff(a) == -1 / (3 * roots[0] ** 2)
    with pytest.raises(ValueError, match="no root number 3"):
        sl.polynomial_root(3, 1, 0, 0, a)
