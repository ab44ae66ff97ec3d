"""General solutions by reduction of order. Numbers refer to chapters 6 and 7 of Kamke's Differentialgleichungen."""

import random

import pytest
import sympy as sp
from disguises import birational_map, disguise
from hypothesis import given
from hypothesis import strategies as st
from notation import C1, C2, C3, a, as_list, b, f, h, k, s, t, x, y, y1, y2, y3, y4
from sympy import Eq, Integral, Tuple, checkodesol, cos, cosh, dsolve, exp, log, sin, sqrt, tan, tanh
from sympy.testing.pytest import XFAIL

from sympy_linearize import NoClosedFormError, UndecidedError, check_solution, limits
from sympy_linearize.algebra.polynomials.ring import HAVE_FLINT, without_flint

HALF = sp.S.Half
ARC = sqrt(1 + y1**2)
ON_THE_SPHERE = y2 * sin(y) - 2 * cos(y) * y1**2 - sin(y) ** 2 * cos(y) - (sin(y) ** 2 + y1**2) ** (3 * HALF)
ENERGY = Integral(1 / sqrt(C1 + 2 * Integral(f(s), s)), (s, y))
CIRCLE = C1 * cos(y) + C2 * sin(y) * cos(x) + sin(x) * sin(y)

EXAMPLES = {
    "quartic drag": {"eq": y2 + y1**4, "sol": [Eq(y, C1 + (C2 + 3 * x) ** sp.Rational(2, 3) / 2)]},
    "liouville": {"eq": y2 - exp(y), "sol": [Eq(y, log(C1**2 / (cos(C1 * x + C2) + 1)))]},
    "bratu": {"eq": y2 + exp(y), "sol": [Eq(y, log(C1**2 / (cosh(C1 * x + C2) + 1)))]},
    "ermakov": {"eq": y**3 * y2 + 1, "sol": [Eq(y, sign * sqrt(C1 * (C2 + x) ** 2 - 1 / C1)) for sign in (-1, 1)]},
    "tangent": {"eq": y2 - 2 * y * y1, "sol": [Eq(y, C1 * tan(C1 * x + C2))]},
    "burgers": {"eq": y2 + y * y1, "sol": [Eq(y, 2 * C1 * tanh(C1 * x + C2))]},
    "soliton": {"eq": y * y2 - y1**2 + 4 * y**4, "sol": [Eq(y, C1 / (2 * cosh(C1 * x + C2)))]},
    "catenary": {"eq": y * y2 - 1 - y1**2, "sol": [Eq(y, cosh(C1 * x + C2) / C1)]},
    "cycloid": {
        "eq": 2 * y * y2 + y1**2 + 1,
        "sol": [Eq(Tuple(x, y), Tuple(C1 * (t - sin(t)) + C2, C1 * (1 - cos(t))))],
    },
    "unit curvature": {"eq": y2 - ARC**3, "sol": [Eq((C1 + x) ** 2 + (C2 + y) ** 2, 1)]},
    "elastica": {
        "eq": y2 - x * ARC**3,
        "sol": [Eq(y, C1 + Integral((C2 + x**2) / sqrt(4 - (C2 + x**2) ** 2), x))],
    },
    "any force": {"eq": y2 - f(y), "sol": [Eq(ENERGY, C2 + x), Eq(ENERGY, C2 - x)]},
    "any power": {"eq": y2 - y1**k, "sol": [Eq(y, C1 + ((1 - k) * (C2 + x)) ** ((k - 2) / (k - 1)) / (2 - k))]},
    "exponential integral": {
        "eq": x**2 * y2 - (x * y1 - y) ** 2,
        "sol": [Eq(y, x * (C1 - exp(-C2) * sp.Ei(C2 - log(x))))],
    },
    "joined logarithms": {"eq": y2 - y1 * exp(y), "sol": [Eq(y, log(-C1 + C1 / (C2 * exp(C1 * x) + 1)))]},
    "so(3)": {
        "eq": ON_THE_SPHERE,
        "sol": [Eq(CIRCLE, sign * sqrt(2) * sqrt(C1**2 + C2**2 + 1) / 2) for sign in (-1, 1)],
    },
    "one sign of a root": {
        "eq": x * y2 - y1 - y1**3 - ARC**3 / 2,
        "sol": [Eq(y, C1 - sqrt(-(C2**2) * x**2 + 2 * C2 * x + 3) / C2)],
    },
    "clairaut in the slope": {"eq": y2**3 + x * y2 - y1, "sol": [Eq(y, C1**3 * x + C1 * x**2 / 2 + C2)]},
    "two branches, one family": {"eq": y2**2 + y1**2 - 1, "sol": [Eq(y, C1 + sin(C2 + x))]},
    "third order": {"eq": y * y3 - y1 * y2, "sol": [Eq(y, C1 * cosh(C2 * x + C3))]},
}

