"""An integral from a turning point, written so that it can be evaluated.

Its radicand is a difference that vanishes at the lower bound, where a quadrature would find only rounding error. So
the bound is moved to zero, and the difference is written through the distance from it.
"""

import sympy as sp

from ....algebra.expressions import at_point, integral_parts, substitute
from ....algebra.readable import length
from ....solutions.solution import Sides
from ....solutions.values import is_finite, sign_at

_SLOPES = {sp.sin: sp.sin, sp.cos: sp.sin, sp.exp: sp.sinh, sp.sinh: sp.sinh, sp.cosh: sp.sinh}
"""``f(m + d) - f(m - d)`` is ``2*f'(m)`` times this function of ``d``."""


def on_both_sides(relation: sp.Expr) -> Sides | None:
    """The integral has one sign, so its square gives the curve on both sides of the turning point."""
    for integral in sorted(relation.atoms(sp.Integral), key=length, reverse=True):
        integrand, s, bounds = integral_parts(integral)
        if len(bounds) < 2:
            continue
        moved = substitute(integrand, {s: bounds[0] + s})
        roots = (power for power in moved.atoms(sp.Pow) if not power.exp.is_Integer)
        stable = {root: _from_zero(root.base, s) ** root.exp for root in roots if _vanishes(root.base, s)}
        if stable or not is_finite(at_point(moved, {s: sp.S.Zero})):
            weight, rest = relation.coeff(integral), relation.xreplace({integral: sp.S.Zero})
            new = sp.Integral(moved.xreplace(stable), (s, 0, bounds[1] - bounds[0]))
            return (new**2, (rest / weight) ** 2) if weight != 0 else None
    return None


def _vanishes(function: sp.Expr, s: sp.Symbol) -> bool:
    return sign_at(function, {s: sp.S.Zero}) == 0


def _from_zero(function: sp.Expr, s: sp.Symbol) -> sp.Expr:
    if function.is_Mul:
        return sp.Mul(*(_from_zero(factor, s) if _vanishes(factor, s) else factor for factor in function.args))
    return _increment(function, s)


def _increment(function: sp.Expr, s: sp.Symbol) -> sp.Expr:
    """``function(s) - function(0)``, with no two terms that cancel."""
    start = at_point(function, {s: sp.S.Zero})
    if function.is_Add:
        return sp.Add(*(_increment(term, s) for term in function.args))
    if function.is_polynomial(s):
        return sp.expand(function - start)
    if function.is_Mul:
        first, rest = function.as_two_terms()
        return _increment(first, s) * rest + at_point(first, {s: sp.S.Zero}) * _increment(rest, s)
    inner = function.args[0]
    before = at_point(inner, {s: sp.S.Zero})
    if function.func in _SLOPES:
        middle = function.func(s).diff(s).xreplace({s: (inner + before) / 2})
        return 2 * middle * _SLOPES[function.func](_increment(inner, s) / 2)
    if before != 0 and (isinstance(function, sp.log) or (function.is_Pow and not function.exp.has(s))):
        half = sp.atanh(_increment(inner, s) / (inner + before))
        if function.is_Pow:
            return 2 * start * (inner / before) ** (function.exp / 2) * sp.sinh(function.exp * half)
        return 2 * half
    return function - start
