"""Equations that a change of variable takes to Airy's, Bessel's, Kummer's or a hypergeometric one."""

from collections.abc import Iterator
from itertools import islice, permutations
from math import gcd

import sympy as sp

from ..algebra.base_point import is_negative, positive
from ..algebra.element import Element
from ..algebra.readable import readable
from ..algebra.roots import low_degree_roots, square_root
from ..special.bessel import besseli_tilde, besselj_tilde, besselk_tilde, bessely_tilde
from .operator import Operator
from .quadrature import exp_integral


def _local_coordinates(operator: Operator, potential: Element) -> Iterator[tuple[Element, Element]]:
    """Möbius functions ``m`` that send likely special points to 0 and infinity, as (m, its inverse)."""
    t = operator.t
    poles = [f.coefficients(t) for f in potential.denominator.factors()]
    points = [root for coefficients in poles if len(coefficients) == 2 for root in low_degree_roots(coefficients) or []]
    centres = []
    leading = operator.polynomial_coefficients[-1]
    for polynomial in (potential.denominator, potential.numerator, *potential.factors(), *leading.factors()):
        coefficients = polynomial.coefficients(t)
        if len(coefficients) > 1:
            centres.append(-coefficients[-2] / (coefficients[-1] * (len(coefficients) - 1)))
    for point in dict.fromkeys([*points, *centres]):
        yield t - point, t + point
        yield 1 / (t - point), point + 1 / t
    for zero, pole in permutations(dict.fromkeys([*points, *centres]), 2):
        yield (t - zero) / (t - pole), (pole * t - zero) / (t - 1)
    for coefficients in poles:
        if len(coefficients) == 3:
            zero, pole = low_degree_roots(coefficients) or []
            yield t - zero, t + zero
            yield (t - zero) / (t - pole), (pole * t - zero) / (t - 1)


def _deflated(element: Element, t: Element) -> tuple[list[Element], list[Element], int]:
    """The coefficients of numerator and denominator in the highest possible power of ``t``."""
    above, below = element.numerator.coefficients(t), element.denominator.coefficients(t)
    step = gcd(*(k for part in (above, below) for k, c in enumerate(part) if c)) or 1
    return above[::step], below[::step], step


def second_order(operator: Operator) -> list[sp.Expr] | None:
    t = operator.t
    potential = operator.gauged(operator.trace_rate).coefficients[0]
    trials = []
    for m, inverse in _local_coordinates(operator, potential):
        # With theta = m*d/dm, and in the right gauge, the equation is theta**2*w + shape*w = 0.
        shape = potential.subs({t: inverse}) * (t * inverse.diff(t)) ** 2 - t.field.one / 4
        above, below, step = _deflated(shape, t)
        if len(below) == 2:
            # Gauss's form has a double pole.
            simple = below[0] + below[1] * t**step
            above, below = (part.coefficients(t)[::step] for part in (shape.numerator * simple, simple**2))
        above = [c / (below[0] * step**2) for c in above] if below[0] else []
        if above and len(above) <= 3 and len(below) in (1, 3):
            size = (len(above), 0) if len(below) == 1 else m.denominator.complexity
            rank = len(below), m.has_imaginary_unit, size, step
            trials.append((rank, step, m, above, [c / below[0] for c in below]))
            if len(below) == 1 and len(above) == 2:
                break
    for _, step, m, above, below in sorted(trials, key=lambda trial: trial[0]):
        bend = m.diff(t) / m
        gauge = operator.trace_rate - bend.diff(t) / (2 * bend)
        if len(below) == 3:
            found = _gauss(above, below, m**step, t)
        elif len(above) == 3:
            found = _kummer(above, m**step, t)
        else:
            found = _bessel(above, m, step, t) if len(above) == 2 else None
        if found:
            return [readable(exp_integral(gauge + rate, t)) * function for rate, function in found]
    return None


Solutions = list[tuple[Element, sp.Expr]]
"""Each solution as the logarithmic derivative of an elementary factor, and a special function."""


def _exponent(square: Element) -> Element:
    return positive(square_root(square))


