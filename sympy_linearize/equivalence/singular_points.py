"""Fibre-preserving maps between rational equations ``y'' + F2*y'**2 + F1*y' + F0 = 0``.

``F2`` is an affine connection on each line ``x = constant``, and a map must take its singular points
to the target's. Three of them fix ``u``, as in the fifth Painlevé equation, and four fix ``t`` too, as
in the sixth. Eliminating between invariants would swell for these.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod

from ..algebra.ansatz import combine, constant_relations
from ..algebra.element import Element
from ..algebra.roots import isolate, low_degree_roots, polynomial_remainder
from ..jets.ode import ODE
from ..symmetry.obstructions import cubic_coefficients
from .invariants import Invariants, Word


@dataclass(frozen=True)
class SingularPoint:
    """Near it the affine coordinate is ``(y - place)**exponent``, or a logarithm for exponent 0."""

    place: Element | None
    exponent: Fraction


def connection(ode: ODE) -> Element | None:
    """``F2``, if the equation is rational and every point map to one of its kind preserves the fibres."""
    p, liouville = ode.jets[1], Invariants(ode)[Word("liouville")]
    if not ode.rhs.is_rational_in(*ode.jets) or ode.rhs.diff(p, p, p) or not liouville or liouville.diff(p):
        return None
    return cubic_coefficients(ode)[2]


def exponents(f2: Element, y: Element) -> list[tuple[Element | None, Fraction]] | None:
    """The factors of the denominator, and ``None`` for infinity, with their exponents if all are rational."""
    found: list[tuple[Element | None, Fraction]] = []
    if f2.degree(y) >= f2.denominator.degree(y):
        return None
    for factor, power in f2.denominator.factor()[1]:
        if factor.depends_on(y):
            rest = f2.denominator / factor * factor.diff(y)
            above, below = (polynomial_remainder(part, factor, y) for part in (f2.numerator, rest))
            residue = (above / below).as_fraction() if power == 1 else None
            if residue is None:
                return None
            found.append((factor, residue + 1))
    at_infinity = -1 - sum((exponent - 1) * factor.degree(y) for factor, exponent in found if factor is not None)
    return found if at_infinity == 1 else [*found, (None, Fraction(at_infinity))]


def ends(f2: Element, y: Element) -> frozenset[bool] | None:
    """Which kinds of infinitely distant points the fibres have. No algebraic map changes that."""
    found = exponents(f2, y)
    return None if found is None else frozenset(exponent == 0 for _, exponent in found if exponent <= 0)


def singular_points(f2: Element, y: Element) -> list[SingularPoint]:
    points = []
    for factor, exponent in exponents(f2, y) or []:
        places = [None] if factor is None else low_degree_roots(factor.coefficients(y)) or []
        points += [SingularPoint(place, exponent) for place in places]
    return points


def _generators(ode: ODE, f2: Element) -> Iterator[tuple[Element, Element, Element]]:
    """Functions ``w`` of which the invariants are rational functions, as (w, a symbol, F2 in that symbol).

    By Lüroth's theorem the invariants generate the field of one such function, and each field between
    it and that of ``y`` belongs to a factor of ``w(y) - w(z)``.
    """
    y, z = ode.y, ode.field.dummy("w")
    yield y, y, f2
    chain = [Invariants(ode)[Word("liouville")]]
    for weight in range(1, 4):
        chain.append(chain[-1].diff(y) - weight * f2 * chain[-1])
    common = ode.field.zero
    for invariant in (
        (chain[0] * chain[2] / chain[1] ** 2, chain[0] ** 2 * chain[3] / chain[1] ** 3) if chain[1] else ()
    ):
        common = common.gcd(invariant - invariant.subs({y: z}))
    others = [f for f in (common.factors() if common else []) if f.depends_on(z) and f.subs({z: y})]
    for size in range(len(others), 0, -1):
        for subset in combinations(others, size):
            coefficients = prod(subset, start=y - z).coefficients(z)
            w = next(ratio for c in coefficients if (ratio := c / coefficients[-1]).depends_on(y))
            moved = _rational_in((f2 - w.diff(y, y) / w.diff(y)) / w.diff(y), w, y, z)
            if moved is not None:
                yield w, z, moved


def _rational_in(element: Element, w: Element, y: Element, z: Element) -> Element | None:
    degree = max(element.degree(y), element.denominator.degree(y)) // max(w.degree(y), w.denominator.degree(y))
    powers, symbols = ([base**k for k in range(degree + 1)] for base in (w, z))
    for relation in constant_relations([[power] for power in powers] + [[-element * power] for power in powers], [y]):
        return combine(relation, symbols) / combine(
            {k - degree - 1: c for k, c in relation.items() if k > degree}, symbols
        )
    return None


def _to_standard(value: Element | None, places: Sequence[Element | None]) -> Element:
    """The cross-ratio that takes three places to infinity, 0 and 1. ``None`` is infinity."""
    pole, zero, one = places
    result = next(place for place in places if place is not None).field.one
    for a, b, power in ((value, zero, 1), (value, pole, -1), (one, pole, 1), (one, zero, -1)):
        if a is not None and b is not None:
            result *= (a - b) ** power
    return result


def fibre_maps(source: ODE, target: ODE) -> Iterator[tuple[Element, Element]]:
    """Candidates for (t, u), if the target has three fixed singular points and one that moves with ``x``."""
    mine, theirs = connection(source), connection(target)
    wanted = (
        []
        if theirs is None
        else sorted(singular_points(theirs, target.y), key=lambda point: bool(point.place and point.place.used))
    )
    if mine is None or len(wanted) != 4 or wanted[3].place is None:
        return
    image, places = source.field.dummy("image"), [point.place for point in wanted[:3]]
    inverses = [
        isolate(_to_standard(value, places) - image, z)
        for value, z in ((wanted[3].place, target.x), (target.y, target.y))
    ]
    for w, order in _matching_points(source, mine, wanted):
        values = (_to_standard(value, [point.place for point in order[:3]]) for value in (order[3].place, w))
        yield from product(*([root.subs({image: value}) for root in roots] for roots, value in zip(inverses, values)))


def fibre_coordinates(source: ODE, target: ODE) -> Iterator[Element]:
    """Candidates for ``u``, if the target has three singular points and none of them moves."""
    mine, theirs = connection(source), connection(target)
    wanted = [] if theirs is None else singular_points(theirs, target.y)
    if mine is None or len(wanted) != 3 or any(point.place and point.place.used for point in wanted):
        return
    image = source.field.dummy("image")
    (inverse,) = isolate(_to_standard(target.y, [point.place for point in wanted]) - image, target.y)
    for w, order in _matching_points(source, mine, wanted):
        yield inverse.subs({image: _to_standard(w, [point.place for point in order])})


def _matching_points(
    source: ODE, f2: Element, wanted: Sequence[SingularPoint]
) -> Iterator[tuple[Element, Sequence[SingularPoint]]]:
    """Coordinates on the fibres, with their singular points in an order that has the wanted exponents."""
    for w, symbol, moved in _generators(source, f2):
        found = singular_points(moved, symbol)
        for order in permutations(found) if len(found) == len(wanted) else ():
            if all(a.exponent == b.exponent for a, b in zip(order, wanted)):
                yield w, order
