"""The level sets of a first integral, in the form in which a textbook gives them.

A first integral comes as ``rest + sum(weight*log(argument))``. If the unknown stands in the logarithms alone, and their
weights have rational ratios, the relation is a product of powers. If it stands in one logarithm ``L`` and in
``exp(k*L)``, Lambert's function solves for it. Otherwise the sum stays, with whole numbers for its weights.
"""

from fractions import Fraction
from functools import reduce
from math import gcd, lcm

import sympy as sp

from ...algebra.element import Element
from ...algebra.linear.ansatz import as_function_of, without_constant_factor
from ...algebra.readable import length, readable
from ...algebra.roots import free_part
from ...integration.quadrature import has_integral
from ...integration.risch_norman import Primitive
from ...solutions.values import sign_at
from ...support.bounds import LARGEST_MULTIPLE, LONGEST_RELATION
from ..reduction.curves import Curve, Pair
from ..reduction.isolation import common_scale
from ..reduction.quadratures.angles import half_tangent
from .slope_field import SlopeField

# Heuristic, in nodes. A longer argument of Lambert's function reads worse than the implicit equation.
LONGEST_LAMBERT = 30


def level_set(integral: Primitive, equation: SlopeField) -> Curve:
    """The general one, or with data the one through them."""
    t, u = equation.plane
    integral = _in_factors(_with_finite_angles(integral, equation), equation.plane)
    if (curve := _through_the_data(integral, equation)) is not None:
        return Curve.graph(t, curve, t.field.zero)
    free = free_part(integral.rest, u)
    inner = Primitive(integral.rest - free, {a: w for a, w in integral.logarithms.items() if a.depends_on(u)})
    outer = Primitive(-free, {a: -w for a, w in integral.logarithms.items() if not a.depends_on(u)})
    inner, outer = _with_exponents_as_logarithms(inner, outer, u)
    sides = (
        _by_lambert(inner, outer, equation) or _as_product(inner, outer, equation) or _as_sum(inner, outer, equation)
    )
    return Curve.graph(t, *_solved_for_a_wave(*sides, equation))


def _in_factors(integral: Primitive, plane: list[Element]) -> Primitive:
    """With each logarithm apart, and that of an irreducible polynomial."""
    rest, field = integral.rest, integral.rest.field
    logarithms = list(integral.logarithms.items())
    for kernel in (kernel for kernel in rest.kernels_in(*plane) if kernel.kind == "log"):
        _, weight, *higher = *rest.coefficients(kernel.element), field.zero
        if not any(higher) and not weight.depends_on(*plane) and kernel not in rest.denominator.kernels:
            rest -= weight * kernel.element
            logarithms.append((kernel.argument, weight))
    total = Primitive(rest)
    while logarithms:
        argument, weight = logarithms.pop(0)
        for factor, power in (pair for pair in argument.factor()[1] if pair[0].depends_on(*plane)):
            kind = factor.kernel.kind if factor.size == 2 else None
            if kind == "root":
                logarithms.append((factor.kernel.argument, weight * power / factor.kernel.degree))
            elif kind == "exp":
                total += _in_factors(Primitive(factor.kernel.argument * weight * power), plane)
            else:
                total += Primitive(field.zero, {factor: weight * power})
    return total


def _with_finite_angles(integral: Primitive, equation: SlopeField) -> Primitive:
    """With ``-atan(1/z)`` for ``atan(z)`` if ``z`` is infinite at the data."""
    rest, data = integral.rest, equation.tower.data
    for angle in (kernel for kernel in rest.kernels if data.anchored and isinstance(kernel.expr, sp.atan)):
        _, weight, *higher = *rest.coefficients(angle.element), rest.field.zero
        if not any(higher) and not weight.depends_on(*equation.plane) and data.vanishes(1 / angle.argument):
            rest -= weight * (angle.element + rest.field.read(sp.atan(readable(1 / angle.argument))))
    return Primitive(rest, integral.logarithms)


def _through_the_data(integral: Primitive, equation: SlopeField) -> Element | None:
    """The curve through the data on which the first integral is infinite, if there is one."""
    data, u = equation.tower.data, equation.u
    poles = [*integral.logarithms, *integral.rest.denominator.factors()] if data.anchored else []
    for pole in (pole for pole in poles if pole.depends_on(u) and data.vanishes(pole)):
        if not (equation.rate(pole) * equation.f.denominator / pole).denominator.gcd(pole).depends_on(u):
            return pole
    return None


