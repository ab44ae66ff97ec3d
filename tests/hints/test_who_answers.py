"""Who answers a plain ``dsolve``."""

import inspect
import signal
import traceback
from concurrent.futures import ThreadPoolExecutor

import pytest
import sympy as sp
from motions import FUNCS, p, p1, q, q1
from notation import C1, C2, Y, a, as_list, by_sympy_alone, initial, slope, t, x, y, y1, y2, y3
from sympy import Eq, O, classify_ode, cos, cosh, dsolve, exp, oo, sin

from sympy_linearize import (
    InitialConditionError,
    LimitError,
    NoClosedFormError,
    check_solution,
    limits,
    register,
    solve_ode,
)
from sympy_linearize.hints import who_answers
from sympy_linearize.hints.forecast import will_soon_end
from sympy_linearize.jets.problem import read_problem
from sympy_linearize.methods.linear import closed_form

CATENARY, CATENARY_SOLUTION = y * y2 - 1 - y1**2, Eq(y, cosh(C1 * x + C2) / C1)
PROMPT = y2 - sp.exp(y1)


@pytest.fixture(autouse=True)
def _registered_afterwards():
    yield
    register()


def test_a_prompt_answer_of_sympy_stands():
    theirs = by_sympy_alone(dsolve, PROMPT)
    with limits(effort=3):  # The count of SymPy's calls depends on its cache.
        assert dsolve(PROMPT) == theirs != dsolve(PROMPT, hint="lie_reducible")


def test_prefer_puts_ours_first():
    register(prefer=True)
    assert dsolve(PROMPT) == dsolve(PROMPT, hint="lie_reducible")
    assert classify_ode(CATENARY)[0] == "lie_reducible"
    assert classify_ode(y * y2 + y1**2)[0] == "lie_linearizable"
    assert "lie_reducible" not in classify_ode(y2 - 6 * y**2 - x) + classify_ode(y2 + y) + classify_ode(y1 - y**2)


@pytest.mark.parametrize("eq", [CATENARY, PROMPT, y2 + y**3], ids=str)
def test_the_classification_is_sympys(eq):
    assert classify_ode(eq) == by_sympy_alone(classify_ode, eq)


def test_only_when_named():
    register(default=False)
    assert dsolve(CATENARY, hint="lie_reducible") == CATENARY_SOLUTION
    with pytest.raises(NotImplementedError):
        dsolve(CATENARY)


@pytest.mark.parametrize("eq", [y**2 * y2 - a, y**3 * y2 - a, y2 - sp.exp(y)], ids=str)
def test_where_sympy_is_wrong_short_or_endless(eq):
    assert all(check_solution(eq, solution, y, general=True) for solution in as_list(dsolve(eq)))


def test_sympys_error_comes_out_with_what_we_learned():
    eq = y2 + y1 + y**3
    with pytest.raises(NotImplementedError) as alone:
        by_sympy_alone(dsolve, eq)
    with pytest.raises(NotImplementedError) as caught:
        dsolve(eq)
    u, error = sp.Function("u")(t), caught.value
    assert str(error).startswith("the order could only be lowered to 1") and str(error).endswith(str(alone.value))
    assert list(error.equations) == [Eq(u.diff(t), -(t**3) / u - 1)]
    assert isinstance(error.__cause__, NoClosedFormError) and "only be lowered to 1" in error.__notes__[0]


def test_a_product():
    assert dsolve((y - x) * CATENARY) == [Eq(y, x), CATENARY_SOLUTION]


def test_the_time_limit():
    with limits(seconds=1e-3), pytest.raises(LimitError, match="seconds"):
        dsolve(10 * y3 + y * y2 + y1**2 - 10)


@pytest.mark.parametrize(
    ("eq", "ics"),
    [
        (y1 - y**2, None),
        (y1 - x * y, initial(a)),
        (y * y1 + x, None),
        (y2 + a**2 * y, initial(1, 0)),
        (y1 - sp.floor(x), None),
        ([p1 - q, q1 + p], {p.subs(t, 0): 1, q.subs(t, 0): 0}),
        ([p1 - p], None),
    ],
    ids=str,
)
def test_sympys_right_answer_stands_at_every_order(eq, ics):
    assert dsolve(eq, ics=ics) == by_sympy_alone(dsolve, eq, ics=ics)


