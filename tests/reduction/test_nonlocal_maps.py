"""Nonlocal maps, and the solutions that they give."""

import copy

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, C3, C4, EMDEN, LGM_24, Y, a, as_list, b, c, f, initial, t, x, y, y1, y2, y3, y4
from sympy import Eq, Integral, classify_ode, cos, dsolve, exp, log, sin, sqrt

from sympy_linearize import NoClosedFormError, UndecidedError, check_solution, is_linearizable, linearize, register
from sympy_linearize.jets.ode import Equation
from sympy_linearize.methods.reduction.nonlocal_routes.finding import by_patterns
from sympy_linearize.support.budget import attempt

HINT = "nonlocal_linearizable"
ux, ut = sp.Function("u")(x), sp.Function("u")(t)


def ladder(u, rate, order, growth=0):
    """The derivatives of ``u`` by a variable of this rate. With a ``growth``, they are divided by its exponential."""
    found = [sp.S(u)]
    for _ in range(order):
        found.append(sp.together(found[-1].diff(x) / rate + growth * found[-1]))
    return found


def cleared(expr):
    return sp.expand(sp.numer(sp.together(expr)))


def chain(w, weights, variable=x):
    """``u^(n) + sum(weights[k]*u^(k)) = 0``, for ``w = u'/u``."""
    quotients = ladder(1, variable.diff(x), len(weights), w)
    return cleared(sum(weight * one for weight, one in zip([*weights, 1], quotients)))


def sundman(function, rate, weights, rhs=0):
    rungs = ladder(function, rate, len(weights))
    return cleared(sum(weight * one for weight, one in zip([*weights, 1], rungs)) - rhs)


CHAIN = chain(y, [0, 0, 0, 0])
PINNEY, CHIELLINI = y2 + a**2 * y - 1 / y**3, y2 + y * y1 + y**3
KAMKE_6_115 = y * y2 - y1**2 + f(x) * y1 - f(x).diff(x) * y - y**3
PAINLEVE_6 = (
    y2
    - (1 / y + 1 / (y - 1) + 1 / (y - x)) * y1**2 / 2
    + (1 / x + 1 / (x - 1) + 1 / (y - x)) * y1
    - y * (y - 1) * (y - x) / (x**2 - x) ** 2 * (a + b * x / y**2 + c * (x - 1) / (y - 1) ** 2)
)
# For each equation: the relations, and the left side of the linear equation.
MAPS = {
    "chain of order 1": (y1 + y**2 - x, [Eq(y, ux.diff() / ux)], ux.diff(x, 2) - x * ux),
    "chain of order 2": (y2 + 3 * a * y * y1 + a**2 * y**3 - 1, [Eq(y, ux.diff() / (a * ux))], ux.diff(x, 3) - a * ux),
    "chain of order 3": (CHAIN, [Eq(y, ux.diff() / ux)], ux.diff(x, 4)),
    "chain of order 6": (chain(y, [0] * 7), [Eq(y, ux.diff() / ux)], ux.diff(x, 7)),
    "variable coefficients": (
        chain(x * y, [0, 0, 0, 1 / x]),
        [Eq(y, ux.diff() / (x * ux))],
        x * ux.diff(x, 4) + ux.diff(x, 3),
    ),
    "chain in exp(y)": (chain(exp(y), [-1, 0, 0, 0]), [Eq(exp(y), ux.diff() / ux)], ux.diff(x, 4) - ux),
    "chain by x + y": (chain(y, [0] * 4, x + y), [Eq(y, ut.diff() / ut), Eq(t, x + y)], ut.diff(t, 4)),
    "chain in the slope": (y3 + 3 * y1 * y2 + y1**3, [Eq(y1, ux.diff() / ux)], ux.diff(x, 3)),
    "pinney": (PINNEY, [Eq(ux, y * cos(Integral(y**-2, x)))], ux.diff(x, 2) + a**2 * ux),
    "pinney, attracting": (y2 + 4 / y**3, [Eq(ux, y * exp(2 * Integral(y**-2, x)))], ux.diff(x, 2)),
    "pinney with a wronskian": (
        y2 + y1 - exp(-2 * x) / y**3,
        [Eq(ux, y * cos(Integral(exp(-x) / y**2, x)))],
        ux.diff(x, 2) + ux.diff(),
    ),
    "chiellini": (CHIELLINI, [Eq(ut, y**2), Eq(t, Integral(y, x))], ut.diff(t, 2) + ut.diff() + 2 * ut),
    "sundman": (y2 + y1**2 / y + y * y1 + sp.S.Half, [Eq(ut, y**3), Eq(t, Integral(y, x))], ut.diff(t, 2) + ut.diff()),
    "sundman of order 3": (sundman(y, y, [0, 1, 0]), [Eq(ut, y), Eq(t, Integral(y, x))], ut.diff(t, 3) + ut.diff()),
    "lgm 24": (LGM_24, [Eq(ut, exp(2 * y) / x**4), Eq(t, Integral(exp(3 * y / 2) / x**3, x))], ut.diff(t, 3)),
    "parabolas": (3 * y2 * y4 - 5 * y3**2, [Eq(ux, y2 ** sp.Rational(-2, 3))], ux.diff(x, 2)),
    "clairaut": (y2**2 - x * y2 + y1, [Eq(ux, y)], ux.diff(x, 3)),
    "kamke 6.167": (
        a * y * y2 - (a - 1) * y1**2 + (a + 2) * f(x) * y**2 * y1 + f(x) ** 2 * y**4 + a * f(x).diff(x) * y**3,
        [Eq(f(x) * y / a + y1 / (a * y), ux.diff() / ux)],
        ux.diff(x, 2),
    ),
}


