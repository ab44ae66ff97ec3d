"""The classical substitutions: Euler's, the tangent of the half angle, the square and the logarithm."""

from ..algebra.base_point import is_negative
from ..algebra.element import Element, Kernel
from ..algebra.linear.ansatz import moving_kernels
from ..algebra.roots import square_root

Substitution = tuple[Element, Element, dict[Element, Element]]
"""A function of the variable, a new symbol for it, and the old generators in that symbol."""


def rationalizing_substitution(integrand: Element, variable: Element) -> Substitution | None:
    kernels = [kernel for kernel in moving_kernels([integrand], [variable]) if kernel.kind != "symbol"]
    kinds = [kernel.kind for kernel in kernels]
    if not kinds:
        return _of_square(integrand, variable)
    if kinds == ["sin", "cos"] and variable.kernel not in integrand.kernels:
        sine, cosine = (kernel.element for kernel in kernels)
        tangent = sine / (1 + cosine)
        new = variable.field.dummy("tangent", like=tangent)
        return tangent, new, by_half_angle(sine, cosine, new)
    if kinds == ["root"] and kernels[0].argument.is_rational_in(variable):
        return _of_root(kernels[0], variable)
    if kinds in (["log"], ["log", "exp"]) and kernels[0].argument == variable:
        new = variable.field.dummy("logarithm", like=kernels[0].element)
        return kernels[0].element, new, {variable: variable.field.exp(new)}
    return None


def by_half_angle(sine: Element, cosine: Element, tangent: Element) -> dict[Element, Element]:
    """The sine and the cosine, in a symbol for the tangent of half their angle."""
    return {sine: 2 * tangent / (1 + tangent**2), cosine: (1 - tangent**2) / (1 + tangent**2)}


def _of_square(integrand: Element, x: Element) -> Substitution | None:
    """For an odd function, whose quartic factors would else be split by nested roots."""
    below = integrand.denominator
    if below.degree(x) < 4 or integrand.subs({x: -x}) != -integrand or all(f.degree(x) < 4 for f in below.factors()):
        return None
    new = x.field.dummy("square", like=x * x)
    return x * x, new, {x: square_root(new)}


def _of_root(kernel: Kernel, x: Element) -> Substitution | None:
    field, root, coefficients = x.field, kernel.element, kernel.argument.coefficients(x)
    if len(coefficients) == 2:
        new = field.dummy("root", like=root)
        return root, new, {x: (new**kernel.degree - coefficients[0]) / coefficients[1], root: new}
    if len(coefficients) != 3 or kernel.degree != 2:
        return None
    c, b, a = coefficients
    if not is_negative(a):
        slope = square_root(a)
        new = field.dummy("euler", like=root + slope * x)
        old = (new**2 - c) / (b + 2 * slope * new)
        return root + slope * x, new, {x: old, root: new - slope * old}
    height = square_root(c)
    new = field.dummy("euler", like=(root - height) / x)
    old = (2 * height * new - b) / (a - new**2)
    return (root - height) / x, new, {x: old, root: height + new * old}
