"""Answers far from their data and for parameters of either sign, against SciPy's integration."""

import pickle

import mpmath
import numpy as np
import pytest
import sympy as sp
from far_problems import FAMILIES, drawn, faults, is_right, reference
from hypothesis import assume, given, reject, settings
from hypothesis import strategies as st
from notation import C1, C2, Y, a, b, c, initial, k, x, y, y1, y2, y3
from scipy.integrate import solve_ivp
from sympy import Abs, Eq, Piecewise, S, cos, cosh, dsolve, exp, oo, sin, sqrt, tan
from sympy.testing.pytest import slow

from sympy_linearize import (
    LimitError,
    check_solution,
    hermite_h,
    jacobi_cn,
    jacobi_dn,
    jacobi_sn,
    laguerre_l,
    legendre_p,
    legendre_q,
    solve_ode,
)


def integrated(eq, start, values, end):
    """The solution of an initial value problem at one point."""
    *jet, top = (y.diff(x, order) for order in range(len(values) + 1))
    symbols = sp.symbols(f"z:{len(jet)}")
    rate = (-eq.subs(top, 0) / eq.diff(top)).subs(list(zip(jet, symbols))[::-1])
    slope = sp.lambdify([x, symbols], [*symbols[1:], rate])
    return solve_ivp(slope, (start, end), list(map(float, values)), "DOP853", rtol=1e-12, atol=1e-13).y[0, -1]


# The equation, the point of the data with the values there, and points far from it.
FAR = {
    "an angle that turns": (y2 + y1 * sin(y), 0, (0, 3), [2, -7, 30]),
    "the same from beyond pi": (y2 + y1 * sin(y) / 2, -0.5, (4, S.Half), [-8, 8]),
    "an angle that passes pi once": (y2 - y1 * sin(y), 0, (S(5) / 2, S.Half), [-8, 8]),
    "the same between other rests": (y2 + 2 * y1 * cos(y), 0, (0, -S.Half), [-8, 8]),
    "a double angle": (y2 + y1 * sin(2 * y), 1, (0, S.Half), [-8, 8]),
    "a half angle at its zero": (y2 - 3 * y1 * sin(y) / 2, 1, (0, -3), [1, -8, 8]),
    "an antiderivative of a wave": (y2 + y1**2 * cos(x), 0, (0, S.Half), [-1, 0, 9]),
    "an integral of one": (y2 - 1 / (2 + cos(x)), 0, (0, 0), [0, -5, 8]),
    "a forced oscillator": (y2 + y - 1 / (2 + cos(x)), 0, (0, 0), [0, -5, 8]),
    "a wave inside the angle": (y1 - (1 + sin(y) ** 2) * (cos(x) - 1), 0, (-1,), [-6, 7]),
    "of the first order": (y1 - 3 - sin(x + y), 0, (4,), [-8, 8]),
    "a square": (y2 + x**2 * y, 1, (1, 0), [-1, 0, -4, 4]),
    "a cube": (y2 - x**3 * y, -0.5, (1, S.Half), [-3, 0, 2]),
    "Kummer's in a cube": (y2 - (x**4 - 2 * x) * y, 1, (0, 1), [-2, 0]),
    "Gauss's in a square": (y2 - y / (1 + x**2), 1, (1, 1), [-5, 0, 5]),
    "Gauss's near a logarithm": (y2 + 2 * x * y / (x**3 + 27), -0.5, (0, 1.5), [-2.995, 3]),
    "Riccati's": (y1 - y**2 + x**2, 1, (0,), [0, -0.5, 4]),
    "Mathieu's": (y2 + (2 - 2 * cos(2 * x)) * y, 0, (1, 1), [-7, 0, 12]),
    "a conical function": ((1 - x**2) * y2 - 2 * x * y1 - y, 0, (1, 0), [-0.9, 0, 0.8]),
    "Legendre's of degree 100": ((1 - x**2) * y2 - 2 * x * y1 + 10100 * y, 0, (1, 1), [-0.9, 0, 0.5]),
    "Laguerre's of degree 100": (x * y2 + (1 - x) * y1 + 100 * y, 1, (1, 0), [0.3, 1, 9]),
    "Weierstrass's formula": (y2 + y - y**2 / 9, 0, (-1, 1), [0, -9, 20]),
    "a series of order 3": (y3 + x * y, 1, (1, 0, 0), [-3, 0, 3]),
}


@pytest.mark.parametrize("name", [pytest.param(name, marks=[slow] * name.startswith("Laguerre")) for name in FAR])
def test_the_formula_holds_far_from_the_data(name):
    eq, start, values, points = FAR[name]
    found = solve_ode(eq, y, initial(*values, at=sp.nsimplify(start)))
    (solution,), wanted = found.solutions, [integrated(eq, start, values, point) for point in points]
    assert solution.lhs == y and not solution.rhs.has(y)
    assert list(found.evaluate(points)) == pytest.approx(wanted, rel=1e-8, abs=1e-10)
    assert list(sp.lambdify(x, solution.rhs)(np.array(points, float))) == pytest.approx(wanted, rel=1e-8, abs=1e-10)
    assert complex(sp.lambdify(x, solution.rhs, "mpmath")(mpmath.mpf(points[0]))) == pytest.approx(wanted[0], abs=1e-7)
    assert pickle.loads(pickle.dumps(solution)) == solution


