"""``evaluate``, ``interval`` and ``plot``, against formulas that are known and against SciPy."""

import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy as sp
from matplotlib import pyplot
from matplotlib.figure import Figure
from notation import C1, C2, Y, a, c, f, initial, t, x, y, y1, y2
from scipy.integrate import solve_ivp
from sympy import Heaviside, I, Interval, S, cos, exp, oo, pi, sin, sqrt

from sympy_linearize import InitialConditionError, UndecidedError, solve_ode

p, q = (sp.Function(name)(t) for name in "pq")
positive = sp.Symbol("k", positive=True)


def motion(acceleration, state, points):
    def slope(_, now):
        return [now[1], acceleration(*now)]

    return solve_ivp(slope, (0, points[-1]), state, "DOP853", points, rtol=1e-13, atol=1e-14).y[0]


FOLLOWED = {
    "a quadrature": (y2 + y**7, lambda u, v: -(u**7), (0, 1), 56),
    "a parameter, from rest": (y2 + y**7, lambda u, v: -(u**7), (1, 0), 30),
    "a square, from rest": (y2 + y + y1**2 / 4, lambda u, v: -u - v**2 / 4, (1, 0), 20),
    "a rotation": (y2 + sin(y) + sin(3 * y) / 4, lambda u, v: -np.sin(u) - np.sin(3 * u) / 4, (0, 3), 40),
    "a cycloid": (y2 + 1 / y**2, lambda u, v: -1 / u**2, (1, 1), 5.5),
}


@pytest.mark.parametrize("name", FOLLOWED)
@pytest.mark.parametrize("side", [1, -1])
def test_a_curve_is_followed_through_its_turning_points(name, side, monkeypatch):
    eq, acceleration, state, far = FOLLOWED[name]
    points = np.linspace(0, side * (0.5 if name == "a cycloid" and side < 0 else far), 1000)
    found, wanted = solve_ode(eq, y, initial(*state)), motion(acceleration, state, points)
    monkeypatch.delattr("scipy.integrate.solve_ivp")
    assert found.solutions[0].lhs != y and abs(found.evaluate(points) - wanted).max() < 1e-8


def test_an_implicit_curve_keeps_to_its_branch_and_ends_at_a_vertical_tangent():
    found = solve_ode(y1 - x**2 / (1 - y**2), y, initial(0))
    points = np.array([-1.3, -1.2, 0, 0.5, 1.259, 1.26])
    wanted = [np.nan, *(2 * np.sin(np.arcsin(point**3 / 2) / 3) for point in points[1:-1]), np.nan]
    np.testing.assert_allclose(found.evaluate(points), wanted, 1e-9, 1e-14)
    assert found.interval == Interval.open(-(2 ** (S(1) / 3)), 2 ** (S(1) / 3))


def test_a_formula_for_one_side_ends_on_the_border():
    found = solve_ode(y2 + y + y1 * abs(y1) / 4, y, initial(1, 0))
    run = solve_ivp(
        lambda _, now: [now[1], now[1] ** 2 / 4 - now[0]], (0, 4), [1, 0], events=lambda _, now: now[1], rtol=1e-12,
        atol=1e-13, t_eval=[0, 3],
    )  # fmt: skip
    np.testing.assert_allclose(found.evaluate([-1e-4, 0, 3, 3.1665]), [np.nan, *run.y[0], np.nan], 1e-8)
    assert found.interval.start == 0 and float(found.interval.end) == pytest.approx(run.t_events[0][-1], rel=1e-8)


def test_a_spiral_goes_on_where_its_arctangent_would_jump():
    angles = np.array([-2.2, -1.8, -1, 0.7])
    found = solve_ode(y1 - (x + y) / (x - y), y, initial(0, at=1))
    np.testing.assert_allclose(found.evaluate(np.exp(angles) * np.cos(angles)), np.exp(angles) * np.sin(angles), 1e-8)


INTERVALS = [
    (y1 - y**2, initial(1), Interval.open(-oo, 1)),
    (y1 - 1 - y**2, initial(0), Interval.open(-pi / 2, pi / 2)),
    (y1 + x / y, initial(2), Interval.open(-2, 2)),
    (y1 - y**2, initial(positive), Interval.open(-oo, 1 / positive)),
    (x * y1 + 2 * y - 4 * x**2, initial(2, at=1), Interval.open(0, oo)),
    (x * y1 + 2 * y - 4 * x**2, initial(1, at=1), S.Reals),
    (x * y2 + 2 * y1 + x * y, initial(1), S.Reals),
    (y2 + c * y1 + y, initial(1, 0), S.Reals),
    (y2 + y1 * sin(y), initial(0, 3), S.Reals),
    (y2 + y**7, initial(0, 1), S.Reals),
    (y2 + y - y**2 / 9, initial(-1, 1), S.Reals),
    (y2 + y - Heaviside(x - 2), initial(0, 1), S.Reals),
    (y1 + sqrt(y), initial(1), S.Reals),
    (y1 * (1 + y**2) - cos(x), initial(1), S.Reals),
    (y1 + y**2 - x**2 - 2, initial(0), S.Reals),
    (y2 + 1 / y**2, initial(2, 0), Interval.open(-pi, pi)),
    (y * y2 + y1**2, {Y(0): 0, Y(1): 1}, Interval(0, oo)),
]


