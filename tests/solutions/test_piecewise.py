"""Equations with absolute values and signs."""

import math

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from notation import C1, C2, Y, initial, x, y, y1, y2
from sympy import Abs, Eq, Piecewise, Q, S, cos, cosh, dsolve, log, pi, sign, sin, sinh, sqrt

from sympy_linearize import UndecidedError, check_solution, is_linearizable, linearizability_conditions, linearize
from sympy_linearize.cli.main import main

BRAKE = y2 + sign(y1) * y1**2
FALL = y2 + 1 + y1 * Abs(y1)

EXAMPLES = {
    "one side up to a pole": (BRAKE, initial(0, -2), Piecewise((-log(2 * x + 1), x > -S.Half))),
    "rest": (BRAKE, initial(3, 0), S(3)),
    "rest on the border": (y2 + y1 + sign(y), initial(0, 0), S(0)),
    "a fall from rest": (
        FALL,
        initial(0, 0),
        Piecewise((log(cos(x)), (x <= 0) & (x > -pi / 2)), (-log(cosh(x)), x >= 0)),
    ),
    "up and down": (
        FALL,
        initial(0, 1),
        Piecewise(
            (log(sin(x) + cos(x)), (x <= pi / 4) & (x > -pi / 4)),
            (-log(sqrt(2) * cosh(x - pi / 4) / 2), x >= pi / 4),
        ),
    ),
    "linear sides": (
        y2 + Abs(y),
        initial(0, 1),
        Piecewise((sinh(x), x <= 0), (sin(x), (x >= 0) & (x <= pi)), (-sinh(x - pi), x >= pi)),
    ),
    "a wind": (y2 + (y1 - 1) * Abs(y1 - 1), initial(0, 0), Piecewise((x - log(x + 1), x > -1))),
    "two points on one side": (BRAKE, {Y(0): 0, Y(1): -log(2)}, Piecewise((-log(x + 1), x > -1))),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    eq, ics, expected = EXAMPLES[name]
    assert dsolve(eq, y, ics=ics) == Eq(y, expected)


@pytest.mark.parametrize(
    "drag", [y1 * Abs(y1), sign(y1) * y1**2, y1 * sqrt(y1**2), Abs(2 * y1) ** 3 / (8 * y1)], ids=str
)
def test_ways_to_write_drag(drag):
    found = dsolve(y2 + drag, ics=initial(0, -2))
    assert found.rhs.subs(x, S(1) / 10) == -log(S(6) / 5)


def test_without_data_each_side_has_its_condition():
    rising = C2 / (C1 + C2 * x) > 0
    assert dsolve(BRAKE) == [Eq(y, Piecewise((side * log(C1 + C2 * x), rising))) for side in (1, -1)]
    assert check_solution(FALL, dsolve(FALL), general=True)
    assert not check_solution(BRAKE, Eq(y, Piecewise((log(C1 + C2 * x), ~rising))))


def integrated(acceleration, height, speed, end, steps=4000):
    """The midpoint rule, which needs no smoothness."""
    for _ in range(steps):
        step = end / steps
        middle = height + speed * step / 2, speed + acceleration(height, speed) * step / 2
        height, speed = height + middle[1] * step, speed + acceleration(*middle) * step
    return height


@settings(max_examples=settings().max_examples // 2)
@given(st.sampled_from([0.1, 0.25, 2]), st.sampled_from([0, 0.5]), st.integers(-12, 25), st.sampled_from([0.5, 3]))
def test_a_throw_against_numerical_integration(drag, friction, speed, end):
    found = dsolve(y2 + 9.81 + drag * y1 * Abs(y1) + friction * y1, ics=initial(1000, speed))
    expected = integrated(lambda _, v: -9.81 - drag * v * abs(v) - friction * v, 1000, speed, end)
    assert sp.lambdify(x, found.rhs, "math")(end) == pytest.approx(expected, abs=2e-3)


@pytest.mark.parametrize("speed", [3, -1, -30])
def test_symbols_of_unknown_sign_are_cases(speed):
    g, k, v = sp.symbols("g k v")
    found = dsolve(y2 + g + k * y1 * Abs(y1), ics=initial(0, v)).rhs
    expected = integrated(lambda _, v: -10 - v * abs(v) / 4, 0, speed, 2)
    assert float(found.subs({g: 10, k: S(1) / 4, v: speed, x: 2})) == pytest.approx(expected, abs=1e-4)
    assert found.subs({g: -10, k: 1, v: speed, x: 2}) is S.NaN


def test_friction_ends_the_pieces_where_it_sticks():
    found = dsolve(y2 + y + sign(y1) / 4, ics=initial(2, 0)).rhs
    assert [found.subs(x, turn * pi) for turn in range(6)] == [2, -S(3) / 2, 1, -S.Half, 0, S.NaN]


def test_a_sign_of_the_variable_is_crossed_too():
    found = dsolve(y2 + y1**2 + sign(x) * y1, ics=initial(0, 1, at=-1)).rhs
    assert float(found.subs(x, 1)) == pytest.approx(math.log(2 * math.e - 1))


def test_a_crossing_between_two_data_points_is_not_ruled_out():
    with pytest.raises(UndecidedError, match="on one side"):
        dsolve(FALL, ics={Y(0): 0, Y(1): 0}, hint="lie_linearizable")


@pytest.mark.parametrize("call", [is_linearizable, linearize, linearizability_conditions])
@pytest.mark.parametrize("eq", [BRAKE, FALL], ids=str)
def test_there_is_no_one_map(call, eq):
    with pytest.raises(UndecidedError, match="sign"):
        call(eq, y)


def test_what_settles_the_verdict():
    positive = sp.Function("y", positive=True)(x)
    assert is_linearizable(Abs(positive) * positive.diff(x, 2) + positive.diff(x) ** 2)
    assert is_linearizable(y2 + Abs(y1**2 + 1)) and is_linearizable(y2 + Abs(y1) ** 2)
    assert not is_linearizable(FALL + sin(y))
    with sp.assuming(Q.negative(y1)):
        assert linearize(FALL).verify()


def test_the_command_line_gives_the_pieces_and_no_verdict(capsys):
    assert main(["y'' + sign(y') y'^2", "--ics", "y(0) = 0, y'(0) = -2"]) == 3
    assert "y = Piecewise((-log(2*x + 1), x > -1/2))" in capsys.readouterr().out
