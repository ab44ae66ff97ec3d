"""The first-order method as a hint, in plain dsolve, at the end of reductions, and in symmetry algebras."""

import pickle

import pytest
import sympy as sp
from notation import C1, a, as_list, by_sympy_alone, f, initial, x, y, y1, y2
from sympy import Eq, atan, classify_ode, dsolve, exp, pi, sin, tanh

from sympy_linearize import NoClosedFormError, register, solve_ode, symmetry_algebra

HINT = "first_order_closed_form"


@pytest.mark.parametrize("eq", [y1 - x * y, y1 - y**2, y - x * y1 - y1**2, (y1 - 1) * (y1 - y**2)], ids=str)
def test_the_hint_answers_as_solve_ode_does(eq):
    assert as_list(dsolve(eq, hint=HINT)) == solve_ode(eq).solutions


def test_the_hint_takes_the_first_order_only():
    with pytest.raises(ValueError, match="does not match"):
        dsolve(y2 - y**2, hint=HINT)
    with pytest.raises(NoClosedFormError):
        dsolve(y1 - y**3 - x, hint=HINT)


def test_the_hint_is_listed_only_where_it_is_preferred():
    assert classify_ode(y1 - y**2) == by_sympy_alone(classify_ode, y1 - y**2)
    register(prefer=True)
    try:
        assert HINT in classify_ode(y1 - y**2)
        assert dsolve(y1 - y**2) == Eq(y, 1 / (C1 - x))
    finally:
        register()


def test_a_prompt_answer_of_sympys_stands():
    assert dsolve(y1 - y**2) == by_sympy_alone(dsolve, y1 - y**2) != solve_ode(y1 - y**2).solutions[0]


@pytest.mark.parametrize(
    ("eq", "ics", "solution"),
    [
        (y1 - x**2 / (1 - y**2), None, Eq(y**3 - 3 * y, C1 - x**3)),
        (y1 - sin(y), initial(pi / 2), Eq(y, 2 * atan(exp(x)))),
        (y1 - y**2 + 4, initial(0), Eq(y, -2 * tanh(2 * x))),
    ],
    ids=str,
)
def test_plain_dsolve_answers_where_sympy_cannot(eq, ics, solution):
    assert dsolve(eq, ics=ics) == solution


def test_a_reduction_ends_in_an_abel_class():
    (found,) = solve_ode(y2 + y1**4 + a * y * y1**3).solutions  # y' as a function of y obeys Kamke 1.36.
    assert found.has(sp.airyai)


def test_a_result_pickles_with_its_singular_solutions():
    found = pickle.loads(pickle.dumps(solve_ode(y - x * y1 - y1**2)))
    assert (found.method, found.singular) == (HINT, [Eq(y, -(x**2) / 4)])


@pytest.mark.parametrize(
    "slope", [f(y / x), f(y + x**2) - 2 * x, y**3 + x ** sp.Rational(-3, 2), x * y**2 + y], ids=str
)
def test_the_generators_show_a_symmetry_that_moves_the_solutions(slope):
    found, family = symmetry_algebra(y1 - slope, y).generators()[:2]
    assert family.functions and not found.functions
    u = sp.Symbol("u")
    rate, characteristic = (expr.subs(y, u) for expr in (slope, found.eta - slope * found.xi))
    condition = characteristic.diff(x) + rate * characteristic.diff(u) - rate.diff(u) * characteristic
    assert sp.simplify(characteristic) != 0 and sp.simplify(condition.replace(f, exp).doit()) == 0
