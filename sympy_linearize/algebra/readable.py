"""Elements as the expressions that a person would write."""

from fractions import Fraction

import sympy as sp
from sympy.simplify.fu import TR8

from ..support.bounds import LARGEST_TO_FACTOR, LARGEST_TO_INVERT
from .element import Element, Kernel
from .expressions import merged_product, monomial


def readable(element: Element) -> sp.Expr:
    """The shortest of a few ways to write the element."""
    is_monomial = element.size == 2 and all(kernel.kind == "symbol" for kernel in element.kernels)
    if element.size > LARGEST_TO_FACTOR or not element.used or is_monomial:
        return element.as_expr()
    forms = [_factored(element), element.as_expr()]
    if element.size > 2 and element.denominator.size == 2:
        forms.insert(0, sp.Add(*map(_factored, element.terms())))
    roots = [kernel for kernel in element.kernels if kernel.kind in ("root", "cos") and kernel.degree]
    if element.denominator.size > 2 and roots and (element.size < LARGEST_TO_INVERT or len(roots) == 1):
        # The canonical form has no root below the line, at the price of a longer denominator.
        forms.append(1 / _factored(element.inverse()))
    if len(roots) == 1 and roots[0].kind == "root" and roots[0].symbols and 3 < element.size < LARGEST_TO_INVERT:
        parts = [part * roots[0].element ** k for k, part in enumerate(element.coefficients(roots[0].element)) if part]
        forms += [sp.Add(*map(readable, parts))] if len(parts) > 1 else []
    transcendental = [kernel for kernel in element.kernels if kernel.kind in ("log", "function", "integral")]
    if element.size > 3 and transcendental and not set(transcendental) & set(element.denominator.kernels):
        forms.append(_collected(element, transcendental))
    if element.size > 4 and (others := _beside_secants(element)):
        forms.append(_collected(element, others))
    for kernel in element.kernels:
        if kernel.hyperbolic:
            above, below = (_hyperbolic(part, kernel) for part in (element.numerator, element.denominator))
            if above is not None and below is not None:
                quotient = merged_product([above, 1 / below])
                forms.insert(0, min(quotient, _with_tanh(quotient), key=length))
            elif sum(map(bool, element.denominator.coefficients(kernel.element))) == 1:
                forms.append(_in_waves(element, kernel))
    return min(forms, key=length)


