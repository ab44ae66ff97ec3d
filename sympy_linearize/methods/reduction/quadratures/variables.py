"""Choosing the variable of a quadrature.

Most quadratures give ``x`` as an integral over ``y``, and are to be inverted. With an angle as the variable, the
catenary comes out explicitly, and the cycloid with the parameter that is usual for it.
"""

from collections.abc import Iterator
from functools import partial
from itertools import combinations
from typing import NamedTuple

from ....algebra.element import Element, distinct_factors, power_product
from ....algebra.linear.ansatz import constant_relations, moving_kernels, without_constant_factor
from ....algebra.roots import isolate, square_root
from ....integration.quadrature import has_integral
from ....integration.risch_norman import Primitive
from ....jets.ode import is_affine
from ....support.bounds import LONGEST_RELATION
from ..elliptic.inversion import Inversion
from ..routes import first_success
from ..tower.tower import Tower
from .angles import Angle, angle_of_quadratic, angle_of_root, half_tangent
from .integrands import antiderivative, radical_of, square_roots
from .turning_points import through_a_turning_point


class Quadrature(NamedTuple):
    """``primitive`` is a function of a parameter, in which a ``function`` of the old variable has this ``value``."""

    parameter: Element
    function: Element
    value: Element
    primitive: Primitive

    @classmethod
    def of_angle(cls, angle: Angle | None) -> "Quadrature | None":
        return angle and cls(angle.symbol, angle.function, angle.value, Primitive(angle.symbol / angle.rate))

    def old_variable(self, variable: Element, tower: Tower) -> list[Element]:
        """Its branches, as functions of the parameter."""
        if self.function == variable:
            return [self.value]
        return tower.branches.roots(self.function - self.value, variable)

    def carried(self, element: Element, variable: Element, integrand: Element, tower: Tower) -> list[Element]:
        """The same for a function of it. Other integrals on an elliptic curve are taken over the new parameter."""
        is_elliptic = bool(tower.formulas.used_in([self.value])) and self.parameter != variable
        integrals = [k.element for k in element.kernels_in(variable) if k.kind == "integral" and is_elliptic]
        found = []
        for old in self.old_variable(variable, tower):
            rates = {integral: (integral.diff(variable) / integrand).subs({variable: old}) for integral in integrals}
            new = {integral: tower.integrals.integral(rate, self.parameter) for integral, rate in rates.items()}
            found.append(element.subs({**new, variable: old}))
        return found


def quadrature(integrand: Element, z: Element, tower: Tower, invert: bool = True) -> Quadrature:
    """Unless it is to be inverted, the variable stays."""
    if invert and integrand:
        ways = (_as_a_wave, _by_an_angle, _by_the_root, _by_an_inner_root, as_elliptic, _from_a_turning_point)
        ways = ways if square_roots(integrand, z) else (_as_a_tangent,)  # type: ignore[assignment]
        if found := first_success(partial(way, integrand, z, tower) for way in ways):
            return found
    return Quadrature(z, z, z, antiderivative(integrand, z, tower))


