"""The equation of a level set, solved for one coordinate on each of its real branches."""

import sympy as sp

from ...algebra.base_point import is_negative
from ...algebra.element import Element
from ...algebra.evaluation import Evaluation
from ...algebra.expressions import Point, at_point, exponential, merged_product, substitute
from ...algebra.numeric import mp
from ...algebra.readable import readable
from ...algebra.roots import isolate, low_degree_roots, square_root
from ...solutions.tidying.decimals import rounded
from ...solutions.values import field_near, sign_at
from ...support.bounds import LONGEST_INDEX
from .motion import INSIDE_DISTANCE
from .scalar import DIGITS

# Bears on correctness. The distance, relative to its size, within which a zero goes through a point of the level set.
_CLOSE = 1e-10


def zeros_of(gap: sp.Expr, w: sp.Symbol, inside: Point, start: Point) -> list[sp.Expr]:
    """The values of ``w`` that make the gap zero, if one of them goes through the point ``inside``.

    With a ``start``, that one comes alone.
    """
    field, values = field_near(inside, INSIDE_DISTANCE), Evaluation()
    field.prepare(gap)
    symbol, element = field.read(w), field.read(gap)
    here = values.at({z: [values.value(value)] for z, value in inside.items()})
    zeros = list(map(readable, isolate(element, symbol) or _of_a_biquadratic(element, symbol)))
    if any(kernel.kind in ("sin", "cos") for kernel in element.kernels_in(symbol)):
        others = (other for zero in zeros for other in (-zero, sp.pi - zero))
        zeros += [other for other in others if sign_at(substitute(gap, {w: other}), inside) == 0]
        zeros = [zero + 2 * sp.pi * int(mp.nint(here.value((w - zero) / (2 * sp.pi)).real)) for zero in zeros]
    misses = {zero: abs(here.value(zero - w)) for zero in zeros or _by_lambert(element, symbol, start)}
    if not misses or min(misses.values()) > _CLOSE * (1 + abs(here.value(w))):
        return []
    return [min(misses, key=misses.__getitem__)] if start else list(misses)


def _of_a_biquadratic(gap: Element, w: Element) -> list[Element]:
    coefficients = gap.numerator.coefficients(w)
    if not gap.is_rational_in(w) or len(coefficients) != 5 or any(coefficients[1::2]):
        return []
    squares = (square for square in low_degree_roots(coefficients[::2]) or [] if not is_negative(square))
    return [sign * square_root(square) for square in squares for sign in (1, -1)]


def _by_lambert(gap: Element, w: Element, start: Point) -> list[sp.Expr]:
    """The real zeros of ``a*w + b*log(w) + c`` are ``b/a*W(a/b*exp(-c/b))``, on the branches 0 and -1 of ``W``."""
    slope = gap.diff(w)
    a = (slope * w).diff(w)
    b = (slope - a) * w
    if not a or not b or a.depends_on(w) or b.depends_on(w):
        return []
    sign = -1 if is_negative(w) else 1
    c = gap - a * w - b * w.field.log(sign * w)
    if c.depends_on(w):
        return []
    exponent = sp.expand((-c / b).as_expr(), log=False)
    if any(term.has(sp.log) and term.as_coeff_Mul()[0].q > LONGEST_INDEX for term in sp.Add.make_args(exponent)):
        exponent = rounded(exponent, DIGITS)  # SymPy would write such a power of a number with thousands of digits.
    argument = merged_product([readable(sign * a / b), exponential(exponent)])
    branches = [sp.S.Zero] if readable(sign * a / b).is_positive else [sp.S.Zero, sp.S.NegativeOne]
    if start and len(branches) > 1 and (side := at_point(readable(1 + a * w / b), start)).free_symbols:
        # The branch -1 has the values below -1, and the symbols decide whether the start is one of those.
        branches = [(sp.sign(side) - 1) / 2]
    return [readable(b / a) * sp.LambertW(argument, branch) for branch in branches]