# SymPy's own answer to each is wrong, or it has none.
MENDED = {
    "a constant is left": (x * y2 + 2 * y1 + x * y, {Y(0): 1}, sin(x) / x),
    "a value is left": (y2, {Y(0): 1, slope(1): -Y(1)}, 1 - x / 2),
    "complex logarithms": (y2 + y - sp.tan(x), initial(0, 0), sin(x) - cos(x) * sp.log(sp.tan(x) + 1 / cos(x))),
    "at rest at -oo": (
        y2 + 2 * y1 + y - sp.Heaviside(x),
        initial(0, 0, at=-oo),
        (1 - (1 + x) * exp(-x)) * sp.Heaviside(x),
    ),
    "an equilibrium": (y1 - y**2, initial(0), sp.S.Zero),
}


@pytest.mark.parametrize("name", MENDED)
def test_we_answer_where_sympy_is_wrong(name):
    eq, ics, expected = MENDED[name]
    found = dsolve(eq, ics=ics)
    assert found.lhs == y and not found.has(sp.I)
    for point in (-0.7, 0.4, 1.2):
        assert float(found.rhs.subs(x, point)) == pytest.approx(float(expected.subs(x, point)))


@pytest.mark.parametrize(
    ("eq", "ics", "start"),
    [
        (y1 - 1 / (2 + cos(x)), initial(0, at=sp.pi), sp.pi),
        (y2 - y1 * sin(x) / (2 + cos(x)), initial(0, sp.Rational(1, 3)), 0),
    ],
    ids=["the tangent of a right angle", "the slope of floor"],
)
def test_an_answer_that_gives_no_numbers_is_replaced(eq, ics, start):
    found = sp.lambdify(x, dsolve(eq, ics=ics).rhs)
    for end in (-8, 1, 8):
        assert found(end) == pytest.approx(float(sp.Integral(1 / (2 + cos(x)), (x, start, end))))


@pytest.mark.parametrize(
    "eq",
    [
        y2 + exp(x) * y,
        (x**2 - 2 * x) * y2 + (2 - x**2) * y1 + (2 * x - 2) * y,
        y2 + (3 - x**2) * y,
        x**2 * y1 - y**2 - 3 * x * y - x**2,
    ],
    ids=str,
)
def test_a_wrong_series_or_formula_is_replaced(eq):
    found = dsolve(eq)
    residual = eq.subs(y, found.rhs).doit().subs({C1: 2, C2: 3, x: sp.Rational(3, 7)})
    assert not found.has(O) and len(found.free_symbols) == sp.ode_order(eq, y) + 1 and abs(residual.evalf(30)) < 1e-20


def test_an_impulse_with_data_at_infinity():
    found = dsolve(y2 + y1 - sp.DiracDelta(x - 1), ics={Y(0): 0, slope(oo): 0}).rhs.subs(C1, 3)
    before, after = (float(found.diff(x).subs(x, 1 + gap)) for gap in (-1e-9, 1e-9))
    assert found.subs(x, 0) == 0 and after - before == pytest.approx(1)


def test_a_system_with_constant_coefficients_gets_no_more_than_the_allowance(monkeypatch):
    monkeypatch.setattr(who_answers, "ALLOWANCE", 300_000)
    r = sp.Function("r")(t)
    ics = {p.subs(t, 0): 1, q.subs(t, 0): 0, r.subs(t, 0): 0}
    height = dsolve([p1 - q, q1 - r, r.diff(t) + p + q], ics=ics)[0].rhs
    assert [float(height.diff(t, n).subs(t, 0)) for n in range(5)] == pytest.approx([1, 0, 0, -1, 0], abs=1e-12)


def test_a_system_with_constant_coefficients_passes_the_gate():
    eqs = [p1 + q1 - q - a, p - p1 - q1 - 1]
    assert sp.checkodesol(eqs, dsolve(eqs, FUNCS)) == (True, [0, 0])
    with pytest.raises((NotImplementedError, InitialConditionError), match="data"):
        dsolve([p1 - q, q - 1], FUNCS, ics={p.subs(t, 0): 0, q.subs(t, 0): 2})


