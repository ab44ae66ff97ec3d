"""One step at a time: ``reduce_order`` and ``first_integrals``."""

import random

import pytest
import sympy as sp
from disguises import birational_map, disguise
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, EMDEN, a, f, g, initial, t, x, y, y1, y2, y3
from sympy import Eq, cos, exp, sin, tan

from sympy_linearize import UndecidedError, first_integrals, reduce_order, symmetry_algebra

u = sp.Function("u")(t)
BLASIUS, PAINLEVE = y3 + y * y2, y2 - 6 * y**2 - x
WITHOUT_SYMMETRY = y2 + 2 * y * y1 + (f(x) * y).diff(x) - g(x).diff(x)

REDUCTIONS = {
    "van der pol": (y2 + (y**2 - 1) * y1 + y, y, y1, 1),
    "no unknown": (y2 - x * y1**2 - f(x), x, y1, 1),
    "homogeneous": (y * y2 + x * y1**2 + y**2, x, y1 / y, 1),
    "thomas-fermi": (sp.sqrt(x) * y2 - y ** sp.Rational(3, 2), x**3 * y, x**3 * (x * y1 + 3 * y), 1),
    "blasius": (BLASIUS, y, y1, 2),
    "integrating factor": (WITHOUT_SYMMETRY, x, y1 + y**2 + f(x) * y - g(x), 1),
}

# How many are found.
INTEGRALS = {
    "pendulum": (y2 + sin(y), 1),
    "tangent": (y2 - 2 * y * y1, 2),
    "ermakov": (y2 - 1 / y**3, 2),
    "linearizable": (EMDEN, 2),
    "linear": (y2 + y, 2),
    "first order": (y1 - x * y**2, 1),
    "lane-emden 5": (x * y2 + 2 * y1 + x * y**5, 1),
    "exact twice": (10 * y3 + y * y2 + y1**2 - 10, 2),
    "no symmetry": (WITHOUT_SYMMETRY, 1),
}


def vanishes_on_solutions(expr, eq):
    top = y.diff(x, sp.ode_order(eq, y))
    return sp.simplify(expr.subs(top, sp.solve(eq, top)[0])) == 0


@pytest.mark.parametrize("name", REDUCTIONS)
def test_reductions(name):
    eq, *variables, order = REDUCTIONS[name]
    found = reduce_order(eq, y)
    assert [sp.expand(own - other) for own, other in zip((found.t, found.u), variables)] == [0, 0]
    assert found.func == u and sp.ode_order(found.reduced_ode, u) == order
    assert found.verify()


def test_verify_can_fail():
    found = reduce_order(y2 + y1 + y**3)
    found.reduced_ode = Eq(u.diff(t), -(t**3) / u)
    assert not found.verify()
    found.u, found.reduced_ode = sp.S.One, Eq(u.diff(t), 0)
    assert not found.verify()


def test_a_chosen_generator():
    for generator in (*symmetry_algebra(BLASIUS).generators(), (x, -y), [x, -sp.Symbol("y")], ("x", "-y")):
        assert reduce_order(BLASIUS, generator=generator).verify()
    assert reduce_order(BLASIUS, generator=(x, -y)).t == x * y


@pytest.mark.parametrize("generator", [None, (1, 0), (x, -y)])
def test_solve(generator):
    found = reduce_order(y2 - 2 * y * y1, generator=generator)
    assert found.solve() == Eq(y, C1 * tan(C1 * x + C2))
    assert found.solve(initial(0, 1)) == Eq(y, tan(x))


def test_new_names_avoid_the_old():
    angle = sp.Function("u")(t)
    found = reduce_order(angle.diff(t, 2) + angle.diff(t) + sin(angle))
    assert found.func.name != "u" and found.func.args != (t,) and found.verify()


@pytest.mark.parametrize(
    ("eq", "generator", "error", "cause"),
    [
        (PAINLEVE, None, UndecidedError, "no symmetry or integrating factor"),
        (y1 - y**2, None, ValueError, "order is 1"),
        ([y2 - y**2], None, TypeError, "not a list"),
        (y2**2 - y, None, ValueError, "2 branches"),
        (BLASIUS, (x, y), ValueError, "not a symmetry"),
        (BLASIUS, (0, 0), ValueError, "is zero"),
        (BLASIUS, (0, y1), ValueError, "holds a derivative"),
        (BLASIUS, x, TypeError, "a pair"),
    ],
    ids=str,
)
def test_errors(eq, generator, error, cause):
    with pytest.raises(error, match=cause):
        reduce_order(eq, y, generator)


@pytest.mark.parametrize("name", INTEGRALS)
def test_first_integrals(name):
    eq, count = INTEGRALS[name]
    found = first_integrals(eq, y)
    assert len(found) >= count
    assert all(vanishes_on_solutions(integral.diff(x), eq) for integral in found[:count])
    jet = {y.diff(x, k): sp.Dummy() for k in range(sp.ode_order(eq, y))}
    gradients = sp.Matrix(found[:count]).xreplace(jet).jacobian(list(jet.values()))
    assert gradients.subs({symbol: k + 2 for k, symbol in enumerate([x, *jet.values()])}).rank(simplify=True) == count


def test_the_energy_comes_first():
    assert first_integrals(y2 + a * sin(y))[0] == y1**2 - 2 * a * cos(y)
    assert first_integrals(y2 - exp(y))[0] == y1**2 - 2 * exp(y)


def test_there_may_be_none():
    assert first_integrals(PAINLEVE) == []


@given(st.integers(0, 10**6))
def test_a_disguise_keeps_the_symmetry(seed):
    rng = random.Random(seed)
    hidden = rng.choice([y2 + y1 + y**3, y2 + (y**2 - 1) * y1 + y, y2 - x * y**2])
    assert reduce_order(disguise(hidden, *birational_map(rng)), y).verify()