def _beside_secants(element: Element) -> list[Kernel]:
    """The other kernels, if the only sums below the line are powers of cosines, as in ``x + tan(y)``."""
    below, waves = element.denominator, list[Kernel]()
    for sine in (kernel for kernel in below.kernels if kernel.kind == "sin" and below.size > 2):
        below /= (1 - sine.element**2) ** (below.degree(sine.element) // 2)
        waves += [sine, element.field.kernels[sine.index + 1]]
    return [kernel for kernel in element.numerator.kernels if kernel not in waves] if waves and below.size == 2 else []


def _hyperbolic(polynomial: Element, growth: Kernel) -> sp.Expr | None:
    """A polynomial whose coefficients read the same from both ends, up to sign, through ``cosh`` or ``sinh``."""
    terms = [(power, c) for power, c in enumerate(polynomial.coefficients(growth.element)) if c]
    centre, angle = sp.Rational(terms[0][0] + terms[-1][0], 2), growth.argument.as_expr()
    for function, sign in ((sp.cosh, 1), (sp.sinh, -1)):
        if centre.is_Integer and terms == [(2 * centre - power, sign * c) for power, c in reversed(terms)]:
            upper = [(power - centre, c * (2 if power > centre else 1)) for power, c in terms if power >= centre]
            return growth.expr**centre * sp.Add(*(readable(c) * function(k * angle) for k, c in upper))
    return None


def _in_waves(element: Element, growth: Kernel) -> sp.Expr:
    """A sum of positive and negative powers of an exponential, through ``cosh`` and ``sinh``."""
    shift, zero, angle = element.denominator.degree(growth.element), element.field.zero, growth.argument.as_expr()
    parts = dict(enumerate((element * growth.element**shift).coefficients(growth.element), -shift))
    pairs = ((k, parts.get(k, zero), parts.get(-k, zero)) for k in range(1, max(map(abs, parts)) + 1))
    waves = (readable(a + b) * sp.cosh(k * angle) + readable(a - b) * sp.sinh(k * angle) for k, a, b in pairs)
    return sp.Add(readable(parts.get(0, zero)), *waves)


def _with_tanh(expr: sp.Expr) -> sp.Expr:
    return expr.replace(sp.sinh, lambda angle: sp.tanh(angle) * sp.cosh(angle))


def _collected(element: Element, kernels: list[Kernel]) -> sp.Expr:
    parts = element.split(kernels).items()
    return sp.Add(*(readable(part / element.denominator) * monomial(zip(kernels, powers)) for powers, part in parts))


def length(expr: sp.Basic) -> int:
    """A quick measure of how long an expression is to read."""
    if not expr.args:
        return int(expr != -1)
    return sum(map(length, expr.args)) + (not expr.is_Mul and not (expr.is_Pow and expr.exp == -1))


def _factored(element: Element) -> sp.Expr:
    content, found = element.factor()
    powers = dict(found)
    factors = []
    for kernel in element.field.kernels:
        if kernel.kind == "cos" or (kernel.kind == "root" and kernel.argument.used):
            sign, written = _take_powers(kernel, powers)
            content *= sign
            factors.append(written)
    bases = {kernel.expr.as_base_exp()[0] for kernel in element.kernels}
    for factor, power in powers.items():
        written = _polynomial(factor)
        negatable = written.is_Add and written not in bases
        if negatable and (-written in bases or _reads_better_negated(written, content, power)):
            written, content = -written, content * (-1) ** (power % 2)
        factors.append(written**power)
    product = merged_product(factors)
    number = sp.Rational(content.numerator, content.denominator)
    if product.is_Add and abs(number) != 1:
        return sp.Mul(number, product, evaluate=False) if number.q > 1 else number * product
    return number * product


def _reads_better_negated(polynomial: sp.Expr, content: Fraction, power: int) -> bool:
    negative = sum(term.could_extract_minus_sign() for term in polynomial.args)
    return 2 * negative + (content < 0 and power % 2 == 1) > len(polynomial.args)


def _take_powers(kernel: Kernel, powers: dict[Element, int]) -> tuple[Fraction, sp.Expr]:
    """Move the powers of an algebraic kernel's radicand, as far as they go, into the kernel."""
    power, scale = powers.pop(kernel.element, 0), Fraction(1)
    if kernel.degree and (power or kernel.kind == "cos"):
        content, parts = kernel.argument.factor()
        times = min((int(powers.get(part, 0) / own) for part, own in parts), key=abs)
        if all(powers.get(part, 0) * times > 0 for part, _ in parts):
            for part, own in parts:
                powers[part] -= own * times
            power, scale = power + kernel.degree * times, content**-times
    if kernel.kind == "cos":
        sine = kernel.element.field.kernels[kernel.index - 1]
        if power and powers.get(sine.element) == -power:
            del powers[sine.element]
            ratio = sp.cot if power > 0 else sp.tan
            return scale, ratio(kernel.arguments[1].as_expr()) ** abs(power)
    return scale, kernel.expr**power


def _polynomial(polynomial: Element) -> sp.Expr:
    """A polynomial multiplied out, with even powers of a sine as cosines if that is shorter."""
    written = polynomial.as_expr()
    for kernel in polynomial.kernels:
        if kernel.kind == "sin" and polynomial.degree(kernel.element) > 1 and kernel.expr.func == sp.sin:
            square = 1 - sp.cos(*kernel.expr.args) ** 2
            swaps = {
                kernel.expr**k: square ** (k // 2) * kernel.expr ** (k % 2)
                for k in range(2, polynomial.degree(kernel.element) + 1)
            }
            written = min(written, written.xreplace(swaps).expand(deep=False), key=length)
    if any(kernel.kind == "sin" for kernel in polynomial.kernels) and polynomial.size < 30:
        # Sums and multiples of angles were multiplied out when they were read.
        written = min(written, sp.expand_mul(TR8(written)), key=length)
    return written