def is_general_solution(eq, found):
    return all(check_solution(eq, one, y, general=True) for one in as_list(found))


@pytest.mark.parametrize(("eq", "relations", "linear"), MAPS.values(), ids=MAPS)
def test_maps(eq, relations, linear):
    found = linearize(eq, y, kind="nonlocal")
    assert (found.relations, found.linear_ode.lhs) == (relations, linear)
    assert found.verify() and is_general_solution(eq, found.solve())


@pytest.mark.parametrize("name", ["chain of order 3", "chain by x + y", "pinney", "chiellini", "parabolas"])
def test_verify_reads_the_public_attributes(name):
    found = linearize(MAPS[name][0], y, kind="nonlocal")
    (first, *rest), linear = found.relations, found.linear_ode
    for attribute, value in (
        ("linear_ode", Eq(linear.lhs + found.func, linear.rhs)),
        ("linear_ode", Eq(sp.expand(linear.lhs * found.func), 0)),
        ("relations", [first.xreplace({y: y + y**2}), *rest]),
        ("relations", [Eq(found.func, 0), *rest]),
    ):
        broken = copy.copy(found)
        setattr(broken, attribute, value)
        assert not broken.verify(), value


FUNCTIONS = st.sampled_from([y, x * y, y**2, 1 / y, exp(y), y + x])
WEIGHTS = st.sampled_from([0, 0, 1, -2])


@given(FUNCTIONS, st.sampled_from([x, x, x**2, y]), st.lists(WEIGHTS, min_size=4, max_size=4))
def test_random_chains_are_found(w, variable, weights):
    w = x if variable == y else w
    found = linearize(chain(w, weights, variable), y, kind="nonlocal")
    assert found.verify() and sp.ode_order(found.linear_ode, found.func) == 4


@given(FUNCTIONS, st.sampled_from([x, x + y, x * y]), st.sampled_from([sp.S.One, -x, 2 / x**2]))
def test_random_ermakov_equations_are_found(w, variable, potential):
    w = w if variable == x else y
    eq = cleared(ladder(w, variable.diff(x), 2)[2] + potential.subs(x, variable) * w - 1 / w**3)
    found = linearize(eq, y, kind="nonlocal")
    assert found.verify() and found.relations[0].has(cos)


@given(
    st.sampled_from([y, y**2, 1 / y, log(y)]),
    st.sampled_from([y, x * y, exp(y), y**2 / x]),
    st.lists(WEIGHTS, min_size=2, max_size=3),
    WEIGHTS,
)
def test_random_sundman_maps_are_found(function, rate, weights, rhs):
    assert linearize(sundman(function, rate, weights, rhs), y, kind="nonlocal").verify()


@pytest.mark.parametrize(
    "eq",
    [
        sundman(y**2 / x, exp(y), [0, 0]),
        sundman(x + y**2, x * y, [0, 0, 0]),
        sundman(y, y, [1, 0, 0]),
        sundman(exp(y), x * y, [0, 2]),
        cleared(CHIELLINI.subs(y, y / (x * y + 1)).doit()),
    ],
    ids=str,
)
def test_each_way_to_a_sundman_map(eq):
    found = linearize(eq, y, kind="nonlocal")
    assert found.relations[1].has(Integral) and found.verify()


def test_plain_dsolve_solves_the_chain():
    u = 1 + C1 * exp(x) + C2 * exp(-x) + C3 * sin(x) + C4 * cos(x)
    eq = chain(y, [0, -1, 0, 0, 0])
    assert dsolve(eq) == dsolve(eq, hint=HINT) == Eq(y, u.diff(x) / u)
    assert sp.checkodesol(CHAIN, dsolve(CHAIN)) == (True, 0)


