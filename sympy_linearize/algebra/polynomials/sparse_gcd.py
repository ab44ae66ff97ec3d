"""Greatest common divisors of sparse integer polynomials, by Zippel's interpolation modulo a prime.

SymPy's heuristic turns a polynomial into one integer, whose length is the product of the degrees: seven generators of
degree ten take minutes. See R. Zippel, "Probabilistic algorithms for sparse polynomials", EUROSAM 1979. Every result
is confirmed by division, so an unlucky point only costs another try.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, zip_longest
from math import gcd as integer_gcd
from operator import mul
from random import Random

from sympy import ZZ, nextprime
from sympy.polys.rings import PolyElement

from ...support.budget import check_clock
from .division import divides, exact_quotient
from .interface import Monomial, split_terms

Dense = list[int]
"""A polynomial in one generator modulo a prime, highest coefficient first."""
Residues = dict[Monomial, int]

_PRIME = 2**61 - 1


def gcd(first: PolyElement, second: PolyElement) -> PolyElement:
    """With a positive leading coefficient."""
    if not first or not second:
        common = first + second
    else:
        powers = tuple(map(min, zip(*first, *second)))
        term = powers, ZZ(integer_gcd(*map(int, first.values()), *map(int, second.values())))
        if len(first) == 1 or len(second) == 1:
            return first.new([term])
        common = _of_primitive(*sorted(map(_without_common_term, (first, second)), key=len)).mul_term(term)
    return -common if common.LC < 0 else common


def gcd_of_all(polynomials: Iterable[PolyElement]) -> PolyElement:
    common, *others = sorted(polynomials, key=len)
    for other in others:
        if common == 1:
            break
        if not divides(common, other):
            common = gcd(common, other)
    return common


def degrees(polynomial: PolyElement) -> Monomial:
    return tuple(map(max, zip(*polynomial)))


def coefficients(polynomial: PolyElement, places: Sequence[int]) -> dict[Monomial, PolyElement]:
    """The coefficients of the monomials in some generators, by their exponents."""
    return {key: polynomial.new(group) for key, group in split_terms(polynomial.items(), places).items()}


def _without_common_term(polynomial: PolyElement) -> PolyElement:
    term = tuple(map(min, zip(*polynomial))), ZZ(integer_gcd(*map(int, polynomial.values())))
    return polynomial if term[1] == 1 and not any(term[0]) else polynomial.quo_term(term)


def _of_primitive(short: PolyElement, long: PolyElement) -> PolyElement:
    if short == long:
        return short
    random, own, other = Random(0), degrees(short), degrees(long)
    bounds = _degree_bounds(short, long, random)
    if not any(bounds):
        return short.ring.one
    for candidate, multiple, full in ((short, long, own), (long, short, other)):
        if tuple(bounds) == full and divides(candidate, multiple):
            return candidate
    if absent := [place for place, bound in enumerate(bounds) if not bound and (own[place] or other[place])]:
        return gcd_of_all([*coefficients(short, absent).values(), *coefficients(long, absent).values()])
    # The leading coefficient scales the images, so a short one leaves the least to interpolate.
    by_place = {place: [coefficients(one, [place]) for one in (short, long)] for place, b in enumerate(bounds) if b}
    main = min(by_place, key=lambda place: (min(len(p[max(p)]) for p in by_place[place]), -bounds[place]))
    contents = [gcd_of_all(parts.values()) for parts in by_place[main]]
    if any(len(content) > 1 for content in contents):
        return gcd(*contents) * gcd(exact_quotient(short, contents[0]), exact_quotient(long, contents[1]))
    scale = gcd(*(parts[max(parts)] for parts in by_place[main]))
    limits = [bound + extra for bound, extra in zip(bounds, degrees(scale))]
    for prime in _primes():
        try:
            residues = _Interpolation((short, long, scale), main, prime, random).run(limits)
        except _Unlucky:
            continue
        scaled = short.new({m: ZZ(r if 2 * r < prime else r - prime) for m, r in residues.items()})
        candidate = exact_quotient(scaled, gcd_of_all(coefficients(scaled, [main]).values()))
        if divides(candidate, short) and divides(candidate, long):
            return candidate
    raise AssertionError("there is no last prime")


def _primes() -> Iterator[int]:
    """Of growing length, since a failure is mostly a coefficient that does not fit."""
    yield from (_PRIME, 2**127 - 1, 2**521 - 1)
    yield from (nextprime(2 ** (1000 * k)) for k in count(1))


def _degree_bounds(first: PolyElement, second: PolyElement, random: Random) -> list[int]:
    """The degree of the gcd in each generator, the others being numbers. It is too high only by chance."""
    point, bounds = [random.randrange(2, _PRIME) for _ in range(first.ring.ngens)], []
    values = [_values(one, point, _PRIME) for one in (first, second)]
    for place, bound in enumerate(map(min, degrees(first), degrees(second))):
        if bound:
            check_clock()
            a, b = (_Terms(one, place, _PRIME).image(own) for one, own in zip((first, second), values))
            bound = len(_dense_gcd(a, b, _PRIME)) - 1 if a[0] or b[0] else bound
        bounds.append(bound)
    return bounds


def _values(monomials: Iterable[Monomial], point: Sequence[int], prime: int) -> list[int]:
    columns = list(zip(*monomials))
    values = [1] * len(columns[0])
    for number, column in zip(point, columns):
        if number != 1 and any(column):
            powers = {power: pow(number, power, prime) for power in set(column)}
            values = [value * powers[power] for value, power in zip(values, column)]
    return [value % prime for value in values]


class _Terms:
    """A polynomial in a main generator, to be evaluated in the others."""

    def __init__(self, polynomial: PolyElement, main: int, prime: int) -> None:
        self.prime, self.numbers = prime, list(map(int, polynomial.values()))
        self.powers = [powers[main] for powers in polynomial]

    def image(self, values: list[int]) -> Dense:
        """Given the value of each monomial."""
        dense = [0] * (max(self.powers) + 1)
        for power, term in zip(self.powers, map(mul, self.numbers, values)):
            dense[power] += term
        return [number % self.prime for number in reversed(dense)]


def _dense_gcd(first: Dense, second: Dense, prime: int) -> Dense:
    """The monic gcd, by Euclid's algorithm. It takes no inverse but the last, as each costs many products."""
    while True:
        while first and not first[0]:
            first = first[1:]
        if not any(second):
            inverse = pow(first[0], -1, prime)
            return [number * inverse % prime for number in first]
        if len(first) < len(second) or not second[0]:
            first, second = second, first
        else:
            top, scale = first[0], second[0]
            first = [(a * scale - b * top) % prime for a, b in zip_longest(first[1:], second[1:], fillvalue=0)]


