"""Solving one equation for one symbol, where radicals and inverse functions do it."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import isqrt, prod

import sympy as sp

from .base_point import is_negative
from .element import Element, Kernel
from .size import spend_on_primes


def square_root(element: Element) -> Element:
    """One of the two square roots, with squares taken out and ``I`` for a negative number."""
    field = element.field
    if not element:
        return element
    if (root := denested_root(element)) is not None:
        return root
    outside, inside = square_and_rest(element)
    number = inside.as_fraction()
    if number is not None:
        spend_on_primes(number)
        return outside * field.read(sp.sqrt(sp.Rational(number.numerator, number.denominator)))
    return outside * field.power(inside, Fraction(1, 2))


def square_and_rest(element: Element) -> tuple[Element, Element]:
    """``a`` and a squarefree polynomial ``b`` with ``element = a**2*b``."""
    content, factors = element.factor()
    outside, inside = element.field.one, element.field(content)
    for factor, power in factors:
        outside, inside = outside * factor ** (power // 2), inside * factor ** (power % 2)
    return outside, inside


def denested_root(element: Element) -> Element | None:
    """``p + q*r`` for the one square root ``r`` in the element, if that is its square. Factoring does not show it."""
    roots = [kernel for kernel in element.kernels if kernel.degree]
    if len(roots) != 1 or roots[0].kind != "root" or roots[0].degree != 2:
        return None
    u, v = element.coefficients(roots[0].element)
    if (norm := u * u - v * v * roots[0].argument) and _is_square(norm):
        for half in ((u + sign * square_root(norm)) / 2 for sign in (1, -1)):
            if _is_square(half):
                return square_root(half) + roots[0].element * v / (2 * square_root(half))
    return None


def conjugate_factors(polynomials: Sequence[Element], kernels: Sequence[Kernel]) -> list[Element]:
    """The factors ``a + b*root`` and ``a - b*root`` of polynomials that are norms, and quadratic in a generator.

    Denominators hold no square root or cosine, so such factors are hidden in them.
    """
    found: list[Element] = []
    for polynomial, root in product(polynomials, [kernel for kernel in kernels if kernel.degree == 2]):
        for z in (kernel.element for kernel in polynomial.kernels):
            if polynomial.degree(z) == 2:
                c, b, a = polynomial.coefficients(z)
                gap = (b * b - 4 * a * c) / root.argument
                if gap and _is_square(gap):
                    halves = (2 * a * z + b + sign * square_root(gap) * root.element for sign in (1, -1))
                    found += [max(half.numerator.factors(), key=lambda factor: factor.size) for half in halves]
                    break
    return found


def _is_square(element: Element) -> bool:
    content, factors = element.factor()
    square = content > 0 and all(isqrt(part) ** 2 == part for part in content.as_integer_ratio())
    return square and all(power % 2 == 0 for _, power in factors)


def low_degree_roots(coefficients: Sequence[Element]) -> list[Element] | None:
    """The roots of a linear or quadratic polynomial, given lowest coefficient first."""
    if len(coefficients) == 2:
        return [-coefficients[0] / coefficients[1]]
    if len(coefficients) == 3:
        c, b, a = coefficients
        if any(kernel.degree for kernel in a.kernels):
            # Factoring cannot find the square of such a coefficient in the discriminant.
            c, b, a = c / a, b / a, a.field.one
        root = square_root(b * b - 4 * a * c)
        return [(root - b) / (2 * a), (-root - b) / (2 * a)]
    return None


def polynomial_roots(polynomial: Element, generator: Element, any_branch: bool = False) -> list[Element]:
    """The roots that linear, quadratic and binomial factors give; of a binomial, the real ones.

    If ``any_branch`` will do, a binomial has its shortest roots, be they complex.
    """
    found: list[Element] = []
    for factor in polynomial.numerator.factors():
        coefficients = factor.coefficients(generator)
        degree = len(coefficients) - 1
        centre = -coefficients[-2] / (degree * coefficients[-1]) if degree > 2 else None
        power = None if centre is None else (generator - centre) ** degree - factor / coefficients[-1]
        if centre is not None and power is not None and power.degree(generator) < 1:
            if any_branch:
                found += [centre + sign * _some_root(power, degree) for sign in (1, -1)[: 2 - degree % 2]]
            elif degree % 2 or (power.as_fraction() or 0) >= 0:
                outside = prod((f ** int(k / degree) for f, k in power.factor()[1]), start=power.field.one)
                root = outside * real_root(power / outside**degree, degree)
                found += [centre + sign * root for sign in (1, -1)[: 2 - degree % 2]]
        else:
            found += low_degree_roots(coefficients) or []
    return found


def _some_root(element: Element, index: int) -> Element:
    """The factors that have the same kind of root share one. It is real at the base point if it can be."""
    field, (content, factors) = element.field, element.factor()
    root, radicands = field.one, dict[int, Element]()
    for factor, power in factors:
        whole = int(power / index)
        rest = Fraction(power, index) - whole
        root *= factor**whole
        radicands[rest.denominator] = radicands.get(rest.denominator, field.one) * factor**rest.numerator
    radicands[index] = radicands.get(index, field.one) * content
    for own in sorted(radicands):
        if own > 1 and is_negative(radicands[own]):
            # The last sign is taken up by a root of -1.
            if own == index:
                root *= field.read(sp.expand_complex(sp.S.NegativeOne ** sp.Rational(1, index & -index)))
            else:
                radicands[index] *= (-1) ** (index // own)
            radicands[own] *= -1
        root *= field.power(radicands[own], Fraction(1, own)) if own > 1 else radicands[own]
    return root


def real_root(element: Element, index: int) -> Element:
    """The principal root, or the one that is real at the base point."""
    sign = -1 if index % 2 and is_negative(element) else 1
    return sign * element.field.power(sign * element, Fraction(1, index))


def isolate(equation: Element, symbol: Element) -> list[Element]:
    """Candidates for the values of the symbol at which the equation vanishes. The caller checks them."""
    equation = equation.numerator
    kernels = equation.kernels_in(symbol)
    if not kernels:
        return []
    top = kernels[-1]
    if len(kernels) > 1:
        if not top.degree:
            return []
        inner = top.argument.kernels_in(symbol)
        if len(inner) == 1 and top.argument.degree(inner[0].element) == 1:
            # A root of something linear: the equation is a polynomial in that root.
            stand_in = equation.field.dummy("root")
            (value,) = polynomial_roots(top.argument - stand_in**top.degree, inner[0].element)
            plain = _replace_generators(equation, {top: stand_in, inner[0]: value})
            if plain.depends_on(symbol):
                return []
            return [z for r in isolate(plain, stand_in) for z in isolate(top.argument - r**top.degree, symbol)]
        cleared = equation.inverse().denominator
        return isolate(cleared, symbol) if top not in cleared.kernels else []
    values = polynomial_roots(equation, top.element)
    if top.kind == "symbol":
        return values
    inner_equations = (_invert(top, value) for value in values)
    return [root for inner in inner_equations if inner is not None for root in isolate(inner, symbol)]


def _replace_generators(element: Element, values: dict[Kernel, Element]) -> Element:
    for kernel, value in values.items():
        element = sum((c * value**k for k, c in enumerate(element.coefficients(kernel.element))), 0 * value)
    return element


_INVERSE_FUNCTIONS = {sp.atan: sp.tan, sp.asin: sp.sin, sp.asinh: sp.sinh, sp.acosh: sp.cosh, sp.atanh: sp.tanh}


def _invert(kernel: Kernel, value: Element) -> Element | None:
    """An equation for the argument of a kernel that has this value."""
    field = value.field
    if kernel.kind == "root":
        return kernel.argument - value**kernel.degree
    if kernel.kind == "log":
        return kernel.argument - field.exp(value)
    if kernel.kind == "exp":
        return kernel.argument - field.log(value) if value else None
    if kernel.kind in ("sin", "cos"):
        inverse = sp.asin if kernel.kind == "sin" else sp.acos
        return kernel.arguments[-1] - field.read(inverse(value.as_expr()))
    if kernel.expr.func in _INVERSE_FUNCTIONS:
        return kernel.argument - field.read(_INVERSE_FUNCTIONS[kernel.expr.func](value.as_expr()))
    return None


def polynomial_gcd(first: Element, second: Element, symbol: Element) -> Element:
    """Euclid's algorithm, which unlike ``Element.gcd`` respects the relations of algebraic kernels."""
    while second:
        first, second = second, polynomial_remainder(first, second, symbol)
    return first


def polynomial_remainder(polynomial: Element, divisor: Element, symbol: Element) -> Element:
    degree, leading = divisor.degree(symbol), divisor.coefficients(symbol)[-1]
    while polynomial.degree(symbol) >= degree:
        shift = symbol ** (polynomial.degree(symbol) - degree)
        polynomial -= polynomial.coefficients(symbol)[-1] / leading * shift * divisor
    return polynomial


def free_part(element: Element, symbol: Element) -> Element:
    """The term that lacks a symbol, once the fraction is divided out: ``x`` in ``x + 1/(y - x)``."""
    for kernel in reversed(element.kernels_in(symbol)):
        above, below = element.numerator, element.denominator
        if kernel in below.kernels:
            element = (above - polynomial_remainder(above, below, kernel.element)) / below
        element = element.coefficients(kernel.element)[0] if element else element
    return element
