"""What the package must leave as it is. The reference is plain SymPy, in a process of its own."""

import json
import pickle
import subprocess
import sys
import threading
from decimal import Decimal
from functools import cache

import battery
import mpmath
import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st
from notation import C1, C2, EMDEN, Y, a, as_list, initial, slope, x, y, y1, y2, y3
from sympy import Eq, cos, dsolve, exp, log, oo, sin, sqrt
from sympy.core.parameters import global_parameters
from sympy.integrals import manualintegrate
from sympy.polys.rootisolation import RealInterval

from sympy_linearize import InitialConditionError, LimitError, NoClosedFormError, check_solution, linearize
from sympy_linearize.support.sympy_calls import attempt_in_sympy


def output(*arguments, given=b""):
    done = subprocess.run([sys.executable, *arguments], input=given, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


@cache
def untouched():
    return output(battery.__file__).decode()


# Call counts of every size, since a table is built in the first hundred or in the first hundred thousand.
STOPS = st.tuples(st.sampled_from(sorted(battery.TASKS)), st.floats(0, 5).map(lambda digits: int(10**digits)))


@settings(max_examples=max(3, settings().max_examples // 3))
@example([(name, 97 * k) for k in range(1, 40) for name in battery.TASKS])
@given(st.lists(STOPS, min_size=12, max_size=30))
def test_stopping_sympy_changes_no_later_result(stops):
    assert output(battery.__file__, json.dumps(stops)).decode() == untouched()


@pytest.mark.parametrize("calls", range(300, 2400, 300))
def test_a_stop_does_not_mirror_the_interval_of_a_root(calls):
    """SymPy caches these intervals, and finds the right end of one by changing its sign for a moment."""
    interval = RealInterval((sp.QQ(1), sp.QQ(2)), [sp.ZZ(1), sp.ZZ(0), sp.ZZ(-2)], sp.ZZ)
    assert attempt_in_sympy("taking a width", calls, lambda: [interval.dx for _ in range(10**4)]) is None
    assert interval.as_tuple() == (1, 2)


def test_an_integral_that_we_gave_up_on_is_still_found():
    dsolve(y2 + y1**2 - exp(-y) * exp(x) * log(x))
    assert sp.integrate(exp(x) * log(x), x) == exp(x) * log(x) - sp.Ei(x)


def test_state_is_restored_after_an_error_too():
    def careless():
        marks[x**x], uses[exp(x)] = None, 3
        mpmath.mp.dps, global_parameters.evaluate = 99, False
        sp.Rational(x)

    # SymPy 1.15 keeps neither.
    marks, uses = (getattr(manualintegrate, name, {}) for name in ("_integral_cache", "_parts_u_cache"))
    before = mpmath.mp.prec
    assert attempt_in_sympy("failing", 1000, careless) is None
    assert (mpmath.mp.prec, global_parameters.evaluate) == (before, True)
    assert not hasattr(manualintegrate, "_integral_cache") or (x**x not in marks and exp(x) not in uses)


def test_the_integral_of_another_thread_is_left_to_it():
    entered, released, results = threading.Event(), threading.Event(), []

    class waiting(sp.Function):
        def _eval_subs(self, old, new):
            entered.set()
            released.wait()

    other = threading.Thread(target=lambda: results.append(manualintegrate.manualintegrate(x * waiting(x), x)))
    assert attempt_in_sympy("starting a thread", 10**6, lambda: other.start() or entered.wait(60))
    released.set()
    other.join()
    assert results == [sp.Integral(x * waiting(x), x)]


def test_sympys_crash_does_not_hide_our_error():
    with pytest.raises(NoClosedFormError, match=r"u = exp\(y\(x\)\)"):
        dsolve(y2 + y1**2 + x**3 + x + 1)


PRODUCTS = [
    (y - x) * (y3 - y2**2),
    y * (y3 - y2**2),
    sp.expand((y**2 + 1) * EMDEN),
    sin(y) * EMDEN,
    cos(y) ** 2 * EMDEN,
    sqrt(y) * EMDEN,
    y ** sp.Symbol("n", positive=True) * EMDEN,
    (y - a) * (exp(y) - x) * EMDEN,
    y * (y1**2 + 1) * EMDEN,
    y * (y2 + abs(y1) * y1),
]
DATA = [
    (y2**2 - 2 * exp(-2 * x), {slope(oo): 0, Y(0): 1}),
    (y2 + y1**2, {Y(0): Y(0), slope(0): 1}),
    (y2 + y1**2, {Y(0): Y(0), slope(0): slope(0)}),
    (y2 + y1**2, sp.Dict(initial(0, 1))),
    (y2 + y1**2, initial("1", "1/2")),
    (y2 + y1**2, initial("a + pi", "sqrt(2)^3")),
    (y2 + y1**2, initial("0.25", Decimal(2))),
]
PLAIN_DSOLVE = """
import pickle, sys, sympy
problems = pickle.load(sys.stdin.buffer)
pickle.dump([sympy.dsolve(eq, func, ics=ics) for eq, func, ics in problems], sys.stdout.buffer)
assert "sympy_linearize" not in sys.modules
"""


def by_plain_sympy(problems):
    answers = output("-c", PLAIN_DSOLVE, given=pickle.dumps([(eq, y, ics) for eq, ics in problems]))
    return map(as_list, pickle.loads(answers))


def test_what_sympy_returns_for_a_factor_stays():
    for eq, theirs in zip(PRODUCTS, by_plain_sympy([(eq, None) for eq in PRODUCTS]), strict=True):
        of_factors, ours = {one for one in theirs if not one.has(C2)}, set(dsolve(eq, y))
        assert of_factors and of_factors == {one for one in ours if not one.has(C2)}, eq
        assert check_solution(eq, list(ours - of_factors), y, general=True), eq


def test_a_factor_is_solved_though_the_rest_is_not():
    assert dsolve((y - 1) * (y2 + y1**2 + x**3 + x + 1), y) == Eq(y, 1)


def test_the_zeros_of_a_factor_must_meet_the_data():
    assert dsolve(PRODUCTS[0], y, ics=initial(0, 1, 0)) == Eq(y, x)
    assert dsolve(y * EMDEN, y, ics=initial(1, -1)) == Eq(y, 1 / (x + 1))


def test_a_named_hint_gives_its_own_solution_alone():
    assert dsolve(y * EMDEN, hint="lie_linearizable") == Eq(y, (C1 + 2 * x) / (C1 * x + C2 + x**2))


def test_data_that_sympy_takes():
    def values(solutions):
        return sorted(float(one.rhs.xreplace({Y(0): 3, slope(0): 5}).subs({a: 7, x: 0.5})) for one in solutions)

    for (eq, ics), theirs in zip(DATA, by_plain_sympy(DATA), strict=True):
        assert values(as_list(dsolve(eq, y, ics=ics))) == pytest.approx(values(theirs)), ics


def test_text_in_data_is_never_run(tmp_path):
    found, trace = linearize(EMDEN), tmp_path / "trace"
    for text in (f"open('{trace}', 'w')", f"__import__('pathlib').Path('{trace}').touch()", "1 +", "preview(1)"):
        with pytest.raises(InitialConditionError, match="cannot be read"):
            found.solve(initial(text, 1))
    assert not trace.exists()
    for text in ("9^9^9^9", "factorial(10^9)"):
        with pytest.raises(LimitError):
            found.solve(initial(text, 1))


RELOADS = """
import importlib, sys, sympy, sympy_linearize
from sympy.solvers.ode import ode
y = sympy.Function("y")(sympy.Symbol("x"))
eq = y * y.diff().diff() + y.diff()**2
ours = lambda: [name for name in sys.modules if name.startswith("sympy_linearize")]
first = sympy.classify_ode(eq), sympy.dsolve(eq)
for name in [*(name for name in ours() if ".hints." in name), "sympy_linearize"]:
    importlib.reload(sys.modules[name])
importlib.reload(sys.modules["sympy_linearize.hints.registry"])
importlib.reload(sympy_linearize)
assert (sympy.classify_ode(eq), sympy.dsolve(eq)) == first
for name in ours():
    del sys.modules[name]
import sympy_linearize
assert (sympy.classify_ode(eq), sympy.dsolve(eq)) == first
sympy_linearize.unregister()
print([hint for hint in ode.allhints if "linearizable" in hint], hasattr(ode._desolve, "__wrapped__"))
"""


def test_reloading_lists_each_hint_once():
    assert output("-c", RELOADS).split() == [b"[]", b"False"]