def _with_exponents_as_logarithms(inner: Primitive, outer: Primitive, u: Element) -> tuple[Primitive, Primitive]:
    """Beside ``log(exp(u) + 1)``, a term in ``u`` is a logarithm too."""
    growths = {kernel for argument in inner.logarithms for kernel in argument.kernels_in(u) if kernel.kind == "exp"}
    if len(growths) != 1 or not inner.rest:
        return inner, outer
    (growth,) = growths
    weight = inner.rest.diff(u) / growth.argument.diff(u)
    if weight.as_fraction() is None or (free := inner.rest - weight * growth.argument).depends_on(u):
        return inner, outer
    return Primitive(u.field.zero, {**inner.logarithms, growth.element: weight}), outer + Primitive(-free)


def _as_product(inner: Primitive, outer: Primitive, equation: SlopeField) -> Pair | None:
    """``product = C*exp(outer)``, if that has small exponents."""
    (t, u), tower, weights = equation.plane, equation.tower, list(inner.logarithms.values())
    scale = common_scale(weights) if weights and not inner.rest else None
    if scale is None:
        return None
    powers = {argument: (weight * scale).as_integer() or 0 for argument, weight in inner.logarithms.items()}
    degrees = [power * max(argument.degree(u), 1) for argument, power in powers.items()]
    above, below = (sum(max(sign * degree, 0) for degree in degrees) for sign in (1, -1))
    if max(above, below) > 2 and len(powers) > 1 and not outer.rest:
        # It cannot be solved for the unknown, so the other side is to have no roots either.
        whole = common_scale([*weights, *outer.logarithms.values()])
        scale = scale if whole is None else whole
    sums = (weight * scale for argument, weight in inner.logarithms.items() if argument.size > 2)
    if any(abs(power.as_integer() or 0) > LARGEST_MULTIPLE for power in sums):
        return None
    scale *= -1 if below > above else 1
    left, right = (inner * scale).exponential(), without_constant_factor((outer * scale).exponential(), [t])
    if left.size > LONGEST_RELATION and any(kernel.degree for kernel in left.kernels):
        return None  # Its factors would be lost.
    right *= tower.level(left / right)
    return _solved_if_moebius(inner * scale, right, equation) or (left, right)


def _solved_if_moebius(logarithm: Primitive, right: Element, equation: SlopeField) -> Pair | None:
    """The quotient of two linear factors is solved as it stands: the field would clear a root from below the line."""
    factors = {weight.as_integer(): argument for argument, weight in logarithm.logarithms.items()}
    if len(logarithm.logarithms) != 2 or set(factors) != {1, -1}:
        return None
    gap = factors[1] * right.denominator - right.numerator * factors[-1]
    kernels = gap.kernels_in(equation.u)
    has_root = any(kernel.degree for kernel in factors[-1].kernels)
    if not has_root or len(kernels) != 1 or gap.degree(kernels[0].element) != 1:
        return None
    constant, slope = gap.coefficients(kernels[0].element)
    equation.tower.formulas.forms[-constant / slope] = readable(-constant) / readable(slope)
    return kernels[0].element, -constant / slope


def _as_sum(inner: Primitive, outer: Primitive, equation: SlopeField) -> Pair:
    """``inner = outer + C``, times the number that clears the fractions."""
    field = equation.f.field
    if not inner.logarithms and inner.rest.size == 2 and inner.rest.kernel.kind == "integral":
        scale = inner.rest.kernel.element / inner.rest
    elif not outer.rest and not outer.logarithms and not inner.logarithms:
        scale = without_constant_factor(inner.rest, equation.plane) / inner.rest
    else:
        parts = [part for side in (inner, outer) for part in (side.rest, *side.logarithms.values()) if part]
        contents = [part.content() for part in parts]
        scale = field(Fraction(lcm(*(c.denominator for c in contents)), gcd(*(c.numerator for c in contents))))
        constant_denominators = (
            part.denominator / without_constant_factor(part.denominator, equation.plane) for part in parts
        )
        scale *= reduce(lambda a, b: a * b / a.gcd(b), (one.primitive() for one in constant_denominators))
    scale = field.one if scale.depends_on(*equation.plane) else scale
    left, right = (inner * scale).value(), (outer * scale).value()
    if not outer.rest and not outer.logarithms and left.size == 2 and isinstance(left.kernel.expr, sp.atan):
        left = left.kernel.argument if left.primitive() == left.kernel.element else left
    if equation.tower.data.anchored and not right and equation.tower.data.value(left) is None:
        left = 1 / left
    return left, right + equation.tower.level(left - right)


