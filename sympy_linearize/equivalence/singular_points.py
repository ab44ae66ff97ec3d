"""Fibre-preserving maps between equations ``y'' + F2*y'**2 + F1*y' + F0 = 0``.

``F2`` is an affine connection on each line ``x = constant``, and a map must take its singular points
to the target's. That settles most of the map to the last four Painlevé equations, for which
eliminating between invariants would swell.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations, product

from ..algebra.element import Element
from ..algebra.roots import isolate, low_degree_roots, polynomial_remainder
from .coverings import coordinates_on_fibres
from .invariants import Invariants

Places = Sequence[Element | None]
"""Values of a coordinate on a fibre. ``None`` is infinity."""


@dataclass(frozen=True)
class SingularPoint:
    """Near it the affine coordinate is ``(y - place)**exponent``, or a logarithm for exponent 0."""

    place: Element | None
    exponent: Fraction


def exponents(f2: Element, y: Element) -> list[tuple[Element | None, Fraction]] | None:
    """The factors of the denominator, and ``None`` for infinity, with their exponents if all are rational."""
    found: list[tuple[Element | None, Fraction]] = []
    if not f2.is_rational_in(y) or f2.degree(y) >= f2.denominator.degree(y):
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


def _points_of(equation: Invariants) -> list[SingularPoint]:
    f2 = equation.fibre_connection
    return [] if f2 is None else singular_points(f2, equation.ode.y)


def _to_standard(value: Element | None, places: Places) -> Element:
    """The cross-ratio that takes three places to infinity, 0 and 1."""
    pole, zero, one = places
    result = next(place for place in places if place is not None).field.one
    for a, b, power in ((value, zero, 1), (value, pole, -1), (one, pole, 1), (one, zero, -1)):
        if a is not None and b is not None:
            result *= (a - b) ** power
    return result


def fibre_maps(source: Invariants, target: Invariants) -> Iterator[tuple[Element, Element]]:
    """Candidates for (t, u), if the target has three fixed singular points and one that moves with ``x``."""
    wanted = sorted(_points_of(target), key=lambda point: bool(point.place and point.place.used))
    if len(wanted) != 4 or wanted[3].place is None:
        return
    image, places = source.ode.field.dummy("image"), [point.place for point in wanted[:3]]
    inverses = [
        isolate(_to_standard(value, places) - image, z)
        for value, z in ((wanted[3].place, target.ode.x), (target.ode.y, target.ode.y))
    ]

    def maps(w: Element, order: Places) -> Iterator[tuple[Element, Element]]:
        moving, own = (_to_standard(value, order[:3]) for value in (order[3], w))
        return ((t.subs({image: moving}), u.subs({image: own})) for t, u in product(*inverses))

    for w, orders in _matching_points(source, wanted):
        yield from sorted((m for order in orders for m in maps(w, order)), key=lambda m: m[0].size + m[1].size)


def fibre_coordinates(source: Invariants, target: Invariants) -> Iterator[tuple[Element, bool]]:
    """Candidates for ``u``, if the target's singular points do not move, and whether a factor is still open.

    Three points fix ``u``. Zero and infinity fix it up to a function of ``x``.
    """
    wanted, field = _points_of(target), source.ode.field
    places = [point.place for point in wanted]
    if any(place and place.used for place in places) or (len(places) != 3 and places != [0, None]):
        return

    def coordinate(w: Element, order: Places) -> Element:
        if len(order) == 2:
            above, below = (field.one if place is None else w - place for place in order)
            return above / below
        (found,) = isolate(_to_standard(target.ode.y, places) - _to_standard(w, order), target.ode.y)
        return found

    for w, orders in _matching_points(source, wanted):
        found = sorted((coordinate(w, order) for order in orders), key=lambda u: (u.size, u.denominator.complexity))
        yield from ((u, len(places) == 2) for u in found)


def _matching_points(source: Invariants, wanted: Sequence[SingularPoint]) -> Iterator[tuple[Element, list[Places]]]:
    """Coordinates on the fibres, each with the orders of its singular points that have the wanted exponents."""
    f2, kinds = source.connection_to_match, [point.exponent for point in wanted]
    for w, symbol, moved in coordinates_on_fibres(source, f2) if f2 is not None else ():
        found = singular_points(moved, symbol)
        orders = permutations(found) if len(found) == len(wanted) else ()
        yield w, [[point.place for point in order] for order in orders if [point.exponent for point in order] == kinds]
