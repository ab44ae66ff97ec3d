from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import a, f, h, s, t, x
from sympy import I, cos, cosh, exp, log, pi, sin, sinh, sqrt, tan

from sympy_linearize import UndecidedError
from sympy_linearize.algebra.base_point import base_value
from sympy_linearize.algebra.field import Field
from sympy_linearize.algebra.numeric import to_sympy
from sympy_linearize.algebra.polynomials.ring import without_flint
from sympy_linearize.algebra.readable import readable

HIDDEN_ZEROS = [
    sin(2 * x) - 2 * sin(x) * cos(x),
    sin(x + t) - sin(x) * cos(t) - cos(x) * sin(t),
    tan(x / 2) - sin(x) / (1 + cos(x)),
    cosh(x) ** 2 - sinh(x) ** 2 - 1,
    exp(I * x) - cos(x) - I * sin(x),
    (exp(x / 2) + 1) * (exp(x / 2) - 1) - exp(x) + 1,
    x**a * x ** (1 - a) - x,
    x ** (a / (a + s)) * x ** (s / (a + s)) - x,
    log(x * t) - log(x) - log(t),
    exp(2 * log(x + 1) + t) - (x + 1) ** 2 * exp(t),
    (sqrt(x) + 1) * (sqrt(x) - 1) - x + 1,
    1 / (1 + sp.cbrt(x)) - (1 - sp.cbrt(x) + sp.cbrt(x) ** 2) / (1 + x),
    sqrt(1 - x**2) - sqrt(1 - x) * sqrt(1 + x),
    (sqrt(2) + sqrt(3)) ** 2 - 5 - 2 * sqrt(6),
    sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2),
    sp.Abs(x) ** 2 - x**2,
    *(
        kind(a, x).diff(x, 2) + kind(a, x).diff(x) / x + (sign - a**2 / x**2) * kind(a, x)
        for kind, sign in ((sp.besselj, 1), (sp.besseli, -1), (sp.besselk, -1))
    ),
    sp.Derivative(f(x) ** 2, x) - 2 * f(x) * f(x).diff(x),
    0.3 * x - 3 * x / 10,
]


def read(expr):
    field = Field()
    field.prepare(expr)
    return field.read(expr)


@pytest.mark.parametrize("expr", HIDDEN_ZEROS, ids=str)
def test_hidden_zero(expr):
    assert read(expr).vanishes()
    assert not read(expr + x / 10**40).vanishes()


def test_a_relation_that_the_field_does_not_know_is_undecided():
    with pytest.raises(UndecidedError, match="cannot prove"):
        read(sp.atan(x) + sp.atan(1 / x) - pi / 2).vanishes()


def test_derivatives_of_arbitrary_functions_and_integrals():
    field = Field()
    for expr in (
        h(x * t, x),
        f(x**2).diff(x),
        sp.Integral(f(s), (s, 0, x**2)),
        sp.Integral(f(x), x) * exp(x),
    ):
        assert field.read(expr).diff(field.read(x)) == field.read(expr.diff(x))


def test_factors_with_coefficients_beyond_a_machine_word():
    assert len(read(sp.expand((x + 10**30) * (x + 10**31))).factors()) == 2


ATOMS = st.sampled_from([x, t, sp.S(2), sp.S(-3) / 5, sin(x), cos(2 * x), exp(x), sqrt(x + 1), log(t), x**a])
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner), st.builds(sp.Mul, inner, inner), inner.map(lambda e: 1 / (e + 7))
    ),
    max_leaves=6,
)


@given(EXPRESSIONS)
def test_derivatives_agree_with_sympy(expr):
    field = Field()
    derivative = field.read(expr).diff(field.read(x))
    point = {symbol: to_sympy(base_value(field.read(symbol))) for symbol in (x, t, a)}
    assert abs((readable(derivative) - expr.diff(x)).evalf(30, subs=point)) < 1e-20


@given(EXPRESSIONS)
def test_both_back_ends_give_the_same_form(expr):
    def written():
        element = read(expr)
        return readable(element.diff(element.field.read(x)) * element)

    with without_flint():
        plain = written()
    assert written() == plain


def test_root_of_a_large_perfect_power():
    number = sp.nextprime(10**20)
    field = Field()
    assert field.power(field(number**6), Fraction(1, 3)) == number**2
