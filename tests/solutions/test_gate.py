"""The gate, shown formulas that no method of ours would give."""

import pytest
import sympy as sp
from notation import C1, C2, CIRCLES, SQUARE, Y, f, initial, x, y, y1, y2
from sympy import Eq, I, O, S, dsolve, exp, log, pi, sqrt
from sympy.solvers.ode import single

from sympy_linearize import NoClosedFormError, UndecidedError
from sympy_linearize.jets.problem import read_problem
from sympy_linearize.methods.linearization import method
from sympy_linearize.methods.method import Table
from sympy_linearize.solutions.gate.admission import Gate
from sympy_linearize.solutions.gate.review import Review, review
from sympy_linearize.solutions.solution import Solution


def reviewed(solutions, eq, ics=None):
    return review([[solution] for solution in solutions], read_problem(eq, y, ics))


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
    verdict = reviewed([solution], eq, ics)
    assert not verdict.usable and reason in verdict.fault


@pytest.mark.parametrize("ics", [None, initial(0)])
def test_a_stray_symbol_is_rejected_though_it_cancels(ics):
    problem, w = read_problem(y1 - 1, y, ics), sp.Dummy("w")
    gate, constants = Gate(problem.equations, problem.data), () if ics else (C1,)

    def line(one):
        return Solution(problem.space, (problem.space.plane[1], one * x + sum(constants)), constants)

    assert gate.admit(line(1))
    assert not gate.admit(line(sp.sin(w) ** 2 + sp.cos(w) ** 2))
    assert "a symbol that the problem does not have" in gate.explanation()


def test_only_the_wrong_ones_are_dropped():
    right, wrong = Eq(y, sqrt(C1 + C2 * x)), Eq(y, C1 + C2 * x)
    assert reviewed([wrong, right], SQUARE) == Review([[right]], "it does not satisfy the equation")


def test_a_removable_singular_point_is_passed():
    eq, solution = y2 + y1**2 + 2 * y1 / x - 1, Eq(y, log(sp.sinh(x) / x))
    ics = {Y(-1): log(sp.sinh(1)), Y(2): log(sp.sinh(2) / 2)}
    assert reviewed([solution], eq, ics) == Review([[solution]])


AIRY, EVEN, ODD = y2 - x * y, 1 + x**3 / 6, x + x**4 / 12
SERIES = {
    "right": (AIRY, C1 * EVEN + C2 * ODD + O(x**6), None, None),
    "a wrong term": (AIRY, C1 * EVEN + C2 * (x + x**4 / 11) + O(x**6), None, "is wrong"),
    "a wrong last term": (AIRY, C1 * EVEN + C2 * (ODD + x**5) + O(x**6), None, "is wrong"),
    "a missing term": (AIRY, C1 * EVEN + C2 * x + O(x**6), None, "is wrong"),
    "one term short": (y2 + y, C1 * (1 - x**2 / 2 + x**4 / 24) + C2 * (x - x**3 / 6) + O(x**6), None, None),
    "a missing solution": (AIRY, C1 * EVEN + O(x**6), None, "1 constants"),
    "a stray value": (AIRY, C1 * EVEN + C2 * ODD + f(3) * x**5 + O(x**6), None, "f(3)"),
    "data that are met": (AIRY, 2 * EVEN + ODD + O(x**6), initial(2, 1), None),
    "data that are missed": (AIRY, 2 * EVEN + ODD + O(x**6), initial(1, 1), "misses the data"),
    "data that are ignored": (AIRY, C1 * EVEN + C2 * ODD + O(x**6), initial(2, 1), "2 constants"),
    "Frobenius": (4 * x * y2 + 2 * y1 + y, C1 * (1 - x / 2) + C2 * sqrt(x) * (1 - x / 6) + O(x**2), None, None),
    "half a power short": (
        2 * x * y2 + (1 - 2 * x) * y1 - y,
        C1 * (1 + x + x**2 / 2 + x**3 / 6) + C2 * sqrt(x) * (1 + 2 * x / 3 + 4 * x**2 / 15) + O(x**4),
        None,
        None,
    ),
    "decimals": (y1 - 0.3 * y, C1 * (1 + 0.3 * x + 0.045 * x**2) + O(x**3), None, None),
    "wrong decimals": (y1 - 0.3 * y, C1 * (1 + 0.3 * x + 0.09 * x**2) + O(x**3), None, "is wrong"),
    "another centre": (y1 - y, C1 * x + O((x - 1) ** 2, (x, 1)), None, None),
    "nonlinear": (y1 - y**2 - x, C1 + C1**2 * x + (C1**3 + 1) * x**2 + O(x**3), None, "is wrong"),
}


@pytest.mark.parametrize("name", SERIES)
def test_a_series_must_be_right_as_far_as_it_is_printed(name):
    eq, series, ics, reason = SERIES[name]
    verdict = reviewed([Eq(y, series)], eq, ics)
    assert (not verdict.usable and reason in verdict.fault) if reason else verdict.fault is None


def test_an_equation_that_we_cannot_solve_is_checked_all_the_same():
    eq = y1 - sp.Heaviside(x) * y
    assert reviewed([Eq(y, C1 * exp(x * sp.Heaviside(x)))], eq).fault is None
    assert reviewed([Eq(y, C1 * exp(2 * x * sp.Heaviside(x) + x))], eq).fault


def test_a_methods_own_answer_is_checked(monkeypatch):
    solutions = method.point_solutions
    monkeypatch.setattr(method, "point_solutions", lambda *args: [s.substituted({x: x**2}) for s in solutions(*args)])
    with pytest.raises(UndecidedError, match="no general solution passed.*does not satisfy"):
        dsolve(SQUARE, hint="lie_linearizable")


def test_the_fall_back_is_checked(monkeypatch):
    def decline(*_):
        raise NoClosedFormError("declined")

    monkeypatch.setattr(Table, "solve", decline)
    for solver in (single.Factorable, single.Liouville):
        monkeypatch.setattr(solver, "get_general_solution", lambda *_, **__: [Eq(y, C1 + C2 * x)])
    with pytest.raises(NoClosedFormError, match="declined; .*; SymPy.s answer is refused"):
        dsolve(y2 + y1**2)


def test_the_steps_of_a_floor_must_match_the_jumps_of_an_angle():
    eq, angle, turns = y1 - 1 / (2 + sp.cos(x)), sp.atan(sp.tan(x / 2) / sqrt(3)), sp.floor((x + pi) / (2 * pi))
    matching, too_high = (Eq(y, 2 * (angle + step * turns) / sqrt(3)) for step in (pi, 2 * pi))
    assert reviewed([matching], eq, initial(0)) == Review([[matching]])
    assert "breaks at x = -3.14159" in reviewed([too_high], eq, initial(0)).fault
