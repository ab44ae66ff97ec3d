"""Factors and resultants of sparse integer polynomials. SymPy's are dense, and stall on ten generators."""

import math
from collections import Counter
from random import Random

from sympy.polys.factortools import dup_factor_list
from sympy.polys.rings import PolyElement, PolyRing

from ...support.budget import check_clock
from ...support.errors import UndecidedError
from ...support.sympy_calls import attempt_in_sympy
from ...support.sympy_state import restoring
from .division import exact_quotient
from .sparse_gcd import coefficients, degrees, gcd, gcd_of_all


def factor(polynomial: PolyElement) -> tuple[int, list[tuple[PolyElement, int]]]:
    """The content and the irreducible factors. Contents and repeated factors are split off first, by gcds."""
    content, found, waiting = 1, Counter[PolyElement](), [polynomial]
    while waiting:
        part = waiting.pop()
        if part.is_ground:
            content *= int(part.LC)
        elif (divisor := _easy_divisor(part)) is not None:
            waiting += [divisor, exact_quotient(part, divisor)]
        else:
            found.update([part] if _is_plainly_irreducible(part) else _by_sympy(part))
    return content, list(found.items())


def _easy_divisor(polynomial: PolyElement) -> PolyElement | None:
    """``None`` if it is primitive in its main generator, squarefree, and has a positive leading coefficient."""
    number = math.gcd(*map(int, polynomial.values())) * (-1 if polynomial.LC < 0 else 1)
    if number != 1:
        return polynomial.ring(number)
    for generator, lowest in zip(polynomial.ring.gens, map(min, zip(*polynomial))):
        if lowest:
            return None if polynomial == generator else generator
    # A factor of a polynomial that is primitive in one generator holds that generator.
    main = _main_place(polynomial)
    common = gcd_of_all(coefficients(polynomial, [main]).values())
    if common.is_ground and degrees(polynomial)[main] > 1:
        common = gcd(polynomial, polynomial.diff(main))
    return None if common.is_ground else common


def _main_place(polynomial: PolyElement) -> int:
    return min((degree, place) for place, degree in enumerate(degrees(polynomial)) if degree)[1]


def _is_plainly_irreducible(polynomial: PolyElement) -> bool:
    """Whether, with numbers for all but the main generator, it keeps its degree and has no factor."""
    main, random = _main_place(polynomial), Random(0)
    degree = degrees(polynomial)[main]
    for _ in range(2 if degree > 1 else 0):
        point = [1 if place == main else random.randrange(2, 100) for place in range(polynomial.ring.ngens)]
        image = [polynomial.ring.domain.zero] * (degree + 1)
        for powers, number in polynomial.items():
            image[degree - powers[main]] += number * math.prod(map(pow, point, powers))
        with restoring():
            if image[0] and [k for _, k in dup_factor_list(image, polynomial.ring.domain)[1]] == [1]:
                return True
    return degree == 1


def _by_sympy(polynomial: PolyElement) -> list[PolyElement]:
    """Of a squarefree primitive polynomial. The unused generators are dropped, as each is a level of recursion."""
    ring = polynomial.ring
    used = PolyRing([symbol for symbol, degree in zip(ring.symbols, degrees(polynomial)) if degree], ring.domain)
    found = attempt_in_sympy("factoring a polynomial", math.inf, polynomial.set_ring(used).factor_list)
    if found is None:
        raise UndecidedError("SymPy could not factor a polynomial")
    return [one.set_ring(ring) for one, _ in found[1]]


def resultant(first: PolyElement, second: PolyElement, place: int) -> PolyElement:
    """By the subresultant remainder sequence, as in H. Cohen's *Course in Computational Algebraic Number Theory*."""
    ring = first.ring
    if not first or not second:
        return ring.zero
    a, b = (_by_powers(one, place) for one in (first, second))
    sign, leading, scale = 1, ring.one, ring.one
    if len(a) < len(b):
        a, b, sign = b, a, (-1) ** ((len(a) - 1) * (len(b) - 1))
    while len(b) > 1:
        gap, sign = len(a) - len(b), sign * (-1) ** ((len(a) - 1) * (len(b) - 1))
        divisor = leading * scale**gap
        a, b = b, [exact_quotient(one, divisor) for one in _pseudo_remainder(a, b)]
        leading = a[0]
        scale = exact_quotient(leading**gap * scale, scale**gap)
    return sign * exact_quotient(b[0] ** (len(a) - 1) * scale, scale ** (len(a) - 1)) if b else ring.zero


def _by_powers(polynomial: PolyElement, place: int) -> list[PolyElement]:
    """The coefficients of one generator, highest first."""
    parts = coefficients(polynomial, [place])
    return [parts.get((power,), polynomial.ring.zero) for power in range(max(parts)[0], -1, -1)]


def _pseudo_remainder(a: list[PolyElement], b: list[PolyElement]) -> list[PolyElement]:
    for _ in range(len(a) - len(b) + 1):
        check_clock()
        a = [own * b[0] - (a[0] * b[k] if k < len(b) else 0) for k, own in enumerate(a) if k]
    while a and not a[0]:
        a = a[1:]
    return a
