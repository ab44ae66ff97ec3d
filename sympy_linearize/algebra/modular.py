"""Elimination modulo primes, where the numbers cannot swell. It needs FLINT.

A prime of 62 bits that divides none of the numbers in the exact computation gives that computation's
image. As with a sample point, a prime is taken to be generic.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import isqrt, prod
from typing import Any

import sympy as sp

from ..bounds import MOST_PRIMES
from ..budget import spend
from .element import Element


def rational_reconstruction(residue: int, modulus: int) -> Fraction:
    """The fraction of small height with this residue, by the extended Euclidean algorithm."""
    (r0, r1), (s0, s1), bound = (modulus, residue), (0, 1), isqrt(modulus // 2)
    while r1 > bound:
        quotient = r0 // r1
        r0, r1, s0, s1 = r1, r0 - quotient * r1, s1, s0 - quotient * s1
    return Fraction(r1, s1)


def modular_eliminant(
    equations: Sequence[Element], unknowns: Sequence[Element], nonzero: Sequence[Element]
) -> Element | None:
    """A polynomial in one unknown that vanishes on the solutions of an overdetermined system over Q.

    It is 1 if there are no solutions, and ``None`` if this method does not apply or does not finish.
    """
    field, used = unknowns[0].field, {index for equation in equations for index in equation.used}
    unknowns = [unknown for unknown in unknowns if unknown.index in used]
    if not field.ring.flint or not 1 < len(unknowns) == len(used) < len(equations):
        return None
    nonzero = [factor for factor in nonzero if used.issuperset(factor.used)]
    prime, modulus, residues, guess = 2**62, 1, list[int](), list[Fraction]()
    last = None
    for _ in range(MOST_PRIMES):
        prime = sp.prevprime(prime)
        images = _images(equations, unknowns, prime), _images(nonzero, unknowns, prime)
        found = _eliminate(*images, last)
        if found is None or (residues and len(found[1]) != len(residues)):
            return None
        # Solutions at infinity leave false roots, except in the unknown that is infinite there.
        for other in () if residues else range(len(unknowns)):
            if len(found[1]) > 3 and other != found[0] and (better := _eliminate(*images, other)) is not None:
                found, last = min((found, last), (better, other), key=lambda pair: len(pair[0][1]))
        place, coefficients = found
        if len(coefficients) == 1:
            return field.one
        if guess and all((c.numerator - r * c.denominator) % prime == 0 for c, r in zip(guess, coefficients)):
            return sum((c * unknowns[place] ** k for k, c in enumerate(guess)), field.zero).numerator
        inverse = pow(modulus, -1, prime)
        pairs = zip(residues or [0] * len(coefficients), coefficients)
        residues, modulus = [old + modulus * ((new - old) * inverse % prime) for old, new in pairs], modulus * prime
        guess = [rational_reconstruction(residue, modulus) for residue in residues]
    return None


def _images(polynomials: Sequence[Element], unknowns: Sequence[Element], prime: int) -> list[Any]:
    from flint import nmod_mpoly_ctx

    context = nmod_mpoly_ctx.get([f"z{place}" for place in range(len(unknowns))], modulus=prime)
    spend(10 * sum(polynomial.size for polynomial in polynomials))
    terms = (polynomial.field.ring.terms(polynomial.parts()[0]) for polynomial in polynomials)
    return [context.from_dict({tuple(p[z.index] for z in unknowns): n % prime for p, n in part}) for part in terms]


def _eliminate(equations: list[Any], nonzero: list[Any], last: int | None) -> tuple[int, list[int]] | None:
    """The place of the last unknown, and the coefficients of a monic polynomial in it."""
    while len(equations) > 1:
        involved = [place for place, column in enumerate(zip(*(e.degrees() for e in equations))) if any(column)]
        equations = sorted(equations, key=len)[: len(involved) + 2]
        if len(involved) == 1:
            common = _essential_part(reduce(lambda a, b: a.gcd(b), equations), nonzero)
            terms = {int(sum(powers)): int(n) for powers, n in (common / common.leading_coefficient()).terms()}
            return involved[0], [terms.get(power, 0) for power in range(max(terms) + 1)]
        place = easiest([place for place in involved if place != last], [equation.degrees() for equation in equations])
        pivot, *others = sorted(
            (e for e in equations if e.degrees()[place]), key=lambda e: (e.degrees()[place], len(e))
        )
        equations = [equation for equation in equations if not equation.degrees()[place]]
        for other in others:
            m, n = int(pivot.degrees()[place]), int(other.degrees()[place])
            pairs = enumerate(zip(pivot.degrees(), other.degrees()))
            size = prod(int(a) * n + int(b) * m + 1 for k, (a, b) in pairs if k != place)
            spend(100 + size * min(size, 3000) * m / 500)
            if not (resultant := pivot.resultant(other, place)).is_zero():
                equations.append(_essential_part(resultant, nonzero))
                if equations[-1].is_constant():
                    return place, [1]
    return None


def easiest(places: Sequence[int], degrees: Sequence[Sequence[int]]) -> int:
    """The unknown whose elimination from polynomials of these degrees promises the smallest resultants."""

    def cost(place: int) -> int:
        lowest, *others = sorted(row[place] for row in degrees if row[place])
        return lowest * sum(others)

    return min(places, key=cost)


def _essential_part(polynomial: Any, nonzero: list[Any]) -> Any:
    """The polynomial without repeated factors, and without those that do not vanish."""
    spend(30 * len(polynomial))
    parts = (factor for factor, _ in polynomial.factor_squarefree()[1])
    rest = prod(parts, start=polynomial.context().constant(1))
    for factor in nonzero:
        rest /= rest.gcd(factor)
    return rest
