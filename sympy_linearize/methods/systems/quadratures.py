"""Quadratures that are left as they are. The table would take long to say that they have no closed form."""

import sympy as sp
from sympy.core.function import AppliedUndef

from ...integration.quadrature import has_integral, primitive
from ...special.elliptic import ELLIPTIC
from .motion import Motion


def has_no_primitive(motion: Motion) -> bool:
    """For a motion of one coordinate, whose rate is a function of the time alone."""
    (rate,), t = motion.rates.values(), motion.t
    angles = (call for wave in rate.atoms(sp.sin, sp.cos) for call in wave.atoms(sp.atan))
    if any(angle.has(sp.sin) and angle.has(sp.cos) for angle in angles):
        return True  # It swells when multiplied out.
    if any(call.has(t) for call in rate.atoms(*ELLIPTIC)):
        is_a_polynomial = all(power.exp.is_positive and power.exp.is_Integer for power in _moving_powers(rate, t))
        return not is_a_polynomial or rate.has(sp.Float, sp.acos, sp.asin)
    return False


def has_no_inverse(motion: Motion) -> bool:
    """For an autonomous motion of one coordinate: whether the time is an integral that no function inverts."""
    ((z, rate),), ((coordinate, element),) = motion.rates.items(), motion.flow.rates.items()
    roots = [power for power in _moving_powers(rate, z) if not power.exp.is_Integer]
    if any(call.has(z) for call in rate.atoms(sp.LambertW)):
        return True
    if roots:
        is_nested = any(root.base.has(other) for root in roots for other in roots)
        return is_nested and bool(motion.inside)
    return rate.has(sp.log, sp.exp) and not rate.has(AppliedUndef) and has_integral(primitive(1 / element, coordinate).rest)


def _moving_powers(expr: sp.Expr, variable: sp.Symbol) -> list[sp.Pow]:
    return [power for power in expr.atoms(sp.Pow) if power.base.has(variable)]