def test_boundary_values_on_both_sides_of_an_ordinary_point():
    (solution,) = solve_ode(y2 + x**3 * y, y, {Y(-1): 1, Y(1): 0}).solutions
    slope = solution.rhs.diff(x).subs(x, -1).evalf()
    assert integrated(y2 + x**3 * y, -1, (1, slope), 1) == pytest.approx(0, abs=1e-10)


h, rate = sp.symbols("h k", positive=True)
AT_REST = [
    (y2 + 2 * sqrt(y1), initial(0, 1), Piecewise(((x - 1) ** 3 / 3 + S(1) / 3, x <= 1), (S(1) / 3, True))),
    (y1 + sqrt(y), initial(1), Piecewise(((x - 2) ** 2 / 4, x <= 2), (0, True))),
    (y1 - sqrt(1 - y**2), initial(0), Piecewise((sin(x), Abs(x) <= sp.pi / 2), (sp.sign(x), True))),
    (y1 + x * sqrt(y), initial(1), Piecewise(((1 - x**2 / 4) ** 2, Abs(x) <= 2), (0, True))),
    (y1 + rate * sqrt(y), initial(h), Piecewise(((sqrt(h) - rate * x / 2) ** 2, x <= 2 * sqrt(h) / rate), (0, True))),
]


@pytest.mark.parametrize(("eq", "ics", "expected"), AT_REST, ids=str)
def test_a_solution_rests_at_the_zero_of_a_root(eq, ics, expected):
    (solution,), points = solve_ode(eq, y, ics).solutions, np.linspace(-9, 9, 37)
    ours, theirs = (sp.lambdify(x, one.subs({h: 2, rate: 0.7}))(points) for one in (solution.rhs, expected))
    assert list(ours) == pytest.approx(list(theirs)) and not solution.has(sp.Float)


@pytest.mark.parametrize(("value", "rests_at"), [(-1, 3), (S.Half, None), (2, -3)])
def test_a_parameter_decides_whether_it_comes_to_rest(value, rests_at):
    found = solve_ode(y1 + y - a * sqrt(y), y, initial(1))
    wanted = [0 if point == rests_at else integrated(y1 + y - value * sqrt(y), 0, (1,), point) for point in (-3, 3)]
    assert [float(found.solutions[0].rhs.subs({a: value, x: point})) for point in (-3, 3)] == pytest.approx(wanted)
    assert list(found.evaluate([-3, 3], {a: value})) == pytest.approx(wanted)


def test_the_size_of_a_parameter_decides_too():
    formula = solve_ode(y1 - a * sqrt(y) * cos(x), y, initial(1)).solutions[0].rhs
    assert formula.subs({a: 3, x: 5}) == 0
    assert float(formula.subs({a: -1, x: 9})) == pytest.approx(integrated(y1 + sqrt(y) * cos(x), 0, (1,), 9))


def test_eulers_top_goes_on_through_the_zeros_of_its_roots():
    u, v, w = funcs = [sp.Function(name)(x) for name in "uvw"]
    top = [u.diff(x) + v * w, v.diff(x) - u * w, w.diff(x) + u * v / 3]
    (branch,) = solve_ode(top, funcs, {func.subs(x, 0): value for func, value in zip(funcs, (1, 0, 1))}).solutions
    assert [one.rhs for one in branch] == [wave(x, S(1) / 3) for wave in (jacobi_cn, jacobi_sn, jacobi_dn)]


def test_a_general_solution_gets_no_condition_for_the_fault_of_its_constants():
    """Kamke 6.128. It holds for all parameters, where the base of its power is positive."""
    (solution,) = solve_ode(y * y2 + a * y1**2 + b * y * y1 + c * y**2 + k * y ** (1 - a)).solutions
    assert solution.rhs.is_Pow and solution.rhs.exp == 1 / (a + 1)


def test_a_formula_that_cannot_be_continued_says_where_it_holds():
    found = solve_ode(y2 - x**4 * y, y, {Y(0): 1, Y(oo): 0})
    formula = found.solutions[0].rhs
    assert formula.subs(x, -1) is sp.nan and formula.subs(x, 0) == 1 and found.interval == sp.Interval(0, oo)


def test_sympys_answer_gives_way_if_it_runs_on():
    assert dsolve(y1 + 2 * sqrt(y), y, ics=initial(1)).rhs.subs(x, 3) == 0


