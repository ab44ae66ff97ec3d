"""The gate, shown formulas that no method of ours would give."""

import pytest
import sympy as sp
from notation import C1, C2, CIRCLES, SQUARE, Y, initial, x, y, y1, y2
from sympy import Eq, I, S, dsolve, exp, log, pi, sqrt
from sympy.solvers.ode import single

from sympy_linearize import NoClosedFormError, UndecidedError
from sympy_linearize.methods.linearization import method

REJECTED = {
    "a derivative": (y2 + y1**2, Eq(y, C1 + C2 * y1), None, "no solution"),
    "no unknown": (y2 + y1**2, Eq(x, 0), None, "no solution"),
    "another equation's": (SQUARE, Eq(y, C1 + C2 * x**2), None, "does not satisfy"),
    "a constant short": (SQUARE, Eq(y, sqrt(C1 + x)), None, "1 constants for the order 2"),
    "dependent constants": (SQUARE, Eq(y, sqrt(C1 + C2 + x)), None, "not independent"),
    "dependent constants beside data": (SQUARE, Eq(y, sqrt(1 + (C1 + C2) * x)), initial(1), "not independent"),
    "right at the data alone": (y2 - y**9, Eq(y, x), initial(0, 1), "does not satisfy"),
    "other data": (SQUARE, Eq(y, sqrt(1 + x)), initial(1, 1), "misses the data"),
    "other data, implicit": (SQUARE, Eq(y**2, 1 + 3 * x), {Y(0): 1, Y(1): -2}, "misses the data"),
    "complex": (y * y2 - y1**2, Eq(y, exp(I * pi * x)), {Y(0): 1, Y(1): -1}, "not real"),
    "a pole without a change of sign": (
        2 * y * y2 - 3 * y1**2,
        Eq(y, 1 / sp.expand((1 - 3 * x) ** 2)),
        {Y(0): 1, Y(1): S(1) / 4},
        "infinite at x = 0.333333",
    ),
    "a narrow gap": (
        SQUARE - 1,
        Eq(y, sqrt((x - 3) ** 2 - S(1) / 10**12)),
        {Y(0): sqrt(9 - S(1) / 10**12), Y(7): sqrt(16 - S(1) / 10**12)},
        "not smooth at x = 3",
    ),
    "a corner": (SQUARE - 4, Eq(y, sqrt(4 * x**2 - 4 * x + 1)), {Y(0): 1, Y(1): 1}, "breaks at x = 0.5"),
    "a curve that turns back": (CIRCLES, Eq(x**2 + y**2, 1), {Y(0): 1, Y(2): 0}, "not smooth at x = 1"),
}


@pytest.mark.parametrize("name", REJECTED)
def test_rejected(name):
    eq, solution, ics, reason = REJECTED[name]
    with pytest.raises(UndecidedError, match=reason):
        checked([solution], eq, y, ics, general=True)


def test_only_the_wrong_ones_are_dropped():
    right, wrong = Eq(y, sqrt(C1 + C2 * x)), Eq(y, C1 + C2 * x)
    assert checked([wrong, right], SQUARE, y, None, general=True) == [right]


def test_a_removable_singular_point_is_passed():
    eq, solution = y2 + y1**2 + 2 * y1 / x - 1, Eq(y, log(sp.sinh(x) / x))
    ics = {Y(-1): log(sp.sinh(1)), Y(2): log(sp.sinh(2) / 2)}
    assert checked([solution], eq, y, ics, general=True) == [solution]


def test_a_methods_own_answer_is_checked(monkeypatch):
    solutions = method.point_solutions
    monkeypatch.setattr(method, "point_solutions", lambda *args: [s.substituted({x: x**2}) for s in solutions(*args)])
    with pytest.raises(UndecidedError, match="no general solution passed.*does not satisfy"):
        dsolve(SQUARE, hint="lie_linearizable")


def test_the_fall_back_is_checked(monkeypatch):
    def decline(*_):
        raise NoClosedFormError("declined")

    monkeypatch.setattr(method, "find_map", decline)
    for solver in (single.Factorable, single.Liouville):
        monkeypatch.setattr(solver, "get_general_solution", lambda *_, **__: [Eq(y, C1 + C2 * x)])
    with pytest.raises(NoClosedFormError, match="declined"):
        dsolve(y2 + y1**2)
