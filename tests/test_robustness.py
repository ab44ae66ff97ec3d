import logging
import os
import random
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import mpmath
import pytest
import sympy as sp
from notation import CIRCLES, EMDEN, SPHERE, SQUARE, Y, f, t, x, y, y1, y2
from sympy import Eq, classify_ode, cos, dsolve, exp, sin
from sympy.core.random import rng

from sympy_linearize import (
    LimitError,
    UndecidedError,
    is_linearizable,
    limits,
    linearize,
    symmetry_algebra,
    thomas_decomposition,
)
from sympy_linearize.algebra.polynomials.ring import without_flint
from sympy_linearize.support import budget
from sympy_linearize.support.sympy_calls import attempt_in_sympy

BAD_INPUT = [
    (y + x, ValueError, "no derivative"),
    (y2 - y2 * (sin(x) ** 2 + cos(x) ** 2) + y, ValueError, "not a differential equation"),
    (y2 + Y(x - 1), ValueError, "at another point"),
    (y2 + sp.Integral(y, x), ValueError, "integral"),
    (y2 + sp.nan, ValueError, "nan"),
    (y2 + 1 / (sin(x) ** 2 + cos(x) ** 2 - 1), ValueError, "undefined"),
    (y2 + f(x).diff(x), ValueError, "several functions"),
    (y2 == 0, ValueError, "not with =="),
    ("y'' = 0", TypeError, "must be a SymPy expression"),
    (y2 + sp.floor(y), UndecidedError, "floor"),
    (y2 + sin(y2) + y, UndecidedError, "cannot solve"),
    (sp.Derivative(y, (x, 5000)) + y**2, LimitError, "order=64"),
    (y2 + (x + y + 1) ** 100000, LimitError, "degree=1000"),
    (y2 + (x + y + t + y1 + 1) ** 500, LimitError, "terms="),
]


@pytest.mark.parametrize("verb", [is_linearizable, linearize, symmetry_algebra])
@pytest.mark.parametrize(("eq", "error", "cause"), BAD_INPUT, ids=[case[2] for case in BAD_INPUT])
def test_bad_input(verb, eq, error, cause):
    with pytest.raises(error, match=cause):
        verb(eq)


def test_bad_arguments():
    with pytest.raises(ValueError, match="kind must be"):
        is_linearizable(EMDEN, y, "tangent")
    with pytest.raises(TypeError, match=r"as in y\(x\)"):
        is_linearizable(EMDEN, Y)
    with pytest.raises(ValueError, match="no limit 'speed'"), limits(speed=1):
        pass


def test_limits_are_adjustable_and_the_hint_just_does_not_match():
    eq = (y**2).diff(x, 3)
    with limits(order=2):
        assert "lie_linearizable" not in classify_ode(eq)
        with pytest.raises(LimitError):
            is_linearizable(eq)
    with limits(order=70):
        assert is_linearizable(sp.Derivative(y**2, (x, 70)))


def test_time_limit_names_the_stage():
    with limits(seconds=1e-9), pytest.raises(LimitError, match="time spent on reading the equation"):
        linearize(EMDEN)


u = sp.Function("u")(x, t)
HEAT = u.diff(t) - u.diff(x, 2)
# Calls, by the function in which they may spend any time without doing our arithmetic.
LONG_STEPS = {
    "by_sympy": lambda: dsolve(y2 + y - exp(x) / x),
    "of_factor": lambda: dsolve(EMDEN * (y1 - y)),
    "integrability_conditions": lambda: symmetry_algebra([HEAT], [u]),
    "parametric_cones": lambda: symmetry_algebra([HEAT], [u]),
    "parametric_derivatives": lambda: thomas_decomposition([HEAT], [], [u])[0].parametric_derivatives(3),
}


@pytest.mark.parametrize("step", LONG_STEPS)
def test_the_clock_is_read_in_every_long_step(step, monkeypatch):
    """The time runs out if it is read there, and else stands still."""
    clock = SimpleNamespace(now=0)

    def thread_time():
        if any(frame.f_code.co_name == step for frame, _ in traceback.walk_stack(sys._getframe())):
            clock.now = 1000
        return clock.now

    monkeypatch.setattr(budget, "time", SimpleNamespace(thread_time=thread_time))
    with pytest.raises(LimitError, match="time spent"):
        LONG_STEPS[step]()