@pytest.mark.parametrize(("eq", "ics", "expected"), INTERVALS, ids=lambda part: str(part)[:40])
def test_interval(eq, ics, expected):
    assert solve_ode(eq, y, ics).interval == expected


def test_an_end_without_a_closed_form_is_a_decimal():
    interval = solve_ode(y1 - y**2 * (cos(x) + S(1) / 100), y, initial(S(1) / 2)).interval
    end = float(interval.end)
    assert interval.start == -oo and 100 < end < 103 and np.sin(end) + end / 100 == pytest.approx(2, rel=1e-13)


def test_no_interval_is_claimed_where_there_is_none():
    assert solve_ode(y1 - y).interval is None
    with pytest.raises(UndecidedError, match="declare the signs of a"):
        _ = solve_ode(y1 - y**2, y, initial(a)).interval


def test_values_are_nan_from_a_pole_on():
    values = solve_ode(y1 - y**2, y, initial(1)).evaluate([[3, 0.5], [1, -1], [np.inf, np.nan]])
    np.testing.assert_allclose(values, [[np.nan, 2], [np.nan, 0.5], [np.nan, np.nan]])


@pytest.mark.parametrize("damping", [1, 2, 2 + 1e-11, 3, -2, S(5) / 2])
def test_parameters_in_any_regime(damping):
    points, found = np.linspace(0, 5, 11), solve_ode(y2 + c * y1 + y, y, initial(1, 0))
    wanted = motion(lambda u, v: -float(damping) * v - u, (1, 0), points)
    np.testing.assert_allclose(found.evaluate(points, {c: damping}), wanted, 1e-9, 1e-11)


def test_resonance_after_a_step():
    found, points = solve_ode(y2 + y - Heaviside(x - 1) * sin(a * x), y, initial(0, 0)), np.array([0.5, 3])
    late = (np.cos(1) * np.sin(2) - 2 * np.cos(3)) / 2
    np.testing.assert_allclose(found.evaluate(points, {"a": 1}), [0, late], 1e-10)


def test_eight_digits_where_floats_cancel_or_overflow():
    found = solve_ode(y2 - a * y1 - x**3, y, initial(0, 0))
    assert found.evaluate(1, {a: 1e-12}) == pytest.approx(1 / 20, rel=1e-9)
    assert solve_ode(y1 - y + y**3, y, initial(S.Half)).evaluate([400, 1000]) == pytest.approx([1, 1])
    assert solve_ode(x * y2 + 2 * y1 + x * y, y, initial(1)).evaluate([0, 1]) == pytest.approx([1, np.sin(1)])


def test_general_solutions_take_their_constants():
    assert solve_ode(y2 + y).evaluate([0, 1], {C1: 0, C2: 2}) == pytest.approx([2, 2 * np.cos(1)])
    found = solve_ode(y1 * (1 + y**2) - 1)
    points, (solution,) = np.linspace(-3, 3, 5), found.solutions
    for point, value in zip(points, found.evaluate(points, {C1: 1})):
        assert (solution.lhs - solution.rhs).subs({y: value}).subs({x: point, C1: 1}) == pytest.approx(0, abs=1e-9)


def test_a_general_solution_in_another_regime():
    values = solve_ode(y2 + c * y1 + y).evaluate([0, 1], {c: S(5) / 2, C1: 1, C2: 1})
    assert values == pytest.approx([2, np.exp(-2) + np.exp(-0.5)])


def test_a_general_solution_has_no_values_where_its_root_has_the_other_sign():
    found = solve_ode(y1 - sqrt(y))
    values = found.evaluate([-20, 20], {C1: 1})
    assert np.isnan(values[0]) and values[1] == pytest.approx(float(found.solutions[0].rhs.subs({x: 20, C1: 1})))


def test_a_function_gets_a_formula():
    found = solve_ode(y1 - f(x) * y, y, initial(1))
    assert found.evaluate(2, {f(x): cos(x)}) == found.evaluate(2, {f: sp.Lambda(t, cos(t))})
    assert found.evaluate(2, {f(x): cos(x)}) == pytest.approx(np.exp(np.sin(2)))


