"""SymPy's sparse polynomials behind the part of FLINT's interface that the package uses."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from math import gcd

from sympy import ZZ
from sympy.polys.galoistools import gf_gcd
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyElement, PolyRing

from ...budget import spend
from .interface import Monomial

_PRIME = 2**61 - 1


@cache
def _ring(size: int) -> PolyRing:
    return PolyRing([f"g{index}" for index in reversed(range(size))], ZZ)


class SymPyContext:
    def __init__(self, names: tuple[str, ...]) -> None:
        self.ring = _ring(len(names))

    def gens(self) -> tuple[SymPyPolynomial, ...]:
        return tuple(map(SymPyPolynomial, self.ring.gens))

    def constant(self, number: int) -> SymPyPolynomial:
        return SymPyPolynomial(self.ring(number))

    def from_dict(self, terms: dict[Monomial, int]) -> SymPyPolynomial:
        return SymPyPolynomial(self.ring.zero.new(terms))


def _raw(value: object) -> PolyElement:
    return value.raw if isinstance(value, SymPyPolynomial) else value


class SymPyPolynomial:
    __slots__ = ("raw",)

    def __init__(self, raw: PolyElement) -> None:
        self.raw = raw

    def __add__(self, other: SymPyPolynomial) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw + other.raw)

    def __sub__(self, other: SymPyPolynomial) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw - other.raw)

    def __mul__(self, other: SymPyPolynomial | int) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw * _raw(other))

    def __neg__(self) -> SymPyPolynomial:
        return SymPyPolynomial(-self.raw)

    def __pow__(self, power: int) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw**power)

    def __truediv__(self, other: SymPyPolynomial | int) -> SymPyPolynomial:
        if not isinstance(other, SymPyPolynomial):
            return SymPyPolynomial(self.raw.quo_ground(other))
        if len(other.raw) == 1:
            return SymPyPolynomial(self.raw.quo_term(other.raw.LT))
        return SymPyPolynomial(self.raw.exquo(other.raw))

    def __divmod__(self, other: SymPyPolynomial) -> tuple[SymPyPolynomial, SymPyPolynomial]:
        if len(other.raw) == 1 and other.raw.LC == 1:
            quotient = self.raw.quo_term(other.raw.LT)
            return SymPyPolynomial(quotient), SymPyPolynomial(self.raw - quotient * other.raw)
        quotient, remainder = self.raw.div(other.raw)
        return SymPyPolynomial(quotient), SymPyPolynomial(remainder)

    def __mod__(self, other: SymPyPolynomial) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw.rem(other.raw))

    def __eq__(self, other: object) -> bool:
        return bool(self.raw == _raw(other))

    def __len__(self) -> int:
        return len(self.raw)

    def is_zero(self) -> bool:
        return not self.raw

    def is_constant(self) -> bool:
        return bool(self.raw.is_ground)

    def is_one(self) -> bool:
        return len(self.raw) == 1 and self.raw.get(self.raw.ring.zero_monom) == 1

    def degrees(self) -> Monomial:
        return tuple(map(max, zip(*self.raw))) if self.raw else (-1,) * self.raw.ring.ngens

    def total_degree(self) -> int:
        return max(map(sum, self.raw), default=-1)

    def terms(self) -> Iterable[tuple[Monomial, int]]:
        return sorted(self.raw.items(), reverse=True)

    def coeffs(self) -> Iterable[int]:
        return self.raw.values()

    def monomial(self, position: int) -> Monomial:
        return max(self.raw) if position == 0 else sorted(self.raw, reverse=True)[position]

    def leading_coefficient(self) -> int:
        return self.raw.LC

    def content(self) -> int:
        return gcd(*map(int, self.raw.values()))

    def derivative(self, place: int) -> SymPyPolynomial:
        return SymPyPolynomial(self.raw.diff(place))

    def subs(self, values: dict[int, int]) -> SymPyPolynomial:
        gens = self.raw.ring.gens
        return SymPyPolynomial(self.raw.subs([(gens[place], value) for place, value in values.items()]))

    def project_to_context(self, context: SymPyContext) -> SymPyPolynomial:
        padding = (0,) * (context.ring.ngens - self.raw.ring.ngens)
        return context.from_dict({padding + powers: number for powers, number in self.raw.items()})

    def gcd(self, other: SymPyPolynomial) -> SymPyPolynomial:
        first, second = self.raw, other.raw
        if not first or not second:
            common = first + second
        elif len(first) == 1 or len(second) == 1 or _coprime_but_for_a_term(first, second):
            powers = tuple(map(min, zip(*first, *second)))
            common = first.new({powers: ZZ(gcd(self.content(), other.content()))})
        else:
            places = _places(first, second)
            small, other_small = _narrow(first, places), _narrow(second, places)
            try:
                common = small.gcd(other_small)
            except HeuristicGCDFailed:
                common = small.ring.dmp_inner_gcd(small, other_small)[0]
            common = _widen(common, places, first.ring)
        return SymPyPolynomial(-common if common.LC < 0 else common)

    def factor(self) -> tuple[int, list[tuple[SymPyPolynomial, int]]]:
        if self.raw.is_ground:
            return self.raw.LC, []
        places = _places(self.raw)
        content, factors = _factor(_narrow(self.raw, places))
        return content, [(SymPyPolynomial(_widen(f, places, self.raw.ring)), power) for f, power in factors]

    def resultant(self, other: SymPyPolynomial, place: int) -> SymPyPolynomial:
        places = [place, *(p for p in _places(self.raw, other.raw) if p != place)]
        result = _narrow(self.raw, places).resultant(_narrow(other.raw, places))
        if len(places) == 1:
            return SymPyPolynomial(self.raw.ring(result))
        return SymPyPolynomial(_widen(result, places[1:], self.raw.ring))


def _factor(polynomial: PolyElement) -> tuple[int, list[tuple[PolyElement, int]]]:
    """``factor_list``, without moving the random state from which SymPy draws evaluation points."""
    from sympy.core.random import rng

    state = rng.getstate()
    try:
        return polynomial.factor_list()
    finally:
        rng.setstate(state)


def _places(*polynomials: PolyElement) -> list[int]:
    highest = map(max, zip(*(powers for polynomial in polynomials for powers in polynomial)))
    return [place for place, degree in enumerate(highest) if degree]


def _narrow(polynomial: PolyElement, places: list[int]) -> PolyElement:
    """Drop the unused generators, which would slow SymPy's recursive algorithms."""
    terms = {tuple(powers[place] for place in places): number for powers, number in polynomial.items()}
    return _ring(len(places)).zero.new(terms)


