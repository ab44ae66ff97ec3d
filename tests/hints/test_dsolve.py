"""General solutions. Equations with a number are from chapters 6 and 7 of Kamke's Differentialgleichungen."""

import random

import pytest
import sympy as sp
from disguises import disguise, random_disguise
from hypothesis import given
from hypothesis import strategies as st
from notation import (
    C1,
    C2,
    C3,
    CIRCLES,
    CONTACT_PAPER,
    EMDEN,
    SCHWARZIAN,
    SPHERE,
    SQUARE,
    A,
    a,
    as_list,
    b,
    c,
    f,
    g,
    h,
    s,
    x,
    y,
    y1,
    y2,
    y3,
    y4,
)
from sympy import (
    Dummy,
    Eq,
    I,
    Integral,
    Piecewise,
    Tuple,
    asin,
    checkodesol,
    cos,
    cot,
    dsolve,
    exp,
    log,
    sin,
    sqrt,
    tan,
)
from sympy.testing.pytest import XFAIL

from sympy_linearize import check_solution, is_linearizable, linearize
from sympy_linearize.algebra.polynomials.ring import HAVE_FLINT, without_flint

EXAMPLES = {
    "modified emden": {"eq": EMDEN, "sol": [Eq(y, (C1 + 2 * x) / (C1 * x + C2 + x**2))]},
    "square": {"eq": SQUARE, "sol": [Eq(y, -sqrt(C1 + C2 * x)), Eq(y, sqrt(C1 + C2 * x))]},
    "tangent": {"eq": y2 - 1 - y1**2, "sol": [Eq(y, -log(C1 * sin(x) + C2 * cos(x)))]},
    "kepler": {"eq": y2 - 2 * y1**2 / y - y + A * y**2, "sol": [Eq(y, 1 / (A + C1 * sin(x) + C2 * cos(x)))]},
    "sphere": {"eq": SPHERE, "sol": [Eq(cot(y), C1 * sin(x) + C2 * cos(x))], "checkodesol": False},
    "hodograph": {
        "eq": y2 - (x - y) * y1**3,
        "sol": [Eq(x, C1 * sin(y) + C2 * cos(y) + y)],
        "checkodesol": False,
    },
    "no cardano": {
        "eq": (x * y + y**3).diff(x, 2),
        "sol": [Eq(x * y + y**3, C1 + C2 * x)],
        "checkodesol": False,
    },
    "6.51": {
        "eq": y2 + h(y) * y1**2 + g(x) * y1,
        "sol": [Eq(Integral(exp(Integral(h(s), s)), (s, y)), C1 + C2 * Integral(exp(-Integral(g(x), x)), x))],
        "checkodesol": False,
    },
    "6.113": {
        "eq": y * y2 - y1**2 - y**2 * log(y),
        "sol": [Eq(y, exp(C1 * exp(x) + C2 * exp(-x)))],
        "checkodesol": False,
    },
    "6.125": {"eq": y * y2 - a * y1**2, "sol": [Eq(y, (C1 + C2 * x) ** (1 / (1 - a)))], "checkodesol": False},
    "6.175": {"eq": x * y * y2 - 2 * x * y1**2 + a * y * y1, "sol": [Eq(y, 1 / (C1 + C2 * x ** (1 - a)))]},
    "6.179": {"eq": 2 * x * y * y2 - x * y1**2 + y * y1, "sol": [Eq(y, (C1 + C2 * sqrt(x)) ** 2)]},
    "6.191": {"eq": (y**2 + 1) * y2 + (1 - 2 * y) * y1**2, "sol": [Eq(y, tan(log(C1 + C2 * x)))]},
    "6.206": {
        "eq": (a**2 - x**2) * (a**2 - y**2) * y2 + (a**2 - x**2) * y * y1**2 - x * (a**2 - y**2) * y1,
        "sol": [Eq(y, a * sin(C1 + C2 * asin(x / a)))],
        "checkodesol": False,
    },
    "7.8": {
        "eq": 4 * y**2 * y3 - 18 * y * y1 * y2 + 15 * y1**3,
        "sol": [Eq(y, (C1 + C2 * x + C3 * x**2) ** -2)],
    },
    "circles": {"eq": CIRCLES, "sol": [Eq(C1 + C2 * x + C3 * y + x**2 + y**2, 0)], "checkodesol": False},
    "schwarzian": {"eq": SCHWARZIAN, "sol": [Eq(y, (C1 * x + C2) / (C3 + x))]},
    "kummer-schwarz": {"eq": SCHWARZIAN - 2 * y1, "sol": [Eq(y, C1 + C2 / (C3 + cot(x)))], "checkodesol": False},
    "hyperbolic": {"eq": y2 + sp.tanh(y) * y1**2, "sol": [Eq(y, sp.asinh(C1 + C2 * x))], "checkodesol": False},
    "power curves": {
        "eq": y1 * y3 - a * y2**2,
        "sol": [Eq(y, C1 + C2 * (C3 + x) ** ((a - 2) / (a - 1)))],
        "checkodesol": False,
    },
    "exponential curves": {"eq": y1 * y3 - y2**2, "sol": [Eq(y, C1 + C2 * exp(C3 * x))]},
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_example(name):
    example = EXAMPLES[name]
    assert as_list(dsolve(example["eq"], y)) == example["sol"]
    assert check_solution(example["eq"], example["sol"], y, general=True)
    if example.get("checkodesol", True):
        assert all(checkodesol(example["eq"], solution, y) == (True, 0) for solution in example["sol"])


OTHERS = {
    "6.39": EMDEN + f(x) * (y1 + y**2),
    "6.121": y * y2 - y1**2 + (tan(x) + cot(x)) * y * y1 + (cos(x) ** 2 - a**2 * cot(x) ** 2) * y**2 * log(y),
    "6.128": y * y2 + a * y1**2 + b * y * y1 + c * y**2 + A * y ** (1 - a),
    "6.166": a * y * y2 + b * y1**2 - y * y1 / sqrt(c**2 + x**2),
    "6.186": 8 * (1 - x**3) * y * y2 - 4 * (1 - x**3) * y1**2 - 12 * x**2 * y * y1 + 3 * x * y**2,
    "6.194": (x**2 + y**2) * y2 - (y1**2 + 1) * (x * y1 - y),
    "6.208": x**3 * y**2 * y2 + (x + y) * (x * y1 - y) ** 3,
    "6.214": (4 * y**3 - a * y - b) * y2 + (a / 2 - 6 * y**2) * y1**2,
    "7.12": (y1**2 + 1) * y3 - (3 * y1 + a) * y2**2,
    "irreducible cubic": y3 + 3 * y1 * (y2 - y1) / y - 3 * y2 + 2 * y1 - y,
    "forced modified emden": EMDEN + y + 1,
    "kummer-schwarz with airy functions": SCHWARZIAN - x * y1,
    "contact paper": CONTACT_PAPER,
    "legendre of a cubic": y2 * y4 - 3 * y3**2,
}


def shows_a_dummy(solutions):
    """Later versions of SymPy keep one inside each CRootOf, and print it as x."""
    whole = Tuple(*solutions)
    return bool(whole.atoms(Dummy) - {root.poly.gen for root in whole.atoms(sp.CRootOf)})


@pytest.mark.parametrize("name", OTHERS)
def test_general_solution(name):
    solutions = as_list(dsolve(OTHERS[name], y))
    assert check_solution(OTHERS[name], solutions, y, general=True)
    assert not Tuple(*solutions).has(Piecewise) and not shows_a_dummy(solutions)
    assert not Tuple(*solutions).has(I)


DISGUISES = {
    "logarithm of a product": (y2 - x * y - 1, x, sp.log(x * y)),
    "complex exponents behind a sine": (y2 + 2 * y1 + 2 * y - x, x * (y + sin(x)), y + sin(x)),
    "sine of a sum": (y2 + 2 * y1 + 2 * y - 1, x - sin(x**2 - y), y - x**2),
    "sine of a sum with a pole": (y2 - 3 * y1 + 2 * y, x + 2 / y, y + sin(x + 2 / y)),
    "root that is real in a small region": (y2 - 2 * y / x**2 - x, x, sqrt(y) / (sqrt(y) / 2 + 1)),
    "tangent of a coordinate that t gives": (y3 - y, x - 2 / y, tan(y)),
    "integral under an inverse tangent": (y2 - sp.exp(x) / x, x, tan(y) + f(x)),
    "cosine in the Jacobian": (y2 - 3 * y1 + 2 * y - x, (x + sin(y)) * y, y),
    "Jacobian that vanishes on a level set": (y3 + y, x**2 + x / y + y**2, y / x),
    "cubic inverse, implicit": (y3 - y2, x * y1 + y + 3 * y**2 * y1, x**2 * y1 + 3 * x * y**2 * y1 - y**3),
    "cubic inverse, parametric": (y3 + y1, x * y1 + y + 3 * y**2 * y1, x**2 * y1 + 3 * x * y**2 * y1 - y**3),
    "roots of both coordinates": (y3 - y2, sp.sqrt(x) * y1 / sp.sqrt(y), x * y1 / sp.sqrt(y) - sp.sqrt(y)),
}


@pytest.mark.parametrize("name", DISGUISES)
def test_hard_disguise(name):
    eq = disguise(*DISGUISES[name])
    solutions = as_list(linearize(eq, y, "contact" if DISGUISES[name][1].has(y1) else "point").solve())
    assert check_solution(eq, solutions, y, general=True)
    assert not shows_a_dummy(solutions)


@XFAIL
def test_image_with_two_arbitrary_coefficients():
    """Kamke 6.53 reduces to u'' + f*u' + g*u = 0."""
    linearize(y2 + y1**2 * (1 - h(y).diff(y)) / h(y) + f(x) * y1 + g(x) * h(y), y).solve()


@pytest.mark.parametrize("family", ["birational", "transcendental", "contact"])
@given(rng=st.randoms(use_true_random=False))
def test_random_disguise_is_recognised_and_solved(family, rng):
    eq, kind = random_disguise(rng, family), "contact" if family == "contact" else "point"
    assert is_linearizable(eq, y, kind)
    found = linearize(eq, y, kind)
    assert found.verify()
    assert check_solution(eq, found.solve(), y, general=True)


@pytest.mark.skipif(not HAVE_FLINT, reason="there is nothing to compare with")
@pytest.mark.parametrize("family", ["birational", "transcendental", "contact"])
@pytest.mark.parametrize("seed", range(6))
def test_a_disguise_has_the_same_answer_without_flint(family, seed):
    eq, kind = random_disguise(random.Random(seed), family), "contact" if family == "contact" else "point"
    with without_flint():
        found = linearize(eq, y, kind).solve()
    assert found == linearize(eq, y, kind).solve()
