import decimal
import subprocess
import sys

import pytest
import sympy as sp
from disguises import random_disguise
from hypothesis import given, settings
from hypothesis import strategies as st
from notation import CIRCLES, EMDEN, SCHWARZIAN, SPHERE, a, f, h, x, y, y1, y2, y3, y4
from sympy import cos, exp, log, sin, sqrt
from sympy.solvers.ode.single import SingleODEProblem

from sympy_linearize import is_linearizable
from sympy_linearize.hints.necessary_conditions import may_be_linearizable

RULED_OUT = {
    "pendulum": y2 + sin(y),
    "Duffing": y2 + 0.1 * y1 + a * y + y**3 - cos(2 * x),
    "van der Pol": y2 - a * (1 - y**2) * y1 + y,
    "Painlevé I": y2 - 6 * y**2 - x,
    "quartic slope": y2 + y1**4,
    "catenary": y2 - sqrt(1 + y1**2),
    "Lane-Emden": x * y2 + 2 * y1 + x * y**a,
    "Liénard": y2 + h(y) * y1 + f(x).diff(x) * y,
    "near miss": EMDEN + y**5 / 10**6,
    "Blasius": 2 * y3 + y * y2,
    "Chazy": y3 - 2 * y * y2 + 3 * y1**2,
    "quartic curvature": y3 + y2**4,
    "trace that is no derivative": y4 + x * y1 * y3,
    "beam": y4 + exp(y),
}
KEPT = {
    "Emden": EMDEN,
    "sphere": SPHERE,
    "circles": CIRCLES,
    "Schwarzian": SCHWARZIAN,
    "logarithm": log(y).diff(x, 3) + log(y),
    "hyperbolic": sp.tanh(y).diff(x, 2) + sp.sinh(y) / sp.cosh(y),
    "arbitrary": h(y).diff(x, 2) + f(x) * h(y),
    "a rounded ninth": y2 + 1000.0 * y * y1 + 1000.0**2 / 9 * y**3,
    "a zero in disguise": EMDEN + 10**8 * (sin(2 * y) - 2 * sin(y) * cos(y)),
    "a huge zero": EMDEN + 10**200 * (sin(y) ** 2 + cos(y) ** 2 - 1),
    "a lower order in disguise": EMDEN + y3 * (sin(x) ** 2 + cos(x) ** 2 - 1),
    "ten contact symmetries": y3 + 3 * y * y2 + 7 * y1**2 / 2 + 4 * y**2 * y1 + y**4 / 2,
}


def passes(eq):
    return may_be_linearizable(SingleODEProblem(eq, y, x))


def is_ours(eq):
    return is_linearizable(eq, y) or (sp.ode_order(eq, y) > 2 and is_linearizable(eq, y, "contact"))


@pytest.mark.parametrize("name", RULED_OUT)
def test_ruled_out(name):
    assert not passes(RULED_OUT[name]) and not is_ours(RULED_OUT[name])


@pytest.mark.parametrize("name", KEPT)
def test_kept(name):
    assert passes(KEPT[name]) and is_ours(KEPT[name])


@settings(max_examples=5 * settings().max_examples)
@given(st.sampled_from(["birational", "transcendental", "contact"]), st.randoms(use_true_random=False))
def test_no_linearizable_equation_is_ruled_out(family, rng):
    assert passes(random_disguise(rng, family))


def test_the_callers_decimal_context_plays_no_part():
    with decimal.localcontext(decimal.Context(prec=3, traps=[decimal.Inexact])) as context:
        assert passes(SPHERE) and not passes(RULED_OUT["pendulum"]) and not any(context.flags.values())


def test_what_they_rule_out_loads_nothing():
    code = """
import sys, sympy, sympy_linearize
ours = lambda: {name for name in sys.modules if name.startswith("sympy_linearize")}
x, before = sympy.Symbol("x"), ours()
y = sympy.Function("y")(x)
for eq in y.diff(x, 2) + sympy.sin(y), y.diff(x, 3) + y * y.diff(x, 2), y.diff(x) - y**2:
    sympy.classify_ode(eq)
print(ours() - before, any("algebra" in name for name in before))
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set() False\n"
