from contextlib import nullcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st
from notation import a, b, c, t

from sympy_linearize.algebra.field import Field
from sympy_linearize.algebra.polynomials.ring import without_flint
from sympy_linearize.elimination.eliminant import eliminants

ARITHMETICS = pytest.mark.parametrize("arithmetic", [nullcontext, without_flint], ids=["modular", "exact"])
CURVES = [a**2 + b * c, b**2 + 3 * a * c, c**2 - a * b + b, a * b * c + a]


def eliminated(arithmetic, equations, unknowns):
    with arithmetic():
        field = Field()
        found = eliminants(list(map(field.read, equations)), list(map(field.read, unknowns)), [])
        return found and [polynomial.as_expr() for polynomial in found]


@ARITHMETICS
@given(values=st.tuples(*[st.integers(1, 9)] * 3))
def test_the_eliminant_vanishes_on_a_known_solution(arithmetic, values):
    point = dict(zip((a, b, c), values))
    (found,) = eliminated(arithmetic, [curve - curve.subs(point) for curve in CURVES], [a, b, c])
    assert len(found.free_symbols) == 1 and found.subs(point) == 0


@ARITHMETICS
def test_no_solution(arithmetic):
    assert eliminated(arithmetic, [a**2 + b**2 - 1, a * b - 1, a + b - 5], [a, b]) is None


@ARITHMETICS
def test_an_unknown_that_only_a_spare_equation_holds(arithmetic):
    spare = (t + a + b + 1) ** 3
    (found,) = eliminated(arithmetic, [*(a**k * b - 2**k for k in range(1, 6)), spare], [t, a, b])
    assert found.free_symbols and found.subs({a: 2, b: 1}) == 0