def _bessel(shape: list[Element], m: Element, step: int, t: Element) -> Solutions:
    """For ``shape = a + b*m**step``, the Bessel functions of ``2*sqrt(b*m**step)``."""
    field, order = t.field, _exponent(-4 * shape[0])
    if step % 3 == 0 and order * 3 == 1:
        scale = -9 * shape[1]
        sign = -1 if is_negative(scale) else 1
        argument = sign * sp.cbrt(readable(sign * scale)) * readable(m ** (step // 3))
        rate = -step * m.diff(t) / (6 * m)
        return [(rate, sp.airyai(argument)), (rate, sp.airybi(argument))]
    scale = 4 * shape[1]
    if step % 2 and is_negative(m):
        m, scale = -m, -scale
    modified = is_negative(scale)
    argument = readable(square_root(-scale if modified else scale) * m ** (step // 2)) * sp.sqrt(
        readable(m ** (step % 2))
    )
    if argument.could_extract_minus_sign() and not argument.is_Add:
        argument = -argument
    if readable(shape[0]).is_positive:
        real = (besseli_tilde, besselk_tilde) if modified else (besselj_tilde, bessely_tilde)
        return [(field.zero, kind(2 * sp.sqrt(readable(shape[0])), argument)) for kind in real]
    kinds = (sp.besseli, sp.besselk) if modified else (sp.besselj, sp.bessely)
    return [(field.zero, kind(readable(order), argument)) for kind in kinds]


def _kummer(shape: list[Element], s: Element, t: Element) -> Solutions:
    """For ``shape = a + b*s + c*s**2``, Whittaker's functions."""
    scale, exponent = square_root(-4 * shape[2]), _exponent(-shape[0])
    z = scale * s
    if is_negative(z):
        scale, z = -scale, -z
    centre = t.field.one / 2 - shape[1] / scale
    return [
        (rate - z.diff(t) / 2, function)
        for rate, function in hypergeometric_basis([centre], [exponent, -exponent], z, t)
    ]


def _gauss(above: list[Element], below: list[Element], s: Element, t: Element) -> Solutions | None:
    """For ``shape = (a + b*s + c*s**2)/(1 - k*s)**2``, Gauss's hypergeometric functions."""
    k = -below[1] / 2
    if below[2] != k * k:
        return None
    a, b, c = [*above, t.field.zero, t.field.zero][:3]
    at_zero, at_infinity = _exponent(-a), _exponent(-c / k**2)
    at_one = t.field.one / 2 + _exponent(t.field.one / 4 - a - b / k - c / k**2)
    z = k * s
    basis = hypergeometric_basis([at_one + at_infinity, at_one - at_infinity], [at_zero, -at_zero], z, t)
    return [(rate - at_one * z.diff(t) / (1 - z), function) for rate, function in basis]


def hypergeometric_basis(upper: list[Element], exponents: list[Element], z: Element, t: Element) -> Solutions:
    """The solutions of ``prod(theta - exponent)*w = z*prod(theta + upper)*w``, where ``theta = z*d/dz``.

    Where exponents differ by integers, Meijer's functions take the place of the missing series.
    They do not exist for some reducible equations, and then the list is empty.
    """
    found: Solutions = []
    for place, exponent in enumerate(exponents):
        gaps = [(other - exponent).as_integer() for other in exponents]
        over = [k for k, gap in enumerate(gaps) if gap is not None and (gap > 0 or (gap == 0 and k < place))]
        if not over:
            lower = [readable(1 + exponent - other) for k, other in enumerate(exponents) if k != place]
            series = sp.hyper([readable(a + exponent) for a in upper], lower, readable(z))
            found.append((exponent * z.diff(t) / z, series))
        else:
            first = [readable(exponents[k]) for k in [*over, place]]
            others = [readable(e) for k, e in enumerate(exponents) if k not in over and k != place]
            if any((gap := (a + e).as_integer()) is not None and gap <= 0 for a in upper for e in exponents):
                return []
            argument = readable((-1) ** len(first) * z)
            found.append((t.field.zero, sp.meijerg([readable(1 - a) for a in upper], [], first, others, argument)))
    return found


def higher_order(operator: Operator) -> list[sp.Expr] | None:
    """Generalised hypergeometric series: the recurrence of a power series solution has two terms."""
    t, field = operator.t, operator.field
    theta = field.dummy("theta")
    reduced = operator.gauged(operator.trace_rate)
    shape = next((c for c in reduced.coefficients if c.depends_on(t)), t)
    for m, inverse in islice(_local_coordinates(operator, shape), 8):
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
                basis = hypergeometric_basis([-root for root in high_roots], low_roots, -high / low * m**step, t)
                gauge = rate.subs({t: m}) * m.diff(t)
                return [readable(exp_integral(gauge + own, t)) * function for own, function in basis] or None
    return None


def _linear_factors(polynomial: Element, symbol: Element) -> tuple[Element, list[Element]]:
    """The leading coefficient, and the roots of the linear and quadratic factors with their multiplicity."""
    factors = polynomial.factor()[1]
    roots = [r for f, times in factors for r in (low_degree_roots(f.coefficients(symbol)) or []) * times]
    return polynomial.coefficients(symbol)[-1], roots
