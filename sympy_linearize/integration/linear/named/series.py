"""Generalised hypergeometric series: at any order, where the recurrence of a power series solution has two terms."""

from collections.abc import Iterator
from itertools import islice, permutations

import sympy as sp

from ....algebra.element import Element
from ....algebra.readable import readable
from ....algebra.roots import low_degree_roots
from ....special.counterparts import counterpart
from ...operator import Operator
from ..forms import Basis, growth, times
from .singular_points import Point, centre, moebius

# Heuristic. Möbius maps that are tried for a hypergeometric series of higher order, the likeliest first.
MOST_CENTRES = 8


def series_basis(operator: Operator) -> Basis | None:
    t, field = operator.t, operator.field
    theta = field.dummy("theta")
    for m, inverse in islice(_coordinates(operator), MOST_CENTRES):
        moved = operator.composed(inverse, t)
        for rate in dict.fromkeys([field.zero, moved.trace_rate]):
            total, falling = field.zero, field.one
            for k, coefficient in enumerate(moved.gauged(rate).coefficients):
                total, falling = total + coefficient * falling / t**k, falling * (theta - k)
            terms = [(power, c) for power, c in enumerate(total.numerator.coefficients(t)) if c]
            if len(terms) != 2 or terms[0][1].degree(theta) < operator.order:
                continue
            step = terms[1][0] - terms[0][0]
            (low, low_roots), (high, high_roots) = (
                _linear_factors(c.subs({theta: step * theta}), theta) for _, c in terms
            )
            if len(low_roots) == operator.order and len(high_roots) == terms[1][1].degree(theta):
                basis = _solutions([-root for root in high_roots], low_roots, -high / low * m**step)
                return times(growth(rate.subs({t: m}) * m.diff(t), t), basis)
    return None


def _coordinates(operator: Operator) -> Iterator[tuple[Element, Element]]:
    """Möbius functions that send likely special points to 0 and infinity, with their inverses."""
    t, leading = operator.t, operator.polynomial_coefficients[-1]
    shape = next((c for c in operator.reduced.coefficients if c.depends_on(t)), t)
    polynomials = (
        *shape.denominator.factors(),
        *leading.factors(),
        shape.denominator,
        shape.numerator,
        *shape.factors(),
    )
    points: list[Point] = [*dict.fromkeys(centre(p, t) for p in polynomials if p.degree(t) > 0)]
    for point in points:
        yield moebius(point, None, t)
        yield moebius(None, point, t)
    yield from (moebius(zero, pole, t) for zero, pole in permutations(points, 2))


def _solutions(upper: list[Element], exponents: list[Element], z: Element) -> Basis | None:
    """Those of ``prod(theta - exponent)*w = z*prod(theta + upper)*w``, where ``theta = z*d/dz``.

    Where exponents differ by integers, Meijer's functions take the place of the missing series.
    They do not exist for some reducible equations.
    """
    found = []
    for place, exponent in enumerate(exponents):
        gaps = [(other - exponent).as_integer() for other in exponents]
        over = [k for k, gap in enumerate(gaps) if gap is not None and (gap > 0 or (gap == 0 and k < place))]
        if not over:
            lower = [readable(1 + exponent - other) for k, other in enumerate(exponents) if k != place]
            series = counterpart(sp.hyper)([readable(a + exponent) for a in upper], lower, readable(z))
            found.append(readable(z) ** readable(exponent) * series)
        else:
            first = [readable(exponents[k]) for k in [*over, place]]
            others = [readable(e) for k, e in enumerate(exponents) if k not in over and k != place]
            if any((gap := (a + e).as_integer()) is not None and gap <= 0 for a in upper for e in exponents):
                return None
            argument = readable((-1) ** len(first) * z)
            found.append(counterpart(sp.meijerg)([readable(1 - a) for a in upper], [], first, others, argument))
    return found


def _linear_factors(polynomial: Element, symbol: Element) -> tuple[Element, list[Element]]:
    """The leading coefficient, and the roots of the linear and quadratic factors with their multiplicity."""
    factors = polynomial.factor()[1]
    roots = [r for f, times in factors for r in (low_degree_roots(f.coefficients(symbol)) or []) * times]
    return polynomial.coefficients(symbol)[-1], roots
