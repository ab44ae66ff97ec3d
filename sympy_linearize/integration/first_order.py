"""The two equations of the first order that a formula solves.

The linear one, ``w' = a(t)*w + b(t)``, has the solutions ``w = g*(integral(b/g) + C)``, where ``g = exp(integral(a))``.
The separable one, ``u' = g(t)*h(u)``, has ``integral(1/h) = integral(g) + C``. A function ``f(t, u)`` is such a product
exactly if the mixed derivative of ``log(f)`` is zero.
"""

from collections.abc import Callable
from typing import NamedTuple

from ..algebra.element import Element
from ..algebra.linear.ansatz import without_constant_factor
from .quadrature import exp_integral, primitive, without_variables
from .risch_norman import Primitive


class LinearFamily(NamedTuple):
    """The solutions ``growth*(shift + C)`` of a linear equation."""

    growth: Element
    shift: Element

    def first_integral(self, w: Element) -> Element:
        """The constant ``C``, as a function of the variable and the unknown ``w``."""
        return w / self.growth - self.shift

    def member(self, constant: Element) -> Element:
        return self.growth * (self.shift + constant)


def linear_family(
    rate: Element, source: Element, t: Element, antiderivative: Callable[[Element, Element], Primitive] = primitive
) -> LinearFamily:
    """The solutions of ``w' = rate*w + source``, where both are functions of ``t``."""
    growth = without_constant_factor(antiderivative(rate, t).exponential(), [t])
    return LinearFamily(growth, antiderivative(source / growth, t).value())


def separated(f: Element, t: Element, u: Element) -> tuple[Element, Element] | None:
    """``g(t)`` and ``h(u)`` whose product is ``f``, or ``None`` if there are none."""
    h = factor_in(u, f, t) if mixed_wronskian(f, t, u).vanishes() else None
    g = None if h is None else without_variables(f / h, [u])
    return None if g is None or h is None else (g, h)


def factor_in(z: Element, product: Element, other: Element) -> Element | None:
    """``g(z)``, if the element is ``g(z)*h(other)``."""
    factor = without_constant_factor(product, [z])
    if not factor.depends_on(other):
        return factor
    rate = without_variables(product.diff(z) / product, [other])
    return None if rate is None else exp_integral(rate, z)


def mixed_wronskian(f: Element, t: Element, u: Element) -> Element:
    """``f*f_tu - f_t*f_u``. It is zero for a product, and ``c(t)/w'(u)`` if ``u' = f`` is linear in ``w(u)``."""
    return f * f.diff(t, u) - f.diff(t) * f.diff(u)