def test_our_series_replaces_a_wrong_one_where_there_is_no_closed_form():
    eq = y2 + exp(x**2) * y
    even, odd = 1 - x**2 / 2 - x**4 / 24, x - x**3 / 6 - x**5 / 24
    assert dsolve(eq).rhs == C1 * even + C2 * odd + sp.O(x**6) != by_sympy_alone(dsolve, eq).rhs
    assert dsolve(eq, ics=initial(1, 0), n=7).rhs == even + x**6 / 720 + sp.O(x**7)


def test_sympy_runs_on_where_we_cannot_answer(monkeypatch):
    monkeypatch.setattr(who_answers, "ALLOWANCE", 100)
    eq = y1 - sp.floor(x)
    assert dsolve(eq) == by_sympy_alone(dsolve, eq)
    assert dsolve(y1 - y**2) == solve_ode(y1 - y**2).solutions[0] != by_sympy_alone(dsolve, y1 - y**2)


def endless(*_, **__):
    while True:
        sp.Poly(x + 1).degree()


def test_sympy_does_not_run_on_with_a_linearizable_equation(monkeypatch):
    monkeypatch.setattr(who_answers, "ALLOWANCE", 10_000)
    monkeypatch.setattr(who_answers.Call, "by_sympy", endless)
    with pytest.raises(NoClosedFormError, match="^the map"):
        dsolve(y * y2 + y1**2 + exp(x**2) * y**2)


@pytest.mark.parametrize("eq", [CATENARY, y2 - sp.sqrt(1 + y1**2), y2 + y1**4], ids=str)
def test_sympy_has_no_turn_where_it_would_stall(eq, monkeypatch):
    monkeypatch.delattr(who_answers.Call, "by_sympy")
    assert dsolve(eq) == dsolve(eq, hint="lie_reducible")


def test_the_users_time_limit_holds_while_sympy_runs_on(monkeypatch):
    monkeypatch.setattr(who_answers.Call, "by_sympy", endless)
    with limits(seconds=1), pytest.raises(LimitError, match="SymPy's own hints"):
        dsolve(y2 - 6 * y**2 - x)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there are no timers")
@pytest.mark.parametrize("kind", [TimeoutError, RuntimeError, type("Alarm", (Exception,), {})])
def test_the_callers_exception_comes_out_of_sympys_turn(kind):
    def ring(number, frame):
        modules = [caller.f_globals.get("__name__") for caller, _ in traceback.walk_stack(frame)]
        # Python itself drops an exception in a callback of the garbage collector, or in a generator that it closes.
        is_plain = str(modules[0]).startswith("sympy.") and not frame.f_code.co_flags & inspect.CO_GENERATOR
        if is_plain and "sympy.solvers.deutils" in modules:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise kind("the caller's")

    previous = signal.signal(signal.SIGVTALRM, ring)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.005, 0.005)
    try:
        with pytest.raises(kind, match="the caller's"):
            dsolve(y1 - x**2 / (1 - y**2))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@pytest.mark.parametrize("kind", [TypeError, ValueError, KeyError])
def test_a_bug_of_ours_is_no_decline(kind, monkeypatch):
    def broken(*_, **__):
        raise kind("a bug")

    monkeypatch.setattr(closed_form, "solve_image", broken)
    register(prefer=True)
    for eq in (y2 + y, [p1 - q, q1 + t * p]):
        with pytest.raises(kind, match="a bug"):
            dsolve(eq)


def test_from_threads():
    jobs = [(CATENARY, None), (y2 - 2 * y * y1, initial(0, 1)), (y2 + y1**4, None)] * 2
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda job: dsolve(job[0], ics=job[1]), jobs))
    assert found == [dsolve(eq, ics=ics) for eq, ics in jobs]


@pytest.mark.parametrize(
    ("eq", "ics", "is_counted"),
    [
        (y2 + y - x * cos(x), initial(1, 0), False),
        ([p1 - q, q1 + p], None, False),
        (y2 + y1 + y - cos(2 * x) * cos(37 * x), None, True),
        (y2 + y - sp.tan(x), None, True),
        (y2 + a * y, None, True),
        (y2 - 5.0, None, True),
        (y2 + y, {Y(0): 0, Y(1): 1}, True),
        (y3 + y1 + y, None, True),
        ([p1 - q - t, q1 + p], None, True),
    ],
    ids=str,
)
def test_only_a_plain_oscillator_is_not_counted(eq, ics, is_counted):
    assert will_soon_end(read_problem(eq, ics=ics)) != is_counted