# Whether the answer may hold an integral.
SOLVABLE = {
    "radial fall": (y2 + k / y**2, False),
    "pursuit": (x * y2 - k * ARC, False),
    "pinney": (y2 + y / x**2 - 1 / y**3, False),
    "pinney with airy": (y2 - x * y - 1 / y**3, False),
    "exact twice": (10 * y3 + y * y2 + y1**2 - 10, False),
    "plane jet": (y3 + y * y2 + y1**2, False),
    "cylindrical liouville": (x * y2 + y1 + x * exp(y), False),
    "inner root": (y2 - y ** sp.Rational(-5, 3), False),
    "error function": (y2 - 1 / (x * y1), False),
    "half angle": (y2 - y1 * cos(y), False),
    "unsolved for the top": (exp(y2) + y2 - y1, False),
    "stereographic so(3)": ((1 + x**2 + y**2) * y2 - 2 * ARC**2 * (x * y1 - y) - 2 * ARC**3, False),
    "curvature by distance": (sqrt(x**2 + y**2) * y2 - ARC**3, False),
    "exact in disguise": (disguise(y3 + y * y2 + y1**2, log(x), y + log(x)), False),
    "parabolas": (3 * y2 * y4 - 5 * y3**2, False),
    "6.188": (y**2 * y2 - a, False),
    "6.209": (y**3 * y2 - a, False),
    "6.227": ((x * y1 - y) * y2 + 4 * y1**2, False),
    "6.238": (2 * (x**2 + 1) * y2**2 - x * y2 * (x + 4 * y1) + 2 * (x + y1) * y1 - 2 * y, False),
    "squared slope": (y3 + a * y1**2, True),
    "lane-emden 5": (x * y2 + 2 * y1 + x * y**5, True),
    "emden-fowler": (y2 - x ** sp.Rational(-15, 7) * y**2, True),
    "abel without a source": (disguise(y2 - y**2 + y, x - 2 * y / (y + 1), y / (y + 1)), True),
    "fisher's wave": (y2 + 5 * y1 + 6 * y - 6 * y**2, True),
    "any curvature by distance": (y2 - ARC**3 * f(x**2 + y**2), True),
    "any function of the slope": (y2 - h(y1), True),
    "6.30": (y2 + y * y1 - y**3, True),
    "6.49": (y2 + a * y1**2 + b * sin(y), True),
}


def is_general_solution(eq, solutions):
    return all(check_solution(eq, solution, y, general=True) for solution in as_list(solutions))


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples(name):
    eq, expected = EXAMPLES[name]["eq"], EXAMPLES[name]["sol"]
    assert as_list(dsolve(eq, y, hint="lie_reducible")) == expected
    assert is_general_solution(eq, expected)


@pytest.mark.parametrize("name", ["quartic drag", "ermakov", "tangent", "catenary", "clairaut in the slope"])
def test_sympy_confirms_them(name):
    assert all(checkodesol(EXAMPLES[name]["eq"], solution) == (True, 0) for solution in EXAMPLES[name]["sol"])


@pytest.mark.parametrize("name", SOLVABLE)
def test_kinds(name):
    eq, has_integral = SOLVABLE[name]
    found = dsolve(eq, y, hint="lie_reducible")
    assert is_general_solution(eq, found)
    assert has_integral or not Tuple(*as_list(found)).has(Integral)


def test_the_other_sign_of_a_root_holds_only_where_it_is_complex():
    wrong = Eq(y, C1 + sqrt(-(C2**2) * x**2 + 2 * C2 * x + 3) / C2)
    assert not check_solution(EXAMPLES["one sign of a root"]["eq"], wrong, y)


@pytest.mark.parametrize(
    "eq", [Eq(y2, (1 + y1**2) / y), 3 * y * y2 - 3 * y1**2 - 3, Eq((y * y1).diff(x), 1 + 2 * y1**2)], ids=str
)
def test_other_spellings(eq):
    assert dsolve(eq) == EXAMPLES["catenary"]["sol"][0]


def test_names_that_are_taken():
    found = dsolve(2 * y * y2 + y1**2 + C1 * t)
    assert {symbol.name for symbol in found.free_symbols} == {"x", "t", "tau", "C1", "C2", "C3"}


@pytest.mark.skipif(not HAVE_FLINT, reason="there is only one arithmetic")
@pytest.mark.parametrize("name", ["ermakov", "cycloid", "elastica", "so(3)"])
def test_without_flint(name):
    with without_flint():
        assert as_list(dsolve(EXAMPLES[name]["eq"], y, hint="lie_reducible")) == EXAMPLES[name]["sol"]


def test_the_error_carries_the_reduced_equation():
    with pytest.raises(NoClosedFormError, match=r"only be lowered to 1 by t = y\(x\), u = Derivative") as caught:
        dsolve(y2 + y1 + y**3, hint="lie_reducible")
    u = sp.Function("u")(t)
    assert list(caught.value.equations) == [Eq(u.diff(t), -(t**3) / u - 1)]


def test_the_error_carries_a_first_integral():
    with pytest.raises(NoClosedFormError) as caught:
        dsolve(y2 + 2 * y * y1 + (f(x) * y).diff(x), y, hint="lie_reducible")
    assert list(caught.value.equations) == [Eq(y1, C1 - f(x) * y - y**2)]


def test_no_symmetry_no_match():
    with pytest.raises(ValueError, match="does not match hint lie_reducible"):
        dsolve(y2 - 6 * y**2 - x, hint="lie_reducible")


def test_too_little_effort_is_an_error():
    with limits(effort=1e-4), pytest.raises((UndecidedError, NoClosedFormError, ValueError)):
        dsolve(SOLVABLE["emden-fowler"][0], hint="lie_reducible")


@XFAIL
def test_abels_equation_of_a_solvable_class():
    """Kamke 6.189 has a solution in Bessel functions."""
    eq = y**2 * y2 + y * y1**2 + a * x
    assert is_general_solution(eq, dsolve(eq, y, hint="lie_reducible"))


@given(st.integers(0, 10**6))
def test_a_disguise_is_solved_too(seed):
    rng = random.Random(seed)
    hidden = rng.choice([y2 - y**2, y2 - y * y1, y2 - 1 / y**3, y2 - exp(y), y2 - y1**4, y * y2 - y1**2 - 1])
    eq = disguise(hidden, *birational_map(rng))
    assert is_general_solution(eq, dsolve(eq, y, hint="lie_reducible"))