def test_plain_dsolve_turns_to_a_map_where_there_is_no_symmetry():
    eq = MAPS["kamke 6.167"][0]
    assert is_general_solution(eq, dsolve(eq, y))


def test_a_chain_with_algebraic_exponents():
    eq = chain(y, [-1, 0, 0, 0, 0])
    assert is_general_solution(eq, dsolve(eq))


def test_pinneys_formula_reads_as_he_wrote_it():
    form = C1 * sin(a * x) ** 2 + 2 * C2 * sin(a * x) * cos(a * x) + (C2**2 + a**-2) * cos(a * x) ** 2 / C1
    assert dsolve(PINNEY, y, hint=HINT) == [Eq(y, -sqrt(form)), Eq(y, sqrt(form))]


@pytest.mark.parametrize(
    ("eq", "ics"),
    [
        (CHAIN, initial(1, 2, 0)),
        (CHAIN, {**initial(1, 0), Y(1): 0}),
        (chain(exp(y), [-1, 0, 0, 0]), initial(0, 2, -2)),
        (chain(y, [-x, 0, 0, 0]), initial(1, 0, 0)),
        (sundman(y, y, [0, 1, 0]), initial(sp.S.Half, 2, 2)),
        (y2 + y - 1 / y**3, initial(2, 1)),
    ],
    ids=str,
)
def test_data(eq, ics):
    found = linearize(eq, y, kind="nonlocal").solve(ics)
    assert found == dsolve(eq, y, hint=HINT, ics=ics) and check_solution(eq, found, y)
    assert all(complex(key.subs(Y, sp.Lambda(x, found.rhs)).doit()) == pytest.approx(ics[key]) for key in ics)
    assert all(call.has(x) for call in found.atoms(sp.hyper))


def test_chiellini_with_data_is_parametric():
    across, up = dsolve(CHIELLINI, hint=HINT, ics=initial(1, 2)).rhs
    assert [value.subs(t, 0).doit() for value in (across, up, up.diff(t) / across.diff(t))] == [0, 1, 2]


def test_the_pendulum_swings_on_through_the_zero_of_its_rate():
    assert dsolve(y2 + sin(y), hint=HINT, ics=initial(1, 0)) == dsolve(y2 + sin(y), ics=initial(1, 0))


def test_a_reduction_answers_where_the_way_back_fails():
    eq = sundman(y**2 / x, y, [0, 0, 0])
    assert is_general_solution(eq, dsolve(eq, y, hint=HINT))


@pytest.mark.parametrize("eq", [y2 - 6 * y**2 - x, y3 + y * y2, y2 + (y**2 - 1) * y1 + y], ids=str)
def test_failure_is_undecided(eq):
    with pytest.raises(UndecidedError, match="there may be one"):
        linearize(eq, kind="nonlocal")
    with pytest.raises(UndecidedError, match="there may be one"):
        dsolve(eq, hint=HINT)


@pytest.mark.parametrize(("eq", "work"), [(PAINLEVE_6, 1e6), (KAMKE_6_115, 5e4)], ids=["painleve 6", "kamke 6.115"])
def test_the_patterns_fail_with_little_work(eq, work):
    ode = Equation(eq, y).single_branch()
    assert attempt("finding a map", work, lambda: [by_patterns(ode)]) == [None]


def test_an_unsolved_image_is_shown():
    with pytest.raises(NoClosedFormError, match="the map y") as caught:
        dsolve(CHAIN + f(x), y, hint=HINT)
    assert caught.value.equations == (Eq(ux.diff(x, 4) + f(x) * ux, 0),)


def test_bad_input():
    with pytest.raises(ValueError, match="'contact' or 'nonlocal', not 'sundman'"):
        linearize(EMDEN, kind="sundman")
    with pytest.raises(ValueError, match="no complete test"):
        is_linearizable(EMDEN, kind="nonlocal")
    with pytest.raises(TypeError, match="one ordinary equation"):
        linearize([EMDEN], kind="nonlocal")
    with pytest.raises(ValueError, match="2 branches"):
        linearize(y2**2 - y**-6, kind="nonlocal")
    with pytest.raises(UndecidedError, match="absolute value"):
        linearize(y2 + abs(y) * y1, kind="nonlocal")


def test_the_new_names_avoid_the_old():
    found = linearize(CHIELLINI.subs(x, t).subs(Y, ut.func), kind="nonlocal")
    assert str(found.func) == "v(s)" and found.verify()


def test_the_hint_is_listed_only_when_preferred():
    assert HINT not in classify_ode(CHAIN)
    register(prefer=True)
    try:
        assert HINT in classify_ode(CHAIN) and HINT not in classify_ode(y3 + y * y2)
    finally:
        register()
