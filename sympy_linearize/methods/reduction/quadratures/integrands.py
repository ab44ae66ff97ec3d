"""Integrands with square roots: which of them are worth a search, and how the rest are written."""

from math import prod

import sympy as sp

from ....algebra.base_point import is_negative
from ....algebra.element import Element, Kernel, power_product
from ....algebra.readable import length, readable
from ....integration.quadrature import has_integral
from ....integration.risch_norman import Primitive
from ....support.bounds import LONGEST_RELATION
from ..tower.tower import Tower


def square_roots(element: Element, z: Element) -> list[Kernel]:
    return [kernel for kernel in element.kernels_in(z) if kernel.kind == "root" and kernel.degree == 2]


def radical_of(integrand: Element, z: Element) -> Element | None:
    """The product of the outermost square roots, if the integrand is a multiple of it."""
    roots = square_roots(integrand, z)
    if not roots or any(powers[-1] == 0 for powers in integrand.split(roots)):
        return None
    common = [all(powers[k] for powers in integrand.split(roots)) for k in range(len(roots))]
    return prod((root.element for root, is_factor in zip(roots, common) if is_factor), start=z.field.one)


def part_without_roots(integrand: Element, z: Element) -> Element:
    """Zero unless there is another part too, and the two have no pole in common, which could cancel."""
    roots = square_roots(integrand, z)
    plain = integrand.split(roots).get((0,) * len(roots), z.field.zero) / integrand.denominator
    is_apart = roots and not plain.denominator.gcd((integrand - plain).denominator).depends_on(z)
    return plain if is_apart else z.field.zero


def antiderivative(integrand: Element, z: Element, tower: Tower) -> Primitive:
    """The search for a formula is spared where the integral is an elliptic one, or worse."""
    radical = radical_of(integrand, z)
    if radical is None:
        found = tower.integrals.primitive(integrand, z)
        if has_integral(found.rest) and square_roots(integrand, z) and found.value().size > 2:
            whole = readable(integrand)
            return (
                Primitive(tower.integrals.unevaluated(whole, z))
                if length(whole) < length(found.value().as_expr())
                else found
            )
        return found
    radicand, above = radical**2, integrand * radical
    if radicand.is_rational_in(z) and above.is_rational_in(z):
        is_plain = above.denominator.degree(z) < 1 and above.degree(z) < radicand.degree(z) - 1
        if radicand.degree(z) < 3 or not (is_plain or integrand.size > LONGEST_RELATION):
            found = tower.integrals.primitive(integrand, z)
            if not has_integral(found.rest):
                return found
    return Primitive(tower.integrals.unevaluated(_as_one_root(integrand, z, tower), z))


def _as_one_root(integrand: Element, z: Element, tower: Tower) -> sp.Expr:
    """Over the root of an energy, in which each constant has its own term. A factor that has a sign stays outside."""
    square, outside = integrand**-2, z.field.one
    for factor, power in square.factor()[1]:
        has_sign = factor.depends_on(z) and not _keeps_its_sign(factor, z)
        if factor.depends_on(*tower.symbols.constants) or (has_sign and power % 2 == 0):
            outside *= factor ** (power // 2)
        elif has_sign and (power - 1) // 2 % 2:
            outside *= factor ** (1 if power > 0 else -1)
    speed = tower.data.value(1 / (integrand * outside)) if tower.data.anchored else None
    if (
        speed is not None
        and speed.free_symbols
        and (size := tower.data.number(speed)).is_rational_in(*map(z.field.read, speed.free_symbols))
    ):
        outside *= size  # Data in symbols may have either sign.
    square /= outside**2
    energy = min((by_terms(square, tower.symbols.constants, *some) for some in ([z], [])), key=length)
    if outside.denominator.depends_on(z) and not (rest := square + outside**-2).numerator.depends_on(z):
        # The tangent of an angle whose sine is known, as where a curvature is given.
        energy = min(energy, readable(rest) - readable(outside**-2), key=length)
    return (-1 if is_negative(integrand * outside) else 1) / (readable(outside) * sp.sqrt(energy))


def _keeps_its_sign(polynomial: Element, z: Element) -> bool:
    """Whether it is an exponential, or a sum of even powers that has a constant term."""
    if polynomial.size == 2:
        return polynomial.kernel.kind == "exp"
    coefficients = polynomial.coefficients(z)
    is_even = polynomial.is_rational_in(z) and not any(coefficients[1::2])
    return is_even and len({is_negative(c) for c in coefficients if c}) == 1


def by_terms(element: Element, constants: list[Element], *variables: Element) -> sp.Expr:
    """A term for each product of constants, and of functions of the variables if the denominator is one such."""
    below, own = element.denominator, [c.kernel for c in constants if c.kernel in element.kernels]
    if below.depends_on(*constants):
        return readable(element)
    is_monomial = len(below.split(below.kernels_in(*variables))) == 1
    kernels = [*own, *element.kernels_in(*variables)] if is_monomial else own
    return sp.Add(*(readable(power_product(kernels, n, part) / below) for n, part in element.split(kernels).items()))