def _widen(polynomial: PolyElement, places: list[int], ring: PolyRing) -> PolyElement:
    terms = {}
    for powers, number in polynomial.items():
        wide = [0] * ring.ngens
        for place, power in zip(places, powers):
            wide[place] = power
        terms[tuple(wide)] = number
    return ring.zero.new(terms)


def _coprime_but_for_a_term(first: PolyElement, second: PolyElement) -> bool:
    """Prove by univariate images modulo a prime that the gcd is a single term, as it mostly is."""
    spend(0)
    for place in set(_places(first)) & set(_places(second)):
        images = [_image(polynomial, place) for polynomial in (first, second)]
        if not all(image[0] and image[-1] for image in images) or len(gf_gcd(*images, _PRIME, ZZ)) > 1:
            return False
    return True


def _image(polynomial: PolyElement, place: int) -> list[int]:
    """Dense coefficients in one generator, without its common power, the others being numbers."""
    found: dict[int, int] = {}
    for powers, number in polynomial.items():
        value = int(number)
        for other, power in enumerate(powers):
            if power and other != place:
                value *= pow(1_000_003 + 7919 * other**3, power, _PRIME)
        found[powers[place]] = found.get(powers[place], 0) + value
    return [ZZ(found.get(power, 0) % _PRIME) for power in range(max(found), min(found) - 1, -1)]