def test_a_system_has_a_row_for_each_unknown():
    found = solve_ode([p.diff(t) - 1 - p**2, q.diff(t) - p * q], [p, q], {p.subs(t, 0): 0, q.subs(t, 0): 1})
    np.testing.assert_allclose(found.evaluate([1, 2]), [[np.tan(1), np.nan], [1 / np.cos(1), np.nan]])
    assert found.interval == Interval.open(-pi / 2, pi / 2)


def test_branches_complex_problems_and_copies():
    found = solve_ode(2 * y * y2 - y1**2, y, {Y(0): 1, Y(1): 4})
    assert [found.evaluate(2, branch=k) for k in (0, 1)] == [9, 25]
    assert solve_ode(y1 - I * y, y, initial(1)).evaluate([1]) == pytest.approx([np.exp(1j)])
    copy = pickle.loads(pickle.dumps(solve_ode(y1 - exp(-(x**3)), y, initial(0))))
    assert copy.evaluate(9) == pytest.approx(float(sp.gamma(S(4) / 3))) and copy.evaluate([]).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([0],), ValueError, "give values for c"),
        (([0], {c: 1, "d": 2}), ValueError, "no symbol d; it has c"),
        (([0], {c: a}), ValueError, "c must be a finite number"),
        (([0], {c: oo}), ValueError, "c must be a finite number"),
        (([0], [1]), TypeError, "values must be a dict"),
        ((["x"], {c: 1}), TypeError, "points must be real numbers"),
        (([1j], {c: 1}), TypeError, "points must be real numbers"),
        (([x], {c: 1}), TypeError, "points must be real numbers"),
        (([0], {c: 1}, 1), ValueError, "no branch 1"),
    ],
)
def test_bad_input(arguments, error, message):
    with pytest.raises(error, match=message):
        solve_ode(y1 - c * y, y, initial(1)).evaluate(*arguments)


def test_values_for_which_there_is_no_solution():
    with pytest.raises(InitialConditionError):
        solve_ode(y2 + a**2 * y, y, {Y(0): 0, Y(1): 1}).evaluate([0.5], {a: pi})


def test_plot():
    axes, odd = Figure().subplots(), sp.Function("$q^$")(t)
    found = solve_ode([p.diff(t) - odd, odd.diff(t) + a * p], [p, odd], {p.subs(t, 0): 0, odd.subs(t, 0): 1})
    assert found.plot(0, 2 * pi, {a: 1}, ax=axes) is axes
    for line, wave in zip(axes.lines, (np.sin, np.cos), strict=True):
        np.testing.assert_allclose(line.get_ydata(), wave(line.get_xdata()), atol=1e-12)
    axes.figure.draw_without_rendering()  # The name would be bad TeX.
    with pytest.raises(ValueError, match="two different finite ends"):
        found.plot(0, oo, {a: 1}, ax=axes)


def test_a_pole_does_not_flatten_a_plot():
    pyplot.switch_backend("agg")
    low, high = solve_ode(y1 - y**2, y, initial(1)).plot(-1, 1.0001).get_ylim()
    assert -1 < low < 0.5 and 10 < high < 20
    assert solve_ode(y1 - y, y, initial(1)).plot(0, 20).get_ylim()[1] > np.exp(20)
    pyplot.close("all")


WITHOUT_NUMPY = """
import sys
sys.modules.update(numpy=None, scipy=None, matplotlib=None)
import sympy, sympy_linearize
x, y = sympy.Symbol("x"), sympy.Function("y")
found = sympy_linearize.solve_ode(y(x).diff(x) * (1 - y(x)**2) - 1, ics={y(0): 0})
print(found.interval)
found.evaluate([0])
"""


def test_without_numpy_it_says_what_to_install():
    run = subprocess.run([sys.executable, "-c", WITHOUT_NUMPY], capture_output=True, text=True)
    assert run.stdout == "Interval.open(-2/3, 2/3)\n" and "pip install 'sympy-linearize[plot]'" in run.stderr


def test_a_huge_integral_is_not_taken_before_it_converges():
    """The formula is exp(-g)*Integral(exp(g)) with g above 4000. So stiff an equation keeps y near its slow branch."""
    rate = 2 * exp(x**2 + x)
    (value,) = solve_ode(y1 + 2 * rate * y - rate**3, y, initial(2)).evaluate([2.5])
    assert value == pytest.approx(float(rate.subs(x, 2.5)) ** 2 / 2, rel=1e-3)
