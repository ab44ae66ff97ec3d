"""The type of solution and the fitter, on general solutions that come from no method."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, C3, CIRCLES, Y, a, f, initial, t, x, y, y1, y2
from sympy import Eq, Integral, Tuple, cos, exp, pi, sin, sqrt

from sympy_linearize.jets.data import read_data
from sympy_linearize.jets.ode import Equation
from sympy_linearize.jets.problem import Problem, read_problem
from sympy_linearize.jets.space import JetSpace
from sympy_linearize.solutions.fitting.fit import Fit
from sympy_linearize.solutions.solution import read_solution

# Whether it is explicit, and its parameter.
FORMS = {
    Eq(y, C1 + sqrt(C2 - (x - C3) ** 2)): (True, None),
    Eq((x - C1) ** 2 + (y - C2) ** 2, C3): (False, None),
    Eq(y, C1 + C2 * x + C3 * (x**2 + y**2)): (False, None),
    Eq(Tuple(x, y), Tuple(C1 + C3 * cos(t), C2 + C3 * sin(t))): (False, t),
}


@pytest.mark.parametrize("written", FORMS, ids=str)
def test_a_solution_is_written_as_it_was_read(written):
    solution = read_solution([written], JetSpace([y]), CIRCLES)
    assert (solution.is_explicit, solution.parameter) == FORMS[written]
    assert solution.constants == (C1, C2, C3) and solution.as_equations() == [written]


def meeting_data(general, eq, func, ics):
    """The members of a general solution that meet the data. The search must be conclusive if there are none."""
    fit = Fit(Problem(Equation(eq, func, lowest_order=0), read_data(ics, [func])))
    fit.by_solving([read_solution([one], fit.space, eq) for one in general])
    assert fit.found or fit.is_conclusive
    return [one for solution in fit.found for one in solution.as_equations()]


WAVE = Eq(y, C1 * sin(x) + C2 * cos(x))
EXAMPLES = {
    "initial values": (y2 + y, WAVE, initial(a, 1), [a * cos(x) + sin(x)]),
    "a constant is left": (y2 + y, WAVE, {Y(0): 0, Y(pi): 0}, [C1 * sin(x)]),
    "more data than constants": (y2 + y, WAVE, initial(0, 1, 0), [sin(x)]),
    "data that contradict": (y2 + y, WAVE, initial(0, 1, 1), []),
    "implicit, on the branch of the data": (y * y1 - 1, Eq(y**2, C1 + 2 * x), initial(-1, -1), [-sqrt(2 * x + 1)]),
    "no constant": (y - x, Eq(y, x), initial(0, 1), [x]),
    "no constant, and other data": (y - x, Eq(y, x), initial(0, 2), []),
    "a condition on an arbitrary function": (y1 - f(x), Eq(y, C1 + Integral(f(x), x)), initial(1, 2), []),
    "a condition that holds for special parameters only": (y1 - a * y, Eq(y, C1 * exp(a * x)), initial(1, 2), []),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, general, ics, expected = EXAMPLES[name]
    assert meeting_data([general], eq, y, ics) == [Eq(y, value) for value in expected]


def test_the_same_fitter_takes_a_system():
    z = f(x)
    fit = Fit(read_problem([y1 - z, z.diff(x) + y], [y, z], {Y(0): 2, f(pi / 2): -2, f(0): a}))
    general = [Eq(y, C1 * sin(x) + C2 * cos(x)), Eq(z, C1 * cos(x) - C2 * sin(x))]
    fit.by_solving([read_solution(general, fit.space, fit.problem.written)])
    (found,) = fit.found
    assert found.as_equations() == [Eq(y, a * sin(x) + 2 * cos(x)), Eq(z, a * cos(x) - 2 * sin(x))]


@given(st.integers(-9, 9), st.integers(-9, 9), st.sets(st.integers(0, 4), min_size=3))
def test_a_member_is_recovered_from_its_own_data(first, second, orders):
    member = first * sin(x) + second * cos(x)
    ics = {y.diff(x, order).subs(x, 0): member.diff(x, order).subs(x, 0) for order in orders | {0, 1}}
    assert meeting_data([WAVE], y2 + y, y, ics) == [Eq(y, member)]
