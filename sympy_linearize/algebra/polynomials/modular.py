"""Polynomials modulo a prime, which need FLINT, and the way back from residues to fractions."""

from collections.abc import Iterable
from fractions import Fraction
from math import isqrt, prod
from typing import Any

from ...support.budget import spend
from .interface import Monomial, Polynomial


def rational_reconstruction(residue: int, modulus: int) -> Fraction:
    """The fraction of small height with this residue, by the extended Euclidean algorithm."""
    (r0, r1), (s0, s1), bound = (modulus, residue), (0, 1), isqrt(modulus // 2)
    while r1 > bound:
        quotient = r0 // r1
        r0, r1, s0, s1 = r1, r0 - quotient * r1, s1, s0 - quotient * s1
    return Fraction(r1, s1)


def modulo(terms: Iterable[tuple[Monomial, int]], generators: int, prime: int) -> Polynomial:
    from flint import nmod_mpoly_ctx

    context = nmod_mpoly_ctx.get([f"z{place}" for place in range(generators)], modulus=prime)
    return context.from_dict({powers: number % prime for powers, number in terms})


def squarefree_part(modular: Any) -> Polynomial:
    spend(30 * len(modular))
    return prod((factor for factor, _ in modular.factor_squarefree()[1]), start=modular.context().constant(1))