def _as_a_tangent(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    below = integrand.denominator
    if not integrand.is_rational_in(z):
        return _as_a_tangent_of_half(integrand, z, tower)
    if integrand.numerator.depends_on(z) or below.degree(z) != 2:
        return None
    return Quadrature.of_angle(angle_of_quadratic(z, integrand.inverse().coefficients(z), tower))


def _as_a_tangent_of_half(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    """If ``z'`` is linear in a sine and a cosine, the rate of the tangent of half their angle is quadratic.

    The field may have written them through the half angle already.
    """
    sines = [kernel for kernel in moving_kernels([integrand], [z]) if kernel.kind == "sin"]
    for w in (*map(half_tangent, sines), *(sine.element / z.field.sin_cos(sine.argument)[1] for sine in sines)):
        for row in constant_relations([[z.field.one], [w], [w * w], [-w.diff(z) / integrand]], [z]):
            if 2 in row and 3 in row:
                return Quadrature.of_angle(angle_of_quadratic(w, [row.get(k, z.field.zero) for k in range(3)], tower))
    return None


def _as_a_wave(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    """Where the integral is a multiple of the angle itself."""
    root = radical_of(integrand, z)
    if root is None or (square := integrand**-2).size > LONGEST_RELATION:
        return None
    if (root**2).is_rational_in(z) and (root**2).degree(z) == 2 and not (square / root**6).depends_on(z):
        return None  # The integral is algebraic, as that of a curvature is.
    for w in dict.fromkeys(_likely_waves(square, z)):
        speed = square * w.diff(z) ** 2
        for row in constant_relations([[z.field.one], [w], [w * w], [-speed]], [z]):
            coefficients = [row.get(k, z.field.zero) for k in range(3)]
            if 3 in row and (angle := angle_of_root(w, coefficients, w.diff(z) / integrand, tower)):
                return Quadrature.of_angle(angle)
    return None


def _likely_waves(square: Element, z: Element) -> Iterator[Element]:
    """Functions of ``z``, simplest first, given the square of its rate of change."""
    factors = [factor for factor in distinct_factors([square]) if factor.depends_on(z)]
    if (
        square.is_rational_in(z)
        and sum(f.degree(z) for f in factors) > 2
        and not any(power != 1 and f.depends_on(z) for f, power in square.factor()[1])
    ):
        return  # The curve is elliptic.
    kernels = [kernel.element for kernel in moving_kernels([square], [z])]
    yield from kernels
    yield from (
        half_tangent(kernel.kernel) ** sign for kernel in kernels if kernel.kernel.kind == "sin" for sign in (1, -1)
    )
    yield from (1 / base for base in (*kernels, *factors) if base.size < 5)
    own = square.kernels_in(z)
    terms = [power_product(own, powers, z.field.one) for powers in square.split(own)]
    ratios = [a / b for a, b in combinations(terms, 2)] if len(terms) < 4 else []
    for ratio in [*ratios, *(kernel**2 for kernel in kernels)]:
        if not any(power % 2 for _, power in ratio.factor()[1]):
            yield from (square_root(ratio) ** sign for sign in (1, -1))
        yield from (ratio, 1 / ratio)
    yield from (without_constant_factor(factor, [z]) for factor in factors if not factor.is_rational_in(z))


def _by_an_angle(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    """For a polynomial over the root of a quadratic. With a negative cosine, the cycloid starts at its cusp."""
    if (root := radical_of(integrand, z)) is None:
        return None
    square, above = root**2, integrand * root
    if not (above.is_rational_in(z) and square.is_rational_in(z)) or above.denominator.depends_on(z):
        return None
    angle = angle_of_root(z, square.coefficients(z), root, tower, -1) if square.degree(z) == 2 else None
    if angle is None:
        return None
    slope = above.subs({z: angle.value}) / angle.rate
    found = tower.integrals.primitive(slope, angle.symbol)
    # Without the angle itself the integral is algebraic, and reads better in the old variable.
    return Quadrature(angle.symbol, z, angle.value, found) if angle.symbol.kernel in found.rest.kernels else None


def _by_the_root(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    """The root itself is the variable, if its radicand is linear in one function, such as ``log(z)``."""
    root = square_roots(integrand, z)[-1]
    radicand, inner = root.argument, root.argument.kernels_in(z)
    if (
        len(inner) != 1
        or inner[0].kind not in ("symbol", "log", "exp", "root")
        or radicand.degree(inner[0].element) > 1
    ):
        return None
    symbol = tower.symbol("root", root.element)
    values = tower.branches.roots(radicand - symbol**2, z)
    if len(values) != 1 or radicand.size == 2:
        return None
    slope = integrand.subs({root.element: symbol}).subs({z: values[0]}) * values[0].diff(symbol)
    found = None if square_roots(slope, symbol) else tower.integrals.primitive(slope, symbol)
    if found is None or has_integral(found.rest):
        return None
    tower.branches.two_sided.add(symbol)
    return Quadrature(symbol, z, values[0], found)


def _by_an_inner_root(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    """A fractional power of ``z`` under the square root is the variable, if that gives a closed form."""
    inner = square_roots(integrand, z)[-1].argument.kernels_in(z)[-1]
    if inner.kind != "root" or not is_affine(inner.argument, [z]):
        return None
    w = tower.symbol("w", inner.element)
    (value,) = isolate(inner.argument - w**inner.degree, z)
    found = quadrature(integrand.subs({z: value}) * value.diff(w), w, tower)
    if has_integral(found.primitive.rest):
        return None
    if found.function == w:
        return found._replace(function=z, value=value.subs({w: found.value}))
    return found._replace(function=found.function.subs({w: inner.element}))


def as_elliptic(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    is_pure = tower.elliptic and radical_of(integrand, z) is not None
    return Quadrature.of_angle(Inversion(1 / integrand, z, tower).angle()) if is_pure else None


def _from_a_turning_point(integrand: Element, z: Element, tower: Tower) -> Quadrature | None:
    if (found := through_a_turning_point(integrand, z, tower)) is None:
        return None
    symbol, value, slope = found
    return Quadrature(symbol, z, value, antiderivative(slope, symbol, tower))
