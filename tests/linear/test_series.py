"""Taylor's and Frobenius's series."""

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, Y, a, f, g, initial, x, y, y1, y2, y3
from sympy import Eq, O, S, cos, exp, log, oo, sin, sqrt

from sympy_linearize import (
    InitialConditionError,
    LimitError,
    NoClosedFormError,
    UndecidedError,
    series_solution,
    solve_ode,
)
from sympy_linearize.solver import series as module

u, v = f(x), g(x)
J0 = 1 - x**2 / 4 + x**4 / 64

# The equation, the other arguments, and the series as books have it.
EXAMPLES = {
    "airy": (y2 - x * y, {}, C1 * (1 + x**3 / 6) + C2 * (x + x**4 / 12) + O(x**6)),
    "riccati": (y1 - x**2 - y**2, {"ics": initial(1), "n": 5}, 1 + x + x**2 + 4 * x**3 / 3 + 7 * x**4 / 6 + O(x**5)),
    "blasius": (y3 + y * y2 / 2, {"ics": initial(0, 0, a), "n": 8}, a * x**2 / 2 - a**2 * x**5 / 240 + O(x**8)),
    "lane-emden": (y2 + 2 * y1 / x + y**3, {"ics": initial(1)}, 1 - x**2 / 6 + x**4 / 40 + O(x**6)),
    "any polytrope": (y2 + 2 * y1 / x + y**a, {"ics": initial(1, 0)}, 1 - x**2 / 6 + a * x**4 / 120 + O(x**6)),
    "isothermal sphere": (y2 + 2 * y1 / x - exp(-y), {"ics": initial(0)}, x**2 / 6 - x**4 / 120 + O(x**6)),
    "the regular one": (x * y2 + y1 + x * y, {"ics": initial(1)}, J0 + O(x**6)),
    "equal exponents": (
        x * y2 + y1 + x * y,
        {},
        C1 * J0 + C2 * (J0 * log(x) + x**2 / 4 - 3 * x**4 / 128) + O(x**6 * log(x)),
    ),
    "a half apart": (
        2 * x**2 * y2 - x * y1 + (x + 1) * y,
        {"n": 3},
        C1 * (x - x**2 / 3) + C2 * sqrt(x) * (1 - x + x**2 / 6) + O(x**3),
    ),
    "a whole number apart, and no logarithm": (
        x * y2 + 2 * y1 + x * y,
        {"n": 3},
        C1 * (1 - x**2 / 6) + C2 * (1 / x - x / 2) + O(x**3),
    ),
    "at infinity": (
        (1 - x**2) * y2 - 2 * x * y1 + 6 * y,
        {"x0": oo},
        C1 * (1 / x**3 + 6 / (7 * x**5)) + C2 * (x**2 - S(1) / 3) + O(1 / x**6, (x, oo)),
    ),
    "about the data": (
        y2 + log(x) * y,
        {"ics": initial(1, 0, at=1), "n": 4},
        1 - (x - 1) ** 3 / 6 + O((x - 1) ** 4, (x, 1)),
    ),
    "every solution shows": (y2 + y, {"n": 1}, C1 + C2 * x + O(x**2)),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, options, expected = EXAMPLES[name]
    found = series_solution(eq, **options)
    assert (found.lhs, found.rhs.getO()) == (y, expected.getO())
    assert sp.expand(found.rhs.removeO() - expected.removeO()) == 0


def lowest_power(eq, height):
    """Of the residual, by SymPy's arithmetic. Logarithms and waves in them count as constants."""
    residual = sp.expand(eq.subs(y, height).doit().subs(log(x), sp.Dummy()))
    return min((term.as_coeff_exponent(x)[1] for term in sp.Add.make_args(residual) if term != 0), default=oo)


SMALL = st.integers(-3, 3)
EXPONENTS = st.sampled_from([-2, -1, -S.Half, 0, S(1) / 3, 1, S(3) / 2, 3])


@given(st.lists(EXPONENTS, min_size=2, max_size=3), SMALL, SMALL, SMALL)
def test_frobenius_gives_every_solution(exponents, first, second, drive):
    euler = y
    for exponent in exponents:
        euler = sp.expand(x * euler.diff(x) - exponent * euler)
    eq = euler + first * x**2 * y1 + (second * x + x**2) * y - drive * x
    height = series_solution(eq).rhs.removeO()
    assert lowest_power(eq, height) >= 6
    basis = [height.diff(constant) for constant in height.free_symbols - {x}]
    values = sp.Matrix([[one.subs(x, n).evalf(30) for one in basis] for n in (1, 2, 3)[: len(basis)]])
    assert len(basis) == len(exponents) and abs(values.det()) > 1e-20


@given(st.sampled_from([sin(y), y * y1, exp(x) * y**2, sqrt(1 + y1**2), y / (2 + x), cos(x) * y1]), SMALL, SMALL)
def test_taylor_against_repeated_differentiation(force, factor, speed):
    rate, derivative, expected = factor * force + x, y, 0
    for n in range(6):
        expected += derivative.subs(y1, speed).subs(y, 0).subs(x, 0) * x**n / sp.factorial(n)
        derivative = derivative.diff(x).subs(y2, rate)
    assert sp.expand(series_solution(y2 - rate, y, initial(0, speed)).rhs.removeO() - expected) == 0


def test_complex_exponents_come_in_real_form():
    eq = x**2 * y2 + x * y1 + (x + 1) * y
    height = series_solution(eq, n=3).rhs.removeO()
    assert height.has(C1, C2) and not height.has(sp.I) and lowest_power(eq, height) == 3


def test_a_hundred_terms():
    height = series_solution(x * y2 + y1 + x * y, ics=initial(1), n=100).rhs.removeO()
    assert height == sum((-(x**2) / 4) ** n / sp.factorial(n) ** 2 for n in range(50))


def test_systems():
    predators = [u.diff(x) - u * (1 - v), v.diff(x) + v * (1 - u)]
    assert series_solution(predators, [v, u], {f(0): 2, g(0): 1}, n=3) == [
        Eq(v, 1 + x + x**2 / 2 + O(x**3)),
        Eq(u, 2 - x**2 + O(x**3)),
    ]
    bessel = series_solution([x * u.diff(x) - v, v.diff(x) + x * u], ics={f(0): 1})
    assert [one.rhs.removeO() for one in bessel] == [J0, sp.expand(x * J0.diff(x))]


def test_branches():
    assert {one.rhs.removeO() for one in series_solution(y1**2 + y**2 - 1, ics=initial(0), n=4)} == {
        x - x**3 / 6,
        x**3 / 6 - x,
    }


@pytest.mark.parametrize(
    ("eq", "options", "error", "reason"),
    [
        (x**3 * y2 + y, {}, UndecidedError, "irregular singular point"),
        (y2 + exp(1 / x) * y, {}, UndecidedError, "irregular singular point"),
        (y2 + y, {"x0": oo}, UndecidedError, "irregular singular point"),
        (x**2 * y1 - y - y**2 + x, {"ics": initial(0)}, UndecidedError, "irregular singular point"),
        (y2 + 2 * y1 / x + y**3, {}, UndecidedError, "give the values there"),
        (x * y2 + y1 + x * y, {"ics": initial(1, 1)}, InitialConditionError, "no solution meets"),
        (y2 + y, {"ics": {Y(0): 0, Y(1): 1}}, InitialConditionError, "at one point"),
        (y2 + y, {"ics": initial(0, 1, at=1), "x0": 2}, InitialConditionError, "the data are at 1"),
        (y2 + y, {"x0": x}, ValueError, "x0 must be a constant"),
        (y2 + y, {"n": 0}, ValueError, "at least 1"),
        (y2 + y, {"n": 2.5}, TypeError, "whole number"),
        (y2 + y, {"n": 10**6}, LimitError, "degree"),
    ],
)
def test_what_is_refused(eq, options, error, reason):
    with pytest.raises(error, match=reason):
        series_solution(eq, **options)


def test_a_wrong_last_term_fails_the_check(monkeypatch):
    right = module.linear_series

    def wrong(*arguments):
        found = right(*arguments)
        return found._replace(heights=[found.heights[0] + x**5])

    monkeypatch.setattr(module, "linear_series", wrong)
    with pytest.raises(UndecidedError, match="did not pass the check"):
        series_solution(y2 - x * y)


def test_the_error_of_the_closed_forms_points_here():
    with pytest.raises(NoClosedFormError, match="series_solution"):
        solve_ode(y2 + exp(x**2) * y)
