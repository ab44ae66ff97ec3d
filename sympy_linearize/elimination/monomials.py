"""Polynomial systems rewritten in fewer unknowns, by their scaling symmetries."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from math import prod
from operator import add

from ..algebra.element import Element, power_product
from ..algebra.linear.lattice import RationalSpan
from ..algebra.polynomials.interface import Monomial
from ..support.budget import spend


def in_fewer_monomials(
    equations: Sequence[Element], unknowns: Sequence[Element]
) -> tuple[list[Element], list[Element], Callable[[Element], Element], Callable[[Element], Element | None]] | None:
    """Rewrite equations in nonzero unknowns through a basis of the quotients of their monomials.

    Scaling symmetries make that basis smaller than the unknowns, and the degrees much lower. The result
    is the equations, the new unknowns, and the maps back and forth; ``None`` if nothing is gained or the
    equations are no more than the new unknowns.
    """
    field, kernels = unknowns[0].field, [unknown.kernel for unknown in unknowns]

    def differences(polynomial: Element) -> dict[Monomial, Element]:
        terms = polynomial.split(kernels)
        origin = min(terms)
        return {tuple(a - b for a, b in zip(powers, origin)): value for powers, value in terms.items()}

    vectors = {vector for equation in equations for vector in differences(equation)}
    steps = [tuple(int(k == place) for k in range(len(unknowns))) for place in range(len(unknowns))]
    if all(any(tuple(map(add, vector, step)) in vectors for vector in vectors) for step in steps) and len(
        vectors
    ) > 3 * len(steps):
        return None
    spend(200 * len(vectors))
    basis = _lattice_basis(list(vectors))
    if len(basis) >= len(equations):
        return None
    symbols, span = [field.dummy("monomial") for _ in basis], RationalSpan(map(_sparse, basis))

    @cache
    def monomial(vector: Monomial) -> Element | None:
        weights = span.weights(_sparse(vector))
        if weights is None or any(weight.denominator > 1 for weight in weights):
            return None
        return prod((symbol ** int(weight) for symbol, weight in zip(symbols, weights) if weight), start=field.one)

    def forth(polynomial: Element) -> Element | None:
        total = field.zero
        for vector, value in differences(polynomial).items():
            if (term := monomial(vector)) is None:
                return None
            total += value * term
        return total.numerator

    def back(polynomial: Element) -> Element:
        monomials = (power_product(kernels, vector, field.one) for vector in basis)
        return polynomial.subs(dict(zip(symbols, monomials))).numerator

    def weight(system: Sequence[Element], variables: Sequence[Element]) -> int:
        return sum(prod(equation.degree(z) + 1 for z in variables) for equation in system)

    rewritten = [equation for equation in map(forth, equations) if equation is not None]
    return (rewritten, symbols, back, forth) if 2 * weight(rewritten, symbols) <= weight(equations, unknowns) else None


def _sparse(vector: Monomial) -> dict[int, Fraction]:
    return {place: Fraction(entry) for place, entry in enumerate(vector)}


def _lattice_basis(vectors: Sequence[Monomial]) -> list[Monomial]:
    """A basis of the integer span, taken from the shortest of the vectors themselves if they make one."""
    rows = sorted({vector for vector in vectors if any(vector)}, key=lambda v: (sum(map(abs, v)), v))
    chosen, span = list[Monomial](), RationalSpan[int]()
    for vector in rows:
        weights = span.weights(_sparse(vector))
        if weights is None:
            chosen.append(vector)
            span.append(_sparse(vector))
        elif any(weight.denominator > 1 for weight in weights):
            break
    else:
        return chosen
    basis = []
    for column in range(len(rows[0])):
        while len(live := sorted((row for row in rows if row[column]), key=lambda row: abs(row[column]))) > 1:
            pivot = live[0]
            rows = [
                row if row is pivot else tuple(a - row[column] // pivot[column] * b for a, b in zip(row, pivot))
                for row in rows
            ]
        basis += live
        rows = [row for row in rows if not row[column]]
    return basis
