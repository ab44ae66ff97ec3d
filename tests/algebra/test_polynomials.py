"""The arithmetic that stands in for FLINT, against SymPy's own slow algorithms and against known factors."""

from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import ZZ, Matrix, ring
from sympy.polys.subresultants_qq_zz import sylvester

from sympy_linearize.algebra.polynomials.division import divide, exact_quotient
from sympy_linearize.algebra.polynomials.factoring import factor, resultant
from sympy_linearize.algebra.polynomials.sparse_gcd import gcd

RING, A, B, C = ring("a, b, c", ZZ)


def polynomials(in_ring=RING, degree=2, terms=4):
    monomials = st.tuples(*[st.integers(0, degree)] * in_ring.ngens)
    numbers = st.one_of(st.integers(-3, 3), st.integers(-(10**30), 10**30)).filter(bool)
    return st.dictionaries(monomials, numbers, min_size=1, max_size=terms).map(in_ring.from_dict)


def positive(polynomial):
    return -polynomial if polynomial.LC < 0 else polynomial


@settings(max_examples=300)
@given(polynomials(), polynomials(), polynomials())
def test_gcd(common, first, second):
    assert gcd(common * first, common * second) == positive(common * first.gcd(second))


def test_gcd_in_many_generators():
    _, *z = ring("z:7", ZZ)
    common = (
        z[0] * z[1] + z[2] ** 2 * z[3] - 3 * z[4] * z[5] ** 2 + z[6] * z[1] ** 2 + 5 * z[2] * z[4] * z[0] ** 2
    ) ** 4
    first, second = prod(one**4 for one in z) + sum(z) ** 2 + 1, prod(one**3 for one in z) - sum(z) + 2
    assert gcd(common * first, common * second) == common


@settings(max_examples=100)
@given(polynomials(degree=4, terms=8), polynomials())
def test_division(dividend, divisor):
    assert divide(dividend, divisor) == dividend.div(divisor)
    assert exact_quotient(dividend * divisor, divisor) == dividend


def test_a_division_that_is_not_exact_is_refused():
    with pytest.raises(ArithmeticError):
        exact_quotient(A**2 + 1, A + B)


@settings(max_examples=100)
@given(st.lists(st.tuples(polynomials(terms=3), st.integers(1, 2)), min_size=1, max_size=3))
def test_factors(powers):
    product = prod(base**power for base, power in powers)
    content, found = factor(product)
    assert content * prod(base**power for base, power in found) == product
    assert {base for base, _ in found} == {positive(f) for base, _ in powers for f, _ in base.factor_list()[1]}


@settings(max_examples=60)
@given(polynomials(degree=3), polynomials(degree=3))
def test_resultant_is_the_determinant_of_sylvester(first, second):
    first, second = first * A + B, second * A - 1
    matrix = Matrix(sylvester(first.as_expr(), second.as_expr(), A.as_expr())).to_DM(RING.to_domain())
    assert resultant(first, second, 0) == matrix.det()
