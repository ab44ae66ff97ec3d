"""Data at a turning point, or just before one. An integral over ``z`` ends there, and one over its root runs on."""

import sympy as sp
from sympy.core.function import AppliedUndef

from ....algebra import taylor
from ....algebra.base_point import base_value, is_negative, positive
from ....algebra.element import Element
from ....algebra.evaluation import Evaluation
from ....algebra.numeric import mp, to_sympy
from ....algebra.roots import square_root
from ....integration.quadrature import has_integral
from ....support.bounds import NEWTON_STEPS
from ..tower.tower import Tower
from .integrands import antiderivative, radical_of, square_roots


def through_a_turning_point(integrand: Element, z: Element, tower: Tower) -> tuple[Element, Element, Element] | None:
    """A new variable, ``z`` as the turning point plus or minus its square, and the integrand in it."""
    roots = [root for root in square_roots(integrand, z) if root.argument.is_rational_in(z)]
    if not roots or not tower.data.anchored or z.symbol not in tower.data.start:
        return None
    start = place = tower.data.start[z.symbol]
    turn = tower.data.number(start)
    root = next((root for root in roots if not root.argument.subs({z: turn})), None)
    if root is None:
        root = roots[-1]
        ahead = _zero_just_ahead(root.argument, z, tower) if radical_of(integrand, z) else None
        if ahead is None or not has_integral(antiderivative(integrand, z, tower).rest):
            return None
        place, turn = ahead, tower.data.number(ahead)
    symbol, sign = z.field.dummy("root"), 1 if place is start else -1
    symbol.kernel.value = sign * mp.sqrt(abs(base_value(z - turn)))
    tower.data.start[symbol.symbol] = sign * sp.sqrt(abs(place - start))
    tower.branches.two_sided.add(symbol)
    value = turn + symbol**2 * (-1 if is_negative(z - turn) else 1)
    # The field must see the zero, though it may know the number as a symbol only.
    quotient = (root.argument.subs({z: value}) - root.argument.subs({z: turn})) / symbol**2
    new = positive(symbol * square_root(quotient))
    # A part that is odd in the root has it below the line, where it cancels the slope of the substitution.
    even, odd = (*integrand.coefficients(root.element), z.field.zero)[:2]
    slope = even.subs({z: value}) + (odd * root.argument).subs({z: value}) / new
    return symbol, value, slope * value.diff(symbol)


def _zero_just_ahead(radicand: Element, z: Element, tower: Tower) -> sp.Expr | None:
    """It counts as near if Kantorovich's test, which has no units, promises that Newton's method finds it."""
    start, function = tower.data.start[z.symbol], radicand.as_expr().xreplace(tower.data.masked)
    if function.free_symbols != {z.symbol} or start.free_symbols or function.has(AppliedUndef):
        return None
    place = Evaluation().real(start)
    for step in range(NEWTON_STEPS // 2):
        height, slope, bend = taylor.padded(Evaluation().at({z.symbol: [place, mp.one]}).series(function, 3), 3)
        is_ahead = mp.re(height * slope * (base_value(z) - place)) < 0
        if not step and not (is_ahead and 4 * abs(height * bend) < abs(slope) ** 2):
            return None
        place -= height / slope
        if abs(height) < 1e-40 * abs(slope):
            return sp.Float(to_sympy(mp.re(place)), 30)
    return None