def _by_lambert(inner: Primitive, outer: Primitive, equation: SlopeField) -> Pair | None:
    """For ``weight*log(P) + A(t)*P = outer + C``, where ``P`` can be solved for the unknown."""
    (t, u), tower, field = equation.plane, equation.tower, equation.f.field
    if not equation.is_final or (field.has_data and not tower.data.anchored) or has_integral(inner.rest, outer.rest):
        return None
    if (parts := _logarithm_and_rest(inner, u)) is None:
        return None
    logarithm, rest = parts
    slope = logarithm.rest.diff(u) + sum(w * a.diff(u) / a for a, w in logarithm.logarithms.items())
    term = rest.diff(u) / slope
    exponent = term.diff(u) / (term * slope) if term else term
    if not exponent or exponent.depends_on(t, u) or (free := rest - term / exponent).depends_on(u):
        return None
    # With V = term, the relation is log(V) + V = log(V/P) + exponent*(outer - free + C), where P = exp(exponent*L).
    power = (logarithm * exponent).exponential()
    if not _is_invertible(power, u):
        return None
    growth = without_constant_factor(((outer + Primitive(-free)) * exponent).exponential() * term / power, [t])
    level = tower.level(term * field.exp(term) / growth)
    argument = readable(level * growth)
    if length(argument) > LONGEST_LAMBERT:
        return None
    branch = 0
    if tower.data.anchored:
        if (start := tower.data.value(term + 1)) is None or not (side := sign_at(start, {})):
            return None
        branch = min(side, 0)
    return term, field.read(sp.LambertW(argument, branch))


def _logarithm_and_rest(inner: Primitive, u: Element) -> tuple[Primitive, Element] | None:
    """The logarithms, or else the term that is linear in an exponent; and what is left."""
    if inner.logarithms:
        return (Primitive(u.field.zero, inner.logarithms), inner.rest) if inner.rest else None
    growths = [kernel for kernel in inner.rest.kernels_in(u) if kernel.kind == "exp"]
    if len(growths) != 1:
        return None
    plain = sum((term for term in inner.rest.terms() if growths[0] not in term.kernels), u.field.zero)
    return (Primitive(plain), inner.rest - plain) if plain else None


def _is_invertible(function: Element, u: Element) -> bool:
    """Whether it is a Möbius transform of ``u``, of its square or of one function of it."""
    kernels = function.kernels_in(u)
    if len(kernels) != 1:
        return False
    powers = {power for part in (function.numerator, function.denominator) for (power,) in part.split(kernels)}
    return len(powers - {0}) == 1


def _solved_for_a_wave(left: Element, right: Element, equation: SlopeField) -> Pair:
    """A relation that is of degree 1 in one circular or hyperbolic function of the unknown, solved for that."""
    u, field, kernels = equation.u, left.field, left.kernels_in(equation.u)
    waves: list[Element] = []
    if kernels and all(kernel.kind in ("sin", "cos") for kernel in kernels):
        sine, cosine = field.sin_cos(kernels[0].arguments[-1])
        waves = [sine / cosine, sine, cosine, half_tangent(sine.kernel), 2 * sine * cosine]
        equation.tower.formulas.forms[waves[-1]] = sp.sin(2 * readable(sine.kernel.argument))
    elif len(kernels) == 1 and kernels[0].hyperbolic:
        growth = kernels[0].element
        waves = [(growth - 1 / growth) / 2, (growth + 1 / growth) / 2]
    for wave in waves:
        z = field.dummy("wave")
        if (function := as_function_of(left, wave, z, [u], 1)) is not None:
            line = function.numerator - right * function.denominator
            if line.degree(z) == 1:
                return wave, z - line / line.diff(z)
    return left, right