@pytest.mark.parametrize("name", ["a", "b", "y0", "z"])
def test_the_name_of_a_symbol_does_not_matter(name):
    height = sp.Symbol(name)
    (solution,) = solve_ode(y2 - y1**2 * tan(y), y, initial(height, 1)).solutions
    for value in (-4, -2, 0.5, 3, 5, 7):
        assert float(solution.rhs.subs({height: value, x: 0.01})) == pytest.approx(
            integrated(y2 - y1**2 * tan(y), 0, (value, 1), 0.01)
        )


@pytest.mark.parametrize("slope", [-1, 0.5, 1.5, 3])
def test_a_regime_in_which_an_angle_would_jump_is_left_out(slope):
    found, wanted = solve_ode(y2 + y1 * sin(y), y, initial(0, a)), integrated(y2 + y1 * sin(y), 0, (0, slope), 6)
    value = found.solutions[0].rhs.subs({a: slope, x: 6})
    assert value is sp.nan if not 0 < slope < 2 else float(value) == pytest.approx(wanted)
    assert found.evaluate(6, {a: slope}) == pytest.approx(wanted)


def test_a_condition_can_be_asked_where_its_parts_are_complex():
    found = solve_ode(y1 - a - cos(y), y, initial(1))
    for drive in (-2, -1, -0.9, S.Half, 1, 2):
        value, wanted = found.solutions[0].rhs.subs({a: drive, x: 6}), integrated(y1 - drive - cos(y), 0, (1,), 6)
        assert value is sp.nan or complex(value) == pytest.approx(wanted)
        assert found.evaluate(6, {a: drive}) == pytest.approx(wanted)


def test_logarithms_that_are_complex_in_another_regime():
    found = solve_ode(y2 - a * y1**2 * cos(x), y, initial(0, 2))
    for value, end in ((2, -3), (0.25, 9)):
        assert found.evaluate(end, {a: value}) == pytest.approx(integrated(y2 - value * y1**2 * cos(x), 0, (0, 2), end))


def test_a_general_solution_must_hold_for_each_sign():
    wave = C1 * sin(sqrt(Abs(a)) * x) + C2 * cos(sqrt(Abs(a)) * x)
    assert not check_solution(y2 - a * y, Eq(y, wave), general=True)
    assert not check_solution(y2 + a * y, Eq(y, wave))
    assert check_solution(y2 - a * y, Eq(y, Piecewise((wave, a < 0))), general=True)
    assert check_solution(y2 - a * y, Eq(y, C1 * exp(sqrt(a) * x) + C2 * exp(-sqrt(a) * x)), general=True)
    assert not check_solution(y1 - (c - 3) * y, Eq(y, C1 * exp(-Abs(c - 3) * x)))
    assert not check_solution(y1 - sqrt(a * b), Eq(y, C1 + sqrt(a) * sqrt(b) * x))


@pytest.mark.parametrize("value", [-2, 2])
def test_plain_dsolve_is_right_for_each_sign(value):
    solution = dsolve(y2 - k * x**2 * y, y).rhs.subs({k: value, C1: 1, C2: 2})
    if not solution.has(sp.Order):
        assert abs((solution.diff(x, 2) - value * x**2 * solution).subs(x, 0.7).evalf()) < 1e-12


def test_high_orders_and_degrees():
    bessel, legendre = x**2 * y2 + x * y1 + (x**2 - 100**2) * y, (1 - x**2) * y2 - 2 * x * y1 + 10100 * y
    assert solve_ode(bessel).solutions == [Eq(y, C1 * sp.besselj(100, x) + C2 * sp.bessely(100, x))]
    assert solve_ode(legendre).solutions == [Eq(y, C1 * legendre_p(100, 0, x) + C2 * legendre_q(100, 0, x))]
    assert solve_ode(y2 - 2 * x * y1 + 200 * y).solutions[0].has(hermite_h(100, x))


def test_a_high_level_of_hydrogen():
    (solution,) = solve_ode(y2 + (2 / x - 2 / x**2 - S(1) / 100**2) * y, y, {Y(oo): 0}).solutions
    assert solution.rhs == C1 * x**2 * exp(-x / 100) * laguerre_l(98, 3, x / 50)


def test_huge_numbers():
    assert solve_ode(y2 - 2 * x * y1 + 2 * 10**6 * y).solutions[0].has(hermite_h(10**6, x))
    with pytest.raises(LimitError, match="digits"):
        solve_ode(y2 + exp(y), y, initial(10**6, 1))


def test_an_answer_holds_no_unevaluated_arithmetic():
    solution = dsolve(y2 + cosh(y) / 2, y, ics=initial(0, -1))
    assert pickle.loads(pickle.dumps(solution)) == solution


@pytest.mark.parametrize("family", FAMILIES)
@settings(max_examples=3 if settings().max_examples < 100 else settings().max_examples)
@given(seed=st.integers(0, 10**9))
def test_random_problems(family, seed):
    problem = drawn(family, seed)
    assume(np.isfinite(reference(problem)[0][0]).sum() > 1)
    try:
        found = solve_ode(problem.equations, problem.funcs, problem.ics)
    except NotImplementedError:
        reject()
    assert is_right(problem, found), faults(problem, found)
