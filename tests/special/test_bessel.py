"""Against the equations and Wronskians of DLMF sections 10.24 and 10.45."""

import mpmath
import pytest
import sympy as sp
from notation import a, x

from sympy_linearize import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde

FUNCTIONS = [besselj_tilde, bessely_tilde, besseli_tilde, besselk_tilde]
POINT = {a: sp.sqrt(3), x: sp.Rational(7, 5)}


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("order", [0, 1, 2])
def test_derivatives_agree_with_those_of_complex_order(function, order):
    ours, theirs = function(a, x).diff(x, order), function(a, x).rewrite(sp.besselj).diff(x, order)
    value = ours.subs(POINT).evalf(30)
    assert value.is_Float and abs(value - theirs.subs(POINT).evalf(30)) < 1e-25


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [(besselj_tilde, bessely_tilde, 2 / (sp.pi * x)), (besseli_tilde, besselk_tilde, -1 / x)],
)
def test_wronskian(first, second, expected):
    assert abs((sp.wronskian([first(a, x), second(a, x)], x) - expected).subs(POINT).evalf(30)) < 1e-25


def test_lambdify_and_latex():
    expr = besselk_tilde(1, x)
    assert sp.lambdify(x, expr, "math")(2.0) == pytest.approx(float(mpmath.besselk(1j, 2).real))
    assert isinstance(sp.lambdify(x, expr, "mpmath")(mpmath.mpf(2)), mpmath.mpf)
    assert sp.latex(expr.diff(x) ** 2) == r"\widetilde{K}'_{1}\left(x\right)^{2}"


def test_only_the_first_derivative_has_a_name():
    with pytest.raises(ValueError, match="can only be 1"):
        besselj_tilde(1, x, 2)
