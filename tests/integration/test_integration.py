import pytest
import sympy as sp
from notation import a, b, c, f, x
from sympy import S, atan, cos, cot, exp, log, sin, sqrt, tan

from sympy_linearize import hermite_h
from sympy_linearize.algebra.field import Field
from sympy_linearize.integration.linear.solver import particular_solution, solution_basis
from sympy_linearize.integration.operator import Operator
from sympy_linearize.integration.quadrature import has_integral, integrate

CLOSED_FORMS = [
    1 / (x**2 + 1) ** 2, 1 / (x**3 + 1), 1 / (x**2 - 2), x * exp(x), log(x), atan(x), 1 / sin(x), tan(x),
    sin(x) ** 2, exp(x) * sin(2 * x), 1 / (1 + exp(x)), 1 / sqrt(a**2 - x**2), 1 / sqrt(a**2 + x**2),
    1 / (1 + sqrt(x)), (a * x + b) ** c, exp(-atan(x)) / (1 + x**2), exp(-(x**2)), f(x).diff(x) / f(x),
    1 / (x**4 + 1), 1 / (x**3 + 2), 1 / (2 + cos(x)), 1 / (x * sqrt(1 + x**2)), 1 / (x * sqrt(1 - x**2)),
    x**2 * exp(x**2 / 2), exp(2 * x) / (x + a) ** 2, 1 / (x**2 * (a + log(x))), 1 / (7 * x + a ** (S.One / 7)),
    x**a, b / x ** (S(5) / 3), x ** (a - 1) * sqrt(x), x**x * (1 + log(x)), a**x, x * sqrt(x + 1),
]  # fmt: skip


@pytest.mark.parametrize("expr", CLOSED_FORMS, ids=str)
def test_closed_form(expr):
    field = Field()
    found = integrate(field.read(expr), field.read(x))
    assert found.diff(field.read(x)) == field.read(expr)
    assert not has_integral(found)


def test_an_odd_function_needs_no_nested_roots():
    field = Field()
    found = integrate(field.read(x / (x**4 + x**2 + 2)), field.read(x)).as_expr()
    assert sp.expand(found - atan(sp.expand((2 * x**2 + 1) / sqrt(7))) / sqrt(7)) == 0


def test_only_the_part_without_a_closed_form_stays_an_integral():
    field = Field()
    assert integrate(field.read(f(x) + 1 / x), field.read(x)).as_expr() == log(x) + sp.Integral(f(x), x)


# The coefficients, lowest first, and a function that the solutions must hold.
EQUATIONS = {
    "constant": ([a, b, 1], exp),
    "repeated irrational root": ([2, -2 * sqrt(2), 1], exp),
    "fifth roots of unity": ([1, 0, 0, 0, 0, 1], cos),
    "cubic without radicals": ([1, 1, 0, 1], sp.CRootOf),
    "euler": ([-6, 0, 0, x**3], log),
    "constant in another variable": ([1, 0, (1 + x**2) ** 2], atan),
    "hyperexponential": ([1, -x, -1, x], exp),
    "reduction of order": ([6, -2 * x, 1 - x**2], log),
    "half-integer bessel": ([x**2 - S(9) / 4, x, x**2], sin),
    "kovacic's second case": ([3 / (16 * x**2) - 1 / x, 0, 1], exp),
    "airy": ([-x, 0, 1], sp.airyai),
    "symmetric square": ([-2, -4 * x, 0, 1], sp.airybi),
    "error function of a symbolic width": ([-a - a**2 * x**2, 0, 1], sp.erf),
    "bessel": ([x**2 - 1, x, x**2], sp.bessely),
    "modified bessel": ([-x, 1, x], sp.besselk),
    "bessel of an exponential": ([exp(x), 0, 1], sp.besselj),
    "bessel of a symbolic power": ([x**a, 0, 1], sp.besselj),
    "bessel of a sine": ([cos(x) ** 2 - c**2 * cot(x) ** 2, tan(x) + cot(x), 1], sp.besselj),
    "kummer": ([-a, b - x, x], sp.hyper),
    "weber": ([a - x**2, 0, 1], hermite_h),
    "gauss": ([-a * b, c - (a + b + 1) * x, x * (1 - x)], sp.hyper),
    "gauss with a logarithm": ([1, 1, x * (1 - x)], sp.hyper),
    "third-order series": ([x, 0, 0, 1], sp.hyper),
    "third-order series in another gauge": ([x**2, 0, 3, x], sp.hyper),
}
POINT = {a: S(3) / 7, b: S(5) / 11, c: S(2) / 13, x: S(3) / 10}


def operator(coefficients):
    field = Field()
    return Operator([field.read(S(coefficient)) for coefficient in coefficients], field.read(x))


@pytest.mark.parametrize("name", EQUATIONS)
def test_solution_basis(name):
    coefficients, function = EQUATIONS[name]
    basis = solution_basis(operator(coefficients))
    assert sp.Tuple(*basis).has(function)
    jets = sp.Matrix([[v.diff(x, n).xreplace(POINT).evalf(25) for n in range(len(coefficients))] for v in basis])
    assert (jets * sp.Matrix(coefficients).xreplace(POINT)).evalf(25).norm() < 1e-15
    assert abs(jets[:, :-1].det().evalf()) > 1e-8


@pytest.mark.parametrize(
    ("coefficients", "rhs"), [([1, 0, 1], sin(x)), ([1, 0, 1], f(x)), ([-x, 0, 1], 1), ([x, 0, 0, 1], 1)]
)
def test_particular_solution(coefficients, rhs):
    found = operator(coefficients)
    solution = particular_solution(found, found.field.read(S(rhs)), solution_basis(found)).as_expr()
    residual = sum(c * solution.diff(x, n) for n, c in enumerate(coefficients)) - rhs
    frozen = residual.xreplace({f(x): 5, **dict.fromkeys(residual.atoms(sp.Integral), 2)})
    assert abs(frozen.xreplace(POINT).evalf(25)) < 1e-15


def test_no_truncated_series():
    assert solution_basis(operator([x + 1, 0, 0, x])) is None