def test_a_dsolve_that_is_out_of_time_does_not_go_on_to_sympy():
    with limits(seconds=1e-9):
        with pytest.raises(LimitError, match="time spent"):
            dsolve(y2 + y1**2)
        assert "lie_linearizable" not in classify_ode(y2 + y1**2)


def test_sympy_code_that_does_not_return_is_stopped():
    def endless():
        while True:
            sp.Poly(x + 1).degree()

    trace = sys.gettrace()
    assert attempt_in_sympy("a loop", 5000, endless) is None
    assert sys.gettrace() is trace


SAME = [
    Eq(y2, -3 * y * y1 - y**3),
    sp.expand(EMDEN * (1 + x**2) * exp(y)),
    EMDEN / (y * (x + 1)),
    EMDEN / cos(y),
    EMDEN / sp.sqrt(y1),
    sp.Derivative(y1 + 3 * y**2 / 2, x) + y**3,
    0.1 * y2 + 0.3 * y * y1 + 0.1 * y**3,
    EMDEN + (sin(2 * x) - 2 * sin(x) * cos(x)) * y**5,
    EMDEN**2,
]


@pytest.mark.parametrize("eq", SAME, ids=str)
def test_the_same_equation_typed_another_way(eq):
    assert dsolve(eq, y) == dsolve(EMDEN, y)


@pytest.mark.parametrize("eq", [EMDEN, SPHERE, CIRCLES, (y1**2 + 1) * y.diff(x, 3) - (3 * y1 + 1) * y2**2], ids=str)
@pytest.mark.parametrize(
    ("name", "variable"),
    [("u", sp.Symbol("p")), ("p", sp.Symbol("u", positive=True)), ("w", sp.Symbol("x", real=True))],
)
def test_other_names_and_assumptions(eq, name, variable):
    func = sp.Function(name)(variable)
    found = dsolve(eq.subs(y, func.func(x)).subs(x, variable), func)
    assert found.xreplace({func: y, variable: x}) == dsolve(eq, y)


def test_names_that_the_package_would_use():
    u, first = sp.Function("u")(t), sp.Symbol("C1")
    eq = u * u.diff(t, 2) + u.diff(t) ** 2 - first
    assert dsolve(eq, u)[1] == Eq(u, sp.sqrt(first * t**2 + sp.Symbol("C2") + sp.Symbol("C3") * t))
    assert linearize(eq).func == sp.Function("v")(sp.Symbol("s"))


def test_a_tiny_term_is_not_zero():
    assert not is_linearizable(EMDEN + y**5 / 10**40)
    assert not is_linearizable(EMDEN + 1e-40 * y**5)


def test_results_do_not_depend_on_the_hash_seed():
    code = "from sympy_linearize.cli.main import main\nfor e in sys.argv[1:]: main([e])"
    equations = [
        "y'' + k y y' + k^2 y^3/9 + w^2 y",
        "(x^2 + y^2)y'' = (1 + y'^2)(x y' - y)",
        "y'' y'''' = 3y'''^2",
    ]

    def output(seed):
        environment = {**os.environ, "PYTHONHASHSEED": seed}
        return subprocess.run(
            [sys.executable, "-c", f"import sys\n{code}", *equations],
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        ).stdout

    first = output("1")
    assert first.count("Solution") == 3 and output("2") == first


def test_no_global_state_changes(capsys):
    before = random.getstate(), rng.getstate(), mpmath.mp.prec
    linearize(EMDEN).solve()
    with without_flint():
        linearize(SPHERE).solve()
    assert (random.getstate(), rng.getstate(), mpmath.mp.prec) == before
    assert capsys.readouterr() == ("", "")


def test_threads():
    equations = [EMDEN, SQUARE, SPHERE, CIRCLES] * 2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(dsolve, equations)) == list(map(dsolve, equations))


def test_stages_are_logged(caplog):
    with caplog.at_level(logging.DEBUG, "sympy_linearize"):
        dsolve(SQUARE)
    assert {"testing for a point linearization", "solving the linear equation"} <= set(caplog.messages)
