"""Integrals that end in ``erf`` or ``Ei``: the exponential of a polynomial, times powers of one linear factor."""

import sympy as sp

from ..algebra.base_point import is_negative, positive
from ..algebra.element import Element, power_product
from ..algebra.readable import readable
from ..algebra.roots import square_root


def exponential_integral(integrand: Element, z: Element) -> Element | None:
    """Integration by parts leaves ``exp(a*z)/(z + b)`` or the exponential of a quadratic, if it has a closed form."""
    kernels, below = [kernel for kernel in integrand.kernels_in(z) if kernel.kind != "symbol"], integrand.denominator
    if not kernels or any(kernel.kind != "exp" for kernel in kernels):
        return None
    growth = power_product(
        kernels, (integrand.degree(k.element) - below.degree(k.element) for k in kernels), z.field.one
    )
    rate, rest = growth.diff(z) / growth, integrand / growth
    if not (rate.is_rational_in(z) and rest.is_rational_in(z)) or rate.denominator.depends_on(z):
        return None
    order, degree = rest.denominator.degree(z), rate.degree(z)
    base = order * rest.denominator / rest.denominator.diff(z) if order else z
    if base.diff(z) != 1 or not rate or degree > 1:
        return None
    total, lead = z.field.zero, rate.coefficients(z)[-1]
    for power in range(order, 1, -1):
        term = (rest * base**power).subs({z: z - base}) * base ** (1 - power) / (1 - power)
        total, rest = total + term, rest - term.diff(z) - term * rate
    residue = (rest * base).subs({z: z - base})
    rest -= residue / base
    while rest and rest.degree(z) >= degree:
        term = rest.coefficients(z)[-1] * z ** (rest.degree(z) - degree) / lead
        total, rest = total + term, rest - term.diff(z) - term * rate
    if not degree:
        special = residue * growth.subs({z: z - base}) * _call(sp.Ei, lead * base)
    elif residue:
        return None
    else:
        width, offset = positive(square_root(positive(lead) / 2)), rate / lead
        error = _call(sp.erf if is_negative(lead) else sp.erfi, width * offset)
        special = rest * growth.subs({z: z - offset}) * z.field.read(sp.sqrt(sp.pi)) * error / (2 * width)
    found = total * growth + special
    # The field may not know the relation between two exponentials, and then could not use the result.
    return None if found.diff(z) - integrand else found


def _call(function: sp.FunctionClass, argument: Element) -> Element:
    return argument.field.read(function(readable(argument)))
