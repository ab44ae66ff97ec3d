"""A consequence of a polynomial system in as few unknowns as possible, by resultants.

With FLINT it is first sought modulo primes, where the numbers cannot swell. A prime of 62 bits that divides none
of the numbers in the exact computation gives its image. As with a sample point, a prime is taken to be generic.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial, reduce
from math import prod
from typing import Protocol, TypeVar

import sympy as sp

from ..algebra.element import Element
from ..algebra.polynomials.interface import Monomial, Polynomial
from ..algebra.polynomials.modular import modulo, rational_reconstruction, squarefree_part
from ..algebra.roots import polynomial_gcd
from ..support.budget import spend

# Heuristic. Primes of 62 bits for one eliminant, which recover fractions of about 200 digits.
MOST_PRIMES = 24

P = TypeVar("P", Element, Polynomial)


class _Resultants(Protocol[P]):
    """The elimination, whatever the arithmetic. A result is without factors that are known to be nonzero."""

    def degrees(self, polynomial: P) -> Monomial: ...
    def size(self, polynomial: P) -> int: ...
    def gcd(self, polynomials: list[P], place: int) -> P: ...
    def resultant(self, first: P, second: P, place: int) -> P | None: ...

    def involved(self, equations: Sequence[P]) -> list[int]:
        return [place for place, column in enumerate(zip(*map(self.degrees, equations))) if any(column)]

    def step(self, equations: Sequence[P], last: int | None = None) -> list[P]:
        """Consequences without the easiest unknown but ``last``, or their gcd. One constant means no solution."""
        involved = self.involved(equations)
        shortest = sorted(equations, key=self.size)[: len(involved) + 2]
        if len(involved) == 1:
            return [self.gcd(shortest, involved[0])]
        rows = [(self.degrees(equation), equation) for equation in shortest]

        def cost(place: int) -> int:
            lowest, *others = sorted(degrees[place] for degrees, _ in rows if degrees[place]) or [0]
            return lowest * sum(others)

        place = min((place for place in involved if place != last), key=cost)
        holding = [equation for degrees, equation in sorted(rows, key=lambda row: row[0][place]) if degrees[place]]
        found = [equation for degrees, equation in rows if not degrees[place]]
        for other in holding[1:]:
            if (resultant := self.resultant(holding[0], other, place)) is not None:
                if not any(self.degrees(resultant)):
                    return [resultant]
                found.append(resultant)
        return found


class _Exact(_Resultants[Element]):
    def __init__(self, unknowns: Sequence[Element], nonzero: Sequence[Element]) -> None:
        self.unknowns, self.nonzero = unknowns, nonzero

    def degrees(self, polynomial: Element) -> Monomial:
        return tuple(map(polynomial.degree, self.unknowns))

    def size(self, polynomial: Element) -> int:
        return polynomial.size

    def gcd(self, polynomials: list[Element], place: int) -> Element:
        has_roots = any(kernel.degree for polynomial in polynomials for kernel in polynomial.kernels)
        pairwise = partial(polynomial_gcd, symbol=self.unknowns[place]) if has_roots else Element.gcd
        return reduce(pairwise, polynomials).numerator

    def resultant(self, first: Element, second: Element, place: int) -> Element | None:
        if not (found := first.resultant(second, self.unknowns[place])):
            return None
        factors = (f for f in found.factors() if f.depends_on(*self.unknowns) and f not in self.nonzero)
        return prod(factors, start=found.field.one)


class _Modular(_Resultants[Polynomial]):
    def __init__(self, unknowns: Sequence[Element], nonzero: Sequence[Element], prime: int) -> None:
        self.unknowns, self.prime = unknowns, prime
        self.nonzero = list(map(self.image, nonzero))

    def image(self, polynomial: Element) -> Polynomial:
        spend(10 * polynomial.size)
        terms = polynomial.field.ring.terms(polynomial.parts()[0])
        return modulo(((tuple(p[z.index] for z in self.unknowns), n) for p, n in terms), len(self.unknowns), self.prime)

    def degrees(self, polynomial: Polynomial) -> Monomial:
        return tuple(map(int, polynomial.degrees()))

    def size(self, polynomial: Polynomial) -> int:
        return len(polynomial)

    def gcd(self, polynomials: list[Polynomial], place: int) -> Polynomial:
        return self._essential_part(reduce(lambda a, b: a.gcd(b), polynomials))

    def resultant(self, first: Polynomial, second: Polynomial, place: int) -> Polynomial | None:
        pairs = list(zip(self.degrees(first), self.degrees(second)))
        m, n = pairs.pop(place)
        size = prod(a * n + b * m + 1 for a, b in pairs)
        spend(100 + size * min(size, 3000) * m / 500)
        return None if (found := first.resultant(second, place)).is_zero() else self._essential_part(found)

    def _essential_part(self, polynomial: Polynomial) -> Polynomial:
        return reduce(lambda rest, factor: rest / rest.gcd(factor), self.nonzero, squarefree_part(polynomial))

    def univariate(self, equations: list[Polynomial], last: int | None) -> tuple[int, list[int]] | None:
        """The place of the last unknown, and the coefficients of a monic polynomial in it."""
        while len(equations) > 1:
            involved, equations = self.involved(equations), self.step(equations, last)
            if len(equations) == 1 and (len(involved) == 1 or equations[0].is_constant()):
                terms = {int(sum(p)): int(n) for p, n in (equations[0] / equations[0].leading_coefficient()).terms()}
                return involved[0], [terms.get(power, 0) for power in range(max(terms) + 1)]
        return None


def eliminants(
    equations: Sequence[Element], unknowns: Sequence[Element], nonzero: Sequence[Element]
) -> list[Element] | None:
    """Some polynomials that vanish on all solutions; ``None`` if that shows that there are none."""
    while len(equations) > 1:
        found = _by_primes(equations, unknowns, nonzero)
        equations = _Exact(unknowns, nonzero).step(list(dict.fromkeys(equations))) if found is None else [found]
    return list(equations) if all(equation.depends_on(*unknowns) for equation in equations) else None


def _by_primes(equations: Sequence[Element], unknowns: Sequence[Element], nonzero: Sequence[Element]) -> Element | None:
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
        modular = _Modular(unknowns, nonzero, prime := sp.prevprime(prime))
        eliminate = partial(modular.univariate, list(map(modular.image, equations)))
        found = eliminate(last)
        if found is None or (residues and len(found[1]) != len(residues)):
            return None
        # Solutions at infinity leave false roots, except in the unknown that is infinite there.
        for other in () if residues else range(len(unknowns)):
            if len(found[1]) > 3 and other != found[0] and (better := eliminate(other)) is not None:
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
