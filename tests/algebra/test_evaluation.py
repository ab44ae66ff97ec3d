import pytest
import sympy as sp
from notation import a, f, s, x

from sympy_linearize import jacobi_cn, jacobi_dn, jacobi_sn
from sympy_linearize.algebra.evaluation import Evaluation
from sympy_linearize.algebra.expressions import substitute
from sympy_linearize.algebra.numeric import mp
from sympy_linearize.algebra.taylor import jet

EXPRESSIONS = [
    (a + x**3) ** 5 / (x - 2) ** 2,
    sp.sqrt(x - 2) * sp.log(-x),
    x**x * sp.exp(sp.sin(a * x)),
    sp.tan(x) + sp.coth(x**2) + sp.sec(x),
    sp.asin(x / 2) * sp.atan(a / x),
    sp.besselj(a, x**2) + sp.airyai(x),
    sp.hyper([1, a], [3], x / 2),
    sp.LambertW(x) + sp.Ei(x),
    sp.LambertW(-(x**2) / 3, -1),
    jacobi_sn(x**2, a) / jacobi_dn(x, a / 3) + jacobi_cn(2 * x, -a),
    sp.Piecewise((x, x < 0), (sp.cosh(x), x < 1), (x**2, True)),
    sp.Integral(sp.exp(s**2), (s, 0, x**2)),
]


@pytest.mark.parametrize("expr", EXPRESSIONS, ids=str)
def test_series_agree_with_sympys_derivatives(expr):
    here = Evaluation({a: mp.mpf(1.25)}).at({x: [mp.mpf(0.75), mp.one]})
    expected = [complex(expr.diff(x, k).subs({x: sp.Rational(3, 4), a: sp.Rational(5, 4)}).evalf(20)) for k in range(4)]
    assert list(map(complex, jet(here.series(expr, 4), 4))) == pytest.approx(expected, rel=1e-13)


def test_an_arbitrary_function_agrees_with_its_derivatives():
    here = Evaluation().at({x: [mp.mpf(0.75), mp.one]})
    assert abs(jet(here.series(f(x**2), 3), 3)[2] - here.value(f(x**2).diff(x, 2))) < 1e-100


@pytest.mark.parametrize("expr", [1 / x, sp.log(x), sp.sqrt(x), sp.Abs(x), sp.Piecewise((x, x > 1))], ids=str)
def test_where_there_is_no_series(expr):
    with pytest.raises(ArithmeticError):
        Evaluation().at({x: [mp.zero, mp.one]}).series(expr, 2)


def test_an_integral_beside_a_pole_is_not_evaluated():
    """SymPy would integrate across the singular point at 1/2, to learn the sign."""
    root = sp.sqrt((1 - 4 * s**2) * (1 - s**2))
    assert substitute(sp.exp(sp.Integral(1 / root, (s, 0, x))) / root.subs(s, x), {x: sp.S.One}) == sp.zoo
    assert substitute(sp.Integral(1 / root, (s, 0, x)) / x, {x: sp.S.Zero}) == sp.nan
