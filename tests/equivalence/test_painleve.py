"""The Painlevé equations as physics brings them."""

import pytest
import sympy as sp
from disguises import disguise
from notation import a, b, c, k, x, y, y1, y2
from sympy import cos, cosh, exp, sin, sinh

from sympy_linearize import find_equivalence
from sympy_linearize.equivalence.dictionary import built_in_named

GREEK = sp.symbols("alpha beta gamma delta")
INCE = y2 - y1**2 / (2 * y) - 4 * a * y**2 + x * y + 1 / (2 * y)

IN_DISGUISE = {
    "from mKdV": (y2 + 2 * y**3 - x * y / 3, "II", sp.cbrt(3) * sp.I * y),
    "with symbols": (y2 - 2 * a**2 * y**3 - b**3 * x * y, "II", a * y / b),
    "sine-Gordon": (x * y2 + y1 - sin(y), "III", exp(sp.I * y)),
    "in a square": (y2 - 3 * y**5 / 4 - 2 * x * y**3 - (x**2 - a) * y, "IV", y**2),
    "trigonometric": (
        y2 + y1 / x - (a * sin(y) / cos(y) ** 3 + b * cos(y) / sin(y) ** 3) / x**2 - c * sin(2 * y) / x - sin(4 * y),
        "V",
        -(sp.cot(y) ** 2),
    ),
    "hyperbolic": (
        y2 + cosh(y) / sinh(y) ** 3 + 2 * sinh(y) / cosh(y) ** 3 + exp(x) * sinh(2 * y) + k * exp(2 * x) * sinh(4 * y),
        "V",
        sp.coth(y) ** 2,
    ),
    "half angles": (y2 + y1 / x - cos(y / 2) / (x**2 * sin(y / 2) ** 3) - sin(y), "V", -(sp.cot(y / 2) ** 2)),
}


@pytest.mark.parametrize("name", IN_DISGUISE)
def test_in_disguise(name):
    eq, number, u = IN_DISGUISE[name]
    found = find_equivalence(eq)
    assert (found.name, found.u) == (f"Painlevé {number}", u) and found.verify()


SPECIAL = [
    ("III", (1, 0, 1, 0)),
    ("III", (0, 1, 0, 1)),
    ("III", (1, 0, 0, 0)),
    ("III", (0, 0, 0, 0)),
    ("V", (a, b, 0, 0)),
    ("VI", (0, 0, 0, sp.S.Half)),
]


@pytest.mark.parametrize(("number", "values"), SPECIAL, ids=str)
def test_parameters_with_more_symmetries(number, values):
    name, parameters = f"Painlevé {number}", dict(zip(GREEK, values))
    eq = built_in_named(name).expr.subs(parameters)
    found = find_equivalence(eq)
    assert (found.name, found.parameters, found.t, found.u) == (name, parameters, x, y)
    assert find_equivalence(disguise(eq, 1 / x, x + y), y, f"P{number}").verify()


@pytest.mark.parametrize("eq", [y2 + sin(y), y2 + y1 + y**3], ids=str)
def test_other_equations_with_one_symmetry_are_ruled_out(eq):
    assert find_equivalence(eq, y, "Painlevé III") is None


@pytest.mark.parametrize("eq", [INCE, y2 - y**3 + x * y / 2 + a / y**3], ids=str)
def test_ince_xxxiv(eq):
    found = find_equivalence(eq)
    assert (found.name, found.kamke, found.relation.name) == ("Ince XXXIV", "6.144", "Painlevé II")
    assert found.verify() and found.relation.verify() and "Painlevé II" in repr(found)


def test_the_relation_to_painleve_ii():
    relation = find_equivalence(INCE, y, "Painlevé XXXIV").relation
    assert relation.parameters == {GREEK[0]: -2 * a - sp.S.Half}
    relation.u += 1
    assert not relation.verify()
    assert find_equivalence(INCE, y, "Kamke 6.144").name == "Ince XXXIV"
    assert find_equivalence(y2 - 6 * y**2 - x).relation is None
