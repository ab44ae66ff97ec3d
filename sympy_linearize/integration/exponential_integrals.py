"""Integrals that end in ``erf`` or ``Ei``: the exponential of a rational function, times one or times its root."""

from collections.abc import Iterator

import sympy as sp

from ..algebra.base_point import is_negative
from ..algebra.element import Element, power_product
from ..algebra.linear.ansatz import combine, constant_relations, without_constant_factor
from ..algebra.readable import readable
from ..algebra.roots import square_and_rest, square_root
from ..support.bounds import ANTIDERIVATIVE_TERMS


def exponential_integral(integrand: Element, z: Element) -> Element | None:
    """By undetermined coefficients: a rational multiple of the exponential, and ``Ei`` and ``erf`` of its exponent."""
    field, below = z.field, integrand.denominator
    kernels = [kernel for kernel in integrand.kernels_in(z) if kernel.kind == "exp"]
    roots = [kernel.element for kernel in integrand.kernels_in(z) if kernel.kind == "root" and kernel.degree == 2]
    powers = [integrand.degree(kernel.element) - below.degree(kernel.element) for kernel in kernels]
    exponent = sum((power * kernel.argument for kernel, power in zip(kernels, powers)), field.zero)
    root = roots[0] if roots else field.one
    factor = power_product(kernels, powers, root)
    rest, rate = integrand / factor, factor.diff(z) / factor
    if not exponent.depends_on(z) or not all(part.is_rational_in(z) for part in (exponent, rest, rate)):
        return None
    poles = rest.denominator.gcd(rest.denominator.diff(z))
    count = poles.degree(z) + max(rest.degree(z) - rest.denominator.degree(z) + 2, 1)
    if count > ANTIDERIVATIVE_TERMS:
        return None
    terms = [z**power / poles for power in range(count)]
    special = list(_special_terms(exponent, root, rest, z))
    images = [*(term.diff(z) + rate * term for term in terms), *(slope for slope, _ in special), -rest]
    for relation in constant_relations([[image] for image in images], [z]):
        if len(images) - 1 in relation:
            weights = ((relation[place], call) for place, (_, call) in enumerate(special, count) if place in relation)
            found = combine(relation, terms) * factor + sum(weight * field.read(call) for weight, call in weights)
            # The field may not know the relation between two exponentials, and then could not use the result.
            return None if found.diff(z) - integrand else found
    return None


def _special_terms(exponent: Element, root: Element, rest: Element, z: Element) -> Iterator[tuple[Element, sp.Expr]]:
    """Each after its derivative, which is divided by ``root*exp(exponent)``."""
    for level in dict.fromkeys(_levels(exponent, [rest.denominator, exponent.diff(z).numerator, root * root], z)):
        u, scale = exponent - level, sp.exp(readable(level))
        if root == 1:
            yield u.diff(z) / u, scale * sp.Ei(readable(u))
        sign = -1 if is_negative(u) else 1
        outside, inside = square_and_rest(sign * u / root**2)
        if without_constant_factor(inside, [z]) == 1:
            w = outside * root * square_root(inside)
            yield w.diff(z) / root, scale * sp.sqrt(sp.pi) * (sp.erfi if sign > 0 else sp.erf)(readable(w)) / 2


def _levels(exponent: Element, polynomials: list[Element], z: Element) -> Iterator[Element]:
    """The finite values of the exponent at infinity, and at the rational zeros of the polynomials."""
    above, below = (part.coefficients(z) for part in (exponent.numerator, exponent.denominator))
    if len(above) <= len(below):
        yield above[-1] / below[-1] if len(above) == len(below) else z.field.zero
    for factor in (factor for polynomial in polynomials for factor in polynomial.factors() if factor.degree(z) == 1):
        zero = {z: z - factor / factor.diff(z)}
        if exponent.denominator.subs(zero):
            yield exponent.subs(zero)