class _Unlucky(Exception):
    """The images do not belong to one polynomial."""


class _Interpolation:
    """The multiple of the gcd that has ``scale`` as its leading coefficient in the main generator."""

    def __init__(self, polynomials: Sequence[PolyElement], main: int, prime: int, random: Random) -> None:
        self.polynomials, self.main, self.prime, self.random = polynomials, main, prime, random
        self.terms = [_Terms(polynomial, main, prime) for polynomial in polynomials]
        self.size = polynomials[0].ring.ngens
        self.point = [1 if place == main else self._number() for place in range(self.size)]

    def _number(self) -> int:
        return self.random.randrange(2, self.prime)

    def _image(self, values: list[list[int]]) -> Dense:
        check_clock()
        first, second, (scale,) = (terms.image(own) for terms, own in zip(self.terms, values))
        if not scale:
            raise _Unlucky
        return [number * scale % self.prime for number in reversed(_dense_gcd(first, second, self.prime))]

    def _at(self, point: Sequence[int]) -> list[list[int]]:
        return [_values(polynomial, point, self.prime) for polynomial in self.polynomials]

    def run(self, limits: Sequence[int]) -> Residues:
        """One generator after another is freed, and the monomials in the earlier ones are taken as known."""
        start = enumerate(self._image(self._at(self.point)))
        known = {tuple(k * (place == self.main) for place in range(self.size)): c for k, c in start if c}
        free: list[int] = []
        for place in (place for place, limit in enumerate(limits) if limit and place != self.main):
            nodes, differences = [self.point[place]], {monomial: [c] for monomial, c in known.items()}
            for _ in range(limits[place]):
                nodes.append(self._number())
                fixed = [1 if k in free else nodes[-1] if k == place else c for k, c in enumerate(self.point)]
                inverses = [pow(nodes[-1] - node, -1, self.prime) for node in nodes[:-1]]
                for monomial, value in self._with_monomials(list(known), free, fixed).items():
                    for difference, inverse in zip(differences[monomial], inverses):
                        value = (value - difference) * inverse % self.prime
                    differences[monomial].append(value)
                if not any(row[-1] for row in differences.values()):
                    break
            known = {
                (*monomial[:place], power, *monomial[place + 1 :]): number
                for monomial, row in differences.items()
                for power, number in enumerate(_from_newton(row, nodes, self.prime))
                if number
            }
            free.append(place)
        return known

    def _with_monomials(self, monomials: list[Monomial], free: list[int], fixed: list[int]) -> Residues:
        """Their coefficients, from images at the powers of one point in the free generators."""
        prime, step = self.prime, [self._number() if place in free else 1 for place in range(self.size)]
        groups: dict[int, dict[Monomial, int]] = {}
        for monomial, value in zip(monomials, _values(monomials, step, prime)):
            groups.setdefault(monomial[self.main], {})[monomial] = value
        values, ratios, images = self._at(fixed), self._at(step), []
        for _ in range(max(map(len, groups.values()))):
            values = [[v * r % prime for v, r in zip(own, rates)] for own, rates in zip(values, ratios)]
            images.append(self._image(values))
            if len(images[-1]) != max(groups) + 1:
                raise _Unlucky
        found: Residues = {}
        for power, group in groups.items():
            found.update(zip(group, _weights(list(group.values()), [image[power] for image in images], prime)))
        return found


def _from_newton(differences: list[int], nodes: list[int], prime: int) -> list[int]:
    """The coefficients, lowest first, of the polynomial with these divided differences."""
    found: list[int] = []
    for difference, node in reversed(list(zip(differences, nodes))):
        found = [(lower - node * own) % prime for lower, own in zip([difference, *found], [*found, 0])]
    return found


def _weights(nodes: list[int], sums: list[int], prime: int) -> list[int]:
    """The ``w`` with ``sum(w[i] * nodes[i]**(k + 1)) = sums[k]``, a transposed Vandermonde system."""
    master, found = _from_newton([0] * len(nodes) + [1], [*nodes, 0], prime), []
    for node in nodes:
        quotient = total = slope = 0
        for coefficient, value in zip(reversed(master), reversed(sums[: len(nodes)])):
            quotient = (quotient * node + coefficient) % prime
            total, slope = total + quotient * value, (slope * node + quotient) % prime
        if not slope:
            raise _Unlucky
        found.append(total * pow(slope * node, -1, prime) % prime)
    return found
