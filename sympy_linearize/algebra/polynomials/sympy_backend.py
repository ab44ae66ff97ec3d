"""SymPy's sparse polynomials behind the part of FLINT's interface that the package uses."""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd

from sympy import ZZ
from sympy.polys.rings import PolyElement, PolyRing

from . import factoring, sparse_gcd
from .division import divide, exact_quotient
from .interface import Monomial


class SymPyContext:
    def __init__(self, names: tuple[str, ...]) -> None:
        self.ring = PolyRing(names, ZZ)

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
        return SymPyPolynomial(exact_quotient(self.raw, other.raw))

    def __divmod__(self, other: SymPyPolynomial) -> tuple[SymPyPolynomial, SymPyPolynomial]:
        if len(other.raw) == 1 and other.raw.LC == 1:
            quotient = self.raw.quo_term(other.raw.LT)
            return SymPyPolynomial(quotient), SymPyPolynomial(self.raw - quotient * other.raw)
        quotient, remainder = divide(self.raw, other.raw)
        return SymPyPolynomial(quotient), SymPyPolynomial(remainder)

    def __mod__(self, other: SymPyPolynomial) -> SymPyPolynomial:
        return SymPyPolynomial(divide(self.raw, other.raw)[1])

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
        return sparse_gcd.degrees(self.raw) if self.raw else (-1,) * self.raw.ring.ngens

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
        return SymPyPolynomial(sparse_gcd.gcd(self.raw, other.raw))

    def factor(self) -> tuple[int, list[tuple[SymPyPolynomial, int]]]:
        content, factors = factoring.factor(self.raw)
        return content, [(SymPyPolynomial(factor), power) for factor, power in factors]

    def resultant(self, other: SymPyPolynomial, place: int) -> SymPyPolynomial:
        return SymPyPolynomial(factoring.resultant(self.raw, other.raw, place))
